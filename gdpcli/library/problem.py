"""`solve`, and `load` for a problem that is solved many times."""

import io
import os
import sys
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal, overload

from gdpcli.api import load_solver, proof_file, solve_problem, source_name, stopped_early, write_proof
from gdpcli.events import Progress
from gdpcli.library import keywords
from gdpcli.library.keywords import Path
from gdpcli.library.results import Result, Results, check_paths
from gdpcli.limits import Limits, Stop
from gdpcli.options import PARETO, SOLUTIONS
from gdpcli.reading.contents import Contents
from gdpcli.reading.sections.cases import ALL
from gdpcli.reporting.history import Details, History
from gdpcli.reporting.progress import Display, PlainDisplay
from gdpcli.reporting.terminal import Terminal
from gdpcli.request import Request, Source
from gdpcli.supervision.timer import enforced
from gdpcli.techniques import switched_off
lazy from gdpcli.reporting.answer import show_headline
lazy from gdpcli.validation import validate

type Several = Literal["all"] | list[str] | tuple[str, ...]


class Problem:
    """A problem whose files are each read once, however often it is solved. `load` makes one."""

    def __init__(self, source: Source, /, *, data: Any = None) -> None:
        self._source, self._request = source, Request(data=keywords.data_of(data), contents=Contents())

    def __repr__(self) -> str:
        return f"<gdpcli.Problem {source_name(self._source)}>"

    @property
    def cases(self) -> list[str]:
        """The names that `case` takes: ``base``, and those of the file."""
        return self._request.cases(self._source, [ALL])

    def validate(
        self,
        *,
        data: Any = None,
        set: Mapping[str, Any] | None = None,
        fix: Mapping[str, Any] | None = None,
        case: str | None = None,
    ) -> dict[str, Any]:
        """What ``gdpsolve --validate --json`` prints. Raises `ProblemError` if the problem is bad."""
        request, limits = replace(_changed(self._request, data, set, fix), case=case), Limits()
        return validate(request.read(self._source, limits), limits)[0]

    @overload
    def solve(self, *, case: Several, **given: Any) -> Results: ...
    @overload
    def solve(self, *, case: str | None = None, **given: Any) -> Result: ...
    def solve(self, **given: Any) -> Result | Results:
        """It takes the keywords of `gdpcli.solve`."""
        answer: Result | Results = solve(self, **given)
        return answer


def load(source: Source, /, *, data: Any = None) -> Problem:
    """Read a problem with its tables, for many solves. `data` holds for all of them.

    Raises `ProblemError` on bad input.
    """
    problem = Problem(source, data=data)
    problem._request.read(source, Limits())
    return problem


@overload
def solve(source: Source | Problem, /, *, case: Several, **given: Any) -> Results: ...
@overload
def solve(source: Source | Problem, /, *, case: str | None = None, **given: Any) -> Result: ...
def solve(
    source: Source | Problem,
    /,
    *,
    data: Any = None,
    set: Mapping[str, Any] | None = None,
    fix: Mapping[str, Any] | None = None,
    case: str | Sequence[str] | None = None,
    start: Result | Source | None = None,
    solutions: int | None = None,
    pareto: int | None = None,
    distinct: str | Sequence[str] = (),
    repair: str | Sequence[str] | Mapping[str, float] = (),
    checkpoint: Path | None = None,
    cluster: str | None = None,
    certify: Path | None = None,
    output: Path | Sequence[Path] = (),
    progress: bool = False,
    stats: bool = False,
    without: str | Sequence[str] = (),
    **options: Any,
) -> Result | Results:
    """Solve a problem file, or a mapping with the same structure, to proven global optimality.

    `data` is a file, a mapping or a `DataFrame` of sets and parameters to use, or a list of those. `set`
    overrides parameters and `fix` fixes variables and Booleans, both by name. `case` is one of the file's
    cases; ``"all"`` or a list of names gives `Results`. `start` is an earlier result to begin from, or the
    path of one.

    `solutions` asks for that many of the best selections of terms, and `pareto` for that many points of the
    front between two objectives. `distinct` names the disjunctions that tell selections apart, and `repair`
    what may change if the model is infeasible.

    `checkpoint` is a file to save the search in and to resume from, and `cluster` the address of a Dask
    scheduler. `certify` is a file to write a proof in, and `output` the files for `Result.write`. `stats`
    fills the result's `statistics`, and `without` names techniques to switch off. The other keywords are the
    solver's flags with `_` for `-`, such as `time_limit=60`; they win over the file's `options`.

    Prints nothing unless `progress` is true. Raises `ProblemError` on bad input; every other ending is a
    `Result.status`.
    """
    problem = source if isinstance(source, Problem) else Problem(source)
    count, is_batch = (
        keywords.count_of("solutions", solutions, SOLUTIONS),
        case == ALL or isinstance(case, list | tuple),
    )
    keywords.at_most_one(checkpoint=checkpoint, solutions=solutions, pareto=pareto)
    keywords.check_files(checkpoint, certify, is_batch)
    request = replace(
        _changed(problem._request, data, set, fix),
        settings=options,
        start=keywords.start_of(start),
        checkpoint=None if checkpoint is None else os.fspath(checkpoint),
        cluster=cluster,
        stats=bool(stats),
        without=switched_off(without if isinstance(without, list | tuple) else [without]),
        repair=keywords.targets_of(repair),
        pareto=keywords.count_of("pareto", pareto, PARETO),
        distinct=keywords.names_of("distinct", distinct),
    )
    paths, results = keywords.names_of("output", output), Results()
    check_paths(paths)
    cases: Sequence[str | None] = request.cases(problem._source, keywords.names_of("case", case))
    for name in cases or [None]:
        results.append(_solved(replace(request, case=name), problem._source, count or 0, certify, progress))
        if results[-1].status == "interrupted":
            break
    answer = results if is_batch else results[0]
    for path in paths:
        answer.write(path)
    return answer


def _changed(
    request: Request, data: Any, overrides: Mapping[str, Any] | None, fixes: Mapping[str, Any] | None
) -> Request:
    return replace(
        request,
        overrides=keywords.changes_of("set", overrides),
        fixes=keywords.changes_of("fix", fixes),
        data=(*request.data, *keywords.data_of(data)),
    )


def _solved(request: Request, source: Source, solutions: int, certify: Path | None, is_shown: bool) -> Result:
    proof, limits = proof_file(certify, source), request.limits()
    load_solver()
    try:
        with enforced(limits):
            problem = request.read(source, limits)
    except Stop as stop:
        return Result.of(stopped_early(request, source, stop))
    options, history = request.options(problem), History()
    display = (PlainDisplay if is_shown else Display)(Terminal(sys.stderr or io.StringIO()), options.abs_gap)

    def listen(progress: Progress) -> None:
        history.update(progress)
        display.update(progress)

    result, outcome = solve_problem(problem, options, limits, listen, solutions=solutions, explain=True)
    shortfalls = write_proof(proof, problem.model, outcome, options, limits) if proof else []
    result = replace(result, warnings=[*map(str, problem.cautions), *result.warnings, *shortfalls])
    if is_shown:
        display.show_stages(outcome.stages)
        show_headline(display.terminal, result, request.case or "")
    return Result.of(result, Details(result, problem.model, outcome, history))
