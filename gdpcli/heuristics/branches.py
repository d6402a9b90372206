"""From the values of a program to a point that takes its branches in truth.

Relaxations and local solvers see ``x < 5`` as ``x <= 5``. Their point at 5 takes the other branch, so it is
moved inside. It must not get there by violating ``x >= 5`` within the tolerance.
"""

import math
from collections.abc import Callable, Iterator

from gdpcli.bounding.bounder import Bounder
from gdpcli.heuristics.candidates import NO_CANDIDATE, Candidate, model_point, rounded
from gdpcli.heuristics.local.refinement import Refiner
from gdpcli.model.check import Judge
from gdpcli.model.completion import with_branches

CLEARANCE = 1e-6
"""The share of its size by which a strict inequality is met, if the gap allows: the terminal shows that."""
WIDER = (1e-5, 1e-4, 1e-3)
"""Far from the origin, a presolved program's sizes are too small for the rounding of the model's values."""
NARROWER = (1e-8, 1e-10, 1e-12)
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
        self.close = refiner.nearly_closed(bounder.strict, CLEARANCE)

    def best(self, is_refined: bool, to_beat: float) -> Candidate:
        found = self.as_it_stands(self.refiner, is_open=is_refined and not self.close)
        is_clear = found.verdict.clearance >= (AMPLE if self.close else SAFE)
        if not (is_refined and self.bounder.strict) or (
            is_clear and found.objective <= self.promised + self.noise
        ):
            return found
        if self.affordable >= to_beat:  # the best point may be this one, as it was moved
            return found if is_clear else NO_CANDIDATE
        return min([found, *self.moved_inside()], key=self.rank)

    def rank(self, found: Candidate) -> tuple[float, float]:
        return max(found.objective, self.affordable), -found.verdict.clearance

    def as_it_stands(self, refiner: Refiner, *, is_open: bool) -> Candidate:
        """`is_open` says that there are points nearby which meet the selected terms exactly and strictly."""
        model, expected = self.judge.model, refiner.objective()
        point, earned = (
            model_point(model, self.bounder.program, refiner.values),
            expected if is_open else math.inf,
        )
        found = self.trusted(point, earned)
        if found.objective == math.inf and model.branchings:
            found = self.trusted(with_branches(self.judge, point), math.inf)
        if found.objective > expected + self.noise and (clean := rounded(model, point, DIGITS)) != point:
            found = min(found, self.trusted(clean, earned), key=self.rank)
        return found

    def trusted(self, point: list[float], earned: float) -> Candidate:
        """A point that is better than some exact one nearby has taken other branches, or steps of a floor."""
        self.bounder.effort.work += 2 * len(self.judge.model.graph.nodes)
        found = self.judged(point)
        if found.objective < earned - self.noise and self.judge.may_owe_a_branch(point):
            return NO_CANDIDATE
        return found

    def moved_inside(self) -> Iterator[Candidate]:
        """As far as the gap allows. A push that all the nearly closed ones take shows them to be open."""
        found, is_open = NO_CANDIDATE, False
        for clearance in (CLEARANCE, *WIDER):
            if (pushed := self.pushed(clearance, clearance)) is None:
                break
            is_open = True
            yield (found := self.as_it_stands(pushed, is_open=True))
            if found.objective <= pushed.objective() + self.noise and found.verdict.clearance >= SAFE:
                break
        for clearance in NARROWER:
            if found.objective <= self.affordable:
                break
            pushed = self.pushed(clearance, CLEARANCE)
            is_open = is_open or pushed is not None
            if pushed := pushed or self.pushed(clearance, clearance):
                yield (found := self.as_it_stands(pushed, is_open=is_open))

    def pushed(self, clearance: float, within: float) -> Refiner | None:
        """With more room in the strict inequalities that have less than `within`."""
        refiner = Refiner(self.bounder, list(self.refiner.values))
        return (
            refiner if refiner.push(refiner.nearly_closed(self.bounder.strict, within), clearance) else None
        )
