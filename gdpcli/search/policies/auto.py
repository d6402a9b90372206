"""The default strategy: the same stages and tree as the published one, with the policies that pay best."""

import math
from functools import cached_property, partial

from gdpcli.bounding.bounder import Bounder
from gdpcli.bounding.cuts.sites import find_sites
from gdpcli.bounding.solution import ViolatedOperation
from gdpcli.heuristics.base import Context, Focus
from gdpcli.heuristics.diving import Diver
from gdpcli.heuristics.schedule import Schedule
from gdpcli.heuristics.start import offer_start, try_origin, use_start
from gdpcli.lifting.presolve.aggregation import terms_have_copies
from gdpcli.scheduling import Budget, Pace
from gdpcli.search.decomposition.lagrangean_cuts import LagrangeanCuts
from gdpcli.search.decomposition.methods import PointMethod
from gdpcli.search.decomposition.search import BlockSearch
from gdpcli.search.decomposition.solver import BlockSolver, SolverFactory
from gdpcli.search.frontier import Node
from gdpcli.search.policies.branching import branch_reliably
from gdpcli.search.policies.cutting import Cutter
from gdpcli.search.policies.formulation import choose_relaxations
from gdpcli.search.policies.learning import Learning
from gdpcli.search.policies.precision import Precision, presolved
from gdpcli.search.policies.reduced_space import ReducedSpace
from gdpcli.search.policies.subtree import search_subtree
from gdpcli.search.policies.tightening import Contractor
from gdpcli.search.run import Run
from gdpcli.search.splits import Split
from gdpcli.search.subproblem import Subproblem

# The most rounds of tangents, and the share of the gap below which a round is the last.
TOP_ROUNDS = 20, 0.01  # every node inherits these
ROUNDS = 3, 0.1  # further down, a split gains more
DENSE_ROUNDS = 40, 0.02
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
        self.cutter = Cutter(run, self.after_round)
        self.precision = Precision(run)
        self.reduced_space = ReducedSpace(subproblem.bounder)
        self.trials = Budget(run.effort, STRONG_BRANCHING)
        # What the last solution of the relaxation has wrong:
        self.fractional: list[int] = []
        self.violated: list[ViolatedOperation] = []
        self.nonconvex: list[ViolatedOperation] = []

    def begin(self) -> Node:
        """The heuristic stage."""
        run, bounder = self.run, self.subproblem.bounder
        run.monitor.enter("heuristic")
        root = Node(self.subproblem, bounder.save())
        run.incumbent.seek(run.techniques["start"], partial(try_origin, bounder, run.incumbent))
        self.heuristics.begin()
        if self.blocks.goes_first() and not self.learning.leads:
            run.incumbent.seek(run.techniques["start"], partial(offer_start, self.context))
            self.blocks.detect()
            self.blocks.lead()
            if not self.blocks.is_open():
                return root
            bounder.enter(root.state)
        run.incumbent.seek(run.techniques["start"], partial(use_start, self.context))
        bounder.enter(root.state)
        if run.options.relaxation == "auto":
            choose_relaxations(bounder, is_root_typical=not self.reduced_space.columns)
        if not self.learning.leads:
            self.relax_root(root)
            self.find_first_points(root)
        return root

    def relax_root(self, root: Node) -> None:
        """On a large model, dense cuts wait until there is a point, and go before those from integrality."""
        run, subproblem, bounder = self.run, self.subproblem, self.subproblem.bounder
        began = run.effort.work
        bounder.defers_dense_cuts = self.blocks.is_large and bool(find_sites(bounder.lifted))
        run.frontier.current = bounder.relax(run.cutoff_bound(), 0)  # on a large model, the rounds take long
        bound = max(run.frontier.current, bounder.add_rounds(run.cutoff_bound(), *TOP_ROUNDS))
        if bounder.defers_dense_cuts and bounder.lp.solved:
            self.round_solution()
        if self.blocks.wants_duals() and bound < run.cutoff_bound():
            run.frontier.current = bound
            self.blocks.take_duals(run.effort.work - began)
        if bounder.defers_dense_cuts:
            bounder.cuts = bounder.relaxation.cuts.copy()  # those that are slack now will be needed again
        else:
            bound = self.cutter.add_rounds(bounder, bound)
        root.bound = run.frontier.current = subproblem.rounded(bound)
        self.heuristics.lp_work = run.effort.work - began
        root.state = subproblem.designs.top = bounder.save()

    def add_dense_cuts(self, bounder: Bounder) -> None:
        """At the root. A round may take seconds, so points are sought in between."""
        run, (rounds, stall) = self.run, DENSE_ROUNDS
        self.blocks.beside_lp(PointMethod)
        bounder.admit_dense_cuts()
        bound = bounder.relax(run.cutoff_bound(), 0)
        for _ in range(rounds):
            before, bound = bound, max(bound, bounder.add_rounds(run.cutoff_bound(), 1, 0.0, is_top=True))
            run.frontier.current = max(run.frontier.current, bound)
            if not (bounder.lp.solved and bound - before > stall * run.gap(before)):
                break
            self.blocks.renew_duals()
            self.round_solution()
            self.blocks.beside_lp(PointMethod)

    def round_solution(self) -> None:
        """That of the root's LP, which stays loaded."""
        bounder = self.subproblem.bounder
        state, complete = (
            bounder.save(),
            partial(self.context.complete, self.subproblem.designs, bounder.point()),
        )
        self.run.incumbent.seek(self.run.techniques["fix-and-propagate"], complete)
        bounder.enter(state)

    def after_round(self, bound: float) -> None:
        if self.blocks.is_large:
            self.run.frontier.current = max(self.run.frontier.current, bound)
            self.blocks.beside_lp()

    def find_first_points(self, root: Node) -> None:
        run, bounder = self.run, root.bounder
        if root.bound < run.cutoff_bound() and bounder.lp.solved:
            run.incumbent.offer_if_feasible(bounder)
            point, is_whole = bounder.point(), not bounder.solution.fractional()
            self.blocks.after_root(point)
            self.look_for_points(root, point, is_whole)
        run.monitor.count("nlps", run.effort.nlps)

    def learn(self) -> bool:
        if self.blocks.between_nodes():
            return True
        if self.lagrangean_cuts.is_due():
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
            self.add_dense_cuts(node.bounder)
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
            self.look_for_points(node, point, not self.fractional)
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

    def look_for_points(self, node: Node, point: list[float], is_whole: bool) -> None:
        focus = Focus(node.subproblem.designs, node.state, node.bound, point, is_whole)
        self.heuristics.search(focus, lambda: node.bounder.defers_dense_cuts or self.blocks.is_waiting())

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
        least = self.run.frontier.least_waiting()
        return math.isfinite(least) and child.estimate - least < PLUNGE * self.run.gap(least)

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
                self.look_for_points(root, point, is_whole)
