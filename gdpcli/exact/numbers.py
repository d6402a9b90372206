# cython: boundscheck=True, wraparound=True, cdivision=False, cpow=False
"""Balls around the numbers that are not rational, or not known exactly.

They mix freely with rationals and `int`, never with `float`, which `nearest`, `below` and `above` give.
"""

import math
from hashlib import blake2b
from itertools import count
from numbers import Integral
from typing import Any, TypeAlias

import gmpy2

from gdpcli.exact.rationals import UNIT, ZERO, Rational, rational

Number: TypeAlias = Any
"""A rational, or a `Ball`."""

FINE = gmpy2.context(precision=192)
"""A ball's centre has some 57 digits, so that few cancellations leave it less accurate than a double."""
LONGEST = 1024
"""The bits beyond which a rational gives way to a ball, as in the sum of 1/i over a large set."""

_UPWARD = gmpy2.context(precision=24, round=gmpy2.RoundUp)
_TINY = rational(1, 2**4000)
_SHARP = rational(1, 2**56)
_SLOTS = 8191  # of the table of conversions; a prime, since addresses have a common stride
_serial = count()


class UndefinedError(ArithmeticError):
    """The value does not exist, or is beyond the doubles."""


class UndecidedError(ArithmeticError):
    """A ball holds a point at which the function is undefined, and others at which it is not."""


class Ball:
    """``factor * atom``, where the atom is one real number within `spread` of `middle`.

    Balls are equal only if they are the same multiple of the same atom, which `name` tells from how
    it was computed. So ``pi/2 - 0.5*pi`` is 0, while ``sqrt(2)^2 - 2`` is a small ball around 0.
    Their order is that of their centres, which proves nothing if they overlap.
    """

    __slots__ = ("factor", "middle", "name", "spread")

    def __init__(self, factor: Rational, middle: Rational, spread: Rational, name: int) -> None:
        self.factor, self.middle, self.spread, self.name = factor, middle, spread, name

    def _times(self, factor: Rational) -> Number:
        return Ball(factor, self.middle, self.spread, self.name) if factor else ZERO

    def is_multiple_of(self, other: object) -> bool:
        return type(other) is Ball and (self.name, self.middle) == (other.name, other.middle)

    def __add__(self, other: Number) -> Number:
        if self.is_multiple_of(other):
            return self._times(self.factor + other.factor)
        if not other:
            return self
        name = (1, *sorted((identity(self), identity(other))))
        return ball(centre(self) + centre(other), radius(self) + radius(other), name)

    def __mul__(self, other: Number) -> Number:
        if type(other) is not Ball:
            return self._times(self.factor * other)
        spread = abs(self.middle) * other.spread + (abs(other.middle) + other.spread) * self.spread
        atom = ball(self.middle * other.middle, spread, (2, *sorted((self.name, other.name))))
        return atom * (self.factor * other.factor)

    def __truediv__(self, other: Number) -> Number:
        if type(other) is not Ball:
            return self._times(self.factor / other)
        inverse = UNIT / other
        return self.factor / other.factor if self.is_multiple_of(other) else self * inverse

    def __rtruediv__(self, other: Rational) -> Number:
        clearance = abs(self.middle) - self.spread
        if clearance <= 0:
            raise UndecidedError
        atom = ball(1 / self.middle, self.spread / (abs(self.middle) * clearance), (3, self.name))
        return atom * (other / self.factor)

    def __abs__(self) -> Number:
        if may_be_zero(self):
            return between(ZERO, max(high(self), -low(self)), (4, identity(self)))
        return self if self > 0 else -self

    def __neg__(self) -> Number:
        return self._times(-self.factor)

    def __sub__(self, other: Number) -> Number:
        return self + -other

    def __rsub__(self, other: Rational) -> Number:
        return -self + other

    __radd__ = __add__
    __rmul__ = __mul__

    def __eq__(self, other: Any) -> bool:
        return self.is_multiple_of(other) and self.factor == other.factor

    def __hash__(self) -> int:
        return hash((self.name, self.factor))

    def __lt__(self, other: Number) -> bool:
        return bool(centre(self) < centre(other))

    def __gt__(self, other: Number) -> bool:
        return bool(centre(self) > centre(other))

    def __le__(self, other: Number) -> bool:
        return not self > other

    def __ge__(self, other: Number) -> bool:
        return not self < other

    def __float__(self) -> float:
        return nearest(centre(self))

    def __repr__(self) -> str:
        return f"{float(self)!r} ± {above(radius(self)):.1e}"


_Ball = Ball  # compiled, a C variable, which other modules could not import


def ball(middle: Any, spread: Rational, signature: tuple[int, ...] | None = None) -> Ball:
    """Atoms with the same `signature` and centre are the same number. One without is like no other."""
    if abs(middle) < _TINY:
        near, spread = ZERO, spread + (_TINY if middle else ZERO)
    else:
        near = rational(gmpy2.mpfr(middle, 0, FINE))
        spread += abs(near - rational(middle))
    spread = rational(gmpy2.mpfr(max(spread, _TINY), 0, _UPWARD))
    return Ball(UNIT, near, spread, next(_serial) if signature is None else _digest(signature))


def identity(x: Number) -> int:
    """Equal for equal numbers alone, unlike `hash`, which is the same for -1 and -2."""
    return _digest((x.name, x.factor) if type(x) is _Ball else rational(x))


def _digest(value: object) -> int:
    return int.from_bytes(blake2b(repr(value).encode(), digest_size=16).digest())


def between(least: Rational, most: Rational, signature: tuple[int, ...] | None = None) -> Number:
    return least if least == most else ball((least + most) / 2, (most - least) / 2, signature)


def centre(x: Number) -> Rational:
    return x.factor * x.middle if type(x) is _Ball else x


def radius(x: Number) -> Rational:
    return abs(x.factor) * x.spread if type(x) is _Ball else ZERO


def low(x: Number) -> Rational:
    return centre(x) - radius(x) if type(x) is _Ball else x


def high(x: Number) -> Rational:
    return centre(x) + radius(x) if type(x) is _Ball else x


def may_be_zero(x: Number) -> bool:
    return bool(abs(x.middle) <= x.spread) if type(x) is _Ball else not x


def is_sharp(x: Number) -> bool:
    """Whether the nearest double is as good for it as for a rational."""
    return type(x) is not _Ball or bool(x.spread <= _SHARP * abs(x.middle))


def is_whole(x: Number) -> bool:
    return type(x) is not _Ball and _doubles(x).is_whole


def is_long(x: Rational) -> bool:
    """Whether it has about as many digits as a program prints of a double."""
    return _doubles(x).is_long


def shortened(x: Number) -> Number:
    part = x.factor if type(x) is _Ball else x
    if part.numerator.bit_length() + part.denominator.bit_length() <= LONGEST:
        return x
    return ball(centre(x), radius(x), (5, identity(x)))


class _Doubles:
    """What is often asked of a number. It keeps the number alive, so that no other can take its identity."""

    def __init__(self, x: Number) -> None:
        self.number = x
        self.is_whole = self.is_long = False
        if type(x) is rational:
            top, bottom = _rounded(x.numerator), _rounded(x.denominator)
            self.is_whole, self.is_long = bottom == 1, bottom > 1e8 and abs(top) > 1e13
            # A quotient of exact doubles is rounded correctly, and far sooner than by MPFR.
            self.nearest = top / bottom if abs(top) < 9e15 and bottom < 9e15 else _rounded(x)
        else:
            self.is_whole, self.nearest = isinstance(x, Integral), _rounded(x)
        self.is_enclosed = False

    def enclosed(self) -> _Doubles:
        """With `below` and `above`. A rational and a double are compared exactly."""
        if not self.is_enclosed:
            least, most = low(self.number), high(self.number)
            first, last = (self.nearest, self.nearest) if least is most else (_rounded(least), _rounded(most))
            self.below = first if least >= first else math.nextafter(first, -math.inf)
            self.above = 0.0 + (last if most <= last else math.nextafter(last, math.inf))
            self.is_enclosed = True
        return self


def _rounded(x: Number) -> float:
    try:
        return float(x)
    except OverflowError:
        return math.inf if x > 0 else -math.inf


_conversions = [_Doubles(ZERO)] * _SLOTS


def _doubles(x: Number) -> _Doubles:
    slot = id(x) % _SLOTS
    known = _conversions[slot]
    if known.number is not x:
        known = _Doubles(x)
        _conversions[slot] = known
    return known


def nearest(x: Number) -> float:
    return x if type(x) is float else _doubles(x).nearest


def below(x: Number) -> float:
    """The largest double that is sure to be at most x."""
    return x if type(x) is float else _doubles(x).enclosed().below


def above(x: Number) -> float:
    return 0.0 + x if type(x) is float else _doubles(x).enclosed().above


def exceeds(a: Number, b: Number) -> bool:
    """``a > b``, also for sides. Rounding keeps the order, so only a tie needs the numbers themselves."""
    if a is b:
        return False
    first, second = nearest(a), nearest(b)
    return first > second if first != second else bool(a > b)


def equals(a: Number, b: Number) -> bool:
    return a is b or (nearest(a) == nearest(b) and bool(a == b))


def larger(a: Number, b: Number) -> Number:
    return b if exceeds(b, a) else a


def smaller(a: Number, b: Number) -> Number:
    return b if exceeds(a, b) else a
