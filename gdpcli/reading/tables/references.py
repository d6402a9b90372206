"""``{csv: FILE}`` and ``{xlsx: FILE}``: the keys of such a reference, and the table that it leads to."""

from collections.abc import Iterator
from pathlib import Path

from gdpcli.reading.files import load_bytes, load_file
from gdpcli.reading.findings import Fault, did_you_mean, listing
from gdpcli.reading.formulas.scalars import Formulas, Heading
from gdpcli.reading.formulas.symbols import Members
from gdpcli.reading.nodes import Node
from gdpcli.reading.tables.cells import Grid, split
from gdpcli.reading.tables.inline import TABLE_USAGE, Leaf
from gdpcli.reading.tables.parameters import read_values
from gdpcli.reading.tables.sets import members_in

_KEYS = ("csv", "xlsx", "sheet", "column", "decimal")


class Tables:
    """Each is read once, however many names it serves."""

    def __init__(self, formulas: Formulas, folder: Path) -> None:
        self.formulas, self.folder = formulas, folder
        self.grids: dict[tuple[Path, str], Grid] = {}

    def members(self, reference: Node) -> Members:
        settings = _settings(reference, "columns")
        if "column" in settings and "columns" in settings:
            raise Fault("a set takes 'column' or 'columns', not both", node=settings["columns"].label)
        named = settings.get("columns") or settings.get("column")
        columns = [] if named is None else named.value if isinstance(named.value, list) else [named]
        decimal = settings["decimal"].text if "decimal" in settings else None
        members = members_in(self.grid(settings), columns, decimal, self.formulas.findings)
        self.formulas.expander.spend(len(members.keys), None)
        self.formulas.expander.add_listed(members)
        return members

    def values(self, heading: Heading, reference: Node) -> Iterator[Leaf]:
        settings = _settings(reference, "default")
        if not heading.clauses:
            hint = f"declare a set for it, as in {heading.name}[i in I]"
            raise Fault(f"'{heading.name}' has no index for the rows of a table", hint, node=heading.node)
        return read_values(self.formulas, heading, self.grid(settings), settings)

    def grid(self, settings: dict[str, Node]) -> Grid:
        file, sheet = settings.get("csv") or settings["xlsx"], settings.get("sheet")
        path = (file.source.folder or self.folder) / file.text.replace("\\", "/")
        key = path, f"{file.label.text} {sheet.text if sheet else ''}"
        if key not in self.grids:
            findings, limits = self.formulas.findings, self.formulas.expander.limits
            if "csv" in settings:
                self.grids[key] = split(load_file(path, findings, file), limits)
            else:
                from gdpcli.reading.tables.spreadsheets import read_sheet

                findings.files[str(path)] = None
                self.grids[key] = read_sheet(str(path), load_bytes(path, file), sheet, findings, limits)
        return self.grids[key]


def _settings(reference: Node, own: str) -> dict[str, Node]:
    settings, keys = reference.entries, (*_KEYS, own)
    for key, node in settings.items():
        if key not in keys:
            hint = did_you_mean(key, keys) or f"the keys of this table are {listing(keys)}"
            raise Fault(f"unknown key '{key}'", hint, node=node.label)
        if key == "decimal" and node.text not in (".", ","):
            raise Fault("the decimal mark is '.' or ','", "put it in quotes", node=node.label)
    if ("csv" in settings) == ("xlsx" in settings):
        raise Fault("expected one file here", TABLE_USAGE, node=reference.label)
    if "csv" in settings and settings["csv"].text.lower().endswith((".xlsx", ".xlsm")):
        raise Fault(
            "this is a spreadsheet, not CSV", "write 'xlsx' in place of 'csv'", node=settings["csv"].label
        )
    if "csv" in settings and "sheet" in settings:
        raise Fault("a CSV file has no sheets", "remove this key", node=settings["sheet"].label)
    return settings
