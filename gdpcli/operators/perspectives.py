"""Perspectives ``y f(x/y)`` of convex functions, which are convex.

A mixture's free energy is made of relative entropies, and a conductor's loss is a square over its size.
"""

from typing import Any

import cython

from gdpcli.exact import functions
from gdpcli.operators.base import Cell
from gdpcli.operators.norms import Pair

if not cython.compiled:
    from math import sqrt

    from gdpcli.numerics.arithmetic import clamp, divide, down, inf, logarithm, middle, nan, times, up
    from gdpcli.operators.norms import nearest
    from gdpcli.operators.product import sign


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
