"""Linear inequalities, each under a guard: their propagation, and their explanations.

A row ``u + v <= b`` is also two *edges*: from u to -v and from v to -u, each of weight -b. These are followed
at once, and a cycle of them with a positive weight is a conflict, however wide the ranges are.
"""

import cython

from gdpcli.bounding.learning.trail import Literals, Trail
from gdpcli.numerics.vectors import (
    Reals,
    grouped,
    integer_zeros,
    integers,
    longer_integers,
    longer_reals,
    real_zeros,
    reals,
)

if not cython.compiled:
    from math import floor, inf

    from gdpcli.bounding.learning.trail import CROSSING, ROW, truth

CYCLE_CHECK = 16  # edges; each time that a chain of them has grown by this many, it is searched for a cycle


class Rows:
    """Row r is ``sum(value * variable) <= limit[r]`` over its `terms`, whose values are positive.

    Rows beyond the first `count` are the LP's, and are not propagated.
    """

    def __init__(self, trail: Trail) -> None:
        self.trail = trail
        self.terms = Literals()
        self.size = self.count = 0
        self.start, self.guard, self.is_exact = [integer_zeros(64) for _ in range(3)]
        self.limit = real_zeros(64)
        self.unbounded, self.size_of_terms = -1, 0.0
        self.index()

    def finish(self, limit: float, guard: int, is_exact: bool) -> int:
        """Make a row of the terms added since the last. In an exact one all is whole, variables too."""
        row = self.size
        if row + 2 > len(self.limit):
            self.start, self.guard = (
                longer_integers(self.start, 2 * row),
                longer_integers(self.guard, 2 * row),
            )
            self.is_exact, self.limit = (
                longer_integers(self.is_exact, 2 * row),
                longer_reals(self.limit, 2 * row),
            )
        self.limit[row], self.guard[row], self.is_exact[row] = limit, guard, is_exact
        self.size += 1
        self.start[self.size] = self.terms.size
        return row

    def truncate(self, size: int) -> None:
        self.size, self.terms.size = size, self.start[size]

    def index(self) -> None:
        """Take up all rows that there are, and wake them."""
        self.count = self.size
        watchers: list[list[int]] = [[] for _ in range(self.trail.variables)]
        edges: list[list[tuple[int, int]]] = [[] for _ in range(self.trail.variables)]
        for row in range(self.count):
            watchers[self.guard[row]].append(row)
            first, last = self.start[row], self.start[row + 1]
            for k in range(first, last):
                if self.is_edge(row):
                    edges[self.terms.variable[k]].append((row, self.terms.variable[first + last - 1 - k] ^ 1))
                else:
                    watchers[self.terms.variable[k]].append(row)
        self.watcher_start, self.watchers = grouped(watchers)
        self.edge_start, self.edge_row = grouped([[row for row, _ in each] for each in edges])
        self.edge_to = integers([to for each in edges for _, to in each])
        self.edge_guard = integers([self.guard[row] for row in self.edge_row])
        self.edge_weight = reals([-self.limit[row] for row in self.edge_row])
        self.queue, self.queued = integers(range(self.count + 1)), integers([1] * self.count)
        self.head, self.tail = 0, self.count

    def is_edge(self, row: int) -> bool:
        k, terms, is_integer = self.start[row], self.terms, self.trail.is_integer
        if self.start[row + 1] != k + 2 or terms.value[k] != 1 or terms.value[k + 1] != 1:
            return False
        return self.is_exact[row] != 0 or not (
            is_integer[terms.variable[k]] or is_integer[terms.variable[k + 1]]
        )

    def wake(self, position: int) -> bool:
        """For a bound that has risen: queue its rows, and follow its edges. False at a conflict."""
        trail = self.trail
        variable = trail.variable[position]
        for k in range(self.watcher_start[variable], self.watcher_start[variable + 1]):
            row = self.watchers[k]
            if not self.queued[row]:
                self.queued[row] = True
                self.queue[self.tail] = row
                self.tail = self.tail + 1 if self.tail < self.count else 0
        value = trail.value[position]
        margin = 0.0 if trail.is_integer[variable] else CROSSING
        trail.work += 8 + self.edge_start[variable + 1] - self.edge_start[variable]
        for edge in range(self.edge_start[variable], self.edge_start[variable + 1]):
            to, guard = self.edge_to[edge], self.edge_guard[edge]
            reach = value + self.edge_weight[edge] - margin * (abs(value) + abs(self.edge_weight[edge]))
            if reach > trail.bound[to]:
                on = truth(guard)
                if trail.bound[guard] >= on:
                    if not self.follow(edge, position, reach):
                        return False
                elif reach > -trail.bound[to ^ 1] and trail.bound[guard ^ 1] < 1 - on:
                    trail.push(guard ^ 1, 1 - on, 4 * self.edge_row[edge] + ROW)
        return True

    def follow(self, edge: int, source: int, reach: float) -> bool:
        trail = self.trail
        # So long a chain runs round a cycle whose weight is lost in rounding, and may go on for ever.
        if trail.chain[source] > trail.variables + CYCLE_CHECK:
            return True
        position = trail.size
        if not trail.push(self.edge_to[edge], reach, 4 * self.edge_row[edge] + ROW):
            return False
        if position == trail.size:
            return True
        trail.chain[position], trail.source[position] = trail.chain[source] + 1, source
        return trail.chain[position] % CYCLE_CHECK != 0 or self.is_acyclic(position)

    def is_acyclic(self, last: int) -> bool:
        """Edges that lead from a variable back to itself cannot all hold if their weights add up above 0."""
        trail = self.trail
        first, position = trail.listed.size, last
        weight = error = 0.0
        while trail.chain[position]:
            row = trail.reason[position] >> 2
            trail.listed.add(self.guard[row], truth(self.guard[row]))
            weight -= self.limit[row]
            error += self.error(row, abs(self.limit[row]) + abs(weight))
            position = trail.source[position]
            if trail.variable[position] == trail.variable[last] and weight > error:
                return trail.fail(trail.end_list(first))
        trail.work += trail.listed.size - first
        trail.listed.size = first
        return True

    def propagate_next(self) -> bool:
        row = self.queue[self.head]
        self.queued[row] = False
        self.head = self.head + 1 if self.head < self.count else 0
        return self.propagate(row, 4 * row + ROW)

    def forget(self) -> None:
        while self.head != self.tail:
            self.queued[self.queue[self.head]] = False
            self.head = self.head + 1 if self.head < self.count else 0

    def propagate(self, row: int, reason: int) -> bool:
        """Each term is at most the limit less the others' least. A row that cannot hold denies its guard."""
        trail, terms, guard = self.trail, self.terms, self.guard[row]
        on = truth(guard)
        if trail.bound[guard ^ 1] >= 1 - on:
            return True
        trail.work += 6 + 2 * (self.start[row + 1] - self.start[row])
        room = self.room(row, trail.size)
        if room < 0 and self.unbounded == -1:
            return trail.fail(reason) if trail.bound[guard] >= on else trail.push(guard ^ 1, 1 - on, reason)
        if trail.bound[guard] < on or self.unbounded == -2:
            return True
        if self.unbounded >= 0:
            return trail.tighten(
                terms.variable[self.unbounded] ^ 1, -room / terms.value[self.unbounded], reason
            )
        for k in range(self.start[row], self.start[row + 1]):
            variable = terms.variable[k]
            if terms.value[k] * (trail.bound[variable] + trail.bound[variable ^ 1]) < -room:
                negated = -trail.bound[variable] - room / terms.value[k]
                if not trail.tighten(variable ^ 1, negated, reason):
                    return False
        return True

    def room(self, row: int, position: int) -> float:
        """The limit less the least of the terms before a position, rounded up.

        It leaves out a term without a bound, and puts it into `unbounded`: -1 for none, and -2 for several.
        """
        trail, terms = self.trail, self.terms
        room = self.limit[row]
        size = abs(room)
        self.unbounded = -1
        for k in range(self.start[row], self.start[row + 1]):
            variable = terms.variable[k]
            bound = trail.bound[variable]
            bound = bound if position == trail.size else trail.bound_before(variable, position)
            if bound == -inf:
                self.unbounded = k if self.unbounded == -1 else -2
            else:
                room -= terms.value[k] * bound
                size += terms.value[k] * abs(bound)
        self.size_of_terms = size
        return room + self.error(row, size)

    def error(self, row: int, size: float) -> float:
        if self.is_exact[row] and size < 4e15:
            return 0.0
        return (CROSSING + 1.2e-16 * (self.start[row + 1] - self.start[row])) * size

    def excess(self, row: int, position: int, variable: int, value: float) -> float:
        """By how much more than it must a row is violated, were a literal that it implied false."""
        trail, terms = self.trail, self.terms
        excess = -self.room(row, position) - self.is_exact[row]
        for k in range(self.start[row], self.start[row + 1]):
            if terms.variable[k] == variable ^ 1:
                before = trail.bound_before(variable ^ 1, position)
                supposed = terms.value[k] * trail.opposite(variable, value)
                excess += supposed - (terms.value[k] * before if before > -inf else 0.0)
                excess -= self.error(row, abs(supposed) + self.size_of_terms)
        return excess

    def explain(self, row: int, position: int, variable: int, value: float, reasons: Literals) -> None:
        """Add the literals from which a row implied another, each as weak as the row's excess allows."""
        trail, terms, guard = self.trail, self.terms, self.guard[row]
        if guard != 0 and variable != guard ^ 1:
            reasons.add(guard, truth(guard))
        excess = self.excess(row, position, variable, value)
        trail.work += 10 + 4 * (self.start[row + 1] - self.start[row])
        first = reasons.size
        widest = -1
        for k in range(self.start[row], self.start[row + 1]):
            other = terms.variable[k]
            bound = trail.bound_before(other, position)
            if other != variable ^ 1 and bound > trail.root[other]:
                gain = terms.value[k] * (bound - trail.root[other])
                if gain + self.error(row, gain + abs(excess)) <= excess:
                    excess -= gain + self.error(row, gain + abs(excess))
                    continue
                if widest < 0 or terms.value[k] < terms.value[widest]:
                    widest, first = k, reasons.size
                reasons.add(other, bound)
        if widest >= 0 and excess > 0:
            reasons.value[first] -= self.weakening(row, widest, excess)

    def weakening(self, row: int, term: int, excess: float) -> float:
        step = max(0.0, excess - self.error(row, excess)) / self.terms.value[term]
        return floor(step) if self.trail.is_integer[self.terms.variable[term]] else step

    def is_met_at(self, row: int, point: Reals) -> bool:
        """A quick test, for the values of all variables."""
        total = size = 0.0
        for k in range(self.start[row], self.start[row + 1]):
            total += self.terms.value[k] * point[self.terms.variable[k]]
            size += abs(self.terms.value[k] * point[self.terms.variable[k]])
        return total <= self.limit[row] + (0.0 if self.is_exact[row] else 1e-9 * size)

    def is_enforced(self, row: int) -> bool:
        return self.trail.bound[self.guard[row]] >= truth(self.guard[row])
