"""``{csv: FILE}`` and ``{xlsx: FILE}``: the keys of such a reference, and the table that it leads to."""

from collections.abc import Collection, Iterator, Sequence
from functools import cached_property, partial
from pathlib import Path

from gdpcli.hints import did_you_mean, listing
from gdpcli.reading.document.frames import Frame
from gdpcli.reading.files import load_bytes, load_file
from gdpcli.reading.findings import Fault
from gdpcli.reading.formulas.scalars import Formulas, Heading
from gdpcli.reading.formulas.symbols import Key, Members
from gdpcli.reading.nodes import Node
from gdpcli.reading.tables.delimited import read_csv
from gdpcli.reading.tables.grid import Grid, Row, filled, grid_of
from gdpcli.reading.tables.header import Clues
from gdpcli.reading.tables.headings import folded, headings_for
from gdpcli.reading.tables.indices import Index, Origin, indices_of
from gdpcli.reading.tables.inline import TABLE_USAGE, Leaf, missing_data
from gdpcli.reading.tables.layouts import Request, matrix_header
from gdpcli.reading.tables.numbers import MARKS, Notation
from gdpcli.reading.tables.parameters import Entries, no_data, values_in
from gdpcli.reading.tables.sets import members_in
from gdpcli.reading.tables.sheets import Sheet
from gdpcli.reading.tables.summaries import Summary
from gdpcli.reading.tables.table import Table

_KEYS = ("csv", "xlsx", "sheet", "column", "decimal")

Settings = dict[str, Node]


class Tables:
    """Each is read once, however many names it serves."""

    def __init__(self, formulas: Formulas, folder: Path) -> None:
        self.formulas, self.folder = formulas, folder
        self.origins: dict[str, list[Origin]] = {}
        """By the name of a set."""
        self._sheets: dict[tuple[Path, str | None], Sheet] = {}
        self._asked_for: dict[tuple[Path, str, str | None], Sheet] = {}

    @cached_property
    def _parameters(self) -> set[str]:
        return {folded(each.name) for each in self.formulas.symbols.values() if each.kind == "parameter"}

    def members(self, name: str, reference: Node) -> Members:
        settings = _settings(reference, "columns")
        if "column" in settings and "columns" in settings:
            raise Fault("a set takes 'column' or 'columns', not both", node=settings["columns"].label)
        named = settings.get("columns") or settings.get("column")
        columns = [] if named is None else named.value if isinstance(named.value, list) else [named]
        sheet = self._sheet(settings)
        if not sheet.grid.rows:
            hint = "it needs a header row, and then a row for each member"
            raise Fault("this table is empty", hint, node=sheet.grid.file)
        table = sheet.table(Clues([each.text for each in columns], headings_for(name), self._parameters))
        notation, findings = _notation(table, settings), self.formulas.findings
        members, self.origins[name] = members_in(table, name, columns, notation, findings)
        self.formulas.expander.spend(len(members.keys), None)
        self.formulas.expander.add_listed(members)
        return members

    def values(self, heading: Heading, reference: Node) -> Iterator[Leaf]:
        settings = _settings(reference, "default", "others")
        if not heading.clauses:
            hint = f"declare a set for it, as in {heading.name}[i in I]"
            raise Fault(f"'{heading.name}' has no index for the rows of a table", hint, node=heading.node)
        sheet = self._sheet(settings)
        instances = {key: bindings for bindings, key in self.formulas.instances(heading, {})}
        cells = self._cells(sheet, heading, instances, settings) if instances else {}
        for key, bindings in instances.items():
            yield key, bindings, cells.get(key) or settings["default"]

    def finish(self) -> tuple[Summary, ...]:
        """Once every name is read: reports the doubts that remain, and says how each table was read."""
        for sheet in self._sheets.values():
            for doubt in sheet.doubts():
                self.formulas.findings.caution(doubt)
        return tuple(summary for sheet in self._sheets.values() for summary in sheet.summaries())

    def _cells(
        self, sheet: Sheet, heading: Heading, keys: Collection[Key], settings: Settings
    ) -> dict[Key, Node]:
        indices = indices_of(self.formulas, heading, list(keys), self.origins, _text(settings, "decimal"))
        request = Request(
            heading.name, indices, settings.get("column"), "others" in settings, self._parameters
        )
        table = sheet.table(_clues(request)) if sheet.grid.rows else None
        if table is None or not table.rows:
            raise no_data(request, sheet.grid.file)
        is_filtered = any(clause.op == "if" for clause in heading.clauses)
        entries = Entries(self.formulas, table, request, keys, is_filtered)
        cells = {key: cell for key, cell in entries.cells.items() if key in keys}
        values = values_in(self.formulas, cells, _notation(table, settings))
        if missing := [key for key in keys if key not in cells]:
            entries.check_strangers(missing)
        if missing and "default" not in settings:
            file = settings.get("csv") or settings["xlsx"]
            fault = missing_data(heading.name, missing, file)
            raise Fault(f"{file.text} has {fault.cause}", fault.hint, node=fault.node)
        return values

    def _sheet(self, settings: Settings) -> Sheet:
        """Two references that lead to one sheet share it, however each names it."""
        file = settings.get("csv") or settings["xlsx"]
        if isinstance(file.source, Frame):
            rows = [row for row in file.source.rows if filled(row)]
            sheet = Sheet(file.text, grid_of(rows, set(), file.source))
            return self._sheets.setdefault((Path(file.text), None), sheet)
        path = (file.source.folder or self.folder) / file.text.replace("\\", "/")
        asked = path, file.label.text, _text(settings, "sheet")
        if asked not in self._asked_for:
            grid = self._grid(path, file, settings)
            sheet = self._sheets.setdefault((path.resolve(), grid.sheet), Sheet(str(path), grid))
            self._asked_for[asked] = sheet
        return self._asked_for[asked]

    def _grid(self, path: Path, file: Node, settings: Settings) -> Grid:
        findings, limits = self.formulas.findings, self.formulas.expander.limits
        if "csv" in settings:
            return read_csv(load_file(path, findings, file), findings, limits)

        from gdpcli.reading.tables.spreadsheets import read_sheet

        findings.files[str(path)] = None
        return read_sheet(str(path), load_bytes(path, file), settings.get("sheet"), findings, limits)


def _clues(request: Request) -> Clues:
    indices = request.indices
    return Clues(
        [request.column.text] if request.column else [],
        {folded(request.name)}.union(*(index.names for index in indices)),
        request.parameters,
        partial(_holds_members, indices),
        len(indices),
        partial(matrix_header, request=request),
    )


def _holds_members(indices: Sequence[Index], cells: Row) -> bool:
    has_each = all(any(index.find(cell) is not None for cell in cells) for index in indices)
    return has_each and sum(any(each.find(cell) is not None for each in indices) for cell in cells) >= len(
        indices
    )


def _notation(table: Table, settings: Settings) -> Notation:
    return Notation(_text(settings, "decimal"), table.grid.delimiter, table.rows)


def _text(settings: Settings, key: str) -> str | None:
    return settings[key].text if key in settings else None


def _settings(reference: Node, *own: str) -> Settings:
    settings, keys = reference.entries, (*_KEYS, *own)
    for key, node in settings.items():
        if key not in keys:
            hint = did_you_mean(key, keys) or f"the keys of this table are {listing(keys)}"
            raise Fault(f"unknown key '{key}'", hint, node=node.label)
        if key == "decimal" and node.text not in MARKS:
            raise Fault("the decimal mark is '.' or ','", "put it in quotes", node=node.label)
        if key == "others" and node.text != "ignore":
            hint = "write 'others: ignore'; without it, a member outside the sets is an error"
            raise Fault("'others' takes only the word 'ignore'", hint, node=node.label)
    if ("csv" in settings) == ("xlsx" in settings):
        raise Fault("expected one file here", TABLE_USAGE, node=reference.label)
    if "csv" in settings and settings["csv"].text.lower().endswith((".xlsx", ".xlsm")):
        raise Fault(
            "this is a spreadsheet, not CSV", "write 'xlsx' in place of 'csv'", node=settings["csv"].label
        )
    if "csv" in settings and "sheet" in settings:
        raise Fault("a CSV file has no sheets", "remove this key", node=settings["sheet"].label)
    return settings
