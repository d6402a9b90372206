"""Finds the machines and the strips in a program: cliques of pairs of tasks that may not overlap.

A clause ``g or h`` is such a pair if g puts one variable behind another and h does the reverse. With further
literals it holds where some *presences* make those false. With two such pairs it keeps two rectangles apart.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations, permutations, product
from typing import NamedTuple

from gdpcli.bounding.learning.encoding import Encoding, Inequality, Terms
from gdpcli.exact.numbers import Ball
from gdpcli.exact.rationals import UNIT, ZERO, Rational, Side, binary

FEWEST = 3  # tasks; of two, the pair's own rows say it all
LONGEST = 5  # terms in a row that orders two tasks, or literals in a clause of such rows
MOST_CONDITIONS = 40  # sets of presences for one pair


class Gap(NamedTuple):
    """``successor >= terms + constant``, where the guard is true."""

    terms: Terms
    constant: Rational
    guard: int | None = None


class Task(NamedTuple):
    """Where its presence is true, it is busy from ``start - lead`` on, for ``size + terms``."""

    start: int
    presence: int
    lead: Rational
    size: Rational
    terms: Terms
    demand: Rational = UNIT


class Resource(NamedTuple):
    """In an exact one all is whole."""

    tasks: list[Task]
    capacity: Rational
    is_machine: bool
    is_exact: bool


type Pair = tuple[int, int, Gap, Gap]
"""Two starts, the gap if the first goes first, and that if the second does."""
type Member = tuple[int, int]
"""A start with its presence; or in a strip with its variable across, which is 0 if nothing fits beside it."""
type Gaps = dict[Member, dict[Member, Gap]]


class Orderings:
    def __init__(self, encoding: Encoding, bounds: list[float]) -> None:
        self.is_whole, self.bounds = encoding.is_whole, bounds
        self.rows: dict[int, list[Inequality]] = defaultdict(list)
        """The short ones with a start, by their guard."""
        self.clauses: list[frozenset[int]] = []
        for each in encoding.inequalities:
            self.sort(each)
        self.short_clauses: dict[int, list[frozenset[int]]] = defaultdict(list)
        for clause in self.clauses:
            for literal in clause if len(clause) <= 3 else ():
                self.short_clauses[literal].append(clause)
        self.rows_of: dict[tuple[int, int], list[Inequality]] = defaultdict(list)
        """By their guard and each start."""
        for guard, start, row in ((g, v, r) for g, rows in self.rows.items() for r in rows for v in r.terms):
            self.rows_of[guard, start].append(row)
        self.linked = {
            two
            for rows in self.rows.values()
            for row in rows
            if len(row.terms) <= LONGEST
            for two in permutations(row.terms, 2)
        }
        self.starts_of: dict[int, tuple[int, int]] = {}
        """For each guard that orders a pair."""
        self.on_machine: Gaps = defaultdict(dict)
        self.along: Gaps = defaultdict(dict)
        self.across: Gaps = defaultdict(dict)
        others = self.rows.keys() - {each.guard for each in encoding.reified}
        either_way = [frozenset([g, g ^ 1]) for g in sorted(others) if g and not g & 1 and g ^ 1 in others]
        for clause in (*either_way, *self.clauses):
            self.read(clause)
        self.add_precedences()

    def is_boolean(self, variable: int) -> bool:
        return (
            self.is_whole[variable >> 1] and self.bounds[variable & ~1] >= 0 <= self.bounds[variable | 1] + 1
        )

    def is_false(self, guard: int) -> bool:
        return self.bounds[guard ^ 1] >= (guard & 1)

    def sort(self, row: Inequality) -> None:
        """Into the clauses, or into the rows."""
        if (len(row.terms) > LONGEST and row.guard) or Ball in map(type, row.terms.values()):
            return
        if not all(map(self.is_boolean, row.terms)):
            self.rows[row.guard].append(row)
        elif set(row.terms.values()) == {1} and row.limit == sum([1 - (v & 1) for v in row.terms]) - 1:
            self.clauses.append(frozenset([variable ^ 1 for variable in (*row.terms, row.guard) if variable]))

    def least(self, terms: Terms) -> Side:
        if any(self.bounds[variable] == -math.inf for variable in terms):
            return -math.inf
        return sum([a * binary(self.bounds[variable]) for variable, a in terms.items()], ZERO)

    def gaps(self, guard: int) -> Iterator[tuple[int, Gap]]:
        """Each start that a guard's rows put behind something, and that something."""
        for terms, limit, _, _ in self.rows.get(guard, ()):
            for variable, a in terms.items() if len(terms) > 1 else ():
                if variable & 1 and a == 1 and not self.is_boolean(variable):
                    yield variable ^ 1, Gap({v: b for v, b in terms.items() if v != variable}, -limit, guard)

    def pair(self, first: int, second: int) -> Pair | None:
        """The one with the widest gaps."""
        found = [
            (i, j, before_j, before_i)
            for (j, before_j), (i, before_i) in product(self.gaps(first), self.gaps(second))
            if i != j and self.is_end(i, before_j) and self.is_end(j, before_i)
        ]
        return max(found, key=lambda pair: pair[2].constant + pair[3].constant, default=None)

    def is_end(self, start: int, gap: Gap) -> bool:
        """A task's end is its start plus something, or a variable that a row puts behind its start."""
        return any(a == 1 and (v == start or (start, v ^ 1) in self.linked) for v, a in gap.terms.items())

    def read(self, clause: frozenset[int]) -> None:
        candidates = sorted(clause & self.rows.keys()) if len(clause) <= LONGEST else []
        pairs = {two: pair for two in combinations(candidates, 2) if (pair := self.pair(*two))}
        for two, pair in pairs.items():
            self.starts_of |= dict.fromkeys(two, pair[:2])
            if other := pairs.get(tuple(sorted(clause.difference(two)))):  # type: ignore[arg-type]
                self.add_rectangles(pair, other)
            escapes = [literal for literal in sorted(clause.difference(two)) if not self.is_false(literal)]
            for presences in () if other and escapes else self.conditions(escapes, clause):
                self.add_tasks(pair, presences)

    def conditions(self, escapes: list[int], clause: frozenset[int]) -> list[frozenset[int]]:
        """Sets of at most two guards, each of which makes all of some literals false."""
        found = [frozenset[int]()]
        for literal in escapes:
            others = (each for each in self.short_clauses[literal ^ 1] if each != clause)
            ways = [{literal ^ 1}, *({other ^ 1 for other in each} - {literal} for each in others)]
            found = [both for known, way in product(found, ways) if len(both := known | way) <= 2]
            del found[MOST_CONDITIONS:]
        return found

    def add_tasks(self, pair: Pair, presences: frozenset[int]) -> None:
        """Either presence may go with either task. The wrong ways are true too, but make no cliques."""
        i, j, forward, backward = pair
        p, q, *_ = *sorted(presences), 0, 0
        for of_i, of_j in {(p, q), (q, p), (p, q or p)}:
            self.on_machine[i, of_i][j, of_j], self.on_machine[j, of_j][i, of_i] = forward, backward

    def add_precedences(self) -> None:
        """A task that always comes before another is apart from it too. Any gap will do for the reverse."""
        usual = {
            i: min(gaps.values(), key=_constant)
            for (i, presence), gaps in self.on_machine.items()
            if not presence
        }
        owners = {variable: i for i, gap in usual.items() for variable in gap.terms}
        for j, gap in self.gaps(0):
            i = owners.get(next(iter(gap.terms)), j)
            if i != j and j in usual and gap.terms == usual[i].terms and gap.constant >= usual[i].constant:
                self.on_machine[i, 0].setdefault((j, 0), gap)
                self.on_machine[j, 0].setdefault((i, 0), usual[j]._replace(guard=None))

    def add_rectangles(self, along: Pair, across: Pair) -> None:
        i, j, forward, backward = along
        k, m, up, down = across
        for first, second, above, below in (((i, k), (j, m), up, down), ((i, m), (j, k), down, up)):
            self.along[first][second], self.along[second][first] = forward, backward
            self.across[first][second], self.across[second][first] = above, below

    def resources(self) -> list[Resource]:
        machines = (self.machine(clique) for clique in cliques(self.on_machine))
        self.add_tall_rectangles()
        strips = (self.strip(clique) for clique in cliques(self.along))
        return [resource for resource in (*machines, *strips) if resource]

    def add_tall_rectangles(self) -> None:
        """Those that cannot lie side by side have lost their terms for that."""
        members: dict[int, list[Member]] = defaultdict(list)
        for member, others in self.along.items():
            if len(others) > 1:
                members[member[0]].append(member)
        for start in list(members):
            for other, presence in self.on_machine.get((start, 0), ()):
                members[other] = members[other] or [(other, 0)] * (not presence)
        for (i, firsts), (j, seconds) in product(members.items(), repeat=2):
            if gap := self.on_machine.get((i, 0), {}).get((j, 0)):
                for first, second in product(firsts, seconds):
                    self.along[first][second] = gap

    def machine(self, clique: list[Member]) -> Resource | None:
        tasks = self.tasks({a: {b: self.on_machine[a][b] for b in clique if b != a} for a in clique}, True)
        tasks = [task for task in tasks if task.terms or task.size > 0]
        return Resource(tasks, UNIT, True, self.is_exact(tasks)) if len(tasks) >= FEWEST else None

    def strip(self, clique: list[Member]) -> Resource | None:
        """The rectangles that meet one line across lie side by side, so their heights add up."""
        if len({y for _, y in clique if y}) < len([y for _, y in clique if y]):
            return None  # the heights below go by that variable
        tasks = self.tasks({a: {b: self.along[a][b] for b in clique if b != a} for a in clique}, False)
        beside = {a: {b[::-1]: gap for b, gap in self.across[a].items() if b in clique} for a in clique}
        heights = {
            each.start: each for each in self.tasks({a[::-1]: g for a, g in beside.items() if g}, False)
        }
        sizes = {y: each.size + self.least(each.terms) for y, each in heights.items()}
        ends = [(self.bounds[y], -self.bounds[y + 1], each) for y, each in heights.items()]
        if not ends or not all(math.isfinite(upper - lower) for lower, upper, _ in ends):
            return None
        capacity = max([binary(upper) - each.lead + sizes[each.start] for _, upper, each in ends])
        capacity -= min([binary(lower) - each.lead for lower, _, each in ends])
        demands = {x: sizes.get(y, ZERO) if beside[x, y] else capacity for x, y in clique}
        tasks = [task._replace(demand=demands[task.start]) for task in tasks if demands[task.start] > 0]
        if len(tasks) < FEWEST or sum([task.demand for task in tasks]) <= capacity:
            return None
        return Resource(tasks, capacity, False, self.is_exact(tasks) and capacity.denominator == 1)

    def tasks(self, gaps: Gaps, has_presences: bool) -> list[Task]:
        """With ``gap[i][j] >= size[i] + lead[j]``, where each task keeps the terms that all its gaps have."""
        terms: dict[Member, Terms] = {}
        constants: dict[Member, dict[Member, Side]] = {}
        for member, own in gaps.items():
            lengths = {j: self.length(member[0], member[1] * has_presences, gap) for j, gap in own.items()}
            shared = set.intersection(*[set(gap.terms.items()) for gap in lengths.values()])
            rests = {j: self.least(dict(gap.terms.items() - shared)) for j, gap in lengths.items()}
            terms[member] = dict(sorted(shared))
            if -math.inf in (self.least(terms[member]), *rests.values()):
                return []
            constants[member] = {j: lengths[j].constant + rest for j, rest in rests.items()}
        sizes = {i: min(own.values()) for i, own in constants.items()}
        leads = {j: min([constants[i][j] - sizes[i] for i in own]) for j, own in gaps.items()}
        return [Task(i[0], i[1] * has_presences, leads[i], sizes[i] + leads[i], terms[i]) for i in gaps]

    def length(self, start: int, presence: int, gap: Gap) -> Gap:
        """A gap less its task's start, by the row that makes the most of that."""
        found = [Gap(added(gap.terms, {start ^ 1: UNIT}), gap.constant)]
        for guard in {presence, 0} if start not in gap.terms else ():
            rows = (row for row in self.rows_of[guard, start] if row.terms[start] == 1)
            found += [Gap(added(found[0].terms, row.terms), gap.constant - row.limit) for row in rows]
        return max(found, key=lambda each: self.least(each.terms) + each.constant)

    def is_exact(self, tasks: list[Task]) -> bool:
        numbers = (a for each in tasks for a in (each.lead, each.size, each.demand, *each.terms.values()))
        variables = (variable for each in tasks for variable in (each.start, *each.terms))
        return all(a.denominator == 1 for a in numbers) and all(self.is_whole[v >> 1] for v in variables)


def _constant(gap: Gap) -> Rational:
    return gap.constant


def added(first: Terms, second: Terms) -> Terms:
    total = dict(first)
    for variable, a in second.items():
        rest = total.pop(variable, ZERO) + a - total.pop(variable ^ 1, ZERO)
        if rest:
            total[variable if rest > 0 else variable ^ 1] = abs(rest)
    return total


def cliques(neighbours: dict[Member, dict[Member, Gap]]) -> Iterator[list[Member]]:
    """Greedy ones that cover the triangles' edges, with no variable twice."""
    uncovered = {member: set(others) for member, others in neighbours.items()}
    for member in sorted(neighbours, key=lambda each: -len(neighbours[each])):
        while uncovered[member]:
            clique = [member, other := min(uncovered[member])]
            candidates = neighbours[member].keys() & neighbours[other].keys()
            while candidates:
                best = max(sorted(candidates), key=lambda c: (c in uncovered[member], len(neighbours[c])))
                clique.append(best)
                candidates &= neighbours[best].keys()
            for each in clique:
                uncovered[each].difference_update(clique)
            if len(clique) >= FEWEST:
                yield sorted(clique)
