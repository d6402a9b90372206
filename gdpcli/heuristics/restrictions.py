"""Neighbourhoods that restrict the integers by the relaxation or the incumbent. Each gets a small tree."""

import math

from gdpcli.bounding.box import Branch
from gdpcli.bounding.relaxation import Cut
from gdpcli.heuristics.base import Focus, Heuristic
from gdpcli.lifting.program import ROOT

FEWEST_INTEGERS = 30  # with fewer, the tree itself is as quick
LEAST_FIXED = 0.5  # of the integers; a larger neighbourhood is as hard as the model
WHOLE = 1e-5
RADIUS = 10  # binaries that local branching may flip


class Restriction(Heuristic):
    repeats = False

    def applies(self, focus: Focus) -> bool:
        return len(self.designs.integers) >= FEWEST_INTEGERS and focus.designs is self.designs


class Rens(Restriction):
    """Relaxation enforced neighbourhood search (Berthold): the best rounding of the node's solution."""

    def applies(self, focus: Focus) -> bool:
        return super().applies(focus) and not focus.is_whole

    def run(self, focus: Focus) -> None:
        values = [(j, focus.point[j]) for j in self.designs.integers if math.isfinite(focus.point[j])]
        branches = [Branch(j, math.floor(x + WHOLE), math.ceil(x - WHOLE)) for j, x in values]
        if sum(each.lower == each.upper for each in branches) >= LEAST_FIXED * len(self.designs.integers):
            self.context.search(branches)


class Rins(Restriction):
    """Relaxation induced neighbourhood search (Danna et al.): keep what node and incumbent agree on."""

    def applies(self, focus: Focus) -> bool:
        return super().applies(focus) and bool(self.context.followed)

    def run(self, focus: Focus) -> None:
        centre, integers = self.context.centre, self.designs.integers
        agreed = [j for j in integers if abs(focus.point[j] - centre[j]) < WHOLE]
        if LEAST_FIXED * len(integers) <= len(agreed) < len(integers):
            self.context.search([Branch(j, round(centre[j]), round(centre[j])) for j in agreed])


class LocalBranching(Restriction):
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
            self.context.search([], [Cut(binaries, signs, RADIUS - signs.count(-1.0), ROOT, -1)])
