"""How each table was read, in plain data for `--validate`."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, groupby

from gdpcli.reading.tables.grid import Row, lead, line_of
from gdpcli.reading.tables.table import LeftOut, Reason, Table


@dataclass(frozen=True, slots=True)
class Rows:
    """A run of rows that are left out, by their numbers in the file. `text` is the first one's first cell."""

    first: int
    last: int
    reason: Reason
    text: str


@dataclass(frozen=True, slots=True)
class Reader:
    """A set or a parameter, and what it took."""

    name: str
    index_columns: list[str]
    value_columns: list[str]
    rows_read: int


@dataclass(frozen=True, slots=True)
class Summary:
    """A row counts as read if any of the `readers` took it."""

    file: str
    sheet: str | None
    header_row: int | None
    index_columns: list[str]
    value_columns: list[str]
    rows_read: int
    left_out: list[Rows]
    readers: list[Reader]


def summary_of(table: Table, file: str, beside: Sequence[LeftOut]) -> Summary:
    """`beside` has the rows of the file that belong to no table that was read."""
    read = set(chain.from_iterable(use.lines for use in table.uses))
    omitted = chain(*(use.passed for use in table.uses), table.left_out, beside)
    left_out = {line_of(each.row): each for each in omitted if line_of(each.row) not in read}
    readers = [
        Reader(
            use.name, _headings(table, use.index_columns), _headings(table, use.value_columns), len(use.lines)
        )
        for use in table.uses
    ]
    return Summary(
        file,
        table.grid.sheet,
        line_of(table.header) if table.header else None,
        _headings(table, (column for use in table.uses for column in use.index_columns)),
        _headings(table, (column for use in table.uses for column in use.value_columns)),
        len(read),
        list(_runs(left_out, [*read, *map(line_of, filter(None, [table.header]))])),
        readers,
    )


def _headings(table: Table, columns: Iterable[int]) -> list[str]:
    return [table.heading(column) for column in dict.fromkeys(columns)]


def _runs(left_out: dict[int, LeftOut], others: Sequence[int]) -> Iterator[Rows]:
    """Rows make a run if they have one reason, and none of the `others` stands between them."""
    lines = sorted([*left_out, *others]) if left_out else []
    for reason, run in groupby(lines, lambda line: left_out[line].reason if line in left_out else None):
        if reason:
            first, *rest = run
            row: Row = left_out[first].row
            yield Rows(first, max(rest, default=first), reason, lead(row).text)
