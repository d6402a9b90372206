"""The default strategy: the same stages and tree as the published one, with the policies that pay best."""

import math
from functools import cached_property, partial

from gdpcli.bounding.solution import ViolatedOperation
from gdpcli.heuristics.base import Context
from gdpcli.heuristics.diving import Diver
from gdpcli.heuristics.schedule import Schedule
from gdpcli.lifting.presolve.aggregation import terms_have_copies
from gdpcli.scheduling import Budget, Pace
from gdpcli.search.decomposition.lagrangean_cuts import LagrangeanCuts
from gdpcli.search.decomposition.search import BlockSearch
from gdpcli.search.decomposition.solver import BlockSolver, SolverFactory
from gdpcli.search.frontier import Node
from gdpcli.search.policies.branching import branch_reliably
from gdpcli.search.policies.learning import Learning
from gdpcli.search.policies.precision import Precision, presolved
from gdpcli.search.policies.reduced_space import ReducedSpace
from gdpcli.search.policies.root import TOP_ROUNDS, Root
from gdpcli.search.policies.subtree import search_subtree
from gdpcli.search.policies.tightening import Contractor
from gdpcli.search.run import Run
from gdpcli.search.splits import Split
from gdpcli.search.subproblem import Subproblem

# The most rounds of tangents, and the share of the gap below which a round is the last.
ROUNDS = 3, 0.1  # below the top, a split gains more
CLOSING_ROUNDS = 30, 1e-4  # with nothing to split, tangents alone close the gap
STRONG_BRANCHING = Pace(1, 1, 1)  # it pays most at the top, where all is new
RESTART, FEWEST_RESTARTED = 0.3, 30  # the share of the integers that are fixed, and how many are left
PLUNGE = 0.5  # of the gap; a child this near the best node is worth its warm LP


class Auto:
    is_thorough = True

    def __init__(self, run: Run, subproblem: Subproblem, solver: SolverFactory = BlockSolver) -> None:
        self.run = run
        self.blocks = BlockSearch(run, subproblem, lambda graph: solver(run, graph, Auto))
        self.subproblem = subproblem
        self.context = Context(subproblem.designs, partial(search_subtree, run, subproblem), run.options.seed)
        self.heuristics = Schedule(self.context, run)
        self.learning = Learning(run, self.context)
        self.lagrangean_cuts = LagrangeanCuts(run, self.context, Auto)
        self.contractor = Contractor(run)
        self.root = Root(run, self.context, self.heuristics, self.blocks)
        self.cutter = self.root.cutter
        self.precision = Precision(run)
        self.reduced_space = ReducedSpace(subproblem.bounder)
        self.trials = Budget(run.effort, STRONG_BRANCHING, weight=run.effort.emphasis.bounds)
        # What the last solution of the relaxation has wrong:
        self.fractional: list[int] = []
        self.violated: list[ViolatedOperation] = []
        self.nonconvex: list[ViolatedOperation] = []

    def begin(self) -> Node:
        """The heuristic stage."""
        return self.root.begin(needs_lp=not self.learning.leads, is_typical=not self.reduced_space.columns)

    def learn(self) -> bool:
        if self.blocks.between_nodes():
            return True
        if self.lagrangean_cuts.is_due() and not self.blocks.prices_rows():
            self.run.pause()
            self.lagrangean_cuts.take_turn()
            return True
        if not self.learning.is_due():
            return False
        self.run.pause()
        self.run.nodes += 1
        self.learning.take_turn()
        return True

    def relax(self, node: Node) -> float:
        if node.bounder.defers_dense_cuts and not node.depth:
            self.root.add_dense_cuts()
        bounder, cutoff_bound = node.bounder, self.run.cutoff_bound()
        bound = bounder.relax(cutoff_bound, *(ROUNDS if node.depth else TOP_ROUNDS))
        bound = self.cutter.cut(node, bound)
        self.examine(node, bound)
        is_coarse = bounder.matrix.is_refined and bound < cutoff_bound
        if (self.violated or is_coarse) and not self.nonconvex and not self.has_open_integer(node):
            bounder.relaxation.origin = None  # with nothing to split, the LP needs the node's own units
            bound = max(bound, bounder.relax(cutoff_bound, *CLOSING_ROUNDS))
            self.examine(node, bound)
        self.contractor.observe(bound)
        return bound

    def has_open_integer(self, node: Node) -> bool:
        """The Booleans of a plain choice may be fractional, if the solution meets one of its terms."""
        lifted, violations = node.bounder.lifted, node.bounder.violations
        choices = (lifted.choice_of[lifted.scope_of_indicator[j]] for j in self.fractional)
        if not self.fractional or not all(choice >= 0 and violations.is_plain[choice] for choice in choices):
            return bool(self.fractional)
        violations.take_solution()
        return bool(node.subproblem.splitter.discrete(self.fractional))

    def examine(self, node: Node, bound: float) -> None:
        bounder = node.bounder
        solved = bounder.lp.solved and bound < self.run.cutoff_bound()
        self.fractional = bounder.solution.fractional() if solved else []
        self.violated = bounder.solution.violated() if solved else []
        self.nonconvex = [violation for violation in self.violated if not violation.convex]

    def improve(self, node: Node) -> bool:
        run, bounder = self.run, node.bounder
        if bounder.lp.solved and (bounder.violations.has_plain_choices or not self.fractional):
            run.incumbent.offer_if_feasible(bounder)
        if not bounder.tighten_by_costs(node.subproblem.objective_cutoff(run.incumbent.objective)):
            node.bound = math.inf
        if node.bound >= run.cutoff_bound() or not (self.nonconvex or bounder.lp.unbounded):
            return False
        return self.contractor.is_due(node) and self.contractor.contract(node)

    def branch(self, node: Node) -> list[Node]:
        bounder = node.bounder
        if not bounder.propagate():
            return [Node(node.subproblem, node.state, math.inf)]
        if node.depth == 0:
            bounder.box.rebase()
        node.state = bounder.save()
        if self.nonconvex and node.subproblem is self.subproblem and self.is_selection():
            return [presolved(self.run, node, "selection-presolve")]
        if self.is_worth_restarting(node):
            return [presolved(self.run, node, "root-restarts")]
        splits = self.splits(node)
        if not splits and self.has_left_solution(node):
            return [node.child(())]
        resort = splits or [
            split for split in [node.subproblem.splitter.last_resort(bounder.undecided())] if split
        ]
        if replacement := self.precision.replacement(node, splits, is_last=not resort):
            return [replacement]
        if not (splits := resort):
            return self.close_in(node)
        point = bounder.point() if bounder.lp.solved and self.heuristics.is_due() else None
        if self.fractional and node.subproblem is self.subproblem:
            splits = (
                self.reduced_space.splits(node, self.run.cutoff_bound(), self.run.gap(node.bound)) or splits
            )
        if self.run.options.seed:  # of splits that score alike, another then goes first
            self.context.random.shuffle(splits)
        children = branch_reliably(node, splits, self.run.cutoff_bound(), self.trials.left())
        self.trials.settle(True)
        if point is not None:
            self.root.look_for_points(node, point, not self.fractional)
        return children

    @cached_property
    def has_copies(self) -> bool:
        return terms_have_copies(self.subproblem.bounder.program)

    def has_left_solution(self, node: Node) -> bool:
        """Whether the box has narrowed past a fractional value since the LP was solved."""
        box, point = node.bounder.box, node.bounder.matrix.point
        return any(not box.lower[j] < point[j] < box.upper[j] for j in self.fractional)

    def is_worth_restarting(self, node: Node) -> bool:
        """Whether so many integers have been fixed at the top that presolve and cuts will find more."""
        if node.depth or not self.fractional or not self.run.techniques["root-restarts"].is_on:
            return False
        integers = len(node.subproblem.designs.integers)
        return FEWEST_RESTARTED <= len(node.bounder.undecided()) <= (1 - RESTART) * integers

    def is_selection(self) -> bool:
        """Whether to presolve anew. With integers open, that pays only if it merges the terms' copies."""
        bounder = self.subproblem.bounder
        if not self.run.techniques["selection-presolve"].is_on:
            return False
        if bounder.solution.has_undecided():
            return self.has_copies and not any(
                bounder.lifted.scope_of_indicator[j] for j in bounder.undecided()
            )
        return bool(bounder.lifted.choices)

    def splits(self, node: Node) -> list[Split]:
        """While an operation is missed, terms go first. Other fractional integers compete with operands."""
        bounder, splitter = node.bounder, node.subproblem.splitter
        if self.nonconvex and (splits := self.term_splits(node)):
            return splits
        if splits := self.discrete_splits(node, self.fractional):
            spatial = [] if bounder.lp.unbounded else splitter.spatial(self.nonconvex)
            return splits + [split for split in spatial if not bounder.lifted.integer[split[0].column]]
        return splitter.spatial(self.nonconvex or ([] if self.fractional else self.violated))

    def discrete_splits(self, node: Node, columns: list[int]) -> list[Split]:
        """A plain choice is split by how far its terms are missed, which the shortlist knows nothing of."""
        bounder, gap = node.bounder, self.run.gap(node.bound)
        if 0 < gap < math.inf and not bounder.violations.has_plain_choices:
            columns = node.subproblem.pseudocosts.shortlist(columns, bounder.matrix.point, gap)
        return node.subproblem.splitter.discrete(columns)

    def term_splits(self, node: Node) -> list[Split]:
        """Of the fractional terms, or else of those that the solution selects."""
        splitter, point = node.subproblem.splitter, node.bounder.matrix.point
        is_term = node.bounder.lifted.scope_of_indicator
        return self.discrete_splits(node, [j for j in self.fractional if is_term[j]]) or [
            splitter.at(j, 0.5, 1.0) for j in node.bounder.undecided() if is_term[j] and point[j] > 0.5
        ]

    def close_in(self, node: Node) -> list[Node]:
        """For a node that cannot be split: look hard for its point, and bound its last box once more."""
        if node.bounder.lp.solved:
            point = node.bounder.point()
            self.run.incumbent.offer(node.bounder, point)
            self.context.complete(node.subproblem.designs, point)
        return [node.child(())] if node.branches or node.depth == 0 else []

    def plunges(self, child: Node) -> bool:
        """Dive on while the child looks nearly as good as the best open node."""
        least, share = self.run.frontier.least_waiting(), PLUNGE * self.run.effort.emphasis.plunge
        return math.isfinite(least) and child.estimate - least < share * self.run.gap(least)

    def explore(self, budget: float) -> None:
        """Look for points alone, for a worker that has no node."""
        end = self.run.effort.total + budget
        while self.learning.leads and not self.learning.is_retired and self.run.effort.total < end:
            self.learning.take_turn()
        if self.learning.leads:
            return
        bounder = self.subproblem.bounder
        bounder.restore(self.subproblem.designs.top)  # the box is still that of the worker's last node
        root = self.begin()
        bounder.restore(root.state)
        if root.bound < self.run.cutoff_bound() and Diver(self.subproblem.designs).resolve():
            point, is_whole = bounder.point(), not bounder.solution.fractional()
            while self.run.effort.total < end and root.bound < self.run.cutoff_bound():
                self.root.look_for_points(root, point, is_whole)
