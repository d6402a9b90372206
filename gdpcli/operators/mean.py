"""Mean temperature differences: the logarithmic mean, and the geometric one of which Chen's is made."""

from typing import Any

import cython

from gdpcli.exact import functions
from gdpcli.operators.base import Cell
from gdpcli.operators.norms import Pair

if not cython.compiled:
    from math import expm1, log1p

    from gdpcli.numerics.arithmetic import clamp, divide, inf, logarithm, middle, nan, power, times

ROUNDING = 1e-12
"""The rounding of an exponent is magnified by the logarithm of the result, which is at most 710."""


class Mean(Pair):
    """Concave, rising and homogeneous, for arguments that are not negative."""

    def __init__(self, name: str, parameters: tuple[Any, ...] = ()) -> None:
        Pair.__init__(self, name, -1, parameters)
        self.blur = 100.0

    def total(self, cell: Cell) -> bool:
        return cell.xl > 0 and cell.yl > 0

    def trend(self, cell: Cell, argument: int) -> int:
        return 1

    def keep_in_domain(self, cell: Cell) -> None:
        cell.narrow_x(0.0, inf)
        cell.narrow_y(0.0, inf)

    def facet(self, cell: Cell, side: int, number: int) -> bool:
        self.keep_in_domain(cell)
        if side > 0:
            return self.corner_plane(cell, number)
        x = cell.xl if number == 1 else middle(cell.xl, cell.xu)
        y = cell.yl if number == 2 else middle(cell.yl, cell.yu)
        return self.cut(cell, side, x, y, 0.0)


class GeometricMean(Mean):
    """``x^w y^v`` for x, y >= 0, which is concave. The positive weights add up to 1, but for rounding."""

    def __init__(self, weight: Any, other: Any) -> None:
        Mean.__init__(self, "geometric mean", (weight, other))
        self.weight = float(weight)

    def value(self, x: float, y: float) -> float:
        return times(power(x, self.weight), power(y, 1 - self.weight)) if x >= 0 and y >= 0 else nan

    def symbolic(self, library: Any, x: Any, y: Any) -> Any:
        return x**self.weight * y ** (1 - self.weight)

    def exact(self, x: Any, y: Any) -> Any:
        return functions.power(x, self.key[1][0]) * functions.power(y, self.key[1][1])

    def forward(self, cell: Cell) -> None:
        self.keep_in_domain(cell)
        most = self.value(max(cell.xu, 0.0), max(cell.yu, 0.0))
        cell.narrow_z(self.value(cell.xl, cell.yl) * (1 - ROUNDING), most * (1 + ROUNDING))

    def backward(self, cell: Cell) -> None:
        error = ROUNDING / min(self.weight, 1 - self.weight)  # taking the root magnifies it
        least = self.solved(cell.zl, cell.yu, self.weight)
        cell.narrow_x(least * (1 - error), self.solved(cell.zu, cell.yl, self.weight) * (1 + error))
        least = self.solved(cell.zl, cell.xu, 1 - self.weight)
        cell.narrow_y(least * (1 - error), self.solved(cell.zu, cell.xl, 1 - self.weight) * (1 + error))

    def solved(self, mean: float, other: float, weight: float) -> float:
        """The argument of some weight that gives a mean. NaN, which narrows nothing, if any will do."""
        return power(divide(max(mean, 0.0), power(abs(other), 1 - weight)), 1 / weight) if other != 0 else nan

    def cut(self, cell: Cell, side: int, x: float, y: float, z: float) -> bool:
        """It is also the mean of ``r^(1 - w) x`` and ``r^(-w) y``, so at most their arithmetic mean."""
        if side > 0 or not (x > 0 or y > 0):
            return False
        ratio = clamp(divide(max(y, 0.0), abs(x)), 1e-8, 1e8)
        a = self.weight * power(ratio, 1 - self.weight)
        b = (1 - self.weight) * power(ratio, -self.weight)
        return cell.plane(-1, a * (1 + ROUNDING), b * (1 + ROUNDING), 0, 0)


class LogMean(Mean):
    """``(x - y)/log(x/y)`` for x, y > 0, and x where they are equal."""

    def __init__(self) -> None:
        Mean.__init__(self, "lmtd")

    def value(self, x: float, y: float) -> float:
        return self.limit(x, y) if x > 0 and y > 0 else nan

    def limit(self, x: float, y: float) -> float:
        """Also where an argument is 0 or infinite."""
        small, large = min(x, y), max(x, y)
        if small <= 0 or small == large or large == inf:
            return large if small > 0 else 0.0
        if large < 1e3 * small:
            return (large - small) / log1p((large - small) / small)
        return (large - small) / (logarithm(large) - logarithm(small))

    def symbolic(self, library: Any, x: Any, y: Any) -> Any:
        # It is even in log(x/y), so a tiny term removes the 0/0 and keeps it smooth.
        half = library.sqrt(library.log(x / y) ** 2 + 1e-11) / 2
        return library.sqrt(x * y) * library.sinh(half) / half

    def exact(self, x: Any, y: Any) -> Any:
        return functions.log_mean(x, y)

    def forward(self, cell: Cell) -> None:
        self.keep_in_domain(cell)
        if cell.xu <= 0 or cell.yu <= 0:
            cell.empty()
            return
        cell.narrow_z(
            self.limit(cell.xl, cell.yl) * (1 - ROUNDING), self.limit(cell.xu, cell.yu) * (1 + ROUNDING)
        )

    def backward(self, cell: Cell) -> None:
        """It lies between the geometric mean and the arithmetic one."""
        twice, most = 2 * cell.zl * (1 - ROUNDING), cell.zu * (1 + ROUNDING)
        cell.narrow_x(twice - cell.yu, most * divide(most, abs(cell.yl)) + 1e-300)
        cell.narrow_y(twice - cell.xu, most * divide(most, abs(cell.xl)) + 1e-300)

    def cut(self, cell: Cell, side: int, x: float, y: float, z: float) -> bool:
        """A tangent plane, which goes through the origin."""
        if side > 0 or not (x > 0 or y > 0):
            return False
        u = logarithm(clamp(divide(max(y, 0.0), abs(x)), 1e-8, 1e8))
        return cell.plane(-1, log_mean_slope(u) * (1 + ROUNDING), log_mean_slope(-u) * (1 + ROUNDING), 0, 0)


def log_mean_slope(u: float) -> float:
    """Along x, where ``u = log(y/x)``. Near 0 the formula cancels, and its series serves."""
    if abs(u) > 0.01:
        return (expm1(u) - u) / (u * u)
    return 0.5 + u / 6 * (1 + u / 4 * (1 + u / 5 * (1 + u / 6 * (1 + u / 7))))


LOG_MEAN = LogMean()
