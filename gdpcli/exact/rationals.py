"""Rationals, and the sides of rows. A double enters through `decimal` or `binary`."""

import math
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import gmpy2

type Rational = Any
type Side = Any
"""A rational, or an infinity."""

rational = gmpy2.mpq
ZERO, UNIT = rational(0), rational(1)
RECENT = 4096  # conversions that are remembered; a model repeats few numbers many times


def common_step(numbers: Iterable[Rational]) -> Rational:
    """The largest rational of which all are whole multiples; 0 if there are none."""
    numbers = list(numbers)
    return rational(gmpy2.gcd(*[a.numerator for a in numbers]), gmpy2.lcm(*[a.denominator for a in numbers]))


def divided(side: Side, divisor: Rational) -> Side:
    """By a positive number. An infinity stays a float, as it would not under ``/``."""
    return side if type(side) is float else side / divisor


def less(side: Side, amount: Rational) -> Side:
    return side if type(side) is float or not amount else side - amount


@lru_cache(RECENT)
def decimal(value: float) -> Rational:
    """The shortest decimal that reads as a finite double: 1/10 for 0.1."""
    return rational(int(value)) if abs(value) < 1e15 and value % 1 == 0 else rational(repr(float(value)))


@lru_cache(RECENT)
def binary(value: float) -> Side:
    """A double's own value. An infinity stays as it is."""
    return rational(*value.as_integer_ratio()) if math.isfinite(value) else value
