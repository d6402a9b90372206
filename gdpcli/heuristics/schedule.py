"""When to look for points, and by which heuristic. Each gets work in proportion to what it has found."""

import math
from collections.abc import Callable

from gdpcli.heuristics.base import Context, Focus, Heuristic
from gdpcli.heuristics.diving import Dive
from gdpcli.heuristics.local_diving import LocalDive
from gdpcli.heuristics.local_search import Anneal, Move, Restart
from gdpcli.heuristics.multistart import InteriorMultistart, Multistart
from gdpcli.heuristics.neighbourhoods import LinkedNeighbourhood, Rins

HEURISTICS = (
    Dive,
    Anneal,
    Multistart,
    Restart,
    Move,
    LocalDive,
    InteriorMultistart,
    LinkedNeighbourhood,
    Rins,
)
"""Of those that have done equally well, the first goes first."""

LEAST_SHARE, FRESH_SHARE, MOST_SHARE = 0.04, 0.2, 0.5  # of all work: always, after a new point, at most
FIRST_SHARE = 0.8  # while there is no point, which is the worst that a user meets
MANY_OPERATIONS = 1000  # with more, the root's LPs take longer than a few local searches
FIRST_RUNS = 6  # of such a search
LONG = 1e6
"""After this much work with no proof in sight, good designs are what the user is waiting for."""


class Schedule:
    """`bound` gives the search's, and `enough` that at which a node is fathomed."""

    def __init__(self, context: Context, bound: Callable[[], float], enough: Callable[[], float]) -> None:
        self.context, self.bound, self.enough = context, bound, enough
        self.incumbent, self.effort = context.designs.incumbent, context.designs.bounder.effort
        self.heuristics = [heuristic(context) for heuristic in HEURISTICS]
        self.work = self.improved_at = 0

    def share(self) -> float:
        """It is high while the incumbent is fresh, and while the gap is wide after much work."""
        work, best, bound = self.effort.work + 1, self.incumbent.objective, self.bound()
        if best == math.inf:
            return min(FIRST_SHARE, max(0.15, work / LONG))
        gap = (best - bound) / (abs(best) + 1e-9)
        freshness = self.improved_at / work
        need = min(1.0, work / (2 * LONG)) * min(1.0, 5 * gap) * min(1.0, freshness + 10 * LONG / work)
        return min(MOST_SHARE, LEAST_SHARE + FRESH_SHARE * freshness + MOST_SHARE * need)

    def is_due(self) -> bool:
        return self.work <= self.share() * self.effort.work

    def begin(self) -> None:
        """Before the first LP of a large model, which may take seconds: what needs none."""
        designs = self.context.designs
        if designs.bounder.lifted.operations > MANY_OPERATIONS and not designs.bounder.lifted.choices:
            focus = Focus(
                designs, designs.top, -math.inf, designs.start([0.0] * designs.bounder.lifted.columns), False
            )
            anneal, multistart = self.heuristics[1:3]
            for _ in range(FIRST_RUNS if anneal.applies(focus) or not designs.integers else 0):
                self.run(anneal if designs.integers else multistart, focus)

    def search(self, focus: Focus) -> None:
        """While the share lasts. An easy model gets one dive alone."""
        self.context.follow_incumbent()
        ready = [heuristic for heuristic in self.heuristics if heuristic.applies(focus)]
        while ready and focus.bound < self.enough():
            heuristic = min(ready, key=lambda each: (each.work + 1) / (1 + each.successes))
            self.run(heuristic, focus)
            if not heuristic.repeats:
                ready.remove(heuristic)
            if not self.is_due() or (isinstance(heuristic, Dive) and self.effort.work < LONG / 50):
                return

    def run(self, heuristic: Heuristic, focus: Focus) -> None:
        best, began = self.incumbent.objective, self.effort.work
        self.effort.work += 50
        heuristic.run(focus)
        heuristic.bounder.limits.check()
        heuristic.work += self.effort.work - began
        self.work += self.effort.work - began
        if self.incumbent.objective + 2e-4 * abs(self.incumbent.objective) < best:
            heuristic.successes += 1
            self.improved_at = self.effort.work
        self.context.follow_incumbent()
