"""A strict inequality, as an operation that is defined only for x > 0.

Boxes and LPs are closed, so they hold x >= 0 as a row. Presolve keeps every domain, and so keeps this.
"""

from typing import Any

from gdpcli.exact.numbers import UndefinedError, low
from gdpcli.exact.rationals import ZERO
from gdpcli.operators.base import Cell, Operator


class Positive(Operator):
    """Its value is 0. Local solvers get that at x = 0 too, and the refinement moves their points inside."""

    def value(self, x: float, y: float) -> float:
        return 0.0

    def symbolic(self, library: Any, x: Any, y: Any) -> Any:
        return 0 * x

    def exact(self, x: Any, y: Any) -> Any:
        """A number that cannot be told from 0 is equal to it."""
        if low(x) <= 0:
            raise UndefinedError
        return ZERO

    def forward(self, cell: Cell) -> None:
        cell.narrow_z(0.0, 0.0)
        if cell.xu <= 0:
            cell.empty()

    def total(self, cell: Cell) -> bool:
        return cell.xl > 0

    def facet(self, cell: Cell, side: int, number: int) -> bool:
        return number == 0 and cell.plane(side, 0, 0, 0, 0)


POSITIVE = Positive("positive", 1)
