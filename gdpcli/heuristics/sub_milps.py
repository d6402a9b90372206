"""Neighbourhoods that HiGHS searches, on the relaxation with its integers whole. It only proposes points."""

import math

from gdpcli.bounding.box import Branch
from gdpcli.bounding.relaxation import Cut
from gdpcli.heuristics.base import Focus, Heuristic
from gdpcli.heuristics.diving import Diver
from gdpcli.heuristics.rounding import nearest
from gdpcli.lifting.program import ROOT

NODES = 100  # of HiGHS, at first
EARLIEST = 400_000  # work; a call of HiGHS takes as long as an easy model does in all
MOST_ENTRIES = 8000  # of the LP; HiGHS's root alone would outlast a turn on more, so a dive takes its place
LEAST_FIXED = 0.5  # of the integers; a larger neighbourhood is as hard as the model
FEWEST_INTEGERS = 30  # with fewer, our own small trees are quicker
WHOLE = 1e-5
RADIUS = 12  # binaries that local branching may flip


class SubMilp(Heuristic):
    repeats = False

    def applies(self, focus: Focus) -> bool:
        is_suited = len(self.designs.integers) >= FEWEST_INTEGERS and focus.designs is self.designs
        return is_suited and self.context.is_convex and self.bounder.effort.work > EARLIEST

    def search(self, branches: list[Branch], rows: list[Cut]) -> None:
        """The rows need not be valid: building the matrix for them ends its use by any node."""
        bounder = self.bounder
        bounder.restore(self.designs.top)
        if not (bounder.box.follow(branches) and Diver(self.designs).resolve()):
            return
        point = None
        if bounder.matrix.start[bounder.matrix.rows] <= MOST_ENTRIES:
            bounder.relaxation.build([*rows, *bounder.cuts])
            point = bounder.solve_milp(1e-5, NODES, cutoff=self.designs.incumbent.objective)
        elif not rows:
            point = Diver(self.designs).dive(bounder.save(), nearest, bounder.effort.due - bounder.effort.work)
        if point:
            self.context.complete(self.designs, point)


class Rens(SubMilp):
    """Relaxation enforced neighbourhood search (Berthold): the best rounding of the node's solution."""

    def applies(self, focus: Focus) -> bool:
        return super().applies(focus) and not focus.is_whole

    def run(self, focus: Focus) -> None:
        values = [(j, focus.point[j]) for j in self.designs.integers if math.isfinite(focus.point[j])]
        branches = [Branch(j, math.floor(x + WHOLE), math.ceil(x - WHOLE)) for j, x in values]
        if sum(each.lower == each.upper for each in branches) >= LEAST_FIXED * len(self.designs.integers):
            self.search(branches, [])


class Rins(SubMilp):
    """Relaxation induced neighbourhood search (Danna et al.): keep what the node and the incumbent agree on."""

    def applies(self, focus: Focus) -> bool:
        return super().applies(focus) and bool(self.context.followed)

    def run(self, focus: Focus) -> None:
        centre, integers = self.context.centre, self.designs.integers
        agreed = [j for j in integers if abs(focus.point[j] - centre[j]) < WHOLE]
        if LEAST_FIXED * len(integers) <= len(agreed) < len(integers):
            self.search([Branch(j, round(centre[j]), round(centre[j])) for j in agreed], [])


class LocalBranching(SubMilp):
    """Fischetti and Lodi: flip at most a few of the incumbent's binaries. Once for each incumbent."""

    searched: list[float] | None = None

    def applies(self, focus: Focus) -> bool:
        return super().applies(focus) and self.context.followed is not self.searched

    def run(self, focus: Focus) -> None:
        self.searched = self.context.followed
        self.bounder.restore(self.designs.top)
        binaries = tuple(filter(self.bounder.box.is_binary, self.designs.integers))
        signs = tuple(-1.0 if self.context.centre[j] > 0.5 else 1.0 for j in binaries)
        if len(binaries) > 2 * RADIUS:
            self.search([], [Cut(binaries, signs, RADIUS - signs.count(-1.0), ROOT, -1)])
