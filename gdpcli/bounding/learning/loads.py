"""The rows of a resource: all its work lies between its first start and a *sink*, a term of the objective.

For a machine this is ``head + sum(size * presence) + tail <= makespan`` (Applegate and Cook, 1991). In a
strip the sizes are areas, with heights that a dual feasible function has changed (Fekete and Schepers, 2001).
Likewise a task starts after the work of those that precede it, and ends before that of those that follow.
"""

import math
from collections import defaultdict, deque
from collections.abc import Iterator
from typing import NamedTuple

from gdpcli.bounding.learning.encoding import OBJECTIVE, Encoding, Inequality, Terms, as_form
from gdpcli.bounding.learning.orderings import FEWEST, Orderings, Resource, Task, added
from gdpcli.exact.rationals import UNIT, ZERO, Rational, Side, binary
from gdpcli.lifting.forms import Form

MOST_SEQUENCED = 40  # tasks on a machine; each has a row with all the others
MOST_HEADS = 12  # from which a machine's later tasks get a row of their own


class Job(NamedTuple):
    """A task with the least time before it, its least size, and the least time after it."""

    task: Task
    head: Rational
    size: Rational
    tail: Rational


class Loads:
    def __init__(self, encoding: Encoding, orderings: Orderings, resources: list[Resource]) -> None:
        self.encoding, self.orderings = encoding, orderings
        self.rows: list[Inequality] = []
        self.sums: list[list[Inequality]] = []
        """Each list adds up to a row, with whichever of its parts have true guards."""
        objective = next(row for row in encoding.inequalities if OBJECTIVE + 1 in row.terms)
        self.has_sums = len(objective.terms) > FEWEST
        """Whether the objective adds up many times.

        Under a makespan, edge finding sees all that a sum would.
        """
        for sink in objective.terms if resources else ():
            if not sink & 1 and not orderings.is_boolean(sink) and orderings.bounds[sink] > -math.inf:
                self.add_sink(sink, resources)
        for resource in resources:
            jobs = [job for task in resource.tasks if (job := _job(orderings, task, None))]
            for job, others in self.sequenced(jobs) if resource.is_machine else ():
                head = min([each.head for each in (job, *others)]) + job.task.lead
                self.add_sum({job.task.start + 1: UNIT}, head, [(other, job, other) for other in others])

    def add_sink(self, sink: int, resources: list[Resource]) -> None:
        distances, least = _distances(self.orderings, sink), binary(self.orderings.bounds[sink])
        for resource in resources if len(distances) > FEWEST else ():
            jobs = [job for task in resource.tasks if (job := _job(self.orderings, task, distances))]
            rows = _of_machine(jobs, least) if resource.is_machine else _of_strip(jobs, resource.capacity)
            for terms, constant in rows:
                self.add_row(added(terms, {sink + 1: UNIT}), constant)
            for job, others in self.sequenced(jobs) if resource.is_machine else ():
                task, tail = job.task, min([each.tail for each in (job, *others)])
                terms = added(task.terms, {task.start: UNIT, sink + 1: UNIT})
                self.add_sum(terms, task.size - task.lead + tail, [(job, other, other) for other in others])

    def add_row(self, terms: Terms, constant: Rational) -> None:
        self.rows.append(self.encoding.inequality(as_form(terms), -constant, 0))

    def sequenced(self, jobs: list[Job]) -> Iterator[tuple[Job, list[Job]]]:
        """Each that is always there, with the others."""
        jobs = [job for job in jobs if not job.task.presence]
        if len(jobs) <= MOST_SEQUENCED and (self.has_sums or any(job.task.terms for job in jobs)):
            yield from ((job, [other for other in jobs if other is not job]) for job in jobs)

    def add_sum(self, terms: Terms, constant: Rational, parts: list[tuple[Job, Job, Job]]) -> None:
        """``terms + constant <= 0``, with the size of a part's third job if its first precedes its second."""
        gaps = self.orderings.on_machine
        guards = [(gaps[a.task.start, 0][b.task.start, 0].guard, job) for a, b, job in parts]
        known = [(guard, job) for guard, job in guards if guard is not None]
        self.sums.append([Inequality(terms, -constant)])
        self.sums[-1] += [Inequality(job.task.terms, -job.task.size, guard) for guard, job in known]
        for guard, job in known:
            terms = added(terms, {guard: job.size}) if guard else terms
            constant += job.size * (guard & 1 or not guard)
        self.add_row(terms, constant)


def _distances(orderings: Orderings, sink: int) -> dict[int, Rational]:
    """For each variable that rows put before another, by how much at least. Any path gives a true one."""
    distances, queue = {sink: ZERO}, deque([sink])
    visits: dict[int, int] = defaultdict(int)
    while queue:
        later = queue.popleft()
        for terms, limit, _, _ in orderings.rows_of[0, later + 1]:
            for variable in (v for v, a in terms.items() if a == 1 == terms[later + 1] and not v & 1):
                rest = orderings.least({v: a for v, a in terms.items() if v not in (variable, later + 1)})
                distance = -math.inf if type(rest) is float else distances[later] + rest - limit
                if distance > distances.get(variable, -math.inf) and visits[variable] < 50:
                    distances[variable] = distance
                    visits[variable] += 1
                    queue.append(variable)
    return distances


def _job(orderings: Orderings, task: Task, distances: dict[int, Rational] | None) -> Job | None:
    """Its tail is by the best row that puts something behind its start; without distances it is 0."""
    tail: Side = -math.inf if distances else ZERO
    distances = distances or {}
    own = added({task.start ^ 1: UNIT}, {variable ^ 1: a for variable, a in task.terms.items()})
    for guard in {task.presence, 0}:
        for terms, limit, _, _ in orderings.rows_of[guard, task.start]:
            for later in (v ^ 1 for v, a in terms.items() if a == 1 and v ^ 1 in distances):
                rest = orderings.least(added(added(terms, own), {later: UNIT}))
                if type(rest) is not float:
                    tail = max(tail, distances[later] + rest - limit - task.size + task.lead)
    head, size = orderings.bounds[task.start], task.size + orderings.least(task.terms)
    is_known = type(tail) is not float and head > -math.inf and size > 0
    return Job(task, binary(head) - task.lead, size, tail) if is_known else None


def _of_machine(jobs: list[Job], least: Rational) -> Iterator[tuple[Form, Rational]]:
    """Terms and a constant that the sink is at least. If no job need be there, it is at least `least`."""
    subsets = [[job for job in jobs if job.head >= head] for head in sorted({job.head for job in jobs})]
    subsets += [[job for job in jobs if job.tail >= tail] for tail in sorted({job.tail for job in jobs})[1:]]
    rows = [_load(subset, least) for subset in subsets if len(subset) > 1]
    if constants := [constant for terms, constant in rows if not terms]:
        yield {}, max(constants)
    yield from [row for row in rows if row[0]][:MOST_HEADS]


def _load(jobs: list[Job], least: Rational) -> tuple[Form, Rational]:
    constant = min([job.head for job in jobs]) + min([job.tail for job in jobs])
    constant = min(constant, least) if all(job.task.presence for job in jobs) else constant
    terms: Form = {}
    for task, _, size, _ in jobs:
        terms = added(terms, {task.presence: size} if task.presence else task.terms)
        constant += size * (task.presence & 1) if task.presence else task.size
    return terms, constant


def _of_strip(jobs: list[Job], capacity: Rational) -> Iterator[tuple[Form, Rational]]:
    if len(jobs) >= FEWEST:
        margin = min([job.head for job in jobs]) + min([job.tail for job in jobs])
        shares = _dual_feasible([job.task.demand / capacity for job in jobs])
        yield (
            {},
            margin + max(sum([job.size * a for job, a in zip(jobs, each, strict=True)]) for each in shares),
        )


def _dual_feasible(shares: list[Rational]) -> Iterator[list[Rational]]:
    """Other shares, of which any set adds up to at most 1 if it did before."""
    for small in {ZERO, *(a for a in shares if 2 * a <= 1), *(1 - a for a in shares if 2 * a > 1)}:
        rounded = [UNIT if a > 1 - small else a if a >= small else ZERO for a in shares]
        yield rounded
        for k in range(1, 5):
            steps = [a * (k + 1) for a in rounded]
            yield [n / (k + 1) if n.denominator == 1 else UNIT * math.floor(n) / k for n in steps]
