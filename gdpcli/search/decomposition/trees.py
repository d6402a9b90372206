"""Solves one block by a tree of its own."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from copy import copy
from dataclasses import replace

from gdpcli.bounding.bounder import Bounder
from gdpcli.heuristics.base import Context
from gdpcli.heuristics.incumbent import LEAST_GAIN, Incumbent
from gdpcli.heuristics.local.refinement import Refiner
from gdpcli.heuristics.start import use_start
from gdpcli.lifting.forms import evaluate
from gdpcli.lifting.program import Program
from gdpcli.scheduling import Effort
from gdpcli.search.decomposition.extraction import Block
from gdpcli.search.decomposition.incidence import Incidence
from gdpcli.search.decomposition.jobs import Answer, Job, Manner
from gdpcli.search.monitor import Monitor
from gdpcli.search.presolving import unpresolved
from gdpcli.search.run import Run
from gdpcli.search.subproblem import Subproblem
from gdpcli.search.tree import Policy, Tree
from gdpcli.techniques import INTEGER_CUTS, KINDS

type Strategy = Callable[[Run, Subproblem], Policy]

SMALL = 40  # the weight of a block whose tree is lean
PATIENCE = 8  # times its work, for a tree that has no point yet
WORK_FOR_EACH_ENTRY = 15  # of a tree that is only to find a point

_BLOCKS = "blocks", "lagrangean-cuts"
_SLOW = *_BLOCKS, "learning", "selection-presolve", *INTEGER_CUTS
WITHOUT: Mapping[Manner, tuple[str, ...]] = {
    "full": _BLOCKS,
    "lean": (*_SLOW, *(name for name in KINDS["heuristic"] if name not in ("start", "diving", "multistart"))),
    "bound": (*_SLOW, *KINDS["heuristic"], *KINDS["separator"], "reduced-space"),
}


class BlockIncumbent(Incumbent):
    """No judge knows a block. Its points are judged once they are put together, so refining is enough."""

    needs_digits = False

    def offer(self, bounder: Bounder, values: Sequence[float], least_gain: float = -LEAST_GAIN) -> None:
        refiner = Refiner(bounder, list(values))
        is_promising = self.is_improved(refiner.objective(), least_gain)
        if is_promising and refiner.refine() and refiner.objective() < self.objective:
            self.objective, self.point = refiner.objective(), bounder.program.model_point(refiner.values)


def solve_job(job: Job, graph: Incidence, whole: Run, strategy: Strategy) -> Answer:
    block = Block(graph, job.constraints, job.columns)
    manner = job.manner or ("lean" if graph.weight_of(job.constraints) <= SMALL else "full")
    run = own_run(whole, job.gap, job.share, manner)
    incumbent, program = run.incumbent, block.program(job.cost, job.box, job.fixed, job.rows)
    if job.witness:
        run.witness = [job.witness[j] for j in block.columns]
    if job.start:
        incumbent.objective = evaluate(job.cost, job.start)
        incumbent.point = [job.start[j] for j in block.columns]
    for j, form in zip(block.columns, program.variables, strict=True) if job.hint or job.start else ():
        for column in form:
            program.columns[column].start = job.hint.get(j) if job.hint else None
    with charged(whole, run, is_proof=not job.fixed):
        bound = solve_program(program, run, strategy, job.work)
    point = None if incumbent.point is None else dict(zip(block.columns, incumbent.point, strict=True))
    return Answer(bound, incumbent.objective, point)


def solve_program(program: Program, run: Run, strategy: Strategy, work: float) -> float:
    """Returns a bound, and leaves the best point as the run's incumbent."""
    if (subproblem := unpresolved(program, run)) is None:
        return math.inf
    if not work:
        use_start(Context(subproblem.designs, lambda *_: False))
        if run.incumbent.point is not None:
            return -math.inf
    patience = PATIENCE * max(work, WORK_FOR_EACH_ENTRY * len(subproblem.bounder.lifted.row_column))

    policy = strategy(run, subproblem)
    root = policy.begin()
    # Without a bound the tree would look for a ray, which would say nothing of the whole model.
    if not root.bound > -math.inf:
        return -math.inf
    run.frontier.push(root)
    run.frontier.finish()
    tree = Tree(run, policy)
    tree.search(work)
    while (
        run.frontier and run.incumbent.point is None and run.effort.total < patience and not tree.gives_up()
    ):
        tree.search(run.effort.total + 1)
    return run.bound()


def own_run(whole: Run, gap: float, share: float = 0.0, manner: Manner = "lean") -> Run:
    """It shares the limits of time and memory, and reports to nobody."""
    run = copy(whole)
    run.options = replace(whole.options, gap=share, abs_gap=gap)
    run.techniques = whole.techniques.without(WITHOUT[manner])
    run.effort = Effort(techniques=run.techniques)
    run.witness, run.nodes, run.last_node = None, 0, math.inf
    run.monitor = Monitor(1, run.standing, None)
    run.begin(BlockIncumbent(whole.incumbent.judge, lambda: None))
    return run


@contextmanager
def charged(whole: Run, own: Run, *, is_proof: bool = True) -> Iterator[None]:
    """The whole run takes over the work of another, and what that has assumed if its bound counts."""
    try:
        yield
    finally:
        whole.effort.learning += own.effort.total
        whole.effort.assumed = whole.effort.assumed or (own.effort.assumed if is_proof else None)
        own.effort.work = own.effort.learning = 0
