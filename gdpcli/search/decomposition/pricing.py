"""Solves the program of one block by a tree of its own."""

import math
from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import replace
from typing import NamedTuple

from gdpcli.bounding.bounder import Bounder
from gdpcli.heuristics.incumbent import LEAST_GAIN, Incumbent
from gdpcli.heuristics.local.refinement import Refiner
from gdpcli.lifting.program import Program
from gdpcli.scheduling import Effort
from gdpcli.search.monitor import Monitor
from gdpcli.search.presolving import prepare
from gdpcli.search.run import Run
from gdpcli.search.subproblem import Subproblem
from gdpcli.search.tree import Policy, Tree

type Strategy = Callable[[Run, Subproblem], Policy]


class Priced(NamedTuple):
    """A proven bound, and the best point in the program's variables."""

    bound: float
    point: list[float] | None


class BlockIncumbent(Incumbent):
    """No judge knows a block. Its points only cap a bound and suggest prices, so refining them is enough."""

    def offer(self, bounder: Bounder, values: Sequence[float], least_gain: float = -LEAST_GAIN) -> None:
        refiner = Refiner(bounder, list(values))
        is_promising = self.is_improved(refiner.objective(), least_gain)
        if is_promising and refiner.refine() and refiner.objective() < self.objective:
            self.objective, self.point = refiner.objective(), bounder.program.model_point(refiner.values)


def price(program: Program, whole: Run, strategy: Strategy, gap: float, work: float) -> Priced:
    """To an absolute gap, or for some work, which the whole run is charged."""
    run = _own_run(whole, gap)
    try:
        if (subproblem := prepare(program, run)) is None:
            return Priced(math.inf, None)
        policy = strategy(run, subproblem)
        root = policy.begin()
        # Without a bound the tree would look for a ray, which would say nothing of the whole model.
        if root.bound > -math.inf:
            run.frontier.push(root)
            run.frontier.finish()
            Tree(run, policy).search(work)
        return Priced(run.bound(), run.incumbent.point)
    finally:
        whole.effort.learning += run.effort.total
        whole.effort.assumed = whole.effort.assumed or run.effort.assumed


def _own_run(whole: Run, gap: float) -> Run:
    """It shares the limits of time and memory, and reports to nobody."""
    run = copy(whole)
    run.options = replace(whole.options, gap=0.0, abs_gap=gap)
    run.effort = Effort(techniques=whole.techniques)
    run.witness, run.nodes, run.last_node = None, 0, math.inf
    run.monitor = Monitor(1, run.standing, None)
    run.begin(BlockIncumbent(whole.incumbent.judge, lambda: None))
    return run
