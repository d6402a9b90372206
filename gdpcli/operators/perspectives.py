"""Perspectives ``y f(x/y)``, which for y > 0 are convex or concave where f is.

A mixture's free energy is made of relative entropies, and a conductor's loss is a square over its size.
A unit's fuel is its size times any curve of its load fraction.
"""

from typing import Any

import cython

from gdpcli.exact import functions
from gdpcli.operators.base import Cell, Operator
from gdpcli.operators.norms import Pair

if not cython.compiled:
    from math import sqrt

    from gdpcli.numerics.arithmetic import clamp, divide, down, finite, inf, logarithm, middle, nan, times, up
    from gdpcli.operators.norms import nearest
    from gdpcli.operators.product import factor, multiply, sign


class Perspective(Operator):
    """``y f(x/y)`` for y > 0 and a ratio x/y between `lower` and `upper`. At x = y = 0 it is 0.

    A line ``a r + b`` that estimates f on the ratio's range gives the plane ``a x + b y``.
    """

    def __init__(self, curve: Operator, lower: float, upper: float) -> None:
        Operator.__init__(self, f"perspective of {curve.name}", 2, (curve.key[1], lower, upper))
        self.curve, self.lower, self.upper = curve, lower, upper
        self.inner = Cell()
        """The box of the ratio, and of f's value."""

    def value(self, x: float, y: float) -> float:
        """An LP's tolerance may put the ratio far out of its range if y is tiny. There f is its tangent."""
        if not y > 0:
            return 0.0
        ratio = clamp(x / y, self.lower, self.upper)
        value = y * self.curve.value(ratio, 0.0)
        if ratio == x / y:
            return value
        self.curve.gradient(self.inner, ratio, 0.0)
        return value + self.inner.cx * (x - ratio * y) if finite(self.inner.cx) else value

    def gradient(self, cell: Cell, x: float, y: float) -> None:
        ratio = clamp(x / y if y > 0 else 0.0, self.lower, self.upper)
        self.curve.gradient(cell, ratio, 0.0)
        cell.cy = self.curve.value(ratio, 0.0) - times(ratio, cell.cx)

    def symbolic(self, library: Any, x: Any, y: Any) -> Any:
        return y * self.curve.symbolic(library, x / y, None)

    def exact(self, x: Any, y: Any) -> Any:
        return y * self.curve.exact(functions.divide(x, y), 0) if x or y else y

    def load(self, cell: Cell) -> bool:
        """Fill in the inner cell. False if no point with y > 0 is left."""
        inner = self.inner
        if not cell.yu > 0:
            return False
        least, most = factor(cell.xl, cell.xu, max(cell.yl, 0.0), cell.yu, -inf, inf)
        inner.xl, inner.xu, inner.zl, inner.zu = self.lower, self.upper, -inf, inf
        inner.narrow_x(least, most)
        if inner.xl <= inner.xu:
            self.curve.forward(inner)
        return inner.xl <= inner.xu and inner.zl <= inner.zu

    def forward(self, cell: Cell) -> None:
        cell.narrow_y(0.0, inf)
        if self.load(cell):
            least, most = multiply(self.inner.zl, self.inner.zu, cell.yl, cell.yu)
            cell.narrow_z(least, most)
        elif cell.yl == 0 and cell.yu >= 0:
            cell.narrow_y(0.0, 0.0)
            cell.narrow_z(0.0, 0.0)
        else:
            cell.empty()

    def backward(self, cell: Cell) -> None:
        inner = self.inner
        if not self.load(cell):
            return
        least, most = factor(cell.zl, cell.zu, cell.yl, cell.yu, -inf, inf)
        inner.narrow_z(least, most)
        if inner.zl <= inner.zu:
            self.curve.backward(inner)
        if inner.xl <= inner.xu:
            least, most = multiply(inner.xl, inner.xu, cell.yl, cell.yu)
            cell.narrow_x(least, most)
            if cell.xl > 0 or cell.xu < 0:
                least, most = factor(cell.xl, cell.xu, inner.xl, inner.xu, cell.yl, cell.yu)
                cell.narrow_y(least, most)

    def total(self, cell: Cell) -> bool:
        """The ratio's range demands nothing, since it follows from constraints that stay."""
        if not (cell.yl > 0 and self.load(cell)):
            return False
        return self.curve.total(self.inner)

    def trend(self, cell: Cell, argument: int) -> int:
        return self.curve.trend(self.inner, 0) if argument == 0 and self.load(cell) else 0

    def convex(self, cell: Cell, side: int) -> bool:
        return self.load(cell) and self.curve.convex(self.inner, side)

    def facet(self, cell: Cell, side: int, number: int) -> bool:
        return self.load(cell) and self.curve.facet(self.inner, side, number) and self.times_y(cell)

    def cut(self, cell: Cell, side: int, x: float, y: float, z: float) -> bool:
        if not self.load(cell):
            return False
        ratio = clamp(x / y if y > 0 else times(x, inf), self.inner.xl, self.inner.xu)
        if not finite(ratio):
            return False
        return self.curve.cut(self.inner, side, ratio, 0.0, z / y if y > 0 else 0.0) and self.times_y(cell)

    def times_y(self, cell: Cell) -> bool:
        """Keep the inner cell's last row, multiplied by y."""
        return cell.row(self.inner.cx, -self.inner.rhs, self.inner.cz, 0.0, 0.0)


class RelativeEntropy(Pair):
    """``x log(x/y)`` for x >= 0 and y > 0, which is convex. It is 0 where x is."""

    def __init__(self) -> None:
        Pair.__init__(self, "x log(x/y)", 1)
        self.blur = 10.0

    def value(self, x: float, y: float) -> float:
        return times(x, logarithm(divide(x, y))) if x >= 0 and y > 0 else nan

    def symbolic(self, library: Any, x: Any, y: Any) -> Any:
        return x * library.log(x / y)

    def exact(self, x: Any, y: Any) -> Any:
        ratio = functions.divide(x, y)
        return x * functions.log(ratio) if x else x

    def total(self, cell: Cell) -> bool:
        return cell.xl > 0 and cell.yl > 0

    def trend(self, cell: Cell, argument: int) -> int:
        return -argument

    def limit(self, x: float, y: float, side: int) -> float:
        """The value or its limit, rounded down (side 1) or up. It avoids x/y, which may overflow."""
        if x == 0:
            return 0.0
        own, other = logarithm(x), logarithm(y)
        value = x * (own - other - side * 1e-15 * (abs(own) + abs(other)))
        return (down(value) if side > 0 else up(value)) if value == value else -side * inf

    def forward(self, cell: Cell) -> None:
        """It falls with y. Along x its least value is at y/e."""
        cell.narrow_x(0.0, inf)
        cell.narrow_y(0.0, inf)
        if cell.yu <= 0 or cell.xu < 0:
            cell.empty()
            return
        lowest = clamp(0.36787944117144233 * cell.yu, cell.xl, cell.xu)
        most = max(self.limit(cell.xl, cell.yl, -1), self.limit(cell.xu, cell.yl, -1))
        cell.narrow_z(self.limit(lowest, cell.yu, 1), most)

    def facet(self, cell: Cell, side: int, number: int) -> bool:
        cell.narrow_x(0.0, inf)
        cell.narrow_y(0.0, inf)
        if side < 0:
            return self.corner_plane(cell, number)
        x = cell.xl if number == 1 else middle(cell.xl, cell.xu)
        y = cell.yl if number == 2 else middle(cell.yl, cell.yu)
        return self.cut(cell, side, x, y, 0.0)

    def cut(self, cell: Cell, side: int, x: float, y: float, z: float) -> bool:
        """For any r > 0 it is at least ``x (log(r) + 1) - r y``."""
        if side < 0 or not (x > 0 or y > 0):
            return False
        ratio = clamp(divide(max(x, 0.0), abs(y)), 1e-12, 1e8)
        slope = logarithm(ratio) + 1
        return cell.plane(1, slope - 1e-15 * (2 + abs(slope)), -ratio, 0, 0)


class SquareOver(Pair):
    """``x^2/y`` for y > 0."""

    def __init__(self) -> None:
        Pair.__init__(self, "x^2/y", 1)

    def value(self, x: float, y: float) -> float:
        return x * divide(x, y) if y > 0 else nan

    def symbolic(self, library: Any, x: Any, y: Any) -> Any:
        return x * x / y

    def exact(self, x: Any, y: Any) -> Any:
        return functions.divide(x * x, y)

    def total(self, cell: Cell) -> bool:
        return cell.yl > 0

    def trend(self, cell: Cell, argument: int) -> int:
        return -1 if argument else sign(cell.xl, cell.xu)

    def forward(self, cell: Cell) -> None:
        cell.narrow_y(0.0, inf)
        if cell.yu <= 0:
            cell.empty()
            return
        near, far = nearest(cell.xl, cell.xu), max(-cell.xl, cell.xu)
        cell.narrow_z(down(near * (near / cell.yu)), up(times(far, divide(far, abs(cell.yl)))) + 1e-300)

    def backward(self, cell: Cell) -> None:
        near, most = nearest(cell.xl, cell.xu), abs(cell.zu) + 1e-300
        reach = up(sqrt(most) * sqrt(abs(cell.yu)))
        cell.narrow_x(-reach, reach)
        cell.narrow_y(down(near * (near / most)), inf)

    def facet(self, cell: Cell, side: int, number: int) -> bool:
        cell.narrow_y(0.0, inf)
        if side < 0:
            return self.corner_plane(cell, number)
        x = middle(cell.xl, cell.xu) if number == 0 else cell.xl if number == 1 else cell.xu
        return self.cut(cell, side, x, middle(cell.yl, cell.yu), 0.0)

    def cut(self, cell: Cell, side: int, x: float, y: float, z: float) -> bool:
        """For any r it is at least ``2 r x - r^2 y``."""
        ratio = clamp(divide(x, abs(y)), -1e6, 1e6)
        return side > 0 and cell.plane(1, 2 * ratio, -up(ratio * ratio), 0, 0)


RELATIVE_ENTROPY, SQUARE_OVER = RelativeEntropy(), SquareOver()
