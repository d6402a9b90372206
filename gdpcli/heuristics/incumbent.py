"""The best point so far. Each candidate is refined, and then judged on the model as it is written."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from gdpcli.bounding.bounder import Bounder
from gdpcli.heuristics.branches import SAFE, Branches
from gdpcli.heuristics.candidates import Candidate, model_point, rounded
from gdpcli.heuristics.local.refinement import Refiner
from gdpcli.heuristics.nudging import nudged
from gdpcli.model.checking.check import Judge, Verdict
from gdpcli.techniques import Technique

LEAST_GAIN = 1e-6
"""A relaxation's solution that is better by a smaller share has only borrowed that from its violation."""


class Incumbent:
    """`objective` is in the sense of minimisation, and infinite until there is a point.

    A point that is within the tolerance, but cannot be refined, may owe everything to its violation.
    The best such is kept in `reserve`, and nothing is pruned against it until it is adopted.
    """

    needs_digits = True
    """Whether a feasible point is worth a run of Ipopt, for the last digits of its local optimum."""

    def __init__(self, judge: Judge, on_improvement: Callable[[], None]) -> None:
        self.judge = judge
        self.model = judge.model
        self.on_improvement = on_improvement
        self.point: list[float] | None = None
        self.objective = math.inf
        self.verdict: Verdict | None = None
        self.reserve: Candidate | None = None
        self.doubted = 0
        """How many candidates since the last better point were turned down for a branch that they may owe."""
        self.is_polished = False
        """Whether the point is known to be a local optimum to all its digits."""

    def offer(self, bounder: Bounder, values: Sequence[float], least_gain: float = -LEAST_GAIN) -> None:
        """Consider the values of a program's columns. Refining them must promise to gain some share."""
        before = self.point
        with bounder.techniques["solution-check"] as technique:
            self.consider(bounder, values, least_gain)
        technique.successes += self.point is not before

    def consider(self, bounder: Bounder, values: Sequence[float], least_gain: float) -> None:
        refiner = Refiner(bounder, list(values))
        if refiner.violation and not self.is_improved(refiner.objective(), least_gain):
            return
        is_refined = refiner.refine()
        if refiner.steps and not self.is_improved(refiner.objective(), -1e-12):
            return
        if self.model.original is None:
            bounder.effort.work += 2 * len(self.model.graph.nodes)
            found = self.judged(model_point(self.model, bounder.program, refiner.values))
        else:
            branches = Branches(self.judge, self.judged, bounder, refiner)
            found = branches.best(is_refined, self.objective)
            self.doubted += branches.has_doubted and found.objective >= self.objective
        if found.objective >= self.objective:
            return
        is_doubtful = found.verdict.is_strained or (found.verdict.inexact and refiner.is_at_pole())
        if (is_refined and not refiner.is_blunt) or not is_doubtful:
            self.improve(found)
        elif self.reserve is None or found.objective < self.reserve.objective:
            self.reserve = found

    def seek(self, technique: Technique, heuristic: Callable[[], object]) -> None:
        """Run a heuristic that has no turn in the schedule, unless it is switched off."""
        if technique.is_on:
            before = self.point
            with technique:
                heuristic()
            technique.successes += self.point is not before

    def is_improved(self, objective: float, share: float) -> bool:
        return not objective + share * abs(objective) >= self.objective

    def offer_if_feasible(self, bounder: Bounder, values: list[float] | None = None) -> None:
        """Offer some values, or else the LP's solution, if a quick test finds them feasible and better."""
        violations = bounder.violations
        if values is None:
            violations.take_solution()
        else:
            violations.take(values)
        if (objective := violations.objective()) < math.inf and self.is_improved(objective, 1e-12):
            self.offer(bounder, violations.values, LEAST_GAIN)

    def offer_point(self, point: list[float]) -> None:
        """A point that a search has accepted before."""
        if (found := self.judged(point)).objective < self.objective:
            self.improve(found)

    def judged(self, point: list[float]) -> Candidate:
        verdict = self.judge(point)
        objective = self.model.sign * verdict.objective if verdict.feasible else math.inf
        return Candidate(objective, point, verdict)

    def improve(self, found: Candidate) -> None:
        self.accept(found)
        self.is_polished, self.doubted = False, 0
        self.on_improvement()

    def accept(self, found: Candidate) -> None:
        self.objective, self.point, self.verdict = found

    @property
    def max_violation(self) -> float:
        return self.verdict.max_violation if self.verdict else 0.0

    @contextmanager
    def conceding(self, margin: float) -> Iterator[None]:
        """Within the block, a point may be worse by a margin if it meets the constraints more closely."""
        before, violation = (self.point, self.objective, self.verdict), self.max_violation
        self.objective += margin
        try:
            yield
        finally:
            if self.objective >= before[1] and self.max_violation >= violation:
                self.point, self.objective, self.verdict = before

    def tidy(self, worst: float) -> None:
        """Round away the solvers' noise, if the point stays as feasible and its objective below `worst`."""
        self.round_off(worst)
        if self.point is None or self.model.original is None:
            return
        if (point := nudged(self.model, self.point)) != self.point:
            found = self.judged(point)
            is_same = abs(found.objective - self.objective) <= 1e-9 * max(1.0, abs(self.objective))
            if is_same and found.objective <= worst and not found.verdict.leaning:
                self.accept(found)

    def round_off(self, worst: float) -> None:
        for digits in (6, 9, 13) if self.point is not None else ():
            point = rounded(self.model, self.point or (), digits)
            if point == self.point:
                return
            most_violation = max(self.max_violation, 1e-15)
            if self.judge.is_plainly_off(point, most_violation):
                continue
            objective, _, verdict = found = self.judged(point)
            change = (objective - self.objective) / max(1.0, abs(self.objective))
            is_as_feasible = not verdict.leaning and verdict.max_violation <= most_violation
            is_as_feasible &= verdict.clearance >= min(SAFE, self.verdict.clearance if self.verdict else SAFE)
            is_as_good = -1e-12 * abs(self.objective) <= objective - self.objective and change <= 1e-7
            if is_as_feasible and is_as_good and objective <= worst:
                self.accept(found)
                return
