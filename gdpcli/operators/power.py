"""Powers: with a constant exponent (roots and reciprocals too), and with a variable one."""

import math
from functools import cache
from typing import Any

import cython

from gdpcli.exact import functions
from gdpcli.exact.rationals import rational
from gdpcli.operators.base import Cell, Operator
from gdpcli.operators.curve import Curve, Inflected
from gdpcli.operators.function import Function

if not cython.compiled:
    from math import ceil, inf, nan

    from gdpcli.numerics.arithmetic import down, finite, logarithm, middle, power, times, up


class Power(Curve):
    """``x^p`` for p other than 0 and 1. A fractional p needs x >= 0, and a negative one x != 0."""

    def __init__(self, exponent: Any) -> None:
        Curve.__init__(self, "power", (exponent,))
        self.exponent = float(exponent)
        self.whole = float(exponent).is_integer() and exponent == float(exponent)
        self.odd = self.whole and int(exponent) % 2 != 0
        self.tame = inf if exponent == float(exponent) else power(1e3, 1 / abs(self.exponent))

    def at(self, x: float) -> float:
        return power(x, self.exponent)

    def slope(self, x: float) -> float:
        return 2 * x if self.exponent == 2 else self.exponent * power(x, self.exponent - 1)

    def bend(self, x: float) -> float:
        return self.exponent * (self.exponent - 1) * (-1 if self.odd and x < 0 else 1)

    def error(self, x: float) -> float:
        """The rounding of the exponent is magnified by the logarithm of the value."""
        if x == 0 or self.tame == inf or 1 < x * self.tame < self.tame * self.tame:
            return 0.0
        value = abs(self.at(x))
        return 3e-16 * abs(times(value, logarithm(value))) if value < inf else 0.0

    def next_break(self, x: float) -> float:
        return 0.0 if x < 0 else inf

    def symbolic(self, library: Any, x: Any, y: Any) -> Any:
        return x**self.exponent

    def exact(self, x: Any, y: Any) -> Any:
        return functions.power(x, self.key[1][0])

    def closed_domain(self) -> tuple[float, float]:
        return (-inf if self.whole or self.exponent < 0 else 0.0), inf

    def regular(self, cell: Cell) -> bool:
        """Also gives a zero at either end its sign, which tells a pole's two limits apart."""
        if not self.whole:
            cell.narrow_x(0.0, inf)
        if cell.xl == 0:
            cell.xl = 0.0
        elif cell.xu == 0:
            cell.xu = -0.0
        return self.exponent > 0 or not cell.xl < 0 < cell.xu

    def total(self, cell: Cell) -> bool:
        return cell.xl > 0 or (self.whole and (self.exponent > 0 or cell.xu < 0))

    def split_point(self, cell: Cell, argument: int) -> float:
        return 0.0 if cell.xl < 0 < cell.xu and (self.odd or self.exponent < 0) else nan

    def forward(self, cell: Cell) -> None:
        if not self.regular(cell):
            if not self.odd:
                cell.narrow_z(self.below(max(-cell.xl, cell.xu)), inf)
        elif self.exponent < 0 and cell.xl == 0 and cell.xu <= 0:
            cell.empty()
        else:
            Curve.forward(self, cell)
            if cell.zu == 0 and cell.xu > 0:  # by underflow, which must not leave a logarithm undefined
                cell.zu = 1e-300

    def backward(self, cell: Cell) -> None:
        near, far = self.roots(cell.zl, cell.zu)
        left_near, left_far = self.roots(-cell.zu, -cell.zl) if self.odd else (near, far)
        right = near <= far and near <= cell.xu and cell.xl <= far
        left = self.whole and left_near <= left_far and cell.xl <= -left_near and -left_far <= cell.xu
        if left or right:
            cell.narrow_x(-left_far if left else near, far if right else -left_near)
        elif cell.xl < 0 < cell.xu and self.exponent < 0 and self.whole:
            # Only here is the image no interval, so that `forward` cannot have seen it.
            cell.empty()

    def roots(self, lower: float, upper: float) -> tuple[float, float]:
        """The x >= 0 whose powers lie in an interval."""
        if upper < 0:
            return inf, 0.0
        a = power(lower if lower > 0 else 0.0, 1 / self.exponent)
        b = power(abs(upper), 1 / self.exponent)
        # The rounding of 1/p is magnified by the logarithm of the root, which is at most 710.
        return down(min(a, b)) * (1 - 2e-13), max(a, b) * (1 + 2e-13)


class SignedPower(Inflected):
    """``x |x|^(p - 1)`` for p > 1, as in the loss of head along a pipe whose flow may turn."""

    def __init__(self, exponent: Any) -> None:
        Curve.__init__(self, "signed power", (exponent,))
        self.branch = Power(exponent)

    def at(self, x: float) -> float:
        return self.branch.at(x) if x >= 0 else -self.branch.at(-x)

    def slope(self, x: float) -> float:
        return self.branch.slope(abs(x))

    def bend(self, x: float) -> float:
        return x

    def error(self, x: float) -> float:
        return self.branch.error(abs(x))

    def symbolic(self, library: Any, x: Any, y: Any) -> Any:
        # The tiny term keeps the derivatives finite at 0.
        return x * (x * x + 1e-20) ** (self.branch.exponent / 2 - 0.5)

    def exact(self, x: Any, y: Any) -> Any:
        return x * functions.power(x.__abs__(), self.key[1][0] - 1)

    def backward(self, cell: Cell) -> None:
        near, far = self.branch.roots(cell.zl, cell.zu)
        left_near, left_far = self.branch.roots(-cell.zu, -cell.zl)
        cell.narrow_x(near if cell.zl >= 0 else -left_far, far if cell.zu >= 0 else -left_near)


class VariablePower(Operator):
    """``x^y`` where x may be 0 or less. For x < 0 it is defined at whole y alone."""

    def __init__(self) -> None:
        Operator.__init__(self, "variable power", 2)

    def value(self, x: float, y: float) -> float:
        return power(x, y)

    def symbolic(self, library: Any, x: Any, y: Any) -> Any:
        return x**y

    def exact(self, x: Any, y: Any) -> Any:
        return functions.power(x, y)

    def total(self, cell: Cell) -> bool:
        return cell.xl > 0

    def split_point(self, cell: Cell, argument: int) -> float:
        return 0.0 if argument == 0 and cell.xl < 0 < cell.xu else nan

    def forward(self, cell: Cell) -> None:
        first = ceil(cell.yl - 1e-9) if finite(cell.yl) else cell.yl
        last = -ceil(-cell.yu - 1e-9) if finite(cell.yu) else cell.yu
        if first > last:
            cell.narrow_x(0.0, inf)
        if cell.xl == 0 and cell.xu <= 0 and cell.yu < 0:
            cell.empty()
            return
        least = inf
        most = -inf
        if cell.xu >= 0 or cell.xl >= 0:
            least, most = self.corners(max(cell.xl, 0.0), max(cell.xu, 0.0), cell.yl, cell.yu)
        if cell.xl < 0:
            small, large = self.corners(max(-cell.xu, 0.0), -cell.xl, first, last)
            even = first % 2 == 0 if first == last else False
            least = min(least, small if even else -large)
            most = max(most, -small if first == last and not even else large)
        cell.narrow_z(least, most)

    def corners(self, xl: float, xu: float, yl: float, yu: float) -> tuple[float, float]:
        """The range for x >= 0, where the function is monotone in each argument."""
        a = power(abs(xl), yl)
        b = power(abs(xl), yu)
        c = power(abs(xu), yl)
        d = power(abs(xu), yu)
        return down(min(a, b, c, d)), up(max(a, b, c, d))

    def facet(self, cell: Cell, side: int, number: int) -> bool:
        """The mean value form: a plane through the centre, moved out by the spread of the gradient."""
        if number > 0 or cell.xl <= 0 or not finite(cell.xu + cell.yu - cell.yl):
            return False
        low, high = self.corners(cell.xl, cell.xu, cell.yl - 1, cell.yu - 1)
        al = min(times(cell.yl, low), times(cell.yl, high))
        au = max(times(cell.yu, low), times(cell.yu, high))
        low, high = self.corners(cell.xl, cell.xu, cell.yl, cell.yu)
        bl = min(times(logarithm(cell.xl), low), times(logarithm(cell.xl), high))
        bu = max(times(logarithm(cell.xu), low), times(logarithm(cell.xu), high))
        x = middle(cell.xl, cell.xu)
        y = middle(cell.yl, cell.yu)
        a = 0.5 * (al + au)
        b = 0.5 * (bl + bu)
        spread = 0.25 * ((au - al) * (cell.xu - cell.xl) + (bu - bl) * (cell.yu - cell.yl))
        size = 100 * (high + spread + abs(a * x) + abs(b * y))
        return cell.plane(side, a, b, power(x, y) - a * x - b * y - side * spread, size)


power_of, signed_power_of = cache(Power), cache(SignedPower)
SQUARE, VARIABLE_POWER = power_of(rational(2)), VariablePower()
FUNCTIONS = (Function(math.sqrt, power_of(rational(1, 2)), 39),)
