"""When to seek cuts from integrality: in rounds at a subproblem's top, and below where they pay."""

import math
from collections.abc import Callable

from gdpcli.bounding.bounder import Bounder
from gdpcli.bounding.relaxation import Cut
from gdpcli.scheduling import Budget, Pace
from gdpcli.search.frontier import Node
from gdpcli.search.run import Run
from gdpcli.search.subproblem import Subproblem

MOST_ROUNDS = 50
STALL, MOST_STALLS = 0.02, 2  # a round stalls if it closes less than this share of the gap
LIKELY_GAP = 0.1  # of the bound, while there is no point
FEWER = 0.8
"""A round has not stalled if only this share of the fractional integers is left."""
WORTH_KEEPING = 0.1  # of the gap; for less, the rows cost every node more than they save
PACE = Pace(0.05, 0.01, 0.5)
PAID = 0.2  # of a node's gap


class Cutter:
    def __init__(self, run: Run, after_round: Callable[[float], None] = lambda _: None) -> None:
        """`after_round` is told each bound at the top of the whole model, where a round may take seconds."""
        self.run, self.after_round = run, after_round
        self.budget = Budget(run.effort, PACE, 0, run.effort.emphasis.bounds)
        self.technique = run.techniques["tree-cuts"]
        self.top: Subproblem | None = None
        """The last whose top was cut."""
        self.gain = 0.0
        """Of the rounds since then."""
        self.pays = True

    def cut(self, node: Node, bound: float) -> float:
        """Of a node whose own LP has just given this bound."""
        if not (self.pays and -math.inf < bound < self.run.cutoff_bound()):
            return bound
        if node.depth:
            return self.cut_once(node.bounder, bound)
        is_new, self.top = node.subproblem is not self.top, node.subproblem
        return self.cut_top(node.bounder, bound) if is_new else bound

    def add_rounds(self, bounder: Bounder, bound: float) -> float:
        """At the top, while they raise the bound."""
        run, first, stalls, fewest = self.run, bound, 0, len(bounder.solution.fractional())
        for _ in range(MOST_ROUNDS):
            cutoff_bound = run.cutoff_bound()
            if not -math.inf < bound < cutoff_bound or stalls == MOST_STALLS:
                break
            if (raised := bounder.cut_integers(cutoff_bound, is_top=True)) is None:
                break
            gap = min(self.gap(bound), self.gain + bound - first) if _is_linear(bounder) else self.gap(bound)
            fractional = len(bounder.solution.fractional())
            stalls = stalls + 1 if raised - bound <= STALL * gap and fractional > FEWER * fewest else 0
            bound, fewest = max(bound, raised), min(fewest, fractional)
            if bounder is run.top:
                self.after_round(bound)
        self.gain += bound - first if bound > first else 0.0
        return bound

    def cut_top(self, bounder: Bounder, bound: float) -> float:
        """The heuristics have run by now, so the gap tells what the cuts are worth."""
        if not bounder.integer_cuts.rounds or self.is_worthwhile(bounder, bound):
            bound = self.add_rounds(bounder, bound)
        found = bounder.integer_cuts.found
        if self.is_worthwhile(bounder, bound) or not bounder.lp.solved:
            bounder.relaxation.pool += [cut for cut in bounder.cuts if cut in found]
        elif bounder.integer_cuts.rounds:
            self.pays = False
            self.drop(bounder, found)
        self.gain = 0.0
        return bound

    def gap(self, bound: float) -> float:
        return self.run.gap(bound) if self.run.incumbent.point else LIKELY_GAP * abs(bound)

    def is_worthwhile(self, bounder: Bounder, bound: float) -> bool:
        return self.gain > (0 if _is_linear(bounder) else WORTH_KEEPING * (self.gain + self.gap(bound)))

    def drop(self, bounder: Bounder, found: set[Cut]) -> None:
        if not found.isdisjoint(bounder.cuts):
            bounder.cuts = [cut for cut in bounder.cuts if cut not in found]
            bounder.relax(self.run.cutoff_bound(), 0)

    def cut_once(self, bounder: Bounder, bound: float) -> float:
        if not (self.technique.is_on and self.budget.allows()):
            return bound
        with self.technique:
            raised = bounder.cut_integers(self.run.cutoff_bound(), is_top=False)
        paid = raised is not None and raised - bound > PAID * self.run.gap(bound)
        self.technique.successes += paid
        self.budget.settle(paid)
        return bound if raised is None else max(bound, raised)


def _is_linear(bounder: Bounder) -> bool:
    """Cuts are then all that tightens the LP, and a first point is too poor to judge them by."""
    return not bounder.lifted.operations
