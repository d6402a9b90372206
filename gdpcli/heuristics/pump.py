"""First points from a relaxation's solution: rounding with propagation, once or in a feasibility pump."""

import math

from gdpcli.heuristics.base import Context, Focus, Heuristic
from gdpcli.heuristics.designs import Designs
from gdpcli.heuristics.diving import Diver

MANY_INTEGERS = 500  # with fewer, a dive takes hardly longer and finds a better point
MOST_PUMPS = 40
FLIPS = 10  # when the pump cycles, between this many integers and three times as many go the other way


def _round_and_complete(context: Context, designs: Designs, point: list[float]) -> None:
    if designs.fix(point) and Diver(designs).resolve():
        context.complete(designs, designs.bounder.point())


class FixAndPropagate(Heuristic):
    """Fix the integers one by one, as near to the solution as propagation allows. It takes one LP."""

    repeats = False

    def applies(self, focus: Focus) -> bool:
        is_wanted = focus.designs.incumbent.point is None and not focus.is_whole
        return is_wanted and len(focus.designs.integers) >= MANY_INTEGERS

    def run(self, focus: Focus) -> None:
        _round_and_complete(self.context, focus.designs, focus.point)


class FeasibilityPump(Heuristic):
    """Fischetti, Glover and Lodi: round, find the relaxation's nearest point, and go on until both agree."""

    repeats = False

    def applies(self, focus: Focus) -> bool:
        is_wanted = self.designs.incumbent.point is None and not focus.is_whole
        return is_wanted and focus.designs is self.designs and self.context.is_convex

    def run(self, focus: Focus) -> None:
        bounder, point, seen = self.bounder, focus.point, set[int]()
        bounder.restore(self.designs.top)
        bounder.relaxation.build(bounder.cuts)
        for _ in range(MOST_PUMPS):
            target = self.rounded(point)
            if (key := hash(tuple(target.values()))) in seen:
                self.flip(target, point)
            seen.add(key)
            if not bounder.approach(target) or bounder.effort.is_overdue():
                return
            point = bounder.point()
            if not bounder.solution.fractional():
                break
        _round_and_complete(self.context, self.designs, point)

    def rounded(self, point: list[float]) -> dict[int, float]:
        """With propagation, as far as that finds no conflict."""
        self.designs.fix(point)
        box = self.bounder.box
        values = ((j, point[j] if math.isfinite(point[j]) else 0.0) for j in self.designs.integers)
        return {j: min(max(round(x), box.lower[j]), box.upper[j]) + 0.0 for j, x in values}

    def flip(self, target: dict[int, float], point: list[float]) -> None:
        """Those that the solution is farthest from, with some luck."""
        distances = {j: abs(point[j] - x) + 0.2 * self.random.random() for j, x in target.items()}
        order = sorted(
            (j for j in target if math.isfinite(point[j])), key=distances.__getitem__, reverse=True
        )
        for j in order[: self.random.randint(FLIPS, 3 * FLIPS)]:
            is_up = point[j] > target[j] or target[j] <= self.bounder.box.base_lower[j]
            target[j] += 1 if is_up else -1
