"""How much of the work the heuristics get: most when the tree is getting nowhere and they have been."""

import math
from bisect import bisect
from typing import NamedTuple

from gdpcli.scheduling import Effort

LEAST_SHARE, FRESH_SHARE, MOST_SHARE = 0.04, 0.2, 0.65  # of all work: always, after a new point, at most
FIRST_SHARE = 0.8  # while there is no point, which is the worst that a user meets
FRUITLESS_SHARE = 0.45  # once they have long found none; the tree may be the better way there
LASTING_SHARE = 0.12  # of a search of seconds, however small its gap: the point may be what is missing
PATIENCE = 2_000_000  # work of the heuristics without a success, after which their share falls
CLOSING, STALLED = 0.6, 0.9  # shares of the gap that are left after the work has doubled
SLIGHT = 0.01  # a relative gap; below it there is ever less for them to find
LONG = 1e6
"""After this much work with no proof in sight, good designs are what the user is waiting for."""


class Moment(NamedTuple):
    """The work of the tree and of the heuristics, and the search's bound by then."""

    work: int
    spent: int
    bound: float


class Share:
    """`spent` is the work of the heuristics."""

    def __init__(self, effort: Effort) -> None:
        self.effort = effort
        self.spent = self.improved_at = self.spent_at_success = 0
        self.patience = PATIENCE
        self.history = [Moment(0, 0, -math.inf)]
        """At steps of a tenth more work."""

    def note_success(self) -> None:
        self.improved_at, self.spent_at_success = self.effort.work, self.spent

    def allows(self, best: float, bound: float) -> bool:
        work = self.effort.work + 1
        if work - self.spent > 1.1 * self.history[-1].work:
            self.history.append(Moment(work - self.spent, self.spent, bound))
        if self.spent < self.effort.emphasis.least_share * self.effort.work:
            return True
        if best == math.inf:
            most = max(FRUITLESS_SHARE, FIRST_SHARE * min(1.0, self.patience / (1 + self.spent)))
            return self.spent <= min(most, max(0.15, work / LONG)) * work
        if self.spent > self.effort.emphasis.most_share * work:
            return False
        least = max(LEAST_SHARE, LASTING_SHARE * min(1.0, work / (4 * LONG)))
        share = least + FRESH_SHARE * self.improved_at / work + MOST_SHARE * self.need(best, bound)
        # What they took while the tree stalled must not shut them out once it has nodes worth a dive.
        lately = self.spent - (before := self.halfway()).spent
        return self.spent <= min(MOST_SHARE, share) * work or lately < least * (
            work - self.spent - before.work
        )

    def halfway(self) -> Moment:
        """By the tree's own work, or a large share for the heuristics would itself pass for a stall."""
        return self.history[bisect(self.history, ((self.effort.work - self.spent) // 2, math.inf)) - 1]

    def need(self, best: float, bound: float) -> float:
        """From 0 to 1: high in a long search whose gap stays wide, while they keep finding points."""
        length = self.effort.work / (6 * LONG)
        gap = (best - bound) / (abs(best) + 1e-9) / SLIGHT
        hope = (self.patience + 2 * self.spent_at_success) / (1 + self.spent - self.spent_at_success)
        return math.prod(min(1.0, max(0.0, each)) for each in (length, gap, hope, self.stall(best, bound)))

    def stall(self, best: float, bound: float) -> float:
        """0 if the tree has been closing the gap in the later half of its work, and 1 if not."""
        before = self.halfway().bound
        if not -math.inf < before < best:
            return 1.0
        return ((best - bound) / (best - before) - CLOSING) / (STALLED - CLOSING)
