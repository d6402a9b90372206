"""A method of the blocks as the scheduler sees it: its turns, and whether they have paid."""

import math

from gdpcli.scheduling import Budget, Pace
from gdpcli.search.decomposition.whole import Turns, Whole

PACE, MAIN_PACE = Pace(0.5, 0.02, 2.0), Pace(8.0, 0.05, 16.0)
LEADING = 3.0
"""A method whose ratio is this high keeps the tree's root waiting."""
PATIENT = 0.2
"""A method that is far ahead of the tree waits for none of its work, until its ratio is below this."""
LEAST_TURN, TURN_SHARE = 100_000, 0.1  # work, and a share of all so far
AHEAD, PROMISING = 0.03, 0.3  # shares of its own gap that a bound closes: if it is the best, and if not
WORTHWHILE = 0.3
"""Points pay if they would close this share of the gap in as much work again as the search has done."""
WIDEST = 0.1  # of the objective; a wider gap is mostly the bound's


class Method:
    """Its ratio of the tree's work doubles when it has paid, and is halved when it has not."""

    def __init__(self, whole: Whole, name: str, turns: Turns, *, is_main: bool = False) -> None:
        """The main method of a model is one that can prove its optimum without the tree."""
        self.whole, self.run, self.turns, self.is_main = whole, whole.run, turns, is_main
        self.technique = whole.run.techniques[name]
        self.budget = Budget(whole.run.effort, MAIN_PACE if is_main else PACE, 1, self.weight())
        self.is_done = not self.technique.is_on
        self.spent, self.gain = 0, 0.0
        """Since it was last judged."""

    def weight(self) -> float:
        """What the run's focus makes of its share."""
        raise NotImplementedError

    def gap(self) -> float:
        """What it works to close."""
        raise NotImplementedError

    def has_paid(self) -> bool:
        raise NotImplementedError

    def is_ready(self) -> bool:
        return not self.is_done

    def leads(self) -> bool:
        return self.is_ready() and self.budget.ratio >= LEADING

    def is_due(self) -> bool:
        return self.is_ready() and self.budget.allows()

    def take_turn(self) -> None:
        effort, before = self.run.effort, self.gap()
        began, length = effort.total, LEAST_TURN + TURN_SHARE * effort.total
        self.budget.left()
        with self.technique:
            is_milestone = self.advance(began + length - self.spent, began + length)
        self.budget.charge()
        self.spent += effort.total - began
        self.gain += before - self.gap() if self.gap() < before else 0.0
        if is_milestone:
            paid = self.has_paid()
            self.technique.successes += paid
            self.budget.scale(2 if paid else 0.5)
            self.spent, self.gain = 0, 0.0
        if self.is_far_ahead() and self.budget.ratio >= PATIENT:
            self.budget.balance = max(self.budget.balance, 1)

    def is_far_ahead(self) -> bool:
        return False

    def advance(self, ripe: float, end: float) -> bool:
        """To the first milestone after some work, and then it returns True; or else to the turn's end."""
        run = self.run
        for is_milestone in self.turns:
            if is_milestone and run.effort.total >= ripe:
                return True
            if run.effort.total >= end or run.bound() >= run.cutoff_bound():
                return False
        self.is_done = True
        return True


class BoundMethod(Method):
    def weight(self) -> float:
        """A main method finds the points too."""
        return 1.0 if self.is_main else self.run.effort.emphasis.bounds

    def gap(self) -> float:
        """Without a point, only its changes mean anything."""
        best = self.run.incumbent.objective
        return (best if best < math.inf else 0.0) - self.whole.bound

    def is_ready(self) -> bool:
        """A first point is more urgent than a bound, and only a main method looks for one itself."""
        return not self.is_done and (self.is_main or self.run.incumbent.point is not None)

    def has_paid(self) -> bool:
        bound = self.whole.bound
        is_ahead = bound > -math.inf and bound >= self.run.frontier.tree_bound()
        if self.gain == math.inf:
            return is_ahead
        return self.gain > (AHEAD if is_ahead else PROMISING) * self.run.gap(bound)

    def is_far_ahead(self) -> bool:
        """Whether its gap is under half the tree's."""
        return 2 * self.run.gap(self.whole.bound) < self.run.gap(self.run.frontier.tree_bound()) < math.inf


class PointMethod(Method):
    def weight(self) -> float:
        return self.run.effort.emphasis.points

    def gap(self) -> float:
        return self.run.incumbent.objective

    def is_ready(self) -> bool:
        return not self.is_done and self.run.incumbent.point is not None

    def has_paid(self) -> bool:
        run = self.run
        gap = min(run.gap(run.bound()), WIDEST * abs(run.incumbent.objective)) + self.gain
        return self.gain > WORTHWHILE * gap * self.spent / run.effort.total
