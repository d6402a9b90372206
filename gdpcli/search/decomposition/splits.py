"""Splits the range of a linking variable."""

import math

type Range = tuple[float, float]

MARGIN = 0.15  # of a range; a split stays this far from its ends
NARROWEST = 1e-6  # of a range at the top


def width(ends: Range, value: float) -> float:
    """An open range counts as some times a value in it, and a fixed one as 1."""
    size = ends[1] - ends[0]
    return (size if math.isfinite(size) else 10 * (1 + abs(value))) or 1.0


def is_splittable(ends: Range, top: Range, value: float) -> bool:
    return ends[1] - ends[0] > max(NARROWEST * min(width(top, value), 1e5), 1e-12 * abs(value))


def halves(ends: Range, value: float, is_integer: bool) -> tuple[Range, Range]:
    (lower, upper), margin = ends, MARGIN * width(ends, value)
    middle = min(max(value, lower + margin), upper - margin)
    if is_integer:
        return (lower, math.floor(middle)), (math.floor(middle) + 1, upper)
    return (lower, middle), (middle, upper)
