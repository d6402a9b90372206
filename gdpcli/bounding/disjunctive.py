"""Writes a scope's rows so that they hold whether or not the scope is selected.

Let y be a scope's indicator. In the LP, a column local to an undecided scope stands for its value
times y, and so does each slot: it is the *copy* of its column for that term.

Hull: ``a x <= b`` becomes ``a (x y) <= b y``, and a column's copies add up to the column.
Big-M: it becomes ``a x <= b y + sum(M_t y_t)`` over the terms t that could be selected instead, where
M_t is the most that ``a x`` can be in the box of t.
"""

import cython

from gdpcli.bounding.box import Box
from gdpcli.lp.matrix import Matrix
from gdpcli.numerics.vectors import integer_zeros, real_zeros

if not cython.compiled:
    from gdpcli.numerics.arithmetic import clamp, finite, inf

OFF = 0
ON = 1
OPEN = 2
MANY_TERMS = 100
"""An M for each other term takes entries with the square of their number. Beyond this, they share one."""


class Disjunctive:
    """A row is staged with `stage`, and then written for its scope with `write`."""

    def __init__(self, box: Box, matrix: Matrix) -> None:
        self.box = box
        self.lifted = box.lifted
        self.matrix = matrix
        self.wants_hull = integer_zeros(self.lifted.choices)
        self.taken = integer_zeros(self.lifted.choices)
        self.state = integer_zeros(self.lifted.scopes)
        self.hull = integer_zeros(self.lifted.scopes)
        self.sole = integer_zeros(self.lifted.entries)
        self.lower = real_zeros(self.lifted.entries)
        self.upper = real_zeros(self.lifted.entries)
        self.staged_column = integer_zeros(5 * self.lifted.columns + 4)
        self.staged_value = real_zeros(5 * self.lifted.columns + 4)
        self.staged = 0
        self.origin: object = None
        """Names the node for which the matrix was solved. Only the nodes below it may refine the matrix."""

    def survey(self) -> None:
        """Read the box: which scopes are decided, and what each entry's bounds are in the LP."""
        self.survey_scopes()
        for entry in range(self.lifted.entries):
            self.declare(entry)
        self.origin = None

    def survey_scopes(self) -> None:
        lifted = self.lifted
        box = self.box
        for choice in range(lifted.choices):
            self.taken[choice] = 0
        for scope in range(1, lifted.scopes):
            if box.lower[lifted.indicator[scope]] > 0.5:
                self.taken[lifted.choice_of[scope]] = scope
        self.state[0] = ON
        for scope in range(1, lifted.scopes):
            around = self.state[lifted.parent[scope]]
            if around == OFF or box.upper[lifted.indicator[scope]] < 0.5 or self.is_passed_over(scope):
                self.state[scope] = OFF
            else:
                self.state[scope] = ON if around == ON and box.lower[lifted.indicator[scope]] > 0.5 else OPEN
            # A nested hull needs its parent's copies, so the outermost open choice decides for all.
            inherited = self.hull[lifted.parent[scope]]
            self.hull[scope] = inherited if around == OPEN else self.wants_hull[lifted.choice_of[scope]]

    def is_passed_over(self, scope: int) -> bool:
        """Whether a sibling is selected, which propagation may not have told this term yet."""
        taken = self.taken[self.lifted.choice_of[scope]]
        return taken != 0 and taken != scope

    def declare(self, entry: int) -> None:
        lower, upper = self.bounds_in_box(entry)
        self.sole[entry] = False
        state = self.state[self.lifted.owner[entry]]
        if state == OFF:
            self.matrix.declare(entry, 0, 0, False)
        else:
            self.matrix.declare(entry, lower, upper, state == ON and self.lifted.integer[entry] != 0)
        self.set_bounds(entry, lower, upper)

    def bounds_in_box(self, entry: int) -> tuple[float, float]:
        column = self.lifted.column_of[entry]
        lower = max(self.box.lower[entry], self.box.lower[column])
        return lower, max(lower, min(self.box.upper[entry], self.box.upper[column]))

    def set_bounds(self, entry: int, lower: float, upper: float) -> None:
        """They hold if the entry's scope is selected. Otherwise it is 0 in the LP."""
        self.lower[entry], self.upper[entry] = lower, upper
        state = self.state[self.lifted.owner[entry]]
        if state == ON:
            self.matrix.set_bounds(entry, lower, upper)
        elif state == OPEN:
            self.matrix.set_bounds(entry, min(lower, 0.0), max(upper, 0.0))
        else:
            self.matrix.set_bounds(entry, 0, 0)

    def entry(self, column: int, scope: int) -> int:
        return column if self.state[scope] == ON else self.lifted.entry(column, scope)

    def is_fixed(self, entry: int) -> bool:
        return self.upper[entry] - self.lower[entry] <= 1e-12 * abs(self.lower[entry]) < inf

    def find_sole(self, choice: int, position: int) -> bool:
        """A column that only one term leaves free needs no copy: it is what the others leave over."""
        lifted = self.lifted
        free = count = 0
        for k in range(lifted.term_start[choice], lifted.term_start[choice + 1]):
            slot = lifted.first_slot[lifted.terms[k]] + position
            self.sole[slot] = False
            if self.state[lifted.terms[k]] == OPEN and not self.is_fixed(slot):
                free = slot
                count += 1
        self.sole[free] = count == 1
        return count == 1

    def stage(self, column: int, a: float) -> None:
        if a != 0:
            self.staged_column[self.staged] = column
            self.staged_value[self.staged] = a
            self.staged += 1

    def write(self, scope: int, sign: int, limit: float) -> bool:
        """Make ``sign * staged row <= limit`` the matrix's pending row, with 0 as its upper side."""
        self.matrix.add(self.lifted.indicator[scope] if self.state[scope] == OPEN else 0, -limit)
        if self.state[scope] == OPEN and not self.hull[scope]:
            return self.big_m(scope, sign)
        for k in range(self.staged):
            self.copy(self.staged_column[k], scope, sign * self.staged_value[k])
        return True

    def copy(self, column: int, scope: int, a: float) -> None:
        """Add a multiple of a column times a scope's indicator."""
        lifted = self.lifted
        entry = self.entry(column, scope)
        if self.state[scope] == OPEN and self.is_fixed(entry):
            self.matrix.add(lifted.indicator[scope], a * self.lower[entry])
            width = self.upper[entry] - self.lower[entry]
            self.matrix.error += abs(a) * (width + 6e-16 * abs(self.lower[entry]))
        elif self.sole[entry]:
            self.copy(column, lifted.parent[scope], a)
            choice = lifted.choice_of[scope]
            for k in range(lifted.term_start[choice], lifted.term_start[choice + 1]):
                if lifted.terms[k] != scope and self.state[lifted.terms[k]] == OPEN:
                    self.copy(column, lifted.terms[k], -a)
        else:
            self.matrix.add(entry, a)

    def big_m(self, scope: int, sign: int) -> bool:
        lifted = self.lifted
        for k in range(self.staged):
            self.matrix.add(self.staged_column[k], sign * self.staged_value[k])
        while self.state[scope] == OPEN:
            if not self.add_other_terms(scope, sign):
                self.matrix.discard()
                return False
            scope = lifted.parent[scope]
        return True

    def add_other_terms(self, scope: int, sign: int) -> bool:
        """Each with its M. False if one has none."""
        lifted = self.lifted
        choice = lifted.choice_of[scope]
        if lifted.term_start[choice + 1] - lifted.term_start[choice] > MANY_TERMS:
            parent = lifted.parent[scope]
            most = self.most(parent, scope, sign)
            self.matrix.add(lifted.indicator[parent] if self.state[parent] == OPEN else 0, -most)
            self.matrix.add(lifted.indicator[scope], most)
            self.matrix.error += 3e-16 * abs(most)
            return finite(most)
        for k in range(lifted.term_start[choice], lifted.term_start[choice + 1]):
            other = lifted.terms[k]
            if other != scope and self.state[other] == OPEN:
                most = self.most(other, scope, sign)
                if not finite(most):
                    return False
                self.matrix.add(lifted.indicator[other], -most)
        return True

    def most(self, term: int, unselected: int, sign: int) -> float:
        """The most that the staged row can be in a term. The locals of an unselected scope are 0."""
        total = 0.0
        for k in range(self.staged):
            if not self.lifted.inside(self.lifted.owner[self.staged_column[k]], unselected):
                a = sign * self.staged_value[k]
                entry = self.entry(self.staged_column[k], term)
                most = a * (self.upper[entry] if a > 0 else self.lower[entry])
                total += most
                self.matrix.error += 6e-16 * abs(most) + 1.2e-16 * abs(total) if finite(total) else 0.0
        return total

    def weight(self, scope: int) -> float:
        """A scope's indicator in the last solution."""
        return self.matrix.point[self.lifted.indicator[scope]] if self.state[scope] != OFF else 0.0

    def value(self, column: int, scope: int) -> float:
        """A column's value within a scope of positive weight, in the last solution."""
        entry = self.entry(column, scope)
        if self.state[scope] == ON:
            value = self.matrix.point[column]
        elif self.hull[scope]:
            self.copy(column, scope, 1 / self.weight(scope))
            value = self.matrix.evaluate()
        else:
            value = self.matrix.point[column] / self.weight(self.lifted.owner[column])
        return clamp(value, self.lower[entry], self.upper[entry])
