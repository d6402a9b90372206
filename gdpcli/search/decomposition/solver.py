"""Does the blocks' jobs: here, one after another."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, overload

from gdpcli.search.decomposition.extraction import Block
from gdpcli.search.decomposition.incidence import Incidence
from gdpcli.search.decomposition.jobs import Answer, Job
from gdpcli.search.decomposition.optimality_cuts import Plane, Question, Recourse
from gdpcli.search.decomposition.trees import Strategy, charged, own_run, solve_job
from gdpcli.search.run import Run

MOST_KEPT = 400_000  # nonzeros of the blocks whose relaxations are kept; each takes about a kilobyte


class BlockSolver:
    """The run is charged with their work."""

    def __init__(self, run: Run, graph: Incidence, strategy: Strategy) -> None:
        self.run, self.graph, self.strategy = run, graph, strategy
        self.kept: dict[int, Recourse] = {}
        self.room = MOST_KEPT

    def solve(self, job: Job) -> Answer:
        return solve_job(job, self.graph, self.run, self.strategy)

    def answer(self, question: Question) -> Plane:
        recourse = self.kept.get(key := question.constraints[0])
        if recourse is None:
            block = Block(self.graph, question.constraints)
            recourse = Recourse(block, question.cost, own_run(self.run, 0.0))
            if self.room > 0:
                self.room -= self.graph.size_of(question.constraints)
                self.kept[key] = recourse
        with charged(self.run, recourse.run):
            return recourse.plane(question.design)

    def do(self, job: Job | Question) -> Answer | Plane:
        return self.solve(job) if isinstance(job, Job) else self.answer(job)

    @overload
    def map(self, jobs: Iterable[Job]) -> Iterator[Answer]: ...
    @overload
    def map(self, jobs: Iterable[Question]) -> Iterator[Plane]: ...
    def map(self, jobs: Iterable[Any]) -> Iterator[Any]:
        """The answers in their jobs' order. The search may be saved or stopped between any two."""
        for job in jobs:
            self.run.pause()
            self.count(answer := self.do(job))
            yield answer

    def count(self, answer: Answer | Plane) -> None:
        if isinstance(answer, Answer):
            self.run.monitor.count("blocks")


type SolverFactory = Callable[[Run, Incidence, Strategy], BlockSolver]
