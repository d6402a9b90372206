"""Parallel columns: if x and y only occur as ``x + k y``, and x has room, y goes to its cheaper bound.

Two that both have bounds which matter are not merged, since no linear form would lead back to them.
"""

from collections import defaultdict
from collections.abc import Iterator

from gdpcli.exact.numbers import is_whole
from gdpcli.lifting.presolve.linear.dual import DOWN, UP, DualStep

MOST_TAKERS = 4  # of a group's cheapest columns, and of its dearest; each is tried against all the others


class ParallelColumns(DualStep):
    def reduce(self) -> None:
        entries = self.columns.entries
        for group in list(self.groups()):
            group.sort(key=lambda j: self.columns.cost(j) / next(iter(entries[j].values())))
            for taker in dict.fromkeys(group[:MOST_TAKERS] + group[-MOST_TAKERS:]):
                for index in group:
                    if index != taker and index in entries and taker in entries:
                        self.hand_over(index, taker)

    def groups(self) -> Iterator[list[int]]:
        """Few columns have the same rows, and only those need their coefficients compared."""
        entries, alike = self.columns.entries, defaultdict(list)
        for index, column in entries.items():
            alike[tuple(column)].append(index)
        for rows, indices in alike.items():
            if rows and len(indices) > 1:
                parallel = defaultdict(list)
                for j in indices:
                    parallel[tuple(a / entries[j][rows[0]] for a in entries[j].values())].append(j)
                yield from (group for group in parallel.values() if len(group) > 1)

    def hand_over(self, index: int, taker: int) -> None:
        columns, old = self.columns, self.work.old.columns
        row = next(iter(columns.entries[index]))
        factor = columns.entries[index][row] / columns.entries[taker][row]
        if old[taker].integer and not (old[index].integer and is_whole(factor)):
            return
        reduced_cost = columns.cost(index) - factor * columns.cost(taker)
        for way in (DOWN, UP):
            is_no_loss = way * reduced_cost <= 0 and columns.can_rest(index, way)
            if is_no_loss and columns.is_implied_free(taker, -way if factor > 0 else way):
                columns.transfer(index, way, taker, factor)
                return
