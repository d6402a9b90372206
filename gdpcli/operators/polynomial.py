"""A polynomial in one variable as a whole, whose envelope is far tighter than those of its terms."""

from typing import Any

import cython

from gdpcli.operators.curve import Curve

if not cython.compiled:
    from gdpcli.numerics.arithmetic import inf, middle


class Polynomial(Curve):
    """The coefficients run from the highest power, which is at least 3, down to the constant."""

    def __init__(self, exact: tuple[Any, ...]) -> None:
        Curve.__init__(self, "polynomial", exact)
        self.coefficients = coefficients = tuple([float(c) for c in exact])
        self.sizes = tuple([abs(c) for c in coefficients])
        self.first = derivative(coefficients)
        self.inflections = sign_changes(derivative(self.first))
        self.breaks = tuple(sorted({*self.inflections, *roots_between(self.first, self.inflections)}))

    def at(self, x: float) -> float:
        return horner(self.coefficients, x)

    def slope(self, x: float) -> float:
        return horner(self.first, x)

    def bend(self, x: float) -> float:
        """By counting the inflections, since the second derivative may also touch zero, as in x^4."""
        sign = self.coefficients[0]
        for place in self.inflections:
            sign = -sign if place > x else sign
        return sign

    def error(self, x: float) -> float:
        return 1e-15 * len(self.sizes) * horner(self.sizes, abs(x))

    def next_break(self, x: float) -> float:
        for place in self.breaks:
            if place > x:
                return place
        return inf

    def symbolic(self, library: Any, x: Any, y: Any) -> Any:
        return nested(self.coefficients, x)

    def exact(self, x: Any, y: Any) -> Any:
        return nested(self.key[1], x)


def nested(coefficients: tuple[Any, ...], x: Any) -> Any:
    total = coefficients[0]
    for coefficient in coefficients[1:]:
        total = total * x + coefficient
    return total


def horner(coefficients: tuple[float, ...], x: float) -> float:
    total = 0.0
    for coefficient in coefficients:
        total = coefficient if total == 0 else total * x + coefficient
    return total


def derivative(coefficients: tuple[float, ...]) -> tuple[float, ...]:
    degree = len(coefficients) - 1
    return tuple([(degree - k) * coefficients[k] for k in range(degree)])


def sign_changes(coefficients: tuple[float, ...]) -> list[float]:
    """The real roots of odd order. Those of the derivative keep them apart."""
    if len(coefficients) == 1:
        return []
    return roots_between(coefficients, sign_changes(derivative(coefficients)))


def roots_between(coefficients: tuple[float, ...], turns: list[float]) -> list[float]:
    ends = [-inf, *turns, inf]
    signs = [horner(coefficients, end) < 0 for end in ends]
    return [
        bisect(coefficients, ends[k], ends[k + 1]) for k in range(len(ends) - 1) if signs[k] != signs[k + 1]
    ]


def bisect(coefficients: tuple[float, ...], a: float, b: float) -> float:
    negative = horner(coefficients, a) < 0
    x = middle(a, b)
    while a < x < b and horner(coefficients, x) != 0:
        a, b = (x, b) if (horner(coefficients, x) < 0) == negative else (a, x)
        x = middle(a, b)
    return x
