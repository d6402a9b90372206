"""The mixed knapsack set ``sum(weight * z) <= capacity``, with each z >= 0 the distance from a bound.

Since z >= 0, a lower weight is always safe, and so is a lower coefficient in a cut. No blur is needed here.
"""

import cython

from gdpcli.bounding.cuts.integer.aggregate import Aggregate
from gdpcli.bounding.cuts.integer.variables import Variables
from gdpcli.numerics.vectors import integer_zeros, real_zeros

if not cython.compiled:
    from gdpcli.bounding.cuts.integer.aggregate import raised
    from gdpcli.numerics.arithmetic import finite, inf, up

TRIFLE = 1e-9  # in the LP's units; a term that can move the sum by no more is given its worst value


class Knapsack:
    """Term k is `variable[k]` measured from its `side`, at most `span`, and `value` in the LP's solution.

    Real terms of positive weight are left out. A cut ``sum(cut * z) <= limit`` is left beside the weights.
    """

    def __init__(self, variables: Variables) -> None:
        self.variables = variables
        self.variable, self.side, self.is_integer = [integer_zeros(variables.count) for _ in range(3)]
        self.weight, self.value, self.span, self.cut = [real_zeros(variables.count) for _ in range(4)]
        self.length = self.work = 0
        self.capacity = self.limit = 0.0

    def load(self, aggregate: Aggregate, from_below: bool) -> bool:
        """From the nearest bounds or, for real columns, `from_below`. False if a variable has no bound."""
        self.length, self.capacity = 0, aggregate.limit
        for k in range(aggregate.length):
            j = aggregate.listed[k]
            if aggregate.coefficient[j] != 0 or aggregate.blur[j] != 0:
                self.add(j, self.side_of(j, from_below), aggregate.coefficient[j], aggregate.blur[j])
        self.work += 4 * aggregate.length
        return finite(self.capacity)

    def side_of(self, j: int, from_below: bool) -> int:
        variables = self.variables
        if from_below and j < variables.columns and variables.step[j] == 0 and variables.lower[j] > -inf:
            return 1
        return 1 if variables.value[j] - variables.lower[j] <= variables.upper[j] - variables.value[j] else -1

    def add(self, j: int, side: int, a: float, blur: float) -> None:
        variables = self.variables
        step = variables.step[j] or 1.0
        end = variables.lower[j] if side > 0 else variables.upper[j]
        self.widen(-a * end)
        self.widen(1.01 * blur * abs(end))
        weight = step * (side * a - (1.01 * blur + 2.3e-16 * abs(a) if blur else 0.0))
        span = (variables.upper[j] - variables.lower[j]) / step
        if span > 1e15 or variables.step[j] == 0:
            span = up(span)
        if span == 0 or weight == 0 or abs(weight) * span <= TRIFLE:
            self.widen(-weight * span if weight < 0 else 0.0)
        elif weight < 0 or variables.step[j] > 0:
            k = self.length
            self.variable[k], self.side[k], self.is_integer[k] = j, side, variables.step[j] > 0
            self.weight[k], self.span[k] = weight, span
            self.value[k] = max(0.0, side * (variables.value[j] - end) / step)
            self.length += 1

    def widen(self, amount: float) -> None:
        self.capacity = raised(self.capacity, amount)

    def complement(self, k: int) -> None:
        """Measure an integer term from its other bound."""
        self.widen(-self.weight[k] * self.span[k])
        self.weight[k], self.side[k] = -self.weight[k], -self.side[k]
        self.value[k] = self.span[k] - self.value[k]

    def write_cut(self, aggregate: Aggregate) -> None:
        aggregate.clear()
        aggregate.limit = self.limit
        for k in range(self.length):
            if self.cut[k] != 0:
                aggregate.add_distance(self.variable[k], self.side[k], self.cut[k])

    def is_cut_violated(self) -> bool:
        excess = -self.limit
        largest = 0.0
        for k in range(self.length):
            excess += self.cut[k] * self.value[k]
            largest = max(largest, abs(self.cut[k]))
        return excess > 1e-6 * largest
