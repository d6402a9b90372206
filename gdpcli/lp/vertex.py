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

    from gdpcli.lp.factors import DROPPED, WAITING
    from gdpcli.lp.matrix import AT_LOWER, AT_UPPER, BASIC

FEASIBLE = 2e-9  # in the LP's units; well below the depth of a cut
MOST_UPDATES = 64  # pivots; then fresh factors are cheaper and more accurate
TOUCHED = 1e-100
"""Added to each rate that is listed, so that it is not listed again if it cancels."""


class Vertex:
    """`side` is 1 for a constraint that is active at its lower side, -1 at its upper, and else 0.

    A column without bounds may be active at 0. The costs are the sum of the active constraints,
    each times its `dual`, so that the vertex is optimal when each dual has the sign of its side.
    """

    def __init__(self, matrix: Matrix) -> None:
        self.matrix = matrix
        self.columns = self.constraints = 0
        self.work = 0
        self.allocate(0, 0)

    def allocate(self, columns: int, constraints: int) -> None:
        self.factors = Factors(columns, constraints, MOST_UPDATES)
        self.by_column = Sparse(columns)
        self.lower, self.upper, self.value, self.dual = [real_zeros(constraints) for _ in range(4)]
        self.rate, self.weight = real_zeros(constraints), real_zeros(constraints)
        self.excess = real_zeros(constraints)
        """The square of each constraint's violation, over its weight."""
        self.side, self.listed, self.moving = [integer_zeros(constraints + 1) for _ in range(3)]
        self.used = integer_zeros(columns + 1)
        self.moving_count = self.used_count = 0
        """The lengths of `moving`, the constraints with a rate, and `used`, the steps with a multiple."""
        self.multiples, self.shift = real_zeros(columns), real_zeros(columns)

    def load(self) -> None:
        """Take the matrix as it is now, and the basis that it remembers."""
        matrix = self.matrix
        self.columns = n = matrix.columns
        self.constraints = n + matrix.rows
        if n > len(self.shift) or self.constraints > len(self.value):
            self.allocate(min(2 * n, matrix.entries), 2 * self.constraints)
        for k in range(n):
            self.declare(k, matrix.column_lower[k], matrix.column_upper[k], matrix.status[matrix.entry_at[k]])
        for row in range(matrix.rows):
            self.declare(n + row, matrix.row_lower[row], matrix.row_upper[row], matrix.row_status[row])
        self.moving_count = 0
        self.by_column.clear(n)
        for k in range(matrix.start[matrix.rows]):
            self.by_column.count(matrix.index[k])
        self.by_column.allot(n)
        for row in range(matrix.rows):
            for k in range(matrix.start[row], matrix.start[row + 1]):
                self.by_column.put(matrix.index[k], n + row, matrix.value[k])
        self.work += 4 * self.constraints + 4 * matrix.start[matrix.rows]
        self.factorise()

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

    def judge(self, k: int) -> None:
        excess = max(self.lower[k] - self.value[k], self.value[k] - self.upper[k])
        self.excess[k] = excess * excess / self.weight[k] if excess > FEASIBLE and self.side[k] == 0 else 0.0

    def go_to_ends(self) -> None:
        for step in range(self.columns):
            k = self.factors.row_at[step]
            self.shift[step] = self.end(k) - self.value[k]
        self.find_rates()
        self.move(1)

    def find_edge(self, step: int) -> None:
        """The `rate` of each constraint, as one active constraint rises and the others stay."""
        for other in range(self.columns):
            self.shift[other] = 0
        self.shift[step] = 1
        self.find_rates()

    def find_rates(self) -> None:
        by_column = self.by_column
        self.factors.ftran(self.shift)
        for position in range(self.moving_count):
            self.rate[self.moving[position]] = 0
        count = 0
        for step in range(self.columns):
            rate = self.shift[step]
            if rate != 0:
                column = self.factors.column_at[step]
                self.rate[column] = rate
                self.moving[count] = column
                count += 1
                for entry in range(by_column.start[column], by_column.start[column + 1]):
                    k = by_column.index[entry]
                    self.moving[count] = k
                    count += self.rate[k] == 0
                    self.rate[k] = self.rate[k] + rate * by_column.value[entry] + TOUCHED
        self.moving_count = count
        self.work += 3 * self.columns + 14 * count + self.factors.etas.start[self.factors.updates]

    def move(self, distance: float) -> None:
        for position in range(self.moving_count):
            k = self.moving[position]
            self.value[k] += distance * self.rate[k]
            self.judge(k)

    def find_tableau_row(self, k: int) -> None:
        """The `multiples` of the active constraints that add up to another."""
        matrix = self.matrix
        for step in range(self.columns):
            self.multiples[step] = 0
        if k < self.columns:
            self.multiples[self.factors.column_step[k]] = 1
        else:
            for j in range(matrix.start[k - self.columns], matrix.start[k - self.columns + 1]):
                self.multiples[self.factors.column_step[matrix.index[j]]] = matrix.value[j]
        self.factors.btran(self.multiples)
        count = 0
        for step in range(self.columns):
            self.used[count] = step
            count += abs(self.multiples[step]) > DROPPED
        self.used_count = count
        self.work += 4 * self.columns + 16 * count

    def price(self) -> None:
        """The duals of the true costs."""
        for column in range(self.columns):
            self.multiples[self.factors.column_step[column]] = self.matrix.cost[column]
        self.factors.btran(self.multiples)
        for step in range(self.columns):
            self.dual[self.factors.row_at[step]] = self.multiples[step]
        self.work += 4 * self.columns + self.factors.entries

    def exchange(self, step: int, entering: int, side: int) -> None:
        """Go along the edge that was found to a constraint that was expressed, and make that active."""
        leaving = self.factors.row_at[step]
        self.side[entering] = side
        self.side[leaving] = 0
        self.move((self.end(entering) - self.value[entering]) / self.rate[entering])
        dual = self.dual[leaving] / self.multiples[step]
        for position in range(self.used_count):
            self.dual[self.factors.row_at[self.used[position]]] -= dual * self.multiples[self.used[position]]
        self.dual[entering] = dual
        self.dual[leaving] = 0
        self.factors.replace(step, entering, self.multiples, self.used[: self.used_count])
        if self.factors.needs_refactorisation():
            self.factorise()

    def is_accurate(self, step: int, entering: int) -> bool:
        """The pivot is computed twice, by row and by column. If they differ, the factors are renewed."""
        pivot = self.multiples[step]
        return abs(self.rate[entering] - pivot) <= 1e-6 * abs(pivot)

    def objective(self) -> float:
        total = 0.0
        for column in range(self.columns):
            total += self.matrix.cost[column] * self.value[column]
        return total
