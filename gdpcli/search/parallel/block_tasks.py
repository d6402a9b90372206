"""What a worker does with some of the blocks' jobs."""

from time import perf_counter
from typing import Any, NamedTuple
from weakref import WeakValueDictionary

from gdpcli.limits import Stop
from gdpcli.search.decomposition.incidence import Incidence
from gdpcli.search.decomposition.solver import BlockSolver
from gdpcli.search.policies.auto import Auto
from gdpcli.search.presolving import prepare_model
from gdpcli.search.run import Run
from gdpcli.search.serialisation import MismatchError
from gdpcli.techniques import Counts

inherited: WeakValueDictionary[str, Incidence] = WeakValueDictionary()
"""By the search's token. A worker that is forked finds its graph here, and need not presolve the model."""


class BlockTask(NamedTuple):
    """`fingerprint` and `housed` are those of the graph whose constraints the jobs name."""

    number: int
    jobs: list[Any]
    fingerprint: str
    housed: list[int]
    seconds: float


class BlockReport(NamedTuple):
    answers: list[Any]
    work: int
    assumed: str | None
    techniques: dict[str, Counts]
    stop: tuple[str, str] | None


class BlockWorker:
    def __init__(self, run: Run, token: str) -> None:
        if (graph := inherited.get(token)) is None:
            if (top := prepare_model(run)) is None:
                raise MismatchError
            graph = Incidence(top.bounder)
        self.run, self.solver = run, BlockSolver(run, graph, Auto)

    def perform(self, task: BlockTask) -> BlockReport:
        run, graph = self.run, self.solver.graph
        if graph.fingerprint != task.fingerprint:
            raise MismatchError
        for column in task.housed[len(graph.housed) :]:
            graph.house(column)
        run.limits.deadline, work = perf_counter() + task.seconds, run.effort.total
        answers, stop = [], None
        try:
            answers = [self.solver.do(job) for job in task.jobs]
        except Stop as reached:
            stop = reached.status, reached.message
        return BlockReport(
            answers, run.effort.total - work, run.effort.assumed, run.techniques.take_counts(), stop
        )
