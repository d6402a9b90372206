"""Intervals whose ends are rationals or infinite, and their passage to and from Arb's balls."""

from functools import total_ordering
from typing import Any

from flint import arb, ctx, fmpq

ctx.prec = max(ctx.prec, 128)


@total_ordering
class Infinity:
    """As an end of an interval it is never reached, so its product with 0 is 0."""

    def __init__(self, sign: int) -> None:
        self.sign = sign

    def __lt__(self, other: object) -> bool:
        return self.sign < 0 and other is not self

    def __neg__(self) -> Infinity:
        return BOTTOM if self is TOP else TOP

    def __add__(self, other: End) -> Infinity:
        assert other is not -self
        return self

    def __mul__(self, other: End) -> End:
        return self if other > 0 else -self if other < 0 else ZERO

    def __float__(self) -> float:
        return self.sign * float("inf")

    __radd__, __rmul__ = __add__, __mul__


type End = Any
type Interval = tuple[End, End]

ZERO, ONE = fmpq(0), fmpq(1)
BOTTOM, TOP = Infinity(-1), Infinity(1)
EVERYTHING, NOTHING = (BOTTOM, TOP), (TOP, BOTTOM)
HUGE = fmpq(2) ** 2200
"""Beyond this, and below its reciprocal, only that is said of a number."""
LONGEST = 160  # bits of an end that is kept as it is
LONGEST_SUM = 2**14  # bits


def is_finite(x: End) -> bool:
    return type(x) is not Infinity


def hull(*intervals: Interval) -> Interval:
    return min([TOP, *[lower for lower, _ in intervals]]), max([BOTTOM, *[upper for _, upper in intervals]])


def meet(a: Interval, b: Interval) -> Interval:
    lower, upper = max(a[0], b[0]), min(a[1], b[1])
    return (lower, upper) if lower <= upper else NOTHING


def product(a: Interval, b: Interval) -> Interval:
    corners = a[0] * b[0], a[0] * b[1], a[1] * b[0], a[1] * b[1]
    return min(corners), max(corners)


def reciprocals(a: Interval) -> list[Interval]:
    """Those of its negative numbers and of its positive ones, if it has any."""
    lower, upper = (1 / end if is_finite(end) and end else ZERO for end in a)
    negative = [(upper if a[1] < 0 else BOTTOM, lower)] if a[0] < 0 else []
    return negative + ([(upper, lower if a[0] > 0 else TOP)] if a[1] > 0 else [])


def enclosure(ball: arb) -> Interval:
    if not ball.is_finite():
        return EVERYTHING
    return _at_most(ball.lower()), -_at_most((-ball).lower())


def _at_most(point: arb) -> End:
    mantissa, exponent = point.man_exp()
    size = exponent + mantissa.bit_length()
    if size > 2200:
        return HUGE if mantissa > 0 else BOTTOM
    return fmpq(2) ** exponent * mantissa if size > -2200 else ZERO if mantissa > 0 else -1 / HUGE


def at_most_sum(terms: list[End]) -> End:
    """Exact, unless unrelated denominators would make it ever longer."""
    total = ZERO
    for term in terms:
        total += term
        if is_finite(total) and total.height_bits() > LONGEST_SUM:
            total = shortened(total)
    return total


def shortened(x: End) -> End:
    """A lower bound in few digits, so that numbers do not grow from step to step."""
    return x if not is_finite(x) or x.height_bits() <= LONGEST else _at_most(arb(x).lower())
