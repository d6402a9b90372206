"""Designs from a few blocks that stand for all (sample average approximation)."""

import math
from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

from gdpcli.exact.rationals import rational
from gdpcli.lifting.forms import Form, evaluate, scaled, variable_part
from gdpcli.search.decomposition.extraction import Box, Values
from gdpcli.search.decomposition.jobs import Answer, Job
from gdpcli.search.decomposition.master import Master
from gdpcli.search.decomposition.scenarios import Scenario, Scenarios

WORK = 150_000  # of one tree over the design and several blocks
ACCURACY = 0.01  # of the cost
MOST_SAMPLES = 4  # each has the blocks that failed under the last one's design
MOST_ROUNDS = 30  # of Benders cuts


class Estimate(NamedTuple):
    """Of the objective under a design."""

    cost: float
    design: Values


class Sample:
    """Each of its blocks counts as often as there are blocks for each, in the cost and the linking rows."""

    def __init__(self, scenarios: Scenarios, blocks: Sequence[Scenario]) -> None:
        self.scenarios, self.whole, self.blocks = scenarios, scenarios.whole, blocks
        self.design = scenarios.design
        self.weight = rational(len(scenarios.blocks), max(1, len(blocks)))

    def job(self, box: Box, fixed: Values) -> Job:
        graph, structure, design = self.whole.graph, self.whole.structure, set(self.design.columns)
        constraints = [*self.design.constraints, *(k for block in self.blocks for k in block.constraints)]
        used = graph.columns_of(constraints) | design

        def scaled_up(form: Form) -> Form:
            return {j: a if j in design else a * self.weight for j, a in form.items() if j in used}

        linking = (graph.constraints[k].rows[0] for k in structure.rows if self.blocks)
        rows = [row._replace(form=scaled_up(row.form)) for row in linking if not row.is_equation()]
        cost = scaled_up(graph.program.objective)
        return Job(constraints, cost, 0.0, WORK, box, fixed, rows, structure.columns, share=ACCURACY)

    def solved(self, job: Job) -> Estimate | None:
        ((_, cost, point),) = self.whole.solver.map([job])
        return None if point is None else Estimate(cost, {j: point[j] for j in self.design.columns})

    def best_design(self, box: Box, wish: Values) -> Estimate | None:
        """By one tree, with the linking columns fixed that have a wish."""
        graph = self.whole.graph
        wanted = ((j, wish[j]) for j in self.whole.structure.columns if j in wish)
        whole = ((j, round(x) if graph.program.columns[j].integer else x) for j, x in wanted)
        return self.solved(self.job(box, {j: min(max(x, graph.lower[j]), graph.upper[j]) for j, x in whole}))

    def refined(self, design: Values) -> Estimate | None:
        """Each block is solved under a design, and then a local solve moves that with them."""
        jobs = [block.job(design, 0.0, block.work)._replace(share=ACCURACY) for block in self.blocks]
        point = dict(design)
        for answer in self.whole.solver.map(jobs):
            if answer.point is None:
                return None
            point.update(answer.point)
        job = self.job({}, {})
        return self.solved(job._replace(work=0, hint=point, start=None if job.rows else point, manner="lean"))

    def apart(self) -> list[Answer]:
        """Each block with a design of its own, and its share of that one's cost (wait and see)."""
        links, share = self.whole.structure.columns, self.share()
        return list(
            self.whole.solver.map(
                Job(
                    [*b.constraints, *self.design.constraints],
                    b.cost | share,
                    0.0,
                    b.work,
                    columns=links,
                    share=2 * ACCURACY,
                )
                for b in self.blocks
            )
        )

    def share(self) -> Form:
        return scaled(variable_part(self.scenarios.cost), rational(1, len(self.scenarios.blocks)))

    def cost_at(self, point: Values) -> float:
        """Of the blocks, with their shares of the design's."""
        own = sum(evaluate(block.cost, point) for block in self.blocks)
        return own + len(self.blocks) * evaluate(self.share(), point)

    def relaxed_cost(self, design: Values) -> float:
        """Of the blocks' relaxations under a design, with their shares of its cost."""
        planes = self.whole.solver.map(block.question(design) for block in self.blocks)
        share = evaluate(self.share(), design)
        return sum(plane.at(design) + share for plane in planes if not plane.is_feasibility)

    def relaxed_design(self, design: Values) -> Values:
        """The best for the blocks' relaxations, by Benders cuts from some design on."""
        master = Master(self.whole, self.design, self.scenarios.cost, {}, len(self.blocks), self.weight)
        for _ in range(MOST_ROUNDS):
            gain = master.add(
                list(self.whole.solver.map(block.question(design) for block in self.blocks)), design
            )
            value = master.value_at(design)
            if gain <= ACCURACY * abs(value) < math.inf or (better := master.solve(value)[1]) is None:
                break
            design = better
        return design


def typical_designs(scenarios: Scenarios, points: list[Values]) -> list[Values]:
    """From some blocks' own designs: the means of those that share their integers, and the largest values."""
    columns, links = scenarios.whole.program.columns, scenarios.whole.structure.columns
    groups = defaultdict(list)
    for point in points:
        groups[tuple(round(point[j]) for j in scenarios.design.columns if columns[j].integer)].append(point)
    commonest = sorted(groups.values(), key=len, reverse=True)[:2]
    wishes = [{j: fmean(point[j] for point in group) for j in links} for group in commonest]
    wishes += [{j: max(point[j] for point in group) for j in links} for group in commonest[:1]]
    completed = (Sample(scenarios, []).best_design({}, wish) for wish in wishes)
    return [each.design for each in completed if each]


def find_point(scenarios: Scenarios, wish: Values, box: Box, bound: float) -> Values | None:
    """Under a design that is wished for or, if a block cannot live with that, under another in a box."""
    for blocks, values in [([], wish)] * bool(wish) + [(scenarios.sample, {})] * MOST_SAMPLES:
        found = Sample(scenarios, blocks).best_design(box, values)
        if found is None and not values:
            break
        if found and (point := scenarios.operate(found.design, bound)):
            return point
    return None
