"""From the values of a program to a point that takes its branches in truth.

Relaxations and local solvers see ``x < 5`` as ``x <= 5``. Their point at 5 takes the other branch, so it is
moved inside. It must not get there by violating ``x >= 5`` within the tolerance.
"""

import math
from collections.abc import Callable, Iterator
from functools import cached_property

from gdpcli.bounding.bounder import Bounder
from gdpcli.heuristics.candidates import NO_CANDIDATE, Candidate, model_point, rounded
from gdpcli.heuristics.local.refinement import Refiner
from gdpcli.model.checking.check import Judge
from gdpcli.model.checking.suspicion import BARELY, may_owe_a_branch
from gdpcli.model.conditions.completion import with_branches

CLEARANCE = 1e-6
"""The share of its size by which a strict inequality is met, if the gap allows: the terminal shows that."""
WIDER = (1e-5, 1e-4, 1e-3)
"""Far from the origin, a presolved program's sizes are too small for the rounding of the model's values."""
NARROWER = (1e-8, 1e-10, 1e-12)
FAR = (3 * BARELY, 1e-2, 0.3)  # for a point that only shows a branch to be open
AFFORDABLE = 0.1  # of the gap, that the clearance may cost
SAFE, AMPLE = 100, 1e7
"""In multiples of rounding: the room that any evaluation of the formulas sees, and that needs no more."""
DIGITS = 13  # rounding to these removes dust, and keeps the clearance


class Branches:
    """For the values of a refiner. `promised` is their objective, if they take the selected branches."""

    def __init__(
        self, judge: Judge, judged: Callable[[list[float]], Candidate], bounder: Bounder, refiner: Refiner
    ) -> None:
        self.judge, self.judged, self.bounder, self.refiner = judge, judged, bounder, refiner
        self.promised = refiner.objective()
        gap = max(judge.options.abs_gap, judge.options.gap * abs(self.promised))
        self.affordable = self.promised + AFFORDABLE * gap
        self.noise = 1e-3 * gap + 1e-12 * abs(self.promised)
        self.has_doubted = False
        self.close = refiner.nearly_closed(bounder.strict, CLEARANCE)

    @cached_property
    def is_open(self) -> bool:
        """Whether a point nearby takes the selected branches beyond doubt.

        A short push would also succeed where curves only touch.
        """
        for share in FAR:
            pushed = self.cleared(share)
            if pushed is None:
                return False
            point = model_point(self.judge.model, self.bounder.program, pushed.values)
            found = self.judged(point)
            is_alike = abs(found.objective - pushed.objective()) <= self.noise
            if is_alike and not may_owe_a_branch(self.judge, point):
                return True
        return False

    def best(self, is_refined: bool, to_beat: float) -> Candidate:
        found = self.as_it_stands(self.refiner, is_refined)
        is_clear = found.verdict.clearance >= (AMPLE if self.close else SAFE)
        keeps_promise = is_clear and found.objective <= self.promised + self.noise
        if keeps_promise or not (is_refined and self.bounder.strict):
            return found
        if self.affordable >= to_beat:  # the best point may be this one, as it was moved
            return found if is_clear else NO_CANDIDATE
        return min([found, *self.moved_inside()], key=self.rank)

    def rank(self, found: Candidate) -> tuple[float, float]:
        return max(found.objective, self.affordable), -found.verdict.clearance

    def as_it_stands(self, refiner: Refiner, is_refined: bool) -> Candidate:
        model, expected = self.judge.model, refiner.objective()
        point = model_point(model, self.bounder.program, refiner.values)
        earned = expected if is_refined else math.inf
        found = self.trusted(point, earned)
        if found.objective == math.inf and model.branchings:
            found = self.trusted(with_branches(self.judge, point), math.inf)
        if found.objective > expected + self.noise and (clean := rounded(model, point, DIGITS)) != point:
            found = min(found, self.trusted(clean, earned), key=self.rank)
        return found

    def trusted(self, point: list[float], earned: float) -> Candidate:
        """`earned` is the objective of the selected branches. A better point has taken others."""
        self.bounder.effort.work += 2 * len(self.judge.model.graph.nodes)
        found = self.judged(point)
        if found.objective == math.inf or not may_owe_a_branch(self.judge, point):
            return found
        if found.objective >= earned - self.noise and self.is_open:
            return found
        self.has_doubted = True
        return NO_CANDIDATE

    def moved_inside(self) -> Iterator[Candidate]:
        """As far as the gap allows, and the room."""
        found = NO_CANDIDATE
        for clearance in (CLEARANCE, *WIDER):
            if (pushed := self.cleared(clearance)) is None:
                break
            yield (found := self.as_it_stands(pushed, True))
            if found.objective <= pushed.objective() + self.noise and found.verdict.clearance >= SAFE:
                break
        for clearance in NARROWER:
            if found.objective > self.affordable and (pushed := self.cleared(clearance)):
                yield (found := self.as_it_stands(pushed, True))

    def cleared(self, share: float) -> Refiner | None:
        """With a share of their size as room in the strict inequalities that have less."""
        refiner = Refiner(self.bounder, list(self.refiner.values))
        return refiner if refiner.push(refiner.nearly_closed(self.bounder.strict, share), share) else None
