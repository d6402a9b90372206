"""The files that a run leaves behind: `-o`, `--junit` and `--report`."""

import os
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from gdpcli import __version__
from gdpcli.errors import OutputError
from gdpcli.output import OutputFile
from gdpcli.reporting.files import Record, as_csv, as_json
from gdpcli.reporting.history import Details

_VALUES = ("variables", "booleans", "expressions", "costs", "constraints", "solutions", "stages")


class Outputs:
    """Each path is tried when this is made, before anything is solved."""

    def __init__(
        self, results: str | None, junit: str | None, page: str | None, inputs: Iterable[str]
    ) -> None:
        self.results = None if results is None else OutputFile(results, _FORMATS)
        self.junit = None if junit is None else OutputFile(junit, (".xml",))
        self.page = None if page is None else OutputFile(page, (".html", ".htm"))
        self.files = [file for file in (self.results, self.junit, self.page) if file]
        targets = {file.target: file.path for file in self.files}
        for source in inputs if targets else ():
            if path := targets.get(Path(os.path.realpath(source))):
                raise OutputError(f"cannot write {path}: it is one of the problem files")

    def needed_of(self, record: Record) -> Record:
        """What a batch must keep of a result until it ends."""
        return record if self.results else {key: value for key, value in record.items() if key not in _VALUES}

    def write(self, records: Sequence[Record], *, batch: bool, details: Details | None = None) -> None:
        """One file's failure does not cost the others."""
        contents: list[tuple[OutputFile | None, Callable[[OutputFile], bytes]]] = [
            (self.results, lambda file: _FORMATS[file.suffix](records, batch)),
            (self.junit, lambda _: _junit(records)),
            (self.page, lambda _: _page(records, details)),
        ]
        failures = []
        for file, content in contents:
            try:
                if file and records:
                    file.write(content(file))
            except OutputError as error:
                failures.append(str(error))
        if failures:
            raise OutputError("; ".join(failures))


def _workbook(records: Sequence[Record], batch: bool) -> bytes:
    from gdpcli.reporting.workbook import as_xlsx

    return as_xlsx(records, batch)


_FORMATS = {".json": as_json, ".csv": as_csv, ".xlsx": _workbook}


def _junit(records: Sequence[Record]) -> bytes:
    from gdpcli.reporting.junit import as_junit

    return as_junit(records)


def _page(records: Sequence[Record], details: Details | None) -> bytes:
    from gdpcli.explaining.layouts import layouts
    from gdpcli.reporting.pages.answer import answer_page
    from gdpcli.reporting.pages.overview import overview_page

    if details is None:
        return overview_page(records).html(__version__)
    point = details.outcome.point
    return answer_page(details, [] if point is None else layouts(details.model, point)).html(__version__)
