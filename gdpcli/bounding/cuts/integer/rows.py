"""Finds the inequalities to round or to lift: single rows, sums along balances, and rows of the tableau."""

from collections.abc import Iterator

import cython

from gdpcli.bounding.cuts.integer.aggregate import Aggregate
from gdpcli.bounding.cuts.integer.candidates import Candidates
from gdpcli.bounding.cuts.integer.covers import Covers
from gdpcli.bounding.cuts.integer.knapsack import Knapsack
from gdpcli.bounding.cuts.integer.paths import Paths
from gdpcli.bounding.cuts.integer.variables import Variables
from gdpcli.lp.factors import Sparse
from gdpcli.lp.solver import LinearProgram

if not cython.compiled:
    from math import floor, inf

    from gdpcli.bounding.cuts.integer.mir import round_knapsack

MOST_ROUNDED, LONGEST_PATH = 6, 14  # rows in a sum
LOOSEST = 0.1  # in the LP's units; a row with more slack gives no violated cut
INSIDE = 1e-6  # a real column this far from its bounds is worth eliminating
MOST_TABLEAU_ROWS = 200


class RowCuts:
    """For the LP's solution as it is now. Each kind of cut is offered to the candidates, within a budget."""

    def __init__(self, lp: LinearProgram, turn: int) -> None:
        """A later `turn` starts from other rows, in case the budget does not reach all."""
        self.lp, self.matrix = lp, lp.matrix
        self.variables = variables = Variables(lp.matrix)
        self.sum, self.cut = Aggregate(variables), Aggregate(variables)
        self.knapsack, self.candidates = Knapsack(variables), Candidates(variables)
        self.covers, self.paths = Covers(self.knapsack), Paths(self.knapsack)
        self.rows = self.promising_rows(turn)
        self.by_column = Sparse(variables.columns)
        self.link_balances()

    def work(self) -> int:
        return self.sum.work + self.cut.work + self.knapsack.work

    def is_tight(self, row: int) -> bool:
        """Variable bounds are put in later, and sums of cuts are only dense."""
        variables = self.variables
        is_own = self.matrix.row_key[row] >= 0 and not variables.is_bound[row]
        return is_own and variables.distance(variables.columns + row) <= LOOSEST

    def promising_rows(self, turn: int) -> list[int]:
        rows = []
        for row in range(self.matrix.rows):
            if self.variables.is_fractional[self.variables.columns + row] and self.is_tight(row):
                rows.append(row)
        middle = int(len(rows) * (0.618 * turn % 1))
        return rows[middle:] + rows[:middle]

    def link_balances(self) -> None:
        """For each real column that is off its bounds, the tight rows that can eliminate it."""
        matrix, variables = self.matrix, self.variables
        self.by_column.clear(variables.columns)
        for is_counted in range(2):
            for row in range(matrix.rows):
                if self.is_tight(row):
                    for k in range(matrix.start[row], matrix.start[row + 1]):
                        column = matrix.index[k]
                        if variables.step[column] == 0 and variables.distance(column) > INSIDE:
                            if is_counted:
                                self.by_column.put(column, row, matrix.value[k])
                            else:
                                self.by_column.count(column)
            if not is_counted:
                self.by_column.allot(variables.columns)

    def begin(self, row: int, sign: int) -> bool:
        """Start the sum with one side of a row. False if that is far from the solution."""
        variables, j = self.variables, self.variables.columns + row
        self.sum.clear()
        self.sum.add_row(row, sign)
        return (
            sign * ((variables.upper[j] if sign > 0 else variables.lower[j]) - variables.value[j]) <= LOOSEST
        )

    def extend(self, is_path: bool) -> bool:
        """Eliminate the real column whose distance from its bounds costs most. A path follows outflows."""
        best_column = best_row = -1
        most = 0.0
        for k in range(self.sum.length):
            j = self.sum.listed[k]
            a = self.sum.coefficient[j]
            if j < self.variables.columns and self.by_column.start[j] < self.by_column.start[j + 1]:
                cost = (a if a > 0 else 0.0 if is_path else -0.01 * a) * self.variables.distance(j)
                row = self.row_for(j) if cost > most else -1
                if row >= 0:
                    best_column, best_row, most = j, row, cost
        if best_row >= 0:
            self.sum.eliminate(best_column, best_row)
        return best_row >= 0

    def row_for(self, column: int) -> int:
        """Of the rows that the sum has not used, a tight and short one; or -1."""
        matrix, variables = self.matrix, self.variables
        best, least = -1, inf
        for k in range(self.by_column.start[column], self.by_column.start[column + 1]):
            row = self.by_column.index[k]
            factor = abs(self.sum.coefficient[column] / self.by_column.value[k])
            if not self.sum.is_listed[variables.columns + row] and 1e-4 < factor < 1e4:
                cost = 1e3 * factor * variables.distance(variables.columns + row)
                cost += matrix.start[row + 1] - matrix.start[row]
                if cost < least:
                    best, least = row, cost
            self.sum.work += 3
        return best

    def load_knapsack(self) -> bool:
        self.cut.copy(self.sum)
        self.cut.substitute_bounds()
        return self.knapsack.load(self.cut, False)

    def offer(self) -> bool:
        self.knapsack.write_cut(self.cut)
        return self.candidates.offer(self.cut)

    def starts(self, budget: int) -> Iterator[None]:
        """Begin the sum with each promising side of a row in turn, while the budget lasts."""
        end = self.work() + budget
        for row in self.rows:
            for sign in (-1, 1):
                if self.work() < end and self.begin(row, sign):
                    yield

    def knapsack_covers(self, budget: int) -> None:
        for _ in self.starts(budget):
            if self.load_knapsack() and self.covers.lift_knapsack_cover():
                self.offer()

    def flow_covers(self, budget: int) -> None:
        for _ in self.starts(budget):
            if self.load_knapsack() and self.covers.lift_flow_cover():
                self.offer()

    def mir_cuts(self, budget: int) -> None:
        for _ in self.starts(budget):
            self.round_sums()
        for row in range(self.matrix.rows):
            if self.variables.is_bound[row] and self.variables.is_fractional[self.variables.columns + row]:
                self.round_bound(row)

    def round_bound(self, row: int) -> None:
        """A variable bound, as in ``n - x <= 2.5``, is rounded as it is: substitution would cancel it."""
        for sign in range(-1, 2, 2):
            if (
                self.begin(row, sign)
                and self.knapsack.load(self.sum, False)
                and round_knapsack(self.knapsack)
            ):
                self.offer()

    def round_sums(self) -> None:
        for _ in range(MOST_ROUNDED):
            if self.round_sum() or not self.extend(False):
                return

    def round_sum(self) -> bool:
        return self.load_knapsack() and round_knapsack(self.knapsack) and self.offer()

    def flow_paths(self, budget: int) -> None:
        for _ in self.starts(budget):
            if self.follow_path():
                self.candidates.offer(self.cut)

    def follow_path(self) -> bool:
        """Leave the deepest cut of any length of it. False if none is violated."""
        best = INSIDE
        self.paths.begin()
        for _ in range(LONGEST_PATH):
            if not self.knapsack.load(self.sum, True):
                break
            self.paths.add_stage()
            depth = self.paths.depth()
            if depth > best:
                best = depth
                self.paths.write_cut(self.cut)
            if not self.extend(True):
                break
        return best > INSIDE

    def gomory_cuts(self, budget: int) -> None:
        """The simplex only proposes multipliers, so a poor tableau can weaken a cut but not falsify it."""
        variables, simplex = self.variables, self.lp.simplex
        end, ranked = self.work() + budget, []
        for j in range(variables.columns):
            if (
                variables.step[j] > 0
                and variables.is_fractional[j]
                and self.lp.at_vertex
                and not simplex.side[j]
            ):
                value = variables.value[j] / variables.step[j]
                ranked.append((abs(value - floor(value) - 0.5), j))
        for _, j in sorted(ranked)[:MOST_TABLEAU_ROWS]:
            if self.work() < end:
                self.add_up_tableau_row(j)
                self.round_sum()

    def add_up_tableau_row(self, column: int) -> None:
        simplex = self.lp.simplex
        simplex.find_tableau_row(column)
        self.sum.clear()
        for position in range(simplex.used_count):
            step = simplex.used[position]
            row = simplex.factors.row_at[step] - simplex.columns
            if row >= 0 and abs(simplex.multiples[step]) > 1e-11:
                self.sum.add_row(row, simplex.multiples[step] / self.variables.step[column])

    def offer_clique(self, literals: list[int]) -> None:
        """At most one holds. Literal 2e + v says that the binary entry e is v."""
        self.cut.clear()
        self.cut.limit = 1
        for literal in literals:
            entry = literal >> 1
            self.cut.add(self.matrix.position[entry], self.matrix.unit[entry] * (2 * (literal & 1) - 1), 0)
            self.cut.limit -= 1 - (literal & 1)
        self.candidates.offer(self.cut)
