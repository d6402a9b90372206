# cython: boundscheck=True, wraparound=True, cdivision=False, cpow=False
"""Rationals, and the sides of rows. A double enters through `decimal` or `binary`.

A model repeats few numbers many times. So `add`, `mul` and `div` remember recent results by the identity of
their operands, which is quicker than GMP, and lets equal coefficients share one object.
"""

import math
from collections.abc import Iterable
from functools import lru_cache
from typing import Any, TypeAlias

import gmpy2

Rational: TypeAlias = Any
Side: TypeAlias = Any
"""A rational, or an infinity."""

rational = gmpy2.mpq
ZERO, UNIT, MINUS_ONE = _ZERO, _UNIT, _MINUS_ONE = rational(0), rational(1), rational(-1)
"""Compiled code has the second three as C variables, which other modules could not import."""
RECENT = 4096  # conversions that are remembered; a model repeats few numbers many times
_SLOTS = 8191  # of the table of results; a prime, since addresses have a common stride


class _Result:
    """It keeps its operands alive, so that no other number can take their identity."""

    def __init__(self, operator: int, a: Any, b: Any) -> None:
        self.operator, self.a, self.b = operator, a, b
        value = a + b if operator == 0 else a * b if operator == 1 else a / b
        if type(value) is type(_UNIT):
            value = _ZERO if not value else _UNIT if value == _UNIT else value
            value = _MINUS_ONE if value == _MINUS_ONE else value
        self.value = value


_results = [_Result(0, ZERO, ZERO)] * _SLOTS


def _remembered(operator: int, a: Any, b: Any) -> Any:
    slot = (id(a) + 31 * id(b) + operator) % _SLOTS
    known = _results[slot]
    if known.a is not a or known.b is not b or known.operator != operator:
        known = _Result(operator, a, b)
        _results[slot] = known
    return known.value


def add(a: Any, b: Any) -> Any:
    return b if a is _ZERO and type(b) is type(a) else _remembered(0, a, b)


def mul(a: Any, b: Any) -> Any:
    if type(a) is type(b) and (a is _UNIT or b is _UNIT):
        return b if a is _UNIT else a
    return _remembered(1, a, b)


def div(a: Any, b: Any) -> Any:
    return a if b is _UNIT and type(a) is type(b) else _remembered(2, a, b)


def neg(a: Any) -> Any:
    return mul(a, _MINUS_ONE)


def common_step(numbers: Iterable[Rational]) -> Rational:
    """The largest rational of which all are whole multiples; 0 if there are none."""
    numbers = list(numbers)
    return rational(gmpy2.gcd(*[a.numerator for a in numbers]), gmpy2.lcm(*[a.denominator for a in numbers]))


def divided(side: Side, divisor: Rational) -> Side:
    """By a positive number. An infinity stays a float, as it would not under ``/``."""
    return side if type(side) is float else div(side, divisor)


def less(side: Side, amount: Rational) -> Side:
    return side if type(side) is float or amount is _ZERO else add(side, neg(amount))


@lru_cache(RECENT)
def decimal(value: float) -> Rational:
    """The shortest decimal that reads as a finite double: 1/10 for 0.1."""
    return _whole(int(value)) if abs(value) < 1e15 and value % 1 == 0 else rational(repr(float(value)))


@lru_cache(RECENT)
def binary(value: float) -> Side:
    """A double's own value. An infinity stays as it is."""
    if not math.isfinite(value):
        return value
    return _whole(int(value)) if value % 1 == 0 else rational(*value.as_integer_ratio())


def _whole(n: int) -> Rational:
    return (_ZERO, _UNIT, _MINUS_ONE)[n] if -1 <= n <= 1 else rational(n)
