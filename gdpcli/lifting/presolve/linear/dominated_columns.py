"""Dominated columns (Gamrath, Koch, Martin, Miltenberger and Weninger, 2015).

x dominates y if raising x and lowering y alike harms neither a row nor the objective. If the rows imply the
upper bound of x, as one of set packing does, then y goes to its lower bound.
"""

from collections.abc import Collection

from gdpcli.exact.rationals import UNIT, Rational
from gdpcli.lifting.presolve.linear.dual import DOWN, UP, DualStep
from gdpcli.lifting.program import Row

LEAST_PAIRS, PAIRS_FOR_EACH_COLUMN = 10_000, 5  # that are compared; the least is a few milliseconds


class DominatedColumns(DualStep):
    def reduce(self) -> None:
        columns = self.columns
        entries, rising, falling = columns.entries, columns.locks[UP], columns.locks[DOWN]
        pairs = LEAST_PAIRS + PAIRS_FOR_EACH_COLUMN * len(entries)
        for index in list(entries):
            rivals = self.rivals(index)
            if (pairs := pairs - len(rivals)) < 0:
                return
            for taker in rivals:
                fits = (
                    taker in entries and falling[index] <= falling[taker] and rising[taker] <= rising[index]
                )
                if fits and taker != index and self.dominates(taker, index):
                    columns.transfer(index, DOWN, taker, UNIT)
                    break

    def rivals(self, index: int) -> Collection[int]:
        """A row that resists a column's fall must hold its rival. Without one, its shortest row is tried."""
        locks = self.columns.locks[DOWN][index] or self.columns.locks[UP][index]
        return min([self.columns.rows[k].form for k in locks], key=len, default={})

    def dominates(self, taker: int, index: int) -> bool:
        columns, old = self.columns, self.work.old.columns
        if columns.cost(taker) > columns.cost(index) or (old[taker].integer and not old[index].integer):
            return False
        ours, theirs = columns.entries[taker], columns.entries[index]
        rows = columns.locks[UP][taker] | columns.locks[DOWN][index]
        if not all(_may_change(columns.rows[k], ours.get(k, 0) - theirs.get(k, 0)) for k in rows):
            return False
        return columns.can_rest(index, DOWN) and columns.is_implied_free(taker, UP)


def _may_change(row: Row, change: Rational) -> bool:
    """Whether a row that holds still does when its form changes by any positive multiple of this."""
    return not change or type(row.upper if change > 0 else row.lower) is float
