"""Points of a continuous bilinear model, such as a pooling problem, by LPs with the qualities held.

Each such LP is exact, so its solution is a point. In between, the qualities move by one LP of the tangents,
as in the refiners' distributive recursion (Haverly; Lasdon and Joffe).
"""

from functools import cached_property

from gdpcli.heuristics.base import Context, Focus, Heuristic
from gdpcli.heuristics.bilinear.linearisation import Linearisation, Trust, qualities
from gdpcli.operators.product import PRODUCT

MANY_PRODUCTS = 300  # with fewer, a local solver is as quick
FIRST_RADIUS, LEAST_RADIUS = 0.3, 0.02  # shares of a quality's range
GAIN = 1e-3  # relative; after a smaller one the radius shrinks
MOST_STEPS = 20
EXACT = Trust(0.0, frees_idle=False)


class Recursion(Heuristic):
    """From the qualities of the node's solution. It retires if holding them leaves no point."""

    repeats = needs_lps = False

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        operators = self.bounder.lifted.operators
        is_bilinear = MANY_PRODUCTS <= operators.count(PRODUCT) == len(operators)
        self.is_hopeful = is_bilinear and not self.designs.integers

    @cached_property
    def model(self) -> Linearisation:
        return Linearisation(self.bounder)

    def applies(self, focus: Focus) -> bool:
        return self.is_hopeful and focus.designs is self.designs

    def run(self, focus: Focus) -> None:
        best = self.designs.incumbent.objective
        self.bounder.restore(self.designs.top)
        point, objective = self.hold(self.model.fitted(focus.point))
        if point is None and not self.runs:  # they may have been the flows
            self.model.qualities = qualities(self.bounder.lifted, is_swapped=True)
            point, objective = self.hold(self.model.fitted(focus.point))
        self.is_hopeful = point is not None or self.successes > 0
        radius = FIRST_RADIUS
        for _ in range(MOST_STEPS):
            if point is None or radius < LEAST_RADIUS:
                return
            if self.bounder.effort.is_overdue() and objective > best:
                return
            guess = self.model.around(point, Trust(radius, frees_idle=False), 0.0).relax()
            found, value = self.hold(guess or point)
            if not value < objective - GAIN * abs(objective):
                radius /= 3
            if value < objective:
                point, objective = found, value

    def hold(self, guess: list[float]) -> tuple[list[float] | None, float]:
        """The best point with a guess's qualities, and its objective."""
        lp = self.model.around(guess, EXACT, 0.0)
        if point := lp.relax():
            self.designs.incumbent.offer_if_feasible(self.bounder, point)
        return point, lp.objective
