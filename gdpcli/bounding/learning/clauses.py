"""Learnt clauses, each kept as the literals that cannot all hold. The first two of each are watched."""

import cython

from gdpcli.bounding.learning.trail import Literals, Trail
from gdpcli.numerics.vectors import integer_zeros, longer_integers, longer_reals, real_zeros

if not cython.compiled:
    from gdpcli.bounding.learning.trail import CLAUSE

GLUE = 2  # levels; a clause that spans no more is dropped last (Audemard and Simon)
DECAY = 0.999  # of a clause's activity, at each conflict


class Clauses:
    """Watch w is ``watches[2w]``, with its clause and the value that it waits for, and then a blocker.

    The blocker is another of the clause's literals. While that is false, the clause need not be looked at.
    """

    def __init__(self, trail: Trail) -> None:
        self.trail = trail
        self.literals, self.watches = Literals(), Literals()
        self.count = 0
        self.start, self.levels = integer_zeros(64), integer_zeros(64)
        self.activity = real_zeros(64)
        self.increment = 1.0
        self.watch_start, self.watch_count, self.capacity = [integer_zeros(trail.variables) for _ in range(3)]

    def add(self, learnt: Literals, levels: int) -> int:
        """For two literals or more. Returns the reason that the clause is."""
        clause = self.count
        if clause + 2 > len(self.start):
            self.start, self.levels = (
                longer_integers(self.start, 2 * clause),
                longer_integers(self.levels, 2 * clause),
            )
            self.activity = longer_reals(self.activity, 2 * clause)
        for k in range(learnt.size):
            self.literals.add(learnt.variable[k], learnt.value[k])
        self.count += 1
        self.start[self.count], self.levels[clause] = self.literals.size, levels
        self.activity[clause] = self.increment
        self.increment /= DECAY
        self.attach(clause)
        return 4 * clause + CLAUSE

    def attach(self, clause: int) -> None:
        self.watch(clause, self.start[clause], self.start[clause] + 1)
        self.watch(clause, self.start[clause] + 1, self.start[clause])

    def watch(self, clause: int, literal: int, blocker: int) -> None:
        literals, watches = self.literals, self.watches
        variable = literals.variable[literal]
        if self.watch_count[variable] == self.capacity[variable]:
            self.relocate(variable)
        w = 2 * (self.watch_start[variable] + self.watch_count[variable])
        self.watch_count[variable] += 1
        watches.variable[w], watches.value[w] = clause, literals.value[literal]
        watches.variable[w + 1], watches.value[w + 1] = literals.variable[blocker], literals.value[blocker]

    def relocate(self, variable: int) -> None:
        """Give a variable's watches twice the room, at the end of all."""
        watches, old = self.watches, 2 * self.watch_start[variable]
        self.watch_start[variable] = watches.size // 2
        self.capacity[variable] = 2 * self.capacity[variable] + 4
        for k in range(2 * self.capacity[variable]):
            watches.add(0, 0)
            if k < 2 * self.watch_count[variable]:
                watches.copy(old + k, watches.size - 1)

    def wake(self, position: int) -> bool:
        """Visit the clauses whose watched literal has come to hold. False at a conflict."""
        trail, watches = self.trail, self.watches
        variable, since, value = trail.variable[position], trail.since[position], trail.value[position]
        w = 2 * self.watch_start[variable]
        end = w + 2 * self.watch_count[variable]
        trail.work += self.watch_count[variable]
        while w < end:
            if since < watches.value[w] <= value and (
                watches.value[w + 1] <= -trail.bound[watches.variable[w + 1] ^ 1]
            ):
                clause = watches.variable[w]
                if self.finds_other_watch(clause, variable):
                    end -= 2
                    self.watch_count[variable] -= 1
                    watches.copy(end, w)
                    watches.copy(end + 1, w + 1)
                    continue
                other, held = (
                    self.literals.variable[self.start[clause]],
                    self.literals.value[self.start[clause]],
                )
                watches.variable[w + 1], watches.value[w + 1] = other, held
                if trail.bound[other] >= held:
                    return trail.fail(4 * clause + CLAUSE)
                trail.push(other ^ 1, trail.is_integer[other] - held, 4 * clause + CLAUSE)
            w += 2
        return True

    def finds_other_watch(self, clause: int, variable: int) -> bool:
        """Either way, the literal of the other watch is left in the first place."""
        literals, trail, first = self.literals, self.trail, self.start[clause]
        trail.work += 10
        if literals.variable[first] == variable:
            literals.swap(first, first + 1)
        if literals.value[first] > -trail.bound[literals.variable[first] ^ 1]:
            return False
        for k in range(first + 2, self.start[clause + 1]):
            if trail.bound[literals.variable[k]] < literals.value[k]:
                trail.work += k - first
                literals.swap(first + 1, k)
                self.watch(clause, first + 1, first)
                return True
        trail.work += self.start[clause + 1] - first
        return False

    def explain(self, clause: int, variable: int, reasons: Literals) -> None:
        self.trail.work += self.start[clause + 1] - self.start[clause]
        for k in range(self.start[clause], self.start[clause + 1]):
            if self.literals.variable[k] != variable ^ 1:
                reasons.add(self.literals.variable[k], self.literals.value[k])

    def bump(self, clause: int) -> None:
        self.activity[clause] += self.increment

    def reduce(self, most: int) -> None:
        """At level 0, with all propagated: keep the best clauses, less what is settled there."""
        ranks = sorted([(self.levels[k] > GLUE, -self.activity[k], k) for k in range(self.count)])
        kept = sorted([rank[2] for rank in ranks[:most]])
        self.trail.work += 100 * self.count + self.literals.size
        self.count = self.literals.size = 0
        for variable in range(self.trail.variables):
            self.watch_count[variable] = 0
        ranges = [(clause, self.start[clause], self.start[clause + 1]) for clause in kept]
        for clause, first, last in ranges:
            self.keep(clause, first, last)
        self.increment = 1

    def keep(self, clause: int, first: int, last: int) -> None:
        """Move a clause forward, to follow those kept so far."""
        trail, literals, end = self.trail, self.literals, self.literals.size
        for k in range(first, last):
            if trail.is_false(literals.variable[k], literals.value[k]):
                return
            if literals.value[k] > trail.bound[literals.variable[k]]:
                literals.copy(k, end)
                end += 1
        if end - literals.size >= 2:
            self.levels[self.count] = self.levels[clause]
            self.activity[self.count] = self.activity[clause] / self.increment
            self.count += 1
            self.start[self.count] = literals.size = end
            self.attach(self.count - 1)
