"""A node's box: propagation with a box for each term, probing, and saving as a difference."""

from collections.abc import Sequence

import cython

from gdpcli.bounding.propagation import Propagator
from gdpcli.lifting.lifted import Lifted
from gdpcli.numerics.vectors import integer_zeros, real_zeros, reals

if not cython.compiled:
    from math import floor, inf

    from gdpcli.numerics.arithmetic import clamp


class Branch:
    """New bounds on a column. `distance` is how much of the solution's fault they are to remove."""

    def __init__(self, column: int, lower: float, upper: float, distance: float = 0.0) -> None:
        self.column = column
        self.lower = lower
        self.upper = upper
        self.distance = distance

    def __reduce__(self) -> tuple[type, tuple[float, ...]]:
        return Branch, (self.column, self.lower, self.upper, self.distance)


class Box(Propagator):
    def __init__(self, lifted: Lifted) -> None:
        Propagator.__init__(self, lifted)
        self.base_lower = reals(self.lower)
        self.base_upper = reals(self.upper)
        self.dead = integer_zeros(lifted.scopes)
        self.scratch = real_zeros(3 * lifted.entries)
        self.narrowed_in = integer_zeros(lifted.entries)
        """The last probe whose left side narrowed each entry."""
        self.depth = self.probes = 0

    def rebase(self) -> None:
        """Make the present bounds those that all nodes start from."""
        self.base_lower[:] = self.lower
        self.base_upper[:] = self.upper

    def save(self) -> bytes:
        """Each entry that differs from the base, followed by its two bounds."""
        count = 0
        for entry in range(self.lifted.entries):
            if self.is_news(entry):
                self.scratch[count] = entry
                self.scratch[count + 1] = self.lower[entry]
                self.scratch[count + 2] = self.upper[entry]
                count += 3
        return bytes(self.scratch[:count])

    def is_news(self, entry: int) -> bool:
        """A slot is none if its term is rejected, or if its column says as much."""
        if entry < self.lifted.columns:
            return self.lower[entry] != self.base_lower[entry] or self.upper[entry] != self.base_upper[entry]
        column = self.lifted.column_of[entry]
        return self.upper[self.lifted.indicator[self.lifted.owner[entry]]] > 0.5 and (
            self.lower[entry] > max(self.base_lower[entry], self.lower[column])
            or self.upper[entry] < min(self.base_upper[entry], self.upper[column])
        )

    def restore(self, difference: bytes) -> None:
        self.forget()
        self.lower[:] = self.base_lower
        self.upper[:] = self.base_upper
        for choice in range(self.lifted.choices):
            self.stale[choice] = False
        for row in range(self.lifted.rows):
            self.spare[row] = 0
        packed = memoryview(difference).cast("d")
        for k in range(0, len(difference) // 8, 3):
            entry = int(packed[k])
            self.lower[entry] = packed[k + 1]
            self.upper[entry] = packed[k + 2]

    def follow(self, branches: Sequence[Branch]) -> bool:
        for branch in branches:  # noqa: SIM110 - a generator would not be compiled to a loop
            if not self.tighten(branch.column, branch.lower, branch.upper):
                return False
        return True

    def follow_where_possible(self, branches: Sequence[Branch]) -> bool:
        """Take each branch that those before it have left room for. False if the box becomes empty."""
        for branch in branches:
            fits = branch.lower <= self.upper[branch.column] and self.lower[branch.column] <= branch.upper
            if fits and not (self.tighten(branch.column, branch.lower, branch.upper) and self.drain()):
                return False
        return True

    def fix_in_turn(self, columns: list[int], values: list[float]) -> int:
        """Fix each integer as near to its value as is left. Returns the one that empties the box, or -1."""
        for k in range(len(columns)):
            column = columns[k]
            value = clamp(floor(values[k] + 0.5), self.lower[column], self.upper[column])
            if not (self.tighten(column, value, value) and self.drain()):
                return column
        return -1

    def wake_all(self) -> None:
        for scope in range(self.lifted.scopes):
            if self.lower[self.lifted.indicator[scope]] > 0.5:
                self.enqueue(self.constraints + scope)

    def cut_off(self, objective: float) -> None:
        """Look only for points whose objective is at most this."""
        limit = objective - self.lifted.offset
        self.lifted.row_upper[0] = limit + 1e-15 * (abs(objective) + abs(limit))
        self.enqueue(0)

    def settle(self) -> bool:
        """Propagate the selected scopes alone."""
        return self.drain()

    def is_point(self, column: int) -> bool:
        return self.upper[column] - self.lower[column] <= 1e-12 * abs(self.lower[column]) < inf

    def propagate(self, reach: int = 0) -> bool:
        """False if the box is empty. Each term's trial may wake `reach` constraints outside it."""
        lifted = self.lifted
        self.depth = reach
        for _ in range(5):
            if not self.drain():
                return False
            tried = False
            for choice in range(lifted.choices):
                if self.stale[choice] and self.lower[lifted.indicator[lifted.choice_parent[choice]]] > 0.5:
                    tried = True
                    if not self.try_terms(choice):
                        self.forget()
                        return False
                    # What its own terms have taught is nothing new to them.
                    self.stale[choice] = False
                    if not self.drain():
                        return False
            if not tried:
                break
        return True

    def try_terms(self, choice: int) -> bool:
        """Reject the terms that are impossible, and narrow the support to the union of the others."""
        lifted = self.lifted
        first = lifted.term_start[choice]
        last = lifted.term_start[choice + 1]
        for k in range(first, last):
            if self.lower[lifted.indicator[lifted.terms[k]]] > 0.5:
                return True
        for k in range(first, last):
            term = lifted.terms[k]
            self.dead[term] = self.upper[lifted.indicator[term]] < 0.5 or not self.try_term(term)
        alive = False
        for k in range(first, last):
            term = lifted.terms[k]
            alive = alive or not self.dead[term]
            for scope in range(term, lifted.scope_end[term]):
                rejected = self.dead[term] or self.dead[scope]
                if rejected and not self.tighten(lifted.indicator[scope], 0, 0):
                    return False
        return alive and self.unite(choice)

    def try_term(self, term: int) -> bool:
        lifted = self.lifted
        mark = self.trail
        outer = self.trial
        self.trial = term
        self.reach = self.depth
        possible = self.tighten(lifted.indicator[term], 1, 1) and self.drain()
        child = term + 1
        while possible and child < lifted.scope_end[term]:
            choice = lifted.choice_of[child]
            possible = self.try_terms(choice) and self.drain()
            child = lifted.scope_end[lifted.terms[lifted.term_start[choice + 1] - 1]]
        if possible:
            for slot in range(lifted.first_slot[term], lifted.slot_end[term]):
                self.lower[slot] = self.lower[lifted.column_of[slot]]
                self.upper[slot] = self.upper[lifted.column_of[slot]]
        for scope in range(term + 1, lifted.scope_end[term]):
            self.dead[scope] = self.upper[lifted.indicator[scope]] < 0.5
        self.undo(mark)
        self.trial = outer
        return possible

    def unite(self, choice: int) -> bool:
        lifted = self.lifted
        first = lifted.support_start[choice]
        for position in range(lifted.support_start[choice + 1] - first):
            least = inf
            most = -inf
            for k in range(lifted.term_start[choice], lifted.term_start[choice + 1]):
                if not self.dead[lifted.terms[k]]:
                    least = min(least, self.lower[lifted.first_slot[lifted.terms[k]] + position])
                    most = max(most, self.upper[lifted.first_slot[lifted.terms[k]] + position])
            if not self.tighten(lifted.support[first + position], least, most):
                return False
        return True

    def probe(self, column: int, left_end: float, right_end: float, reach: int) -> bool:
        """Propagate ``column <= left_end`` and ``column >= right_end``, and keep what both imply."""
        entries = self.lifted.entries
        if not self.suppose(column, -inf, left_end, reach):
            self.retract()
            return self.tighten(column, right_end, inf) and self.propagate()
        self.probes += 1
        for k in range(self.trail):
            entry = self.trail_entry[k]
            self.narrowed_in[entry] = self.probes
            self.scratch[entry], self.scratch[entries + entry] = self.lower[entry], self.upper[entry]
        self.retract()
        if not self.suppose(column, right_end, inf, reach):
            self.retract()
            return self.tighten(column, -inf, left_end) and self.propagate()
        changes = self.trail
        for k in range(changes):
            entry = self.trail_entry[k]
            self.scratch[entry] = min(self.scratch[entry], self.lower[entry])
            self.scratch[entries + entry] = max(self.scratch[entries + entry], self.upper[entry])
        self.retract()
        for k in range(changes):
            entry = self.trail_entry[k]
            lower, upper = self.scratch[entry], self.scratch[entries + entry]
            is_implied = self.narrowed_in[entry] == self.probes and self.lifted.owner[entry] == 0
            if is_implied and not self.tighten(entry, lower, upper):
                return False
        return self.propagate()

    def is_binary(self, column: int) -> bool:
        """An open one, outside all disjunctions."""
        is_whole = self.lifted.integer[column] != 0 and self.lifted.owner[column] == 0
        return is_whole and self.lower[column] == 0 and self.upper[column] == 1

    def integers_fixed_by(self, column: int, value: float, reach: int) -> dict[int, float]:
        """The others that propagation fixes if a column has this value, with theirs. The box stays."""
        fixed = {}
        if self.suppose(column, value, value, reach):
            for k in range(self.trail):
                j = self.trail_entry[k]
                is_other = j < self.lifted.columns and j != column
                if is_other and self.lifted.integer[j] and self.lower[j] == self.upper[j]:
                    fixed[j] = self.lower[j]
        self.retract()
        return fixed

    def suppose(self, column: int, lower: float, upper: float, reach: int) -> bool:
        self.trial = -1
        self.reach = reach
        return self.tighten(column, lower, upper) and self.drain()

    def retract(self) -> None:
        self.undo(0)
        self.trial = 0
