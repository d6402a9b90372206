"""The hyperbolic functions."""

import math
from typing import Any

import cython

from gdpcli.exact import functions
from gdpcli.operators.curve import Curve, Inflected
from gdpcli.operators.function import Formulas, Function

if not cython.compiled:
    from math import cosh, inf, sinh, tanh

    from gdpcli.numerics.arithmetic import exponential, times

TAME = 300.0
"""Up to here ``exp(2x)`` is a double."""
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


def cosh_expanded(graph: Formulas, x: int, most: float) -> int:
    return graph.weighted([(0.5, graph.build("exp", [graph.weighted([(a, x)])])) for a in (1.0, -1.0)])


def sinh_expanded(graph: Formulas, x: int, most: float) -> int:
    return graph.weighted([(0.5 * a, graph.build("exp", [graph.weighted([(a, x)])])) for a in (1.0, -1.0)])


def tanh_expanded(graph: Formulas, x: int, most: float) -> int:
    """``1 - 2/(exp(2x) + 1)`` or, if that could overflow, a quotient in which no exponent is positive."""
    if most <= TAME:
        below = graph.build("sum", (graph.build("exp", [graph.weighted([(2.0, x)])]), graph.constant(1)))
        return graph.build("sum", (graph.constant(1), graph.build("div", (graph.constant(-2), below))))
    size = graph.build("abs", [x])
    rising, falling = [graph.build("exp", [graph.weighted([(a, x), (-1.0, size)])]) for a in (1.0, -1.0)]
    return graph.build("div", [graph.weighted([(1.0, rising), (sign, falling)]) for sign in (-1.0, 1.0)])


FUNCTIONS = (
    Function(math.tanh, Tanh(), 37, expansion=tanh_expanded),
    Function(math.sinh, Sinh(), 40, expansion=sinh_expanded),
    Function(math.cosh, Cosh(), 45, expansion=cosh_expanded),
)
