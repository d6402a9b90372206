"""Branch and bound on the design alone, in which each block has its own copy of it (Cao and Zavala).

Without prices the blocks' bounds add up to the wait-and-see bound. A split of the design's box leaves all
the blocks as they are whose copy lies on the right side. Once they agree on the integers, their mean is
tried as a design, and its multipliers price the copies, so that no block gains at first by moving its own.
"""

import math
from collections.abc import Generator
from dataclasses import dataclass
from statistics import fmean

from gdpcli.lifting.forms import evaluate
from gdpcli.lifting.program import ROOT
from gdpcli.search.decomposition.boxes import Boxes, DesignBox
from gdpcli.search.decomposition.duals import local_duals
from gdpcli.search.decomposition.extraction import Values
from gdpcli.search.decomposition.lagrangean import Lagrangean
from gdpcli.search.decomposition.multipliers import Multipliers, Splitting
from gdpcli.search.decomposition.sampling import Sample, find_point
from gdpcli.search.decomposition.scenarios import Scenarios
from gdpcli.search.decomposition.splits import halves, is_splittable, width
from gdpcli.search.decomposition.whole import Turns

ROUGH = 0.07  # of the objective, for a large model's first bound
ACCURACY = 0.2  # of a box's gap, for all the blocks' trees together
AHEAD = 0.3  # of the gap; a box whose bound has passed the next one's by this much waits
PAID = 0.2  # of a box's gap, for new prices
WIDE, WIDE_IF_LARGE = 0.03, 0.15  # of the objective; a narrower first gap is not worth a trial of prices
BETTER = 0.8
MOST_TRIES = 6  # of a block's tree, each with more work


@dataclass(eq=False)
class Region(DesignBox):
    """A box of designs. It is split so many more times before it gets new prices."""

    dual: Lagrangean
    wait: int = 0


class Consensus:
    def __init__(self, scenarios: Scenarios) -> None:
        self.scenarios, self.whole, self.run = scenarios, scenarios.whole, scenarios.whole.run
        graph, structure = self.whole.graph, self.whole.structure
        self.splitting = Splitting(graph, structure.parts, structure.rows, structure.design)
        columns = graph.program.columns
        self.integers = [
            j for j in scenarios.design.columns if columns[j].integer and columns[j].scope == ROOT
        ]
        self.top = {j: (graph.lower[j], graph.upper[j]) for j in (*self.integers, *structure.columns)}
        multipliers = Multipliers(self.splitting, scenarios.row_multipliers, ())
        self.boxes = Boxes(Region(-math.inf, Lagrangean(self.whole, self.splitting, multipliers, {})))
        self.failures = 0

    def try_prices(self, point: Values, probe: Sample, loss: float) -> bool:
        """Begin with a point's prices, if some blocks then fall much less below it than a `loss`.

        They matter where a linking variable is worth nothing to one block alone, as the level of a CVaR.
        """
        whole, size = self.whole, abs(self.scenarios.size) / float(probe.weight)
        if not loss > (WIDE_IF_LARGE if self.scenarios.is_large else WIDE) * size:
            return False
        values = whole.descend(point, {})
        if (duals := local_duals(whole.top, whole.graph, values)) is None:
            return False
        dual = Lagrangean(whole, self.splitting, duals.multipliers(self.splitting), {})
        numbers = list(map(self.scenarios.blocks.index, probe.blocks))
        solved = list(dual.solve(numbers, ACCURACY * loss * float(probe.weight) / 2))
        if (
            sum(evaluate(dual.multipliers.costs[n], values) - dual.answers[n].bound for n in solved)
            < BETTER * loss
        ):
            self.boxes.lowest().dual = dual
            return True
        return False

    def turns(self) -> Turns:
        if self.scenarios.is_large and (best := self.run.incumbent.objective) < math.inf:
            root = self.boxes.lowest()
            for _ in root.dual.solve(range(len(root.dual.answers)), ROUGH * abs(best), "bound"):
                yield False
            root.dual.tries = [0] * len(root.dual.tries)
            self.note(root)
        while self.boxes:
            region = self.boxes.take()
            self.boxes.replace(region, (yield from self.improve(region)))
            self.whole.raise_bound(self.boxes.bound())
            yield True

    def gap(self, region: Region) -> float:
        return self.whole.gap(region.bound, self.scenarios.size)

    def note(self, region: Region) -> None:
        region.bound = max(region.bound, region.dual.bound())
        self.whole.raise_bound(min(region.bound, self.boxes.bound()))

    def improve(self, region: Region) -> Generator[bool, None, list[Region]]:
        if region.bound >= self.run.cutoff_bound():
            return []
        dual, tolerance = region.dual, ACCURACY * self.gap(region)
        numbers = [n for n in dual.unsettled(tolerance) if dual.tries[n] < MOST_TRIES]
        if numbers and dual.slack() > 2 * tolerance:
            yield from self.solve(region, numbers, tolerance)
            return [region]
        points = [answer.point for answer in dual.answers if answer.point]
        mean = {j: fmean([point[j] for point in points if j in point] or [0.0]) for j in self.top}
        if doubts := {j: doubt for j in self.integers if (doubt := _spread(points, j, mean[j])) > 1e-9}:
            return self.split(region, max(doubts, key=doubts.__getitem__), mean)
        if not region.wait and points:
            yield from self.price(region, mean)
            return [region]
        box = {**self.top, **dual.box}
        spread = {
            j: (_spread(points, j, mean[j]) + 1e-6 * width(box[j], mean[j])) / width(self.top[j], mean[j])
            for j in self.top
            if is_splittable(box[j], self.top[j], mean[j])
        }
        return self.split(region, max(spread, key=spread.__getitem__), mean) if spread and points else []

    def solve(self, region: Region, numbers: list[int], tolerance: float) -> Turns:
        """Until the box is no longer the one that matters most."""
        enough = min(self.run.cutoff_bound(), self.boxes.bound() + AHEAD * self.gap(region))
        stride = 1 + len(region.dual.answers) // 20
        for done, _ in enumerate(region.dual.solve(numbers, tolerance), 1):
            if done % stride == 0 or done == len(numbers):
                self.note(region)
                if region.bound >= enough and region.bound > self.boxes.bound():
                    return
                yield False

    def price(self, region: Region, mean: Values) -> Turns:
        """Try the blocks' mean design. Its prices stay if they raise the bound."""
        before, gap, dual = region.bound, self.gap(region), region.dual
        point = find_point(self.scenarios, mean, dual.box, before)
        yield False
        values = self.whole.descend(point, dual.box) if point else []
        is_open = values and region.bound < self.run.cutoff_bound()
        if is_open and (duals := local_duals(self.whole.top, self.whole.graph, values)):
            priced = Lagrangean(self.whole, self.splitting, duals.multipliers(self.splitting), dual.box)
            for _ in priced.solve(range(len(dual.answers)), ACCURACY * self.gap(region)):
                yield False
            region.dual = (
                priced if priced.bound() + priced.slack() / 2 > dual.bound() + dual.slack() / 2 else dual
            )
            self.note(region)
        if not self.gap(region) < (1 - PAID) * gap:
            self.failures += 1
            region.wait = 1 + self.failures // 2

    def split(self, region: Region, column: int, mean: Values) -> list[Region]:
        ends = region.dual.box.get(column, self.top[column])
        is_integer = self.whole.program.columns[column].integer
        return [
            Region(region.bound, region.dual.within(column, *half), max(0, region.wait - 1))
            for half in halves(ends, mean[column], is_integer)
        ]


def _spread(points: list[Values], column: int, mean: float) -> float:
    return sum(abs(point[column] - mean) for point in points if column in point) / max(1, len(points))
