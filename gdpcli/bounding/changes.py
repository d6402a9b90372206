"""What has changed from the box that a matrix was written for to a box within it."""

import cython

from gdpcli.bounding.box import Box
from gdpcli.bounding.disjunctive import Disjunctive
from gdpcli.lp.matrix import Matrix
from gdpcli.numerics.vectors import integer_zeros, real_zeros

if not cython.compiled:
    from gdpcli.bounding.disjunctive import OFF, OPEN

NARROWED = 0.98
"""Rows are written again for an interval that has shrunk to this share of its width."""
MOST_CHANGED = 0.3
"""If more of the entries are newly fixed or change their rows, a new matrix is smaller and costs no more."""
COARSEST_UNIT = 32.0  # times the unit that an entry would get now; the LP's tolerances grow with it


class Changes(Disjunctive):
    """A *stale* row, operation, choice or scope is one whose rows may now be tighter than the matrix's."""

    def __init__(self, box: Box, matrix: Matrix) -> None:
        Disjunctive.__init__(self, box, matrix)
        self.is_stale = integer_zeros(self.box.constraints + self.lifted.choices)
        self.is_stale_scope = integer_zeros(box.lifted.scopes)
        self.earlier_state = integer_zeros(box.lifted.scopes)
        self.earlier_hull = integer_zeros(box.lifted.scopes)
        self.earlier_sole = integer_zeros(box.lifted.entries)
        self.changed = 0
        self.trail, self.trail_bounds = integer_zeros(box.lifted.entries), real_zeros(2 * box.lifted.entries)

    def undo_changes(self) -> None:
        """Those of the last `find_changes`."""
        self.state[:], self.hull[:], self.sole[:] = self.earlier_state, self.earlier_hull, self.earlier_sole
        for k in range(self.changed):
            self.set_bounds(self.trail[k], self.trail_bounds[2 * k], self.trail_bounds[2 * k + 1])

    def mark_all(self) -> None:
        for k in range(len(self.is_stale)):
            self.is_stale[k] = True
        for scope in range(self.lifted.scopes):
            self.is_stale_scope[scope] = True

    def find_changes(self, is_trial: bool) -> bool:
        """Take the box's bounds. False if it reaches beyond the last or, outside a trial, differs much."""
        lifted = self.lifted
        for k in range(len(self.is_stale)):
            self.is_stale[k] = False
        self.changed = reshaped = 0
        self.earlier_state[:], self.earlier_hull[:], self.earlier_sole[:] = self.state, self.hull, self.sole
        if not self.find_decided_scopes():
            return False
        for entry in range(lifted.entries):
            scope = lifted.owner[entry]
            lower, upper = self.bounds_in_box(entry)
            is_same = lower == self.lower[entry] and upper == self.upper[entry]
            if self.state[scope] == self.earlier_state[scope] and (is_same or self.state[scope] == OFF):
                continue
            if self.state[scope] != OFF:
                if lower < self.lower[entry] or upper > self.upper[entry]:
                    return False
                if not is_trial and lower < upper and self.is_coarse(entry, lower, upper):
                    return False
                if lower == upper or not upper - lower > NARROWED * (self.upper[entry] - self.lower[entry]):
                    self.mark_users(entry)
            reshaped += lower == upper or self.shapes_rows(entry)
            self.remember(entry)
            self.set_bounds(entry, lower, upper)
        self.mark_scopes()
        return is_trial or reshaped <= MOST_CHANGED * lifted.entries

    def shapes_rows(self, entry: int) -> bool:
        """Whether an envelope or a disjunction is written from its bounds. Watchers that are rows come first."""
        lifted = self.lifted
        if lifted.owner[entry] != 0:
            return True
        end = lifted.watcher_start[entry + 1]
        return end > lifted.watcher_start[entry] and lifted.watchers[end - 1] >= lifted.rows

    def remember(self, entry: int) -> None:
        k = self.changed
        self.trail[k] = entry
        self.trail_bounds[2 * k], self.trail_bounds[2 * k + 1] = self.lower[entry], self.upper[entry]
        self.changed += 1

    def find_decided_scopes(self) -> bool:
        """False if one that was decided is now open, or decided otherwise."""
        self.survey_scopes()
        for scope in range(1, self.lifted.scopes):
            if self.state[scope] != self.earlier_state[scope]:
                if self.earlier_state[scope] != OPEN:
                    return False
                self.is_stale[self.box.constraints + self.lifted.choice_of[scope]] = True
        return True

    def is_coarse(self, entry: int, lower: float, upper: float) -> bool:
        matrix = self.matrix
        return matrix.unit[entry] > COARSEST_UNIT * matrix.unit_for(lower, upper, matrix.whole[entry] != 0)

    def mark_users(self, entry: int) -> None:
        """An open term sees the columns around it through its slots, which change with them."""
        lifted = self.lifted
        scope = lifted.owner[entry]
        if self.state[scope] == OPEN:
            self.is_stale[self.box.constraints + lifted.choice_of[scope]] = True
        elif entry < lifted.columns:
            for k in range(lifted.watcher_start[entry], lifted.watcher_start[entry + 1]):
                if lifted.watchers[k] < self.box.constraints:
                    self.is_stale[lifted.watchers[k]] = True

    def mark_scopes(self) -> None:
        """The rows of an open choice rest on those around and within it, so all are written together."""
        lifted = self.lifted
        first = self.box.constraints
        for scope in range(lifted.scopes - 1, 0, -1):
            parent = lifted.parent[scope]
            if self.state[parent] == OPEN and self.is_stale[first + lifted.choice_of[scope]]:
                self.is_stale[first + lifted.choice_of[parent]] = True
        self.is_stale_scope[0] = False
        for scope in range(1, lifted.scopes):
            self.is_stale[first + lifted.choice_of[scope]] |= self.is_stale_scope[lifted.parent[scope]]
            self.is_stale_scope[scope] = self.is_stale[first + lifted.choice_of[scope]]
