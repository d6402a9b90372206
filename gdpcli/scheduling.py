"""The scheduler: how much work each technique may do, and how that follows its successes.

A unit of *work* is about a microsecond. It comes from counts of pivots, entries and iterations, never from a
clock, so that a search repeats node for node.
"""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from gdpcli.techniques import Techniques

GROWTH, DECAY = 1.5, 0.9  # of a ratio, after a turn that has paid and after one that has not
PATIENCE = 10  # calls without a success, after which ever more are skipped


class Emphasis(NamedTuple):
    """What `--focus` does.

    The heuristics' share of the work is held between `least_share` and `most_share`, once there is a point.
    `points` and `bounds` multiply what the other techniques earn that seek the one or the other, and `plunge`
    how much worse than the best open node a child may look, for the tree to go on with it.
    """

    least_share: float = 0.0
    most_share: float = 1.0
    points: float = 1.0
    bounds: float = 1.0
    plunge: float = 1.0


EMPHASES = {
    "balanced": Emphasis(),
    "points": Emphasis(least_share=0.75, points=4.0, bounds=0.25, plunge=2.0),
    "bound": Emphasis(most_share=0.03, points=0.1, plunge=0.5),
}


@dataclass(slots=True)
class Effort:
    """The work of one search."""

    lps: int = 0
    nlps: int = 0
    work: int = 0
    learning: int = 0
    """The work of the search that learns and of the blocks' trees. No budget grows with it."""
    due: float = math.inf
    """The work by which the heuristic that is running should end."""
    assumed: str | None = None
    """The name of a column on which a proof took the residue of a reduced cost for 0."""
    techniques: Techniques = field(default_factory=Techniques)
    emphasis: Emphasis = EMPHASES["balanced"]

    @property
    def total(self) -> int:
        return self.work + self.learning

    def is_overdue(self) -> bool:
        return self.work > self.due


class Pace(NamedTuple):
    """A technique's work as a multiple of the rest of the tree's: at first, at least and at most."""

    first: float
    least: float
    most: float


class Budget:
    """A technique earns work as the rest of the search goes on, and spends it in turns."""

    def __init__(self, effort: Effort, pace: Pace, lead: float | None = None, weight: float = 1.0) -> None:
        """`lead` is its work to begin with: by default, what it has earned so far. Below 0, it waits.

        `weight` multiplies all that it earns from now on.
        """
        self.effort, self.pace, self.ratio, self.weight = effort, pace, pace.first, weight
        self.balance = pace.first * effort.work if lead is None else lead
        self.earned_at, self.began = effort.work, effort.total

    def left(self) -> float:
        """The work that it may do now. A turn begins with this call."""
        self.balance += self.weight * self.ratio * (self.effort.work - self.earned_at)
        self.earned_at, self.began = self.effort.work, self.effort.total
        return self.balance

    def allows(self) -> bool:
        return self.left() > 0

    def settle(self, paid: bool) -> None:
        """End a turn, and judge it."""
        self.charge()
        self.scale(GROWTH if paid else DECAY)

    def charge(self) -> None:
        """End a turn."""
        self.balance -= self.effort.total - self.began
        self.earned_at, self.began = self.effort.work, self.effort.total

    def scale(self, factor: float) -> None:
        self.ratio = min(self.pace.most, max(self.pace.least, factor * self.ratio))


class Backoff:
    """For a technique whose calls are too small for a budget: after many misses, it rests between them."""

    def __init__(self) -> None:
        self.misses = self.rest = 0

    def allows(self) -> bool:
        self.rest -= 1
        return self.rest <= 0

    def settle(self, paid: bool) -> None:
        self.misses = 0 if paid else self.misses + 1
        self.rest = self.misses - PATIENCE
