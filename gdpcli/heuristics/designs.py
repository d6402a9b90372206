"""The fixed-integer NLP: fixes a *design*, an assignment of all the integers, and solves for the rest."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cached_property

from gdpcli.bounding.bounder import Bounder
from gdpcli.bounding.box import Branch
from gdpcli.heuristics.incumbent import Incumbent
from gdpcli.heuristics.local.nlp import Nlp, NlpSolution
from gdpcli.heuristics.local.successive import Descent, Successive

KEPT_PROGRAMS = 8  # NLPs; building one costs more than a solve, and holds much memory
BACKTRACKS = 8  # values turned in one fixing; each starts the propagation over
ITERATIONS = 300  # of Ipopt; a design that needs more seldom converges
FIRST_STEP = 0.3  # the first move limit of successive LPs, as a share of each operand's range


class Designs:
    """Its methods leave the bounder's box changed. `top` is the state that they start from.

    `presolved` gives the designs of the box as it is, presolved anew; None if that proves it empty.
    """

    def __init__(
        self, bounder: Bounder, incumbent: Incumbent, presolved: Callable[[], Designs | None]
    ) -> None:
        self.presolved = presolved
        self.bounder = bounder
        self.box = bounder.box
        self.incumbent = incumbent
        self.top = bounder.save()
        self.integers = bounder.undecided()
        self.visits: Counter[int] = Counter()
        self.polished: set[int] = set()
        self.programs: dict[int, Nlp] = {}

    @cached_property
    def successive(self) -> Successive:
        return Successive(self.bounder)

    def key(self) -> int:
        """Names the design in the box. Adding a half keeps -1 and -2 apart, which Python hashes alike."""
        return hash(tuple([self.box.lower[column] + 0.5 for column in self.integers]))

    def visit(self) -> int:
        """Count a visit to the design in the box. Returns how many there have been."""
        self.visits[key := self.key()] += 1
        return self.visits[key]

    def is_due(self) -> bool:
        """Whether to solve for the design in the box: ever more rarely, as it comes back."""
        return self.visit().bit_count() == 1

    def is_unpolished(self) -> bool:
        """True the first time that it is asked of the design in the box."""
        fresh = self.key() not in self.polished
        self.polished.add(self.key())
        return fresh

    def fix(self, point: list[float], first: Sequence[Branch] = (), only: list[int] | None = None) -> bool:
        """After some branches, fix the integers near a point, the surest first, and propagate.

        A value that empties the box is replaced by its neighbour, a few times over.
        """
        near = {
            j: point[j] if math.isfinite(point[j]) else 0.0 for j in (self.integers if only is None else only)
        }
        order = sorted(near, key=lambda j: _doubt(near[j]))
        turned: dict[int, int] = {}
        for _ in range(BACKTRACKS):
            self.bounder.restore(self.top)
            self.bounder.effort.work += 50 + 4 * len(self.integers)
            if not self.box.follow_where_possible(first):
                return False
            column = self.box.fix_in_turn(order, [turned.get(j, near[j]) for j in order])
            if column < 0:
                return self.box.propagate()
            if column in turned:
                break
            value = round(near[column])
            upward = near[column] > value or value <= self.box.base_lower[column]
            turned[column] = value + 1 if upward else value - 1
        return False

    def start(self, point: list[float]) -> list[float]:
        """The point within the box, with each defined column at its true value."""
        lower, upper = self.box.lower, self.box.upper
        inside = [min(max(x if math.isfinite(x) else 0.0, lower[j]), upper[j]) for j, x in enumerate(point)]
        self.bounder.violations.take(inside)
        self.bounder.effort.work += len(point) // 2
        return [x if math.isfinite(x) else inside[j] for j, x in enumerate(self.bounder.violations.values)]

    def descend(self, point: list[float], first_step: float = FIRST_STEP) -> Descent:
        """Successive LPs in the box as it is. Integers that are still open are taken as real."""
        descent = self.successive.descend(self.start(point), self.incumbent.objective, first_step)
        if descent.violation < 1e-3:
            self.incumbent.offer_if_feasible(self.bounder, descent.values)
        return descent

    def polish(self, point: list[float], is_feasible: bool = False) -> NlpSolution | None:
        """Solve the NLP of a point's design by Ipopt, from that point."""
        if not self.fix(point):
            return None
        start, key = self.start(point), self.key()
        nlp = self.programs.pop(key, None) or Nlp(self.bounder, start, is_feasible)
        if nlp.is_smooth:
            self.programs[key] = nlp
        if len(self.programs) > KEPT_PROGRAMS:
            del self.programs[next(iter(self.programs))]
        solution = nlp.solve(start, ITERATIONS)
        self.bounder.effort.nlps += 1
        best = self.incumbent.point
        if solution.converged:
            self.incumbent.offer(self.bounder, solution.values)
            self.incumbent.is_polished |= self.incumbent.point is not best
        else:
            self.incumbent.offer_if_feasible(self.bounder, solution.values)
        return solution


def _doubt(value: float) -> tuple[float, float]:
    """Of equally sure values the largest goes first, since a selected term decides its whole choice."""
    return abs(value - round(value)), -value
