"""What a worker is sent, what it does, and what it sends back."""

import math
import threading
from time import perf_counter
from typing import Any, NamedTuple

from gdpcli.errors import ProblemError
from gdpcli.events import StageName
from gdpcli.limits import Limits, Stop
from gdpcli.model.problem import Model
from gdpcli.options import Options
from gdpcli.search.gaps.survey import Survey
from gdpcli.search.gaps.tally import Tally
from gdpcli.search.parallel.block_tasks import BlockTask, BlockWorker
from gdpcli.search.policies.auto import Auto
from gdpcli.search.policies.learning import SharedClauses
from gdpcli.search.presolving import prepare_model
from gdpcli.search.pseudocosts import Statistics
from gdpcli.search.run import Run, rare_collections
from gdpcli.search.serialisation import MismatchError, SerialisedNode, Serialiser
from gdpcli.search.tree import Tree
from gdpcli.techniques import Counts

KEPT_WORKERS = 6
"""A cluster's worker may serve the files of a batch in turn."""


class Setup(NamedTuple):
    """Goes to each worker once. `token` names the search."""

    token: str
    model: Model
    options: Options


class Task(NamedTuple):
    """Search below some nodes, within a budget. With no nodes, look for points."""

    number: int
    open_nodes: list[SerialisedNode]
    point: list[float] | None
    statistics: Statistics
    work: float
    nodes: float
    seconds: float
    shared_clauses: tuple[SharedClauses, ...] = ()


class Report(NamedTuple):
    """`open_nodes` and `closed`, the least bound of what is done with, cover all of the task's nodes."""

    open_nodes: list[SerialisedNode]
    closed: float
    stuck: tuple[float, str]
    point: list[float] | None
    statistics: Statistics
    work: int
    nodes: int
    counts: dict[StageName, dict[str, float]]
    stop: tuple[str, str] | None
    assumed: str | None = None
    global_bound: float = -math.inf
    exported: SharedClauses | None = None
    techniques: dict[str, Counts] | None = None
    tally: Tally | None = None


class Worker:
    def __init__(self, setup: Setup) -> None:
        self.run = _run_of(setup)
        self.run.techniques["blocks"].is_on = False  # the coordinator hands those out
        top = prepare_model(self.run)
        if top is None:
            raise MismatchError
        self.top = top
        self.survey = self.run.survey = Survey(setup.model, self.run.effort)
        self.policy = Auto(self.run, top)
        self.policy.heuristics.share.patience //= max(2, setup.options.threads)  # they all look for points
        self.serialiser = Serialiser(self.run, top)

    def perform(self, task: Task) -> Report:
        run, frontier, tree = self.run, self.run.frontier, Tree(self.run, self.policy)
        work, known = run.effort.total, self.take_up(task)
        open_nodes, stop = task.open_nodes, None
        try:
            for node in self.serialiser.deserialise(task.open_nodes):
                frontier.push(node)
            open_nodes = []
            self.policy.learning.import_clauses(task.shared_clauses)
            if task.open_nodes:
                tree.search(run.effort.total + task.work)
            else:
                self.policy.explore(task.work)
        except Stop as reached:
            stop = reached.status, reached.message
        return Report(
            open_nodes + self.serialiser.serialise(frontier.nodes()),
            frontier.closed,
            tree.stuck,
            None if run.incumbent.point is known else run.incumbent.point,
            self.top.pseudocosts.statistics(),
            run.effort.total - work,
            run.nodes,
            dict(run.monitor.counts),
            stop,
            run.effort.assumed,
            frontier.global_bound,
            self.policy.learning.export_clauses(),
            run.techniques.take_counts(),
            self.survey.take_tally(),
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
        self.policy.context.random.seed(task.number + (run.options.seed << 32))
        if task.point is not None and task.point != run.incumbent.point:
            run.incumbent.offer_point(task.point)
        return run.incumbent.point if task.point == run.incumbent.point else None


def _run_of(setup: Setup) -> Run:
    return Run(setup.model, setup.options, Limits(None, setup.options.memory_limit, setup.options.threads))


_workers: dict[tuple[str, type], Any] = {}
_turn = threading.Lock()
"""Ipopt's linear solver is not safe in threads, and a Dask worker may have several."""


def perform(setup: Setup, task: Task | BlockTask) -> Any:
    """Returns the report of the task's kind."""
    key = setup.token, type(task)
    with _turn, rare_collections():
        try:
            if (worker := _workers.pop(key, None)) is None:
                worker = Worker(setup) if isinstance(task, Task) else BlockWorker(_run_of(setup), setup.token)
            report = worker.perform(task)
        except MismatchError:
            hint = "install the same gdpsolve on machines of one kind"
            raise ProblemError(f"a worker presolves the model differently; {hint}") from None
        _workers[key] = worker
        if len(_workers) > KEPT_WORKERS:
            del _workers[next(iter(_workers))]
        return report
