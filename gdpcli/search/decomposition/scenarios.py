"""The blocks of a two-stage model, with their costs and their points under a design."""

import math

from gdpcli.lifting.forms import Form, evaluate
from gdpcli.search.decomposition.extraction import Block, Values
from gdpcli.search.decomposition.inner_hull import Known
from gdpcli.search.decomposition.jobs import Answer, Job
from gdpcli.search.decomposition.multipliers import Multipliers, Splitting
from gdpcli.search.decomposition.optimality_cuts import Question
from gdpcli.search.decomposition.relax_and_fix import RelaxAndFix
from gdpcli.search.decomposition.whole import Whole

SAMPLE_WEIGHT = 50  # of the blocks for which one tree seeks a design
MOST_FAILURES = 3  # of blocks under one design; then it is given up
LARGE = 40_000  # nonzeros; a pass over so many blocks takes seconds
HASTY = 0.004  # of the cost; while the tolerance is larger, a large model's blocks may do without trees
TRIED, LOSS = 8, 0.03  # blocks on which that is tried, and the share of the cost that it may lose
ACCURACY = 0.1  # of the gap, for all the blocks' trees together
FIRST_WORK, WORK_FOR_EACH_NONZERO = 5000, 200  # of one block's tree; it doubles while that falls short


class Scenario:
    """A block with its own part of the cost, the linking columns that it uses, and its known points."""

    def __init__(self, block: Block, cost: Form, links: list[int]) -> None:
        self.constraints, self.columns, self.cost, self.links = block.constraints, block.columns, cost, links
        self.work = FIRST_WORK + WORK_FOR_EACH_NONZERO * block.graph.size_of(block.constraints)
        self.known: list[Known] = []
        self.latest: Values | None = None
        """Its point under the last design."""

    def job(self, design: Values, gap: float, work: float) -> Job:
        return Job(
            self.constraints, self.cost, gap, work, fixed={j: design[j] for j in self.links}, hint=self.latest
        )

    def question(self, design: Values) -> Question:
        return Question(self.constraints, self.cost, {j: design[j] for j in self.links})

    def note(self, answer: Answer, gap: float) -> None:
        if (point := answer.point) is not None:
            known = Known(evaluate(self.cost, point), [point[j] for j in self.links])
            self.known += [known] * (known not in self.known)
        if answer.cost - answer.bound > 2 * gap:
            self.work *= 2


class Scenarios:
    """The `design` has the linking columns, and its `cost` is all that is no block's own."""

    def __init__(self, whole: Whole) -> None:
        self.whole, structure = whole, whole.structure
        self.design = Block(whole.graph, structure.design, structure.columns)
        objective, links = whole.program.objective, set(structure.columns)
        self.blocks = []
        for part in structure.parts:
            block = Block(whole.graph, part)
            cost = {j: objective[j] for j in block.columns if j in objective and j not in links}
            self.blocks.append(Scenario(block, cost, [j for j in block.columns if j in links]))
        own = {j for block in self.blocks for j in block.cost}
        self.cost = {j: a for j, a in objective.items() if j not in own}
        self.row_multipliers = whole.duals.row_multipliers(structure.rows) if whole.duals else {}
        count = len(self.blocks)
        self.hardest = self.blocks.copy()
        """The blocks in the order in which a design is tried: those that have failed go first."""
        self.is_large = whole.graph.nonzeros > LARGE
        size = min(count // 2, SAMPLE_WEIGHT * count // sum(whole.graph.weight))
        self.sample = whole.random.sample(self.blocks, max(1, size))
        self.size = 0.0
        """A guess at the objective."""
        self.operated: Values | None = None
        """The design of the blocks' latest points."""

    def tolerance(self, bound: float) -> float:
        return ACCURACY * self.whole.gap(bound, self.size) / len(self.blocks)

    def operate(self, design: Values, bound: float) -> Values | None:
        """Solve each block under a design, and offer the points together."""
        self.operated = design
        point = self.in_turn(design, bound) if self.whole.structure.rows else self.apart(design, bound)
        if point is not None:
            self.whole.offer(point)
        return point

    def apart(self, design: Values, bound: float) -> Values | None:
        """The blocks that find no point join the sample."""
        gap, point, order = self.tolerance(bound), dict(design), self.hardest
        is_hasty = self.is_large and gap * len(order) > HASTY * abs(self.size)
        work = self.least_work(design, gap) if is_hasty else math.inf
        jobs = [block.job(design, gap, min(work, block.work)) for block in order]
        failed: list[Scenario] = []
        for block, answer in zip(order, self.whole.solver.map(jobs), strict=True):
            block.note(answer, math.inf if is_hasty else gap)
            block.latest = answer.point
            point.update(answer.point or {})
            failed += [block] * (answer.point is None)
            if len(failed) == MOST_FAILURES:
                break
        self.hardest = [*failed, *(block for block in order if block not in failed)]
        self.sample += [block for block in failed if block not in self.sample]
        return None if failed else point

    def least_work(self, design: Values, gap: float) -> float:
        """On a few blocks, the least that does nearly as well as a tree: a local solve, or a dive too."""
        solver, blocks = self.whole.solver, self.hardest[:TRIED]
        best = list(solver.map([block.job(design, gap, block.work) for block in blocks]))
        if donor := best[0].point:
            for block in self.blocks:  # those that differ only in their data have their columns in one order
                if len(block.columns) == len(donor):
                    block.latest = block.latest or dict(zip(block.columns, donor.values(), strict=True))
        enough = sum(answer.cost + LOSS * abs(self.size) / len(self.blocks) for answer in best[1:])
        for work in (0, 1):
            if (
                sum(each.cost for each in solver.map([b.job(design, gap, work) for b in blocks[1:]]))
                <= enough
            ):
                return work
        return math.inf

    def in_turn(self, design: Values, bound: float) -> Values | None:
        whole, structure = self.whole, self.whole.structure
        if whole.duals is None:
            return None
        splitting = Splitting(whole.graph, structure.parts, structure.rows, structure.design)
        multipliers = Multipliers(splitting, self.row_multipliers, ())
        tolerance = self.tolerance(bound) * len(self.blocks)
        return RelaxAndFix(whole, splitting, multipliers, WORK_FOR_EACH_NONZERO).run(design, tolerance)
