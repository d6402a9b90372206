"""``|sin x|`` and ``|cos x|``: concave humps between kinks, as in the cost of a turbine with valve points."""

from typing import Any

import cython

from gdpcli.operators.base import Cell, Operator
from gdpcli.operators.trigonometric import Cos, Sin

if not cython.compiled:
    from math import floor, pi

    from gdpcli.numerics.arithmetic import middle, nan
    from gdpcli.operators.norms import nearest

FARTHEST = 1e6
"""Beyond it, the zeros are not known accurately enough."""
SLIVER = 1e-8
"""An interval that reaches less far than this beyond a hump counts as within it."""


class Rectified(Operator):
    """The wave has its zeros at ``phase + n pi``."""

    def __init__(self, wave: Sin, phase: float) -> None:
        Operator.__init__(self, f"abs of {wave.name}", 1)
        self.wave, self.phase = wave, phase
        self.inner = Cell()

    def value(self, x: float, y: float) -> float:
        return abs(self.wave.at(x))

    def symbolic(self, library: Any, x: Any, y: Any) -> Any:
        return library.fabs(self.wave.symbolic(library, x, y))

    def exact(self, x: Any, y: Any) -> Any:
        return self.wave.exact(x, y).__abs__()

    def load(self, cell: Cell, reach: float) -> Cell:
        """The wave's own cell, with its values within `reach` of 0."""
        inner = self.inner
        inner.xl, inner.xu, inner.zl, inner.zu = cell.xl, cell.xu, -reach, reach
        return inner

    def forward(self, cell: Cell) -> None:
        inner = self.load(cell, 1.0)
        self.wave.forward(inner)
        cell.narrow_z(nearest(inner.zl, inner.zu), max(-inner.zl, inner.zu))

    def backward(self, cell: Cell) -> None:
        inner = self.load(cell, cell.zu)
        self.wave.backward(inner)
        cell.narrow_x(inner.xl, inner.xu)

    def zero_below(self, x: float) -> float:
        return self.phase + floor((x - self.phase) / pi) * pi

    def is_near(self, cell: Cell) -> bool:
        return cell.xl > -FARTHEST and cell.xu < FARTHEST

    def overhang(self, cell: Cell) -> float:
        """How far the interval reaches beyond the hump that holds its middle."""
        if not self.is_near(cell):
            return FARTHEST
        left = self.zero_below(middle(cell.xl, cell.xu))
        return max(0.0, left - cell.xl, cell.xu - left - pi) + 1e-15 * (4 + abs(left))

    def convex(self, cell: Cell, side: int) -> bool:
        return side < 0 and self.is_near(cell) and self.overhang(cell) < 1e-14 * (1 + abs(cell.xl))

    def split_point(self, cell: Cell, argument: int) -> float:
        if not SLIVER <= self.overhang(cell) < FARTHEST:
            return nan
        return self.zero_below(middle(cell.xl, cell.xu) + 0.5 * pi)

    def facet(self, cell: Cell, side: int, number: int) -> bool:
        if side < 0:
            x = middle(cell.xl, cell.xu) if number == 0 else cell.xl if number == 1 else cell.xu
            return self.cut(cell, side, x, 0.0, 0.0)
        if number > 1 or not self.is_near(cell):
            return False
        if self.overhang(cell) < SLIVER:
            return number == 0 and self.chord(cell, cell.xl, cell.xu, self.overhang(cell))
        # Past a zero, the chord that leads there is negative.
        if number == 0:
            return self.chord(cell, cell.xl, self.zero_below(cell.xl) + pi, 0.0)
        return self.chord(cell, self.zero_below(cell.xu), cell.xu, 0.0)

    def chord(self, cell: Cell, a: float, b: float, overhang: float) -> bool:
        """Of a hump. No slope exceeds 1, so what lies beyond the hump costs a few times its length."""
        if not b - a > 1e-3 and overhang == 0:
            return False
        slope = (self.value(b, 0) - self.value(a, 0)) / (b - a) if a < b else 0.0
        height = self.value(a, 0) - slope * a - 4 * overhang
        # Far along a chord to a zero, the rounding of its two heights tilts it.
        size = (4 + abs(a)) * (1 if overhang > 0 else 1 + (cell.xu - cell.xl) / (b - a))
        return cell.plane(1, slope, 0, height, size)

    def cut(self, cell: Cell, side: int, x: float, y: float, z: float) -> bool:
        if side > 0 or not self.overhang(cell) < SLIVER:
            return False
        left = self.zero_below(middle(cell.xl, cell.xu))
        sign = 1.0 if self.wave.at(left + 0.5 * pi) > 0 else -1.0
        x = min(max(x, left), left + pi)
        slope = sign * self.wave.slope(x)
        height = sign * self.wave.at(x) - slope * x + 4 * self.overhang(cell)
        return cell.plane(-1, slope, 0, height, 1 + abs(x))


RECTIFIED = {"sin": Rectified(Sin(), 0.0), "cos": Rectified(Cos(), 0.5 * pi)}
