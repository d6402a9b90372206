"""Chooses the splits: terms and integers by reliability branching, and then a column of an operation."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from statistics import geometric_mean
from typing import Any, NamedTuple

from gdpcheck.proof import rational
from gdpcli.certifying.disjunctions import Disjunctions
from gdpcli.certifying.estimators import value_of
from gdpcli.certifying.propagation import middle
from gdpcli.certifying.relaxation import Relaxation
from gdpcli.lp.stacked import Solution

FRACTION = 1e-6
RELIABLE = 2  # gains seen, before a pseudocost is trusted
TRIALS = 12  # candidates of a node that strong branching may try
NEGLIGIBLE = 1e-3  # of the gap; errors that are worth less do not explain it
MARGIN = 0.15  # of a range, that a split leaves on either side


class Case(NamedTuple):
    """A column goes up (1) or down (-1) to a value, which is some distance from the LP's."""

    column: int
    direction: int
    value: float
    distance: float


class Branch(NamedTuple):
    step: tuple[Any, ...]
    cases: Sequence[Case] = ()


class Brancher:
    def __init__(self, disjunctions: Disjunctions) -> None:
        self.writer, self.disjunctions = disjunctions.writer, disjunctions
        program = self.writer.program
        terms = {term for _, each in program.choices for term in each}
        self.integers = [j for j, is_whole in enumerate(program.is_whole) if is_whole and j not in terms]
        self.gains: dict[tuple[int, int], list[float]] = defaultdict(lambda: [0.0, 0])
        """Their sum, per unit of distance, and their count."""
        self.widths = [math.inf] * len(program.bounds)

    def learn(self, case: Case, gain: float) -> None:
        if math.isfinite(gain):
            record = self.gains[case.column, case.direction]
            record[0] += max(gain, 0.0) / case.distance
            record[1] += 1

    def choose(self, relaxation: Relaxation, solution: Solution, gap: float) -> Branch | None:
        """`gap` is the gain that would close the node."""
        if not solution.point:
            return self.blind()
        if candidates := list(self.discrete(solution.point)):
            return self.most_promising(candidates, relaxation, solution.value, gap)
        scores = self.errors(solution.point, relaxation.weights(solution))
        if sum(scores.values()) < NEGLIGIBLE * gap and (branch := self.undecided()):
            return branch
        j = max(scores, key=scores.__getitem__, default=0)
        return self.split(j, solution.point[j]) if scores.get(j) else self.blind()

    def discrete(self, point: Sequence[float]) -> Iterator[Branch]:
        writer = self.writer
        for k in self.disjunctions.open_choices():
            terms = writer.program.choices[k].terms
            if not any(point[j] > 1 - FRACTION and self.disjunctions.holds(j, point) for j in terms):
                yield Branch(("terms", k, []), [Case(j, 1, 1.0, max(1 - point[j], 0.1)) for j in terms])
        for j in self.enforced_integers():
            x = point[j]
            if writer.lower[j] < x < writer.upper[j] and FRACTION < (part := x % 1) < 1 - FRACTION:
                cases = Case(j, -1, x - part, part), Case(j, 1, x - part + 1, 1 - part)
                yield Branch(("split", j, rational(x - part)), cases)

    def most_promising(
        self, candidates: list[Branch], relaxation: Relaxation, value: float, gap: float
    ) -> Branch:
        lower, upper = self.writer.lower, self.writer.upper
        gap = gap if 0 < gap < math.inf else 1.0

        def possible(branch: Branch) -> list[Case]:
            return [case for case in branch.cases if case.value <= upper[case.column]]

        def score(branch: Branch) -> float:
            records = [(self.gains[case[:2]], case.distance) for case in possible(branch)]
            gains = [
                (total / count if count else gap / 10) * distance for (total, count), distance in records
            ]
            shares = [
                min(gain / gap, 1.0) + 1e-6 * distance
                for gain, (_, distance) in zip(gains, records, strict=True)
            ]
            return geometric_mean(shares or [1.0]) / math.log(max(len(shares), 2))

        for branch in sorted(candidates, key=score, reverse=True)[: TRIALS if math.isfinite(value) else 0]:
            for case in possible(branch) if len(candidates) > 1 else ():
                if self.gains[case[:2]][1] < RELIABLE:
                    j = case.column
                    ends = (case.value, upper[j]) if case.direction > 0 else (lower[j], case.value)
                    self.learn(case, min(relaxation.trial(j, *ends) - value, gap))
        return max(candidates, key=score)

    def errors(self, point: Sequence[float], weights: Mapping[int, float]) -> dict[int, float]:
        """Each operation's error, at its worth to the bound, counts for its operands by their shares left."""
        writer, scores = self.writer, defaultdict[int, float](float)
        floor = 1e-3 * max(weights.values(), default=1.0)
        for each in writer.program.operations:
            if writer.is_true(each.guard):
                x, y, z = (writer.clipped(j, point[j]) for j in (each.x, each.y, each.z))
                error = abs(value_of(each, x, y) - z)
                error = error if error < 1e30 else 1e30
                worth = weights.get(each.z, 0.0) + floor / max(1.0, abs(z))
                for j in (each.x, each.y) if error > 1e-13 * abs(z) else ():
                    scores[j] += error * worth * self.share(j)
        return scores

    def share(self, j: int) -> float:
        """Of a column's first finite range, that is left to split."""
        lower, upper = self.writer.lower[j], self.writer.upper[j]
        if upper - lower == math.inf:
            return 1e6 if min(abs(lower), abs(upper)) < 1e100 or lower == -upper else 0.0
        self.widths[j] = max(self.widths[j] if self.widths[j] < math.inf else 0.0, upper - lower)
        return (upper - lower) / self.widths[j] if upper - lower > max(1e-100, 1e-14 * abs(upper)) else 0.0

    def undecided(self) -> Branch | None:
        """A choice or a binary column that is still open, as one with a huge coefficient may hide."""
        writer = self.writer
        if choices := self.disjunctions.open_choices():
            return Branch(("terms", choices[0], []))
        binaries = (j for j in self.enforced_integers() if writer.upper[j] - writer.lower[j] == 1)
        return next((Branch(("split", j, rational(writer.lower[j]))) for j in binaries), None)

    def enforced_integers(self) -> list[int]:
        return [j for j in self.integers if self.writer.is_true(self.writer.program.owners[j])]

    def blind(self) -> Branch | None:
        """When the LP shows no fault, or nothing at all."""
        j = max([0, *self.writer.operands(), *self.enforced_integers()], key=self.share)
        return self.undecided() or (self.split(j, math.nan) if self.share(j) else None)

    def split(self, j: int, value: float) -> Branch:
        lower, upper = self.writer.lower[j], self.writer.upper[j]
        at = middle(lower, upper)
        if lower < 0 < upper and any(
            each.x == j and each.curve and (each.curve.pole or each.curve.rational is abs)
            for each in self.writer.program.operations
        ):
            at = 0.0
        elif at == lower / 2 + upper / 2 and math.isfinite(value):
            margin = MARGIN * (upper - lower)
            at = min(max((value + at) / 2, lower + margin), upper - margin)
        return Branch(("split", j, rational(at)))
