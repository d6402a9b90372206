"""The published algorithm (Lee and Grossmann, 2001), with its own rules at each step."""

import math

from gdpcli.bounding.bounder import Bounder
from gdpcli.bounding.box import Branch
from gdpcli.bounding.obbt import Contraction, nonconvex_operands, reduction, reduction_percent
from gdpcli.heuristics.approximation import OuterApproximation, exclusion
from gdpcli.heuristics.incumbent import LEAST_GAIN
from gdpcli.heuristics.start import try_origin
from gdpcli.lifting.program import ROOT
from gdpcli.numerics.arithmetic import middle
from gdpcli.search.frontier import Node
from gdpcli.search.policies.precision import Precision
from gdpcli.search.run import Run
from gdpcli.search.splits import Split
from gdpcli.search.subproblem import Subproblem

ROUNDS = 60
"""Tangents are added until none is violated, which solves the convex relaxation."""
MASTERS = 10  # MILPs; the step nearly always ends sooner, when an NLP gains nothing


class TwoLevel:
    is_thorough = False

    def __init__(self, run: Run, subproblem: Subproblem) -> None:
        self.run = run
        self.subproblem = subproblem
        self.precision = Precision(run)

    def begin(self) -> Node:
        subproblem = self.subproblem
        root = Node(subproblem, subproblem.bounder.save())
        self.run.monitor.enter("heuristic")
        incumbent, techniques = self.run.incumbent, self.run.techniques
        incumbent.seek(techniques["start"], lambda: try_origin(subproblem.bounder, incumbent))
        root.bound = self.run.frontier.current = self.relax(root)
        self.run.look_at(subproblem)
        root.state = subproblem.bounder.save()
        if root.bound < math.inf:
            incumbent.seek(techniques["outer-approximation"], lambda: self.approximate(root))
            self.run.monitor.count("nlps", self.run.effort.nlps)
            self.run.monitor.enter("contraction")
            subproblem.bounder.enter(root.state)
            if techniques["obbt"].is_on:
                with techniques["obbt"]:
                    root.bound = root.bound if self.contract(root) else math.inf
            root.state = subproblem.bounder.save()
        return root

    def approximate(self, root: Node) -> None:
        """Step 0. Like DICOPT, it stops when an NLP is no better than the one before."""
        incumbent = self.run.incumbent
        approximation = OuterApproximation(root.subproblem.designs, root.state)
        for _ in range(MASTERS):
            best = incumbent.objective
            if not approximation.step() or incumbent.objective == best < math.inf:
                break

    def contract(self, root: Node) -> bool:
        """Step 1. False if nothing better than the incumbent is left."""
        bounder, box = root.bounder, root.bounder.box
        columns = [j for j in nonconvex_operands(bounder) if not bounder.lifted.integer[j]]
        widths = {j: box.upper[j] - box.lower[j] for j in columns}
        bounder.cut_off(self.run.incumbent.objective)
        possible = bounder.propagate() and self.relax(root) < math.inf
        solution, lps = bounder.point(), self.run.effort.lps
        last = lps + self.run.options.contraction_iterations
        for column in columns if bounder.lp.solved else ():
            possible = possible and self.contract_column(bounder, column, solution[column], last)
        self.run.monitor.count("lps", self.run.effort.lps - lps)
        self.run.monitor.count("reduction_percent", reduction_percent(bounder, widths))
        self.run.techniques["obbt"].successes += not possible or reduction_percent(bounder, widths) > 0
        return possible

    def contract_column(self, bounder: Bounder, column: int, value: float, last_lp: int) -> bool:
        lower, upper = bounder.box.lower, bounder.box.upper
        while self.run.effort.lps < last_lp:
            before = upper[column] - lower[column]
            # The bound that is farther from the solution can move more, and one that it lies on cannot.
            sign = 1 if value - lower[column] > upper[column] - value else -1
            if not (Contraction(bounder).push(column, sign) and bounder.propagate()):
                return False
            if reduction(before, upper[column] - lower[column]) <= self.run.options.contraction_threshold:
                break
        return True

    def learn(self) -> bool:
        return False

    def relax(self, node: Node) -> float:
        return node.bounder.relax(self.run.cutoff_bound(), ROUNDS, 1e-6)

    def improve(self, node: Node) -> bool:
        bounder, designs = node.bounder, node.subproblem.designs
        node.state = bounder.save()
        if bounder.lp.solved and not bounder.solution.fractional():
            self.run.incumbent.offer(bounder, point := bounder.point(), LEAST_GAIN)
            if node.bound < self.run.cutoff_bound() and not _selecting(bounder) and designs.is_due():
                designs.polish(point)
                bounder.restore(node.state)
                bounder.relaxation.survey()
        return False

    def plunges(self, child: Node) -> bool:
        return False

    def branch(self, node: Node) -> list[Node]:
        """Steps 2 and 3. The spatial search of a selection is urgent, so it ends before the other goes on."""
        bounder = node.bounder
        point, binaries = bounder.point(), _selecting(bounder)
        fractional = bounder.solution.fractional() if bounder.lp.solved else []
        if binaries and bounder.lp.solved and not set(binaries).intersection(fractional):
            selection = tuple(Branch(j, round(point[j]), round(point[j])) for j in binaries)
            rest = node.child((), exclusions=(*node.exclusions, exclusion(binaries, point)))
            return [node.child(selection, urgent=True), rest]
        if fractional:
            column = max(fractional, key=lambda j: (j in binaries, bounder.matrix.point[j] % 1))
            split = node.subproblem.splitter.at_fraction(column)
        else:
            faulty = _largest_gap(node.subproblem)
            split = faulty or node.subproblem.splitter.last_resort(bounder.undecided())
            if replacement := self.precision.replacement(node, [faulty] if faulty else [], is_last=not split):
                return [replacement]
        return [node.child((side,), node.exclusions, not binaries) for side in reversed(split)]


def _selecting(bounder: Bounder) -> list[int]:
    """The open binaries that make up a selection. One within a term, such as a floor, may have no value."""
    return [j for j in bounder.binaries() if bounder.lifted.owner[j] == ROOT]


def _largest_gap(subproblem: Subproblem) -> Split:
    """Halve an operand of the operation that is farthest from its estimator."""
    bounder, splitter = subproblem.bounder, subproblem.splitter
    violated = bounder.solution.violated() if bounder.lp.solved else []
    for violation in sorted(violated, key=lambda violation: (violation.convex, -violation.gap)):
        position = max(2 * violation.operation, 2 * violation.operation + 1, key=splitter.width)
        if splitter.width(position):
            column, split_point = bounder.lifted.operand[position], splitter.split_point(position)
            centre = middle(bounder.box.lower[column], bounder.box.upper[column])
            return splitter.at(column, centre if math.isnan(split_point) else split_point, 0.0)
    return ()
