"""A valid inequality over the LP's variables, to which multiples of rows are added.

A row is the identity ``sum(a x) - activity = 0``, so any multiple of it may be added, however it was found.
"""

from gdpcli.bounding.cuts.integer.variables import Variables
from gdpcli.numerics.vectors import integer_zeros, real_zeros

TIE = 1e-9  # in the LP's units, between the distances from two bounds


class Aggregate:
    """``sum(t[j] * variable j) <= limit`` holds for some t that are each within `blur` of `coefficient`."""

    def __init__(self, variables: Variables) -> None:
        self.variables, self.matrix = variables, variables.matrix
        self.coefficient, self.blur = real_zeros(variables.count), real_zeros(variables.count)
        self.is_listed, self.listed = integer_zeros(variables.count), integer_zeros(variables.count)
        self.length = self.work = 0
        self.limit = 0.0

    def clear(self) -> None:
        for k in range(self.length):
            j = self.listed[k]
            self.coefficient[j] = self.blur[j] = 0
            self.is_listed[j] = False
        self.work += 10 + self.length
        self.length = 0
        self.limit = 0

    def copy(self, other: Aggregate) -> None:
        self.clear()
        for k in range(other.length):
            j = other.listed[k]
            self.add(j, other.coefficient[j], other.blur[j])
        self.limit = other.limit

    def add(self, j: int, a: float, blur: float) -> None:
        if not self.is_listed[j]:
            self.is_listed[j] = True
            self.listed[self.length] = j
            self.length += 1
        before = self.coefficient[j]
        after = self.coefficient[j] = before + a
        is_exact = after - a == before and after - before == a
        self.blur[j] += blur if is_exact else blur + 1.3e-16 * abs(after)

    def raise_limit(self, amount: float) -> None:
        self.limit = raised(self.limit, amount)

    def add_row(self, row: int, factor: float) -> None:
        matrix = self.matrix
        is_exact = _is_half(factor)
        for k in range(matrix.start[row], matrix.start[row + 1]):
            a = factor * matrix.value[k]
            self.add(matrix.index[k], a, 0.0 if is_exact and _is_half(matrix.value[k]) else 8e-16 * abs(a))
        self.add(self.variables.columns + row, -factor, 0)
        self.work += 3 * (matrix.start[row + 1] - matrix.start[row])

    def eliminate(self, column: int, row: int) -> None:
        """What rounding leaves of the column's coefficient becomes part of its blur."""
        matrix = self.matrix
        for k in range(matrix.start[row], matrix.start[row + 1]):
            if matrix.index[k] == column:
                self.add_row(row, -self.coefficient[column] / matrix.value[k])
        self.blur[column] += 1.01 * abs(self.coefficient[column])
        self.coefficient[column] = 0

    def substitute_bounds(self) -> None:
        """Put in for each real column its nearest bound, if that is a variable bound.

        In a tie, the side is taken whose slack gets a positive coefficient, and so drops out of the cut.
        """
        variables = self.variables
        for k in range(self.length):
            j = self.listed[k]
            if j < variables.columns and self.coefficient[j] != 0:
                lead = variables.room[2 * j] - variables.room[2 * j + 1]
                is_upper = lead > (TIE if self.coefficient[j] > 0 else -TIE)
                if variables.bound_row[2 * j + is_upper] >= 0:
                    self.eliminate(j, variables.bound_row[2 * j + is_upper])

    def add_distance(self, j: int, side: int, a: float) -> None:
        """Add a multiple of a variable's distance from its lower (side 1) or upper bound, in its steps."""
        variables = self.variables
        a *= side / (variables.step[j] or 1.0)
        self.add(j, a, 0)
        self.raise_limit(a * (variables.lower[j] if side > 0 else variables.upper[j]))


def raised(limit: float, amount: float) -> float:
    """By at least an amount that may have been rounded twice."""
    return limit + (amount + 4e-16 * (abs(amount) + abs(limit))) if amount != 0 else limit


def _is_half(x: float) -> bool:
    """Whether x has at most 26 significant bits. It then stands for an exact number, as its products do."""
    split = x * 134217729.0
    return split - (split - x) == x
