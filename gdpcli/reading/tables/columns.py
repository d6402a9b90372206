"""Which column of a table holds which index."""

from collections.abc import Callable, Collection, Iterator, Sequence

from gdpcli.reading.findings import Fault
from gdpcli.reading.nodes import Node
from gdpcli.reading.tables import words
from gdpcli.reading.tables.grid import SAMPLE_ROWS, Row, cell_at
from gdpcli.reading.tables.headings import bare, folded
from gdpcli.reading.tables.indices import Index
from gdpcli.reading.tables.table import Table

_HINT = "head the column with the name of its index, or of its set"


class IndexColumns:
    """`positions` has a column for each index: the one that its set came from, the one that is headed with
    its name, or else the first that its members fit best.
    """

    def __init__(
        self, table: Table, indices: Sequence[Index], values: Collection[int], is_part: bool
    ) -> None:
        """`values` are the columns that are headed as parameters. With `is_part`, few rows may be members."""
        self.table, self.indices, self.values = table, indices, values
        self.width = table.width_for(len(indices))
        self.sample = table.rows if is_part else table.rows[:SAMPLE_ROWS]
        self.least_share = 0.0 if is_part else 0.5
        self.chosen: dict[int, int] = {}
        self._shares: dict[tuple[int, int], float] = {}
        for evidence in (self._by_origin, self._by_name, self._by_name_with_unit, self._by_heading_of_origin):
            self._take(evidence)
        self.guessed = [k for k in range(len(indices)) if k not in self.chosen]
        self._take_by_members()
        self.positions = [self.chosen[k] for k in range(len(indices))]

    def doubts(self, value: int) -> Iterator[Fault]:
        """Where the members would fit another way, and something speaks for that way."""
        for k in self.guessed:
            column = self.chosen[k]
            for other in range(self.width):
                if other != value and other not in self.values and self._is_rival(k, other):
                    taken, rival = (self.table.heading(each) for each in (column, other))
                    cause = f"index {k + 1} is read from '{taken}', but '{rival}' would fit too"
                    yield Fault(cause, _HINT, node=cell_at(self.table.header or self.sample[0], column))
                    return

    def _is_rival(self, k: int, other: int) -> bool:
        column = self.chosen[k]
        if other == column or not self._share(k, other) >= self._share(k, column) > 0:
            return False
        if other in self.positions:
            return self._has_initial(k, other) and not self._has_initial(k, column)
        if all(cell_at(row, other).text == cell_at(row, column).text for row in self.sample):
            return False
        positions = [other if each == column else each for each in self.positions]
        return len({tuple(cell_at(row, each).text for each in positions) for row in self.sample}) == len(
            self.sample
        )

    def _has_initial(self, k: int, column: int) -> bool:
        heading = bare(cell_at(self.table.header, column).text) if self.table.header else ""
        return any(heading.startswith(name) for name in self.indices[k].names)

    def _take(self, evidence: Callable[[int], list[int]]) -> None:
        """Evidence counts where it points at one column, and at that for one index alone."""
        free = [k for k in range(len(self.indices)) if k not in self.chosen]
        found = {k: [each for each in evidence(k) if each not in self.chosen.values()] for k in free}
        claims = [columns[0] for columns in found.values() if len(columns) == 1]
        is_complete = len(set(claims)) == len(self.indices) and evidence == self._by_name
        for k, columns in found.items():
            is_alone = len(columns) == 1 and claims.count(columns[0]) == 1
            if is_alone and (is_complete or self._share(k, columns[0]) > self.least_share):
                self.chosen[k] = columns[0]

    def _by_origin(self, k: int) -> list[int]:
        origin = self.indices[k].origin
        return [origin.column] if origin and origin.table is self.table else []

    def _by_name(self, k: int) -> list[int]:
        return self._headed(folded, self.indices[k].names)

    def _by_name_with_unit(self, k: int) -> list[int]:
        """``T (K)`` is no column of the index t."""
        return self._headed(bare, {name for name in self.indices[k].names if len(name) > 1})

    def _by_heading_of_origin(self, k: int) -> list[int]:
        origin = self.indices[k].origin
        return self._headed(bare, {bare(origin.table.heading(origin.column))}) if origin else []

    def _headed(self, plain: Callable[[str], str], names: Collection[str]) -> list[int]:
        return [k for k, cell in enumerate(self.table.header) if plain(cell.text) in names]

    def _take_by_members(self) -> None:
        """An index that fits few columns chooses first; indices that fit alike take theirs in order."""
        left = list(self.guessed)
        while left:
            fitting = {k: self._fitting(k) for k in left}
            k = min(left, key=lambda each: len(fitting[each]))
            self.chosen[k] = fitting[k][0]
            left.remove(k)

    def _fitting(self, k: int) -> list[int]:
        width = max(self.width, len(self.indices))
        free = [column for column in range(width) if column not in self.chosen.values()]
        fitting = [column for column in free if self._share(k, column) > self.least_share]
        # The last column is that of the values, if no heading says otherwise.
        last = free[-1] if len(free) > 1 and not self.values else None
        for is_unlikely in (self.values.__contains__, self._holds_row_numbers, lambda column: column == last):
            fitting = [column for column in fitting if not is_unlikely(column)] or fitting
        best = max((self._share(k, column) for column in fitting), default=0)
        return [column for column in fitting if self._share(k, column) == best] or free

    def _holds_row_numbers(self, column: int) -> bool:
        has_room = self.width > len(self.indices) + max(1, len(self.values))
        return has_room and holds_row_numbers(self.table.header, self.sample, column)

    def _share(self, k: int, column: int) -> float:
        if (k, column) not in self._shares:
            cells: list[Node] = [row[column] for row in self.sample if column < len(row) and row[column].text]
            self._shares[k, column] = self.indices[k].share(cells)
        return self._shares[k, column]


def holds_row_numbers(header: Row, rows: Sequence[Row], column: int) -> bool:
    if not header or not words.ROW_NUMBERS.fullmatch(cell_at(header, column).text):
        return False
    texts = [cell_at(row, column).text for row in rows[:SAMPLE_ROWS]]
    return any(texts == [str(first + k) for k in range(len(texts))] for first in (0, 1))
