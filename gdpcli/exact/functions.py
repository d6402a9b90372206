"""The elementary functions on exact numbers: a rational where one is known, and otherwise a ball.

MPFR rounds each correctly, so it is called at the ends of a ball and rounded outward.
"""

import math
from collections.abc import Callable
from typing import Any
from zlib import crc32

import gmpy2

from gdpcli.exact.numbers import (
    FINE,
    LONGEST,
    Ball,
    Number,
    UndecidedError,
    UndefinedError,
    ball,
    between,
    centre,
    high,
    identity,
    is_whole,
    low,
    may_be_zero,
    radius,
)
from gdpcli.exact.rationals import UNIT, ZERO, Rational, rational

_DOWN = gmpy2.context(precision=FINE.precision, round=gmpy2.RoundDown)
_UP = gmpy2.context(precision=FINE.precision, round=gmpy2.RoundUp)
_LAST_PLACE = rational(1, 2 ** (FINE.precision - 2))
_BEYOND_DOUBLES = 2**1100
_LEAST_EXPONENT, _MOST_EXPONENT = rational(-2700), rational(710)
"""Below the first, exp is only said to be small. Above the second it is beyond the doubles."""

PI = ball(FINE.const_pi(), 4 * _LAST_PLACE, (0,))
_SINES = {0: ZERO, 1: rational(1, 2), 3: UNIT, 5: rational(1, 2)}
"""The rational ones, by sixths of pi. There are no others (Niven)."""


def _signature(name: str, x: Number) -> tuple[int, ...]:
    return crc32(name.encode()), identity(x)


def monotone(name: str, x: Number) -> Number:
    """A function of MPFR's that only rises, or only falls, on its domain."""
    ends = gmpy2.mpfr(low(x), 0, _DOWN), gmpy2.mpfr(high(x), 0, _UP)
    values = [getattr(context, name)(end) for end in ends for context in (_DOWN, _UP)]
    if not all(-_BEYOND_DOUBLES < value < _BEYOND_DOUBLES for value in values):
        raise UndecidedError if radius(x) else UndefinedError
    least, most = min(values), max(values)
    return between(rational(least), rational(most), _signature(name, x))


def _require_positive(x: Number) -> None:
    if low(x) <= 0:
        raise UndecidedError if high(x) > 0 else UndefinedError


def exp(x: Number) -> Number:
    if high(x) > _MOST_EXPONENT:
        raise UndefinedError if low(x) > _MOST_EXPONENT else UndecidedError
    if low(x) < _LEAST_EXPONENT:
        return between(ZERO, high(exp(max(high(x), _LEAST_EXPONENT))), _signature("exp", x))
    return monotone("exp", x)


def log(x: Number) -> Number:
    _require_positive(x)
    return monotone("log", x)


def log10(x: Number) -> Number:
    _require_positive(x)
    return monotone("log10", x) if x >= 1 else -monotone("log10", 1 / x)


def log2(x: Number) -> Number:
    _require_positive(x)
    return monotone("log2", x)


def sin(x: Number) -> Number:
    if not x or PI.is_multiple_of(x):
        sixths = 6 * x.factor if x else ZERO
        if is_whole(sixths) and sixths % 6 in _SINES:
            return _SINES[sixths % 6] * (1 if sixths % 12 < 6 else -1)
    return _wave(FINE.sin, x, _signature("sin", x))


def cos(x: Number) -> Number:
    return sin(x + PI / 2) if not x or PI.is_multiple_of(x) else _wave(FINE.cos, x, _signature("cos", x))


def _wave(function: Callable[[Any], Any], x: Number, signature: tuple[int, ...]) -> Ball:
    """Its slope is at most 1."""
    place = gmpy2.mpfr(centre(x), 0, FINE)
    value = rational(function(place))
    return ball(value, radius(x) + abs(rational(place) - centre(x)) + _LAST_PLACE * abs(value), signature)


def tan(x: Number) -> Number:
    return divide(sin(x), cos(x))


def divide(x: Number, y: Number) -> Number:
    if not y:
        raise UndefinedError
    return x / y


def sqrt(x: Number) -> Number:
    return power(x, rational(1, 2))


def power(x: Number, exponent: Number) -> Number:
    """As `math.pow`: 0^0 is 1, and a negative base needs a whole exponent."""
    if is_whole(exponent):
        return _whole_power(x, int(exponent))
    if low(x) > 0:
        return _rational_root(x, exponent) or exp(exponent * log(x))
    if low(x) < 0 and low(exponent) <= math.floor(high(exponent)):
        raise UndecidedError
    if high(x) < 0 or (high(x) == 0 and high(exponent) < 0):
        raise UndefinedError
    if low(exponent) <= 0:
        raise UndecidedError
    return between(ZERO, high(power(high(x), exponent))) if high(x) else ZERO


def _whole_power(x: Number, n: int) -> Number:
    if n in (0, 1):
        return x if n else UNIT
    if not x:
        return divide(x, UNIT if n > 0 else ZERO)
    if type(x) is not Ball and abs(n) * max(x.numerator.bit_length(), x.denominator.bit_length()) <= LONGEST:
        return x**n
    if low(x) <= 0 <= high(x):
        if n < 0:
            raise UndecidedError
        return ball(ZERO, high(_whole_power(high(abs(x)), n)))
    return exp(n * log(abs(x))) * (-1 if x < 0 and n % 2 else 1)


def _rational_root(x: Number, exponent: Number) -> Rational | None:
    if type(x) is Ball or type(exponent) is Ball or exponent.denominator > LONGEST:
        return None
    top, is_exact = gmpy2.iroot(x.numerator, exponent.denominator)
    bottom, is_too = gmpy2.iroot(x.denominator, exponent.denominator)
    return _whole_power(rational(top, bottom), int(exponent.numerator)) if is_exact and is_too else None


def maximum(x: Number, y: Number) -> Number:
    difference = x - y
    if low(difference) >= 0 or high(difference) <= 0:
        return x if low(difference) >= 0 else y
    return between(max(low(x), low(y)), max(high(x), high(y)))


def log_mean(x: Number, y: Number) -> Number:
    """It lies between its arguments, which is all that is said if those cannot be told apart."""
    _require_positive(x)
    _require_positive(y)
    if may_be_zero(x - y):
        return x if x == y else between(min(low(x), low(y)), max(high(x), high(y)))
    return (x - y) / log(x / y)


def exp_difference(x: Number, y: Number) -> Number:
    """The divided difference of exp. It lies between exp(x) and exp(y)."""
    first, second = exp(x), exp(y)
    if may_be_zero(x - y):
        return between(min(low(first), low(second)), max(high(first), high(second)))
    return (first - second) / (x - y)


def floor(x: Number) -> Number:
    if math.floor(low(x)) != math.floor(high(x)):
        raise UndecidedError
    return rational(math.floor(low(x)))
