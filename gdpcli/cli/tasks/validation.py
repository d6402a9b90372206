"""`--validate`: read a file, and describe its model without solving it."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict
from functools import partial
from typing import Any

from gdpcli.cli import codes
from gdpcli.cli.session import Report, Session, record_of
from gdpcli.errors import Place
from gdpcli.limits import Limits
from gdpcli.model.problem import Model
from gdpcli.reporting.lists import show_list
from gdpcli.reporting.summary import show_blocks, show_model, sizes
from gdpcli.reporting.tables_read import show_table_read
from gdpcli.reporting.text import counted

_TITLES = {
    "nonconvex": "Nonconvex parts",
    "unbounded": "Warning: variables in nonconvex terms for which no bound can be derived",
    "scaling": "Warning: bad scaling",
}


class Validate:
    def __init__(self, session: Session) -> None:
        self.session = session

    def __call__(self, source: str, limits: Limits) -> Report:
        from gdpcli.explaining.blocks import describe_blocks  # before the file's own limits are imposed
        from gdpcli.explaining.diagnosis import diagnose

        problem = self.session.request.read(source, limits)
        diagnosis = diagnose(problem.model, limits)
        record = record_of(problem, "valid") | {
            "sizes": sizes(problem.model),
            "blocks": describe_blocks(problem.model, limits),
            "tables": [asdict(table) for table in problem.tables],
            **{topic: _findings(getattr(diagnosis, topic)) for topic in _TITLES},
            "warnings": [str(warning) for warning in problem.warnings],
        }
        return Report(codes.SUCCESS, record, partial(self._show, problem.model, record))

    def _show(self, model: Model, record: Mapping[str, Any]) -> None:
        session, out = self.session, self.session.out
        if not session.brief:
            show_model(out, model)
            if record["blocks"]:
                show_blocks(out, record["blocks"])
            for table in record["tables"]:
                show_table_read(out, table, session.verbose)
            for topic, title in _TITLES.items():
                rows = [(finding["text"], finding["place"] or "") for finding in record[topic]]
                show_list(out, title, rows, session.verbose)
            for warning in record["warnings"]:
                out.line()
                out.paragraph(warning, "warning")
            out.line()
        warnings = sum(len(record[topic]) for topic in ("unbounded", "scaling", "warnings"))
        nonconvex = counted(len(record["nonconvex"]), "nonconvex part")
        out.verdict("valid", "good", session.label, [nonconvex, counted(warnings, "warning")])


def _findings(findings: Iterable[tuple[str, Place | None]]) -> list[dict[str, str | None]]:
    return [{"text": text, "place": str(place) if place else None} for text, place in findings]
