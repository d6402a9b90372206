"""Lagrangean cuts (Karuppiah and Grossmann), with each block's prices chosen as for a Fenchel cut.

Let c be a block's cost and q its parts of the linking rows. For any prices p, the least of ``c - p q`` over
the block alone bounds that form in the whole model. The prices are those for which the block's known points
lie highest above the root's solution. With no linking row, the blocks' bounds add up to the optimum.
"""

import math
from collections.abc import Iterator

from gdpcli.bounding.bounder import State
from gdpcli.bounding.relaxation import Cut
from gdpcli.exact.numbers import nearest
from gdpcli.heuristics.base import Context
from gdpcli.lifting.forms import Form, evaluate
from gdpcli.lifting.program import ROOT
from gdpcli.scheduling import Budget, Pace
from gdpcli.search.decomposition.blocks import find_blocks, program_of
from gdpcli.search.decomposition.hull import InnerHull
from gdpcli.search.decomposition.pricing import Strategy, price
from gdpcli.search.run import Run

HEAD_START = 60_000  # work of the tree; an easy model is solved by then
WORK_FOR_EACH_ROW = 100  # of the tree too, before the blocks are looked for
LEAST_WORK = 100_000  # that one block's tree may have, or else a fifth of the main tree's
PACE = Pace(2.0, 0.1, 8.0)
MOST_TRIES = 5  # of prices, for one cut
STEEPEST = 4.0  # a price times its form's range, in units of the objective
ACCURACY = 0.05  # of the root's gap, for all the linked blocks' trees together
ROUNDS = 10, 0.01  # of the root's other cuts


class Decomposition:
    """Between the tree's nodes, it has turns at the root. That bound is the frontier's global dual bound."""

    def __init__(self, run: Run, context: Context, strategy: Strategy) -> None:
        self.run, self.context, self.strategy = run, context, strategy
        self.bounder = context.designs.bounder
        self.turns = self.search()
        wait = HEAD_START + WORK_FOR_EACH_ROW * self.bounder.lifted.rows
        self.budget = Budget(run.effort, PACE, -PACE.first * wait)
        self.technique = run.techniques["decomposition"]
        self.is_done = not self.technique.is_on
        self.cuts: list[Cut] = []
        self.pool: list[Cut] | None = None
        self.gap = math.inf

    def is_due(self) -> bool:
        """A worker's pool is replaced with each task, so the cuts may have to join it again."""
        relaxation = self.bounder.relaxation
        if self.cuts and relaxation.pool is not self.pool:
            unique = {(cut.columns, cut.values, cut.limit): cut for cut in relaxation.pool + self.cuts}
            relaxation.pool = self.pool = list(unique.values())
        return not self.is_done and self.budget.allows()

    def take_turn(self) -> None:
        with self.technique:
            paid = next(self.turns, None)
        self.technique.successes += bool(paid)
        self.budget.settle(bool(paid))
        self.is_done = paid is None

    def search(self) -> Iterator[bool]:
        """A turn for each block, in passes, until one finds no cut. Each tells whether it found one."""
        self.bounder.restore(self.context.designs.top)
        hulls = [InnerHull(block) for block in find_blocks(self.bounder)]
        while hulls and (solution := self.relax()):
            before, faults = len(self.cuts), self.faults()
            for hull in (hull for hull in hulls if not faults.isdisjoint(hull.block.columns)):
                yield self.separate(hull, solution, self.tolerance(hull, len(hulls)))
            self.assemble(hulls, solution)
            if len(self.cuts) == before:
                return

    def relax(self) -> list[float] | None:
        """The solution in the base box with all the cuts, unless that closes the gap."""
        run, bounder, top = self.run, self.bounder, self.context.designs.top
        bounder.enter(State(b"", top.basis, self.cuts.copy(), top.holds_witness))
        bounder.cut_off(run.incumbent.objective)
        bound = bounder.relax(run.cutoff_bound(), *ROUNDS) if bounder.propagate() else math.inf
        run.frontier.global_bound = max(run.frontier.global_bound, bound)
        self.gap = run.gap(bound)
        return bounder.point() if -math.inf < bound < run.cutoff_bound() and bounder.lp.solved else None

    def faults(self) -> set[int]:
        """The columns that the root's solution has wrong. It is a point of any block that has none."""
        solution, result = self.bounder.solution, self.bounder.lifted.result
        return {*solution.fractional(), *(result[each.operation] for each in solution.violated())}

    def tolerance(self, hull: InnerHull, count: int) -> float:
        """The gap of a block's tree. One that nothing links is solved once, for good."""
        allowed = self.run.allowed_gap(
            min(abs(self.run.incumbent.objective), abs(self.run.frontier.global_bound))
        )
        return max(allowed / 4, ACCURACY * self.gap if len(hull.block.forms) > 1 else 0.0) / count

    def separate(self, hull: InnerHull, solution: list[float], tolerance: float) -> bool:
        """Whether a cut was found with ease."""
        box, scale = self.bounder.box, abs(self.run.frontier.global_bound) + self.gap
        limits = [STEEPEST * scale / width for width in hull.widths(box.base_lower, box.base_upper)]
        for _ in range(MOST_TRIES):
            prices, height = hull.prices(solution, limits)
            if height <= 2 * tolerance:
                break
            cost = hull.cost(prices)
            bound, is_solved = self.least(hull, cost, tolerance)
            if bound - evaluate(cost, solution) > (tolerance if prices else -tolerance):
                self.keep(cost, bound)
                return is_solved
            if not is_solved:
                break
        return False

    def least(self, hull: InnerHull, cost: Form, tolerance: float) -> tuple[float, bool]:
        """A bound on a cost in the block, and whether that is its optimum."""
        run, box = self.run, self.bounder.box
        program = program_of(hull.block, self.bounder.program, box.base_lower, box.base_upper, cost)
        bound, point = price(program, run, self.strategy, tolerance, max(LEAST_WORK, run.effort.work / 5))
        if point:
            hull.add(point)
        is_solved = point is not None and bound >= evaluate(cost, hull.points[-1]) - 2 * tolerance
        if not is_solved:
            self.budget.scale(1 / 4)
        return bound, is_solved

    def keep(self, cost: Form, bound: float) -> None:
        if bound == math.inf:
            self.run.frontier.global_bound = bound
        else:
            self.cuts.append(Cut(tuple(cost), tuple(-nearest(a) for a in cost.values()), -bound, ROOT, -1))
            self.pool = None

    def assemble(self, hulls: list[InnerHull], solution: list[float]) -> None:
        """The blocks' latest points together. Where no row links them, that is the optimum."""
        designs, point = self.context.designs, solution.copy()
        for hull in hulls:
            for j, value in hull.points[-1].items() if hull.points else ():
                point[j] = value
        self.bounder.restore(designs.top)
        self.context.complete(designs, designs.start(point))
