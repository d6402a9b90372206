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
    InteriorMultistart,
    Restart,
    Move,
    LocalDive,
    LinkedNeighbourhood,
    Rins,
)
"""Of those that have done equally well, the first goes first."""

LEAST_SHARE, FRESH_SHARE, MOST_SHARE = 0.04, 0.2, 0.5  # of all work: always, after a new point, at most
FIRST_SHARE = 0.8  # while there is no point, which is the worst that a user meets
LEAST_TURN, TURN_SHARE = 300_000, 0.15  # work, and a share of all so far; one run must not starve the rest
MOST_TURNS = 10  # of one heuristic at a node; those that need a fresh relaxation are waiting
LASTING_SHARE = 0.12  # of a search of seconds, however small its gap: the point may be what is missing
MANY_OPERATIONS = 500  # with more, the root's LPs take longer than a few local searches
FIRST_WORK = 100  # of such a search, for each operation
PATIENCE = 600_000  # work of the heuristics without a success, after which their share falls
LONG = 1e6
"""After this much work with no proof in sight, good designs are what the user is waiting for."""


class Schedule:
    """`bound` gives the search's, and `enough` that at which a node is fathomed."""

    def __init__(self, context: Context, bound: Callable[[], float], enough: Callable[[], float]) -> None:
        self.context, self.bound, self.enough = context, bound, enough
        self.incumbent, self.effort = context.designs.incumbent, context.designs.bounder.effort
        self.heuristics = [heuristic(context) for heuristic in HEURISTICS]
        self.work = self.improved_at = self.work_at_success = 0

    def share(self) -> float:
        """It is high while the incumbent is fresh, and while the gap is wide and they keep finding points."""
        work, best, bound = self.effort.work + 1, self.incumbent.objective, self.bound()
        if best == math.inf:
            return min(FIRST_SHARE, max(0.15, work / LONG))
        gap = (best - bound) / (abs(best) + 1e-9)
        freshness, idle = self.improved_at / work, self.work - self.work_at_success
        patience = PATIENCE + 2 * self.work_at_success
        need = min(1.0, work / (2 * LONG)) * min(1.0, 5 * gap) * min(1.0, patience / (1 + idle))
        least = max(LEAST_SHARE, LASTING_SHARE * min(1.0, work / (4 * LONG)))
        return min(MOST_SHARE, least + FRESH_SHARE * freshness + MOST_SHARE * need)

    def is_due(self) -> bool:
        return self.work <= self.share() * self.effort.work

    def begin(self) -> None:
        """Before the first LP of a large model, which may take seconds: a search that needs none."""
        designs = self.context.designs
        lifted = designs.bounder.lifted
        if lifted.operations < MANY_OPERATIONS or lifted.choices:
            return
        focus = Focus(designs, designs.top, -math.inf, designs.start([0.0] * lifted.columns), False)
        heuristic = next(
            h for h in self.heuristics if type(h) is (Anneal if designs.integers else Multistart)
        )
        while not designs.integers or heuristic.applies(focus):
            if self.work > FIRST_WORK * lifted.operations * (4 if self.incumbent.point is None else 1):
                return
            self.run(heuristic, focus)

    def search(self, focus: Focus) -> None:
        """While the share lasts. An easy model gets one dive alone."""
        self.context.follow_incumbent()
        turns = {each: MOST_TURNS if each.repeats else 1 for each in self.heuristics if each.applies(focus)}
        while turns and focus.bound < self.enough():
            heuristic = min(turns, key=lambda each: (each.work + 1) / (1 + each.successes) ** 1.5)
            self.run(heuristic, focus)
            turns[heuristic] -= 1
            if not turns[heuristic]:
                del turns[heuristic]
            if not self.is_due() or (isinstance(heuristic, Dive) and self.effort.work < LONG / 50):
                return

    def run(self, heuristic: Heuristic, focus: Focus) -> None:
        best, began = self.incumbent.objective, self.effort.work
        self.effort.work += 50
        self.context.due = began + LEAST_TURN + TURN_SHARE * began
        heuristic.run(focus)
        heuristic.bounder.limits.check()
        heuristic.work += self.effort.work - began
        self.work += self.effort.work - began
        if self.incumbent.objective + 2e-4 * abs(self.incumbent.objective) < best:
            heuristic.successes += 1
            self.improved_at, self.work_at_success = self.effort.work, self.work
        self.context.follow_incumbent()
