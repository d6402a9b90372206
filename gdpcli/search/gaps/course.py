"""Whether the point and the bound were still moving."""

import math
from bisect import bisect
from typing import NamedTuple

from gdpcli.gaps import Movement, Trend

STEP = 1.03  # of the work, between two moments that are kept
LEAST_WORK = 4_000_000  # a bound often rests at the top of a tree, so a shorter rest says nothing
FEWEST_NODES = 4  # likewise
STILL, CREEPING = 0.01, 0.1
"""Shares of the gap that a doubling of the work closes. At a tenth, to halve it takes 100 times as much."""


class Moment(NamedTuple):
    """The objective and the bound are in the sense of minimisation."""

    work: int
    seconds: float
    objective: float
    bound: float
    nodes: int


class Course:
    """The search is measured by its work, so that the verdict does not depend on the machine's load."""

    def __init__(self) -> None:
        self.moments = [Moment(0, 0.0, math.inf, -math.inf, 0)]
        self.due = 0.0
        """The work at which the next moment is kept."""

    def note(self, now: Moment) -> None:
        self.moments.append(now)
        self.due = STEP * now.work

    def movements(self, now: Moment, *, is_tree_leading: bool) -> tuple[Movement, Movement]:
        """Of the point and of the bound. Each gain is a share of the gap as it would be without it."""
        halfway = self.moments[bisect(self.moments, now.work // 2, key=lambda each: each.work) - 1]
        moments = [*self.moments, now]
        best = [(each.seconds, each.objective - now.objective) for each in moments]
        bounds = [(each.seconds, now.bound - each.bound) for each in moments]
        ends = [abs(end) for end in (now.objective, now.bound) if math.isfinite(end)]
        gap = now.objective - now.bound if len(ends) == 2 else sum(ends)
        is_early = now.work < LEAST_WORK
        point = _movement(halfway.objective - now.objective, gap, best, is_early)
        if is_tree_leading and (halfway.nodes <= 1 or now.nodes < FEWEST_NODES):
            # What the root's cuts have gained says nothing of what more nodes will.
            halfway = max(halfway, next((each for each in moments if each.nodes > 1), now))
            is_early = True
        return point, _movement(now.bound - halfway.bound, gap, bounds, is_early)


def _movement(gain: float, gap: float, shortfalls: list[tuple[float, float]], is_early: bool) -> Movement:
    """`shortfalls` are each moment's time and distance from the last: NaN if both are infinite."""
    if math.isnan(shortfalls[-1][1]):
        return Movement()
    closed = 1.0 if gain == math.inf else gain / (gain + gap) if gain > 0 else 0.0
    since = next(seconds for seconds, shortfall in shortfalls if shortfall <= STILL * max(gap, 0.0))
    return Movement(_trend(closed, is_early), closed, since)


def _trend(closed: float, is_early: bool) -> Trend:
    if closed >= CREEPING:
        return "moving"
    if is_early:
        return "early"
    return "still" if closed < STILL else "creeping"
