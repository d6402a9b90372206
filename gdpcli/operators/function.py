"""A function of one argument that formulas may use: its operator, and how others spell it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Protocol

from gdpcli.exact.numbers import Number, nearest
from gdpcli.exact.rationals import UNIT, ZERO
from gdpcli.numerics.arithmetic import down, up
from gdpcli.operators.base import Cell, Operator

type Span = tuple[float, float]


class Formulas(Protocol):
    def constant(self, value: float) -> int: ...
    def build(self, op: str, operands: Sequence[int]) -> int: ...
    def weighted(self, terms: Iterable[tuple[float, int]]) -> int: ...


@dataclass(frozen=True, slots=True)
class Function:
    value: Callable[[float], float]
    """From the standard library, so that the judge shares no code with the kernels. It gives the name."""
    operator: Operator
    nl_code: int | None = None
    factor: Number = UNIT
    """The function is this positive multiple of its operator."""
    rational: Callable[[Number], Number] | None = None
    """On exact numbers, if it has rational values that its operator and factor would blur."""
    expansion: Callable[[Formulas, int, Span], int] | None = None
    """In the operators that all solvers read, given a formula for x and its range."""

    def exact(self, x: Number) -> Number:
        return self.rational(x) if self.rational else self.factor * self.operator.exact(x, ZERO)

    def derivative(self, x: float) -> float:
        return nearest(self.factor) * self.operator.derivative(x)

    def image(self, lower: float, upper: float) -> Cell:
        """With x narrowed to the domain. The ends of z are crossed if nothing is left."""
        cell = Cell()
        cell.xl, cell.xu = lower, upper
        self.operator.forward(cell)
        if self.factor != 1 and cell.zl <= cell.zu:
            cell.zl, cell.zu = down(cell.zl * nearest(self.factor)), up(cell.zu * nearest(self.factor))
        return cell
