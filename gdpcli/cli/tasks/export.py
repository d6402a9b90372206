"""`--export`: write a model for another solver, or as a flat problem file."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import PurePath
from typing import Any

from gdpcli.api import record_of
from gdpcli.cli import codes
from gdpcli.cli.session import Report, Session
from gdpcli.errors import Diagnostic, OutputError, Place, ProblemError
from gdpcli.exchange.formats import flat, minlp_files
from gdpcli.exchange.minlp.reformulation import reformulate
from gdpcli.limits import Limits
from gdpcli.model.basic_steps import take_basic_steps
from gdpcli.output import OutputFile
from gdpcli.reading import Problem

LEAKY = 1e7
"""Solvers take 1e-6 for a binary's 0, and times this much that lets a switched-off row be far off."""

_FORMS = {"flat": "flat model", "bigm": "big-M form", "hull": "hull form"}


def exported_paths(path: str) -> list[str]:
    """The file, and those that are written beside it."""
    suffix = PurePath(path).suffix
    return [
        path,
        *(path.removesuffix(suffix) + each for each in minlp_files.SUFFIXES.get(suffix.lower(), ())),
    ]


class Export:
    def __init__(self, session: Session, path: str) -> None:
        self.session = session
        main = OutputFile(path, [*minlp_files.SUFFIXES, *flat.SUFFIXES])
        self.suffix = main.suffix
        self.files = {file.suffix: file for file in (main, *map(OutputFile, exported_paths(path)[1:]))}

    def __call__(self, source: str, limits: Limits) -> Report:
        problem = self.session.request.read(source, limits)
        is_flat = self.suffix in flat.SUFFIXES
        form, texts, warnings = self._flat(problem) if is_flat else self._minlp(problem, limits)
        limits.check()
        self._write(texts)
        record = record_of(problem, "exported") | {
            "form": form,
            "files": [file.path for file in self.files.values()],
            "warnings": [str(warning) for warning in (*problem.cautions, *warnings)],
        }
        return Report(codes.SUCCESS, record, partial(self._show, record))

    def _flat(self, problem: Problem) -> tuple[str, dict[str, str], Sequence[Diagnostic]]:
        request = self.session.request
        is_changed = request.data or request.overrides or request.fixes or request.case
        expect = None if is_changed else problem.expect  # or it would be of another model
        return "flat", {self.suffix: flat.flat_text(problem.model, self.suffix, problem.options, expect)}, ()

    def _minlp(self, problem: Problem, limits: Limits) -> tuple[str, dict[str, str], Sequence[Diagnostic]]:
        options = self.session.request.options(problem)
        hull = options.relaxation == "hull"
        # They tighten the hull alone.
        which = options.basic_steps if hull or options.basic_steps == "all" else "off"
        minlp = reformulate(take_basic_steps(problem.model, which).model, limits, hull=hull)
        size, row = minlp.largest_constant
        cause = f"{row} is switched by a constant of {size:.3g}, which may leak through a solver's tolerance"
        warning = Diagnostic(cause, Place(problem.file), "narrow the bounds in it", severity="warning")
        warnings = [warning] * (size >= LEAKY) + _of_strictness(problem)
        if problem.model.objectives:
            cause = f"the file has only the first objective, {problem.model.objectives[0].name}"
            warnings.append(
                Diagnostic(cause, Place(problem.file), "a .yaml export keeps all", severity="warning")
            )
        if self.suffix == ".mps" and minlp.maximize:
            cause = "readers of MPS differ on maximising, so the file minimises the objective's negative"
            warnings.append(
                Diagnostic(cause, Place(problem.file), "a .lp file keeps the sense", severity="warning")
            )
        return "hull" if hull else "bigm", minlp_files.minlp_texts(minlp, self.suffix), warnings

    def _write(self, texts: Mapping[str, str]) -> None:
        try:
            for suffix, text in texts.items():
                self.files[suffix].write(text.encode(errors="backslashreplace"))
        except OutputError as error:
            raise ProblemError(f"error: {error}") from error

    def _show(self, record: Mapping[str, Any]) -> None:
        for warning in () if self.session.quiet else record["warnings"]:
            self.session.err.paragraph(warning, "warning")
        written = f"the {_FORMS[record['form']]} to {', '.join(record['files'])}"
        self.session.out.verdict("exported", "good", "", [written])


def _of_strictness(problem: Problem) -> list[Diagnostic]:
    """Other solvers have no strict inequality, and a margin would be an invented number."""
    rows = (row for scope in problem.model.scopes() for row in scope.constraints if row.strict)
    if (row := next(rows, None)) is None:
        return []
    cause = (
        f"in the export, a condition or a step in {row.name} may take either value where its sides are equal"
    )
    hint = "so another solver may find a better optimum than the model has; a .yaml export keeps the meaning"
    return [Diagnostic(cause, row.place or Place(problem.file), hint, severity="warning")]
