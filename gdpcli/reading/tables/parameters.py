"""A parameter's values from a table."""

import re
from collections.abc import Collection, Iterator
from difflib import get_close_matches
from itertools import islice

from gdpcli.model.moments import moment_of
from gdpcli.reading.findings import Fault, counted
from gdpcli.reading.formulas.scalars import Formulas
from gdpcli.reading.formulas.symbols import Key, instance_name, member_among, show
from gdpcli.reading.nodes import LABEL, Node
from gdpcli.reading.tables.grid import SAMPLE_ROWS, Row, cell_at, filled, lead, line_of
from gdpcli.reading.tables.headings import columns_named
from gdpcli.reading.tables.indices import Index
from gdpcli.reading.tables.layouts import Layout, Request, listed_layout, matrix_layout
from gdpcli.reading.tables.numbers import Notation, check_unspoilt, looks_numeric, numbers_in
from gdpcli.reading.tables.table import LeftOut, Table, Use

_AMOUNT = re.compile(r"[-+$€£#.\d]|(?i:nan|n/a)$")
_DIGIT = re.compile(r"\d")
_CLOSE = 0.8  # difflib's ratio, from which a name is taken for a misspelling of another


class Entries:
    """The cell that holds each instance of a parameter. `is_filtered` says that its declaration has an if."""

    def __init__(
        self, formulas: Formulas, table: Table, request: Request, keys: Collection[Key], is_filtered: bool
    ) -> None:
        self.table, self.request, self.keys = table, request, keys
        self.findings = findings = formulas.findings
        matrix = matrix_layout(table, request, findings)
        if matrix and table.header:
            table.doubts.pop(line_of(table.header), None)
        self.layout: Layout = matrix or listed_layout(table, request, findings)
        self.expects_all = not (matrix or is_filtered or request.is_part)
        self.cells: dict[Key, Node] = {}
        self.strangers: dict[str, tuple[Index, Node]] = {}
        index_columns = [column for _, column in self.layout.sides]
        self.use = Use(request.name, index_columns, [*self.layout.values], [], [])
        for row in (*table.rows, *self._claimed()):
            formulas.expander.spend(1, None)
            self._read(row)
        if request.is_part and not self.use.lines:
            raise no_data(request, table.grid.file)
        table.uses.append(self.use)
        if not matrix and not request.column:
            _check_heading(formulas, request.name, table, self.use.value_columns[0])

    def _claimed(self) -> Iterator[Row]:
        """A row that looks like a total or a note is data all the same, if the sets list its members."""
        for row, reason in self.table.left_out:
            is_listed = all(index.find(cell_at(row, k)) is not None for index, k in self.layout.sides)
            if reason in ("total", "note") and is_listed:
                self.table.doubts.pop(line_of(row), None)
                yield row

    def _read(self, row: Row) -> None:
        if len(row) > self.layout.width:
            self._check_remarks(row)
        members = tuple([index.find(cell_at(row, k)) for index, k in self.layout.sides])
        side = tuple([member for member in members if member is not None])
        if len(side) < len(members):
            self._pass_over(row, members.index(None))
            return
        keys = [self._enter(row, side, column) for column in self.layout.values]
        if any(key in self.keys for key in keys):
            self.use.lines.append(line_of(row))
            return
        self.use.passed.append(LeftOut(row, "other members"))
        if self.expects_all:
            self.expects_all = False  # one warning is enough
            cause = f"this row is left out, as there is no {instance_name(self.request.name, side)}"
            hint = "check the order of its members; to pass over such rows, add 'others: ignore'"
            self.findings.caution(Fault(cause, hint, node=lead(row)))

    def _enter(self, row: Row, side: Key, column: int) -> Key:
        top, cell = self.layout.values[column], cell_at(row, column)
        key = top + side if self.layout.is_transposed else side + top
        if cell.text and (first := self.cells.setdefault(key, cell)) is not cell:
            cause = f"{instance_name(self.request.name, key)} is already given on line {first.line}"
            raise Fault(cause, "remove one of them", node=cell)
        return key

    def _check_remarks(self, row: Row) -> None:
        """Text beside a row is a remark, unless it may be the rest of a cell that a comma has cut."""
        width = self.layout.width
        last, beyond = row[width - 1 : width + 1]
        is_cut_text = self.table.grid.delimiter == "," and bool(beyond.text) and not looks_numeric(last)
        if is_cut_text or looks_numeric(beyond) or beyond.text[:1].isdigit():
            hint = "between commas, a cell that holds a comma needs quotes; or separate the cells with ';'"
            cause = f"this row has {len(row)} cells, but the table has {width} columns"
            raise Fault(cause, hint, node=beyond)

    def _pass_over(self, row: Row, position: int) -> None:
        """Leaves out a row that names no member of an index, or raises the error that it is."""
        index, column = self.layout.sides[position]
        cell, line = cell_at(row, column), line_of(row)
        own = [cell_at(row, k) for k in (*self.use.index_columns, *self.use.value_columns)]
        check_unspoilt(own[: len(self.layout.sides)])
        if not filled(own):
            self.use.passed.append(LeftOut(row, "empty"))
        elif self.request.is_part and cell.text:
            self.strangers.setdefault(cell.text, (index, cell))
            self.use.passed.append(LeftOut(row, "other members"))
        elif line in self.table.labelled:
            cause = f"'{self.table.labelled[line].text}' is no member, and is not the sum of the other rows"
            raise Fault(cause, "correct it, remove the row, or add 'others: ignore'", node=lead(row))
        elif self._is_no_data(row, own):
            cause = f"'{lead(row).text}' is left out as a note, since it is no member and has no number"
            hint = "if it is a note, start it with '# '"
            self.findings.caution(Fault(cause, hint, node=lead(row)))
            self.use.passed.append(LeftOut(row, "note"))
        else:
            raise index.outside(cell)

    def _is_no_data(self, row: Row, own: list[Node]) -> bool:
        is_bare = len(filled(row)) == 1 and not filled(own[len(self.layout.sides) :])
        return (is_bare or line_of(row) in self.table.suspects) and not any(map(looks_numeric, own))

    def check_strangers(self, missing: Collection[Key]) -> None:
        """With a default, a misspelt member would be passed over and its value replaced, both in silence."""
        lacking = {part for key in islice(missing, SAMPLE_ROWS) for part in key if isinstance(part, str)}
        for text, (index, cell) in islice(self.strangers.items(), SAMPLE_ROWS):
            names = [name for name in sorted(lacking) if name in index.members and not _DIGIT.search(name)]
            for name in get_close_matches(text, names, n=1, cutoff=_CLOSE):
                cause = f"'{text}' is passed over, while '{name}' takes the default"
                self.findings.caution(Fault(cause, f"did you mean '{name}'?", node=cell))


def no_data(request: Request, file: Node) -> Fault:
    example = show(next(iter(request.indices[0].members)))
    shape = f"{counted(len(request.indices), 'index column')} and then the value"
    hint = f"expected a header row, {shape}, with members such as {example}"
    return Fault(f"no row of this table holds data for '{request.name}'", hint, node=file)


def values_in(formulas: Formulas, cells: dict[Key, Node], notation: Notation) -> dict[Key, Node]:
    """The cells with their values: all numbers, or all members."""
    check_unspoilt(cells.values())
    if (labels := _labels(formulas, cells)) is not None:
        return labels
    numbers = numbers_in([*cells.values()], notation, formulas.findings)
    for cell, number in zip(cells.values(), numbers, strict=True):
        cell.value = number
    return cells


def _check_heading(formulas: Formulas, name: str, table: Table, column: int) -> None:
    """The only column of values is taken whatever its heading."""
    if column >= len(table.header) or column in table.columns_named(name):
        return
    heading = table.header[column]
    others = [each.name for each in formulas.symbols.values() if each.kind == "parameter"]
    if other := next((each for each in others if columns_named([heading], each)), None):
        cause = f"'{name}' is read from the column headed '{heading.text}', which is the name of '{other}'"
        hint = f"check the file's name; if this is meant, say so with 'column: {heading.text}'"
        formulas.findings.caution(Fault(cause, hint, node=heading))


def _labels(formulas: Formulas, cells: dict[Key, Node]) -> dict[Key, Node] | None:
    """A column of text as members. Unless a set lists it, text among numbers or ``12 t`` is a mistake."""
    texts = [cell for cell in cells.values() if not looks_numeric(cell)]
    if not texts:
        return None
    known = Index(formulas.expander.member_names)
    strangers = [cell.text for cell in texts if known.find(cell) is None]
    is_mistake = any(_AMOUNT.match(text) and moment_of(text) is None for text in strangers)
    if is_mistake or (strangers and len(texts) < len(cells)):
        return None
    formulas.expander.member_names.update(strangers)
    labels = {}
    for key, cell in cells.items():
        member = known.find(cell) or member_among(cell.text, ())
        style = LABEL if isinstance(member, str) else ""
        labels[key] = Node(member, show(member), cell.source, cell.line, cell.column, style)
    return labels
