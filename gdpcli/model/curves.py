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


def stretches(points: Sequence[tuple[float, float]]) -> list[list[int]]:
    """The numbers of the pieces, in runs that no jump interrupts."""
    heights = {}
    for (a, y), (b, z) in pairwise(points):
        if a < b:
            heights[a, b] = y, z
    runs: list[list[int]] = []
    last = None
    for k, (left, right, height, _) in enumerate(pieces(points)):
        first, final = heights.get((left, right), (height, height))
        if first != last:
            runs.append([])
        runs[-1].append(k)
        last = final
    return runs
