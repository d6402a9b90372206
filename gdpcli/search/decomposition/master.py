"""The master problem of Benders decomposition: the design, and an estimate of each group of blocks' cost."""

import math
from collections.abc import Sequence
from copy import copy
from operator import itemgetter
from typing import NamedTuple, Self

from gdpcli.exact.numbers import nearest
from gdpcli.exact.rationals import MINUS_ONE, UNIT, ZERO, Rational, binary
from gdpcli.lifting.forms import ONE, Form, evaluate, in_doubles
from gdpcli.lifting.program import ROOT, Column, Program, Row
from gdpcli.search.decomposition.extraction import Block, Box, Values
from gdpcli.search.decomposition.optimality_cuts import Plane
from gdpcli.search.decomposition.trees import charged, own_run, solve_program
from gdpcli.search.decomposition.whole import Whole

GROUPS = 12  # more would make the master slower than the blocks, and fewer would need more rounds
KEPT = 100  # cuts of a group: those that have been the highest most lately
ACCURACY = 0.02  # of the gap
WORK = 1_000_000
VIOLATED = 1e-7  # by a feasibility cut, in the units of its block's LP


class MasterCut(NamedTuple):
    """The sum of some planes, as an exact row and in doubles."""

    row: Row
    plane: Plane


class Master:
    def __init__(
        self, whole: Whole, design: Block, cost: Form, box: Box, blocks: int, weight: Rational = UNIT
    ) -> None:
        """Each block counts `weight` times."""
        self.weight = weight
        self.whole, self.design, self.cost, self.box = whole, design, cost, box
        self.groups: list[list[MasterCut]] = [[] for _ in range(min(blocks, GROUPS))]
        self.feasibility: list[MasterCut] = []

    def within(self, column: int, lower: float, upper: float) -> Self:
        """Lists of cuts are never changed in place, so the copy may share them."""
        other = copy(self)
        other.box = {**self.box, column: (lower, upper)}
        return other

    def own_cost(self, design: Values) -> float:
        return evaluate(self.cost, {ONE: 1.0, **design})

    def value_at(self, design: Values) -> float:
        highest = (max((cut.plane.at(design) for cut in cuts), default=-math.inf) for cuts in self.groups)
        return self.own_cost(design) + nearest(self.weight) * sum(highest)

    def add(self, planes: Sequence[Plane], design: Values) -> float:
        """One for each block. Returns the gain at the design, which is infinite if that is cut off."""
        before, count, groups = self.value_at(design), len(self.groups), []
        for number, cuts in enumerate(self.groups):
            own = planes[number::count]
            if all(math.isfinite(plane.constant) and not plane.is_feasibility for plane in own):
                cuts = _with(cuts, _sum_of(own), design)
            groups.append(cuts)
        self.groups = groups
        broken = [plane for plane in planes if plane.is_feasibility and plane.at(design) > VIOLATED]
        deepest = sorted(broken, key=lambda plane: -plane.at(design))[:GROUPS]
        self.feasibility = [*self.feasibility, *(_sum_of([plane]) for plane in deepest)]
        after = self.value_at(design)
        return math.inf if deepest else after - before if after > before else 0.0

    def solve(self, known: float) -> tuple[float, Values | None]:
        """A bound, and the best design that was found. A group that has no cut yet leaves no bound."""
        whole = self.whole
        run = own_run(whole.run, ACCURACY * whole.gap(known))
        run.incumbent.objective = whole.run.incumbent.objective if self.weight == 1 else math.inf
        with charged(whole.run, run):
            bound = solve_program(self.program(), run, whole.solver.strategy, WORK)
        design = (
            dict(zip(self.design.columns, run.incumbent.point, strict=False)) if run.incumbent.point else None
        )
        return bound if all(self.groups) or bound == math.inf else -math.inf, design

    def program(self) -> Program:
        """Its variables are the design's columns, and then the groups' estimates."""
        cuts = [*self.feasibility, *(cut for cuts in self.groups for cut in cuts)]
        program = self.design.program(self.cost, self.box, {}, [cut.row for cut in cuts])
        place = len(program.rows) - len(cuts) + len(self.feasibility)
        for group in filter(None, self.groups):
            estimate = len(program.columns)
            program.columns.append(Column(ROOT, ("", None), None, itemgetter(len(program.variables))))
            program.variables.append({estimate: UNIT})
            program.objective[estimate] = self.weight
            for row in program.rows[place : place + len(group)]:
                row.form[estimate] = MINUS_ONE
            place += len(group)
        return program


def _with(cuts: list[MasterCut], new: MasterCut, design: Values) -> list[MasterCut]:
    """The one that is highest at the design goes first. The new one stays only if that is it."""
    best = max([*cuts, new], key=lambda cut: cut.plane.at(design))
    return [best, *(cut for cut in cuts if cut.plane.slopes != best.plane.slopes)][:KEPT]


def _sum_of(planes: Sequence[Plane]) -> MasterCut:
    slopes: Form = {}
    for plane in planes:
        for j, slope in plane.slopes.items():
            slopes[j] = slopes.get(j, ZERO) + binary(slope)
    constant = sum([binary(plane.constant) for plane in planes], ZERO)
    row = Row({j: a for j, a in slopes.items() if a}, -math.inf, -constant, ROOT)
    return MasterCut(row, Plane(nearest(constant), in_doubles(slopes)))
