"""Several tables, one below the other in a file."""

from collections.abc import Sequence

from gdpcli.reading.tables.grid import SAMPLE_ROWS, Grid, Row, filled, texts_of
from gdpcli.reading.tables.header import Clues, Top, are_periods, is_heading
from gdpcli.reading.tables.headings import bare
from gdpcli.reading.tables.numbers import looks_numeric
from gdpcli.reading.tables.profile import has_numbers, kind_of

_MOST_TITLES = 3  # rows between an empty one and the header of a further table
_FEWEST_ROWS = 2  # under a header; with fewer, the rows above a table are only its title


def split(grid: Grid, clues: Clues) -> list[list[Row]]:
    """A further table follows an empty row, and has other headings above numbers of its own."""
    rows, starts, headers = grid.rows, [0], set[tuple[str, ...]]()
    for k in (k for k in range(1, len(rows)) if grid.is_apart(rows[k])):
        header = _header_from(rows, k, clues)
        if header is None or texts_of(header) in headers:
            continue
        above = rows[starts[-1] : k]
        headers.add(texts_of(header))
        if texts_of(header) not in map(texts_of, above) and _is_table(above, grid, clues):
            starts.append(k)
    return [rows[start:end] for start, end in zip(starts, [*starts[1:], len(rows)], strict=True)]


def meant(tables: Sequence[list[Row]], grid: Grid, clues: Clues) -> int:
    """The first of those that fit best what the problem file says."""

    def fit(k: int) -> tuple[bool, bool, int]:
        top = Top(tables[k], grid, clues)
        has_members = clues.is_instance is not None and any(map(clues.is_instance, tables[k][:SAMPLE_ROWS]))
        named = sum(bare(cell.text) in clues.names for cell in top.row)
        return clues.are_met_by(top.row), has_members or top.is_matrix, named

    return max(range(len(tables)), key=fit) if len(tables) > 1 else 0


def _header_from(rows: Sequence[Row], start: int, clues: Clues) -> Row | None:
    for k in range(start, min(start + _MOST_TITLES + 1, len(rows))):
        if len(rows[k]) > 1 and (len(filled(rows[k])) > 1 or not rows[k][0].text):
            return rows[k] if _heads(rows[k], rows[k + 1 : k + 3], clues) else None
    return None


def _heads(row: Row, below: Sequence[Row], clues: Clues) -> bool:
    numbers = [k for other in below for k, cell in enumerate(other) if k and looks_numeric(cell)]
    if has_numbers(row):
        return bool(numbers) and are_periods(row) and is_heading(row[0], clues)
    return any(k < len(row) and kind_of(row[k]) != "nothing" for k in numbers)


def _is_table(rows: Sequence[Row], grid: Grid, clues: Clues) -> bool:
    top = Top(rows, grid, clues)
    body = rows[top.position + 1 :]
    records = sum(map(top.profile.is_record, body))
    is_list = len(body) >= _FEWEST_ROWS and (len(top.profile.usual) == 1 or not top.profile.kinds)
    if top.is_named(top.row) and not has_numbers(top.row):
        return is_list or (records > 0 and bool(top.standing(top.row)))
    is_series = is_list and any(map(top.profile.is_alike, body[:_FEWEST_ROWS]))
    return is_series or (records >= _FEWEST_ROWS and bool(top.standing(top.row)))
