"""The files that a run leaves behind: `-o`, `--junit` and `--report`."""

from collections.abc import Sequence

from gdpcli import __version__
from gdpcli.errors import OutputError, harmless
from gdpcli.output import OutputFile
from gdpcli.reporting.files import Record, as_csv, as_json
from gdpcli.reporting.history import Details
from gdpcli.reporting.recognition import may_be_table
lazy from gdpcli.reporting.junit import as_junit
lazy from gdpcli.reporting.pages import answer, notebook, overview
lazy from gdpcli.reporting.workbook import as_xlsx
lazy from gdpcli.writing_time import layouts_in_time

PART_OF_PROBLEM = "read as a part of the problem"
PAGES = (".html", ".htm")
_VALUES = ("variables", "booleans", "costs", "constraints", "solutions", "stages", "reduced_costs", "repair")


class Outputs:
    """Each path is tried when this is made, before anything is solved. `runs` is how many results are due."""

    def __init__(
        self, results: Sequence[str], junits: Sequence[str], pages: Sequence[str], runs: int
    ) -> None:
        self.results = [OutputFile(path, FORMATS) for path in results]
        self.junits = [OutputFile(path, (".xml",)) for path in junits]
        self.pages = [OutputFile(path, PAGES) for path in pages]
        self.files = [*self.results, *self.junits, *self.pages]
        self.runs = runs

    def needed_of(self, record: Record) -> Record:
        """What a batch must keep of a result until it ends."""
        if self.results:
            return record
        totals = {name: value for name, value in record.get("expressions", {}).items() if "[" not in name}
        return {key: value for key, value in record.items() if key not in _VALUES} | {"expressions": totals}

    def write(self, records: Sequence[Record], *, batch: bool, details: Details | None = None) -> None:
        """One file's failure does not cost the others."""
        failures = []
        for file in self.files:
            try:
                if records and not _is_refused(file.path, records):
                    self._spare_unknown_tables(file, records)
                    file.write(self._content(file, records, batch, details))
            except OutputError as error:
                failures.append(str(error))
        if failures:
            raise OutputError("; ".join(failures))

    def _spare_unknown_tables(self, file: OutputFile, records: Sequence[Record]) -> None:
        """A problem that was not read to its end has no name in its result, and may have any table."""
        is_all_read = len(records) == self.runs and all(record["name"] is not None for record in records)
        if not is_all_read and may_be_table(file.target, file.suffix):
            cause = "it holds no earlier results, and may be a table of a problem that was not read in full"
            raise OutputError(f"{file.path} is left as it is: {cause}")

    def _content(
        self, file: OutputFile, records: Sequence[Record], batch: bool, details: Details | None
    ) -> bytes:
        if file in self.junits:
            return _junit(records)
        if file in self.pages:
            return _page(records, batch, details)
        try:
            return FORMATS[file.suffix](records, batch)
        except OutputError as error:
            raise OutputError(f"cannot write {file.path}: {error}") from error


def _is_refused(path: str, records: Sequence[Record]) -> bool:
    """Whether a problem turned out to read the file. In a batch, only its result comes back to say so."""
    refusal = f"error: cannot write {harmless(path)}: it is {PART_OF_PROBLEM}"
    return any(record["status"] == "error" and record["message"].startswith(refusal) for record in records)


def _workbook(records: Sequence[Record], batch: bool) -> bytes:
    return as_xlsx(records, batch)


FORMATS = {".json": as_json, ".csv": as_csv, ".xlsx": _workbook}


def _junit(records: Sequence[Record]) -> bytes:
    return as_junit(records)


def _page(records: Sequence[Record], batch: bool, details: Details | None) -> bytes:
    if details is not None:
        return answer.answer_page(details, layouts_in_time(details)).html(__version__)
    is_copied = not batch and records[0]["objective"] is not None  # a result that has left its model behind
    return (notebook.result_page(records[0]) if is_copied else overview.overview_page(records)).html(
        __version__
    )
