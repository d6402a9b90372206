"""Solves a matrix, and earns each bound from the duals instead of trusting the solver."""

import cython

from gdpcli.lp.duality import DualBound
from gdpcli.lp.fallback import MOST_PIVOTS, Answer, Fallback
from gdpcli.lp.matrix import Matrix
from gdpcli.lp.simplex import Simplex
from gdpcli.numerics.vectors import Reals, real_zeros

if not cython.compiled:
    from gdpcli.lp.matrix import AT_LOWER, AT_UPPER, BASIC
    from gdpcli.lp.simplex import CUT_OFF, FAILED, INFEASIBLE, OPTIMAL
    from gdpcli.numerics.arithmetic import clamp, finite, inf

LARGEST = 2**31 if cython.compiled else 60
"""Interpreted, an LP with more rows and columns than this goes straight to HiGHS."""
LARGEST_COLD = 10_000
"""So does one with more than this that has no basis yet, since HiGHS's presolve then pays."""
LEAST_WORK, WORK_FOR_EACH_ENTRY = 400_000_000, 2000
"""Of the simplex on a large LP. One that needs more has dense pivots, and HiGHS takes fewer of those."""
NEAREST_REACH = 1e3  # in the LP's units
ATTEMPTS = 20  # restarts of the simplex on one LP, each after a claim that its duals did not prove


class LinearProgram:
    """After `solve`, `solved` says whether the matrix's `point` is a solution."""

    def __init__(self, matrix: Matrix, highs: Fallback) -> None:
        self.matrix = matrix
        self.highs = highs
        self.simplex = Simplex(matrix, highs.limits)
        self.proof = DualBound(matrix)
        self.duals = real_zeros(0)
        self.rays: list[list[float]] = []
        """The directions of the last few unbounded LPs. They are hints, and prove nothing."""
        self.solved = self.unbounded = self.has_new_costs = False
        self.reach = NEAREST_REACH
        """How far out the point of an unbounded LP is sought."""
        self.pivots = MOST_PIVOTS
        """The most that HiGHS may take."""
        self.at_vertex = False
        """Whether the simplex is at the last solution, from which it can go on."""
        self.is_dense = False
        """Set for a solve whose pivots are likely to be many and dense."""
        self.estimate = -inf
        """The objective that the last trial reached. It proves nothing."""

    def solve(self, cutoff_bound: float = inf) -> float:
        """A proven lower bound: infinite if there is no solution, minus infinity if nothing is known.

        It may stop without a solution once the bound is `cutoff_bound`.
        """
        matrix = self.matrix
        bound = self.optimise((cutoff_bound - matrix.offset) / matrix.cost_unit)
        if self.unbounded:
            self.find_point()
        return self.unscaled(bound)

    def prove(self, duals: Reals) -> float:
        """The bound that an interior-point method's duals prove, with no solve.

        A barrier gives every row a dual. Where a ray costs nothing, only the bound without those is finite.
        """
        bound = -inf
        for least_dual in (0.0, 1e-12, 1e-9):
            bound = max(bound, self.proof.interior_bound(duals, least_dual))
        return self.unscaled(bound)

    def unscaled(self, bound: float) -> float:
        bound = self.matrix.offset + self.matrix.cost_unit * bound
        return bound - 2.3e-16 * abs(bound) if finite(bound) else bound

    def mark(self, pivots: int) -> None:
        """At a vertex, begin a trial of so many pivots. The matrix may then be refined."""
        self.simplex.mark(pivots)

    def try_solving(self, cutoff_bound: float) -> float:
        """As `solve`, but it may stop at the trial's last pivot, and leaves the last solution as it is."""
        bound = self.pivot((cutoff_bound - self.matrix.offset) / self.matrix.cost_unit)
        self.estimate = self.unscaled(max(bound, self.simplex.objective))
        return self.unscaled(bound)

    def roll_back(self) -> bool:
        """End a trial. False if the vertex from before it is lost."""
        self.at_vertex = self.simplex.roll_back()
        if self.at_vertex:
            self.matrix.truncate(self.simplex.constraints - self.simplex.columns)
        return self.at_vertex

    def begin_extremes(self) -> None:
        """Take the objective off a matrix, for calls of `extreme`."""
        for column in range(self.matrix.columns):
            self.matrix.cost[column] = 0

    def extreme(self, entry: int, sign: int) -> float:
        """A proven lower bound on ``sign * entry``."""
        self.matrix.cost[self.matrix.position[entry]] = sign
        self.has_new_costs = True
        bound = self.optimise(inf)
        self.matrix.cost[self.matrix.position[entry]] = 0
        return bound * self.matrix.unit[entry]

    def approach(self, target: dict[int, float]) -> None:
        """Replace the objective by a linear pull on each entry towards a value, and solve."""
        matrix = self.matrix
        self.begin_extremes()
        for entry, value in target.items():
            if matrix.position[entry] >= 0:
                is_inside = matrix.low[entry] < value < matrix.high[entry]
                lead = (
                    matrix.point[entry] - value if is_inside else 1.0 if value <= matrix.low[entry] else -1.0
                )
                matrix.cost[matrix.position[entry]] = 0 if abs(lead) < 1e-6 else 1 if lead > 0 else -1
        self.has_new_costs = True
        self.optimise(inf)

    def optimise(self, cutoff: float) -> float:
        matrix = self.matrix
        self.solved = self.unbounded = False
        self.reserve_duals()
        if matrix.rows == 0:
            self.at_vertex = False
            return self.solve_box()
        size = matrix.rows + matrix.columns
        is_ours = not self.is_dense and size <= LARGEST and (size <= LARGEST_COLD or self.has_basis())
        bound = self.pivot(cutoff) if is_ours else -inf
        if bound > -inf:
            return bound
        self.at_vertex = False
        bound = self.take(self.highs.solve(matrix, True, self.pivots))
        if bound == -inf and not self.unbounded:
            bound = self.take(self.highs.solve(matrix, False, self.pivots))
        return bound

    def has_basis(self) -> bool:
        return self.matrix.basis.find(BASIC, 0, self.matrix.entries) >= 0

    def reserve_duals(self) -> None:
        if len(self.duals) < self.matrix.rows:
            self.duals = real_zeros(2 * self.matrix.rows)

    def pivot(self, cutoff: float) -> float:
        simplex = self.simplex
        is_trial = simplex.marked_updates >= 0
        if self.at_vertex and simplex.can_update():
            simplex.update()
            if self.has_new_costs:
                simplex.price()
        else:
            simplex.load()
        self.has_new_costs = False
        size = simplex.constraints + self.matrix.start[self.matrix.rows]
        budget = min(max(LEAST_WORK, WORK_FOR_EACH_ENTRY * size), 20 * size * (simplex.constraints + 100))
        self.at_vertex = False
        for _ in range(ATTEMPTS):
            outcome = simplex.solve(cutoff + 1e-6 * (1 + abs(cutoff)), budget)
            if simplex.is_shifted and (outcome == CUT_OFF or (outcome == FAILED and is_trial)):
                simplex.price()
            self.read_duals()
            if outcome == OPTIMAL and not is_trial:
                self.read_vertex()
            if outcome == OPTIMAL or (outcome == FAILED and is_trial):
                return self.dual_bound(1)
            if outcome == CUT_OFF:
                bound = self.dual_bound(1)
                if bound > cutoff:
                    return bound
                cutoff = inf
            elif outcome == INFEASIBLE and self.dual_bound(0) > 0:
                return inf
            elif not (outcome == INFEASIBLE and simplex.shift_bound()):
                break
        return -inf

    def read_duals(self) -> None:
        self.reserve_duals()
        for row in range(self.matrix.rows):
            self.duals[row] = self.simplex.dual[self.matrix.columns + row]

    def read_vertex(self) -> None:
        matrix = self.matrix
        self.at_vertex = True
        self.clear_point()
        for column in range(matrix.columns):
            self.set_column(column, self.simplex.value[column], self.simplex.status(column))
        for row in range(matrix.rows):
            matrix.row_status[row] = self.simplex.status(matrix.columns + row)
        self.keep_basis()

    def take(self, answer: Answer) -> float:
        """The bound that an answer of HiGHS proves."""
        status, values, duals, basics = answer
        self.unbounded = status == "unbounded"
        for row in range(len(duals)):
            self.duals[row] = duals[row]
        if self.unbounded:
            self.keep_ray(values or [-cost for cost in self.matrix.cost[: self.matrix.columns]])
        elif status == "optimal":
            self.read_solution(values, basics)
            return self.dual_bound(1)
        return inf if duals and self.dual_bound(0) > 0 else -inf

    def keep_ray(self, ray: list[float]) -> None:
        matrix = self.matrix
        direction = [0.0] * matrix.entries
        for column in range(matrix.columns):
            direction[matrix.entry_at[column]] = ray[column] * matrix.unit[matrix.entry_at[column]]
        self.rays = [direction, *self.rays[:3]]

    def read_solution(self, values: list[float], basics: list[int]) -> None:
        matrix = self.matrix
        self.set_point(values)
        for row in range(matrix.rows):
            at_upper = matrix.row_lower[row] == -inf or (self.duals[row] < 0 and matrix.row_upper[row] < inf)
            matrix.row_status[row] = AT_UPPER if at_upper else AT_LOWER
        for basic in basics:
            if basic >= 0:
                matrix.status[matrix.entry_at[basic]] = BASIC
            else:
                matrix.row_status[-1 - basic] = BASIC
        self.keep_basis()

    def keep_basis(self) -> None:
        matrix = self.matrix
        self.solved = True
        matrix.basis[matrix.entries :] = bytes([BASIC]) * (len(matrix.basis) - matrix.entries)
        for row in range(matrix.rows):
            if matrix.row_key[row] >= 0 and matrix.row_status[row] != BASIC:
                matrix.status[matrix.row_key[row]] = matrix.row_status[row]

    def clear_point(self) -> None:
        """An entry that no row uses may take any value within its bounds."""
        matrix = self.matrix
        for entry in range(matrix.entries):
            matrix.status[entry] = AT_LOWER
            matrix.point[entry] = clamp(0, matrix.low[entry], matrix.high[entry])

    def set_column(self, column: int, value: float, status: int) -> None:
        matrix = self.matrix
        entry = matrix.entry_at[column]
        matrix.status[entry] = status
        value = value * matrix.unit[entry] if finite(value) else 0.0
        matrix.point[entry] = clamp(value, matrix.low[entry], matrix.high[entry])

    def set_point(self, values: list[float]) -> None:
        self.clear_point()
        for column in range(self.matrix.columns):
            value = values[column]
            status = AT_UPPER if value >= self.matrix.column_upper[column] else AT_LOWER
            self.set_column(column, value, status)

    def solve_box(self) -> float:
        """With no rows, each column goes to its cheaper end."""
        matrix = self.matrix
        bound = self.dual_bound(1)
        self.unbounded = bound == -inf
        self.set_point([self.near_bound(column, matrix.cost[column] < 0) for column in range(matrix.columns)])
        self.solved = True
        return bound

    def near_bound(self, column: int, upper: bool, reach: float = NEAREST_REACH) -> float:
        """A column's bound or, where it has none, a stand-in that serves to find a point."""
        low = self.matrix.column_lower[column]
        high = self.matrix.column_upper[column]
        span = reach * max(1.0, abs(low) if finite(low) else 0.0, abs(high) if finite(high) else 0.0)
        if upper:
            return high if finite(high) else span
        return low if finite(low) else -span

    def find_point(self) -> None:
        """Of an unbounded LP, find a point far out, to cut off or to branch at. It proves nothing."""
        for reach in (self.reach, 1e3 * self.reach, 1e6 * self.reach) if self.matrix.rows else ():
            lower = [self.near_bound(column, False, reach) for column in range(self.matrix.columns)]
            upper = [self.near_bound(column, True, reach) for column in range(self.matrix.columns)]
            answer = self.highs.solve_within(self.matrix, lower, upper)
            if answer.status == "optimal":
                self.take(answer)
                self.unbounded = True
                return

    def dual_bound(self, cost_weight: float) -> float:
        return self.proof.bound(self.duals, cost_weight)
