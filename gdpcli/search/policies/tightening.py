"""When to spend work on contracting a node's box."""

import math

from gdpcli.bounding.obbt import contract, nonconvex_operands, reduction_percent
from gdpcli.scheduling import Budget, Pace
from gdpcli.search.frontier import Node
from gdpcli.search.run import Run

PAID = 0.45
"""Contraction has paid if it closes this share of the node's gap."""
PACE = Pace(0.11, 0.03, 1.0)
MOST_PASSES = 20  # at one node; then a split gains more


class Contractor:
    """Contracts the top of each subproblem, other nodes within a budget, and a node again while it pays."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.budget = Budget(run.effort, PACE, weight=run.effort.emphasis.bounds)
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
