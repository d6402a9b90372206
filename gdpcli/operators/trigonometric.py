"""Sine, cosine and tangent, whose breaks are the multiples of pi/2, and their inverses."""

import math

import cython

from gdpcli.operators.base import Cell
from gdpcli.operators.curve import Curve, Inflected
from gdpcli.operators.function import Formulas, Function, Span

if not cython.compiled:
    from math import acos, asin, atan, cos, floor, nan, pi, sin, sqrt, tan

    from gdpcli.numerics.arithmetic import divide, finite, middle


class Periodic(Curve):
    def next_break(self, x: float) -> float:
        quarter = floor(x / (pi / 2)) + 1
        return quarter * (pi / 2) if quarter * (pi / 2) > x else (quarter + 1) * (pi / 2)

    def regular(self, cell: Cell) -> bool:
        # Far from the origin the breaks are not known accurately enough.
        return cell.xu - cell.xl <= 8 * pi and cell.xl > -1e6 and cell.xu < 1e6


class Sin(Periodic):
    def at(self, x: float) -> float:
        return sin(x) if finite(x) else nan

    def slope(self, x: float) -> float:
        return cos(x) if finite(x) else nan

    def bend(self, x: float) -> float:
        return -self.at(x)

    def error(self, x: float) -> float:
        return 1e-15 * abs(x)

    def forward(self, cell: Cell) -> None:
        cell.narrow_z(-1.0, 1.0)
        if self.regular(cell):
            Curve.forward(self, cell)


class Cos(Sin):
    def at(self, x: float) -> float:
        return cos(x) if finite(x) else nan

    def slope(self, x: float) -> float:
        return -sin(x) if finite(x) else nan


class Tan(Periodic):
    def at(self, x: float) -> float:
        return tan(x) if finite(x) else nan

    def slope(self, x: float) -> float:
        return 1 + self.at(x) * self.at(x)

    def bend(self, x: float) -> float:
        return self.at(x)

    def is_narrow(self, cell: Cell) -> bool:
        """Clearly less than a period, so that it holds at most the pole that is nearest to its middle."""
        return Periodic.regular(self, cell) and cell.xu - cell.xl < 3.14159

    def regular(self, cell: Cell) -> bool:
        """The poles are the zeros of the cosine, whose sign is right even next to one."""
        return self.is_narrow(cell) and cos(cell.xl) * cos(cell.xu) > 0

    def total(self, cell: Cell) -> bool:
        return self.regular(cell)

    def split_point(self, cell: Cell, argument: int) -> float:
        pole = (floor(middle(cell.xl, cell.xu) / pi) + 0.5) * pi
        return pole if cell.xl < pole < cell.xu else nan

    def forward(self, cell: Cell) -> None:
        if self.regular(cell):
            Curve.forward(self, cell)

    def backward(self, cell: Cell) -> None:
        if self.regular(cell):
            Curve.backward(self, cell)
        elif self.is_narrow(cell):
            self.around_pole(cell)

    def around_pole(self, cell: Cell) -> None:
        """Left of its one pole the function rises to infinity, and right of it from minus infinity."""
        left = self.below(cell.xl) <= cell.zu
        right = self.above(cell.xu) >= cell.zl
        if not (left or right):
            cell.empty()
            return
        pole = (floor(middle(cell.xl, cell.xu) / pi) + 0.5) * pi
        margin = 1e-14 * abs(pole)
        # A finite bound keeps x away from the pole by atan(1/|bound|), of which this is a part.
        if not right:
            cell.narrow_x(cell.xl, pole + margin - 0.5 / (1 + abs(cell.zu)))
        if not left:
            cell.narrow_x(pole - margin + 0.5 / (1 + abs(cell.zl)), cell.xu)


class Atan(Inflected):
    def at(self, x: float) -> float:
        return atan(x)

    def slope(self, x: float) -> float:
        return 1 / (1 + x * x)

    def bend(self, x: float) -> float:
        return -x


class Asin(Inflected):
    def at(self, x: float) -> float:
        return asin(x) if abs(x) <= 1 else nan

    def slope(self, x: float) -> float:
        return divide(1.0, sqrt((1 - x) * (1 + x))) if abs(x) <= 1 else nan

    def bend(self, x: float) -> float:
        return x

    def closed_domain(self) -> tuple[float, float]:
        return -1.0, 1.0

    def regular(self, cell: Cell) -> bool:
        cell.narrow_x(-1.0, 1.0)
        return cell.xl <= cell.xu

    def total(self, cell: Cell) -> bool:
        return cell.xl > -1 and cell.xu < 1

    def forward(self, cell: Cell) -> None:
        if self.regular(cell):
            Curve.forward(self, cell)
        else:
            cell.empty()


class Acos(Asin):
    def at(self, x: float) -> float:
        return acos(x) if abs(x) <= 1 else nan

    def slope(self, x: float) -> float:
        return -Asin.slope(self, x)

    def bend(self, x: float) -> float:
        return -x


def tan_expanded(graph: Formulas, x: int, span: Span) -> int:
    return graph.build("div", (graph.build("sin", [x]), graph.build("cos", [x])))


SIN, COS = Sin(), Cos()
FUNCTIONS = (
    Function(math.sin, SIN, 41),
    Function(math.cos, COS, 46),
    Function(math.tan, Tan(), 38, expansion=tan_expanded),
    Function(math.atan, Atan(), 49),
    Function(math.asin, Asin(), 51),
    Function(math.acos, Acos(), 53),
)
