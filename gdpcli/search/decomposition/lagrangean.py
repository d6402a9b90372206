"""The dual function of a Lagrangean decomposition, at one set of multipliers and in one box."""

import math
from collections.abc import Iterator, Sequence
from copy import copy
from typing import Self

from gdpcli.lifting.forms import evaluate
from gdpcli.search.decomposition.extraction import Box, Values
from gdpcli.search.decomposition.jobs import Answer, Job, Manner
from gdpcli.search.decomposition.multipliers import Multipliers, Splitting
from gdpcli.search.decomposition.whole import Whole, check_bound

UNSOLVED = Answer(-math.inf)
FIRST_WORK, WORK_FOR_EACH_NONZERO = 10_000, 150  # of a block's tree; each further try has more
MORE_WORK = 3


class Lagrangean:
    """It has an answer for each block. One from a wider box still gives a bound, but perhaps no point."""

    def __init__(self, whole: Whole, splitting: Splitting, multipliers: Multipliers, box: Box) -> None:
        self.whole, self.splitting, self.multipliers, self.box = whole, splitting, multipliers, box
        self.answers = [UNSOLVED] * len(splitting.blocks)
        self.tries = [0] * len(splitting.blocks)
        """How often each block's tree has run out of work."""

    def bound(self) -> float:
        return self.multipliers.bound([answer.bound for answer in self.answers])

    def within(self, column: int, lower: float, upper: float) -> Self:
        other = copy(self)
        other.box, other.tries = {**self.box, column: (lower, upper)}, self.tries.copy()
        other.answers = [
            answer
            if answer.point and lower <= answer.point.get(column, lower) <= upper
            else Answer(answer.bound)
            for answer in self.answers
        ]
        return other

    def unsettled(self, tolerance: float) -> list[int]:
        """The blocks whose own gap is above twice their share of a tolerance."""
        most = 2 * tolerance / len(self.answers)
        return [
            n
            for n, each in enumerate(self.answers)
            if each.bound < math.inf and each.cost - each.bound > most
        ]

    def slack(self) -> float:
        """The most that solving the blocks further could add to the bound."""
        return sum(each.cost - each.bound for each in self.answers if each.bound < math.inf)

    def solve(self, numbers: Sequence[int], tolerance: float, manner: Manner | None = None) -> Iterator[int]:
        """Some blocks, each to its share of a tolerance. Yields each one's number when it is done."""
        gap, witness = tolerance / len(self.answers), self.whole.witness(self.box)
        jobs = (self.job(number, gap, witness)._replace(manner=manner) for number in numbers)
        for number, answer in zip(numbers, self.whole.solver.map(jobs), strict=True):
            if witness is not None:
                check_bound("a block's tree", answer.bound, self.multipliers.costs[number], witness)
            self.tries[number] += answer.cost - answer.bound > 2 * gap
            self.answers[number] = answer._replace(bound=max(answer.bound, self.answers[number].bound))
            yield number

    def job(self, number: int, gap: float, witness: Values | None) -> Job:
        block, cost = self.splitting.blocks[number], self.multipliers.costs[number]
        work = FIRST_WORK + WORK_FOR_EACH_NONZERO * block.graph.size_of(block.constraints)
        box = {j: ends for j, ends in self.box.items() if number in self.splitting.holders[j]}
        start = self.answers[number].point
        if (values := self.whole.values()) and all(a <= values[j] <= b for j, (a, b) in box.items()):
            known = {j: values[j] for j in block.columns}
            start = known if start is None or evaluate(cost, known) < evaluate(cost, start) else start
        return Job(
            block.constraints,
            cost,
            gap,
            work * MORE_WORK ** self.tries[number],
            box,
            start=start,
            witness=witness,
        )
