"""The root of the default strategy: the first points, the first LP and its rounds of cuts."""

import math
from functools import partial

from gdpcli.bounding.cuts.sites import find_sites
from gdpcli.heuristics.base import Context, Focus
from gdpcli.heuristics.schedule import Schedule
from gdpcli.heuristics.start import offer_start, try_origin, use_start
from gdpcli.search.decomposition.methods import PointMethod
from gdpcli.search.decomposition.search import BlockSearch
from gdpcli.search.frontier import Node
from gdpcli.search.policies.cutting import Cutter
from gdpcli.search.policies.formulation import choose_relaxations
from gdpcli.search.policies.linearising import bound_by_convex_nlp
from gdpcli.search.run import Run

# The most rounds of tangents, and the share of the gap below which a round is the last.
TOP_ROUNDS = 20, 0.01  # every node inherits these
DENSE_ROUNDS = 40, 0.02


class Root:
    def __init__(self, run: Run, context: Context, heuristics: Schedule, blocks: BlockSearch) -> None:
        self.run, self.context, self.heuristics, self.blocks = run, context, heuristics, blocks
        self.subproblem, self.bounder = blocks.top, blocks.top.bounder
        self.cutter = Cutter(run, self.after_round)

    def begin(self, *, needs_lp: bool, is_typical: bool) -> Node:
        """`is_typical` says whether the root's LP shows which relaxations will suit the tree."""
        run, bounder = self.run, self.bounder
        run.monitor.enter("heuristic")
        root = Node(self.subproblem, bounder.save())
        run.incumbent.seek(run.techniques["start"], partial(try_origin, bounder, run.incumbent))
        self.heuristics.begin()
        if self.blocks.goes_first() and needs_lp:
            run.incumbent.seek(run.techniques["start"], partial(offer_start, self.context))
            self.blocks.detect()
            self.blocks.lead()
            if not self.blocks.is_open():
                return root
            bounder.enter(root.state)
        run.incumbent.seek(run.techniques["start"], partial(use_start, self.context))
        self.heuristics.lead(is_bounded=False)
        self.blocks.try_idle()
        bounder.enter(root.state)
        if run.options.relaxation == "auto":
            choose_relaxations(bounder, is_root_typical=is_typical)
        if needs_lp:
            root.bound = run.frontier.current = bound_by_convex_nlp(run, bounder)
        if -math.inf < root.bound < run.cutoff_bound() and not self.heuristics.has_point():
            state = bounder.save()
            self.heuristics.run_ipopt()  # the first LP would be slow, and add little to that bound
            bounder.enter(state)
        if needs_lp and root.bound < run.cutoff_bound():
            self.relax(root)
            self.find_first_points(root)
        return root

    def relax(self, root: Node) -> None:
        """On a large model, dense cuts wait until there is a point, and go before those from integrality."""
        run, subproblem, bounder = self.run, self.subproblem, self.bounder
        began = run.effort.work
        bounder.defers_dense_cuts = self.blocks.is_large and bool(find_sites(bounder.lifted))
        # On a large model, the rounds take long.
        first = bounder.relax(run.cutoff_bound(), 0)
        run.look_at(subproblem)
        run.frontier.current = max(root.bound, first)
        began += self.improve_first_point()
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
        run.look_at(subproblem)
        root.bound = run.frontier.current = subproblem.rounded(bound)
        self.heuristics.lp_work = run.effort.work - began
        root.state = subproblem.designs.top = bounder.save()

    def improve_first_point(self) -> int:
        """After the first LP, which is solved again. Returns the heuristic's work."""
        state = self.bounder.save()
        work = self.heuristics.lead(is_bounded=True) if self.bounder.lp.solved else 0
        if work:
            self.bounder.enter(state)
            self.bounder.relax(self.run.cutoff_bound(), 0)
        return work

    def add_dense_cuts(self) -> None:
        """A round may take seconds, so points are sought in between."""
        run, bounder, (rounds, stall) = self.run, self.bounder, DENSE_ROUNDS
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
        state, point = self.bounder.save(), self.bounder.point()
        complete = partial(self.context.complete, self.subproblem.designs, point)
        self.run.incumbent.seek(self.run.techniques["fix-and-propagate"], complete)
        self.bounder.enter(state)

    def after_round(self, bound: float) -> None:
        if self.blocks.is_large:
            self.run.frontier.current = max(self.run.frontier.current, bound)
            self.blocks.beside_lp()

    def find_first_points(self, root: Node) -> None:
        run, bounder = self.run, self.bounder
        if root.bound < run.cutoff_bound() and bounder.lp.solved:
            run.incumbent.offer_if_feasible(bounder)
            point, is_whole = bounder.point(), not bounder.solution.fractional()
            self.blocks.after_root(point)
            self.look_for_points(root, point, is_whole)
        run.monitor.count("nlps", run.effort.nlps)

    def look_for_points(self, node: Node, point: list[float], is_whole: bool) -> None:
        """At any node, until the dense cuts or the blocks want their turn."""
        focus = Focus(node.subproblem.designs, node.state, node.bound, point, is_whole)
        self.heuristics.search(focus, lambda: node.bounder.defers_dense_cuts or self.blocks.is_waiting())
