"""The weighted geometric mean, of which mean temperature differences such as Chen's are made."""

from typing import Any

import cython

from gdpcli.exact import functions
from gdpcli.operators.base import Cell
from gdpcli.operators.norms import Pair

if not cython.compiled:
    from gdpcli.numerics.arithmetic import clamp, divide, inf, middle, nan, power, times

ROUNDING = 1e-12
"""The rounding of an exponent is magnified by the logarithm of the result, which is at most 710."""


class GeometricMean(Pair):
    """``x^w y^v`` for x, y >= 0, which is concave. The positive weights add up to 1, but for rounding."""

    def __init__(self, weight: Any, other: Any) -> None:
        Pair.__init__(self, "geometric mean", -1, (weight, other))
        self.weight = float(weight)
        self.blur = 100.0

    def value(self, x: float, y: float) -> float:
        return times(power(x, self.weight), power(y, 1 - self.weight)) if x >= 0 and y >= 0 else nan

    def symbolic(self, library: Any, x: Any, y: Any) -> Any:
        return x**self.weight * y ** (1 - self.weight)

    def exact(self, x: Any, y: Any) -> Any:
        return functions.power(x, self.key[1][0]) * functions.power(y, self.key[1][1])

    def total(self, cell: Cell) -> bool:
        return cell.xl > 0 and cell.yl > 0

    def trend(self, cell: Cell, argument: int) -> int:
        return 1

    def keep_in_domain(self, cell: Cell) -> None:
        cell.narrow_x(0.0, inf)
        cell.narrow_y(0.0, inf)

    def forward(self, cell: Cell) -> None:
        self.keep_in_domain(cell)
        most = self.value(max(cell.xu, 0.0), max(cell.yu, 0.0))
        cell.narrow_z(self.value(cell.xl, cell.yl) * (1 - ROUNDING), most * (1 + ROUNDING))

    def backward(self, cell: Cell) -> None:
        least = self.solved(cell.zl, cell.yu, self.weight)
        cell.narrow_x(least * (1 - ROUNDING), self.solved(cell.zu, cell.yl, self.weight) * (1 + ROUNDING))
        least = self.solved(cell.zl, cell.xu, 1 - self.weight)
        cell.narrow_y(least * (1 - ROUNDING), self.solved(cell.zu, cell.xl, 1 - self.weight) * (1 + ROUNDING))

    def solved(self, mean: float, other: float, weight: float) -> float:
        """The argument of some weight that gives a mean. NaN, which narrows nothing, if any will do."""
        return power(divide(max(mean, 0.0), power(abs(other), 1 - weight)), 1 / weight) if other != 0 else nan

    def facet(self, cell: Cell, side: int, number: int) -> bool:
        self.keep_in_domain(cell)
        if side > 0:
            return self.corner_plane(cell, number)
        x = cell.xl if number == 1 else middle(cell.xl, cell.xu)
        y = cell.yl if number == 2 else middle(cell.yl, cell.yu)
        return self.cut(cell, side, x, y, 0.0)

    def cut(self, cell: Cell, side: int, x: float, y: float, z: float) -> bool:
        """It is also the mean of ``r^(1 - w) x`` and ``r^(-w) y``, so at most their arithmetic mean."""
        if side > 0 or not (x > 0 or y > 0):
            return False
        ratio = clamp(divide(max(y, 0.0), abs(x)), 1e-8, 1e8)
        a = self.weight * power(ratio, 1 - self.weight)
        b = (1 - self.weight) * power(ratio, -self.weight)
        return cell.plane(-1, a * (1 + ROUNDING), b * (1 + ROUNDING), 0, 0)
