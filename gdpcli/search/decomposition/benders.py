"""Branch and bound on the linking variables alone (Cao and Zavala), with cuts from the blocks.

A block's cost is a function of the design x. The master has planes below it: Benders cuts from the block's
relaxation, which are cheap, and Lagrangean cuts from its tree (Li and Grossmann). For prices p, the tree's
bound L on ``cost - p x`` gives ``cost >= L + p x``. Such cuts reach the function's convex hull over a box,
so a box is split where that hull is too low.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from gdpcli.exact.rationals import binary
from gdpcli.lifting.forms import evaluate
from gdpcli.search.decomposition.boxes import Boxes, DesignBox
from gdpcli.search.decomposition.duals import local_duals
from gdpcli.search.decomposition.extraction import Box, Values
from gdpcli.search.decomposition.inner_hull import Known, Support, height_at, support
from gdpcli.search.decomposition.jobs import Job
from gdpcli.search.decomposition.master import Master
from gdpcli.search.decomposition.multipliers import Splitting
from gdpcli.search.decomposition.optimality_cuts import NO_DESIGN, Plane
from gdpcli.search.decomposition.scenarios import Scenario, Scenarios
from gdpcli.search.decomposition.splits import halves, is_splittable, width
from gdpcli.search.decomposition.whole import Turns, check_bound

PROMISING = 0.2  # of the gap; a point so near to the incumbent gets a local solve
CHEAP_GAIN = 0.1  # of the gap; while the relaxations' cuts gain more at the master's design, they go first
WORTH_CUTTING = 0.3  # of the gap; a box in which no cut can gain as much is split
MOST_STALLS = 3  # rounds of Lagrangean cuts in a row that gain little, before a box is split anyway
STEEPEST = 4.0  # a price times its column's range, in units of the block's cost


@dataclass(eq=False)
class Region(DesignBox):
    """A box of designs, with a master whose cuts hold in it."""

    master: Master
    stalls: int = 0


class Benders:
    def __init__(self, scenarios: Scenarios) -> None:
        self.scenarios, self.blocks = scenarios, scenarios.blocks
        self.whole = whole = scenarios.whole
        self.run = whole.run
        self.top = {j: (whole.graph.lower[j], whole.graph.upper[j]) for j in whole.structure.columns}
        master = Master(whole, scenarios.design, scenarios.cost, self.top, len(self.blocks))
        self.boxes = Boxes(Region(-math.inf, master))
        self.splitting = Splitting(whole.graph, whole.structure.parts, (), whole.structure.design)

    def turns(self) -> Turns:
        if design := self.scenarios.operated:
            self.add(self.boxes.lowest(), self.relaxed(design), design)
        while self.boxes:
            region = self.boxes.take()
            self.boxes.replace(region, self.children(region))
            yield True

    def children(self, region: Region) -> list[Region]:
        """Solve a box's master, and then cut or split it, unless another box is now much lower."""
        bound, design = region.master.solve(region.bound)
        region.bound = max(region.bound, bound)
        self.whole.raise_bound(min(self.boxes.bound(), region.bound))
        if region.bound >= self.run.cutoff_bound() or design is None:
            return []
        lowest = self.boxes.lowest() if self.boxes.open else region
        if region.bound > lowest.bound + CHEAP_GAIN * self.gap(lowest):
            return [region]
        return self.improve(region, design)

    def gap(self, region: Region) -> float:
        best = self.run.incumbent.objective
        return best - region.bound if math.isfinite(best - region.bound) else self.whole.gap(region.bound)

    def improve(self, region: Region, design: Values) -> list[Region]:
        master, gap, planes = region.master, self.gap(region), self.relaxed(design)
        estimate = master.value_at(design)
        if self.add(region, planes, design) > CHEAP_GAIN * gap:
            return [region]
        proposed = planes if design == self.scenarios.operated else self.try_design(design, region) or planes
        if region.bound >= self.run.cutoff_bound():
            return [region]
        gap, supports = self.gap(region), self.supports(region, design, proposed)
        reach = master.own_cost(design) + sum(each.height for each in supports) - estimate
        if reach > WORTH_CUTTING * gap and region.stalls < MOST_STALLS:
            gain = self.cut(region, design, planes, supports)
            region.stalls = 0 if gain > CHEAP_GAIN * gap else region.stalls + 1
            return [region]
        return self.split(region, design, supports)

    def try_design(self, design: Values, region: Region) -> list[Plane]:
        """Returns the slopes of the blocks' costs at their points, as planes; none if a point is missing."""
        whole, promising = self.whole, self.run.incumbent.objective + PROMISING * self.gap(region)
        if (point := self.scenarios.operate(design, region.bound)) is None:
            return []
        values = whole.listed(point)
        if evaluate(whole.program.objective, values) < promising:
            whole.descend(point, {})
        duals = local_duals(whole.top, whole.graph, values, held=self.top)
        payments = duals.payments(self.splitting) if duals else []
        return [Plane(-math.inf, {j: -paid for j, paid in each.items()}) for each in payments]

    def relaxed(self, design: Values) -> list[Plane]:
        return list(self.whole.solver.map(block.question(design) for block in self.blocks))

    def add(self, region: Region, planes: Sequence[Plane], design: Values) -> float:
        """Returns what the master's value at the design gains by a plane for each block."""
        if (witness := self.whole.witness(region.master.box)) is not None:
            for block, plane in zip(self.blocks, planes, strict=True):
                check_bound(
                    "a block's cut", plane.at(witness), {} if plane.is_feasibility else block.cost, witness
                )
        return region.master.add(planes, design)

    def inside(self, block: Scenario, box: Box) -> list[Known]:
        ranges = [box[j] for j in block.links]
        return [p for p in block.known if all(a <= x <= b for x, (a, b) in zip(p.links, ranges, strict=True))]

    def supports(self, region: Region, design: Values, planes: Sequence[Plane]) -> list[Support]:
        """Each block keeps its relaxation's prices, unless a known point shows that others cut deeper."""
        box, found, tolerance = region.master.box, [], self.scenarios.tolerance(region.bound)
        for block, plane in zip(self.blocks, planes, strict=True):
            points, place = self.inside(block, box), [design[j] for j in block.links]
            prices = [0.0 if plane.is_feasibility else plane.slopes.get(j, 0.0) for j in block.links]
            height = height_at(points, place, prices)
            if not points or any(p.links == place and p.cost < height + tolerance for p in points):
                found.append(Support(prices, height, []))
                continue
            size = max(abs(p.cost) for p in points) + self.gap(region) / len(self.blocks)
            limits = [STEEPEST * size / width(box[j], design[j]) for j in block.links]
            found.append(support(points, place, prices, limits))
            self.run.effort.learning += 800 + 30 * len(points)
        return found

    def cut(self, region: Region, design: Values, relaxed: Sequence[Plane], supports: list[Support]) -> float:
        """A Lagrangean cut for each block. Returns what they gain at the design."""
        box, gap = region.master.box, self.scenarios.tolerance(region.bound)
        slopes = [
            dict(zip(b.links, s.prices, strict=True)) for b, s in zip(self.blocks, supports, strict=True)
        ]
        witness = self.whole.witness(box)

        def job(block: Scenario, prices: Values) -> Job:
            cost = block.cost | {j: -binary(price) for j, price in prices.items() if price}
            own = {j: box[j] for j in block.links}
            is_inside = block.latest and all(a <= block.latest[j] <= b for j, (a, b) in own.items())
            return Job(
                block.constraints,
                cost,
                gap,
                block.work,
                own,
                start=block.latest if is_inside else None,
                witness=witness,
            )

        planes = []
        answers = self.whole.solver.map(map(job, self.blocks, slopes, strict=True))
        for block, prices, before, answer in zip(self.blocks, slopes, relaxed, answers, strict=True):
            block.note(answer, gap)
            plane = NO_DESIGN if answer.bound == math.inf else Plane(answer.bound, prices)
            is_deeper = plane.is_feasibility or before.is_feasibility or plane.at(design) > before.at(design)
            planes.append(plane if is_deeper else before)
        return self.add(region, planes, design)

    def split(self, region: Region, design: Values, supports: list[Support]) -> list[Region]:
        """The column in which the points that make up the hulls lie farthest from the design."""
        box = region.master.box
        spread = {j: 1e-6 * width(box[j], design[j]) for j in box}
        for block, each in zip(self.blocks, supports, strict=True):
            for point, weight in zip(self.inside(block, box), each.weights, strict=False):
                for j, value in zip(block.links, point.links, strict=True):
                    spread[j] += weight * abs(value - design[j])
        if not (wide := [j for j in box if is_splittable(box[j], self.top[j], design[j])]):
            return []
        j = max(wide, key=lambda j: spread[j] / width(self.top[j], design[j]))
        both = halves(box[j], design[j], self.whole.program.columns[j].integer)
        return [Region(region.bound, region.master.within(j, *half)) for half in both]
