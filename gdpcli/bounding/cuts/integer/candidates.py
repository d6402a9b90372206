"""Turns valid inequalities into cuts that an LP can bear, and selects them by efficacy and parallelism."""

import cython

from gdpcli.bounding.cuts.integer.aggregate import Aggregate
from gdpcli.bounding.cuts.integer.variables import Variables
from gdpcli.bounding.relaxation import Cut
from gdpcli.numerics.vectors import integer_zeros, integers, longer_integers, longer_reals, real_zeros

if not cython.compiled:
    from math import sqrt

    from gdpcli.numerics.arithmetic import finite, inf

WIDEST = 1e6
"""The most that a cut's coefficients may differ, in the LP's units."""
SHALLOWEST = 1e-4  # efficacy: the distance from the solution, in the LP's units
PARALLEL = 0.9  # the cosine above which a cut adds little to a deeper one
LEAST_LENGTH, COLUMNS_FOR_EACH_ENTRY = 20, 50  # a longer cut would make the factors dense


class Candidates:
    """Candidate c has the entries from ``start[c]``. `kind` is stored with those that are offered."""

    def __init__(self, variables: Variables) -> None:
        self.variables = variables
        self.kind = ""
        matrix = self.variables.matrix
        typical = matrix.start[matrix.rows] // max(1, matrix.rows)
        self.longest = LEAST_LENGTH + max(matrix.columns // COLUMNS_FOR_EACH_ENTRY, typical)
        self.ranked: list[tuple[float, int, float, float, str]] = []
        """Of each: its score negated, its number, its limit, its length as a vector, and its kind."""
        self.start, self.index, self.value = integer_zeros(64), integer_zeros(64), real_zeros(64)

    def offer(self, cut: Aggregate) -> bool:
        """It may change the inequality. False if that makes a poor cut."""
        variables = self.variables
        self.write_in_columns(cut)
        largest = 0.0
        for k in range(cut.length):
            largest = max(largest, abs(cut.coefficient[cut.listed[k]]))
        number = len(self.ranked)
        self.reserve(number + 2, self.start[number] + cut.length)
        end, activity, square = self.start[number], 0.0, 0.0
        for k in range(cut.length):
            j = cut.listed[k]
            a = self.tidied(cut, j, largest / WIDEST) if j < variables.columns else 0.0
            if a != 0:
                self.index[end], self.value[end] = j, a
                end += 1
                activity += a * variables.value[j]
                square += a * a
        length = end - self.start[number]
        limit = cut.limit + 1e-12 * (largest + abs(cut.limit))
        if not (square > 0 and finite(limit) and activity - limit > SHALLOWEST * sqrt(square)):
            return False
        if length > self.longest:
            return False
        self.start[number + 1] = end
        self.ranked.append(((limit - activity) / sqrt(square), number, limit, sqrt(square), self.kind))
        return True

    def write_in_columns(self, cut: Aggregate) -> None:
        columns = self.variables.columns
        for k in range(cut.length):
            j = cut.listed[k]
            if j >= columns and (cut.coefficient[j] != 0 or cut.blur[j] != 0):
                self.sharpen(cut, j)
                cut.add_row(j - columns, cut.coefficient[j])

    def sharpen(self, cut: Aggregate, j: int) -> None:
        """Make a coefficient exact: at the limit's cost within near bounds, and else by moving it the safe way."""
        lower, upper, blur = self.variables.lower[j], self.variables.upper[j], 1.01 * cut.blur[j]
        cut.blur[j] = 0
        if blur == 0 or max(-lower, upper) < 1e3:
            cut.raise_limit(blur * max(-lower, upper) if blur else 0.0)
            return
        side = 1 if abs(lower) <= abs(upper) else -1
        blur += 2.3e-16 * abs(cut.coefficient[j])
        cut.coefficient[j] -= side * blur
        cut.raise_limit(3 * blur * abs(lower if side > 0 else upper))

    def tidied(self, cut: Aggregate, j: int, least: float) -> float:
        """An exact coefficient that is 0 or at least `least` in size, with the limit made to suit it."""
        self.sharpen(cut, j)
        a, lower, upper = cut.coefficient[j], self.variables.lower[j], self.variables.upper[j]
        if a == 0 or (abs(a) >= least and lower < upper):
            return a
        best, other = (lower, upper) if a > 0 else (upper, lower)
        if abs(best) < inf and abs(a) * abs(best - self.variables.value[j]) <= 1e3 * least:
            cut.raise_limit(-a * best)
            return 0.0
        larger = least if a > 0 else -least  # the difference is worth at most its product with the other end
        cut.raise_limit((larger - a) * other)
        return larger

    def reserve(self, cuts: int, entries: int) -> None:
        if cuts > len(self.start):
            self.start = longer_integers(self.start, 2 * cuts)
        if entries > len(self.index):
            self.index = longer_integers(self.index, 2 * entries)
            self.value = longer_reals(self.value, 2 * entries)

    def select(self, most_entries: int) -> list[tuple[Cut, str]]:
        """The deepest first, each at a fair angle to those before it."""
        entries = self.start[len(self.ranked)] + 1
        self.latest, self.earlier = integers([-1] * self.variables.columns), integer_zeros(entries)
        self.owner, self.met = integer_zeros(entries), integer_zeros(len(self.ranked) + 1)
        self.product = real_zeros(len(self.met))
        chosen = []
        self.ranked.sort()
        for _, number, limit, length, kind in self.ranked:
            entries = self.start[number + 1] - self.start[number]
            if entries <= most_entries and self.largest_product(number) <= PARALLEL * length:
                chosen.append((self.as_cut(number, limit), kind))
                self.link(number, length)
                most_entries -= entries
        return chosen

    def link(self, number: int, length: float) -> None:
        """A chosen cut is scaled to length 1, and its entries are linked by column."""
        for k in range(self.start[number], self.start[number + 1]):
            self.value[k] /= length
            self.owner[k], self.earlier[k] = number, self.latest[self.index[k]]
            self.latest[self.index[k]] = k

    def largest_product(self, number: int) -> float:
        """Of a candidate with the chosen cuts."""
        count = 0
        for k in range(self.start[number], self.start[number + 1]):
            other = self.latest[self.index[k]]
            while other >= 0:
                owner = self.owner[other]
                self.met[count] = owner
                count += self.product[owner] == 0
                self.product[owner] = self.product[owner] + self.value[other] * self.value[k] or 1e-300
                other = self.earlier[other]
        largest = 0.0
        for k in range(count):
            largest = max(largest, self.product[self.met[k]])
            self.product[self.met[k]] = 0
        return largest

    def as_cut(self, number: int, limit: float) -> Cut:
        matrix = self.variables.matrix
        entries = []
        values = []
        for k in range(self.start[number], self.start[number + 1]):
            entry = matrix.entry_at[self.index[k]]
            entries.append(entry)
            values.append(self.value[k] / matrix.unit[entry])
        return Cut(tuple(entries), tuple(values), limit, 0, -1)
