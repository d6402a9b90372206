"""What branching on each column has gained, and from that what a split is likely to be worth."""

from heapq import heapreplace
from typing import TypeAlias

import cython

from gdpcli.bounding.box import Branch
from gdpcli.numerics.vectors import Reals, integer_zeros, real_zeros
from gdpcli.search.splits import Split

if not cython.compiled:
    from math import exp, floor, inf, log

    from gdpcli.numerics.arithmetic import finite

Statistics: TypeAlias = tuple[list[float], list[int], float]

RELIABLE = 2
"""After this many observations, a branch's pseudocost is trusted."""
SHORTLIST = 40  # columns; strong branching never gets further down the ranking
LEAST = 1e-6
"""No gain counts for less than this share of the gap, or one flat side would hide the others."""


class Pseudocosts:
    """The gain in the bound per unit of distance, for each column down and up."""

    def __init__(self, columns: int) -> None:
        self.gain = real_zeros(2 * columns)
        self.count = integer_zeros(2 * columns)
        self.mean = 0.0
        self.observations = 0

    def slot(self, branch: Branch) -> int:
        return 2 * branch.column + (branch.upper == inf)

    def record(self, branch: Branch, gain: float) -> None:
        if branch.distance > 1e-12 and finite(gain):
            slot = self.slot(branch)
            rate = max(gain, 0.0) / branch.distance
            self.count[slot] += 1
            self.observations += 1
            self.gain[slot] += (rate - self.gain[slot]) / min(self.count[slot], 20)
            self.mean += (rate - self.mean) / min(self.observations, 200)

    def estimate(self, branch: Branch) -> float:
        return branch.distance * self.rate(self.slot(branch))

    def rate(self, slot: int) -> float:
        return self.gain[slot] if self.count[slot] else self.mean

    def is_reliable(self, split: Split) -> bool:
        for branch in split:  # noqa: SIM110 - a generator would not be compiled to a loop
            if self.count[self.slot(branch)] < RELIABLE:
                return False
        return True

    def score(self, split: Split, gains: list[float] | None, gap: float) -> float:
        """A tree of k-way splits that each gain g has ``k^(gap/g)`` leaves, so g / log(k) ranks them.

        g is the geometric mean of the gains, or of their estimates. Distances break the ties.
        """
        total = 0.0
        for k in range(len(split)):
            branch = split[k]
            gain = self.estimate(branch) if gains is None else gains[k]
            total += log(_capped(gain, branch.distance, gap))
        return exp(total / len(split)) / log(len(split))

    def shortlist(self, columns: list[int], point: Reals, gap: float) -> list[int]:
        """Of fractional columns, the few whose estimated gains have the largest product."""
        if len(columns) <= SHORTLIST:
            return columns
        best = [(-inf, 0)] * SHORTLIST
        least = -inf
        for column in columns:
            down = point[column] - floor(point[column])
            up = 1 - down
            score = _capped(down * self.rate(2 * column), down, gap)
            score *= _capped(up * self.rate(2 * column + 1), up, gap)
            if score > least:
                heapreplace(best, (score, column))
                least = best[0][0]
        return [column for _, column in best if column]

    def rank(self, splits: list[Split], gap: float) -> list[tuple[float, int]]:
        """Each split's score and position, the best first."""
        return sorted([(self.score(splits[k], None, gap), k) for k in range(len(splits))], reverse=True)

    def statistics(self) -> Statistics:
        return list(self.gain), list(self.count), self.mean

    def merge(self, statistics: Statistics) -> None:
        """Take over another worker's figures, where they rest on more observations."""
        gains, counts, mean = statistics
        for slot in range(len(counts)):
            if counts[slot] > self.count[slot]:
                self.gain[slot], self.count[slot] = gains[slot], counts[slot]
        self.mean = self.mean or mean


def _capped(gain: float, distance: float, gap: float) -> float:
    return min(gain, gap) + LEAST * gap * (1 + distance / (1 + distance))
