"""What an operation implies within a box: narrower bounds, and linear estimators."""

from collections.abc import Sequence

from flint import arb, fmpq

from gdpcheck.curves import CONCAVE, CONVEX, Curve, Piece, power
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
    product,
    reciprocals,
)


def of_curve(curve: Curve, x: Interval, z: Interval, points: Sequence[fmpq]) -> tuple[Interval, Interval]:
    """Only those pieces are left whose images meet z."""
    images = [(piece[:2], meet(curve.image(piece), z)) for piece in curve.pieces(x, points)]
    return hull(*[ends for ends, image in images if image != NOTHING]), hull(*[image for _, image in images])


def of_factor(x: Interval, y: Interval, z: Interval, may_be_zero: bool) -> Interval:
    """Of x, where ``z = x*y``. If y and z may both be 0, x may be anything."""
    if may_be_zero and y[0] <= 0 <= y[1] and z[0] <= 0 <= z[1]:
        return x
    return hull(*[meet(x, product(z, part)) for part in reciprocals(y)])


def of_power(x: Interval, y: Interval) -> Interval:
    """Of ``x^y``. Its size is monotone in y and in the size of x, and so is extreme at the corners."""
    if y[0] == y[1]:
        return (
            (ONE, ONE)
            if y[0] == 0
            else x
            if y[0] == 1
            else of_curve(power.__wrapped__(y[0]), x, EVERYTHING, ())[1]
        )
    has_whole_exponent = not all(map(is_finite, y)) or y[0].ceil() <= y[1]
    x = x if has_whole_exponent else meet(x, (ZERO, TOP))
    if x == NOTHING:
        return NOTHING
    sizes = max(x[0], -x[1], ZERO), max(-x[0], x[1])
    lower, upper = product(tuple(_logarithm(size)[k] for k, size in enumerate(sizes)), y)
    most = enclosure(arb(upper).exp())[1] if is_finite(upper) else TOP if upper > 0 else ZERO
    least = enclosure(arb(lower).exp())[0] if is_finite(lower) else ZERO
    return (least if x[0] >= 0 else -most), most


def _logarithm(x: End) -> Interval:
    return enclosure(arb(x).log()) if is_finite(x) and x > 0 else (TOP, TOP) if x > 0 else (BOTTOM, BOTTOM)


def intercept(curve: Curve, x: Interval, side: int, slope: fmpq, points: Sequence[fmpq]) -> End:
    """At most ``g = side*curve - slope*x``, anywhere in an interval."""
    return min([TOP, *[_least(curve, piece, side, slope) for piece in curve.pieces(x, points)]])


def _least(curve: Curve, piece: Piece, side: int, slope: fmpq) -> End:
    """A concave g is least at an end. A convex one lies above its tangent at either end."""

    def g(x: Interval, f: Interval) -> End:
        least = f[0] if side > 0 else -f[1]
        return BOTTOM if least is TOP else least + product((-slope, -slope), x)[0]

    left, right, bend = piece
    bounds = [g((left, right), curve.image(piece))]
    ends = [end for end in (left, right) if is_finite(end)]
    if side * bend == CONCAVE and len(ends) == 2:
        bounds.append(min(g((end, end), curve.at(end, piece)) for end in ends))
    for end in ends if side * bend == CONVEX else ():
        rate = enclosure(side * curve.slope(arb(end)) - slope)
        bounds.append(g((end, end), curve.at(end, piece)) + product(rate, (left + -end, right + -end))[0])
    return max(bounds)
