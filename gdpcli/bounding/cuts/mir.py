"""Complemented mixed-integer rounding of sums of the LP's rows (Marchand and Wolsey).

With variable bounds put in for continuous columns, these include the flow covers. All rounding errors
are moved to the right side, so only columns with finite bounds take part.
"""

import cython

from gdpcli.bounding.relaxation import Cut
from gdpcli.bounding.solution import Solution
from gdpcli.lp.matrix import Matrix
from gdpcli.numerics.vectors import Reals, integer_zeros, integers, real_zeros

if not cython.compiled:
    from math import floor, inf, sqrt

    from gdpcli.bounding.relaxation import CUT_DEPTH

MOST_ROWS = 5  # in a sum
LONGEST = 200  # columns of a sum
MOST_DIVISORS = 6  # coefficients that are tried as the unit of rounding
AWAY = 0.03  # of the right side from a whole number; a nearer one gives a cut that is all rounding error
SHALLOWEST = 2e-3  # distance from the solution, in the LP's units
MOST_CUTS = 60  # in a round
FARTHEST = 1e7  # in the LP's units; a bound beyond it would magnify the rounding errors
TIGHT = 0.1  # in the LP's units; a row with more slack seldom gives a violated cut


def separate(solution: Solution) -> int:
    relaxation = solution.relaxation
    cuts = Mir(relaxation.matrix).separate() if solution.fractional() else []
    relaxation.box.work += 40 * relaxation.matrix.start[relaxation.matrix.rows]
    return relaxation.offer_cuts(cuts, CUT_DEPTH)


class Mir:
    """The vectors are indexed by the LP's columns, and in its units. The sum is ``sum <= limit``.

    Row `bounding[2j]` is a variable lower bound of column j, and `bounding[2j + 1]` an upper one; or -1.
    """

    def __init__(self, matrix: Matrix) -> None:
        self.matrix = matrix
        n = self.matrix.columns
        self.x, self.sum, self.base, self.cut = [real_zeros(n) for _ in range(4)]
        self.listed, self.is_listed, self.is_whole, self.choice = [integer_zeros(n) for _ in range(4)]
        self.activity = real_zeros(matrix.rows)
        self.bounding = integers([-1] * (2 * n))
        self.rows_of: list[list[int]] = [[] for _ in range(n)]
        self.length = 0
        self.limit = self.size = self.side = self.loose = self.loose_square = 0.0
        for column in range(n):
            entry = self.matrix.entry_at[column]
            self.x[column] = self.matrix.point[entry] / self.matrix.unit[entry]
            self.is_whole[column] = self.matrix.whole[entry] != 0 and self.matrix.unit[entry] == 1
        for row in range(matrix.rows):
            self.survey(row)

    def reach(self, column: int) -> float:
        return max(-self.matrix.column_lower[column], self.matrix.column_upper[column])

    def end(self, row: int, sign: int) -> float:
        """The limit of ``sign * row``."""
        matrix = self.matrix
        return (matrix.row_upper[row] if sign > 0 else -matrix.row_lower[row]) + matrix.row_error[row]

    def slack(self, row: int, sign: int) -> float:
        return self.end(row, sign) - sign * self.activity[row]

    def survey(self, row: int) -> None:
        matrix = self.matrix
        first, last = matrix.start[row], matrix.start[row + 1]
        for k in range(first, last):
            self.activity[row] += matrix.value[k] * self.x[matrix.index[k]]
        if last - first == 2 and self.is_whole[matrix.index[first]] != self.is_whole[matrix.index[first + 1]]:
            k = first + self.is_whole[matrix.index[first]]
            for upper in range(2):
                place = 2 * matrix.index[k] + upper
                if self.distance(matrix.index[k], upper, row) <= self.distance(
                    matrix.index[k], upper, self.bounding[place]
                ):
                    self.bounding[place] = row
        elif last - first <= LONGEST and min(self.slack(row, 1), self.slack(row, -1)) < TIGHT:
            for k in range(first, last):
                self.rows_of[matrix.index[k]].append(row)

    def place_in(self, row: int, column: int) -> int:
        k = self.matrix.start[row]
        while self.matrix.index[k] != column:
            k += 1
        return k

    def distance(self, column: int, upper: int, row: int) -> float:
        """Of the solution from a column's own bound (row -1), or from a variable one."""
        if row < 0:
            matrix = self.matrix
            return (
                matrix.column_upper[column] - self.x[column]
                if upper
                else self.x[column] - matrix.column_lower[column]
            )
        a = self.matrix.value[self.place_in(row, column)]
        return self.slack(row, 1 if (a > 0) == (upper > 0) else -1) / abs(a) - 1e-9

    def separate(self) -> list[Cut]:
        found: list[tuple[float, int, Cut]] = []
        for row in range(self.matrix.rows):
            for half in range(2 if 2 < self.matrix.start[row + 1] - self.matrix.start[row] <= LONGEST else 0):
                if self.slack(row, 1 - 2 * half) < TIGHT and (depth := self.aggregate(row, 1 - 2 * half)) > 0:
                    found.append((-depth, len(found), self.as_cut()))
        return [cut for _, _, cut in sorted(found)[:MOST_CUTS]]

    def note(self, column: int) -> None:
        if not self.is_listed[column]:
            self.is_listed[column] = True
            self.listed[self.length] = column
            self.sum[column] = self.base[column] = 0
            self.length += 1

    def add_row(self, row: int, factor: float) -> None:
        matrix = self.matrix
        end = abs(factor) * self.end(row, 1 if factor > 0 else -1)
        self.limit += end
        self.size += abs(end)
        for k in range(matrix.start[row], matrix.start[row + 1]):
            self.note(matrix.index[k])
            self.sum[matrix.index[k]] += factor * matrix.value[k]
            self.size += abs(factor * matrix.value[k]) * self.reach(matrix.index[k])

    def aggregate(self, row: int, sign: int) -> float:
        """Add rows that take continuous columns out, until the sum gives a cut. Returns its depth, or 0."""
        for k in range(self.length):
            self.is_listed[self.listed[k]] = False
        self.length, self.limit, self.size = 0, 0.0, 0.0
        self.add_row(row, sign)
        used = [row]
        while self.size < FARTHEST and self.length <= LONGEST:
            self.substitute()
            divisor = self.best_divisor()
            if divisor > 0:
                return self.round(divisor)
            if len(used) == MOST_ROWS or not self.eliminate(used):
                break
        return 0.0

    def eliminate(self, used: list[int]) -> bool:
        """The continuous column that is farthest from its bounds, by the shortest tight row that can."""
        matrix = self.matrix
        chosen, farthest = -1, 1e-3
        for k in range(self.length):
            column = self.listed[k]
            if not self.is_whole[column] and abs(self.sum[column]) > 1e-9 and self.gap(column) > farthest:
                chosen, farthest = column, self.gap(column)
        best, factor, shortest = -1, 0.0, LONGEST + 1
        for row in self.rows_of[chosen] if chosen >= 0 else []:
            multiple = -self.sum[chosen] / matrix.value[self.place_in(row, chosen)]
            length = matrix.start[row + 1] - matrix.start[row]
            is_tight = self.slack(row, 1 if multiple > 0 else -1) < TIGHT and 1e-4 < abs(multiple) < 1e4
            if is_tight and length < shortest and row not in used:
                best, factor, shortest = row, multiple, length
        if best >= 0:
            used.append(best)
            self.add_row(best, factor)
        return best >= 0

    def gap(self, column: int) -> float:
        upper = self.choice[column]
        return self.distance(column, upper, self.bounding[2 * column + upper])

    def substitute(self) -> None:
        """Measure each column from its nearest bound. `base` and `side` then hold the integers' part of the sum.

        Of the continuous parts only the negative ones matter: `loose` is their value at the solution.
        """
        matrix = self.matrix
        self.side, self.loose, self.loose_square = self.limit, 0.0, 0.0
        for k in range(self.length):
            self.base[self.listed[k]] = self.sum[self.listed[k]] if self.is_whole[self.listed[k]] else 0.0
        for k in range(self.length):
            column = self.listed[k]
            if not self.is_whole[column]:
                below = self.distance(column, 0, self.bounding[2 * column])
                above = self.distance(column, 1, self.bounding[2 * column + 1])
                upper = self.choice[column] = above < below or (above == below and self.sum[column] < 0)
                self.side -= self.put_bound(column, self.sum[column], self.base)
                if (self.sum[column] > 0) == (upper > 0):
                    self.loose += abs(self.sum[column]) * max(0.0, min(below, above))
                    self.loose_square += self.sum[column] * self.sum[column]
        for k in range(self.length):
            column = self.listed[k]
            if self.is_whole[column]:
                self.choice[column] = (
                    matrix.column_upper[column] - self.x[column]
                    < self.x[column] - matrix.column_lower[column]
                )
                self.side -= self.base[column] * self.own_bound(column)

    def own_bound(self, column: int) -> float:
        return self.matrix.column_upper[column] if self.choice[column] else self.matrix.column_lower[column]

    def put_bound(self, column: int, a: float, vector: Reals) -> float:
        """Add a multiple of a continuous column's chosen bound to a vector. Returns its constant."""
        matrix, row = self.matrix, self.bounding[2 * column + self.choice[column]]
        if row < 0:
            return a * self.own_bound(column)
        k = self.place_in(row, column)
        other = 2 * matrix.start[row] + 1 - k
        sign = 1 if (matrix.value[k] > 0) == (self.choice[column] > 0) else -1
        self.note(matrix.index[other])
        vector[matrix.index[other]] -= a * matrix.value[other] / matrix.value[k]
        constant = a * sign * self.end(row, sign) / matrix.value[k]
        self.size += abs(constant) + abs(a * matrix.value[other] / matrix.value[k]) * self.reach(
            matrix.index[other]
        )
        return constant

    def safe_side(self) -> float:
        return self.side + 1e-15 * (self.length + 20) * self.size

    def rounded(self, column: int, divisor: float, f: float) -> float:
        a = (-self.base[column] if self.choice[column] else self.base[column]) / divisor
        return max(floor(a), floor(a) + 1 - (floor(a) + 1 - a) / (1 - f))

    def depth(self, divisor: float) -> float:
        side = self.safe_side() / divisor
        f = side - floor(side)
        if not (AWAY < f < 1 - AWAY and abs(side) < 1e6):
            return 0.0
        excess = -floor(side) - self.loose / (divisor * (1 - f))
        square = self.loose_square / (divisor * divisor * (1 - f) * (1 - f))
        for k in range(self.length):
            column = self.listed[k]
            if self.is_whole[column] and self.base[column] != 0:
                a = self.rounded(column, divisor, f)
                excess += a * abs(self.x[column] - self.own_bound(column))
                square += a * a
        return excess / sqrt(square) if 0 < square < inf else 0.0

    def best_divisor(self) -> float:
        """Of the coefficients of the integers that lie between their bounds, and its halves; 0 if none cuts."""
        best, deepest, tried = 0.0, SHALLOWEST, 0
        for k in range(self.length):
            column = self.listed[k]
            divisor = abs(self.base[column])
            is_inside = self.is_whole[column] and abs(self.x[column] - self.own_bound(column)) > 1e-4
            if is_inside and divisor > 1e-5 and tried < MOST_DIVISORS:
                tried += 1
                if (depth := self.depth(divisor)) > deepest:
                    best, deepest = divisor, depth
        divisor = best
        for _ in range(3 if best > 0 else 0):
            divisor /= 2
            if (depth := self.depth(divisor)) > deepest:
                best, deepest = divisor, depth
        return best

    def round(self, divisor: float) -> float:
        """Leave the cut in `cut` and `side`, in the columns as they are. Returns its depth."""
        depth, side = self.depth(divisor), self.safe_side() / divisor
        f = side - floor(side)
        self.side, self.size = floor(side), self.size / (divisor * (1 - f))
        for k in range(self.length):
            column = self.listed[k]
            a = self.rounded(column, divisor, f) if self.is_whole[column] else 0.0
            self.cut[column] = -a if self.choice[column] else a
            self.side += self.cut[column] * self.own_bound(column)
            self.size += abs(a) * self.reach(column)
        for k in range(self.length):
            column = self.listed[k]
            if not self.is_whole[column] and (self.sum[column] > 0) == (self.choice[column] > 0):
                self.cut[column] = self.sum[column] / (divisor * (1 - f))
                self.side -= self.put_bound(column, -self.cut[column], self.cut)
        self.side = self.safe_side() + 1e-10
        return depth if self.size < FARTHEST else 0.0

    def as_cut(self) -> Cut:
        matrix = self.matrix
        columns = [self.listed[k] for k in range(self.length) if self.cut[self.listed[k]] != 0]
        values = [self.cut[j] / matrix.unit[matrix.entry_at[j]] for j in columns]
        return Cut(tuple([matrix.entry_at[j] for j in columns]), tuple(values), self.side, 0, -1)
