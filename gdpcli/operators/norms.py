"""The convex functions that grow linearly: ``abs``, ``max`` and the Euclidean norm of a pair."""

import builtins
from typing import Any

import cython

from gdpcli.exact import functions
from gdpcli.operators.base import Cell, Operator
from gdpcli.operators.function import Function

if not cython.compiled:
    from math import hypot, inf, nan, sqrt

    from gdpcli.numerics.arithmetic import down, finite, middle, up
    from gdpcli.operators.product import sign


class Abs(Operator):
    def __init__(self) -> None:
        Operator.__init__(self, "abs", 1)

    def value(self, x: float, y: float) -> float:
        return abs(x)

    def exact(self, x: Any, y: Any) -> Any:
        return x.__abs__()

    def symbolic(self, library: Any, x: Any, y: Any) -> Any:
        return library.fabs(x)

    def pieces(self) -> tuple[tuple[float, float], ...]:
        return (1.0, 0.0), (-1.0, 0.0)

    def forward(self, cell: Cell) -> None:
        cell.narrow_z(nearest(cell.xl, cell.xu), max(-cell.xl, cell.xu))

    def backward(self, cell: Cell) -> None:
        least, most = with_sign(cell.xl, cell.xu, cell.zl, cell.zu)
        cell.narrow_x(least, most)

    def trend(self, cell: Cell, argument: int) -> int:
        return sign(cell.xl, cell.xu)

    def convex(self, cell: Cell, side: int) -> bool:
        return side > 0 or sign(cell.xl, cell.xu) != 0

    def split_point(self, cell: Cell, argument: int) -> float:
        return 0.0 if cell.xl < 0 < cell.xu else nan

    def facet(self, cell: Cell, side: int, number: int) -> bool:
        if side > 0:
            return number < 2 and cell.plane(1, 1 - 2 * number, 0, 0, 0)
        if number > 0:
            return False
        if cell.xl >= 0 or cell.xu == inf:
            return cell.plane(-1, 1, 0, -2 * min(cell.xl, 0.0), 0)
        if cell.xu <= 0 or cell.xl == -inf:
            return cell.plane(-1, -1, 0, 2 * max(cell.xu, 0.0), 0)
        slope = (cell.xu + cell.xl) / (cell.xu - cell.xl)
        return cell.plane(-1, slope, 0, cell.xu - slope * cell.xu, cell.xu - cell.xl)


class Pair(Operator):
    """A function of two arguments that is convex (`shape` 1) or concave (-1).

    Its envelope on the other side is spanned by the box's corners.
    """

    def __init__(self, name: str, shape: int, parameters: tuple[Any, ...] = ()) -> None:
        Operator.__init__(self, name, 2, parameters)
        self.shape = shape
        self.blur = 1.0
        """How many times the usual rounding error its values may have."""

    def convex(self, cell: Cell, side: int) -> bool:
        return side == self.shape

    def corner_plane(self, cell: Cell, number: int) -> bool:
        """One of the two planes through three corners that meet along the outer diagonal."""
        if number > 1 or not finite(cell.xu - cell.xl + cell.yu - cell.yl):
            return False
        rising = self.shape * (self.value(cell.xl, cell.yl) + self.value(cell.xu, cell.yu))
        falling = self.shape * (self.value(cell.xl, cell.yu) + self.value(cell.xu, cell.yl))
        x, far_x = (cell.xl, cell.xu) if number == 0 else (cell.xu, cell.xl)
        y, far_y = (cell.yl, cell.yu) if (number == 0) == (falling > rising) else (cell.yu, cell.yl)
        height = self.value(x, y)
        a = (self.value(far_x, y) - height) / (far_x - x) if far_x != x else 0.0
        b = (self.value(x, far_y) - height) / (far_y - y) if far_y != y else 0.0
        size = (1 + abs(a)) * (abs(x) + abs(far_x)) + (1 + abs(b)) * (abs(y) + abs(far_y))
        return cell.plane(-self.shape, a, b, height - a * x - b * y, size + self.blur * abs(height))


class Max(Pair):
    def __init__(self) -> None:
        Pair.__init__(self, "max", 1)

    def value(self, x: float, y: float) -> float:
        return max(x, y)

    def exact(self, x: Any, y: Any) -> Any:
        return functions.maximum(x, y)

    def symbolic(self, library: Any, x: Any, y: Any) -> Any:
        return library.fmax(x, y)

    def pieces(self) -> tuple[tuple[float, float], ...]:
        return (1.0, 0.0), (0.0, 1.0)

    def forward(self, cell: Cell) -> None:
        cell.narrow_z(max(cell.xl, cell.yl), max(cell.xu, cell.yu))

    def backward(self, cell: Cell) -> None:
        cell.narrow_x(cell.zl if cell.yu < cell.zl else -inf, cell.zu)
        cell.narrow_y(cell.zl if cell.xu < cell.zl else -inf, cell.zu)

    def trend(self, cell: Cell, argument: int) -> int:
        return 1

    def facet(self, cell: Cell, side: int, number: int) -> bool:
        if side > 0:
            return number < 2 and cell.plane(1, 1 - number, number, 0, 0)
        if cell.xl >= cell.yu:
            return number == 0 and cell.plane(-1, 1, 0, 0, 0)
        if cell.yl >= cell.xu:
            return number == 0 and cell.plane(-1, 0, 1, 0, 0)
        return self.corner_plane(cell, number)


class Hypot(Pair):
    """``sqrt(x^2 + y^2)``. Longer norms are nested pairs."""

    def __init__(self) -> None:
        Pair.__init__(self, "norm", 1)

    def value(self, x: float, y: float) -> float:
        return hypot(x, y)

    def symbolic(self, library: Any, x: Any, y: Any) -> Any:
        # The tiny term keeps the derivatives finite at the origin.
        return library.sqrt(x * x + y * y + 1e-20)

    def exact(self, x: Any, y: Any) -> Any:
        return functions.sqrt(x * x + y * y)

    def forward(self, cell: Cell) -> None:
        least = hypot(nearest(cell.xl, cell.xu), nearest(cell.yl, cell.yu))
        cell.narrow_z(down(least), up(hypot(max(-cell.xl, cell.xu), max(-cell.yl, cell.yu))))

    def backward(self, cell: Cell) -> None:
        least, most = leg(cell.zl, cell.zu, cell.yl, cell.yu)
        least, most = with_sign(cell.xl, cell.xu, least, most)
        cell.narrow_x(least, most)
        least, most = leg(cell.zl, cell.zu, cell.xl, cell.xu)
        least, most = with_sign(cell.yl, cell.yu, least, most)
        cell.narrow_y(least, most)

    def trend(self, cell: Cell, argument: int) -> int:
        return sign(cell.xl, cell.xu) if argument == 0 else sign(cell.yl, cell.yu)

    def facet(self, cell: Cell, side: int, number: int) -> bool:
        if side < 0:
            return self.corner_plane(cell, number)
        x = middle(cell.xl, cell.xu) if number != 1 else 0.0
        y = middle(cell.yl, cell.yu) if number != 2 else 0.0
        return self.cut(cell, side, x, y, 0.0)

    def cut(self, cell: Cell, side: int, x: float, y: float, z: float) -> bool:
        length = up(hypot(x, y))
        return side > 0 and length > 1e-300 and cell.plane(1, x / length, y / length, 0, 0)


def nearest(lower: float, upper: float) -> float:
    """An interval's distance from 0."""
    return max(lower, -upper, 0.0)


def with_sign(lower: float, upper: float, least: float, most: float) -> tuple[float, float]:
    """Bounds on the numbers of an interval whose magnitudes lie between `least` and `most`."""
    return (least if lower > -least else -most), (-least if upper < least else most)


def leg(zl: float, zu: float, lower: float, upper: float) -> tuple[float, float]:
    """The length of one leg of a right triangle, from the hypotenuse and the other leg."""
    near = nearest(lower, upper)
    far = max(-lower, upper)
    least = down(sqrt(zl - far) * sqrt(zl + far)) if zl > far else 0.0
    return least, (up(sqrt(zu - near) * sqrt(zu + near)) if zu > near else 0.0)


ABS, HYPOT, MAX = Abs(), Hypot(), Max()
FUNCTIONS = (Function(builtins.abs, ABS, 15),)
