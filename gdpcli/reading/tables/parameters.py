"""A parameter's values from a table: a row for each instance, or a matrix for two indices.

The members of the sets are known, so they tell the data from any title, and one layout from the other.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from gdpcli.reading.findings import Fault, counted
from gdpcli.reading.formulas.lookup_errors import member_hint, placed
from gdpcli.reading.formulas.scalars import Formulas, Heading
from gdpcli.reading.formulas.symbols import Key, Member, instance_name, member_among, show
from gdpcli.reading.nodes import LABEL, Node
from gdpcli.reading.tables.cells import Grid, Row, check_computed, convert_numbers, looks_numeric
from gdpcli.reading.tables.headings import (
    SAMPLE_ROWS,
    TITLE_ROWS,
    bare,
    columns_named,
    folded,
    header_row,
    is_units,
    no_column,
)
from gdpcli.reading.tables.inline import Leaf, Surplus, missing_data

_AMOUNT = re.compile(r"[-+$€£#.\d]|(?i:nan|n/a)$")


@dataclass(slots=True)
class _Index:
    """One subscript of the parameter: its members, and the headings that would name its column."""

    names: set[str]
    members: dict[Member, None] = field(default_factory=dict)
    _by_folded: dict[str, list[Member]] = field(default_factory=dict)

    def add(self, member: Member) -> None:
        if member not in self.members:
            self.members[member] = None
            self._by_folded.setdefault(folded(show(member)), []).append(member)

    def find(self, cell: Node) -> Member | None:
        """The member that a cell names, in any letter case if that leaves no doubt."""
        for member in (member_among(text, self.members) for text in (cell.text, cell.text.replace(",", "."))):
            if member in self.members and (
                member == cell.text or "," not in cell.text or _is_fraction(member)
            ):
                return member
        alike = self._by_folded.get(folded(cell.text), [])
        return alike[0] if len(alike) == 1 else None

    def member(self, cell: Node) -> Member:
        member = self.find(cell)
        if member is None:
            check_computed([cell])
            kind, cause = (
                (Surplus, f"'{cell.text}' is outside its set")
                if cell.text
                else (Fault, "this row lacks an index")
            )
            raise kind(cause, member_hint(member_among(cell.text, ()), self.members), node=cell)
        return member

    def holds_most(self, cells: Sequence[Node]) -> bool:
        return 2 * sum(self.find(cell) is not None for cell in cells) > len(cells)


def read_values(
    formulas: Formulas, heading: Heading, grid: Grid, settings: dict[str, Node]
) -> Iterator[Leaf]:
    instances = {key: bindings for bindings, key in formulas.instances(heading, {})}
    if not instances:
        return
    table = _Table(heading.name, _indices(formulas, heading, list(instances)), grid)
    cells = {key: cell for key, cell in table.cells(settings.get("column")).items() if key in instances}
    if table.unasked:
        _check_heading(formulas, heading.name, table.unasked)
    check_computed(cells.values())
    if (labels := _labels(formulas, cells)) is None:
        convert_numbers(
            list(cells.values()), grid, settings["decimal"].text if "decimal" in settings else None
        )
    missing = [key for key in instances if key not in cells]
    if missing and "default" not in settings:
        file = settings.get("csv") or settings["xlsx"]
        fault = missing_data(heading.name, missing, file)
        raise Fault(f"{file.text} has {fault.cause}", fault.hint, node=fault.node)
    for key, bindings in instances.items():
        yield key, bindings, (labels or cells).get(key) or settings["default"]


def _check_heading(formulas: Formulas, name: str, heading: Node) -> None:
    others = [each.name for each in formulas.symbols.values() if each.kind == "parameter"]
    if other := next((each for each in others if columns_named([heading], each)), None):
        cause = f"'{name}' is read from the column headed '{heading.text}', which is the name of '{other}'"
        hint = f"check the file's name; if this is meant, say so with 'column: {heading.text}'"
        formulas.findings.caution(Fault(cause, hint, node=heading))


def _labels(formulas: Formulas, cells: dict[Key, Node]) -> dict[Key, Node] | None:
    """A column of text as members. Unless a set lists it, text among numbers or ``12 t`` is a mistake."""
    texts, known = [cell for cell in cells.values() if not looks_numeric(cell)], _Index(set())
    for name in formulas.expander.member_names if texts else ():
        known.add(name)
    strangers = [cell.text for cell in texts if known.find(cell) is None]
    if not texts or (strangers and len(texts) < len(cells)) or any(map(_AMOUNT.match, strangers)):
        return None
    formulas.expander.member_names.update(strangers)
    labels = {}
    for key, cell in cells.items():
        member = known.find(cell) or member_among(cell.text, ())
        style = LABEL if isinstance(member, str) else ""
        labels[key] = Node(member, show(member), cell.source, cell.line, cell.column, style)
    return labels


def _indices(formulas: Formulas, heading: Heading, keys: list[Key]) -> list[_Index]:
    """A table may also hold members that the declaration's filters leave out."""
    indices = [_Index(set()) for _ in keys[0]]
    for key in keys:
        for index, member in zip(indices, key, strict=False):
            index.add(member)
    loops = [clause for clause in heading.clauses if clause.op == "for"]
    names = [(name.text, loop.operands[0]) for loop in loops for name in loop.operands[1:]]
    if len(names) == len(indices):
        taken = {"", *(folded(name) for name, _ in names)}
        for index, (name, domain) in zip(indices, names, strict=True):
            plural = folded(domain.text)
            index.names = {folded(name)} | ({plural, plural.removesuffix("s")} - taken)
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
    def __init__(self, name: str, indices: list[_Index], grid: Grid) -> None:
        self.name = name
        self.indices = indices
        self.rows, self.file = grid.rows, grid.file
        self.unasked: Node | None = None
        """The heading of the values, if they were taken only because there are no others."""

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
        for start, row in enumerate(self.rows[:TITLE_ROWS]):
            if any(index.find(row[0]) is not None for index in self.indices):
                break
            below = [other[0] for other in self._below(start)]
            for transposed in (False, True):
                down, across = self.indices[transposed], self.indices[1 - transposed]
                if across.holds_most(row[1:]) and down.holds_most(below):
                    return start, transposed
        return None

    def _below(self, start: int) -> list[Row]:
        rows = self.rows[start + 1 :]
        has_units = rows and is_units(rows[0], self.rows[start]) and not self._is_named(rows[0][:1] * 2)
        return rows[1:] if has_units else rows

    def _matrix(self, start: int, transposed: bool) -> Iterator[tuple[Key, Node]]:
        header = self.rows[start]
        across = [self.indices[1 - transposed].member(cell) for cell in header[1:]]
        for row in self._below(start):
            down = self.indices[transposed].member(row[0])
            _check_width(row, len(header))
            for member, cell in zip(across, row[1:], strict=False):
                yield (member, down) if transposed else (down, member), cell

    def _listed(self, column: Node | None) -> Iterator[tuple[Key, Node]]:
        start = self._first_data_row()
        header = self._header(start, column.text if column else self.name)
        width = len(header or self.rows[start])
        positions, value = self._columns(header, width, start, column)
        for row in self.rows[start:]:
            _check_width(row, width)
            cells = row + [Node(None, "", row[0].source, row[0].line, 1)] * (width - len(row))
            key = tuple(index.member(cells[k]) for index, k in zip(self.indices, positions, strict=True))
            yield key, cells[value]

    def _header(self, start: int, wanted: str) -> Row:
        header = self.rows[start - 1] if start else []
        if start > 1 and is_units(header, self.rows[start - 2]) and not columns_named(header, wanted):
            header = self.rows[start - 2]
        return header if len(header) > len(self.indices) else []

    def _first_data_row(self) -> int:
        for start, row in enumerate(self.rows):
            if self._is_named(row) and (any(map(looks_numeric, row)) or self._is_blank(row)):
                # Numbers in the row above make that a row of data with a mistake in it, not a header.
                above = self.rows[start - 1]
                start -= start > 1 and self._has_value(above) and not is_units(above, self.rows[start - 2])
                while start > 1 and self._is_blank(self.rows[start - 1][: len(self.indices)]):
                    start -= 1
                return start
        below = range(header_row(self.rows) + 1, len(self.rows)) if self.rows else ()
        for start in (start for start in below if self._is_named(self.rows[start])):
            return start
        example = show(next(iter(self.indices[0].members)))
        shape = f"{counted(len(self.indices), 'index column')} and then the value"
        hint = f"expected a header row, {shape}, with members such as {example}"
        raise Fault(f"no row of this table holds data for '{self.name}'", hint, node=self.file)

    def _is_named(self, row: Row) -> bool:
        named = any(index.find(cell) is not None for index in self.indices for cell in row)
        return named and len(row) >= len(self.indices)

    def _is_blank(self, row: Row) -> bool:
        """Whether a row is an instance whose value is left empty."""
        pairs = zip(self.indices, row, strict=False)
        return len(row) == len(self.indices) and all(index.find(cell) is not None for index, cell in pairs)

    def _index_columns(self, headings: list[str], width: int, start: int) -> list[int]:
        """By their headings if those name every index; else in order, unless their cells say otherwise."""
        sample = self.rows[start : start + SAMPLE_ROWS]
        columns = [[row[k] for row in sample if k < len(row)] for k in range(width)]
        by_heading, by_bare_heading = (
            [[k for k, text in enumerate(headings) if plain(text) in index.names] for index in self.indices]
            for plain in (folded, bare)
        )
        by_cells = [[k for k in range(width) if index.holds_most(columns[k])] for index in self.indices]
        in_order = [[k] if k in fitting else [] for k, fitting in enumerate(by_cells)]
        for matches in (by_heading, in_order, by_cells, by_bare_heading):
            positions = [found[0] for found in matches if len(found) == 1]
            if len(set(positions)) == len(self.indices):
                return positions
        return list(range(len(self.indices)))

    def _has_value(self, row: Row) -> bool:
        return any(map(looks_numeric, row[len(self.indices) :]))

    def _columns(self, header: Row, width: int, start: int, column: Node | None) -> tuple[list[int], int]:
        """The columns of the indices, and that of the value."""
        positions = self._index_columns([cell.text for cell in header], width, start)
        others = [k for k in range(width) if k not in positions]
        named = columns_named(
            [header[k] for k in others] if header else [], column.text if column else self.name
        )
        if len(named) == 1:
            return positions, others[named[0]]
        if column:
            raise no_column(header, column)
        if len(others) == 1:
            self.unasked = header[others[0]] if header else None
            return positions, others[0]
        cause = f"'{self.name}' takes {len(positions) + 1} columns, its indices and a value, not {width}"
        hint = f"head the column of values '{self.name}', or name it as in {{csv: FILE, column: HEADING}}"
        raise Fault(cause, hint, node=(header or self.rows[start])[0])


def _is_fraction(member: Member) -> bool:
    return isinstance(member, float) and member % 1 != 0


def _check_width(row: Row, width: int) -> None:
    if len(row) > width:
        hint = "between commas, a number with a decimal comma needs quotes; or separate the cells with ';'"
        cause = f"this row has {len(row)} cells, but the table has {width} columns"
        raise Fault(cause, hint, node=row[width])
