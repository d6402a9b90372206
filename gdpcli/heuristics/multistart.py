"""Local solves from many starts. The integers that belong to no choice are relaxed, and then rounded."""

import math
from functools import cached_property
from typing import Protocol

from gdpcli.bounding.box import Branch
from gdpcli.heuristics.base import Context, Focus, Heuristic
from gdpcli.heuristics.local.lagrangian import Lagrangian
from gdpcli.heuristics.local.reduced import ReducedNlp, build_work
from gdpcli.heuristics.local.successive import Descent
from gdpcli.heuristics.polishing import LARGEST_FOR_LPS
from gdpcli.heuristics.rounding import opposite, to_nearest, up
from gdpcli.heuristics.start import flat_starts, random_start

EARLIEST = 100_000  # work; an easy model is solved by then
HANDICAP = 60_000  # work; a run is long, so the heuristics with short ones have that much first
PATIENCE = 1, 3  # times the work of building, that the search has done before: without a point, and with one
STAGES = 12  # local solves in a dive; each rounds a third of what is left
WHOLE = 1e-3  # an interior-point method stops about this near to a bound that hardly binds
NEARLY_FEASIBLE = 1e-4  # scaled violation
MANY_ROWS, MANY_COLUMNS = 50, 500
SPARSE = 600  # the most work of building, for each row and operation
MANY_OPERATIONS = 100
SLOWEST_BUILD = 2e-6  # seconds for each unit of work
KEPT_PROGRAMS = 4  # each holds the derivatives of one selection of terms


class LocalSolver(Protocol):
    def descend(self, start: list[float], best: float) -> Descent:
        """In the box as it is."""


class Multistart(Heuristic):
    """By the augmented Lagrangian, in the centre's terms or else the relaxation's."""

    needs_lps = False

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.work = HANDICAP if context.designs.integers else 0

    @cached_property
    def lagrangian(self) -> Lagrangian:
        return Lagrangian(self.bounder)

    def solver(self) -> LocalSolver:
        return self.lagrangian

    def applies(self, focus: Focus) -> bool:
        has_guide = self.context.centre or focus.designs is self.designs
        return bool(has_guide) and self.suits_model() and self.bounder.effort.work > EARLIEST

    def suits_model(self) -> bool:
        return not self.context.is_convex

    def is_hurried(self) -> bool:
        return self.bounder.effort.is_overdue()

    def run(self, focus: Focus) -> None:
        self.search(self.context.centre or focus.point)

    def search(self, guide: list[float]) -> None:
        """Once there is a centre, most runs make one move away from it, and keep part of its integers."""
        designs, context, random = self.designs, self.context, self.random
        is_near = bool(context.centre) and self.runs > 1 and random.random() < 0.6
        move = random.sample(context.moves, min(is_near, len(context.moves)))
        terms = [j for j in designs.integers if self.bounder.lifted.scope_of_indicator[j]]
        if not designs.fix(guide, [each for each in move if each.column in terms], terms):
            return
        solver = self.solver()
        if is_near:
            share = random.choice((0.5, 0.8, 1.0))
            kept = [j for j in self.bounder.undecided() if random.random() < share]
            random.shuffle(kept)
            self.follow_each(move + [Branch(j, round(guide[j]), round(guide[j])) for j in kept])
        if point := self.dive(solver, self.start()):
            self.finish(point)

    def start(self) -> list[float]:
        return random_start(self.context, is_first=not self.runs)

    def follow_each(self, branches: list[Branch]) -> None:
        """Leave out those that empty the box."""
        box, state = self.bounder.box, self.bounder.save()
        self.bounder.effort.work += 5 * len(branches)
        if not box.follow_where_possible(branches):
            self.bounder.restore(state)
            for half in (branches[: len(branches) // 2], branches[len(branches) // 2 :]) * (
                len(branches) > 1
            ):
                self.follow_each(half)

    def dive(self, solver: LocalSolver, start: list[float]) -> list[float] | None:
        """When its time is up, it rounds all that is left at once."""
        point = self.descend(solver, start)
        for stage in range(STAGES):
            if point is None:
                return None
            values = point
            doubts = sorted((abs(values[j] - round(values[j])), j) for j in self.bounder.undecided())
            if not (fractional := [j for doubt, j in doubts if doubt > WHOLE]):
                break
            if self.is_hurried():
                return self.descend(solver, values) if self.designs.fix(values) else None
            if self.runs % 2:
                roundings = [to_nearest(j, values[j]) for j in fractional]
            else:
                roundings = [up(j, values[j]) for j in sorted(fractional, key=lambda j: -(values[j] % 1))]
            point = self.round(solver, values, roundings[: 1 + len(roundings) * (3 + stage // 2) // 9])
        return point

    def round(self, solver: LocalSolver, point: list[float], roundings: list[Branch]) -> list[float] | None:
        """Take some roundings, or else the first alone, or else its opposite."""
        state = self.bounder.save()
        tried = {state.box}
        for attempt in [roundings] * (len(roundings) > 1) + [roundings[:1], [opposite(roundings[0])]]:
            self.bounder.restore(state)
            self.follow_each(attempt)
            if (box := self.bounder.box.save()) not in tried and (lower := self.descend(solver, point)):
                return lower
            tried.add(box)
        return None

    def descend(self, solver: LocalSolver, start: list[float]) -> list[float] | None:
        best = self.designs.incumbent.objective
        violation, objective, values, _ = solver.descend(self.designs.start(start), best)
        is_promising = violation < NEARLY_FEASIBLE and objective + 1e-6 * abs(objective) < best
        return values if is_promising and math.isfinite(objective) else None

    def finish(self, point: list[float]) -> None:
        """A first-order method or a rounding leaves the last digits to the design's own solvers."""
        designs, best = self.designs, self.designs.incumbent.objective
        if not designs.fix(point):
            return
        designs.incumbent.offer_if_feasible(self.bounder, designs.start(point))
        if designs.incumbent.objective == best and self.bounder.lifted.operations <= LARGEST_FOR_LPS:
            self.context.solve(designs, point, 1e-3)


class InteriorMultistart(Multistart):
    """By Ipopt, which copes with badly scaled equations, once the search has outlasted its building."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.programs: dict[bytes, ReducedNlp] = {}
        self.work += HANDICAP

    @cached_property
    def building(self) -> int:
        return build_work(self.bounder.program)

    @cached_property
    def flat_starts(self) -> list[list[float]]:
        return flat_starts(self.bounder.program) if self.is_large_system else []

    @cached_property
    def is_large_system(self) -> bool:
        """Smaller models do better from random starts. A flat one puts all of a packing in one place."""
        program = self.bounder.program
        free = sum(column.definition is None for column in program.columns)
        return free >= MANY_COLUMNS and len(program.rows) >= MANY_ROWS

    def applies(self, focus: Focus) -> bool:
        patience = PATIENCE[self.designs.incumbent.point is not None]
        is_due = super().applies(focus) and self.bounder.effort.work > patience * (EARLIEST + self.building)
        return is_due and self.has_time()

    def suits_model(self) -> bool:
        """A dive on a large convex model follows its true relaxation, of which the LP has only tangents."""
        is_large = self.bounder.lifted.operations >= MANY_OPERATIONS and not self.bounder.lifted.choices
        return (is_large and bool(self.designs.integers)) or super().suits_model()

    def is_hurried(self) -> bool:
        return super().is_hurried() and self.designs.incumbent.point is not None

    def has_time(self) -> bool:
        """Nothing can interrupt CasADi while it builds."""
        return bool(self.programs) or SLOWEST_BUILD * self.building < self.bounder.limits.remaining()

    def goes_first(self) -> bool:
        """On a sparse model whose difficulty is its rows, one run does what many first-order ones cannot."""
        lifted = self.bounder.lifted
        is_sparse = self.building <= SPARSE * (lifted.operations + lifted.rows)
        return self.is_large_system and is_sparse and self.has_time()

    def start(self) -> list[float]:
        return self.flat_starts.pop(0) if self.flat_starts else super().start()

    def solver(self) -> LocalSolver:
        key = bytes(self.bounder.box.lower[j] > 0.5 for j in self.bounder.lifted.indicator)
        known = self.programs.pop(key, None)
        self.programs[key] = known or ReducedNlp(self.bounder)
        if len(self.programs) > KEPT_PROGRAMS:
            del self.programs[next(iter(self.programs))]
        if not known:
            self.bounder.effort.due += self.building
            self.work -= self.building if len(self.programs) == 1 else 0  # `applies` has waited for the first
        return self.programs[key]
