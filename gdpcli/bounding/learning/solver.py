"""The search: propagate, and then learn from the conflict or decide.

Its caller restarts it, and judges points.
"""

from collections.abc import Callable

import cython

from gdpcli.bounding.learning.activity import Activity
from gdpcli.bounding.learning.analysis import Analysis
from gdpcli.bounding.learning.clauses import Clauses
from gdpcli.bounding.learning.linear_program import LinearRelaxation
from gdpcli.bounding.learning.resources import Resources
from gdpcli.bounding.learning.trail import Literals
from gdpcli.numerics.vectors import real_zeros

if not cython.compiled:
    from gdpcli.bounding.learning.trail import DECISION, LARGEST
    from gdpcli.numerics.arithmetic import finite

# How a search ends:
PAUSED = 0
REFUTED = 1
EXHAUSTED = 2
"""The assumptions cannot all hold."""
CORNER = 3
"""No decision is left, and `point` has the lower bounds, which meet all rows at the least objective."""
LEAF = 4
"""No decision is left, and `point` has the LP's solution."""
STUCK = 5

LEAF_ROUNDS = 20  # of tangents; with every integer fixed, they alone close a convex gap
LP_SHARES = 0.01, 0.9  # of the work for LPs before decisions: when they never pay, and when they always do
SHORT = 3  # literals; such a clause is worth sending to other workers


class Solver:
    def __init__(self, relaxation: LinearRelaxation, resources: Resources, activity: Activity) -> None:
        self.trail, self.rows, self.operations = relaxation.trail, relaxation.rows, relaxation.operations
        self.relaxation, self.resources, self.activity = relaxation, resources, activity
        self.clauses = Clauses(self.trail)
        self.analysis = Analysis(self.rows, self.clauses, self.operations, activity)
        self.assumptions = Literals()
        self.assumed = 0
        """How many of them are known to hold."""
        self.point = real_zeros(self.trail.variables)
        self.conflicts = self.decisions = self.lps = 0
        self.lp_work = self.lp_credit = 0.0
        self.lp_share = 0.1
        self.is_relaxed = self.is_refuted = False
        self.shared: list[list[tuple[int, float]]] | None = None
        """Collects the short clauses, if it is a list."""
        self.audit: Callable[[list[tuple[int, float]]], None] | None = None

    def search(self, conflicts: int, work: float) -> int:
        """Until there have been so many conflicts, or so much work."""
        while self.conflicts < conflicts and self.trail.work < work and not self.is_refuted:
            if not (self.propagate() and self.relax_if_due()):
                self.learn()
            elif self.trail.head < self.trail.size:
                continue
            elif self.assumed < self.assumptions.size:
                if not self.assume():
                    return EXHAUSTED
            elif self.activity.decide():
                self.decisions += 1
                self.is_relaxed = False
            elif self.is_corner():
                return CORNER
            elif self.relax(LEAF_ROUNDS):
                return self.take_solution()
            else:
                self.learn()
        return REFUTED if self.is_refuted else PAUSED

    def propagate(self) -> bool:
        """The cheap goes first: clauses and edges, then rows, operations and resources."""
        trail = self.trail
        possible = True
        while possible:
            if trail.head < trail.size:
                trail.head += 1
                possible = self.wake(trail.head - 1)
            elif self.rows.head != self.rows.tail:
                possible = self.rows.propagate_next()
            elif self.operations.waiting.size:
                possible = self.operations.propagate_next()
            elif self.resources.waiting.size:
                possible = self.resources.propagate_next()
            else:
                break
        if possible and trail.level == 0:
            trail.commit()
        return possible

    def wake(self, position: int) -> bool:
        variable = self.trail.variable[position]
        if self.trail.latest[variable] != position:
            return True
        self.operations.wake(variable)
        self.resources.wake(variable)
        return self.clauses.wake(position) and self.rows.wake(position)

    def learn(self) -> None:
        self.conflicts += 1
        level = self.analysis.analyse() if self.trail.level else -1
        learnt = self.analysis.learnt
        if self.audit is not None:
            self.audit(learnt.between(0, learnt.size if level >= 0 else 0))
        if level < 0:
            self.is_refuted = True
            return
        if self.shared is not None and learnt.size <= SHORT:
            self.shared.append(learnt.between(0, learnt.size))
        self.backtrack(level)
        reason = self.clauses.add(learnt, self.analysis.levels) if learnt.size > 1 else DECISION
        self.trail.push(
            learnt.variable[0] ^ 1, self.trail.opposite(learnt.variable[0], learnt.value[0]), reason
        )
        self.activity.decay()

    def backtrack(self, level: int) -> None:
        if level < self.trail.level:
            self.rows.forget()
            self.operations.waiting.clear()
            self.resources.waiting.clear()
            self.activity.release(self.trail.level_start[level + 1])
            self.trail.backtrack(level)
        self.assumed, self.is_relaxed = 0, False

    def assume(self) -> bool:
        """Decide the first assumption that does not hold yet. False if there is no room left for it.

        One that is too large to decide on is passed over.
        """
        trail = self.trail
        while self.assumed < self.assumptions.size:
            variable, value = self.assumptions.variable[self.assumed], self.assumptions.value[self.assumed]
            self.assumed += 1
            trail.work += 1
            if trail.bound[variable] < value:
                if trail.opposite(variable, value) <= trail.bound[variable ^ 1]:
                    return False
                if abs(value) < LARGEST:
                    trail.decide(variable, value)
                    break
        return True

    def relax_if_due(self) -> bool:
        """The LP's share of the work grows with each conflict that it finds, and shrinks otherwise."""
        trail = self.trail
        self.lp_credit += self.lp_share * (trail.work - self.lp_work)
        self.lp_work = trail.work
        if self.is_relaxed or self.lp_credit < 0 or self.assumed < self.assumptions.size:
            return True
        possible = self.relax(1)
        self.lp_credit = min(self.lp_credit, 100 * (trail.work - self.lp_work)) - (trail.work - self.lp_work)
        least, most = LP_SHARES
        self.lp_share = max(least, 0.98 * self.lp_share) if possible else min(most, 1.1 * self.lp_share)
        return possible

    def relax(self, rounds: int) -> bool:
        self.lps += 1
        self.is_relaxed = True
        return self.relaxation.propagate(rounds)

    def is_corner(self) -> bool:
        trail, rows = self.trail, self.rows
        for variable in range(0, trail.variables, 2):
            self.point[variable], self.point[variable + 1] = trail.bound[variable], -trail.bound[variable]
            if self.operations.count or not finite(self.point[variable]):
                return False
        trail.work += trail.variables + rows.terms.size
        for row in range(rows.count):
            if rows.is_enforced(row) and not rows.is_met_at(row, self.point):
                return False
        return True

    def take_solution(self) -> int:
        for quantity in range(self.trail.variables // 2):
            self.point[2 * quantity] = self.relaxation.matrix.point[quantity]
        return LEAF if self.relaxation.lp.solved and not self.relaxation.lp.unbounded else STUCK

    def attempt(self, variable: int, value: float) -> bool:
        """With all propagated: decide a literal. If that fails, all stays as it was."""
        if self.trail.bound[variable] >= value or self.trail.is_false(variable, value):
            return self.trail.bound[variable] >= value
        self.trail.decide(variable, value)
        if self.propagate():
            return True
        self.backtrack(self.trail.level - 1)
        return False

    def restart(self) -> bool:
        """Go back to level 0, without assumptions. False if nothing is left."""
        self.backtrack(0)
        self.assumptions.size = 0
        if not (self.is_refuted or self.propagate()):
            self.learn()
        return not self.is_refuted

    def require(self, variable: int, value: float) -> None:
        """At level 0, with a whole value for an integer."""
        self.is_refuted = self.is_refuted or not self.trail.push(variable, value, DECISION)

    def forbid(self, clause: list[tuple[int, float]]) -> None:
        """At level 0, with all propagated: take up a clause that was learnt elsewhere."""
        trail, learnt = self.trail, self.analysis.learnt
        learnt.size = 0
        for variable, value in clause:
            if trail.is_false(variable, value):
                return
            if trail.bound[variable] < value:
                learnt.add(variable, value)
        if learnt.size > 1:
            self.clauses.add(learnt, learnt.size)
        elif learnt.size:
            trail.push(learnt.variable[0] ^ 1, trail.opposite(learnt.variable[0], learnt.value[0]), DECISION)
        else:
            self.is_refuted = True
