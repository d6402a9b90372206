"""The Pareto front of two objectives, by the epsilon-constraint method (Haimes, Lasdon and Wismer, 1971).

Each point is the best of the first objective under a cap on the second, and then the best of the second
with the first held. The caps are evenly spaced at first. While points are lacking, they go into the widest
range of the second objective that may still hold one. Both objectives are signed here so that less is better.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from gdpcli.events import UNFINISHED, Outcome
from gdpcli.limits import INTERRUPTED, Limits
from gdpcli.model.checking.quantities import objective_values
from gdpcli.model.problem import Model
from gdpcli.studies.lexicographic import aimed_at, capped, in_order, starting_at, with_value
from gdpcli.studies.searches import Portion, Searches

ROOM = 0.01
"""Of the gap, what the first objective may give for the second. More would move points off the front."""
TOLERANCES = 10
"""Points are told apart if the second objective differs by this many feasibility tolerances, and two gaps."""
MOST_TRIES = 4  # caps for each point that is asked for; a whole discrete front takes at most two


class Point(NamedTuple):
    first: float
    second: float
    outcome: Outcome


def share_for(limits: Limits, points: int) -> Limits:
    """For the next of so many points. Most take less than their part, so each may take half as much again."""
    return Portion(limits, min(1.0, 1.5 / points))


class Front:
    """Before each search, `keep` is given the outcome and the front for the case that it never ends."""

    def __init__(
        self, searches: Searches, model: Model, count: int, keep: Callable[[Outcome, list[Outcome]], None]
    ) -> None:
        self.searches, self.model, self.count, self.keep = searches, model, count, keep
        self.first = searches.done[0]
        """The search for the best of the first objective, whose bound the result has."""
        self.seen: list[Point] = []
        self.points: list[Point] = []
        """Those of the `seen` that are told apart."""
        self.settled: list[tuple[float, float]] = []
        """Ranges of the second objective that hold no further point of the front."""
        self.unproven: list[Outcome] = []

    def trace(self) -> tuple[Outcome, list[Outcome]]:
        """Returns how the whole ended, with the first end's point; and the front, from that end on."""
        if self.first.point is None or self.first.status == "unbounded":
            return self.first, []
        top = self._first_end(self.first)
        bottom = self._other_end(top) if top and self.count > 1 else None
        for cap in self._caps(top, bottom) if top and bottom else ():
            self._under(cap)
        return self._standing()

    def _first_end(self, best: Outcome) -> Point | None:
        """A point of the front has a value for both objectives, which the first search has not asked for."""
        unfinished, limits = replace(best, status=UNFINISHED), self._share()
        self.keep(unfinished, [unfinished])
        if math.isnan(objective_values(self.model, best.point or ())[1]):
            self.model = with_value(self.model, 1)
            if (best := self.searches.run(self.model, limits)).status == "infeasible":
                message = f"{self.model.objectives[1].name} has no value at any point, so there is no front"
                best = Outcome("unproven", message)
            self.first = self.first if best.point is None else best
        return self._add(in_order(self.searches, self.model, best, room=ROOM, limits=limits))

    def _other_end(self, top: Point) -> Point | None:
        self._keep()
        limits = self._share()
        best = self.searches.run(starting_at(aimed_at(self.model, 1), top.outcome.point or ()), limits)
        if best.status == "unbounded":
            message = f"{self.model.objectives[1].name} has no limit, so the front has no other end"
            self.unproven.append(Outcome("unbounded", message))
            return None
        return self._add(in_order(self.searches, self.model, best, order=(1, 0), room=ROOM, limits=limits))

    def _caps(self, top: Point, bottom: Point) -> Iterator[float]:
        """A cap just below a point finds the next one of a discrete front. Other ranges are halved."""
        grid = [
            top.second + k * (bottom.second - top.second) / (self.count - 1) for k in range(1, self.count - 1)
        ]
        tried = set[float]()
        while len(self._front()) < self.count and len(tried) < MOST_TRIES * self.count and self._may_go_on():
            if not (ranges := list(self._open_ranges())):
                return
            low, high = max(ranges, key=lambda each: each[1] - each[0])
            fresh = [cap for cap in grid if cap not in tried and any(a < cap < b for a, b in ranges)]
            candidates = (*fresh, high - self._resolution(high), (low + high) / 2)
            if (cap := next((each for each in candidates if each not in tried), None)) is None:
                self.settled.append((low, high))
            else:
                tried.add(cap)
                yield cap

    def _under(self, cap: float) -> None:
        self._keep()
        below = max((each for each in self.seen if each.second <= cap), key=lambda each: each.second)
        model, limits = capped(self.model, 1, self.model.sign * cap), self._share()
        best = self.searches.run(starting_at(model, below.outcome.point or ()), limits)
        if best.status == "infeasible":  # the point below meets the constraints only by the tolerance
            self.settled.append((below.second, cap))
        elif point := self._add(in_order(self.searches, model, best, room=ROOM, limits=limits)):
            self.settled.append((point.second, cap))

    def _add(self, outcome: Outcome) -> Point | None:
        """One that lies right beside a known point, as on a continuous piece, takes no place in the front."""
        if outcome.status != "optimal":
            self.unproven.append(outcome)
        if outcome.point is None or outcome.status == "unbounded":
            return None
        first, second = (self.model.sign * value for value in objective_values(self.model, outcome.point))
        if math.isnan(first + second):
            return None
        self.seen.append(point := Point(first, second, outcome))
        if all(abs(each.second - second) > 2 * self._resolution(second) for each in self.points):
            self.points.append(point)
        self.settled.append((second, second))
        return point

    def _open_ranges(self) -> Iterator[tuple[float, float]]:
        """Each ends just where a point of the front is, or a cap that found nothing."""
        reached = math.inf
        for low, high in sorted(self.settled):
            if low - reached > 2 * self._resolution(low):
                yield reached, low
            reached = high if reached == math.inf else max(reached, high)

    def _resolution(self, value: float) -> float:
        options = self.searches.options
        return max(
            2 * options.gap * abs(value),
            2 * options.abs_gap,
            TOLERANCES * options.feas_tol,
            1e-9 * abs(value),
        )

    def _front(self) -> list[Point]:
        """Without the points that another dominates, which a search that was stopped may leave."""
        front: list[Point] = []
        for point in sorted(self.points, key=lambda each: each[:2]):
            if not front or point.second < front[-1].second:
                front.append(point)
        return front

    def _share(self) -> Limits:
        return share_for(self.searches.limits, max(1, self.count - len(self.points)))

    def _may_go_on(self) -> bool:
        """Only the time is shared out. Any other limit ends the whole."""
        is_stopped = any(
            each.status in ("node_limit", "memory_limit", "interrupted") for each in self.unproven
        )
        if not is_stopped and self.searches.limits.remaining() <= 0:
            is_interrupt = self.searches.limits.interrupted
            self.unproven.append(
                Outcome(*INTERRUPTED) if is_interrupt else Outcome("time_limit", "the time limit was reached")
            )
            return False
        return not is_stopped

    def _keep(self) -> None:
        whole, front = self._standing()
        self.keep(replace(whole, status=UNFINISHED, message=self._tally(front)), front)

    def _standing(self) -> tuple[Outcome, list[Outcome]]:
        first, front = self.first, self._front()
        outcomes = [replace(each.outcome, objective=self.model.sign * each.first) for each in front]
        whole = replace(first, status="optimal", message="")
        if outcomes:
            end = outcomes[0]
            whole = replace(whole, point=end.point, objective=end.objective, max_violation=end.max_violation)
        if self.unproven:
            ending = max(reversed(self.unproven), key=lambda each: each.status == "interrupted")
            whole = replace(whole, status=ending.status, message=ending.message + self._tally(outcomes))
        return self.searches.summed(whole), outcomes

    def _tally(self, front: list[Outcome]) -> str:
        proven = sum(each.status == "optimal" for each in front)
        return f", with {proven} of the front's {len(front)} points proven"
