"""What the dual reductions share. Each fixes a column that any point can move to a bound at no loss.

A move keeps every row of every scope, stays within the box, and does not raise the objective. It changes no
operand and no indicator, so operations and the selection of terms are as they were.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import partial

from gdpcli.exact.numbers import Ball, larger, nearest, smaller
from gdpcli.exact.rationals import UNIT, Rational, Side, binary, mul
from gdpcli.lifting.forms import ONE, Form, has_ball, lost_digits
from gdpcli.lifting.presolve.step import Step, Workspace
from gdpcli.lifting.program import ROOT, Column, Origin, Row
from gdpcli.lifting.scaling import LARGE

UP, DOWN = 1, -1


class Columns:
    """The matrix by columns, for those that only linear rows and the objective hold, in any scope.

    `entries` has the coefficients of each such column that is still open, by the rows' positions in `rows`.
    """

    def __init__(self, work: Workspace) -> None:
        self.work = work
        self.rows = [row for rows in work.rows for row in rows]
        held = work.operands | {scope.indicator for scope in work.old.scopes}
        held.update(work.fixed, work.coordinates, work.substitutes)
        held.update(j for j, cost in work.old.objective.items() if type(cost) is Ball)
        self.entries: dict[int, dict[int, Rational]] = {
            j: {} for j in work.columns[ROOT] if j not in held and work.old.columns[j].definition is None
        }
        self.locks: dict[int, dict[int, set[int]]] = {way: defaultdict(set) for way in (UP, DOWN)}
        """For each way and column, the rows that resist such a move."""
        for position, row in enumerate(self.rows):
            self.add_row(position, row)
        self.activities: dict[tuple[int, int], Rational | None] = {}
        self.implied: dict[tuple[int, int], bool] = {}

    def add_row(self, position: int, row: Row) -> None:
        entries, rising, falling = self.entries, self.locks[UP], self.locks[DOWN]
        has_lower, has_upper = type(row.lower) is not float, type(row.upper) is not float
        for j, a in row.form.items():
            if type(a) is Ball:
                entries.pop(j, None)
            elif j in entries:
                entries[j][position] = a
                if has_upper:
                    (rising if a > 0 else falling)[j].add(position)
                if has_lower:
                    (falling if a > 0 else rising)[j].add(position)

    def cost(self, index: int) -> Rational:
        return self.work.old.objective.get(index, 0)

    def bound(self, index: int, way: int) -> Side:
        """That of the box, or the column's own if it is no wider."""
        column = self.work.old.columns[index]
        if way == UP:
            return smaller(column.ceiling, binary(self.work.upper[index]))
        return larger(column.floor, binary(self.work.lower[index]))

    def can_rest(self, index: int, way: int) -> bool:
        """Whether it has an exact bound to be fixed at. A huge one would swamp the rest of its rows."""
        column, bound = self.work.old.columns[index], self.bound(index, way)
        return bool(abs(bound) <= LARGE and (column.integer or bound in (column.floor, column.ceiling)))

    def is_implied_free(self, index: int, way: int) -> bool:
        """Whether it stays within this bound wherever the rows hold and the other columns are in the box."""
        if (index, way) not in self.implied:
            is_open = type(self.bound(index, way)) is float
            self.implied[index, way] = is_open or any(
                self.implies(k, index, way) for k in self.locks[way][index]
            )
        return self.implied[index, way]

    def implies(self, position: int, index: int, way: int) -> bool:
        row = self.rows[position]
        is_rising = (row.form[index] > 0) == (way == UP)
        side = row.upper if is_rising else row.lower
        if row.scope != ROOT or row.error or lost_digits(side):
            return False
        if (extreme := self.activity(position, DOWN if is_rising else UP)) is None:
            return False
        reach = self.bound(index, -way) + (side - extreme) / row.form[index]
        beyond = way * (reach - self.bound(index, way))
        return bool(beyond < 1 if self.work.old.columns[index].integer else beyond <= 0)

    def activity(self, position: int, way: int) -> Rational | None:
        """The least or the most that a row's form is in the box; None if that is infinite or inexact."""
        if (position, way) not in self.activities:
            form = self.rows[position].form
            ends = [] if has_ball(form) else [self.bound(j, way if a > 0 else -way) for j, a in form.items()]
            is_known = ends and float not in map(type, ends)
            self.activities[position, way] = (
                sum(map(mul, form.values(), ends, strict=True)) if is_known else None
            )
        return self.activities[position, way]

    def fix(self, index: int, way: int) -> None:
        value = self.work.fixed[index] = self.bound(index, way)
        del self.entries[index]
        self.work.findings.dual_fixings.append((index, value))

    def transfer(self, index: int, way: int, taker: int, factor: Rational) -> None:
        """Fix a column, while another takes over `factor` times what it gives up."""
        transfers = self.work.transfers
        given: Form = {index: UNIT, **transfers.pop(index, {})}
        given[ONE] = given.get(ONE, 0) - self.bound(index, way)
        taken = transfers.setdefault(taker, {})
        for j, a in given.items():
            taken[j] = taken.get(j, 0) + factor * a
        self.fix(index, way)


class DualStep(Step):
    def __init__(self, work: Workspace) -> None:
        super().__init__(work)
        if work.findings.allows_dual:
            if work.by_columns is None:
                work.by_columns = Columns(work)
            self.columns: Columns = work.by_columns
            self.reduce()

    def reduce(self) -> None:
        raise NotImplementedError


def add_transfer(column: Column, transfer: Form, old: Sequence[Column]) -> None:
    """Let a new column's origin and start value be those of the moved point."""
    terms = [(nearest(a), old[j].origin) for j, a in transfer.items()]
    column.origin = partial(_total, [(1.0, column.origin), *terms])
    starts = [(nearest(a), 1.0 if j == ONE else old[j].start) for j, a in transfer.items()]
    if column.start is not None and all(start is not None for _, start in starts):
        column.start += sum(a * (start or 0.0) for a, start in starts)


def _total(terms: list[tuple[float, Origin | None]], point: Sequence[float]) -> float:
    return math.fsum(a * origin(point) for a, origin in terms if origin)
