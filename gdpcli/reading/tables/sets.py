"""A set's members from the columns of a table."""

import re
from collections.abc import Sequence

from gdpcli.reading import ceilings
from gdpcli.reading.findings import Fault, Findings, TooLarge
from gdpcli.reading.formulas.symbols import Member, Members, is_member, member_from
from gdpcli.reading.nodes import Node
from gdpcli.reading.tables.cells import Grid, Row, check_computed, convert_numbers, looks_numeric
from gdpcli.reading.tables.headings import TITLE_ROWS, columns_named, folded, header_row, is_units, no_column

_DECIMAL = re.compile(r"-?(0|[1-9]\d{0,14})([.,]\d+)?([eE][-+]?\d\d?)?", re.ASCII)


def members_in(grid: Grid, columns: Sequence[Node], decimal: str | None, findings: Findings) -> Members:
    """In order, and without repeats. With no `columns` named, they are those of the first."""
    if not grid.rows:
        raise Fault(
            "this table is empty", "it needs a header row, and then a row for each member", node=grid.file
        )
    start, positions = _layout(grid.rows, columns)
    header, rows = grid.rows[start], grid.rows[start + 1 :]
    rows = rows[1:] if rows and is_units(rows[0], header) else rows
    kept = [row for row in rows if any(k < len(row) and row[k].text for k in positions)]
    for row in kept:
        if not all(k < len(row) and row[k].text for k in positions):
            raise Fault(
                "this row lacks a part of its member", "fill the cell, or remove the row", node=row[0]
            )
    _check_ends(header, [row[positions[0]] for row in kept[-1:]], bool(columns), findings)
    keys = dict.fromkeys(
        zip(*(_members([row[k] for row in kept], grid, decimal) for k in positions), strict=True)
    )
    if len(keys) > ceilings.INSTANCES:
        raise TooLarge(f"this set has more members than the limit of {ceilings.INSTANCES:,}", node=grid.file)
    return Members(keys)


def _layout(rows: Sequence[Row], columns: Sequence[Node]) -> tuple[int, list[int]]:
    likely = header_row(rows)
    for start in (likely, *range(min(len(rows), TITLE_ROWS))):
        found = [columns_named(rows[start], column.text) for column in columns]
        if all(len(each) == 1 for each in found):
            return start, [each[0] for each in found] or [0]
    raise no_column(rows[likely], next(c for c in columns if len(columns_named(rows[likely], c.text)) != 1))


def _check_ends(header: Row, last: Row, is_named: bool, findings: Findings) -> None:
    """A table without a header would lose its first member, and one with a sum would gain a last one."""
    numbers = [cell.text for cell in header[1:] if looks_numeric(cell)]
    are_periods = len(numbers) == len(header) - 1 > 1 and numbers == sorted(
        set(numbers), key=lambda n: (len(n), n)
    )
    if not is_named and (looks_numeric(header[0]) or (numbers and not are_periods)):
        hint = "if it holds a member, add a row of headings above it"
        findings.caution(Fault("this row is taken for the header", hint, node=header[0]))
    for cell in (cell for cell in last if folded(cell.text).rstrip(":") in ("total", "totals", "sum")):
        findings.caution(
            Fault(f"'{cell.text}' is taken for a member", "if it is a sum, remove the row", node=cell)
        )


def _members(cells: list[Node], grid: Grid, decimal: str | None) -> list[Member]:
    """Decimals are numbers, unless two spellings would become one member, as 1.1 and 1.10 would."""
    check_computed(cells)
    texts = {cell.text for cell in cells}
    if all(map(_DECIMAL.fullmatch, texts)):
        convert_numbers(cells, grid, decimal)
        numbers = [cell.value for cell in cells if isinstance(cell.value, float) and is_member(cell.value)]
        if len(numbers) == len(cells) and len(set(numbers)) == len(texts):
            return [*numbers]
    return [member_from(cell.text) for cell in cells]
