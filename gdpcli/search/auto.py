"""The default strategy: the same stages and tree as the published one, with the policies that pay best."""

import math

from gdpcli.bounding.separation import Miss
from gdpcli.local.start import try_origin
from gdpcli.search.branching import branch_reliably
from gdpcli.search.formulation import choose_relaxations
from gdpcli.search.frontier import Node
from gdpcli.search.part import Part
from gdpcli.search.polishing import polish_incumbent
from gdpcli.search.precision import Precision, presolved
from gdpcli.search.primal import Primal
from gdpcli.search.run import Run, Share
from gdpcli.search.splits import Split
from gdpcli.search.tightening import Contractor, round_off

# The most rounds of tangents, and the share of the gap below which a round is the last.
TOP_ROUNDS = 20, 0.01
ROUNDS = 3, 0.1
CLOSING_ROUNDS = 30, 1e-4
TRIAL_SHARE = 0.5
PLUNGE = 0.1


class Auto:
    is_thorough = True

    def __init__(self, run: Run, part: Part) -> None:
        self.run = run
        self.part = part
        self.primal = Primal(run, part)
        self.contractor = Contractor(run)
        self.precision = Precision(run)
        self.trials = Share(run.tally, TRIAL_SHARE, TRIAL_SHARE, TRIAL_SHARE)
        self.is_rounded_off = False
        # What the last solution of the relaxation has wrong:
        self.fractional: list[int] = []
        self.misses: list[Miss] = []
        self.nonconvex: list[Miss] = []

    def begin(self) -> Node:
        """The heuristic stage."""
        run, part, bounder = self.run, self.part, self.part.bounder
        run.monitor.enter("heuristic")
        root = Node(part, bounder.save())
        try_origin(bounder, run.incumbent)
        self.primal.use_start()
        bounder.enter(root.state)
        if run.options.relaxation == "auto":
            choose_relaxations(bounder)
        root.bound = run.frontier.current = part.rounded(bounder.relax(run.enough(), *TOP_ROUNDS))
        root.state = part.designs.top = bounder.save()
        if root.bound < run.enough() and bounder.lp.solved:
            run.incumbent.sift(bounder)
            self.primal.search(root, bounder.point(), not bounder.separator.fractional())
        run.monitor.count("nlps", run.tally.nlps)
        return root

    def relax(self, node: Node) -> float:
        bounder, enough = node.part.bounder, self.run.enough()
        bound = bounder.relax(enough, *(ROUNDS if node.depth else TOP_ROUNDS))
        if node.depth == 0 and node.part is self.part and not self.is_rounded_off:
            self.is_rounded_off = True
            bound = round_off(self.run, node, bound)
        self.examine(node, bound)
        if self.misses and not (self.fractional or self.nonconvex):
            bound = max(bound, bounder.relax(enough, *CLOSING_ROUNDS))
            self.examine(node, bound)
        self.contractor.observe(bound)
        return bound

    def examine(self, node: Node, bound: float) -> None:
        bounder = node.part.bounder
        solved = bounder.lp.solved and bound < self.run.enough()
        self.fractional = bounder.separator.fractional() if solved else []
        self.misses = bounder.separator.misses() if solved else []
        self.nonconvex = [miss for miss in self.misses if not miss.convex]

    def improve(self, node: Node) -> bool:
        run, bounder = self.run, node.part.bounder
        if bounder.lp.solved:
            run.incumbent.sift(bounder)
        if not bounder.tighten_by_costs(node.part.worthwhile(run.incumbent.objective)):
            node.bound = math.inf
        if node.bound >= run.enough() or not (self.nonconvex or bounder.lp.unbounded):
            return False
        return self.contractor.is_due(node) and self.contractor.contract(node)

    def branch(self, node: Node) -> list[Node]:
        bounder = node.part.bounder
        if not bounder.propagate():
            return [Node(node.part, node.state, math.inf)]
        if node.depth == 0:
            bounder.box.rebase()
        node.state, undecided = bounder.save(), bounder.undecided()
        if self.nonconvex and node.part is self.part and bounder.lifted.choices and not undecided:
            return [presolved(self.run, node)]
        splits = self.splits(node, undecided)
        resort = splits or [split for split in [node.part.splitter.last_resort(undecided)] if split]
        if replacement := self.precision.replacement(node, splits, is_last=not resort):
            return [replacement]
        if not (splits := resort):
            return self.close_in(node)
        point = bounder.point() if bounder.lp.solved and self.primal.is_due() else None
        children = branch_reliably(node, splits, self.run.enough(), self.trials.left())
        self.trials.settle(True)
        if point is not None:
            self.primal.search(node, point, not self.fractional)
        return children

    def splits(self, node: Node, undecided: list[int]) -> list[Split]:
        """Fractional integers go first, then the terms that the solution selects, then operands."""
        bounder, splitter = node.part.bounder, node.part.splitter
        if splits := splitter.discrete(self.fractional):
            return splits
        point, terms = bounder.matrix.point, bounder.lifted.scope_of_indicator
        if self.nonconvex and (selected := [j for j in undecided if terms[j] and point[j] > 0.5]):
            return [splitter.at(j, 0.5, 1.0) for j in selected]
        return splitter.spatial(self.nonconvex or ([] if self.fractional else self.misses))

    def close_in(self, node: Node) -> list[Node]:
        """For a node that cannot be split: look hard for its point, and bound its last box once more."""
        if node.part.bounder.lp.solved:
            point = node.part.bounder.point()
            self.run.incumbent.offer(node.part.bounder, point)
            self.primal.seek(node.part, point)
        return [node.child(())] if node.branches or node.depth == 0 else []

    def plunges(self, child: Node) -> bool:
        """Dive on while the child looks nearly as good as the best open node."""
        least = self.run.frontier.least_waiting()
        return math.isfinite(least) and child.estimate - least < PLUNGE * self.run.gap(least)

    def explore(self, budget: float) -> None:
        """Look for points alone, for a worker that has no node."""
        root, end = self.begin(), self.run.tally.work + budget
        bounder = self.part.bounder
        bounder.restore(root.state)
        if root.bound < self.run.enough() and self.part.diver.resolve():
            point, is_whole = bounder.point(), not bounder.separator.fractional()
            while self.run.tally.work < end and root.bound < self.run.enough():
                self.primal.search(root, point, is_whole)

    def end(self) -> None:
        polish_incumbent(self.run, self.part)
