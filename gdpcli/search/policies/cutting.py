"""When to seek cuts from integrality: in rounds at the top of a subproblem, and in the tree where they pay."""

import math

from gdpcli.bounding.bounder import Bounder
from gdpcli.scheduling import Budget, Pace
from gdpcli.search.frontier import Node
from gdpcli.search.run import Run
from gdpcli.search.subproblem import Subproblem

MOST_ROUNDS = 50
STALL, MOST_STALLS = 0.02, 3
"""A round stalls if it gains less than this share of the gap or, with no point yet, of what the others gained."""
FEWER = 0.8
"""Nor has it stalled if only this share of the fractional integers is left."""
WORTH_KEEPING = 0.1  # of the gap; for less, the rows cost every node more than they save
PACE = Pace(0.05, 0.01, 0.5)
PAID = 0.2  # of a node's gap


def cut_top(run: Run, bounder: Bounder, bound: float) -> float:
    """Rounds of cuts for the solved LP, while they raise the bound."""
    first, stalls, fewest = bound, 0, len(bounder.solution.fractional())
    for _ in range(MOST_ROUNDS):
        cutoff_bound = run.cutoff_bound()
        if not -math.inf < bound < cutoff_bound or stalls == MOST_STALLS:
            break
        if (raised := bounder.cut_integers(cutoff_bound, is_top=True)) is None:
            break
        before, bound = bound, max(bound, raised)
        scale = run.gap(before) if cutoff_bound < math.inf else bound - first
        is_stalled = bound - before <= STALL * scale + 1e-9 * abs(bound)
        fractional = len(bounder.solution.fractional())
        stalls = stalls + 1 if is_stalled and fractional > FEWER * fewest else 0
        fewest = min(fewest, fractional)
    return bound


class Cutter:
    def __init__(self, run: Run) -> None:
        self.run = run
        self.budget = Budget(run.effort, PACE, 0)
        self.technique = run.techniques["tree-cuts"]
        self.top: Subproblem | None = None
        """The last whose top was cut."""

    def cut(self, node: Node, bound: float) -> float:
        """Of a node whose LP has given this bound."""
        run = self.run
        if node.depth == 0:
            is_new, self.top = node.subproblem is not self.top, node.subproblem
            return cut_top(run, node.bounder, bound) if is_new else bound
        if not (self.technique.is_on and -math.inf < bound < run.cutoff_bound() and self.budget.allows()):
            return bound
        with self.technique:
            raised = max(bound, node.bounder.cut_integers(run.cutoff_bound(), is_top=False) or -math.inf)
        paid = raised - bound > PAID * run.gap(bound)
        self.technique.successes += paid
        self.budget.settle(paid)
        return raised
