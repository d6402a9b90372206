"""When to spend work on a node's bound: rounds of cuts, and contraction."""

import math

from gdpcli.bounding.obbt import contract, nonconvex_operands, reduction_percent
from gdpcli.scheduling import Budget, Pace
from gdpcli.search.frontier import Node
from gdpcli.search.run import Run

ROOT_ROUNDS = 10  # of cuts; later ones add rows and hardly any bound
STALL = 0.01
"""A round that closes less than this share of the gap has stalled."""
WORTH_KEEPING = 0.15  # of the gap; for less, the rows cost every node more than they save
PAID = 0.45
"""Contraction has paid if it closes this share of the node's gap."""
PACE = Pace(0.11, 0.03, 1.0)
MOST_PASSES = 20  # at one node; then a split gains more


def cut_root(run: Run, node: Node, bound: float) -> float:
    """Rounds of the root's cuts, while they raise the bound. If they hardly have, none is kept."""
    bounder, cutoff_bound = node.bounder, run.cutoff_bound()
    # Cuts that rest on McCormick's rows, or on a term's box, go stale as those tighten, and only slow the LP.
    if bounder.lifted.choices or any(bounder.lifted.operators[k].arity == 2 for k in bounder.nonconvex()):
        return bound
    first, state, stalls = bound, bounder.save(), 0
    for _ in range(ROOT_ROUNDS):
        if not -math.inf < bound < cutoff_bound or stalls == 2:
            break
        before, bound = bound, max(bound, bounder.cut_root(cutoff_bound))
        stalls = stalls + 1 if bound - before < STALL * run.gap(before) else 0
    if (
        bound < cutoff_bound
        and bounder.cuts is not state.cuts
        and bound - first < WORTH_KEEPING * run.gap(first)
    ):
        bounder.enter(state)
        bounder.relax(cutoff_bound, 0)
    else:
        bounder.relaxation.pool += [cut for cut in bounder.cuts if cut.operation < 0]
    return bound


class Contractor:
    """Contracts the top of each subproblem, other nodes within a budget, and a node again while it pays."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.budget = Budget(run.effort, PACE)
        self.technique = run.techniques["obbt"]
        self.node: Node | None = None
        self.passes = 0
        self.before = math.nan
        """The bound before the last contraction, until that after it is known."""
        self.paid = False

    def observe(self, bound: float) -> None:
        if not math.isnan(self.before):
            self.paid = bound - self.before > PAID * self.run.gap(self.before)
            self.budget.settle(self.paid)
            self.technique.successes += self.paid
            self.before = math.nan

    def is_due(self, node: Node) -> bool:
        self.node, self.passes = node, self.passes + 1 if node is self.node else 1
        if not self.technique.is_on or (self.passes > 1 and not self.paid) or self.passes > MOST_PASSES:
            return False
        return self.budget.allows() or node.depth == 0

    def contract(self, node: Node) -> bool:
        """False if there is nothing to contract, or nothing is left of the node."""
        run, bounder, monitor = self.run, node.bounder, self.run.monitor
        widths = {j: bounder.box.upper[j] - bounder.box.lower[j] for j in nonconvex_operands(bounder)}
        if not widths:
            return False
        stage, lps = monitor.stage, run.effort.lps
        monitor.enter("contraction")
        with self.technique:
            possible = contract(bounder, widths, 30_000 + 0.1 * run.effort.work)
        monitor.count("lps", run.effort.lps - lps)
        monitor.counts["contraction"].setdefault("reduction_percent", reduction_percent(bounder, widths))
        monitor.enter(stage)
        self.before = node.bound
        if not possible:
            node.bound = math.inf
            self.observe(math.inf)
        return possible
