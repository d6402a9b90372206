"""Resolves a conflict to its first unique implication point, as MiniSat's `analyze` does."""

import cython

from gdpcli.bounding.learning.activity import Activity
from gdpcli.bounding.learning.clauses import Clauses
from gdpcli.bounding.learning.operations import Operations
from gdpcli.bounding.learning.rows import Rows
from gdpcli.bounding.learning.trail import Literals
from gdpcli.numerics.vectors import integer_zeros, integers, real_zeros

if not cython.compiled:
    from gdpcli.bounding.learning.trail import CLAUSE, DECISION, OPERATION, ROW

DEEPEST = 6  # reasons of reasons, in showing that a literal follows from the others
# What is known of a position:
UNSEEN = 0
NEEDED = 1
RESOLVED = 2
NOT_IMPLIED = 3


class Analysis:
    """`learnt` is the result.

    Its first literal is the one to deny, and its second is of the level to go to.
    """

    def __init__(self, rows: Rows, clauses: Clauses, operations: Operations, activity: Activity) -> None:
        self.trail = rows.trail
        self.rows, self.clauses, self.operations, self.activity = rows, clauses, operations, activity
        self.learnt, self.reasons, self.seen = Literals(), Literals(), Literals()
        self.state, self.count = integer_zeros(0), integer_zeros(0)
        self.need = real_zeros(0)
        """Of a position's bound, as much as the conflict needs. `count` has the needed ones of each level."""
        self.strongest = integers([-1] * self.trail.variables)
        self.levels = 0

    def analyse(self) -> int:
        """Returns the level at which the learnt clause implies something, or -1 if it is empty."""
        trail = self.trail
        if len(self.state) <= trail.size + trail.level:
            self.state, self.count = [integer_zeros(2 * (trail.size + trail.level) + 2) for _ in range(2)]
            self.need = real_zeros(len(self.state))
        variable = trail.failed_variable
        value = trail.opposite(variable ^ 1, trail.bound[variable ^ 1])
        self.mark(variable ^ 1, trail.bound[variable ^ 1])
        self.resolve(
            trail.failed_reason,
            trail.size,
            variable,
            value if trail.is_integer[variable] else trail.failed_value,
        )
        position = trail.size - 1
        while position >= 0 and not (self.state[position] == NEEDED and self.is_implication_point(position)):
            if self.state[position] == NEEDED:
                self.state[position] = RESOLVED
                self.count[trail.level_of[position]] -= 1
                self.resolve(trail.reason[position], position, trail.variable[position], self.need[position])
            position -= 1
        level = self.collect(position)
        self.clear()
        return level

    def is_implication_point(self, position: int) -> bool:
        """A real variable's literal may hold together with its denial, which would teach nothing."""
        trail = self.trail
        is_deniable = trail.is_integer[trail.variable[position]] != 0 or trail.reason[position] == DECISION
        return is_deniable and self.count[trail.level_of[position]] == 1

    def resolve(self, reason: int, position: int, variable: int, value: float) -> None:
        self.reasons.size = 0
        self.explain(reason, position, variable, value)
        if reason & 3 == CLAUSE:
            self.clauses.bump(reason >> 2)
        for k in range(self.reasons.size):
            self.mark(self.reasons.variable[k], self.reasons.value[k])

    def explain(self, reason: int, position: int, variable: int, value: float) -> None:
        """Add to `reasons` some literals from before a position that imply another."""
        index, listed = reason >> 2, self.trail.listed
        if reason & 3 == ROW:
            self.rows.explain(index, position, variable, value, self.reasons)
        elif reason & 3 == CLAUSE:
            self.clauses.explain(index, variable, self.reasons)
        elif reason & 3 == OPERATION:
            self.operations.explain(index, position, variable, value, self.reasons)
        else:
            while listed.variable[index] >= 0:
                self.reasons.add(listed.variable[index], listed.value[index])
                index += 1

    def mark(self, variable: int, value: float) -> None:
        value = self.trail.rounded(variable, value)
        position = self.trail.position_of(variable, value)
        self.trail.work += 6
        if position < 0:
            return
        if self.state[position] == UNSEEN:
            self.state[position], self.need[position] = NEEDED, value
            self.count[self.trail.level_of[position]] += 1
            self.seen.add(position, 0)
            self.activity.bump(variable)
        self.need[position] = max(self.need[position], value)

    def collect(self, point: int) -> int:
        """Of the needed positions, take each variable's last, unless it follows from the others."""
        trail, learnt, seen = self.trail, self.learnt, self.seen
        learnt.size = 0
        if point < 0:
            return -1
        needed = seen.size
        for k in range(needed):
            if self.state[seen.variable[k]] == NEEDED:
                variable = trail.variable[seen.variable[k]]
                self.strongest[variable] = max(self.strongest[variable], seen.variable[k])
        learnt.add(trail.variable[point], self.need[point])
        latest = -1
        for k in range(needed):
            position = seen.variable[k]
            variable = trail.variable[position]
            is_own = position != point and self.strongest[variable] == position
            if is_own and not self.is_implied(position, self.need[position], position, 0):
                learnt.add(variable, self.need[position])
                if position > latest:
                    latest = position
                    learnt.swap(1, learnt.size - 1)
        self.count_levels()
        return trail.level_of[latest] if latest >= 0 else 0

    def is_implied(self, position: int, value: float, before: int, depth: int) -> bool:
        """By the clause's literals before a position, which keeps two from excusing each other."""
        trail, reasons = self.trail, self.reasons
        if trail.reason[position] == DECISION or depth > DEEPEST or self.count[trail.level_of[position]] == 0:
            return False
        first = reasons.size
        self.explain(trail.reason[position], position, trail.variable[position], value)
        for k in range(first, reasons.size):
            variable = reasons.variable[k]
            needed = trail.rounded(variable, reasons.value[k])
            own = self.strongest[variable]
            if needed <= trail.root[variable] or (0 <= own < before and self.need[own] >= needed):
                continue
            earlier = trail.position_of(variable, needed)
            if self.state[earlier] == NOT_IMPLIED or not self.is_implied(earlier, needed, before, depth + 1):
                if self.state[earlier] == UNSEEN:
                    self.state[earlier] = NOT_IMPLIED
                    self.seen.add(earlier, 0)
                reasons.size = first
                return False
        reasons.size = first
        return True

    def count_levels(self) -> None:
        """Those that the learnt clause spans."""
        self.levels = 0
        for k in range(self.learnt.size):
            level = self.trail.level_of[self.strongest[self.learnt.variable[k]]]
            self.levels += self.count[level] > 0
            self.count[level] = 0

    def clear(self) -> None:
        for k in range(self.seen.size):
            position = self.seen.variable[k]
            self.state[position], self.count[self.trail.level_of[position]] = UNSEEN, 0
            self.strongest[self.trail.variable[position]] = -1
        self.seen.size = 0
