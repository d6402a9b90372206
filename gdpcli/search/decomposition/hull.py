"""The convex hull of a block's known points, in its cost and its parts of the linking rows."""

import math
from collections.abc import Sequence

from gdpcli.exact.numbers import nearest
from gdpcli.exact.rationals import UNIT, binary
from gdpcli.lifting.forms import Form, combine, evaluate
from gdpcli.lp.stacked import StackedProgram
from gdpcli.search.decomposition.blocks import Block

WIDEST = 1e6  # stands in for an open range


class InnerHull:
    def __init__(self, block: Block) -> None:
        self.block = block
        self.points: list[dict[int, float]] = []

    def add(self, point: list[float]) -> None:
        self.points.append(dict(zip(self.block.columns, point, strict=True)))

    def cost(self, prices: list[float]) -> Form:
        """``c - p q``, rounded to the doubles in which a cut can state it."""
        form = combine(zip([UNIT, *(-binary(price) for price in prices)], self.block.forms, strict=True))
        return {j: binary(value) for j, a in form.items() if (value := nearest(a))}

    def widths(self, lower: Sequence[float], upper: Sequence[float]) -> list[float]:
        """Of the linking forms' ranges in a box."""

        def width(form: Form) -> float:
            return sum(abs(nearest(a)) * min(upper[j] - lower[j], WIDEST) for j, a in form.items())

        return [max(width(form), 1 / WIDEST) for form in self.block.forms[1:]]

    def prices(self, solution: list[float], limits: list[float]) -> tuple[list[float], float]:
        """Those, within their limits, at which all the points cost most above a solution; and how much."""
        if not self.points:
            return [0.0] * len(limits), math.inf
        lp = StackedProgram(1 + len(limits), is_strict=False)
        lp.confine([-math.inf, *[-1.0] * len(limits)], [math.inf, *[1.0] * len(limits)])
        lp.aim(0, -1.0)
        for point in self.points:
            cost, *links = (evaluate(form, point) - evaluate(form, solution) for form in self.block.forms)
            worth = [link * limit for link, limit in zip(links, limits, strict=True)]
            lp.push(range(1 + len(limits)), [1.0, *worth], -math.inf, cost)
        value, shares, _ = lp.solve()
        if not math.isfinite(value):
            return [], 0.0
        return [share * limit for share, limit in zip(shares[1:], limits, strict=True)], -value
