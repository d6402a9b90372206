"""A first design, by a dive on the compact LP. That LP is much smaller than the root's."""

import math
from collections.abc import Callable
from random import Random

from gdpcli.bounding.box import Branch
from gdpcli.heuristics.bilinear.linearisation import Linearisation
from gdpcli.heuristics.designs import Designs
from gdpcli.heuristics.rounding import opposite, up

WHOLE = 1e-6
STRIDE = 0.1  # the share of the fractional integers that one step rounds
NOISE = 0.2  # added to the fractions at most, so that a later dive goes another way
MOST_RETREATS = 6
RETREAT = 30  # integers around a dead end that the first retreat frees; each later one frees as many more


class CompactDive:
    """`linked` gives so many integers around some columns."""

    def __init__(
        self, designs: Designs, model: Linearisation, linked: Callable[[list[int], float], set[int]]
    ) -> None:
        self.designs, self.bounder, self.linked = designs, designs.bounder, linked
        self.bounder.restore(designs.top)
        self.milp = model.relaxed()
        self.idle = model.idle
        self.taken: list[Branch] = []

    def dive(self, random: Random, *, is_first: bool) -> list[float] | None:
        """The largest fractions go up first. At a dead end, the roundings around it are taken back."""
        luck = {j: 0.0 if is_first else NOISE * random.random() for j in self.designs.integers}
        self.bounder.restore(self.designs.top)
        self.taken = []
        point, retreats = self.solve([]), 0
        while point:
            if not (fractional := [j for j in self.designs.integers if WHOLE < point[j] % 1 < 1 - WHOLE]):
                return point
            chosen = [j for j in fractional if j not in self.idle] or fractional
            order = sorted((luck[j] - point[j] % 1, j) for j in chosen)
            roundings = [up(j, point[j]) for _, j in order]
            point = self.step(roundings)
            if point is None and (retreats := retreats + 1) <= MOST_RETREATS:
                point = self.retreat(roundings[0], retreats * RETREAT)
        return None

    def step(self, roundings: list[Branch]) -> list[float] | None:
        """Take some roundings, or else the first alone, or else its opposite."""
        stride = roundings[: math.ceil(STRIDE * len(roundings))]
        for attempt in [stride] * (len(stride) > 1) + [roundings[:1], [opposite(roundings[0])]]:
            if point := self.solve(attempt):
                return point
        return None

    def retreat(self, rounding: Branch, size: int) -> list[float] | None:
        free = self.linked([rounding.column], size)
        self.taken = [branch for branch in self.taken if branch.column not in free]
        self.bounder.restore(self.designs.top)
        if not self.bounder.box.follow_where_possible(self.taken):
            return None
        return self.step([rounding]) or self.solve([])

    def solve(self, branches: list[Branch]) -> list[float] | None:
        """The branches stay in the box if its LP has a solution."""
        box, state = self.bounder.box, self.bounder.save()
        if box.follow_where_possible(branches):
            self.milp.narrow({j: (box.lower[j], box.upper[j]) for j in self.designs.integers})
            if point := self.milp.relax():
                self.taken += branches
                return point
        self.bounder.restore(state)
        return None
