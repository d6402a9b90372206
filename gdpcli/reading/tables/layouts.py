"""The two layouts of a parameter's table: a row for each instance, or a matrix for two indices."""

from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from gdpcli.reading.findings import Fault, Findings, counted
from gdpcli.reading.formulas.symbols import Key
from gdpcli.reading.nodes import Node
from gdpcli.reading.tables import words
from gdpcli.reading.tables.columns import IndexColumns
from gdpcli.reading.tables.grid import SAMPLE_ROWS, Row, cell_at, filled, line_of
from gdpcli.reading.tables.headings import bare, no_column
from gdpcli.reading.tables.indices import Index
from gdpcli.reading.tables.numbers import check_unspoilt, looks_numeric
from gdpcli.reading.tables.profile import has_numbers, kind_of
from gdpcli.reading.tables.table import Table
from gdpcli.reading.tables.totals import find_totals, is_total_label

_TITLE_ROWS = 20  # a matrix's header is sought this far down


class Request(NamedTuple):
    """What a parameter asks of a table. With `is_part`, it passes over members outside its sets."""

    name: str
    indices: list[Index]
    column: Node | None
    is_part: bool
    parameters: Collection[str]
    """The names of all the problem's parameters, folded."""


class Layout(NamedTuple):
    """A row's members in the `sides` columns, and a column's own key if any, make the key of each value."""

    sides: list[tuple[Index, int]]
    values: dict[int, Key]
    width: int
    is_transposed: bool = False
    """Whether the first index runs across the top."""


def listed_layout(table: Table, request: Request, findings: Findings) -> Layout:
    name, indices, column = request.name, request.indices, request.column
    named = table.columns_named(column.text if column else name)
    headed = [k for k, cell in enumerate(table.header) if bare(cell.text) in request.parameters]
    columns = IndexColumns(table, indices, {*named, *headed}, request.is_part)
    others = [k for k in range(columns.width) if k not in columns.positions]
    if named and len(others) != 1 and not set(named) & set(others):
        cause = (
            f"the column '{table.heading(named[0])}' is taken for an index of '{name}', not for its values"
        )
        hint = "name the column of each set, as in {csv: FILE, column: HEADING}"
        raise Fault(cause, hint, node=cell_at(table.header, named[0]))
    named = [k for k in named if k in others]
    if column and len(named) != 1:
        raise no_column(table.header, column)
    if len(named) != 1 and len(others) != 1:
        cause = f"'{name}' takes {len(indices) + 1} columns, its indices and a value, not {columns.width}"
        hint = f"head the column of values '{name}', or name it as in {{csv: FILE, column: HEADING}}"
        raise Fault(cause, hint, node=(table.header or table.rows[0])[0])
    value = named[0] if len(named) == 1 else others[0]
    for doubt in (*columns.doubts(value), *_cut_numbers(table, value)):
        findings.caution(doubt)
    return Layout(list(zip(indices, columns.positions, strict=True)), {value: ()}, columns.width)


def _cut_numbers(table: Table, column: int) -> Iterator[Fault]:
    """Between commas, 1,200 without quotes leaves 1 as the value, and 200 in the next column."""
    following = table.header[column + 1 : column + 2]
    if table.grid.delimiter == "," and following and words.NOTE.fullmatch(f"{following[0].text}:"):
        for value, rest in (row[column : column + 2] for row in table.rows if len(row) > column + 1):
            if value.text.lstrip("-").isdigit() and rest.text.isdigit():
                cause = f"the value is read as {value.text}, and {rest.text} as a remark"
                yield Fault(cause, "between commas, a number that holds a comma needs quotes", node=value)


def matrix_header(rows: Sequence[Row], request: Request) -> int | None:
    """The position of the row that lists one index's members across the top."""
    if len(request.indices) != 2 or request.column:
        return None
    is_headed = False
    for position, (row, following) in enumerate(pairwise(rows[:_TITLE_ROWS])):
        if _has_member(row, request):
            break
        # A title such as "Year, 2026" may hold a member too, but is narrower than the row below it.
        is_title = len(following) > (2 * len(row) - 2 if _has_member(following, request) else len(row))
        # Under a full row of headings, so may a row of data for a member that is outside its set.
        is_data = is_headed and bool(row[0].text) and bare(row[0].text) not in words.HEADINGS
        if not (is_title or is_data) and any(_fits(row, rows[position + 1 :], request)):
            return position
        is_full = len(filled(row)) == len(following) > 2 and line_of(following) == line_of(row) + 1
        is_headed = is_headed or (is_full and not has_numbers(row) and has_numbers(following))
    return None


def _has_member(row: Row, request: Request) -> bool:
    return any(index.find(row[0]) is not None for index in request.indices)


def matrix_layout(table: Table, request: Request, findings: Findings) -> Layout | None:
    """None if the table is no matrix."""
    if len(request.indices) != 2 or request.column or not table.header:
        return None
    fits = _fits(table.header, table.rows, request)
    if not any(fits):
        return None
    is_transposed = _is_transposed(table, request, fits, findings)
    down, across = request.indices[is_transposed], request.indices[not is_transposed]
    values: dict[int, Key] = {}
    for column in range(1, table.width):
        if (member := across.find(cell_at(table.header, column))) is not None:
            values[column] = (member,)
    _check_other_columns(table, across, values, request, findings)
    return Layout([(down, 0)], values, table.width, is_transposed)


def _fits(header: Row, rows: Sequence[Row], request: Request) -> list[float]:
    """With the first index down the side, and with the second."""
    first, second = request.indices
    return [
        _fit(header, rows, first, second, request.is_part),
        _fit(header, rows, second, first, request.is_part),
    ]


def _fit(header: Row, rows: Sequence[Row], down: Index, across: Index, is_part: bool) -> float:
    """The share of members across the top times that down the side; 0 if either is too small."""
    top = [
        cell for cell in filled(header[1:]) if across.find(cell) is not None or not is_total_label(cell.text)
    ]
    least = 0.0 if is_part else 0.5
    if across.share(top) <= least:
        return 0.0
    sample = rows if is_part else rows[:SAMPLE_ROWS]
    side = [row[0] for row in sample if down.find(row[0]) is not None or _could_be_data(row)]
    return across.share(top) * down.share(side) if down.share(side) > least else 0.0


def _could_be_data(row: Row) -> bool:
    return bool(row[0].text) and has_numbers(row[1:]) and not is_total_label(row[0].text)


def _is_transposed(table: Table, request: Request, fits: list[float], findings: Findings) -> bool:
    """The first index runs down the side, unless the second's set came from there, or fits it better."""
    came = [
        bool(each.origin and each.origin.table is table and not each.origin.column)
        for each in request.indices
    ]
    if all(fits) and came[0] != came[1]:
        return came[1]
    if fits[0] != fits[1] and not (all(fits) and request.is_part):
        return fits[1] > fits[0]
    first, second = request.indices
    corner = bare(table.header[0].text.replace("/", "\\").partition("\\")[0])
    if corner in second.names - first.names:
        cause = (
            f"the first index of '{request.name}' is read down the side, though the corner names the second"
        )
        hint = "swap the indices, or leave the corner empty if it names the top row"
        findings.caution(Fault(cause, hint, node=table.header[0]))
    return False


def _check_other_columns(
    table: Table, across: Index, values: Collection[int], request: Request, findings: Findings
) -> None:
    """A column whose heading is no member must be a total, or hold remarks."""
    others = [column for column in range(1, table.width) if column not in values]
    if not others:
        return
    lines = [
        [cell_at(row, column) for row in (table.header, *table.rows)] for column in range(1, table.width)
    ]
    totals = find_totals(lines, [])
    for column in others:
        heading, *cells = lines[column - 1]
        total = totals.get(column - 1)
        check_unspoilt([heading])
        if total and total.verdict == "likely":
            hint = "if it is a total, remove the column; if it is a member, add it to its set"
            cause = f"'{table.heading(column)}' is left out as a total, but could be data"
            findings.caution(Fault(cause, hint, node=heading))
        elif (total and total.verdict == "total") or (request.is_part and heading.text):
            continue
        elif total:
            hint = "correct it, remove the column, or add 'others: ignore'"
            cause = f"'{heading.text}' is outside its set, and is not the sum of the other columns"
            raise Fault(cause, hint, node=heading)
        elif not heading.text and any(map(looks_numeric, cells)):
            cause = f"{table.heading(column)} has {counted(len(filled(cells)), 'value')}, but no heading"
            raise Fault(cause, "head it with a member, or remove it", node=filled(cells)[0])
        elif heading.text and (any(map(looks_numeric, cells)) or not _are_remarks(cells, table, values)):
            raise across.outside(heading)


def _are_remarks(cells: Sequence[Node], table: Table, values: Collection[int]) -> bool:
    """Text is a remark only beside numbers, since a matrix may also hold members."""
    has_text = any(kind_of(cell) == "text" for cell in cells)
    return has_text and any(looks_numeric(cell_at(row, column)) for row in table.rows for column in values)
