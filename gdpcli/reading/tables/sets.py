"""A set's members from the columns of a table."""

import re
from collections.abc import Iterator, Sequence

from gdpcli.model.moments import Moment, moment_of
from gdpcli.reading import ceilings
from gdpcli.reading.findings import Fault, Findings, TooLarge
from gdpcli.reading.formulas.symbols import Member, Members, is_member, member_from
from gdpcli.reading.nodes import Node
from gdpcli.reading.tables import words
from gdpcli.reading.tables.columns import holds_row_numbers
from gdpcli.reading.tables.grid import Row, cell_at, lead, line_of
from gdpcli.reading.tables.headings import bare, folded, headings_for, no_column
from gdpcli.reading.tables.indices import Origin
from gdpcli.reading.tables.numbers import Notation, check_unspoilt, looks_numeric, numbers_in
from gdpcli.reading.tables.profile import kind_of
from gdpcli.reading.tables.table import LeftOut, Table, Use

_DECIMAL = re.compile(r"-?(0|[1-9]\d{0,14})([.,]\d+)?([eE][-+]?\d\d?)?", re.ASCII)
_SHORTEST_WORD = 3  # letters; a and A, or CO and Co, may well be two members
_QUOTE_IT = "put a member that holds a comma in quotes"


def members_in(
    table: Table, name: str, columns: Sequence[Node], notation: Notation, findings: Findings
) -> tuple[Members, list[Origin]]:
    """In order, and without repeats. With no `columns` named, they are those of the first."""
    positions = [_position(table, column) for column in columns] or [0]
    use = Use(name, positions, [], [], [])
    rows = list(_rows_with_members(table, use, findings))
    origins, parts = [], []
    for column in positions:
        cells = [_whole_cell(table, row, column, findings) for row in rows]
        origins.append(Origin(table, column, _members(cells, notation, findings)))
        parts.append([origins[-1].members[cell.text] for cell in cells])
    keys = dict.fromkeys(zip(*parts, strict=True))
    if len(keys) > ceilings.INSTANCES:
        cause = f"this set has more members than the limit of {ceilings.INSTANCES:,}"
        raise TooLarge(cause, node=table.grid.file)
    for doubt in (*_row_doubts(table, rows, positions), *(() if columns else _column_doubts(table, name))):
        findings.caution(doubt)
    table.uses.append(use)
    return Members(keys), origins


def _position(table: Table, column: Node) -> int:
    found = table.columns_named(column.text)
    if len(found) != 1:
        raise no_column(table.header, column)
    return found[0]


def _rows_with_members(table: Table, use: Use, findings: Findings) -> Iterator[Row]:
    for row in table.rows:
        filled = [k for k in use.index_columns if k < len(row) and row[k].text]
        if len(filled) == len(use.index_columns):
            use.lines.append(line_of(row))
            yield row
        elif filled:
            raise Fault(
                "this row lacks a part of its member", "fill the cell, or remove the row", node=row[0]
            )
        else:
            use.passed.append(LeftOut(row, "empty"))
            if _lacks_its_name(table, row, use.index_columns[0]):
                cause = f"this row has values but no member of '{use.name}', and is left out"
                findings.caution(Fault(cause, "fill the cell, or remove the row", node=lead(row)))


def _lacks_its_name(table: Table, row: Row, column: int) -> bool:
    """A row with a name further left, or with values only beyond an empty column, is about something else."""
    if any(cell.text and not looks_numeric(cell) for cell in row[:column]):
        return False
    places = table.grid.columns
    return any(looks_numeric(cell) for k, cell in enumerate(row) if places[k] - k == places[column] - column)


def _whole_cell(table: Table, row: Row, column: int, findings: Findings) -> Node:
    """In a list, ``Portland, OR`` without quotes is one member, and ``Portland,new`` one with a remark."""
    cell = row[column]
    if len(row) == 1 or len(table.header) != 1 or table.grid.delimiter != ",":
        return cell
    text = cell.source.line(cell.line).strip(", ")
    if not text.startswith(f"{cell.text}, ") or any(map(looks_numeric, row)):
        return cell
    findings.caution(Fault(f"'{text}' is taken for one member, with its comma", _QUOTE_IT, node=cell))
    return Node(text, text, cell.source, cell.line, cell.column)


def _members(cells: list[Node], notation: Notation, findings: Findings) -> dict[str, Member]:
    """By their texts. Decimals are numbers, unless two would become one member, as 1.1 and 1.10 would."""
    firsts: dict[str, Node] = {}
    distinct = [cell for cell in cells if firsts.setdefault(cell.text, cell) is cell]
    check_unspoilt(distinct)
    if all(_DECIMAL.fullmatch(cell.text) for cell in distinct):
        numbers = numbers_in(distinct, notation, findings)
        if all(map(is_member, numbers)) and len(set(numbers)) == len(distinct):
            return {cell.text: number for cell, number in zip(distinct, numbers, strict=True)}
    for doubt in _name_doubts(distinct):
        findings.caution(doubt)
    spellings: dict[Moment, str] = {}
    members = {}
    for text in (cell.text for cell in distinct):
        moment = moment_of(text)
        members[text] = member_from(text) if moment is None else spellings.setdefault(moment, text)
    return members


def _name_doubts(cells: Sequence[Node]) -> Iterator[Fault]:
    spellings: dict[str, str] = {}
    for cell in cells:
        if words.MISSING.fullmatch(cell.text) and cell.text.lower() not in ("none", "na", "unknown"):
            cause = f"'{cell.text}' marks a missing value, but is taken for a member"
            yield Fault(cause, "fill the cell, or remove the row", node=cell)
        first = spellings.setdefault(folded(cell.text), cell.text)
        if first != cell.text and len(first) >= _SHORTEST_WORD:
            yield Fault(
                f"'{first}' and '{cell.text}' are taken for two members", "spell them alike", node=cell
            )


def _row_doubts(table: Table, rows: Sequence[Row], positions: Sequence[int]) -> Iterator[Fault]:
    seen: set[str] = set()
    for row in rows:
        line, label = line_of(row), table.labelled.get(line_of(row))
        if label and any(row[k] is label for k in positions):
            hint = "it is not the sum of the other rows; if it is a total all the same, remove the row"
            yield Fault(f"'{label.text}' is taken for a member", hint, node=label)
        elif line in table.suspects:
            yield table.suspects[line]
        elif len(row) > len(table.header) and _may_be_cut(table, row, seen):
            cause = f"this row has {len(row)} cells, but the header has {len(table.header)}"
            yield Fault(cause, f"head every column, and {_QUOTE_IT}", node=row[len(table.header)])
        seen.add(row[0].text)


def _may_be_cut(table: Table, row: Row, seen: set[str]) -> bool:
    """Whether cells beyond the header could have been pushed there by a comma, rather than be a remark."""
    if len(table.header) > 1:
        return looks_numeric(row[-1]) and table.grid.sheet is None
    if table.grid.delimiter != ",":
        return False
    is_whole = f"{row[0].text}, " in row[0].source.line(line_of(row))
    return (row[0].text + row[1].text).isdigit() or (row[0].text in seen and not is_whole)


def _column_doubts(table: Table, name: str) -> Iterator[Fault]:
    """The first column is taken unless another is named, though it may only number the rows."""
    header, names = table.header, {each for each in headings_for(name) if len(each) > 1}
    headed = [k for k, cell in enumerate(header) if bare(cell.text) in names]
    has_names = bool(table.rows) and len(header) > 1 and kind_of(cell_at(table.rows[0], 1)) == "text"
    is_unheaded = has_names and bare(header[0].text) in ("", "unnamed: 0")
    if (headed or is_unheaded) and holds_row_numbers(header, table.rows, 0):
        cause = f"'{name}' is read from the first column, which only numbers the rows"
        hint = f"to read another, add 'column: {header[headed[0] if headed else 1].text}'"
        yield Fault(cause, hint, node=header[0])
