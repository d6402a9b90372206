"""A first point, block after block: each takes what it shares with the earlier ones as given."""

import math

from gdpcli.exact.numbers import nearest
from gdpcli.exact.rationals import ZERO, binary
from gdpcli.search.decomposition.extraction import Block, Values
from gdpcli.search.decomposition.jobs import Job
from gdpcli.search.decomposition.linking_rows import LinkingRows
from gdpcli.search.decomposition.multipliers import Multipliers, Splitting
from gdpcli.search.decomposition.whole import Whole

DECIDED = 0.1  # an integer whose guide is this near to a whole number
ACCURACY = 0.05  # of the gap, for all the blocks' trees together
LARGEST_DIVED = 100_000  # nonzeros of a chain; dives give a better point than rounding, in twice the time
MOST_WORK = 100  # for each nonzero; past that, a block without a point ends the attempt
DESIGN_WORK = 100_000
RETREATS = 3  # a block that has no point frees the earlier ones next to it, then those next to them


class RelaxAndFix:
    """The later blocks are there as prices on what they share, and as their part of each linking row.

    Prices say little about an integer, so one that is shared with a later block is first tried at the
    guide's value. A block's tree has `work` for each nonzero; with none, any point near the guide will do.
    """

    def __init__(self, whole: Whole, splitting: Splitting, multipliers: Multipliers, work: float) -> None:
        self.whole, self.splitting, self.costs, self.work = whole, splitting, multipliers.costs, work
        self.guide = whole.guide
        self.rows = LinkingRows(whole.graph, splitting.rows, whole.guide)
        self.given: Values = {}
        self.point: Values = {}

    def run(self, design: Values, tolerance: float) -> Values | None:
        self.given, self.point = design, dict(design)
        self.rows.take(design)
        gap, effort = tolerance / len(self.costs), self.whole.run.effort
        end = effort.total + (MOST_WORK + self.work) * self.whole.graph.nonzeros
        for number in range(len(self.costs)):
            group = [number]
            for retreat in range(RETREATS + 1):
                (answer,) = self.whole.solver.map([self.job(group, gap, retreat)])
                if answer.point is not None:
                    break
                if effort.total > end:
                    return None
                group = self.widened(group)
            else:
                return None
            self.point.update(answer.point)
            self.rows.take(answer.point)
        return self.point

    def widened(self, group: list[int]) -> list[int]:
        """With the earlier blocks that it shares a column with, or else as many as it has."""
        splitting = self.splitting
        shared = (j for number in group for j in splitting.shared(number) if j not in self.given)
        near = {other for j in shared for other in splitting.holders[j] if other < group[-1]} - set(group)
        return sorted({*group, *(near or range(max(0, group[0] - len(group)), group[0]))})

    def job(self, group: list[int], gap: float, retreat: int) -> Job:
        blocks, holders = [self.splitting.blocks[number] for number in group], self.splitting.holders
        constraints = sorted({k for block in blocks for k in block.constraints})
        columns = {j for block in blocks for j in block.columns}
        fixed = {
            j: self.point[j]
            for j in columns
            if j in self.given or any(other < group[-1] and other not in group for other in holders[j])
        }
        hint = {j: x for j in columns if math.isfinite(x := self.guide[j])}
        for j in self.splitting.shared(group[0]) if not retreat else ():
            is_guided = self.whole.program.columns[j].integer and j in hint  # the LP may have left it out
            if is_guided and abs(hint[j] - round(hint[j])) < DECIDED:
                fixed.setdefault(j, round(hint[j]))
        prices = {j: sum(nearest(self.costs[number].get(j, ZERO)) for number in group) for j in columns}
        cost = {j: binary(price) for j, price in prices.items() if price}
        is_reserving = retreat < RETREATS or group[-1] == len(self.costs) - 1
        rows = self.rows.left_for(columns) if is_reserving else []
        work = self.work * self.whole.graph.size_of(constraints)
        return Job(
            constraints, cost, gap * len(group), work, fixed=fixed, rows=rows, hint=hint, manner="lean"
        )


def first_point(whole: Whole) -> None:
    """Along a chain or across a graph, with a design like that of the root's LP."""
    structure, duals = whole.structure, whole.duals
    assert duals is not None
    design = _design_near_guide(whole) if structure.columns else {}
    if design is not None:
        pieces = whole.pieces(sum(whole.graph.weight) / whole.shape.blocks)
        splitting = Splitting(whole.graph, pieces, structure.rows, structure.design)
        dives = whole.shape.kind == "chain" and whole.graph.nonzeros < LARGEST_DIVED
        method = RelaxAndFix(whole, splitting, duals.multipliers(splitting), 1 if dives else 0)
        if point := method.run(design, ACCURACY * whole.gap(whole.run.bound())):
            whole.offer(point)


def _design_near_guide(whole: Whole) -> Values | None:
    """The cheapest that has at least as much of each linking column, as a capacity should; or else any."""
    structure, graph = whole.structure, whole.graph
    block = Block(graph, structure.design, structure.columns)
    cost = {j: a for j, a in graph.program.objective.items() if j in block.columns}
    guided = (j for j in structure.columns if math.isfinite(whole.guide[j]))
    at_least = {j: (min(whole.guide[j], graph.upper[j]), graph.upper[j]) for j in guided}
    for box in (at_least, {}):
        (answer,) = whole.solver.map(
            [Job(structure.design, cost, 0.0, DESIGN_WORK, box, columns=structure.columns)]
        )
        if answer.point is not None:
            return answer.point
    return None
