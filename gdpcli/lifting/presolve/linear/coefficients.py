"""Coefficient tightening: ``x <= 1000 y`` becomes ``x <= 20 y`` if x is at most 20.

Let the most that ``a x`` can be exceed the side of ``a x <= b`` by e. An integer whose coefficient is larger
than e satisfies the row by one step from its worst bound. So e will do as its coefficient, with a side
that leaves the row the same at that bound. The new row implies the old one, and keeps every point of the box.
"""

import math

from gdpcli.exact.numbers import is_whole, nearest
from gdpcli.exact.rationals import ZERO, Rational, binary, rational
from gdpcli.lifting.forms import lost_digits
from gdpcli.lifting.presolve.step import Step, Workspace, direction
from gdpcli.lifting.program import Row

LEAST_GAIN = 0.02  # of a coefficient; less is not worth the digits that it adds to the row
LEAST_EXCESS = 1e-4  # of the largest coefficient that stays; a smaller one would drown in the LP's tolerances
DIGITS = 3  # of a range, to which a bound from propagation is rounded outward


class CoefficientTightening(Step):
    def __init__(self, work: Workspace) -> None:
        super().__init__(work)
        self.integers = work.open_integers()
        for rows in work.rows if self.integers else ():
            for position, row in enumerate(rows):
                if self.is_promising(row) and (tighter := self.tightened(row)):
                    rows[position] = tighter
                    work.changed_rows += 1

    def is_promising(self, row: Row) -> bool:
        """A quick test in doubles, which most rows fail."""
        if self.integers.isdisjoint(row.form) or not (sign := direction(row)) or row.error:
            return False
        lower, upper = self.work.lower, self.work.upper
        excess, largest = -sign * nearest(row.upper if sign > 0 else row.lower), 0.0
        for j, exact in row.form.items():
            a = sign * nearest(exact)
            excess += a * (upper[j] if a > 0 else lower[j]) if a else math.inf  # too small for a double
            if j in self.integers and abs(a) > largest:
                largest = abs(a)
        return 0 < excess < (1 - LEAST_GAIN) * largest

    def tightened(self, row: Row) -> Row | None:
        """A row with printed or irrational numbers is left, since it is only meant to their last digits."""
        sign = direction(row)
        side = row.upper if sign > 0 else row.lower
        if lost_digits(side, *row.form.values()):
            return None
        worst = {j: self.bound(j, is_upper=sign * a > 0) for j, a in row.form.items()}
        excess = sign * (sum(a * worst[j] for j, a in row.form.items()) - side)
        if self.work.operands and all(map(is_whole, (side, *row.form.values()))):
            # Propagation is exact in whole numbers, and a pole or a strict inequality may depend on that.
            excess = rational(math.ceil(excess))
        smaller = {
            j: excess if a > 0 else -excess
            for j, a in row.form.items()
            if j in self.integers and excess < (1 - LEAST_GAIN) * abs(a) and self.is_required(j, worst[j])
        }
        others = (abs(a) for j, a in row.form.items() if j not in smaller)
        if not smaller or excess <= LEAST_EXCESS * max(others, default=ZERO):
            return None
        side -= sum((row.form[j] - a) * worst[j] for j, a in smaller.items())
        return row._replace(form=row.form | smaller, **{"upper" if sign > 0 else "lower": side})

    def is_required(self, index: int, bound: Rational) -> bool:
        """Beyond this bound the new row is the weaker, so it must be a constraint in its own right."""
        column = self.work.old.columns[index]
        return bound in (column.floor, column.ceiling)

    def bound(self, index: int, *, is_upper: bool) -> Rational:
        """A finite bound of the box, in few digits, so that propagation's rounding stays out of the row."""
        column, lower, upper = self.work.old.columns[index], self.work.lower[index], self.work.upper[index]
        end, own = (upper, column.ceiling) if is_upper else (lower, column.floor)
        rounded = binary(end)
        if end % 1:
            size = upper - lower if 0 < upper - lower < math.inf else abs(end)
            unit = rational(10) ** min(0, math.floor(math.log10(size)) + 1 - DIGITS)
            rounded = unit * (math.ceil(rounded / unit) if is_upper else math.floor(rounded / unit))
        return min(rounded, own) if is_upper else max(rounded, own)
