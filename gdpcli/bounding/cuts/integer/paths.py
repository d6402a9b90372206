"""Flow path inequalities (Van Roy and Wolsey, 1987), of which lot sizing's (l, S) inequalities are a case.

Stage k of a path says that some inflows z >= 0 cover a demand, ``sum(a[k] z) >= D[k]``. D is made to rise.
An inflow may have a *switch* y, whole and not negative, such that it is 0 when y is. Then

    sum(max(a) z) + sum((D[last] - D[first - 1]) y) >= D[last],

with each inflow in one sum or the other, and `first` the stage at which it appears. For let k be the last
stage before any inflow with a switch that is on: the first sum covers D[k], and that switch the rest.
"""

import cython

from gdpcli.bounding.cuts.integer.aggregate import Aggregate
from gdpcli.bounding.cuts.integer.knapsack import Knapsack
from gdpcli.numerics.vectors import integer_zeros, real_zeros

if not cython.compiled:
    from math import inf, sqrt

LEAK = 1e-9  # in the LP's units; a flow that is switched off may be this far above its bound


class Paths:
    """Of each inflow, `largest` is max(a) and `covered` is D[first - 1]."""

    def __init__(self, knapsack: Knapsack) -> None:
        self.knapsack = knapsack
        self.variables = self.knapsack.variables
        count = self.variables.count
        self.inflows, self.side, self.switch, self.switch_side = [integer_zeros(count) for _ in range(4)]
        self.largest, self.covered, self.flow, self.switched = [real_zeros(count) for _ in range(4)]
        """`flow` and `switched` are the values of z and y in the solution."""
        self.length = 0
        self.demand = 0.0

    def begin(self) -> None:
        for k in range(self.length):
            self.largest[self.inflows[k]] = 0
        self.length, self.demand = 0, 0.0

    def add_stage(self) -> None:
        """The knapsack, whose terms of negative weight are the inflows."""
        knapsack = self.knapsack
        for k in range(knapsack.length):
            j = knapsack.variable[k]
            if knapsack.weight[k] < 0:
                if self.largest[j] == 0:
                    self.add_inflow(k, j)
                self.largest[j] = max(self.largest[j], -knapsack.weight[k])
                if self.switch[j] >= 0 and self.switch[j] != j:
                    knapsack.widen(-knapsack.weight[k] * max(0.0, self.leak(j)))
        self.demand = max(self.demand, -knapsack.capacity)

    def add_inflow(self, k: int, j: int) -> None:
        knapsack = self.knapsack
        self.inflows[self.length] = j
        self.length += 1
        self.side[j], self.flow[j], self.covered[j] = knapsack.side[k], knapsack.value[k], self.demand
        self.switch[j], self.switched[j] = -1, inf
        if knapsack.is_integer[k]:
            self.switch[j], self.switch_side[j], self.switched[j] = j, knapsack.side[k], knapsack.value[k]
        elif j < self.variables.columns and knapsack.side[k] > 0:
            self.find_switch(j)

    def find_switch(self, j: int) -> None:
        """In a column's variable upper bound, if that has just one integer."""
        variables, matrix = self.variables, self.variables.matrix
        row = variables.bound_row[2 * j + 1]
        if row < 0 or matrix.start[row + 1] - matrix.start[row] != 2:
            return
        first = matrix.start[row]
        y = self.switch[j] = matrix.index[first + (matrix.index[first] == j)]
        side = self.switch_side[j] = 1 if matrix.value[first] * matrix.value[first + 1] < 0 else -1
        if self.leak(j) <= LEAK:
            end = variables.lower[y] if side > 0 else variables.upper[y]
            self.switched[j] = max(0.0, side * (variables.value[y] - end) / variables.step[y])
        else:
            self.switch[j] = -1

    def leak(self, j: int) -> float:
        """At least the most that an inflow can be while its switch is off."""
        variables, matrix = self.variables, self.variables.matrix
        row, y = variables.bound_row[2 * j + 1], self.switch[j]
        first = matrix.start[row]
        a, b = (
            matrix.value[first + (matrix.index[first] != j)],
            matrix.value[first + (matrix.index[first] == j)],
        )
        limit = (
            variables.upper[variables.columns + row] if a > 0 else variables.lower[variables.columns + row]
        )
        off = b * (variables.lower[y] if self.switch_side[j] > 0 else variables.upper[y])
        size = (abs(limit) + abs(off)) / abs(a) + abs(variables.lower[j])
        return (limit - off) / a - variables.lower[j] + 2e-15 * size if size < inf else inf

    def charge(self, j: int) -> float:
        """The coefficient of an inflow's switch, rounded up; -1 if the inflow itself gives the deeper cut."""
        charge = (self.demand - self.covered[j]) * (1 + 4e-16)
        if self.switch[j] < 0:
            return -1.0
        lead = charge * self.switched[j] - self.largest[j] * self.flow[j]
        return charge if lead < -1e-9 or (lead <= 1e-9 and charge < self.largest[j]) else -1.0

    def depth(self) -> float:
        """About the distance by which the solution violates the cut of the stages so far."""
        excess, square = self.demand, 1e-30
        for k in range(self.length):
            j = self.inflows[k]
            charge = self.charge(j)
            excess -= charge * self.switched[j] if charge >= 0 else self.largest[j] * self.flow[j]
            square += charge * charge if charge >= 0 else self.largest[j] * self.largest[j]
        self.knapsack.work += 5 * self.length
        return excess / sqrt(square)

    def write_cut(self, aggregate: Aggregate) -> None:
        aggregate.clear()
        aggregate.limit = -self.demand
        for k in range(self.length):
            j = self.inflows[k]
            charge = self.charge(j)
            if charge >= 0:
                aggregate.add_distance(self.switch[j], self.switch_side[j], -charge)
            else:
                aggregate.add_distance(j, self.side[j], -self.largest[j])
