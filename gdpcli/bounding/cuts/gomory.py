"""Gomory's mixed-integer cuts, made safe by deriving each from the rows themselves.

The simplex only proposes multipliers. Any multiples of the rows add up to a valid equation, and its
mixed-integer rounding is a valid cut, so an inaccurate tableau can weaken a cut but not falsify it.
"""

import cython

from gdpcli.bounding.relaxation import Cut
from gdpcli.bounding.solution import Solution
from gdpcli.lp.solver import LinearProgram
from gdpcli.numerics.vectors import Reals, real_zeros

if not cython.compiled:
    from math import floor, inf, sqrt

    from gdpcli.bounding.relaxation import CUT_DEPTH
    from gdpcli.numerics.arithmetic import finite

AWAY = 0.02
"""A right-hand side closer than this to a whole number gives a cut that is all rounding error."""
WIDEST = 1e5
"""The most that a cut's coefficients may differ, in the LP's units."""
SHALLOWEST = 1e-4  # distance from the solution, in the LP's units; a shallower cut gains nothing
MOST_CUTS = 30  # in a round; each is a dense row


def separate(solution: Solution) -> int:
    """From the most fractional columns. The slack cuts leave the LP to make room."""
    relaxation, point = solution.relaxation, solution.relaxation.matrix.point
    fractional = solution.fractional() if solution.lp.at_vertex else []
    nearest = [(abs(point[j] - floor(point[j]) - 0.5), j) for j in fractional]
    cuts = Gomory(solution.lp).separate([j for _, j in sorted(nearest)[: 3 * MOST_CUTS]], MOST_CUTS)
    if cuts:
        relaxation.build(relaxation.tight_cuts())
        relaxation.offer_cuts(cuts, CUT_DEPTH)
    return len(cuts)


class Gomory:
    """The vectors are indexed by the LP's columns, and in its units."""

    def __init__(self, lp: LinearProgram) -> None:
        self.matrix = lp.matrix
        self.simplex = lp.simplex
        self.sum, self.size, self.cut = [real_zeros(self.matrix.entries) for _ in range(3)]
        self.limit = self.error = self.depth = 0.0

    def separate(self, integers: list[int], most: int) -> list[Cut]:
        """The deepest cuts from the rows of some fractional columns, at the simplex's vertex."""
        found = []
        for entry in integers:
            column = self.matrix.position[entry]
            if column >= 0 and self.is_whole(column) and self.derive(column) and self.tidy():
                found.append((self.depth, entry, self.as_cut()))
        found.sort(reverse=True)
        kept: list[Cut] = []
        for _, _, cut in found:
            if len(kept) < most and self.is_new(cut, kept):
                kept.append(cut)
        return kept

    def is_whole(self, column: int) -> bool:
        entry = self.matrix.entry_at[column]
        return self.matrix.whole[entry] != 0 and self.matrix.unit[entry] == 1

    def near_end(self, k: int) -> int:
        """The side from which a constraint's slack is measured: 1 for its lower, and -1 for its upper."""
        simplex = self.simplex
        return 1 if simplex.value[k] - simplex.lower[k] <= simplex.upper[k] - simplex.value[k] else -1

    def end(self, k: int, side: int) -> float:
        matrix = self.matrix
        row = k - self.simplex.columns
        if row < 0:
            return matrix.column_lower[k] if side > 0 else matrix.column_upper[k]
        return (matrix.row_lower[row] if side > 0 else matrix.row_upper[row]) - side * matrix.row_error[row]

    def add_row(self, row: int, factor: float, vector: Reals) -> None:
        matrix = self.matrix
        for k in range(matrix.start[row], matrix.start[row + 1]):
            vector[matrix.index[k]] += factor * matrix.value[k]
            self.size[matrix.index[k]] += abs(factor * matrix.value[k])

    def add_up(self, basic: int) -> bool:
        """Leave ``sum x - multiples rows = 0``, and its side in `limit`, all measured from their ends."""
        simplex = self.simplex
        n = simplex.columns
        simplex.find_tableau_row(basic)
        for column in range(n):
            self.sum[column] = self.size[column] = self.cut[column] = 0
        self.limit = self.error = 0
        for step in range(n):
            k = simplex.factors.row_at[step]
            if k >= n and abs(simplex.multiples[step]) > 1e-11:
                self.add_row(k - n, simplex.multiples[step], self.sum)
                self.shift(simplex.multiples[step] * self.end(k, self.near_end(k)))
        for column in range(n):
            if self.size[column] > 0:
                side = self.near_end(column)
                self.sum[column] -= side * 3e-15 * self.size[column] if self.is_open(column) else 0.0
                self.shift(-self.sum[column] * self.end(column, side))
                self.error += 6e-15 * self.size[column] * self.reach(column)
        simplex.work += 20 * n
        self.limit += self.error
        return self.error < 1e-6

    def shift(self, amount: float) -> None:
        self.limit += amount
        self.error += 1e-15 * abs(amount)

    def is_open(self, column: int) -> bool:
        """No range bounds what the error of its coefficient is worth, so that is rounded the safe way."""
        return self.simplex.upper[column] - self.simplex.lower[column] == inf

    def reach(self, column: int) -> float:
        if self.is_open(column):
            return abs(self.end(column, self.near_end(column)))
        return max(-self.simplex.lower[column], self.simplex.upper[column])

    def derive(self, basic: int) -> bool:
        """Round ``sum(a z) + sum(c w) <= b``, for whole z >= 0 and real w >= 0, where f is b's fraction.

        ``sum(floor(a) z) + (sum(max(0, frac(a) - f) z) + sum(min(c, 0) w)) / (1 - f) <= floor(b)``.
        """
        simplex = self.simplex
        n = simplex.columns
        if simplex.side[basic] or not self.add_up(basic):
            return False
        f = self.limit - floor(self.limit)
        if not AWAY < f < 1 - AWAY:
            return False
        self.limit = floor(self.limit)
        for column in range(n):
            if self.sum[column] != 0:
                side = self.near_end(column)
                a = side * self.sum[column]
                above = floor(a) + 1  # from there, so that a small negative coefficient keeps its digits
                rounded = max(floor(a), above - (above - a) / (1 - f))
                a = rounded if self.is_whole(column) else min(a, 0.0) / (1 - f)
                self.cut[column] = side * a
                self.shift(side * a * self.end(column, side))
        for step in range(n):
            k = simplex.factors.row_at[step]
            if k >= n and abs(simplex.multiples[step]) > 1e-11:
                side = self.near_end(k)
                a = min(-side * simplex.multiples[step], 0.0) / (1 - f)
                self.add_row(k - n, side * a, self.cut)
                self.shift(side * a * self.end(k, side))
        return True

    def tidy(self) -> bool:
        """Move small coefficients to the side, and allow for rounding. False if the cut is poor."""
        simplex = self.simplex
        largest = length = excess = 0.0
        for column in range(simplex.columns):
            largest = max(largest, abs(self.cut[column]))
        count = 0
        for column in range(simplex.columns):
            a = self.cut[column] = self.tidied(column, largest / WIDEST) if self.size[column] > 0 else 0.0
            count += a != 0
            length += a * a
            excess += a * simplex.value[column]
        self.limit += 100 * self.error + 1e-10 * (largest + abs(self.limit))
        if not (0 < count <= 30 + simplex.columns // 5 and self.limit < inf):
            return False
        self.depth = (excess - self.limit) / sqrt(length)
        return self.depth > SHALLOWEST

    def tidied(self, column: int, least: float) -> float:
        """A coefficient that is 0 or at least `least` in size, with the side made to suit it."""
        side = self.near_end(column)
        a = self.cut[column] - (side * 1e-13 * self.size[column] if self.is_open(column) else 0.0)
        self.limit += 2e-13 * self.size[column] * self.reach(column)
        if a == 0 or abs(a) >= least:
            return a
        end = self.end(column, 1 if a > 0 else -1)
        if finite(end):
            self.limit -= a * end
            return 0.0
        self.limit -= (side * least + a) * self.end(column, side)
        return -side * least

    def as_cut(self) -> Cut:
        matrix = self.matrix
        entries = []
        values = []
        for column in range(self.simplex.columns):
            if self.cut[column] != 0:
                entries.append(matrix.entry_at[column])
                values.append(self.cut[column] / matrix.unit[matrix.entry_at[column]])
        return Cut(tuple(entries), tuple(values), self.limit, 0, -1)

    def is_new(self, cut: Cut, kept: list[Cut]) -> bool:
        """Whether a cut is at a fair angle to each of some others."""
        for entry in range(self.matrix.entries):
            self.sum[entry] = 0
        for k in range(len(cut.columns)):
            self.sum[cut.columns[k]] = cut.values[k]
        length = self.length(cut)
        for other in kept:
            product = 0.0
            for k in range(len(other.columns)):
                entry = other.columns[k]
                value = other.values[k]
                product += self.sum[entry] * value * self.matrix.unit[entry] * self.matrix.unit[entry]
            if product > 0.9 * length * self.length(other):
                return False
        return True

    def length(self, cut: Cut) -> float:
        total = 0.0
        for k in range(len(cut.columns)):
            entry = cut.columns[k]
            value = cut.values[k]
            total += value * value * self.matrix.unit[entry] * self.matrix.unit[entry]
        return sqrt(total)
