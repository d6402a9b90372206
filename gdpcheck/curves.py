"""The functions of one argument, each cut into pieces on which it is monotone and bends one way."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from flint import arb, fmpq

from gdpcheck.intervals import (
    BOTTOM,
    EVERYTHING,
    NOTHING,
    ONE,
    TOP,
    ZERO,
    End,
    Interval,
    enclosure,
    hull,
    is_finite,
    meet,
)

CONVEX, CONCAVE, UNKNOWN = 1, -1, 0


class Piece(NamedTuple):
    """Where its bend is unknown, so is whether it is monotone."""

    left: End
    right: End
    bend: int


@dataclass(frozen=True)
class Curve:
    """It is monotone on either side of 0, with the `bends` there. `limits` are those at the infinities."""

    value: Callable[[arb], arb]
    slope: Callable[[arb], arb]
    bends: tuple[int, int]
    limits: tuple[End, End]
    domain: Interval = EVERYTHING
    pole: tuple[End, End] | None = None
    """The limits from the left and from the right, if it is undefined at 0."""
    rational: Callable[[fmpq], fmpq] | None = None

    def pieces(self, x: Interval, points: Sequence[fmpq]) -> Iterator[Piece]:
        x = meet(x, self.domain)
        if x != NOTHING and not (self.pole and x == (ZERO, ZERO)):
            for left, right in _cut(x, [ZERO, *points]):
                yield Piece(left, right, self.bends[right > 0])

    def at(self, x: End, piece: Piece) -> Interval:
        """The value, or the limit from within a piece."""
        if not is_finite(x) or (self.pole and x == 0):
            limit = self.pole[piece.right > 0] if self.pole and x == 0 else self.limits[x > 0]
            return enclosure(limit()) if callable(limit) else (limit, limit)
        return (self.rational(x),) * 2 if self.rational else enclosure(self.value(arb(x)))

    def image(self, piece: Piece) -> Interval:
        if piece.bend == UNKNOWN:
            return enclosure(self.value(arb(piece.left).union(arb(piece.right))))
        return hull(self.at(piece.left, piece), self.at(piece.right, piece))


@dataclass(frozen=True)
class Wave(Curve):
    """It is cut at the multiples of pi/2, around each of which lies a tiny piece. `limits` is its range."""

    def pieces(self, x: Interval, points: Sequence[fmpq]) -> Iterator[Piece]:
        if not (all(map(is_finite, x)) and x[1] - x[0] < 50 and abs(x[0]) < 2**64):
            yield Piece(*x, UNKNOWN)
            return
        turns = [enclosure(arb.pi() * k / 2) for k in _quarters(x)]
        for left, right in _cut(x, [*points, *(end for turn in turns for end in turn)]):
            middle = self.value(arb((left + right) / 2))
            is_turning = left == right or any(a < right and left < b for a, b in turns)
            sign = 0 if is_turning else (middle > 0) - (middle < 0)
            yield Piece(left, right, sign * self.bends[1])

    def image(self, piece: Piece) -> Interval:
        if not (is_finite(piece.left) and is_finite(piece.right)):
            return self.limits
        return meet(super().image(piece), self.limits)


def _quarters(x: Interval) -> range:
    """All k for which an interval may hold k pi/2."""
    first, last = (enclosure(2 * arb(end) / arb.pi()) for end in x)
    return range(int(first[0].floor()), int(last[1].ceil()) + 1)


def _cut(x: Interval, points: Sequence[fmpq]) -> Iterator[Interval]:
    return pairwise([x[0], *sorted({point for point in points if x[0] < point < x[1]}), x[1]])


@dataclass(frozen=True)
class BetweenPoles(Curve):
    """It is undefined at both ends of its domain, and `limits` are those there."""

    def pieces(self, x: Interval, points: Sequence[fmpq]) -> Iterator[Piece]:
        if x[0] < self.domain[1] and x[1] > self.domain[0]:
            yield from super().pieces(x, points)

    def at(self, x: End, piece: Piece) -> Interval:
        return (self.limits[x > 0],) * 2 if x in self.domain else super().at(x, piece)


@cache
def power(p: fmpq) -> Curve:
    """For p other than 0 and 1. A negative base needs a whole exponent."""
    is_whole, is_odd, far = p.q == 1, p.q == 1 and p.p % 2 == 1, TOP if p > 0 else ZERO
    bend, exponent = CONCAVE if 0 < p < 1 else CONVEX, p.p if p.q == 1 else p
    return Curve(
        lambda x: x**exponent if not x.is_zero() else x,
        lambda x: p * x ** (exponent - 1),
        (-bend if is_odd else bend, bend),
        (-far if is_odd else far, far),
        EVERYTHING if is_whole else (ZERO, TOP),
        (BOTTOM if is_odd else TOP, TOP) if p < 0 else None,
        (lambda x: x**exponent) if is_whole and abs(p) <= 16 else None,
    )


def _log_mean(x: arb) -> arb:
    """Of x and 1. It lies between their geometric and their arithmetic mean."""
    return x.sqrt().union((x + 1) / 2) if abs(x - 1) < 1e-15 else (x - 1) / x.log()


POSITIVE, UNIT = (ZERO, TOP), (-ONE, ONE)
S, REVERSE_S = (CONVEX, CONCAVE), (CONCAVE, CONVEX)
CURVES = {
    "exp": Curve(arb.exp, arb.exp, (CONVEX, CONVEX), (ZERO, TOP)),
    "log": Curve(arb.log, lambda x: 1 / x, (CONCAVE, CONCAVE), EVERYTHING, POSITIVE, (BOTTOM, BOTTOM)),
    "sqrt": power(ONE / 2),
    "abs": Curve(abs, arb.sgn, (CONVEX, CONVEX), (TOP, TOP), rational=abs),
    "ramp": Curve(
        lambda x: x.max(0),
        lambda x: x.sgn().max(0),
        (CONVEX, CONVEX),
        (ZERO, TOP),
        rational=lambda x: max(x, ZERO),
    ),
    "sinh": Curve(arb.sinh, arb.cosh, REVERSE_S, EVERYTHING),
    "cosh": Curve(arb.cosh, arb.sinh, (CONVEX, CONVEX), (TOP, TOP)),
    "tanh": Curve(arb.tanh, lambda x: 1 / x.cosh() ** 2, S, UNIT),
    "asinh": Curve(arb.asinh, lambda x: 1 / (x * x + 1).sqrt(), S, EVERYTHING),
    "acosh": Curve(arb.acosh, lambda x: 1 / (x * x - 1).sqrt(), (CONCAVE, CONCAVE), POSITIVE, (ONE, TOP)),
    "atanh": BetweenPoles(arb.atanh, lambda x: 1 / (1 - x * x), REVERSE_S, EVERYTHING, UNIT),
    "erf": Curve(arb.erf, lambda x: 2 * (-x * x).exp() / arb.pi().sqrt(), S, UNIT),
    "atan": Curve(arb.atan, lambda x: 1 / (1 + x * x), S, (lambda: -arb.pi() / 2, lambda: arb.pi() / 2)),
    "asin": Curve(arb.asin, lambda x: 1 / (1 - x * x).sqrt(), REVERSE_S, EVERYTHING, UNIT),
    "acos": Curve(arb.acos, lambda x: -1 / (1 - x * x).sqrt(), S, EVERYTHING, UNIT),
    # A wave's second derivative has the sign of its value, times its second bend.
    "sin": Wave(arb.sin, arb.cos, S, UNIT),
    "cos": Wave(arb.cos, lambda x: -x.sin(), S, UNIT),
    "tan": Wave(arb.tan, lambda x: 1 / x.cos() ** 2, REVERSE_S, EVERYTHING),
    "lmtd": Curve(
        _log_mean,
        lambda x: (x.log() - 1 + 1 / x) / x.log() ** 2,
        (CONCAVE, CONCAVE),
        POSITIVE,
        POSITIVE,
        (ZERO, ZERO),
    ),
}
