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
from gdpcli.exact.rationals import UNIT, binary
from gdpcli.heuristics.base import Context
from gdpcli.lifting.forms import Form, combine, evaluate
from gdpcli.lifting.program import ROOT
from gdpcli.scheduling import Budget, Pace
from gdpcli.search.decomposition.extraction import Block, Values
from gdpcli.search.decomposition.incidence import Incidence
from gdpcli.search.decomposition.inner_hull import Known, support
from gdpcli.search.decomposition.jobs import Job
from gdpcli.search.decomposition.structure import few_linking_rows
from gdpcli.search.decomposition.trees import Strategy, solve_job
from gdpcli.search.run import Run

HEAD_START = 60_000  # work of the tree; an easy model is solved by then
WORK_FOR_EACH_ROW = 100  # of the tree too, before the blocks are looked for
LEAST_WORK = 100_000  # that one block's tree may have, or else a fifth of the main tree's
PACE = Pace(2.0, 0.1, 8.0)
MOST_TRIES = 5  # of prices, for one cut
STEEPEST = 4.0  # a price times its form's range, in units of the objective
ACCURACY = 0.05  # of the root's gap, for all the linked blocks' trees together
ROUNDS = 10, 0.01  # of the root's other cuts
WIDEST = 1e6  # stands in for an open range


class LinkedBlock:
    """A block with its part of the objective, and of each linking row in which it has one."""

    def __init__(self, block: Block, rows: list[int]) -> None:
        self.block, graph, own = block, block.graph, set(block.columns)
        forms = (graph.program.objective, *(graph.constraints[k].rows[0].form for k in rows))
        self.objective, *links = ({j: form[j] for j in sorted(own & form.keys())} for form in forms)
        self.links = list(filter(None, links))
        self.known: list[Known] = []
        self.latest: Values = {}

    def at(self, point: Values | list[float]) -> Known:
        return Known(evaluate(self.objective, point), [evaluate(form, point) for form in self.links])

    def cost(self, prices: list[float]) -> Form:
        """``c - p q``, rounded to the doubles in which a cut can state it."""
        form = combine([(UNIT, self.objective), *zip((-binary(p) for p in prices), self.links, strict=True)])
        return {j: binary(value) for j, a in form.items() if (value := nearest(a))}

    def widths(self) -> list[float]:
        """Of the linking forms' ranges."""
        lower, upper = self.block.graph.lower, self.block.graph.upper
        sums = (
            sum(abs(nearest(a)) * min(upper[j] - lower[j], WIDEST) for j, a in form.items())
            for form in self.links
        )
        return [max(each, 1 / WIDEST) for each in sums]


class LagrangeanCuts:
    """Between the tree's nodes, it has turns at the root. That bound is the frontier's global dual bound."""

    def __init__(self, run: Run, context: Context, strategy: Strategy) -> None:
        self.run, self.context, self.strategy = run, context, strategy
        self.bounder = context.designs.bounder
        self.turns = self.search()
        wait = HEAD_START + WORK_FOR_EACH_ROW * self.bounder.lifted.rows
        self.budget = Budget(run.effort, PACE, -PACE.first * wait, run.effort.emphasis.bounds)
        self.technique = run.techniques["lagrangean-cuts"]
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
        rows, parts = few_linking_rows(graph := Incidence(self.bounder))
        blocks = [LinkedBlock(Block(graph, part), rows) for part in parts]
        while blocks and (solution := self.relax()):
            before, faults = len(self.cuts), self.faults()
            for linked in (
                linked
                for linked in blocks
                if not faults.isdisjoint(linked.block.defined.union(linked.block.columns))
            ):
                yield self.separate(linked, solution, self.tolerance(linked, len(blocks)))
            self.assemble(blocks, solution)
            if len(self.cuts) == before:
                return

    def relax(self) -> list[float] | None:
        """The solution in the base box with all the cuts, unless that closes the gap."""
        run, bounder, top = self.run, self.bounder, self.context.designs.top
        bounder.enter(State(b"", top.basis, self.cuts.copy(), top.holds_witness))
        bounder.cut_off(run.incumbent.objective)
        bound = bounder.relax(run.cutoff_bound(), *ROUNDS) if bounder.propagate() else math.inf
        run.frontier.global_bound = max(run.frontier.global_bound, min(bound, run.incumbent.objective))
        self.gap = run.gap(bound)
        return bounder.point() if -math.inf < bound < run.cutoff_bound() and bounder.lp.solved else None

    def faults(self) -> set[int]:
        """The columns that the root's solution has wrong. It is a point of any block that has none."""
        solution, result = self.bounder.solution, self.bounder.lifted.result
        return {*solution.fractional(), *(result[each.operation] for each in solution.violated())}

    def tolerance(self, linked: LinkedBlock, count: int) -> float:
        """The gap of a block's tree. One that nothing links is solved once, for good."""
        allowed = self.run.allowed_gap(
            min(abs(self.run.incumbent.objective), abs(self.run.frontier.global_bound))
        )
        return max(allowed / 4, ACCURACY * self.gap if linked.links else 0.0) / count

    def separate(self, linked: LinkedBlock, solution: list[float], tolerance: float) -> bool:
        """Whether a cut was found with ease."""
        scale, (relaxed, place) = abs(self.run.frontier.global_bound) + self.gap, linked.at(solution)
        limits = [STEEPEST * scale / width for width in linked.widths()]
        for _ in range(MOST_TRIES):
            prices, height, _ = support(linked.known, place, [0.0] * len(place), limits)
            height -= relaxed
            if height <= 2 * tolerance:
                break
            cost = linked.cost(prices)
            bound, is_solved = self.least(linked, cost, tolerance)
            if bound - evaluate(cost, solution) > (tolerance if prices else -tolerance):
                self.keep(cost, bound)
                return is_solved
            if not is_solved:
                break
        return False

    def least(self, linked: LinkedBlock, cost: Form, tolerance: float) -> tuple[float, bool]:
        """A bound on a cost in the block, and whether that is its optimum."""
        run = self.run
        job = Job(
            linked.block.constraints, cost, tolerance, max(LEAST_WORK, run.effort.work / 5), manner="full"
        )
        bound, value, point = solve_job(job, linked.block.graph, run, self.strategy)
        if point:
            linked.latest = point
            linked.known.append(linked.at(point))
        is_solved = point is not None and bound >= value - 2 * tolerance
        if not is_solved:
            self.budget.scale(1 / 4)
        return bound, is_solved

    def keep(self, cost: Form, bound: float) -> None:
        if bound == math.inf:
            self.run.frontier.global_bound = self.run.incumbent.objective
        else:
            self.cuts.append(Cut(tuple(cost), tuple(-nearest(a) for a in cost.values()), -bound, ROOT, -1))
            self.pool = None

    def assemble(self, blocks: list[LinkedBlock], solution: list[float]) -> None:
        """The blocks' latest points together. Where no row links them, that is the optimum."""
        designs, point = self.context.designs, solution.copy()
        for linked in blocks:
            for j, value in linked.latest.items():
                point[j] = value
        self.bounder.restore(designs.top)
        self.context.complete(designs, designs.start(point))
