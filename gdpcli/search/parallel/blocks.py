"""Does the blocks' jobs on a pool of workers, a few in each task.

A task is kept until its report is in, so a worker that dies or hangs costs time alone.
"""

from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import BrokenExecutor, Future, wait
from dataclasses import dataclass
from itertools import count, islice
from time import perf_counter
from typing import Any

from gdpcli.limits import Stop
from gdpcli.search.decomposition.incidence import Incidence
from gdpcli.search.decomposition.solver import BlockSolver
from gdpcli.search.decomposition.trees import Strategy
from gdpcli.search.parallel.block_tasks import BlockReport, BlockTask, inherited
from gdpcli.search.parallel.coordinator import DYING, MOST_LOSSES, PATIENCE, POLL, WorkerPool
from gdpcli.search.run import Run

WORK = 30_000  # of a task: long beside sending it, and short beside a pass over the blocks
AHEAD = 3  # tasks for each worker, so that none idles while a slow one's answers are waited for


@dataclass
class Sent:
    task: BlockTask
    future: Future[BlockReport]


class PooledSolver(BlockSolver):
    def __init__(self, run: Run, graph: Incidence, strategy: Strategy, pool: WorkerPool) -> None:
        super().__init__(run, graph, strategy)
        self.pool = pool
        self.numbers = count(-1, -1)  # the tree's tasks count upwards
        self.patience, self.losses = PATIENCE, 0
        inherited[pool.setup.token] = graph

    def map(self, jobs: Iterable[Any]) -> Iterator[Any]:
        """One job alone is done here, where it need not travel."""
        if isinstance(jobs, list) and len(jobs) == 1:
            yield from super().map(jobs)
            return
        waiting, sent, batch = iter(jobs), deque[Sent](), 1
        while True:
            while len(sent) < AHEAD * self.pool.size() and (some := list(islice(waiting, batch))):
                sent.append(self.send(some))
            if not sent:
                return
            report = self.receive(sent)
            batch = max(1, min(4 * batch, WORK * len(report.answers) // (1 + report.work)))
            for answer in report.answers:
                self.count(answer)
                yield answer

    def send(self, jobs: list[Any]) -> Sent:
        graph = self.graph
        task = BlockTask(
            next(self.numbers), jobs, graph.fingerprint, graph.housed, self.run.limits.remaining()
        )
        return Sent(task, self.pool.submit(task))

    def receive(self, sent: deque[Sent]) -> BlockReport:
        """The report of the oldest task. All that are lost are sent again."""
        run, began = self.run, perf_counter()
        while True:
            run.pause()
            future = sent[0].future
            is_done = bool(wait([future], POLL).done)
            if is_done and not isinstance(future.exception(), BrokenExecutor):
                return self.absorb(sent.popleft().future.result())
            if is_done or perf_counter() > began + self.patience:
                self.patience *= 1 if is_done else 2
                self.send_again(sent)
                began = perf_counter()

    def send_again(self, sent: deque[Sent]) -> None:
        self.losses += 1
        if self.losses > MOST_LOSSES * self.pool.size():
            raise Stop(*DYING)
        lost = [each for each in sent if not each.future.done() or each.future.exception()]
        for each in lost:
            self.pool.abandon(each.future)
        for each in lost:
            each.future = self.send(each.task.jobs).future

    def absorb(self, report: BlockReport) -> BlockReport:
        run, self.losses = self.run, 0
        run.effort.learning += report.work
        run.effort.assumed = run.effort.assumed or report.assumed
        run.techniques.add(report.techniques)
        if report.stop:
            run.limits.check()
            raise Stop(*report.stop)
        return report
