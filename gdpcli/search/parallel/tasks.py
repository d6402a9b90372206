"""What a worker is sent, what it does, and what it sends back."""

import math
import threading
from time import perf_counter
from typing import NamedTuple

from gdpcli.errors import ProblemError
from gdpcli.limits import Limits, Stop
from gdpcli.model.problem import Model
from gdpcli.options import Options
from gdpcli.search.auto import Auto
from gdpcli.search.events import StageName
from gdpcli.search.parcels import MismatchError, Packer, Parcel
from gdpcli.search.part import prepare_model
from gdpcli.search.pseudocosts import Statistics
from gdpcli.search.run import Run, rare_collections
from gdpcli.search.tree import Tree

KEPT_WORKERS = 4
"""A cluster's worker may serve the files of a batch in turn."""


class Setup(NamedTuple):
    """Goes to each worker once. `token` names the search."""

    token: str
    model: Model
    options: Options


class Task(NamedTuple):
    """Search below some nodes, within a budget. With no nodes, look for points."""

    number: int
    parcels: list[Parcel]
    point: list[float] | None
    statistics: Statistics
    work: float
    nodes: float
    seconds: float


class Report(NamedTuple):
    """`parcels` and `closed`, the least bound of what is done with, account for all of the task's nodes."""

    parcels: list[Parcel]
    closed: float
    stuck: tuple[float, str]
    point: list[float] | None
    statistics: Statistics
    work: int
    nodes: int
    counts: dict[StageName, dict[str, float]]
    stop: tuple[str, str] | None
    assumed: str | None = None


class Worker:
    def __init__(self, setup: Setup) -> None:
        limits = Limits(None, setup.options.memory_limit, setup.options.threads)
        self.run = Run(setup.model, setup.options, limits)
        top = prepare_model(self.run)
        if top is None:
            raise MismatchError
        self.top = top
        self.policy = Auto(self.run, top)
        self.packer = Packer(self.run, top)

    def perform(self, task: Task) -> Report:
        run, frontier, tree = self.run, self.run.frontier, Tree(self.run, self.policy)
        work, known = run.tally.work, self.take_up(task)
        parcels, stop = task.parcels, None
        try:
            for node in self.packer.unpack(task.parcels):
                frontier.push(node)
            parcels = []
            if task.parcels:
                tree.search(run.tally.work + task.work)
            else:
                self.policy.explore(task.work)
        except Stop as reached:
            stop = reached.status, reached.message
        return Report(
            parcels + self.packer.pack(frontier.nodes()),
            frontier.closed,
            tree.stuck,
            None if run.incumbent.point is known else run.incumbent.point,
            self.top.pseudocosts.statistics(),
            run.tally.work - work,
            run.nodes,
            dict(run.monitor.counts),
            stop,
            run.tally.assumed,
        )

    def take_up(self, task: Task) -> list[float] | None:
        """Forget the last task, and learn what the others know. Returns a point that need not be reported."""
        run = self.run
        run.frontier.clear()
        run.frontier.closed = run.frontier.current = math.inf
        run.monitor.counts.clear()
        run.nodes, run.last_node = 0, task.nodes
        run.limits.deadline = perf_counter() + task.seconds
        self.top.pseudocosts.merge(task.statistics)
        self.policy.primal.random.seed(task.number)
        if task.point is not None and task.point != run.incumbent.point:
            run.incumbent.offer_point(task.point)
        return run.incumbent.point if task.point == run.incumbent.point else None


_workers: dict[str, Worker] = {}
_turn = threading.Lock()
"""Ipopt's linear solver is not safe in threads, and a Dask worker may have several."""


def perform(setup: Setup, task: Task) -> Report:
    with _turn, rare_collections():
        try:
            worker = _workers.pop(setup.token, None) or Worker(setup)
            report = worker.perform(task)
        except MismatchError:
            raise ProblemError(
                "a worker presolves the model differently; install the same gdpsolve on machines of one kind"
            ) from None
        _workers[setup.token] = worker
        if len(_workers) > KEPT_WORKERS:
            del _workers[next(iter(_workers))]
        return report
