"""Products and quotients, with McCormick's envelopes."""

from typing import Any

import cython

from gdpcli.exact import functions
from gdpcli.operators.base import Cell, Operator

if not cython.compiled:
    from math import inf, nan, sqrt

    from gdpcli.numerics.arithmetic import clamp, divide, down, finite, middle, times, up

DEEP = 0.5  # the share of a product's gap that a cut must remove; shallow ones only slow the LP
NEAR_AXIS = 1e-6  # of a factor's size; the tangent on an axis itself is vertical


class Product(Operator):
    def __init__(self) -> None:
        Operator.__init__(self, "product", 2)

    def value(self, x: float, y: float) -> float:
        return x * y

    def gradient(self, cell: Cell, x: float, y: float) -> None:
        cell.cx, cell.cy = y, x

    def symbolic(self, library: Any, x: Any, y: Any) -> Any:
        return x * y

    def forward(self, cell: Cell) -> None:
        least, most = multiply(cell.xl, cell.xu, cell.yl, cell.yu)
        cell.narrow_z(least, most)

    def backward(self, cell: Cell) -> None:
        # Where the product and one factor can both be 0, the other factor can be anything.
        nonzero = cell.zl > 0 or cell.zu < 0
        if nonzero or cell.yl > 0 or cell.yu < 0:
            least, most = factor(cell.zl, cell.zu, cell.yl, cell.yu, cell.xl, cell.xu)
            cell.narrow_x(least, most)
        if nonzero or cell.xl > 0 or cell.xu < 0:
            least, most = factor(cell.zl, cell.zu, cell.xl, cell.xu, cell.yl, cell.yu)
            cell.narrow_y(least, most)

    def trend(self, cell: Cell, argument: int) -> int:
        return sign(cell.yl, cell.yu) if argument == 0 else sign(cell.xl, cell.xu)

    def facet(self, cell: Cell, side: int, number: int) -> bool:
        """``(x - a)(y - b)`` has one sign all over the box when (a, b) is a corner."""
        a = cell.xl if number == 0 else cell.xu
        b = cell.yl if (number == 0) == (side > 0) else cell.yu
        return number < 2 and cell.plane(side, b, a, -a * b, abs(a * b))

    def cut(self, cell: Cell, side: int, x: float, y: float, z: float) -> bool:
        """A tangent of the cone that bounds on z add (Anstreicher, Burer and Park), for factors of one sign.

        On z's range the secant s(z) of the square root lies below it, so ``s(z) <= sqrt(x y)``. That is
        concave, and at most ``(t x + y/t)/2`` for any t > 0.
        """
        sx = sign(cell.xl, cell.xu)
        sy = sign(cell.yl, cell.yu)
        if sx * sy != -side:
            return False
        low = down(sqrt(max(0.0, cell.zl if side < 0 else -cell.zu)))
        high = up(sqrt(max(0.0, cell.zu if side < 0 else -cell.zl)))
        t = sqrt(divide(off_axis(y, cell.yl, cell.yu), off_axis(x, cell.xl, cell.xu)))
        # Where z may be 0, an open factor would draw ever steeper tangents along its axis.
        if not (t > 0 and high > 0 and (low > 0 or finite(cell.xu - cell.xl + cell.yu - cell.yl))):
            return False
        slope, intercept = 1 / (low + high), low / (1 + low / high)
        is_deep = sqrt(abs(x * y)) < intercept + slope * (DEEP * abs(x * y) + (1 - DEEP) * abs(z))
        return is_deep and cell.row(-sx * up(t / 2), -sy * up(0.5 / t), -side * slope, -intercept, low)


class Quotient(Operator):
    def __init__(self) -> None:
        Operator.__init__(self, "quotient", 2)

    def value(self, x: float, y: float) -> float:
        return divide(x, y)

    def symbolic(self, library: Any, x: Any, y: Any) -> Any:
        return x / y

    def exact(self, x: Any, y: Any) -> Any:
        return functions.divide(x, y)

    def total(self, cell: Cell) -> bool:
        return cell.yl > 0 or cell.yu < 0

    def split_point(self, cell: Cell, argument: int) -> float:
        return 0.0 if argument == 1 and cell.yl < 0 < cell.yu else nan

    def forward(self, cell: Cell) -> None:
        if cell.yl == 0 and cell.yu == 0:
            cell.empty()
        else:
            least, most = factor(cell.xl, cell.xu, cell.yl, cell.yu, cell.zl, cell.zu)
            cell.narrow_z(least, most)

    def backward(self, cell: Cell) -> None:
        least, most = multiply(cell.zl, cell.zu, cell.yl, cell.yu)
        cell.narrow_x(least, most)
        if cell.xl > 0 or cell.xu < 0 or cell.zl > 0 or cell.zu < 0:
            least, most = factor(cell.xl, cell.xu, cell.zl, cell.zu, cell.yl, cell.yu)
            cell.narrow_y(least, most)

    def trend(self, cell: Cell, argument: int) -> int:
        if cell.yl < 0 < cell.yu:
            return 0
        return sign(cell.yl, cell.yu) if argument == 0 else -sign(cell.xl, cell.xu)

    def facet(self, cell: Cell, side: int, number: int) -> bool:
        """McCormick's rows for ``x = z*y``, which hold across the pole too."""
        if number == 2:
            return self.cut(cell, side, middle(cell.xl, cell.xu), middle(cell.yl, cell.yu), 0.0)
        under = side if cell.yu <= 0 else -side
        a = cell.zl if number == 0 else cell.zu
        b = cell.yl if (number == 0) == (under > 0) else cell.yu
        return cell.row(-under, under * a, under * b, under * a * b, abs(a * b))

    def cut(self, cell: Cell, side: int, x: float, y: float, z: float) -> bool:
        """A tangent of Zamora and Grossmann's convex underestimator, for arguments of one sign each.

        On [l, u] the secant s(x) of the square root lies below it, so ``x/y >= s(x)^2/y``. That is
        convex, and at least ``2 t s(x) - t^2 y`` for any t.
        """
        sx = sign(cell.xl, cell.xu)
        sy = sign(cell.yl, cell.yu)
        if sx * sy != side or not finite(cell.xu - cell.xl) or cell.xl == cell.xu:
            return False
        low = sqrt(abs(cell.xl))
        high = sqrt(abs(cell.xu))
        t = divide(abs(clamp(x, cell.xl, cell.xu)) + low * high, (low + high) * abs(y))
        a = 2 * t / (low + high)
        return cell.row(sx * a, -sy * t * t, -side, -a * low * high, a * (low + high) * (low + high))


def sign(lower: float, upper: float) -> int:
    return 1 if lower >= 0 else -1 if upper <= 0 else 0


def off_axis(value: float, lower: float, upper: float) -> float:
    return abs(value) + NEAR_AXIS * min(abs(lower) + abs(upper), 1e3)


def multiply(al: float, au: float, bl: float, bu: float) -> tuple[float, float]:
    p = times(al, bl)
    q = times(al, bu)
    r = times(au, bl)
    s = times(au, bu)
    return down(min(p, q, r, s)), up(max(p, q, r, s))


def factor(pl: float, pu: float, dl: float, du: float, ql: float, qu: float) -> tuple[float, float]:
    """Bounds on the q in [ql, qu] that equal p/d for some p in [pl, pu] and nonzero d in [dl, du]."""
    if dl >= 0:
        return multiply(pl, pu, divide(1.0, abs(du)), divide(1.0, abs(dl)))
    if du <= 0:
        return multiply(pl, pu, divide(-1.0, abs(du)), divide(-1.0, abs(dl)))
    # The divisor's two signs give two rays, of which q may meet only one.
    al, au = multiply(pl, pu, 1 / du, inf)
    bl, bu = multiply(pl, pu, -inf, 1 / dl)
    if au < ql or al > qu:
        return bl, bu
    if bu < ql or bl > qu:
        return al, au
    return min(al, bl), max(au, bu)


PRODUCT, QUOTIENT = Product(), Quotient()
