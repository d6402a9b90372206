"""When the blocks' methods have a turn: before the tree on a large model, and between its nodes."""

import math
from collections.abc import Callable

from gdpcli.heuristics.start import try_idle
from gdpcli.search.decomposition.boxstep import boxstep
from gdpcli.search.decomposition.duals import Duals
from gdpcli.search.decomposition.fix_and_optimise import FixAndOptimise
from gdpcli.search.decomposition.incidence import Incidence
from gdpcli.search.decomposition.methods import BoundMethod, Method, PointMethod
from gdpcli.search.decomposition.relax_and_fix import first_point
from gdpcli.search.decomposition.repair import repair
from gdpcli.search.decomposition.shapes import Shape, shape_of
from gdpcli.search.decomposition.solver import BlockSolver
from gdpcli.search.decomposition.structure import find_structure
from gdpcli.search.decomposition.two_stage import two_stage
from gdpcli.search.decomposition.whole import Whole
from gdpcli.search.decomposition.windows import growing_windows
from gdpcli.search.run import Run
from gdpcli.search.subproblem import Subproblem

LARGE = 5000  # nonzeros, with three for each operation; from there on blocks are looked for at once
HEAD_START, WORK_FOR_EACH_ROW = 400_000, 300  # of the tree on a smaller model, which is often enough
LONG_HEAD_START = 4_000_000  # unless it has many hard scenarios; other blocks seldom finish a proof
BEYOND_HEURISTICS = 40_000
"""With fewer nonzeros, the tree and its heuristics get the long head start on a large model too."""
FEWEST_SCENARIOS = 8
NONCONVEX = 0.25  # operations for each scenario; with so many, one tree cannot split them all
COARSE_WAIT = 5  # long head starts, with fewer; each block is then much of the model, and its tree slow
MANY = 50  # blocks
VAST = 100_000  # nonzeros; beyond them even the LP of the whole is slow
LEAD_WORK = 600  # for each nonzero: some passes over the blocks
WITHOUT_POINT = 1 / 16  # of its share, for a leading method whose first design has failed
DETECTION_WORK = 6  # for each nonzero
CUTS_FIRST = 0.2  # of the root LP's work; the first rounds of cuts gain the most
ROUNDS = 20, 0.01  # of tangents, in an LP that is solved for its duals


class BlockSearch:
    """Until the blocks are looked for, and if there are none, it has no `whole` and does nothing."""

    def __init__(self, run: Run, top: Subproblem, make_solver: Callable[[Incidence], BlockSolver]) -> None:
        self.run, self.top, self.make_solver = run, top, make_solver
        self.whole: Whole | None = None
        self.methods: list[Method] = []
        self.is_main = False
        self.idle_point: list[float] | None = None
        """It does not count as a first point."""
        self.may_lead = True
        """False if a saved tree waits. The blocks' work is not saved, so short runs would never reach it."""
        lifted = top.bounder.lifted
        self.is_large = lifted.row_start[lifted.rows] + 3 * lifted.operations >= LARGE
        wait = 0 if self.is_large else HEAD_START + WORK_FOR_EACH_ROW * lifted.rows
        self.due = wait if run.techniques["blocks"].is_on else math.inf
        """The tree's work by which the blocks are looked for."""

    def detect(self) -> None:
        """A design with its scenarios needs no LP of the whole, and so can begin."""
        run, self.due = self.run, math.inf
        self.top.bounder.restore(self.top.designs.top)
        with run.techniques["blocks"] as technique:
            structure = find_structure(graph := Incidence(self.top.bounder))
            shape = shape_of(structure)
        run.effort.learning += DETECTION_WORK * graph.nonzeros
        if shape is None:
            return
        self.is_main = self.suits_two_stage(shape, graph)
        is_coarse = shape.kind == "variables" and shape.blocks < FEWEST_SCENARIOS
        head_start = LONG_HEAD_START * (COARSE_WAIT if is_coarse else 1)
        if not (self.is_main or self.is_large or run.effort.work >= head_start):
            self.due = head_start
            return
        technique.successes += 1
        run.monitor.blocks = str(shape)
        self.whole = whole = Whole(self.top, structure, shape, self.make_solver(graph))
        if self.is_main and not structure.rows:
            self.methods = [BoundMethod(whole, "two-stage", two_stage(whole), is_main=True)]

    def suits_two_stage(self, shape: Shape, graph: Incidence) -> bool:
        """Whether the blocks are likely to do better than the tree, which is good at a few or convex ones."""
        is_hard = graph.nonzeros > VAST or len(self.top.bounder.nonconvex()) >= NONCONVEX * shape.blocks
        free = sum(column.definition is None for column in graph.program.columns)
        has_recourse = free >= shape.blocks  # the samples of a fit decide nothing of their own
        return shape.kind == "variables" and shape.blocks >= FEWEST_SCENARIOS and is_hard and has_recourse

    def goes_first(self) -> bool:
        return not self.due

    def wants_duals(self) -> bool:
        return self.whole is not None and not self.methods

    def try_idle(self) -> None:
        """The blocks' first point waits for an LP of seconds, so one that needs none goes before."""
        incumbent, whole = self.run.incumbent, self.whole
        if (
            whole
            and whole.graph.nonzeros >= VAST
            and incumbent.point is None
            and self.top.bounder.lifted.choices
        ):
            incumbent.seek(self.run.techniques["start"], lambda: try_idle(self.top.designs))
            self.idle_point = incumbent.point

    def take_duals(self, work: float) -> None:
        """Of the root's LP, which has just been solved with some work. Its solution guides a first point."""
        whole, bounder = self.whole, self.top.bounder
        if whole is None or not bounder.lp.solved or bounder.lp.unbounded:
            return
        whole.duals, whole.guide = Duals(bounder, whole.graph), bounder.point()
        if whole.shape.kind == "variables":
            bounds = BoundMethod(whole, "two-stage", two_stage(whole), is_main=self.is_main)
        else:
            method = boxstep if whole.shape.kind == "rows" else growing_windows
            bounds = BoundMethod(whole, "lagrangean", method(whole))
        self.methods = [PointMethod(whole, "fix-and-optimise", FixAndOptimise(whole).turns()), bounds]
        is_urgent = whole.graph.nonzeros >= BEYOND_HEURISTICS
        wait = CUTS_FIRST * work if is_urgent else max(0, LONG_HEAD_START - self.run.effort.work)
        for each in self.methods:
            each.budget.balance = 0 if each.is_main else -wait * each.budget.ratio
        if is_urgent:
            self.find_first_point(whole)

    def find_first_point(self, whole: Whole) -> None:
        """The root's LP stays loaded."""
        incumbent, bounder = self.run.incumbent, self.top.bounder
        if (
            incumbent.point is self.idle_point
            and self.top.designs.integers
            and whole.shape.kind != "variables"
        ):
            state, heuristic = bounder.save(), repair if whole.shape.kind == "rows" else first_point
            incumbent.seek(self.run.techniques["relax-and-fix"], lambda: heuristic(whole))
            bounder.enter(state)

    def renew_duals(self) -> None:
        bounder = self.top.bounder
        if self.whole and self.whole.duals and bounder.lp.solved and not bounder.lp.unbounded:
            self.whole.duals, self.whole.guide = Duals(bounder, self.whole.graph), bounder.point()

    def after_root(self, solution: list[float]) -> None:
        if self.whole and self.whole.duals:
            self.whole.guide = solution

    def beside_lp(self, kind: type[Method] = Method) -> None:
        """The turns of some kind that are due, unless they would disturb the whole model's LP."""
        for method in self.methods:
            is_apart = isinstance(method, kind) and method.whole.shape.kind != "variables"
            while is_apart and self.is_open() and method.is_due():
                box = self.top.bounder.box.save()
                method.take_turn()
                assert self.top.bounder.box.save() == box, "the root's cuts would go on in a narrower box"

    def prices_rows(self) -> bool:
        """Whether the rows of many blocks are still being priced. Cuts would solve each block again."""
        is_many = (
            self.whole is not None and self.whole.shape.kind == "rows" and self.whole.shape.blocks >= MANY
        )
        return is_many and any(isinstance(each, BoundMethod) and each.is_ready() for each in self.methods)

    def is_waiting(self) -> bool:
        return any(each.is_due() for each in self.methods)

    def is_open(self) -> bool:
        return self.run.bound() < self.run.cutoff_bound()

    def lead(self) -> None:
        """Keep the tree's root waiting while the main method pays, but not for ever: it may do better."""
        effort = self.run.effort
        for method in self.methods if self.may_lead else ():
            end = effort.total + LEAD_WORK * method.whole.graph.nonzeros
            while self.is_open() and method.leads() and effort.total < end:
                method.take_turn()
                if self.run.incumbent.point is None:  # the whole model's heuristics may do better
                    method.budget.scale(WITHOUT_POINT)
                else:
                    method.budget.balance = 0

    def between_nodes(self) -> bool:
        """Take a turn if one is due."""
        if self.run.effort.work >= self.due:
            self.detect()
            if self.wants_duals():
                self.solve_root()
                self.take_duals(0)
            return True
        method = next((each for each in self.methods if each.is_due()), None)
        if method:
            method.take_turn()
        return method is not None

    def solve_root(self) -> None:
        """Without the tree's cuts, which may span blocks."""
        bounder = self.top.bounder
        bounder.restore(self.top.designs.top._replace(cuts=[]))
        pool, bounder.relaxation.pool = bounder.relaxation.pool, []
        try:
            bounder.relax(math.inf, *ROUNDS)
        finally:
            bounder.relaxation.pool = pool
