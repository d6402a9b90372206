"""Owns the open nodes and the incumbent, and hands subtrees to a pool of workers.

A task's nodes count as open until its report is in. So a worker that dies or hangs costs time alone,
and the bound is valid at every moment.
"""

import heapq
import math
from collections import deque
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from itertools import count
from time import perf_counter
from typing import Any, Protocol

from gdpcli.limits import Stop
from gdpcli.search.parallel.block_tasks import BlockTask
from gdpcli.search.parallel.tasks import Report, Setup, Task
from gdpcli.search.policies.learning import SharedClauses
from gdpcli.search.serialisation import SerialisedNode, Serialiser
from gdpcli.search.tree import Tree

WORK = 250_000  # a task's budget, a quarter of a second: long beside sending its nodes
TASK_SHARE, LONGEST = 0.25, 3  # of a worker's work so far; and the most, in such budgets
SHORT_WORK = 30_000
"""The budget of a task while there are too few nodes to go round."""
PATIENCE = 20.0
"""The seconds after which a task is given to others. It doubles each time, as the task may only be slow."""
MOST_LOSSES = 5  # tasks in a row for each worker; more is no accident
DYING = "unproven", "the workers keep dying, perhaps for want of memory"
POLL = 0.05  # seconds; the limits are heeded this often


def budget_after(work: float) -> float:
    """A worker idles while its report is taken in, so its tasks grow with the work that it has done."""
    return min(max(WORK, TASK_SHARE * work), LONGEST * WORK)


class WorkerPool(Protocol):
    setup: Setup

    def size(self) -> int:
        """How many tasks can run at once."""

    def submit(self, task: Task | BlockTask) -> Future[Any]:
        """A task whose worker was lost ends in a `BrokenExecutor`."""

    def abandon(self, future: Future[Any]) -> None:
        """Give up on a task that was lost, or takes too long."""

    def close(self) -> None:
        """Leave no process behind."""


class Coordinator:
    def __init__(
        self,
        tree: Tree,
        serialiser: Serialiser,
        pool: WorkerPool,
        between: Callable[[], bool] = lambda: False,
    ) -> None:
        """`between` may take a turn of another search, and says whether it has."""
        self.between = between
        self.tree = tree
        self.run = tree.run
        self.serialiser = serialiser
        self.pool = pool
        self.order = count(0, -1)
        self.waiting: list[tuple[float, int, SerialisedNode]] = []
        self.running: dict[Future[Report], tuple[Task, float]] = {}
        self.batch = 4.0
        """How many nodes go into a task: enough to use up its budget."""
        self.patience = PATIENCE
        self.losses = 0
        self.shared_clauses: deque[SharedClauses] = deque(maxlen=2 * pool.size())
        """The latest, which go with every task, since any worker may get it."""

    def open_nodes(self) -> list[SerialisedNode]:
        away = [node for task, _ in self.running.values() for node in task.open_nodes]
        return [node for _, _, node in self.waiting] + away

    def search(self) -> None:
        frontier = self.run.frontier
        self.add(self.serialiser.serialise(frontier.nodes()))
        self.publish()
        frontier.clear()
        while (
            max(frontier.current, frontier.global_bound) < self.run.cutoff_bound()
            and not self.tree.gives_up()
        ):
            self.run.pause()
            if not self.between():
                self.dispatch()
            for future in wait(self.running, POLL, FIRST_COMPLETED).done:
                self.collect(future)
            self.recall_late()
            self.publish()

    def add(self, open_nodes: list[SerialisedNode]) -> None:
        for node in open_nodes:
            heapq.heappush(self.waiting, (node.bound, next(self.order), node))

    def publish(self) -> None:
        away = [node.bound for task, _ in self.running.values() for node in task.open_nodes]
        self.run.frontier.elsewhere = len(self.waiting) + len(away)
        self.run.frontier.current = min([entry[0] for entry in self.waiting[:1]] + away, default=math.inf)

    def dispatch(self) -> None:
        """Fill each free worker. One spare worker at a time looks for points."""
        run, size = self.run, self.pool.size()
        while len(self.running) < size:
            open_nodes = self.take(min(self.batch, len(self.waiting) / (size - len(self.running) + 1)))
            if not open_nodes and not all(task.open_nodes for task, _ in self.running.values()):
                return
            is_wide = open_nodes and len(self.waiting) >= size - len(self.running)
            learnt = run.incumbent.point, self.serialiser.top.pseudocosts.statistics()
            work = budget_after(run.effort.work / size) if is_wide else SHORT_WORK
            limits = work, max(1.0, (run.last_node - run.nodes) / size)
            task = Task(
                -next(self.order),
                open_nodes,
                *learnt,
                *limits,
                run.limits.remaining(),
                (*self.shared_clauses,),
            )
            try:
                self.running[self.pool.submit(task)] = task, perf_counter()
            except BaseException:
                self.add(open_nodes)
                raise

    def take(self, most: float) -> list[SerialisedNode]:
        open_nodes: list[SerialisedNode] = []
        while self.waiting and len(open_nodes) < most and self.waiting[0][0] < self.run.cutoff_bound():
            open_nodes.append(heapq.heappop(self.waiting)[2])
        return open_nodes

    def collect(self, future: Future[Report]) -> None:
        if isinstance(future.exception(), BrokenExecutor):
            self.recall(future)
            self.losses += 1
            if self.losses > MOST_LOSSES * self.pool.size():
                raise Stop(*DYING)
            return
        report = future.result()
        self.absorb(report)
        task, _ = self.running.pop(future)
        if len(task.open_nodes) >= self.batch:
            self.batch = min(2 * self.batch, 1000) if report.work < task.work else max(0.9 * self.batch, 2)
        if report.stop and report.stop[0] in ("unbounded", "memory_limit"):
            raise Stop(*report.stop)

    def absorb(self, report: Report) -> None:
        run = self.run
        if report.point is not None:
            run.incumbent.offer_point(report.point)
        self.add(report.open_nodes)
        run.frontier.close(report.closed)
        run.frontier.global_bound = max(run.frontier.global_bound, report.global_bound)
        self.shared_clauses += [report.exported] if report.exported else []
        self.tree.note_stuck(*report.stuck)
        self.serialiser.top.pseudocosts.merge(report.statistics)
        run.techniques.add(report.techniques or {})
        if run.survey and report.tally:
            run.survey.add(report.tally)
        run.nodes += report.nodes
        run.effort.work += report.work
        run.effort.assumed = run.effort.assumed or report.assumed
        for stage, counts in report.counts.items():
            for name in counts.keys() & {"nodes", "lps", "conflicts"}:
                run.monitor.enter(stage)
                run.monitor.count(name, counts[name])
        run.monitor.enter("spatial" if "spatial" in report.counts else "discrete")
        self.losses = 0

    def recall_late(self) -> None:
        now = perf_counter()
        late = [future for future, (_, began) in self.running.items() if now > began + self.patience]
        for future in late:
            self.recall(future)
        self.patience *= 2 if late else 1

    def recall(self, future: Future[Report]) -> None:
        self.add(self.running[future][0].open_nodes)
        del self.running[future]
        self.pool.abandon(future)
