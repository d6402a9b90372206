"""The exponential and its kin: logarithms, ``x log x``, the softplus and the error function."""

import math
from typing import Any

import cython

from gdpcli.exact import functions
from gdpcli.exact.rationals import rational
from gdpcli.operators.base import Cell
from gdpcli.operators.curve import Curve, Inflected
from gdpcli.operators.function import Formulas, Function, Span

if not cython.compiled:
    from math import erf, inf, log1p

    from gdpcli.numerics.arithmetic import divide, down, exponential, logarithm, times, up


class Exp(Curve):
    def at(self, x: float) -> float:
        return exponential(x)

    def slope(self, x: float) -> float:
        return exponential(x)

    def bend(self, x: float) -> float:
        return 1.0

    def forward(self, cell: Cell) -> None:
        cell.narrow_z(self.below(cell.xl), max(self.above(cell.xu), 1e-300))

    def backward(self, cell: Cell) -> None:
        # Below -745 the value underflows to 0, which a bound of 0 must not rule out.
        cell.narrow_x(down(logarithm(cell.zl)), up(logarithm(max(cell.zu, 1e-300))))


class Log(Curve):
    def at(self, x: float) -> float:
        return logarithm(x)

    def slope(self, x: float) -> float:
        return divide(1.0, abs(x))

    def bend(self, x: float) -> float:
        return -1.0

    def regular(self, cell: Cell) -> bool:
        cell.narrow_x(0.0, inf)
        return cell.xu > 0

    def total(self, cell: Cell) -> bool:
        return cell.xl > 0

    def forward(self, cell: Cell) -> None:
        if self.regular(cell):
            Curve.forward(self, cell)
        else:
            cell.empty()

    def backward(self, cell: Cell) -> None:
        cell.narrow_x(down(exponential(cell.zl)), max(up(exponential(cell.zu)), 1e-300))


class Entropy(Log):
    """``x log x``, which is convex, with its least value at 1/e. It has the logarithm's domain."""

    def __init__(self) -> None:
        Curve.__init__(self, "x log x")

    def at(self, x: float) -> float:
        return times(x, logarithm(x))

    def slope(self, x: float) -> float:
        return logarithm(x) + 1

    def bend(self, x: float) -> float:
        return 1.0

    def next_break(self, x: float) -> float:
        return 0.36787944117144233 if x < 0.36787944117144233 else inf

    def symbolic(self, library: Any, x: Any, y: Any) -> Any:
        return x * library.log(x)

    def backward(self, cell: Cell) -> None:
        Curve.backward(self, cell)


class Softplus(Curve):
    """``log(1 + exp(x))``, the smooth maximum of x and 0, which is convex."""

    def at(self, x: float) -> float:
        return max(x, 0.0) + log1p(exponential(-abs(x)))

    def slope(self, x: float) -> float:
        return exponential(min(x, 0.0)) / (1 + exponential(-abs(x)))

    def bend(self, x: float) -> float:
        return 1.0

    def error(self, x: float) -> float:
        return 1e-300  # by underflow

    def symbolic(self, library: Any, x: Any, y: Any) -> Any:
        most = library.fmax(x, 0)
        return most + library.log(library.exp(x - most) + library.exp(-most))

    def exact(self, x: Any, y: Any) -> Any:
        most = x if x > 0 else 0  # or the exponential could overflow, which counts as undefined
        return most + functions.log(1 + functions.exp(x - 2 * most))


class Erf(Inflected):
    def at(self, x: float) -> float:
        return erf(x)

    def slope(self, x: float) -> float:
        return 1.1283791670955126 * exponential(-x * x)  # 2/sqrt(pi)

    def bend(self, x: float) -> float:
        return -x


def log2_expanded(graph: Formulas, x: int, span: Span) -> int:
    return graph.build("div", [graph.build("log", [each]) for each in (x, graph.constant(2))])


EXP, LOG, ENTROPY, SOFTPLUS = Exp(), Log(), Entropy(), Softplus()
FUNCTIONS = (
    Function(math.exp, EXP, 44),
    Function(math.log, LOG, 43),
    Function(math.log10, LOG, 42, factor=1 / functions.log(rational(10)), rational=functions.log10),
    Function(
        math.log2,
        LOG,
        factor=1 / functions.log(rational(2)),
        rational=functions.log2,
        expansion=log2_expanded,
    ),
    Function(math.erf, Erf()),
)
