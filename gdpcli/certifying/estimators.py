"""Chooses the estimators that cut a point off."""

import math
from collections.abc import Sequence
from itertools import pairwise

from flint import arb

from gdpcheck.curves import CONVEX, UNKNOWN, Curve, Piece
from gdpcheck.program import Operation
from gdpcheck.proof import rational
from gdpcli.certifying.propagation import middle
from gdpcli.certifying.writer import Writer, approximate

DEPTH = 1e-8  # relative; a cut that is less deep is not worth its row
SAMPLES = 24  # of a curve that bends both ways, for its envelope
STEEPEST = 1e12


def value_of(each: Operation, x: float, y: float) -> float:
    """NaN where it is undefined."""
    if each.curve:
        return float(each.curve.value(arb(x)))
    return float(arb(x) ** arb(y)) if each.kind == "power" else x * y


def separate(writer: Writer, k: int, point: Sequence[float]) -> bool:
    """Whether it added a row."""
    each = writer.program.operations[k]
    x, y, z = (writer.clipped(j, point[j]) for j in (each.x, each.y, each.z))
    excess = value_of(each, x, y) - z
    tolerance = DEPTH * (abs(z) + min(1.0, writer.upper[each.z] - writer.lower[each.z]))
    if abs(excess) <= tolerance or each.kind == "power":
        return False
    if each.curve:
        sides = [side for side in (1, -1) if not side * excess < 0]  # both, where it is undefined
        return sum(_line(writer, k, each.curve, side, x, side * z + tolerance) for side in sides) > 0
    side, rows = 1 if excess > 0 else -1, len(writer.rows)
    for of_x in (0, 1):
        of_y = of_x if side > 0 else 1 - of_x
        a, b = ((writer.lower, writer.upper)[end][j] for end, j in ((of_x, each.x), (of_y, each.y)))
        if max(abs(a), abs(b)) < STEEPEST and side * (b * x + a * y - a * b - z) > max(
            tolerance, 1e-3 * abs(excess)
        ):
            writer.take("corner", k, of_x, of_y)
    return len(writer.rows) > rows


def surround(writer: Writer, k: int) -> None:
    """Estimators on both sides, for no point in particular."""
    each = writer.program.operations[k]
    lower, upper = writer.lower[each.x], writer.upper[each.x]
    for side in (1, -1) if each.curve and lower < upper else ():
        assert each.curve
        points = [x for x in (lower, middle(lower, upper), upper) if math.isfinite(x)]
        is_straight = all(
            side * piece.bend != CONVEX for piece in each.curve.pieces(writer.state.box[each.x], ())
        )
        for x in [middle(lower, upper)] if is_straight else points:
            _line(writer, k, each.curve, side, x, -math.inf)
    for of_x, of_y in ((0, 0), (0, 1), (1, 0), (1, 1)) if each.kind in ("product", "quotient") else ():
        if (
            max(abs((writer.lower, writer.upper)[end][j]) for end, j in ((of_x, each.x), (of_y, each.y)))
            < STEEPEST
        ):
            writer.take("corner", k, of_x, of_y)


def _line(writer: Writer, k: int, curve: Curve, side: int, x: float, height: float) -> bool:
    """The line that supports the envelope of ``side*curve`` at x, if it is above some height there."""
    pieces = list(curve.pieces(writer.state.box[writer.program.operations[k].x], ()))
    if not pieces:
        return False
    lower, upper = approximate(pieces[0].left), approximate(pieces[-1].right)
    if all(side * piece.bend == CONVEX for piece in pieces) and not (curve.pole and lower < 0 < upper):
        slope = side * float(curve.slope(arb(x)))
        for share in (1e-6, 1e-3, 0.5):  # away from a vertical tangent
            if not abs(slope) < STEEPEST**0.5:
                x += share * (middle(lower, upper) - x)
                slope = side * float(curve.slope(arb(x)))
        reached, points = side * float(curve.value(arb(x))), [x]
    else:
        slope, reached = _envelope(curve, side, pieces, x)
        points = [
            _tangency(curve, piece, side, slope)
            for piece in pieces
            if side * piece.bend == CONVEX and abs(slope) < STEEPEST
        ]
    if not (abs(slope) < STEEPEST and reached > height):
        return False
    if not math.isfinite(upper - lower):
        points = [point + step * 1e-7 * (1 + abs(point)) for point in points for step in (-1, 1)]
    writer.take("line", k, side, rational(slope), [rational(point) for point in points])
    return bool(writer.rows[-1][0])


def _envelope(curve: Curve, side: int, pieces: list[Piece], x: float) -> tuple[float, float]:
    """The slope and the height, at x, of the lower hull of some samples."""
    ends = [(approximate(piece.left), approximate(piece.right)) for piece in pieces]
    places = {end for pair in ends for end in pair}
    for piece, (a, b) in zip(pieces, ends, strict=True):
        if side * piece.bend == CONVEX and piece.bend != UNKNOWN:
            places |= {a + (b - a) * k / SAMPLES for k in range(SAMPLES)} | ({x} if a < x < b else set())
    samples = (
        [(t, side * float(curve.value(arb(t)))) for t in sorted(places)]
        if all(map(math.isfinite, places))
        else []
    )
    hull: list[tuple[float, float]] = []
    for t, y in samples if all(math.isfinite(y) for _, y in samples) else ():
        while len(hull) > 1 and (hull[-1][1] - hull[-2][1]) * (t - hull[-2][0]) >= (y - hull[-2][1]) * (
            hull[-1][0] - hull[-2][0]
        ):
            hull.pop()
        hull.append((t, y))
    for (a, y), (b, z) in pairwise(hull):
        if x <= b or b == hull[-1][0]:
            return (z - y) / (b - a), y + (z - y) / (b - a) * (x - a)
    return math.nan, math.nan


def _tangency(curve: Curve, piece: Piece, side: int, slope: float) -> float:
    left, right = approximate(piece.left), approximate(piece.right)
    for _ in range(30):
        point = (left + right) / 2
        left, right = (point, right) if side * curve.slope(arb(point)) < slope else (left, point)
    return left
