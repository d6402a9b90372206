"""A vertex that outlives its LP: it takes new bounds and rows, and goes back after a trial."""

import cython

from gdpcli.lp.vertex import Vertex
from gdpcli.numerics.vectors import integer_zeros, longer_integers, real_zeros

if not cython.compiled:
    from gdpcli.lp.matrix import BASIC
    from gdpcli.lp.vertex import SETTLED


class WarmVertex(Vertex):
    def allocate(self, columns: int, constraints: int) -> None:
        Vertex.allocate(self, columns, constraints)
        self.marked_value, self.marked_dual, self.marked_weight = [real_zeros(constraints) for _ in range(3)]
        self.marked_lower, self.marked_upper = real_zeros(constraints), real_zeros(constraints)
        self.marked_side = integer_zeros(constraints)

    def can_update(self) -> bool:
        """Whether the matrix has only gained rows and bounds since it was loaded."""
        matrix = self.matrix
        is_same = self.version == matrix.version and self.columns == matrix.columns
        return is_same and matrix.columns + matrix.rows <= len(self.value)

    def update(self) -> None:
        """Take the new bounds, and the new rows as inactive ones. The factors and the weights stay."""
        matrix = self.matrix
        n = self.columns
        for k in range(n):
            self.change_sides(k, matrix.column_lower[k], matrix.column_upper[k])
        for row in range(self.constraints - n):
            self.change_sides(n + row, matrix.row_lower[row], matrix.row_upper[row])
        if len(self.earlier) < len(matrix.index):
            self.earlier = longer_integers(self.earlier, len(matrix.index))
            self.row_of = longer_integers(self.row_of, len(matrix.index))
        for row in range(self.constraints - n, matrix.rows):
            self.declare(n + row, matrix.row_lower[row], matrix.row_upper[row], BASIC)
            for k in range(matrix.start[row], matrix.start[row + 1]):
                column = matrix.index[k]
                self.value[n + row] += matrix.value[k] * self.value[column]
                self.earlier[k], self.row_of[k] = self.latest[column], n + row
                self.latest[column] = k
            self.judge(n + row)
        self.constraints = n + matrix.rows
        self.work += self.constraints
        if self.is_displaced:
            self.go_to_ends()

    def change_sides(self, k: int, lower: float, upper: float) -> None:
        if lower != self.lower[k] or upper != self.upper[k]:
            self.lower[k], self.upper[k] = lower, upper
            self.judge(k)
            if self.side[k]:
                self.side[k] = self.finite_side(k, self.side[k])
                self.is_displaced = self.is_displaced or abs(self.end(k) - self.value[k]) > SETTLED

    def mark(self, pivots: int) -> None:
        """Remember an optimal vertex for `roll_back`. Until then it keeps its factors, for so many pivots."""
        factors, count = self.factors, self.constraints
        if factors.room() < pivots or factors.etas.start[factors.updates] > 2 * factors.entries + 200:
            self.factorise()
            self.price()
        self.marked_updates, self.marked_constraints = factors.updates, count
        self.marked_objective, self.marked_drift, self.marked_work = (
            self.objective,
            self.drift,
            factors.eta_work,
        )
        self.last_update = factors.updates + min(pivots, factors.room())
        self.marked_value[:count], self.marked_dual[:count] = self.value[:count], self.dual[:count]
        self.marked_lower[:count], self.marked_upper[:count] = self.lower[:count], self.upper[:count]
        self.marked_weight[:count], self.marked_side[:count] = self.weight[:count], self.side[:count]

    def roll_back(self) -> bool:
        """Before the matrix loses its new rows. False if it has been loaded anew since the mark."""
        matrix, count = self.matrix, self.marked_constraints
        if self.marked_updates < 0:
            return False
        first = matrix.start[count - self.columns]
        for k in range(matrix.start[self.constraints - self.columns] - 1, first - 1, -1):
            self.latest[matrix.index[k]] = self.earlier[k]
        self.clear_excess()
        self.factors.truncate(self.marked_updates)
        self.work += self.factors.eta_work - self.marked_work + 2 * count
        self.objective, self.drift, self.factors.eta_work = (
            self.marked_objective,
            self.marked_drift,
            self.marked_work,
        )
        self.value[:count], self.dual[:count] = self.marked_value[:count], self.marked_dual[:count]
        self.lower[:count], self.upper[:count] = self.marked_lower[:count], self.marked_upper[:count]
        self.weight[:count], self.side[:count] = self.marked_weight[:count], self.marked_side[:count]
        self.constraints, self.marked_updates = count, -1
        return True
