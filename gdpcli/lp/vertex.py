"""A vertex of a linear program, and the algebra of moving to the next.

Columns and rows are both *constraints* with two sides: k < n is the bounds of column k, and n + i is
row i. A vertex has n of them *active*. Most rows of a relaxation are slack, and cost nothing here.
"""

import cython

from gdpcli.lp.factors import Factors, Sparse
from gdpcli.lp.matrix import Matrix
from gdpcli.numerics.vectors import integer_zeros, real_zeros

if not cython.compiled:
    from math import inf

    from gdpcli.lp.matrix import AT_LOWER, AT_UPPER, BASIC
    from gdpcli.lp.pivoting import WAITING

FEASIBLE = 2e-9  # in the LP's units; well below the depth of a cut
UPDATES = 64, 1000
"""Pivots after which the factors of a small LP, and of a large one, are renewed for accuracy."""
SETTLED = 1e-15  # in the LP's units; a constraint this near its end is not moved there
TOUCHED = 1e-100
"""Added to each rate that is listed, so that it is not listed again if it cancels."""


class Vertex:
    """`side` is 1 for a constraint that is active at its lower side, -1 at its upper, and else 0.

    A column without bounds may be active at 0. The costs are the sum of the active constraints,
    each times its `dual`, so that the vertex is optimal when each dual has the sign of its side.
    """

    def __init__(self, matrix: Matrix) -> None:
        self.matrix = matrix
        self.columns = self.constraints = self.transposed = 0
        self.version = -1
        self.is_displaced = False
        self.objective = self.slope = 0.0
        """The objective's value, and its rate along the last edge."""
        self.marked_updates = -1
        """In a trial, how many updates the factors had before it."""
        self.work = self.pivots = 0
        self.drift = 0
        """The pivots since the values and the duals were computed afresh."""
        self.earlier, self.row_of = integer_zeros(16), integer_zeros(16)
        """For each entry of the rows that `by_column` lacks: the one before it in its column, and its row."""
        self.allocate(0, 0)

    def allocate(self, columns: int, constraints: int) -> None:
        self.factors = Factors(columns, constraints, min(UPDATES[0] + columns // 16, UPDATES[1]))
        self.by_column = Sparse(columns)
        self.latest = integer_zeros(columns)
        self.lower, self.upper, self.value, self.dual = [real_zeros(constraints) for _ in range(4)]
        self.rate, self.weight = real_zeros(constraints), real_zeros(constraints)
        self.excess = real_zeros(constraints + 32)
        """The square of each constraint's violation, over its weight."""
        self.most_excess = real_zeros(constraints // 32 + 1)
        """For each block of 32 constraints, at least its largest excess."""
        self.has_gain = integer_zeros(columns // 8 + 1)
        """For each block of eight steps, whether one may be worth leaving."""
        self.side, self.listed, self.moving = [integer_zeros(constraints + 1) for _ in range(3)]
        self.used, self.shifted = integer_zeros(columns + 8), integer_zeros(columns + 8)
        self.moving_count = self.used_count = 0
        """The lengths of `moving`, the constraints with a rate, and `used`, the steps with a multiple."""
        self.multiples, self.shift = real_zeros(columns + 8), real_zeros(columns + 8)

    def load(self) -> None:
        """Take the matrix as it is now, and the basis that it remembers."""
        matrix = self.matrix
        self.columns = n = matrix.columns
        self.constraints = n + matrix.rows
        self.version, self.transposed, self.marked_updates = matrix.version, -1, -1
        if n > len(self.latest) or self.constraints > len(self.value):
            self.allocate(min(2 * n, matrix.entries), 2 * self.constraints + 64)
        for k in range(n):
            self.declare(k, matrix.column_lower[k], matrix.column_upper[k], matrix.status[matrix.entry_at[k]])
        for row in range(matrix.rows):
            self.declare(n + row, matrix.row_lower[row], matrix.row_upper[row], matrix.row_status[row])
        self.moving_count = 0
        self.clear_excess()
        self.factorise()
        self.price()

    def clear_excess(self) -> None:
        for block in range(len(self.most_excess)):
            if self.most_excess[block] > 0:
                self.most_excess[block] = 0
                for k in range(32 * block, 32 * block + 32):
                    self.excess[k] = 0

    def transpose(self) -> None:
        matrix = self.matrix
        self.transposed = self.constraints
        self.by_column.clear(self.columns)
        for k in range(matrix.start[matrix.rows]):
            self.by_column.count(matrix.index[k])
        self.by_column.allot(self.columns)
        for row in range(matrix.rows):
            for k in range(matrix.start[row], matrix.start[row + 1]):
                self.by_column.put(matrix.index[k], self.columns + row, matrix.value[k])
        for column in range(self.columns):
            self.latest[column] = -1
        self.work += 4 * self.constraints + 4 * matrix.start[matrix.rows]

    def declare(self, k: int, lower: float, upper: float, status: int) -> None:
        self.lower[k], self.upper[k] = lower, upper
        self.value[k] = self.dual[k] = self.rate[k] = 0
        self.weight[k] = 1
        self.side[k] = 0 if status == BASIC else self.finite_side(k, 1 if status == AT_LOWER else -1)

    def finite_side(self, k: int, preferred: int) -> int:
        return -1 if self.upper[k] < inf and (preferred < 0 or self.lower[k] == -inf) else 1

    def status(self, k: int) -> int:
        return BASIC if self.side[k] == 0 else AT_LOWER if self.side[k] > 0 else AT_UPPER

    def end(self, k: int) -> float:
        """The value at which an active constraint is held."""
        return self.upper[k] if self.side[k] < 0 else self.lower[k] if self.lower[k] > -inf else 0.0

    def factorise(self) -> None:
        """Dependent rows cease to be active, and the columns that they leave free go to a bound."""
        matrix = self.matrix
        factors = self.factors
        n = self.columns
        if self.transposed != self.constraints:
            self.transpose()
        self.work += factors.eta_work
        factors.begin(n)
        factors.reserve(matrix.start[matrix.rows])
        for column in range(n):
            if self.side[column]:
                factors.take_step(column, column, 1)
        for row in range(matrix.rows):
            if self.side[n + row]:
                factors.open_row(n + row)
                for k in range(matrix.start[row], matrix.start[row + 1]):
                    factors.add(n + row, matrix.index[k], matrix.value[k])
        factors.run(n)
        for k in range(n, self.constraints):
            if self.side[k] and factors.row_step[k] < 0:
                self.side[k] = 0
                self.dual[k] = 0
        for column in range(n):
            if factors.column_step[column] == WAITING:
                factors.take_step(column, column, 1)
                value = self.matrix.point[matrix.entry_at[column]] / matrix.unit[matrix.entry_at[column]]
                nearer = 1 if value - self.lower[column] <= self.upper[column] - value else -1
                self.side[column] = self.finite_side(column, nearer)
        factors.pack()
        self.doubt_all_duals()
        self.work += 10 * self.constraints + 20 * factors.entries
        self.settle()

    def settle(self) -> None:
        """Move so that each active constraint is at its end. From close by, this removes rounding errors."""
        matrix = self.matrix
        n = self.columns
        for row in range(matrix.rows):
            total = 0.0
            for k in range(matrix.start[row], matrix.start[row + 1]):
                total += matrix.value[k] * self.value[matrix.index[k]]
            self.value[n + row] = total
        self.work += matrix.start[matrix.rows]
        self.go_to_ends()
        for k in range(self.constraints):
            self.judge(k)
        self.work += 2 * self.constraints

    def judge(self, k: int) -> None:
        excess = max(self.lower[k] - self.value[k], self.value[k] - self.upper[k])
        if excess > FEASIBLE and self.side[k] == 0:
            self.excess[k] = excess * excess / self.weight[k]
            self.most_excess[k >> 5] = max(self.most_excess[k >> 5], self.excess[k])
        else:
            self.excess[k] = 0

    def go_to_ends(self) -> None:
        for step in range(self.columns):
            self.aim_at_end(step)
        self.work += 2 * self.columns
        self.is_displaced = False
        self.find_rates()
        self.move(1)

    def aim_at_end(self, step: int) -> None:
        """Let the next `find_rates` take an active constraint to its end."""
        k = self.factors.row_at[step]
        distance = self.end(k) - self.value[k]
        if abs(distance) > SETTLED:
            self.shift[step] = distance
            self.factors.touch(step)

    def find_edge(self, step: int) -> None:
        """The `rate` of each constraint, as one active constraint rises and the others stay."""
        self.shift[step] = 1
        self.factors.touch(step)
        self.find_rates()

    def find_rates(self) -> None:
        """For the move of the active constraints in `shift`, which is left 0."""
        by_column = self.by_column
        shifted = self.factors.ftran(self.shift, self.shifted)
        for position in range(self.moving_count):
            self.rate[self.moving[position]] = 0
        count = 0
        slope = 0.0
        for position in range(shifted):
            step = self.shifted[position]
            column, rate = self.factors.column_at[step], self.shift[step]
            self.shift[step] = 0
            self.rate[column] = rate
            slope += rate * self.matrix.cost[column]
            self.moving[count] = column
            count += 1
            for entry in range(by_column.start[column], by_column.start[column + 1]):
                count = self.add_rate(by_column.index[entry], rate * by_column.value[entry], count)
            entry = self.latest[column]
            while entry >= 0:
                count = self.add_rate(self.row_of[entry], rate * self.matrix.value[entry], count)
                entry = self.earlier[entry]
        self.moving_count, self.slope = count, slope
        self.work += 14 * count + self.factors.work
        self.factors.work = 0

    def add_rate(self, k: int, rate: float, count: int) -> int:
        self.moving[count] = k
        count += self.rate[k] == 0
        self.rate[k] = self.rate[k] + rate + TOUCHED
        return count

    def move(self, distance: float) -> None:
        self.objective += distance * self.slope
        for position in range(self.moving_count):
            k = self.moving[position]
            self.value[k] += distance * self.rate[k]
            self.judge(k)

    def find_tableau_row(self, k: int) -> None:
        """The `multiples` of the active constraints that add up to another."""
        matrix = self.matrix
        self.clear_multiples()
        if k < self.columns:
            self.put_multiple(k, 1)
        else:
            for j in range(matrix.start[k - self.columns], matrix.start[k - self.columns + 1]):
                self.put_multiple(matrix.index[j], matrix.value[j])
        self.used_count = self.factors.btran(self.multiples, self.used)
        self.work += 12 * self.used_count

    def clear_multiples(self) -> None:
        for position in range(self.used_count):
            self.multiples[self.used[position]] = 0

    def put_multiple(self, column: int, a: float) -> None:
        self.multiples[self.factors.column_step[column]] = a
        self.factors.touch(self.factors.column_step[column])

    def price(self) -> None:
        """The duals and the objective of the true costs."""
        self.clear_multiples()
        objective = 0.0
        for column in range(self.columns):
            if self.matrix.cost[column] != 0:
                self.put_multiple(column, self.matrix.cost[column])
                objective += self.matrix.cost[column] * self.value[column]
        self.objective = objective
        self.used_count = self.factors.btran(self.multiples, self.used)
        for k in range(self.constraints):
            self.dual[k] = 0
        for position in range(self.used_count):
            self.dual[self.factors.row_at[self.used[position]]] = self.multiples[self.used[position]]
        self.doubt_all_duals()
        self.work += 3 * self.columns

    def doubt_all_duals(self) -> None:
        for block in range(self.factors.blocks):
            self.has_gain[block] = True

    def exchange(self, step: int, entering: int, side: int) -> None:
        """Go along the edge that was found to a constraint that was expressed, and make that active."""
        leaving = self.factors.row_at[step]
        self.side[entering] = side
        self.side[leaving] = 0
        self.move((self.end(entering) - self.value[entering]) / self.rate[entering])
        dual = self.dual[leaving] / self.multiples[step]
        for position in range(self.used_count):
            self.dual[self.factors.row_at[self.used[position]]] -= dual * self.multiples[self.used[position]]
            self.has_gain[self.used[position] >> 3] = True
        self.dual[entering] = dual
        self.dual[leaving] = 0
        self.factors.replace(step, entering, self.multiples, self.used, self.used_count)
        self.pivots += 1
        self.drift += 1
        if self.marked_updates < 0 and self.factors.needs_refactorisation():
            self.factorise()

    def is_accurate(self, step: int, entering: int) -> bool:
        """The pivot is computed twice, by row and by column. If they differ, the factors are renewed."""
        pivot = self.multiples[step]
        return abs(self.rate[entering] - pivot) <= 1e-6 * abs(pivot)
