"""No-overlap on a machine, and cumulative along a strip: overload, edge finding and the timetable.

The rules and their explanations are those of Vilim (2005) and of Schutt et al. (2011). Each runs forward in
time, and then on the negative variables, which is backward.
"""

import cython

from gdpcli.bounding.learning.orderings import Resource
from gdpcli.bounding.learning.trail import Literals, Trail
from gdpcli.exact.numbers import below, nearest
from gdpcli.numerics.stack import Stack
from gdpcli.numerics.vectors import grouped, integer_zeros, integers, real_zeros, reals

if not cython.compiled:
    from gdpcli.bounding.learning.trail import truth
    from gdpcli.numerics.arithmetic import finite, inf

ROUNDING = 1e-12  # of the horizon; all that sums of some thousand real times can be off


class Tasks:
    """Those of one resource. Task i is busy from its variable less `lead[i]` on, for `size[i]`."""

    def __init__(self, trail: Trail, resource: Resource) -> None:
        tasks = resource.tasks
        self.trail = trail
        self.count = len(tasks)
        self.variable = integers([task.start for task in tasks])
        self.presence = integers([task.presence for task in tasks])
        self.lead = reals([nearest(task.lead) for task in tasks])
        self.fixed_size = reals([below(task.size) for task in tasks])
        self.demand = reals([below(task.demand) for task in tasks])
        self.capacity = nearest(resource.capacity)
        self.is_machine, self.is_exact = resource.is_machine, resource.is_exact
        self.term_start, _ = grouped([list(task.terms) for task in tasks])
        self.terms = Literals()
        for task in tasks:
            for variable, a in task.terms.items():
                self.terms.add(variable, nearest(a))
        self.size, self.earliest, self.latest, self.load = [real_zeros(self.count) for _ in range(4)]
        """`earliest` is of the start, and `latest` of the end."""
        self.orders = integers([*range(self.count), *range(self.count)])
        """By earliest start, forward and then backward."""
        self.is_present = integer_zeros(self.count)
        self.mirror = self.first = 0
        self.tick = 1.0
        """The least by which one time surely exceeds another."""

    def propagate(self) -> bool:
        before = self.trail.size
        for mirror in range(2):
            if self.trail.size == before and self.read(mirror):
                self.sort()
                for task in range(self.count):
                    if self.is_present[task] and not self.check_deadline(self.latest[task]):
                        return False
                if not self.is_machine and self.is_exact and not self.follow_timetable():
                    return False
        return True

    def read(self, mirror: int) -> bool:
        """False if a time is not bounded yet."""
        trail, terms = self.trail, self.terms
        self.mirror, horizon = mirror, 0.0
        for task in range(self.count):
            size = self.fixed_size[task]
            horizon += abs(size)
            for k in range(self.term_start[task], self.term_start[task + 1]):
                size += terms.value[k] * trail.bound[terms.variable[k]]
                horizon += abs(terms.value[k] * trail.bound[terms.variable[k]])
            variable, self.size[task] = self.variable[task] ^ mirror, size
            self.earliest[task] = trail.bound[variable] - self.ahead(task)
            self.latest[task] = size - trail.bound[variable ^ 1] - self.ahead(task)
            self.is_present[task] = size > 0 and trail.bound[self.presence[task]] >= truth(
                self.presence[task]
            )
            horizon += abs(self.earliest[task]) + abs(self.latest[task]) + abs(self.lead[task])
        trail.work += 10 * self.count
        self.tick = 1.0 if self.is_exact else ROUNDING * horizon
        return finite(horizon) and (horizon * self.capacity < 1e15 or not self.is_exact)

    def ahead(self, task: int) -> float:
        return self.size[task] - self.lead[task] if self.mirror else self.lead[task]

    def sort(self) -> None:
        """By insertion, since little changes from one call to the next."""
        base = self.mirror * self.count
        for end in range(base + 1, base + self.count):
            task, place = self.orders[end], end
            while place > base and self.earliest[self.orders[place - 1]] > self.earliest[task]:
                self.orders[place] = self.orders[place - 1]
                place -= 1
            self.orders[place] = task

    def is_due(self, task: int, deadline: float) -> bool:
        return self.is_present[task] != 0 and self.latest[task] <= deadline

    def check_deadline(self, deadline: float) -> bool:
        """For the tasks that must end by a time: `load` is the energy of those from each one's start on."""
        base, energy, last_end, last_start = self.mirror * self.count, 0.0, -inf, -inf
        self.trail.work += 3 * self.count
        for place in range(base + self.count - 1, base - 1, -1):
            task = self.orders[place]
            if self.is_due(task, deadline):
                energy += self.size[task] * self.demand[task]
                if self.earliest[task] + energy / self.capacity > last_end:
                    last_end, last_start = self.earliest[task] + energy / self.capacity, self.earliest[task]
                if self.is_overloaded(self.earliest[task], deadline, energy):
                    self.first = self.trail.listed.size
                    self.list_window(self.earliest[task], deadline, energy, inf)
                    return self.trail.fail(self.trail.end_list(self.first))
            self.load[task] = energy
        return not self.is_machine or self.find_edges(deadline, last_start, last_end)

    def is_overloaded(self, start: float, end: float, energy: float) -> bool:
        return energy - self.capacity * (end - start) >= (1.0 if self.is_exact else self.capacity * self.tick)

    def find_edges(self, deadline: float, last_start: float, last_end: float) -> bool:
        """A task that cannot end by the deadline along with some of those that must comes after them all."""
        base, start, end = self.mirror * self.count, -inf, -inf
        for place in range(base, base + self.count):
            task = self.orders[place]
            if self.earliest[task] + self.load[task] >= end and self.load[task] > 0:
                start, end = self.earliest[task], self.earliest[task] + self.load[task]
            is_news = self.size[task] > 0 and self.earliest[task] + self.tick <= last_end
            if is_news and not self.is_due(task, deadline) and end + self.size[task] - deadline >= self.tick:
                energy = end - start + self.size[task]
                if not self.put_last(task, start, deadline, energy, last_start, last_end):
                    return False
        return True

    def put_last(
        self, task: int, start: float, deadline: float, energy: float, last_start: float, last_end: float
    ) -> bool:
        """The tasks due from `last_start` on end at `last_end`.

        An optional task that is due too is absent.
        """
        trail, presence = self.trail, self.presence[task]
        is_absent = not self.is_present[task]
        if is_absent and (self.latest[task] > deadline or not trail.is_open(presence)):
            return True
        self.first = trail.listed.size
        self.list_window(start, deadline, energy, inf if is_absent else max(start, last_start))
        if is_absent:
            self.list_task(task, start, deadline)
            return trail.push(presence ^ 1, 1 - truth(presence), trail.end_list(self.first))
        self.list_task(task, start, inf)
        value = last_end + self.ahead(task) - (0.0 if self.is_exact else self.tick)
        return trail.tighten(self.variable[task] ^ self.mirror, value, trail.end_list(self.first))

    def list_window(self, start: float, deadline: float, energy: float, later_start: float) -> None:
        """The due tasks from `start` on, with the latest deadline that the energy would still overload."""
        relaxed = deadline
        if self.is_machine:
            relaxed = max(deadline, start + energy - (1.0 if self.is_exact else 2 * self.tick))
        for task in range(self.count):
            if self.is_due(task, deadline) and self.earliest[task] >= start:
                self.list_task(task, later_start if self.earliest[task] >= later_start else start, relaxed)

    def list_task(self, task: int, start: float, end: float) -> None:
        """That it is busy for its size within two times. Rounding may not ask more of a bound than it has."""
        trail, variable = self.trail, self.variable[task] ^ self.mirror
        trail.listed.add(variable, min(start + self.ahead(task), trail.bound[variable]))
        if end < inf:
            trail.listed.add(
                variable ^ 1, min(self.size[task] - self.ahead(task) - end, trail.bound[variable ^ 1])
            )
        if self.is_present[task]:
            trail.listed.add(self.presence[task], truth(self.presence[task]))
        for k in range(self.term_start[task], self.term_start[task + 1]):
            trail.listed.add(self.terms.variable[k], trail.bound[self.terms.variable[k]])
        trail.work += 5

    def follow_timetable(self) -> bool:
        """A task is surely busy from its latest start to its earliest end.

        No other fits where that is full.
        """
        for task in range(self.count):
            self.load[task] = self.load_at(self.earliest[task] + self.size[task] - 1)
        self.trail.work += 3 * self.count * self.count
        for task in range(self.count):
            blocked, last = -inf, self.earliest[task] + self.size[task] - 1
            if not self.is_present[task]:
                continue
            for other in range(self.count):
                time = self.earliest[other] + self.size[other] - 1
                if max(blocked, self.earliest[task] - 1) < time <= last:
                    own = self.demand[task] if self.is_busy(task, time) else 0.0
                    blocked = time if self.load[other] - own + self.demand[task] > self.capacity else blocked
            if blocked > -inf and not self.put_after(task, blocked):
                return False
        return True

    def is_busy(self, task: int, time: float) -> bool:
        size = self.size[task]
        return self.is_present[task] != 0 and self.latest[task] - size <= time < self.earliest[task] + size

    def load_at(self, time: float) -> float:
        load = 0.0
        for task in range(self.count):
            load += self.demand[task] if self.is_busy(task, time) else 0.0
        return load

    def put_after(self, task: int, time: float) -> bool:
        trail, spare = self.trail, self.load_at(time) - self.capacity - 1
        spare += 0.0 if self.is_busy(task, time) else self.demand[task]
        self.first = trail.listed.size
        for other in range(self.count):
            if other != task and self.is_busy(other, time):
                if self.demand[other] <= spare:
                    spare -= self.demand[other]
                else:
                    self.list_task(other, time + 1 - self.size[other], time + self.size[other])
        self.list_task(task, time + 1 - self.size[task], inf)
        return trail.push(
            self.variable[task] ^ self.mirror, time + 1 + self.ahead(task), trail.end_list(self.first)
        )


class Resources:
    """All of them, with those that wait to be propagated."""

    def __init__(self, trail: Trail, resources: list[Resource]) -> None:
        self.all = [Tasks(trail, resource) for resource in resources]
        watchers: list[set[int]] = [set() for _ in range(trail.variables)]
        for number, resource in enumerate(resources):
            for task in resource.tasks:
                for variable in (task.start, task.start ^ 1, task.presence, *task.terms):
                    watchers[variable].add(number)
        self.watcher_start, self.watchers = grouped([sorted(each) for each in watchers])
        self.waiting = Stack(len(resources))
        for number in range(len(resources)):
            self.waiting.push(number)

    def wake(self, variable: int) -> None:
        for k in range(self.watcher_start[variable], self.watcher_start[variable + 1]):
            self.waiting.push(self.watchers[k])

    def propagate_next(self) -> bool:
        tasks = self.all[self.waiting.pop()]
        return tasks.propagate()
