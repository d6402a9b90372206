"""What every operator ``z = f(x, y)`` can do, and the cell that it works on.

A *side* is 1 for what holds z up (an underestimator), and -1 for what holds it down.
"""

from typing import Any

import cython

from gdpcli.exact import functions

if not cython.compiled:
    from gdpcli.numerics.arithmetic import finite, inf, nan

FACETS = 3
"""The most rows that an operator gives for one side before any point is known."""


class Cell:
    """The box of one operation, and the last row ``cx*x + cy*y + cz*z <= rhs`` found for it."""

    def __init__(self) -> None:
        self.xl = self.yl = self.zl = -inf
        self.xu = self.yu = self.zu = inf
        self.cx = self.cy = self.cz = self.rhs = 0.0

    # Each comparison is false for NaN, so an undefined bound narrows nothing.
    def narrow_x(self, lower: float, upper: float) -> None:
        self.xl = lower if lower > self.xl else self.xl
        self.xu = upper if upper < self.xu else self.xu

    def narrow_y(self, lower: float, upper: float) -> None:
        self.yl = lower if lower > self.yl else self.yl
        self.yu = upper if upper < self.yu else self.yu

    def narrow_z(self, lower: float, upper: float) -> None:
        self.zl = lower if lower > self.zl else self.zl
        self.zu = upper if upper < self.zu else self.zu

    def empty(self) -> None:
        self.zl = inf
        self.zu = -inf

    def row(self, cx: float, cy: float, cz: float, rhs: float, size: float) -> bool:
        """Keep a row, relaxed for rounding among terms of the given size. False if it is not finite."""
        self.cx = cx
        self.cy = cy
        self.cz = cz
        self.rhs = rhs + 1e-14 * size
        return finite(cx + cy + cz + self.rhs)

    def plane(self, side: int, a: float, b: float, c: float, size: float) -> bool:
        """Keep ``a*x + b*y + c`` as an estimator of z."""
        return self.row(side * a, side * b, -side, -side * c, size)

    def excess(self, x: float, y: float, z: float) -> float:
        """By how much a point violates the last row."""
        return self.cx * x + self.cy * y + self.cz * z - self.rhs


class Operator:
    """A function of one or two arguments. Those of one ignore y."""

    def __init__(self, name: str, arity: int, parameters: tuple[Any, ...] = ()) -> None:
        """The `parameters` may be exact numbers, of which the kernels use the nearest doubles."""
        self.name = name
        self.arity = arity
        self.key = (name, parameters)

    def value(self, x: float, y: float) -> float:
        """Not finite where the function is undefined."""
        raise NotImplementedError

    def derivative(self, x: float) -> float:
        """Of a smooth function of one argument."""
        raise NotImplementedError

    def gradient(self, cell: Cell, x: float, y: float) -> None:
        """Leave the slopes in the cell's `cx` and `cy`. They steer local solvers, and prove nothing."""
        h = 1e-6 * (abs(x) + 1e-6)
        cell.cx = (self.value(x + h, y) - self.value(x - h, y)) / (2 * h)
        h = 1e-6 * (abs(y) + 1e-6)
        cell.cy = (self.value(x, y + h) - self.value(x, y - h)) / (2 * h) if self.arity == 2 else 0.0

    def symbolic(self, library: Any, x: Any, y: Any) -> Any:
        """The function on vectors of a library that names its functions as numpy does."""
        raise NotImplementedError

    def exact(self, x: Any, y: Any) -> Any:
        """The function on exact numbers. Raises `ArithmeticError` where it is undefined."""
        return self.symbolic(functions, x, y)

    def closed_domain(self) -> tuple[float, float]:
        """The ends of x's domain at which the function is still defined, as a root is at 0."""
        return -inf, inf

    def pieces(self) -> tuple[tuple[float, float], ...]:
        """For a maximum of linear functions, their coefficients of x and y. Empty when smooth."""
        return ()

    def forward(self, cell: Cell) -> None:
        """Narrow the arguments to the domain, and z to their image."""
        raise NotImplementedError

    def backward(self, cell: Cell) -> None:
        """After `forward`, narrow the arguments to where the function can lie within z's bounds."""

    def total(self, cell: Cell) -> bool:
        """Whether the function is defined on all of the box, and a little beyond it."""
        return True

    def trend(self, cell: Cell, argument: int) -> int:
        """1 if it never falls as argument 0 (x) or 1 (y) grows, -1 if it never rises, else 0."""
        return 0

    def convex(self, cell: Cell, side: int) -> bool:
        """Whether facets and cuts alone close the gap on this side, with no branching."""
        return False

    def facet(self, cell: Cell, side: int, number: int) -> bool:
        """Find one of the first `FACETS` rows of a side. False if there is no such row."""
        return False

    def cut(self, cell: Cell, side: int, x: float, y: float, z: float) -> bool:
        """Find a row that is tight at a point. False if the facets are all that is known."""
        return False

    def split_point(self, cell: Cell, argument: int) -> float:
        """A pole, kink or inflection inside an argument's interval, where to split it. Else NaN."""
        return nan
