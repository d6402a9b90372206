"""The bound that some duals prove, whoever proposed them.

For any multipliers y, ``c x = y A x + (c - y A) x``, and each part is bounded by the rows' sides and
the columns' bounds (Neumaier and Shcherbina). With c = 0 and a positive bound, y is a Farkas proof.
"""

import cython

from gdpcli.lp.elimination import Elimination
from gdpcli.lp.matrix import Matrix
from gdpcli.numerics.vectors import Reals, integer_zeros, real_zeros

if not cython.compiled:
    from gdpcli.numerics.arithmetic import clamp, finite, inf

FAR = 1e6
"""In the LP's units. The residue of a reduced cost, times a bound beyond this, would spoil the bound."""
RESIDUE = 1e-10
"""A reduced cost within this share of its terms may be due to inexact duals alone."""
MOST_ELIMINATED = 120  # columns; the elimination is dense, and so cubic


class DualBound:
    """`reduced` and `error` enclose the reduced costs of the last bound.

    A residue on a column with a far or missing bound is eliminated, by showing that duals exist
    nearby for which it is 0. Where doubles cannot show that, it is taken as 0, and `assumed` names the entry.
    """

    def __init__(self, matrix: Matrix) -> None:
        self.matrix = matrix
        self.reduced, self.error, self.size = [real_zeros(matrix.entries) for _ in range(3)]
        self.equation = integer_zeros(matrix.entries)
        self.duals = real_zeros(0)
        self.elimination = Elimination()
        self.is_proof = False
        """False while a heuristic runs, which may take any residue as 0."""
        self.assumed = self.suspect = -1
        self.weight = self.least_dual = 0.0

    def bound(self, duals: Reals, cost_weight: float) -> float:
        """Any duals give a bound, so stray ones that meet a missing bound are left out on a second try."""
        self.duals, self.weight = duals, cost_weight
        bound = self.attempt(1e-14)
        if bound == -inf or self.suspect >= 0:
            bound = self.attempt(1e-9)
            bound = bound if bound > -inf else self.attempt(1e-14)
        if self.suspect >= 0 and bound > (-inf if cost_weight else 0.0):
            self.assumed = self.matrix.entry_at[self.suspect]
        return bound

    def attempt(self, least_dual: float) -> float:
        self.least_dual = least_dual
        self.suspect = -1
        total = self.add_rows()
        count = self.list_residues()
        loss = 0.0
        if count > 0:
            affordable = self.is_proof and count <= (MOST_ELIMINATED if self.assumed < 0 else 8)
            loss = self.eliminate(count) if affordable else inf
        if loss == inf:
            loss = 0
            self.blur_residues()
        total = self.add_columns(total - loss)
        return total if finite(total) else -inf

    def interior_bound(self, duals: Reals, least_dual: float) -> float:
        """For duals that are not those of a basis. It assumes nothing.

        A barrier gives the right sign to the reduced cost of a column with a bound, but leaves a residue on a
        free one. That is moved into the dual of an equation. The last rows go first, as they define sums of
        the earlier ones.
        """
        matrix = self.matrix
        self.duals, self.weight, self.least_dual, self.suspect = duals, 1, least_dual, -1
        total = self.add_rows()
        for column in range(matrix.columns):
            self.equation[column] = -1
        for row in range(matrix.rows - 1, -1, -1):
            place = self.free_column(row) if matrix.row_lower[row] == matrix.row_upper[row] else -1
            if place >= 0:
                total = self.absorb(row, place, total)
        total = self.add_columns(total)
        return total if finite(total) and self.is_proof and self.suspect < 0 else -inf

    def free_column(self, row: int) -> int:
        """The place in a row of its last. It is -1 if the row has none, or one whose residue is gone."""
        matrix = self.matrix
        found = -1
        for k in range(matrix.start[row], matrix.start[row + 1]):
            column = matrix.index[k]
            if self.equation[column] >= 0:
                return -1
            if matrix.column_lower[column] <= -FAR and matrix.column_upper[column] >= FAR:
                found = k
        return found

    def absorb(self, row: int, place: int, total: float) -> float:
        """Some change of an equation's dual, within `doubt` of `change`, makes a reduced cost exactly 0."""
        matrix = self.matrix
        pivot = matrix.index[place]
        change = self.reduced[pivot] / matrix.value[place]
        doubt = 1.001 * self.error[pivot] / abs(matrix.value[place]) + 2e-15 * abs(change)
        for k in range(matrix.start[row], matrix.start[row + 1]):
            column = matrix.index[k]
            self.reduced[column] -= change * matrix.value[k]
            self.error[column] += doubt * abs(matrix.value[k]) + 1.2e-16 * abs(self.reduced[column])
        self.reduced[pivot] = self.error[pivot] = 0
        self.equation[pivot] = row
        side = matrix.row_lower[row]
        loss = doubt * abs(side) + (abs(change) + doubt) * matrix.row_error[row]
        return total + change * side - (loss + 4e-16 * abs(total))

    def side(self, row: int) -> float:
        """The one that a row's dual leans on. Not finite if the row takes no part."""
        y = self.duals[row]
        if not abs(y) > self.least_dual:
            return inf
        return self.matrix.row_lower[row] if y > 0 else self.matrix.row_upper[row]

    def add_rows(self) -> float:
        """``y b``, less its error. Leaves the reduced costs, each with a running bound on its error."""
        matrix = self.matrix
        for column in range(matrix.columns):
            self.reduced[column] = self.weight * matrix.cost[column]
            self.size[column] = abs(self.reduced[column])
            self.error[column] = 0
        total = error = 0.0
        for row in range(matrix.rows):
            y = self.duals[row]
            side = self.side(row) if y != 0 else inf
            if -inf < side < inf:
                total += y * side
                error += abs(y) * (matrix.row_error[row] + 6e-16 * abs(side)) + 1.2e-16 * abs(total)
                for k in range(matrix.start[row], matrix.start[row + 1]):
                    column = matrix.index[k]
                    self.reduced[column] -= y * matrix.value[k]
                    self.size[column] += abs(y * matrix.value[k])
                    self.error[column] += 1.2e-16 * abs(self.reduced[column])
        for column in range(matrix.columns):
            self.error[column] += 8e-16 * self.size[column]
        return total - error

    def reach(self, column: int) -> float:
        return max(-self.matrix.column_lower[column], self.matrix.column_upper[column])

    def list_residues(self) -> int:
        """Number the columns whose residues could meet a far bound. Returns 0 if none does."""
        count = 0
        harmful = False
        for column in range(self.matrix.columns):
            self.equation[column] = -1
            if abs(self.reduced[column]) < RESIDUE * self.size[column] and self.reach(column) >= FAR:
                self.equation[column] = count
                count += 1
                harmful = harmful or self.is_doubtful(column) or abs(self.end(column)) >= FAR
        return count if harmful else 0

    def is_doubtful(self, column: int) -> bool:
        return abs(self.reduced[column]) < self.error[column]

    def end(self, column: int) -> float:
        matrix = self.matrix
        return matrix.column_lower[column] if self.reduced[column] > 0 else matrix.column_upper[column]

    def is_pivot(self, row: int) -> bool:
        """Whether a row's dual may be corrected, and a listed column would gain by it."""
        matrix = self.matrix
        if not finite(self.side(row)):
            return False
        for k in range(matrix.start[row], matrix.start[row + 1]):
            if self.equation[matrix.index[k]] >= 0:
                return True
        return False

    def eliminate(self, count: int) -> float:
        """Solve ``dy A = residues``. Returns what the rows' sides lose by dy; infinite if it fails."""
        matrix = self.matrix
        system = self.elimination
        rows = []
        for row in range(matrix.rows):
            if self.is_pivot(row):
                rows.append(row)
        if len(rows) > 4 * MOST_ELIMINATED:
            return inf
        system.begin(count, len(rows))
        for unknown, row in enumerate(rows):
            system.room[unknown] = abs(self.duals[row])
            for k in range(matrix.start[row], matrix.start[row + 1]):
                if self.equation[matrix.index[k]] >= 0:
                    system.put(self.equation[matrix.index[k]], unknown, matrix.value[k])
        for column in range(matrix.columns):
            if self.equation[column] >= 0:
                cost = self.weight * matrix.cost[column]
                system.put_side(self.equation[column], self.reduced[column], self.error[column], cost)
        return self.correct(rows) if system.solve() else inf

    def correct(self, rows: list[int]) -> float:
        matrix = self.matrix
        system = self.elimination
        loss = 0.0
        for unknown, row in enumerate(rows):
            change = system.change[unknown]
            loss += change * (abs(self.side(row)) + matrix.row_error[row])
            for k in range(matrix.start[row], matrix.start[row + 1]):
                self.error[matrix.index[k]] += change * abs(matrix.value[k])
        for column in range(matrix.columns):
            if self.equation[column] >= 0:
                self.reduced[column] = system.residue[self.equation[column]]
                self.error[column] = system.residue_error[self.equation[column]]
        return loss

    def blur_residues(self) -> None:
        """Without the elimination, nothing tells a residue from a reduced cost that is truly so small."""
        for column in range(self.matrix.columns):
            if self.equation[column] >= 0 and abs(self.end(column)) >= FAR:
                self.error[column] += 2 * abs(self.reduced[column])

    def add_columns(self, total: float) -> float:
        matrix = self.matrix
        error = 2.4e-16 * abs(total)
        for column in range(matrix.columns):
            reduced = self.reduced[column]
            if self.is_doubtful(column):
                reach = self.reach(column)
                if reach >= FAR and (abs(reduced) + self.error[column]) * reach > 1e-9 * (1 + abs(total)):
                    self.suspect = column if self.is_proof else -1
                    reach = abs(clamp(0, matrix.column_lower[column], matrix.column_upper[column]))
                error += (abs(reduced) + self.error[column]) * reach
            elif reduced != 0:
                total += reduced * self.end(column)
                error += self.error[column] * abs(self.end(column)) + 1.2e-16 * abs(total)
        return total - error

    def sure_cost(self, column: int) -> float:
        """As much of a reduced cost as is certain."""
        reduced = self.reduced[column]
        return reduced - clamp(reduced, -self.error[column], self.error[column])
