"""Owns the open nodes and the incumbent, and hands subtrees to a crew of workers.

A task's nodes count as open until its report is in. So a worker that dies or hangs costs time alone,
and the bound is valid at every moment.
"""

import heapq
import math
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from itertools import count
from time import perf_counter
from typing import Protocol

from gdpcli.limits import Stop
from gdpcli.search.parallel.tasks import Report, Task
from gdpcli.search.parcels import Packer, Parcel
from gdpcli.search.tree import Tree

WORK = 250_000
SHORT_WORK = 30_000
"""The budget of a task while there are too few nodes to go round."""
PATIENCE = 20.0
"""The seconds after which a task is given to others. It doubles each time, as the task may only be slow."""
MOST_LOSSES = 5
POLL = 0.05


class Crew(Protocol):
    def size(self) -> int:
        """How many tasks can run at once."""

    def submit(self, task: Task) -> Future[Report]:
        """A task whose worker was lost ends in a `BrokenExecutor`."""

    def abandon(self, future: Future[Report]) -> None:
        """Give up on a task that was lost, or takes too long."""

    def close(self) -> None:
        """Leave no process behind."""


class Coordinator:
    def __init__(self, tree: Tree, packer: Packer, crew: Crew) -> None:
        self.tree = tree
        self.run = tree.run
        self.packer = packer
        self.crew = crew
        self.order = count(0, -1)
        self.waiting: list[tuple[float, int, Parcel]] = []
        self.running: dict[Future[Report], tuple[Task, float]] = {}
        self.batch = 4.0
        """How many nodes go into a task: enough to use up its budget."""
        self.patience = PATIENCE
        self.losses = 0

    def parcels(self) -> list[Parcel]:
        away = [parcel for task, _ in self.running.values() for parcel in task.parcels]
        return [parcel for _, _, parcel in self.waiting] + away

    def search(self) -> None:
        frontier = self.run.frontier
        self.add(self.packer.pack(frontier.nodes()))
        self.publish()
        frontier.clear()
        while frontier.current < self.run.enough() and not self.tree.gives_up():
            self.run.pause()
            self.dispatch()
            for future in wait(self.running, POLL, FIRST_COMPLETED).done:
                self.collect(future)
            self.recall_late()
            self.publish()

    def add(self, parcels: list[Parcel]) -> None:
        for parcel in parcels:
            heapq.heappush(self.waiting, (parcel.bound, next(self.order), parcel))

    def publish(self) -> None:
        away = [parcel.bound for task, _ in self.running.values() for parcel in task.parcels]
        self.run.frontier.elsewhere = len(self.waiting) + len(away)
        self.run.frontier.current = min([entry[0] for entry in self.waiting[:1]] + away, default=math.inf)

    def dispatch(self) -> None:
        """Fill each free worker. One spare worker at a time looks for points."""
        run, size = self.run, self.crew.size()
        while len(self.running) < size:
            parcels = self.take(min(self.batch, len(self.waiting) / (size - len(self.running) + 1)))
            if not parcels and not all(task.parcels for task, _ in self.running.values()):
                return
            is_wide = parcels and len(self.waiting) >= size - len(self.running)
            task = Task(
                -next(self.order),
                parcels,
                run.incumbent.point,
                self.packer.top.pseudocosts.statistics(),
                WORK if is_wide else SHORT_WORK,
                max(1.0, (run.last_node - run.nodes) / size),
                run.limits.remaining(),
            )
            try:
                self.running[self.crew.submit(task)] = task, perf_counter()
            except BaseException:
                self.add(parcels)
                raise

    def take(self, most: float) -> list[Parcel]:
        parcels: list[Parcel] = []
        while self.waiting and len(parcels) < most and self.waiting[0][0] < self.run.enough():
            parcels.append(heapq.heappop(self.waiting)[2])
        return parcels

    def collect(self, future: Future[Report]) -> None:
        if isinstance(future.exception(), BrokenExecutor):
            self.recall(future)
            self.losses += 1
            if self.losses > MOST_LOSSES * self.crew.size():
                raise Stop("unproven", "the workers keep dying, perhaps for want of memory")
            return
        report = future.result()
        self.absorb(report)
        task, _ = self.running.pop(future)
        if len(task.parcels) >= self.batch:
            self.batch = min(2 * self.batch, 1000) if report.work < task.work else max(0.9 * self.batch, 2)
        if report.stop and report.stop[0] in ("unbounded", "memory_limit"):
            raise Stop(*report.stop)

    def absorb(self, report: Report) -> None:
        run = self.run
        if report.point is not None:
            run.incumbent.offer_point(report.point)
        self.add(report.parcels)
        run.frontier.close(report.closed)
        self.tree.note_stuck(*report.stuck)
        self.packer.top.pseudocosts.merge(report.statistics)
        run.nodes += report.nodes
        run.tally.work += report.work
        run.tally.assumed = run.tally.assumed or report.assumed
        for stage, counts in report.counts.items():
            for name in counts.keys() & {"nodes", "lps"}:
                run.monitor.enter(stage)
                run.monitor.count(name, counts[name])
        run.monitor.enter("spatial" if "spatial" in report.counts else "discrete")
        self.losses = 0

    def recall_late(self) -> None:
        late = [
            future for future, (_, began) in self.running.items() if perf_counter() > began + self.patience
        ]
        for future in late:
            self.recall(future)
        self.patience *= 2 if late else 1

    def recall(self, future: Future[Report]) -> None:
        self.add(self.running[future][0].parcels)
        del self.running[future]
        self.crew.abandon(future)
