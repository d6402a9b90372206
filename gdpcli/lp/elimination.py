"""Gaussian elimination on midpoints and radii, which proves that ``A d = r`` has a small solution.

Each equation says that a column's reduced cost, ``c - y A``, is 0 once the duals y have changed by d.
It is a dense table of `width` entries: the coefficients, then r, then c.
"""

import cython

from gdpcli.numerics.vectors import integer_zeros, real_zeros

if not cython.compiled:
    from gdpcli.numerics.arithmetic import is_short


class Elimination:
    """After `solve`, each unknown is at most `change` in size, and each equation is off by its `residue`."""

    def __init__(self) -> None:
        self.equations = self.unknowns = self.width = 0
        self.allocate(0, 0)

    def allocate(self, equations: int, width: int) -> None:
        self.middle, self.radius = real_zeros(equations * width), real_zeros(equations * width)
        self.residue, self.residue_error = real_zeros(equations), real_zeros(equations)
        self.room, self.change = real_zeros(width), real_zeros(width)
        self.pivot, self.used = integer_zeros(equations), integer_zeros(width)

    def begin(self, equations: int, unknowns: int) -> None:
        self.equations, self.unknowns, self.width = equations, unknowns, unknowns + 2
        if equations > len(self.pivot) or self.width > len(self.room):
            self.allocate(max(equations, len(self.pivot)) + 8, max(self.width, len(self.room)) + 8)
        for k in range(equations * self.width):
            self.middle[k] = self.radius[k] = 0

    def put(self, equation: int, unknown: int, a: float) -> None:
        self.middle[equation * self.width + unknown] = a
        self.radius[equation * self.width + unknown] = 0.0 if is_short(a) else 8e-16 * abs(a)

    def put_side(self, equation: int, residue: float, error: float, cost: float) -> None:
        self.middle[equation * self.width + self.unknowns] = residue
        self.radius[equation * self.width + self.unknowns] = error
        self.put(equation, self.unknowns + 1, cost)

    def solve(self) -> bool:
        """False if an unknown would need more than its `room`."""
        for equation in range(self.equations):
            self.pivot[equation] = self.best_pivot(equation)
            if self.pivot[equation] >= 0:
                self.eliminate(equation)
        for unknown in range(self.unknowns):
            self.change[unknown] = 0
        for equation in range(self.equations - 1, -1, -1):
            if self.pivot[equation] >= 0 and not self.substitute(equation):
                return False
        for equation in range(self.equations):
            self.leave_residue(equation)
        return True

    def best_pivot(self, equation: int) -> int:
        first = equation * self.width
        best = -1
        most = 0.0
        for unknown in range(self.unknowns):
            size = abs(self.middle[first + unknown])
            if size > 1e4 * self.radius[first + unknown] and size * min(self.room[unknown], 1e-3) > most:
                best, most = unknown, size * min(self.room[unknown], 1e-3)
        return best

    def eliminate(self, equation: int) -> None:
        first = equation * self.width
        count = 0
        for k in range(self.width):
            if self.is_used(first + k):
                self.used[count] = k
                count += 1
        for other in range(equation + 1, self.equations):
            if self.is_used(other * self.width + self.pivot[equation]):
                self.subtract(first, other * self.width, self.pivot[equation], count)

    def is_used(self, place: int) -> bool:
        return self.middle[place] != 0 or self.radius[place] != 0

    def subtract(self, source: int, target: int, pivot: int, count: int) -> None:
        """Operations on numbers of few bits are exact, so that a flow's balances cancel to nothing."""
        lead = self.middle[source + pivot]
        factor = self.middle[target + pivot] / lead
        spread = 1.001 * (self.radius[target + pivot] + abs(factor) * self.radius[source + pivot]) / abs(lead)
        if not (is_exact_product(factor, lead) and factor * lead == self.middle[target + pivot]):
            spread += 1.2e-16 * abs(factor)
        for position in range(count):
            k = self.used[position]
            a = self.middle[source + k]
            before = self.middle[target + k]
            after = self.middle[target + k] = before - factor * a
            self.radius[target + k] += (abs(factor) + spread) * self.radius[source + k] + spread * abs(a)
            term = factor * a
            if not is_exact_product(factor, a) or before - after != term or after + term != before:
                self.radius[target + k] += 1.2e-16 * (abs(factor * a) + abs(after))
        self.middle[target + pivot] = self.radius[target + pivot] = 0

    def reach(self, equation: int) -> float:
        """The most that the changes found so far add to an equation."""
        first = equation * self.width
        total = 0.0
        for k in range(self.unknowns):
            total += (abs(self.middle[first + k]) + self.radius[first + k]) * self.change[k]
        return total

    def substitute(self, equation: int) -> bool:
        side = equation * self.width + self.unknowns
        unknown = self.pivot[equation]
        most = abs(self.middle[side]) + self.radius[side] + self.reach(equation)
        self.change[unknown] = 1.001 * most / abs(self.middle[equation * self.width + unknown])
        return self.change[unknown] < self.room[unknown]

    def leave_residue(self, equation: int) -> None:
        """There is none if the equation has a pivot, or is exactly a sum of those before it."""
        first = equation * self.width
        is_open = self.is_used(first + self.unknowns + 1)
        for k in range(self.unknowns):
            is_open = is_open or self.is_used(first + k)
        self.residue[equation] = self.residue_error[equation] = 0
        if is_open and self.pivot[equation] < 0:
            self.residue[equation] = self.middle[first + self.unknowns]
            self.residue_error[equation] = 1.001 * (self.radius[first + self.unknowns] + self.reach(equation))


def is_exact_product(a: float, b: float) -> bool:
    """Sure if each has at most 26 bits, or one is 1."""
    high_a = a * 134217729.0
    high_b = b * 134217729.0
    return abs(a) == 1 or abs(b) == 1 or (high_a - (high_a - a) == a and high_b - (high_b - b) == b)
