"""The straight pieces of a curve through some points."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from gdpcli.model.constants import added, fold


class Piece(NamedTuple):
    """``height + slope*(x - left)``, for x from `left` to `right`."""

    left: float
    right: float
    height: float
    slope: float = 0.0


def pieces(points: Sequence[tuple[float, float]]) -> list[Piece]:
    """For x in rising order. A point of a jump that ends no segment is a piece of its own."""
    segments = [(start, end) for start, end in pairwise(points) if start[0] < end[0]]
    ends = {point for segment in segments for point in segment}
    found = [Piece(x, x, y) for x, y in dict.fromkeys(points) if (x, y) not in ends]
    found += [Piece(a, b, y, fold("div", (added(z, -y), added(b, -a)))) for (a, y), (b, z) in segments]
    return sorted(found)
