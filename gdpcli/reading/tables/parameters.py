"""A parameter's values from a CSV table: a row for each instance, or a matrix for two indices.

The members of the sets are known, so they tell the data from any title, and one layout from the other.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from gdpcli.reading.files import load_file
from gdpcli.reading.findings import Fault, counted, did_you_mean, listing
from gdpcli.reading.formulas.lookup_errors import member_hint
from gdpcli.reading.formulas.scalars import Formulas, Heading, placed
from gdpcli.reading.formulas.symbols import Key, Member, instance_name, member_among, show
from gdpcli.reading.nodes import Node
from gdpcli.reading.tables.cells import Row, convert_numbers, looks_numeric, split
from gdpcli.reading.tables.inline import Leaf, missing_data

_KEYS = ("csv", "column", "decimal", "default")
_TITLE_ROWS = 20  # the headings are sought this far down, below any title
_SAMPLE_ROWS = 200  # enough to tell which column holds what


@dataclass(slots=True)
class _Index:
    """One subscript of the parameter: its members, and the headings that would name its column."""

    names: set[str]
    members: dict[Member, None] = field(default_factory=dict)
    _by_folded: dict[str, list[Member]] = field(default_factory=dict)

    def add(self, member: Member) -> None:
        if member not in self.members:
            self.members[member] = None
            self._by_folded.setdefault(_folded(show(member)), []).append(member)

    def find(self, cell: Node) -> Member | None:
        """The member that a cell names, in any letter case if that leaves no doubt."""
        member = member_among(cell.text, self.members)
        if member in self.members:
            return member
        alike = self._by_folded.get(_folded(cell.text), [])
        return alike[0] if len(alike) == 1 else None

    def member(self, cell: Node) -> Member:
        member = self.find(cell)
        if member is None:
            cause = f"'{cell.text}' is outside its set" if cell.text else "this row lacks an index"
            raise Fault(cause, member_hint(member_among(cell.text, ()), self.members), node=cell)
        return member

    def holds_most(self, cells: Sequence[Node]) -> bool:
        return 2 * sum(self.find(cell) is not None for cell in cells) > len(cells)


def read_table(formulas: Formulas, heading: Heading, reference: Node, folder: Path) -> Iterator[Leaf]:
    settings = _settings(reference, heading)
    instances = {key: bindings for bindings, key in formulas.instances(heading, {})}
    source = load_file(folder / settings["csv"].text.replace("\\", "/"), formulas.findings, settings["csv"])
    rows, delimiter = split(source, formulas.expander.limits)
    if not instances:
        return
    table = _Table(heading.name, _indices(formulas, heading, list(instances)), rows, Node(None, "", source))
    cells = {key: cell for key, cell in table.cells(settings.get("column")).items() if key in instances}
    decimal = settings["decimal"].text if "decimal" in settings else None
    convert_numbers(list(cells.values()), delimiter, decimal)
    missing = [key for key in instances if key not in cells]
    if missing and "default" not in settings:
        fault = missing_data(heading.name, missing, settings["csv"])
        raise Fault(f"{settings['csv'].text} has {fault.cause}", fault.hint, node=fault.node)
    for key, bindings in instances.items():
        yield key, bindings, cells.get(key) or settings["default"]


def _settings(reference: Node, heading: Heading) -> dict[str, Node]:
    for key, node in reference.entries.items():
        if key not in _KEYS:
            hint = did_you_mean(key, _KEYS) or f"the keys of a table are {listing(_KEYS)}"
            raise Fault(f"unknown key '{key}'", hint, node=node.label)
        if key == "decimal" and node.text not in (".", ","):
            raise Fault("the decimal mark is '.' or ','", "put it in quotes", node=node.label)
    if not heading.clauses:
        hint = f"declare a set for it, as in {heading.name}[i in I]"
        raise Fault(f"'{heading.name}' has no index for the rows of a table", hint, node=heading.node)
    return reference.entries


def _indices(formulas: Formulas, heading: Heading, keys: list[Key]) -> list[_Index]:
    """A table may also hold members that the declaration's filters leave out."""
    indices = [_Index(set()) for _ in keys[0]]
    for key in keys:
        for index, member in zip(indices, key, strict=False):
            index.add(member)
    loops = [clause for clause in heading.clauses if clause.op == "for"]
    names = [(name.text, loop.operands[0]) for loop in loops for name in loop.operands[1:]]
    if len(names) == len(indices):
        taken = {"", *(_folded(name) for name, _ in names)}
        for index, (name, domain) in zip(indices, names, strict=True):
            plural = _folded(domain.text)
            index.names = {_folded(name)} | ({plural, plural.removesuffix("s")} - taken)
    if len(loops) == len(indices):
        bindings, _ = next(formulas.instances(heading, {}))
        for index, loop in zip(indices, loops, strict=True):
            try:
                members = formulas.expander.members(loop.operands[0], bindings)
            except Fault as fault:
                raise placed(fault, heading.node, {}) from None
            for key in members.keys:
                index.add(key[0])
    return indices


class _Table:
    def __init__(self, name: str, indices: list[_Index], rows: list[Row], file: Node) -> None:
        self.name = name
        self.indices = indices
        self.rows = _trimmed(rows)
        self.file = file

    def cells(self, column: Node | None) -> dict[Key, Node]:
        """The filled cell of each instance."""
        cells: dict[Key, Node] = {}
        matrix = self._matrix_header() if len(self.indices) == 2 and column is None else None
        for key, cell in self._matrix(*matrix) if matrix else self._listed(column):
            if cell.text and cells.setdefault(key, cell) is not cell:
                cause = f"{instance_name(self.name, key)} is already given on line {cells[key].line}"
                raise Fault(cause, "remove one of them", node=cell)
        return cells

    def _matrix_header(self) -> tuple[int, bool] | None:
        """The row that lists one index's members across the top, and whether that is the first index."""
        for start, row in enumerate(self.rows[:_TITLE_ROWS]):
            if any(index.find(row[0]) is not None for index in self.indices):
                break
            below = [other[0] for other in self.rows[start + 1 :]]
            for transposed in (False, True):
                down, across = self.indices[transposed], self.indices[1 - transposed]
                if across.holds_most(row[1:]) and down.holds_most(below):
                    return start, transposed
        return None

    def _matrix(self, start: int, transposed: bool) -> Iterator[tuple[Key, Node]]:
        header = self.rows[start]
        across = [self.indices[1 - transposed].member(cell) for cell in header[1:]]
        for row in self.rows[start + 1 :]:
            down = self.indices[transposed].member(row[0])
            _check_width(row, len(header))
            for member, cell in zip(across, row[1:], strict=False):
                yield (member, down) if transposed else (down, member), cell

    def _listed(self, column: Node | None) -> Iterator[tuple[Key, Node]]:
        start = self._first_data_row()
        header = self.rows[start - 1] if start and len(self.rows[start - 1]) > len(self.indices) else []
        width = len(header or self.rows[start])
        positions, value = self._columns([_folded(cell.text) for cell in header], width, start, column)
        for row in self.rows[start:]:
            _check_width(row, width)
            cells = row + [Node(None, "", row[0].source, row[0].line, 1)] * (width - len(row))
            key = tuple(index.member(cells[k]) for index, k in zip(self.indices, positions, strict=True))
            yield key, cells[value]

    def _first_data_row(self) -> int:
        for start, row in enumerate(self.rows):
            named = any(index.find(cell) is not None for index in self.indices for cell in row)
            is_full = named and len(row) >= len(self.indices)
            if is_full and (any(map(looks_numeric, row)) or self._is_blank(row)):
                # Numbers in the row above make that a row of data with a mistake in it, not a header.
                return start - 1 if start > 1 and self._has_value(self.rows[start - 1]) else start
        example = show(next(iter(self.indices[0].members)))
        shape = f"{counted(len(self.indices), 'index column')} and then the value"
        hint = f"expected a header row, {shape}, with members such as {example}"
        raise Fault(f"no row of this table holds data for '{self.name}'", hint, node=self.file)

    def _is_blank(self, row: Row) -> bool:
        """Whether a row is an instance whose value is left empty."""
        pairs = zip(self.indices, row, strict=False)
        return len(row) == len(self.indices) and all(index.find(cell) is not None for index, cell in pairs)

    def _index_columns(self, headings: list[str], width: int, start: int) -> list[int]:
        """By their headings if those name every index; else in order, unless their cells say otherwise."""
        sample = self.rows[start : start + _SAMPLE_ROWS]
        columns = [[row[k] for row in sample if k < len(row)] for k in range(width)]
        by_heading = [[k for k, text in enumerate(headings) if text in index.names] for index in self.indices]
        by_cells = [[k for k in range(width) if index.holds_most(columns[k])] for index in self.indices]
        in_order = [[k] if k in fitting else [] for k, fitting in enumerate(by_cells)]
        for matches in (by_heading, in_order, by_cells):
            positions = [found[0] for found in matches if len(found) == 1]
            if len(set(positions)) == len(self.indices):
                return positions
        return list(range(len(self.indices)))

    def _has_value(self, row: Row) -> bool:
        return any(map(looks_numeric, row[len(self.indices) :]))

    def _columns(
        self, headings: list[str], width: int, start: int, column: Node | None
    ) -> tuple[list[int], int]:
        """The columns of the indices, and that of the value."""
        positions = self._index_columns(headings, width, start)
        others = [k for k in range(width) if k not in positions]
        wanted = _folded(column.text if column else self.name)
        named = [k for k in others if headings and headings[k] == wanted]
        if len(named) == 1 or (len(others) == 1 and column is None):
            return positions, (named or others)[0]
        if column:
            hint = did_you_mean(column.text, headings) or f"its headings are {listing(headings) or 'missing'}"
            raise Fault(f"the table has no single column '{column.text}'", hint, node=column)
        cause = f"'{self.name}' takes {len(positions) + 1} columns, its indices and a value, not {width}"
        hint = f"head the column of values '{self.name}', or name it as in {{csv: FILE, column: HEADING}}"
        raise Fault(cause, hint, node=self.rows[max(start - 1, 0)][0])


def _trimmed(rows: list[Row]) -> list[Row]:
    """The rows without wholly empty columns, and without empty cells at their ends."""
    filled = {k for row in rows for k, cell in enumerate(row) if cell.text}
    trimmed = [[cell for k, cell in enumerate(row) if k in filled] for row in rows]
    for row in trimmed:
        while not row[-1].text:
            row.pop()
    return trimmed


def _check_width(row: Row, width: int) -> None:
    if len(row) > width:
        hint = "between commas, a number with a decimal comma needs quotes; or separate the cells with ';'"
        cause = f"this row has {len(row)} cells, but the table has {width} columns"
        raise Fault(cause, hint, node=row[width])


def _folded(text: str) -> str:
    return " ".join(text.casefold().replace("_", " ").split())
