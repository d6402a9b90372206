"""What a point is truly worth, and how far it is from each term. It steers and sieves, but never judges."""

import cython

from gdpcli.bounding.relaxation import Relaxation
from gdpcli.numerics.vectors import integers, real_zeros

if not cython.compiled:
    from math import floor, inf

    from gdpcli.numerics.arithmetic import finite

TOLERANCE = 1e-6  # relative; as loose as the judge's, so that no feasible point is sieved out


class Violations:
    """`values` has each defined column at its true value, whatever its scope.

    `excess` is, for each scope, the sum of its constraints' violations, with the least of each
    choice within it. It is 0 for a scope that the point meets.
    """

    def __init__(self, relaxation: Relaxation) -> None:
        self.matrix = relaxation.matrix
        self.box = relaxation.box
        self.lifted = relaxation.lifted
        self.values = real_zeros(self.lifted.columns)
        self.own = real_zeros(self.lifted.scopes)
        self.excess = real_zeros(self.lifted.scopes)
        self.is_plain = integers([self.has_plain_terms(choice) for choice in range(self.lifted.choices)])
        """Whether a choice's Booleans have no cost and no logic, so that any term that is met will do."""
        self.has_plain_choices = any(self.is_plain)

    def has_plain_terms(self, choice: int) -> bool:
        lifted = self.lifted
        for k in range(lifted.term_start[choice], lifted.term_start[choice + 1]):
            indicator = lifted.indicator[lifted.terms[k]]
            if lifted.watcher_start[indicator + 1] - lifted.watcher_start[indicator] > 2:
                return False
        return True

    def take_solution(self) -> None:
        self.values[:] = self.matrix.point[: self.lifted.columns]
        self.measure()

    def take(self, values: list[float]) -> None:
        for column in range(self.lifted.columns):
            self.values[column] = values[column]
        self.measure()

    def measure(self) -> None:
        lifted = self.lifted
        for scope in range(lifted.scopes):
            self.own[scope] = 0
        for column in range(1, lifted.columns):
            if lifted.definition[column] >= 0:
                value = self.values[column] = self.defined(lifted.definition[column])
                beyond = max(lifted.floor[column] - value, value - lifted.ceiling[column])
                if not (finite(value) and beyond <= TOLERANCE * max(1.0, abs(value))):
                    self.own[lifted.owner[column]] += beyond if finite(value) else 1.0
        for row in range(1, lifted.rows):
            if self.box.upper[lifted.indicator[lifted.row_scope[row]]] > 0.5:
                self.own[lifted.row_scope[row]] += self.violation(row)
        self.excess[:] = self.own
        for choice in range(lifted.choices - 1, -1, -1):
            nearest = self.nearest_term(choice)
            self.excess[lifted.choice_parent[choice]] += self.excess[nearest] if nearest else 0.0

    def defined(self, constraint: int) -> float:
        lifted = self.lifted
        if constraint < lifted.rows:
            last = lifted.row_start[constraint + 1] - 1
            return lifted.total(self.values, lifted.row_start[constraint], last)
        x = 2 * (constraint - lifted.rows)
        operator = lifted.operators[constraint - lifted.rows]
        first = lifted.argument(x, self.values[lifted.operand[x]])
        return operator.value(first, lifted.argument(x + 1, self.values[lifted.operand[x + 1]]))

    def violation(self, row: int) -> float:
        lifted = self.lifted
        total = lifted.total(self.values, lifted.row_start[row], lifted.row_start[row + 1])
        beyond = max(lifted.row_lower[row] - total, total - lifted.row_upper[row]) - lifted.row_error[row]
        if not beyond > TOLERANCE * max(1.0, abs(total)):
            return 0.0
        size = steepest = 1e-9
        for k in range(lifted.row_start[row], lifted.row_start[row + 1]):
            size = max(size, abs(lifted.row_value[k] * self.values[lifted.row_column[k]]))
            steepest = max(steepest, abs(lifted.row_value[k]))
        return min(beyond / steepest, 1e12) if beyond > TOLERANCE * size else 0.0

    def nearest_term(self, choice: int) -> int:
        """Of the terms that are not rejected, the one of least excess, and then of most weight; or 0."""
        lifted = self.lifted
        best = 0
        for k in range(lifted.term_start[choice], lifted.term_start[choice + 1]):
            term = lifted.terms[k]
            if self.box.upper[lifted.indicator[term]] > 0.5 and (best == 0 or self.is_nearer(term, best)):
                best = term
        return best

    def is_nearer(self, term: int, other: int) -> bool:
        if self.excess[term] != self.excess[other]:
            return self.excess[term] < self.excess[other]
        return self.values[self.lifted.indicator[term]] > self.values[self.lifted.indicator[other]]

    def round_plain_choices(self) -> None:
        lifted = self.lifted
        for choice in range(lifted.choices):
            parent = lifted.indicator[lifted.choice_parent[choice]]
            if self.is_plain[choice] and self.values[parent] > 1 - 1e-6:
                nearest = self.nearest_term(choice)
                for k in range(lifted.term_start[choice], lifted.term_start[choice + 1]):
                    self.values[lifted.indicator[lifted.terms[k]]] = lifted.terms[k] == nearest

    def objective(self) -> float:
        """With each plain choice at its nearest term. Infinite if the point seems infeasible."""
        lifted = self.lifted
        self.round_plain_choices()
        for scope in range(lifted.scopes):
            if self.own[scope] != 0 and self.values[lifted.indicator[scope]] > 0.5:
                return inf
        for column in range(lifted.columns):
            free = lifted.definition[column] < 0 and lifted.integer[column]
            if free and abs(self.values[column] - floor(self.values[column] + 0.5)) > 1e-5:
                return inf
        return lifted.offset + lifted.total(self.values, 0, lifted.row_start[1])
