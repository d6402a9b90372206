"""`--validate`: read a file, and describe its model without solving it."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

from gdpcli.cli import codes
from gdpcli.cli.session import Report, Session
from gdpcli.errors import Place
from gdpcli.limits import Limits
from gdpcli.model.names import stem_of
from gdpcli.model.problem import Model
from gdpcli.reporting.lists import show_list
from gdpcli.reporting.summary import show_blocks, show_model
from gdpcli.reporting.tables_read import show_table_read
from gdpcli.reporting.text import counted
lazy from gdpcli.explaining.diagnosis import Finding

_TITLES = {
    "nonconvex": "Nonconvex parts",
    "unbounded": "Warning: variables in nonconvex terms for which no bound can be derived",
    "scaling": "Warning: bad scaling",
}


class Validate:
    def __init__(self, session: Session) -> None:
        self.session = session

    def __call__(self, source: str, limits: Limits) -> Report:
        from gdpcli.validation import validate  # before the file's own limits are imposed

        problem = self.session.request.read(source, limits)
        record, diagnosis = validate(problem, limits)
        lines = {topic: _folded(getattr(diagnosis, topic)) for topic in _TITLES}
        return Report(codes.SUCCESS, record, partial(self._show, problem.model, record, lines))

    def _show(
        self, model: Model, record: Mapping[str, Any], lines: Mapping[str, list[tuple[str, str]]]
    ) -> None:
        session, out = self.session, self.session.out
        if not session.brief:
            show_model(out, model)
            if record["blocks"]:
                show_blocks(out, record["blocks"])
            for table in record["tables"]:
                show_table_read(out, table, session.verbose)
            for topic, title in _TITLES.items():
                show_list(out, title, lines[topic], session.verbose)
            for warning in record["warnings"]:
                out.line()
                out.paragraph(warning, "warning")
            out.line()
        warnings = len(lines["unbounded"]) + len(lines["scaling"]) + len(record["warnings"])
        nonconvex = counted(len(lines["nonconvex"]), "nonconvex part")
        out.verdict("valid", "good", session.label, [nonconvex, counted(warnings, "warning")])


def _folded(findings: Iterable[Finding]) -> list[tuple[str, str]]:
    """A text and a place for all the instances that one line of the file gives."""
    lines: dict[tuple[str, Place | None], list[Finding]] = defaultdict(list)
    for each in findings:
        lines[stem_of(each.name), each.place and each.place._replace(column=0)].append(each)
    return [(_summary(alike), str(alike[0].place or "")) for alike in lines.values()]


def _summary(alike: list[Finding]) -> str:
    first = alike[0]
    if len(alike) == 1:
        return first.text
    if all(each.remark == first.remark for each in alike):
        return f"{stem_of(first.name)} {first.remark}, {len(alike):,} times"
    return f"{first.text}, and {len(alike) - 1:,} more like it"
