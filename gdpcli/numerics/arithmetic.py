"""Floating point as C has it, and outward rounding.

Python's `math` raises where C returns an infinity or NaN. The kernels call these functions instead,
and so behave alike whether they are compiled or not.
"""

import math

import cython

if not cython.compiled:
    from math import exp, inf, ldexp, log, nan, pow

COMPILED: bool = cython.compiled


def down(x: float) -> float:
    """A number below `x` by more than the error of a few operations. Zero stays zero."""
    if x == inf:
        return 1e308
    return x - 2e-15 * abs(x)


def up(x: float) -> float:
    return -down(-x)


def finite(x: float) -> bool:
    return -inf < x < inf


def times(a: float, b: float) -> float:
    """The product of two bounds, for which zero times infinity is zero."""
    return 0.0 if a == 0 or b == 0 else a * b


def divide(a: float, b: float) -> float:
    if not cython.compiled and b == 0:
        return a * math.copysign(inf, b)
    return a / b


def exponential(x: float) -> float:
    return inf if x > 709.78 else exp(x)


def logarithm(x: float) -> float:
    if x > 0:
        return log(x)
    return -inf if x == 0 else nan


def power(x: float, exponent: float) -> float:
    if exponent == 2:
        return x * x
    if not cython.compiled:
        try:
            return math.pow(x, exponent)
        except (OverflowError, ValueError):  # fmt: skip
            if x < 0 and exponent % 1:
                return nan
            return math.copysign(inf, x) if exponent % 2 == 1 else inf
    return pow(x, exponent)


def power_of_two(x: float) -> float:
    """The largest that is at most x, which is positive and finite."""
    if not cython.compiled:
        return ldexp(0.5, math.frexp(x)[1])
    return ldexp(1.0, ilogb(x))  # type: ignore[name-defined]  # noqa: F821


def is_short(x: float) -> bool:
    """Whether x has at most 32 significant bits. `Lifted` sees to it that only exact numbers do."""
    split = x * 2097153.0
    return split - (split - x) == x


def middle(lower: float, upper: float) -> float:
    """The midpoint or, of an open interval, a point that moves out geometrically as it is split."""
    if lower == -inf:
        return 0.0 if upper > 0 else 4 * upper - 1
    if upper == inf:
        return 0.0 if lower < 0 else 4 * lower + 1
    return 0.5 * lower + 0.5 * upper


def clamp(x: float, lower: float, upper: float) -> float:
    return lower if x < lower else upper if x > upper else x
