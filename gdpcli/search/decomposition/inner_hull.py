"""The convex hull of a block's known points, in its cost and in the quantities that link it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from gdpcli.lp.stacked import StackedProgram

PULL = 1e-3  # of a price's limit; so little height is given up to stay near the prices that were proposed


class Known(NamedTuple):
    cost: float
    links: list[float]


class Support(NamedTuple):
    """The prices at which the points are highest above a place, their `height`, and the mixture there."""

    prices: list[float]
    height: float
    weights: list[float]


def height_at(points: Sequence[Known], place: Sequence[float], prices: Sequence[float]) -> float:
    """Of the highest plane with these slopes that has no point below it."""
    return min(
        (
            cost + sum([p * (x - q) for p, x, q in zip(prices, place, links, strict=True)])
            for cost, links in points
        ),
        default=math.inf,
    )


def support(
    points: Sequence[Known], place: Sequence[float], proposed: Sequence[float], limits: Sequence[float]
) -> Support:
    """Each price is within its limit of the one proposed. No Lagrangean cut is higher there (Fenchel)."""
    if not (points and (count := len(place))):
        return Support(list(proposed), height_at(points, place, proposed), [])
    lp = StackedProgram(2 + 2 * count, is_strict=False)  # the goal, the height, each price's rise and fall
    lp.confine([-math.inf] * 2 + [0.0] * 2 * count, [math.inf] * 2 + [1.0] * 2 * count)
    lp.aim(0, -1.0)
    base = height_at(points, place, proposed)
    for point in points:
        worth = [(q - x) * limit for q, x, limit in zip(point.links, place, limits, strict=True)]
        room = height_at([point], place, proposed) - base
        lp.push(range(1, 2 + 2 * count), [1.0, *worth, *(-each for each in worth)], -math.inf, room)
    reach = [max(abs(q[k] - place[k]) for _, q in points) * PULL * limits[k] for k in range(count)]
    lp.push(range(2 + 2 * count), [1.0, -1.0, *reach, *reach], -math.inf, 0.0)
    value, solution, duals = lp.solve()
    if not math.isfinite(value) or len(duals) != len(points) + 1:
        return Support(list(proposed), base, [])
    moves = zip(proposed, limits, solution[2 : 2 + count], solution[2 + count :], strict=True)
    prices = [price + limit * (rise - fall) for price, limit, rise, fall in moves]
    return Support(prices, height_at(points, place, prices), duals[:-1])
