"""Better points: each block in turn is solved anew, with what it shares fixed at the incumbent's values."""

from collections import Counter
from collections.abc import Generator

from gdpcli.lifting.forms import evaluate
from gdpcli.search.decomposition.extraction import Block
from gdpcli.search.decomposition.jobs import Job
from gdpcli.search.decomposition.linking_rows import LinkingRows
from gdpcli.search.decomposition.whole import OFFER_WORK, Turns, Whole

FIRST_SIZE, FEWEST_PARTS = 1800, 6  # nonzeros of a block; and parts in one, if only rows link them
ACCURACY = 0.03  # of the gap, for all the blocks' trees together
FIRST_WORK, WORK_FOR_EACH_NONZERO = 5000, 25  # of a block's tree
LITTLE = 0.1  # of the gap; after a sweep that gains less, the blocks or their trees grow
GROWTH = 1.6
LARGEST = 0.5  # of the whole's weight
OFFERS = 3  # times the work of an offer, between two


class FixAndOptimise:
    """Each sweep cuts the model in other places."""

    def __init__(self, whole: Whole) -> None:
        self.whole, self.run, graph = whole, whole.run, whole.graph
        self.largest = LARGEST * sum(graph.weight)
        parts = FEWEST_PARTS * sum(graph.weight) / whole.shape.blocks if whole.shape.kind == "rows" else 0
        self.weight = min(max(graph.weight_for(FIRST_SIZE), parts), self.largest)
        self.work = float(WORK_FOR_EACH_NONZERO)

    def turns(self) -> Turns:
        whole, incumbent = self.whole, self.run.incumbent
        while True:
            before, gap = incumbent.objective, whole.gap(self.run.bound())
            solved = yield from self.sweep(whole.neighbourhoods(self.weight), ACCURACY * gap)
            if not before - incumbent.objective > LITTLE * gap:
                self.weight = min(self.weight * GROWTH ** (0.5 + solved), self.largest)
                self.work *= GROWTH ** (1 - solved)
            yield True

    def sweep(self, pieces: list[list[int]], tolerance: float) -> Generator[bool, None, float]:
        """Returns the share of the blocks that were solved. It ends if someone else finds a better point."""
        whole, effort, gap = self.whole, self.run.effort, tolerance / len(pieces)
        rows = LinkingRows(whole.graph, whole.structure.rows, whole.values())
        blocks = [Block(whole.graph, piece) for piece in pieces]
        holders = Counter(j for block in blocks for j in block.columns)
        holders.update(whole.graph.columns_of(whole.structure.design).union(whole.structure.columns))
        answers = whole.solver.map(self.job(block, holders, rows, gap) for block in blocks)
        offered, is_better, solved = effort.total, False, 0
        for done, answer in enumerate(answers, 1):
            solved += answer.cost - answer.bound <= 2 * gap
            point = {j: x for j, x in (answer.point or {}).items() if holders[j] == 1}
            cost = {j: whole.program.objective[j] for j in point if j in whole.program.objective}
            if evaluate(cost, point) < evaluate(cost, rows.values) and rows.allow(point):
                rows.take(point)
                is_better = True
            if effort.total > offered + OFFERS * OFFER_WORK * whole.graph.nonzeros or done == len(blocks):
                if is_better:
                    whole.offer(dict(enumerate(rows.values)))
                offered, is_better, followed = effort.total, False, self.run.incumbent.point
                yield False
                if self.run.incumbent.point is not followed:
                    return solved / done
        return solved / len(blocks)

    def job(self, block: Block, holders: Counter[int], rows: LinkingRows, gap: float) -> Job:
        objective, start = self.whole.program.objective, {j: rows.values[j] for j in block.columns}
        fixed = {j: value for j, value in start.items() if holders[j] > 1}
        free = [j for j in block.columns if j not in fixed]
        cost = {j: objective[j] for j in free if j in objective}
        work = FIRST_WORK + self.work * block.graph.size_of(block.constraints)
        return Job(block.constraints, cost, gap, work, fixed=fixed, rows=rows.left_for(free), start=start)
