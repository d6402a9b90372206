"""The published algorithm (Lee and Grossmann, 2001), with its own rules at each step."""

import math

from gdpcli.bounding.bounder import Bounder
from gdpcli.bounding.box import Branch
from gdpcli.bounding.contraction import Contraction, nonconvex_operands, reduction, reduction_percent
from gdpcli.local.approximation import OuterApproximation, exclusion
from gdpcli.local.incumbent import LEAST_GAIN
from gdpcli.local.start import try_origin
from gdpcli.operators.arithmetic import middle
from gdpcli.search.frontier import Node
from gdpcli.search.part import Part
from gdpcli.search.polishing import polish_incumbent
from gdpcli.search.precision import Precision
from gdpcli.search.run import Run
from gdpcli.search.splits import Split

ROUNDS = 60
"""Tangents are added until none is violated, which solves the convex relaxation."""
MASTERS = 10


class TwoLevel:
    is_thorough = False

    def __init__(self, run: Run, part: Part) -> None:
        self.run = run
        self.part = part
        self.precision = Precision(run)

    def begin(self) -> Node:
        part = self.part
        root = Node(part, part.bounder.save())
        self.run.monitor.enter("heuristic")
        try_origin(part.bounder, self.run.incumbent)
        root.bound = self.run.frontier.current = self.relax(root)
        root.state = part.bounder.save()
        if root.bound < math.inf:
            self.approximate(root)
            self.run.monitor.count("nlps", self.run.tally.nlps)
            self.run.monitor.enter("contraction")
            part.bounder.enter(root.state)
            root.bound = root.bound if self.contract(root) else math.inf
            root.state = part.bounder.save()
        return root

    def approximate(self, root: Node) -> None:
        """Step 0. Like DICOPT, it stops when an NLP is no better than the one before."""
        incumbent = self.run.incumbent
        approximation = OuterApproximation(root.part.designs, root.state)
        for _ in range(MASTERS):
            best = incumbent.objective
            if not approximation.step() or incumbent.objective == best < math.inf:
                break

    def contract(self, root: Node) -> bool:
        """Step 1. False if nothing better than the incumbent is left."""
        bounder, box = root.part.bounder, root.part.bounder.box
        columns = [j for j in nonconvex_operands(bounder) if not bounder.lifted.integer[j]]
        widths = {j: box.upper[j] - box.lower[j] for j in columns}
        bounder.cut_off(self.run.incumbent.objective)
        possible = bounder.propagate() and self.relax(root) < math.inf
        solution, lps = bounder.point(), self.run.tally.lps
        last = lps + self.run.options.contraction_iterations
        for column in columns if bounder.lp.solved else ():
            possible = possible and self.contract_column(bounder, column, solution[column], last)
        self.run.monitor.count("lps", self.run.tally.lps - lps)
        self.run.monitor.count("reduction_percent", reduction_percent(bounder, widths))
        return possible

    def contract_column(self, bounder: Bounder, column: int, value: float, last_lp: int) -> bool:
        lower, upper = bounder.box.lower, bounder.box.upper
        while self.run.tally.lps < last_lp:
            before = upper[column] - lower[column]
            # The bound that is farther from the solution can move more, and one that it lies on cannot.
            sign = 1 if value - lower[column] > upper[column] - value else -1
            if not (Contraction(bounder).push(column, sign) and bounder.propagate()):
                return False
            if reduction(before, upper[column] - lower[column]) <= self.run.options.contraction_threshold:
                break
        return True

    def relax(self, node: Node) -> float:
        return node.part.bounder.relax(self.run.enough(), ROUNDS, 1e-6)

    def improve(self, node: Node) -> bool:
        bounder, designs = node.part.bounder, node.part.designs
        node.state = bounder.save()
        if bounder.lp.solved and not bounder.separator.fractional():
            self.run.incumbent.offer(bounder, point := bounder.point(), LEAST_GAIN)
            if node.bound < self.run.enough() and not bounder.binaries() and designs.is_due():
                designs.polish(point)
                bounder.restore(node.state)
                bounder.relaxation.survey()
        return False

    def plunges(self, child: Node) -> bool:
        return False

    def end(self) -> None:
        polish_incumbent(self.run, self.part)

    def branch(self, node: Node) -> list[Node]:
        """Steps 2 and 3. The spatial search of a selection is urgent, so it ends before the other goes on."""
        bounder = node.part.bounder
        point, binaries = bounder.point(), bounder.binaries()
        fractional = bounder.separator.fractional() if bounder.lp.solved else []
        if binaries and bounder.lp.solved and not set(binaries).intersection(fractional):
            selection = tuple(Branch(j, round(point[j]), round(point[j])) for j in binaries)
            rest = node.child((), exclusions=(*node.exclusions, exclusion(binaries, point)))
            return [node.child(selection, urgent=True), rest]
        if fractional:
            column = max(fractional, key=lambda j: (j in binaries, point[j] % 1))
            split = node.part.splitter.at_fraction(column)
        else:
            faulty = _largest_gap(node.part)
            split = faulty or node.part.splitter.last_resort(bounder.undecided())
            if replacement := self.precision.replacement(node, [faulty] if faulty else [], is_last=not split):
                return [replacement]
        return [node.child((side,), node.exclusions, not binaries) for side in reversed(split)]


def _largest_gap(part: Part) -> Split:
    """Halve an operand of the operation that is farthest from its estimator."""
    bounder, splitter = part.bounder, part.splitter
    misses = bounder.separator.misses() if bounder.lp.solved else []
    for miss in sorted(misses, key=lambda miss: (miss.convex, -miss.gap)):
        position = max(2 * miss.operation, 2 * miss.operation + 1, key=splitter.width)
        if splitter.width(position):
            column, fault = bounder.lifted.operand[position], splitter.fault(position)
            centre = middle(bounder.box.lower[column], bounder.box.upper[column])
            return splitter.at(column, centre if math.isnan(fault) else fault, 0.0)
    return ()
