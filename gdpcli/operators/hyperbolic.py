"""The hyperbolic functions, and their inverses."""

import math
from typing import Any

import cython

from gdpcli.exact import functions
from gdpcli.operators.base import Cell
from gdpcli.operators.curve import Curve, Inflected
from gdpcli.operators.function import Formulas, Function, Span

if not cython.compiled:
    from math import acosh, asinh, atanh, cosh, hypot, inf, nan, sinh, sqrt, tanh

    from gdpcli.numerics.arithmetic import divide, exponential, times

TAME = 300.0
"""Up to here ``exp(2x)`` is a double."""
CANCELLING = -1e3
"""Below this, ``x + sqrt(x^2 + 1)`` loses more than six digits."""
LAST = 710.4758600739439
"""Up to here ``cosh(x)`` is a double. Beyond it Python raises an error, where C gives infinity."""


class Tanh(Inflected):
    def at(self, x: float) -> float:
        return tanh(x)

    def slope(self, x: float) -> float:
        decay = exponential(-2 * abs(x))
        return 4 * decay / ((1 + decay) * (1 + decay))

    def bend(self, x: float) -> float:
        return -x


class Sinh(Inflected):
    def at(self, x: float) -> float:
        return times(x, inf) if abs(x) > LAST else sinh(x)

    def slope(self, x: float) -> float:
        return inf if abs(x) > LAST else cosh(x)

    def bend(self, x: float) -> float:
        return x


class Cosh(Curve):
    def at(self, x: float) -> float:
        return inf if abs(x) > LAST else cosh(x)

    def slope(self, x: float) -> float:
        return times(x, inf) if abs(x) > LAST else sinh(x)

    def bend(self, x: float) -> float:
        return 1.0

    def next_break(self, x: float) -> float:
        return 0.0 if x < 0 else inf

    def exact(self, x: Any, y: Any) -> Any:
        return (functions.exp(x) + functions.exp(-x)) / 2


class Asinh(Inflected):
    def at(self, x: float) -> float:
        return asinh(x)

    def slope(self, x: float) -> float:
        return 1 / hypot(1.0, x)

    def bend(self, x: float) -> float:
        return -x


class Acosh(Curve):
    def at(self, x: float) -> float:
        return acosh(x) if x >= 1 else nan

    def slope(self, x: float) -> float:
        return divide(1.0, sqrt(x - 1) * sqrt(x + 1)) if x >= 1 else nan

    def bend(self, x: float) -> float:
        return -1.0

    def exact(self, x: Any, y: Any) -> Any:
        return functions.monotone(self.name, x)

    def closed_domain(self) -> tuple[float, float]:
        return 1.0, inf

    def regular(self, cell: Cell) -> bool:
        cell.narrow_x(1.0, inf)
        return cell.xl <= cell.xu

    def total(self, cell: Cell) -> bool:
        return cell.xl > 1

    def forward(self, cell: Cell) -> None:
        if self.regular(cell):
            Curve.forward(self, cell)
        else:
            cell.empty()


class Atanh(Inflected):
    """It has a pole at each end of its domain."""

    def at(self, x: float) -> float:
        return atanh(x) if abs(x) < 1 else x * inf if abs(x) == 1 else nan

    def slope(self, x: float) -> float:
        return divide(1.0, (1 - x) * (1 + x)) if abs(x) <= 1 else nan

    def bend(self, x: float) -> float:
        return x

    def regular(self, cell: Cell) -> bool:
        cell.narrow_x(-1.0, 1.0)
        return cell.xl < 1 and cell.xu > -1

    def total(self, cell: Cell) -> bool:
        return cell.xl > -1 and cell.xu < 1

    def forward(self, cell: Cell) -> None:
        if self.regular(cell):
            Curve.forward(self, cell)
        else:
            cell.empty()


def cosh_expanded(graph: Formulas, x: int, span: Span) -> int:
    return graph.weighted([(0.5, graph.build("exp", [graph.weighted([(a, x)])])) for a in (1.0, -1.0)])


def sinh_expanded(graph: Formulas, x: int, span: Span) -> int:
    return graph.weighted([(0.5 * a, graph.build("exp", [graph.weighted([(a, x)])])) for a in (1.0, -1.0)])


def tanh_expanded(graph: Formulas, x: int, span: Span) -> int:
    """``1 - 2/(exp(2x) + 1)`` or, if that could overflow, a quotient in which no exponent is positive."""
    if span[1] <= TAME:
        below = graph.build("sum", (graph.build("exp", [graph.weighted([(2.0, x)])]), graph.constant(1)))
        return graph.build("sum", (graph.constant(1), graph.build("div", (graph.constant(-2), below))))
    size = graph.build("abs", [x])
    rising, falling = [graph.build("exp", [graph.weighted([(a, x), (-1.0, size)])]) for a in (1.0, -1.0)]
    return graph.build("div", [graph.weighted([(1.0, rising), (sign, falling)]) for sign in (-1.0, 1.0)])


def asinh_expanded(graph: Formulas, x: int, span: Span) -> int:
    """``log(x + sqrt(x^2 + 1))``. Where that would cancel, it is taken of each sign's part of x."""

    def plain(u: int) -> int:
        root = graph.build("sqrt", [_plus(graph, graph.build("pow", (u, graph.constant(2))), 1)])
        return graph.build("log", [graph.build("sum", (u, root))])

    if span[0] >= CANCELLING:
        return plain(x)
    size = graph.build("abs", [x])
    return graph.weighted([(a, plain(graph.weighted([(0.5 * a, x), (0.5, size)]))) for a in (1.0, -1.0)])


def acosh_expanded(graph: Formulas, x: int, span: Span) -> int:
    root = graph.build("mul", [graph.build("sqrt", [_plus(graph, x, a)]) for a in (-1, 1)])
    return graph.build("log", [graph.build("sum", (x, root))])


def atanh_expanded(graph: Formulas, x: int, span: Span) -> int:
    logs = {a: graph.build("log", [_plus(graph, graph.weighted([(a, x)]), 1)]) for a in (1.0, -1.0)}
    return graph.weighted([(0.5 * a, log) for a, log in logs.items()])


def _plus(graph: Formulas, x: int, number: float) -> int:
    return graph.build("sum", (x, graph.constant(number)))


FUNCTIONS = (
    Function(math.tanh, Tanh(), 37, expansion=tanh_expanded),
    Function(math.sinh, Sinh(), 40, expansion=sinh_expanded),
    Function(math.cosh, Cosh(), 45, expansion=cosh_expanded),
    Function(math.asinh, Asinh(), 50, expansion=asinh_expanded),
    Function(math.acosh, Acosh(), 52, expansion=acosh_expanded),
    Function(math.atanh, Atanh(), 47, expansion=atanh_expanded),
)
