"""The divided difference of the exponential, as in the yield of a first-order reaction in series."""

from typing import Any

import cython

from gdpcli.exact import functions
from gdpcli.operators.base import Cell
from gdpcli.operators.norms import Pair

if not cython.compiled:
    from math import expm1

    from gdpcli.numerics.arithmetic import exponential, inf, logarithm, middle
    from gdpcli.operators.mean import log_mean_slope

ROUNDING, UNDERFLOW = 1e-14, 1e-300
LARGEST = 700.0  # an exponent that does not overflow
FARTHEST = 1e150  # between the arguments of a tangent, whose slope divides by the square of that


class ExpDifference(Pair):
    """``(exp(x) - exp(y))/(x - y)``, and ``exp(x)`` where they are equal.

    It is the mean of ``exp(t x + (1 - t) y)`` over t from 0 to 1, so it is convex and rises in both.
    """

    def __init__(self) -> None:
        Pair.__init__(self, "divided difference", 1)
        self.blur = 10.0

    def value(self, x: float, y: float) -> float:
        """Also its limit, where an argument is infinite."""
        large, distance = max(x, y), abs(x - y)
        if x == y or large == inf:
            return exponential(large)
        return exponential(large) * (-expm1(-distance) / distance)

    def symbolic(self, library: Any, x: Any, y: Any) -> Any:
        # It is even in x - y, so a tiny term removes the 0/0 and keeps it smooth.
        distance = library.sqrt((x - y) ** 2 + 1e-11)
        return -library.exp((x + y + distance) / 2) * library.expm1(-distance) / distance

    def exact(self, x: Any, y: Any) -> Any:
        return functions.exp_difference(x, y)

    def trend(self, cell: Cell, argument: int) -> int:
        return 1

    def forward(self, cell: Cell) -> None:
        least = self.value(min(cell.xl, LARGEST), min(cell.yl, LARGEST)) * (1 - ROUNDING) - UNDERFLOW
        cell.narrow_z(max(least, 0.0), self.value(cell.xu, cell.yu) * (1 + ROUNDING) + UNDERFLOW)

    def backward(self, cell: Cell) -> None:
        """It is at least ``exp((x + y)/2)``."""
        most = 2 * logarithm(max(cell.zu, UNDERFLOW))
        most += ROUNDING * (1 + abs(most))
        cell.narrow_x(-inf, most - cell.yl + ROUNDING * abs(cell.yl))
        cell.narrow_y(-inf, most - cell.xl + ROUNDING * abs(cell.xl))

    def facet(self, cell: Cell, side: int, number: int) -> bool:
        if side < 0:
            return self.corner_plane(cell, number)
        x = cell.xu if number == 1 else middle(cell.xl, cell.xu)
        y = cell.yu if number == 2 else middle(cell.yl, cell.yu)
        return self.cut(cell, side, x, y, 0.0)

    def cut(self, cell: Cell, side: int, x: float, y: float, z: float) -> bool:
        """A tangent plane. Its slopes add up to the value, and their errors count across the whole box."""
        if side < 0 or not (-LARGEST < max(x, y) < LARGEST and abs(x - y) < FARTHEST):
            return False
        height = self.value(x, y)
        steep = exponential(max(x, y)) * log_mean_slope(-abs(x - y))
        a, b = (steep, height - steep) if x > y else (height - steep, steep)
        reach = max(x - cell.xl, cell.xu - x) + max(y - cell.yl, cell.yu - y)
        size = self.blur * (height + UNDERFLOW) * (1 + reach + abs(x) + abs(y))
        return cell.plane(1, a, b, height - a * x - b * y, size)


EXP_DIFFERENCE = ExpDifference()
