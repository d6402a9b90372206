"""Bounds the objective of one program over a box: propagate, relax, cut."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from gdpcli.bounding.box import Box, Branch
from gdpcli.bounding.cuts.integer.separator import IntegerCuts
from gdpcli.bounding.cuts.separators import SEPARATORS, Separate, Separator
from gdpcli.bounding.locks import find_locks
from gdpcli.bounding.relaxation import Cut, Relaxation
from gdpcli.bounding.solution import Solution
from gdpcli.bounding.violations import Violations
from gdpcli.bounding.witness import Witness
from gdpcli.lifting.lifted import Lifted
from gdpcli.limits import Limits
from gdpcli.lp.fallback import Fallback
from gdpcli.lp.highs import WATCHED
from gdpcli.lp.milp import Milp
from gdpcli.lp.solver import NEAREST_REACH, LinearProgram
from gdpcli.operators.strict import POSITIVE
from gdpcli.scheduling import Backoff, Effort

MANY_CUTS = 0.02  # of the LP's rows
DENSE_PIVOTS = 3  # times the work of sparse ones


class State(NamedTuple):
    """All that a node hands to its children."""

    box: bytes
    basis: bytes
    cuts: list[Cut]
    holds_witness: bool


class Bounder:
    def __init__(self, lifted: Lifted, highs: Fallback, limits: Limits, effort: Effort) -> None:
        self.lifted = lifted
        self.program = lifted.program
        self.limits = limits
        self.effort, self.techniques = effort, effort.techniques
        self.box = Box(lifted)
        self.relaxation = Relaxation(self.box)
        self.matrix = self.relaxation.matrix
        self.lp = LinearProgram(self.matrix, highs)
        self.lp.proof.is_proof = True
        self.solution = Solution(self.relaxation, self.lp)
        self.violations = Violations(self.relaxation)
        self.witness: Witness | None = None
        self.cuts: list[Cut] = []
        self.exclusions: Sequence[Cut] = ()
        """Cuts that are part of the node's definition, and so are kept even when slack."""
        self.last_bound = -math.inf
        self.has_reduced_costs = False
        """Whether those of the last bound are still at hand. Strong branching and OBBT overwrite them."""
        self.counted = 0
        self.is_thorough = False
        """Whether it has all the separators."""
        self.defers_dense_cuts = False
        self.is_dense = False
        """Whether our simplex has run out of work on a round of many cuts. HiGHS then takes the others."""

    @cached_property
    def separators(self) -> list[tuple[Separator, Separate, Backoff]]:
        chosen = (each for each in SEPARATORS if each.basic or self.is_thorough)
        return [
            (each, each.prepare(self.solution), Backoff())
            for each in chosen
            if self.techniques[each.name].is_on
        ]

    @cached_property
    def integer_cuts(self) -> IntegerCuts:
        return IntegerCuts(self.solution, self.effort)

    @cached_property
    def strict(self) -> list[int]:
        """The operations that are strict inequalities."""
        return [k for k, operator in enumerate(self.lifted.operators) if operator is POSITIVE]

    def watch(self, point: Sequence[float]) -> None:
        self.witness = Witness(point, self.lifted)
        self.witness.present = self.witness.is_sharp()

    def begin(self, reach: int) -> bool:
        """Propagate everything once, and make the result the base. False if the box is empty."""
        self.box.wake_all()
        if not self.propagate(reach):
            return False
        self.box.rebase()
        find_locks(self.relaxation, self.solution.needs)
        return True

    def save(self) -> State:
        watched = self.witness is not None and self.witness.present
        return State(self.box.save(), bytes(self.matrix.basis), self.cuts, watched)

    def restore(self, state: State) -> None:
        """Go back to a state, for a heuristic, which the witness has no say in."""
        self.box.restore(state.box)
        self.matrix.basis[:] = state.basis
        self.cuts = state.cuts
        self.exclusions = ()
        self.lp.proof.is_proof = False
        if self.witness:
            self.witness.present = False

    def enter(self, state: State, branches: Sequence[Branch] = (), exclusions: Sequence[Cut] = ()) -> bool:
        """Go to a node. False if its branches leave nothing of the box."""
        self.restore(state)
        self.exclusions = exclusions
        self.lp.proof.is_proof = True
        if self.witness and state.holds_witness:
            self.witness.follow(branches, exclusions)
        return self.box.follow(branches)

    def cut_off(self, objective: float) -> None:
        if objective < math.inf:
            self.box.cut_off(objective)
            if self.witness:
                self.witness.cut_off(objective)

    def propagate(self, reach: int = 0) -> bool:
        """Feasibility-based bound tightening (FBBT). False if the box is empty."""
        with self.techniques["fbbt"] as fbbt:
            possible = self.box.propagate(reach)
        fbbt.successes += not possible
        return self.audit("propagation", possible)

    def audit(self, step: str, possible: bool) -> bool:
        """Every narrowing of the box passes through here."""
        if self.witness:
            self.witness.check_bound(step, -math.inf if possible else math.inf)
            self.witness.check_box(step, self.box.lower, self.box.upper)
        return possible

    def relax(self, cutoff_bound: float, rounds: int, stall: float = 0.0) -> float:
        """Solve the relaxation of the box as it is now, with rounds of cuts."""
        if not (self.can_refine() and self.refine()):
            self.relaxation.build([*self.exclusions, *self.cuts] if self.exclusions else self.cuts)
        self.solve(cutoff_bound)
        return self.add_rounds(cutoff_bound, rounds, stall)

    def add_rounds(self, cutoff_bound: float, rounds: int, stall: float, *, is_top: bool = False) -> float:
        """Of cuts to the solved LP, until the bound is `cutoff_bound`.

        A round that closes less than the share `stall` of the way there is the last. Dense cuts are
        sought only at the top of a tree, or where many rounds are allowed.
        """
        bound = self.last_bound
        for done in range(1, rounds + 1):
            if bound >= cutoff_bound or not self.lp.solved:
                break
            # Tangents stop a ray only if they touch beyond the optimum, wherever that is.
            goes_further = self.lp.unbounded and rounds > 3 and done <= 7
            self.lp.reach *= 10 if goes_further else 1
            if not ((found := self.separate(with_dense=is_top or rounds > 3)) or goes_further):
                break
            before, bound = bound, max(bound, self.solve_round(cutoff_bound, found))
            if bound - before < stall * (
                cutoff_bound - before if cutoff_bound < math.inf else 0.1 * abs(before)
            ):
                break
            if done % 8 == 0 and self.lp.solved and not self.lp.unbounded:
                self.relaxation.build([*self.exclusions, *self.tight_cuts()])
                bound = max(bound, self.solve(cutoff_bound))
        self.keep_tight_cuts()
        self.lp.reach = NEAREST_REACH
        return bound

    def admit_dense_cuts(self) -> None:
        """The solution will move far, so the separators that were resting are asked again."""
        self.defers_dense_cuts = False
        self.separators = [(separator, separate, Backoff()) for separator, separate, _ in self.separators]

    def solve_round(self, cutoff_bound: float, cuts: int) -> float:
        if cuts < MANY_CUTS * self.matrix.rows:
            return self.solve(cutoff_bound)
        self.lp.is_dense, had_basis = self.is_dense and not self.defers_dense_cuts, self.lp.has_basis()
        try:
            bound = self.solve(cutoff_bound)
        finally:
            self.lp.is_dense = False
        self.is_dense |= had_basis and self.lp.solved and not self.lp.at_vertex and self.matrix.rows > WATCHED
        return bound

    def can_refine(self) -> bool:
        """Whether the matrix is that of the node above. Each solved node has its own list of cuts."""
        return self.relaxation.origin is self.cuts and not self.exclusions

    def refine(self) -> bool:
        with self.techniques["warm-lp"] as technique:
            is_refined = self.relaxation.refine()
        technique.successes += is_refined
        return is_refined

    def keep_tight_cuts(self) -> None:
        if self.lp.solved:
            self.cuts = self.tight_cuts()
        is_refinable = self.lp.solved and not (self.lp.unbounded or self.exclusions)
        self.relaxation.origin = self.cuts if is_refinable and self.techniques["warm-lp"].is_on else None

    def separate(self, *, with_dense: bool = False) -> int:
        """The point of an unbounded LP is arbitrary, and only the basic cuts can stop its ray."""
        found = 0
        for separator, separate, backoff in self.separators:
            is_deferred = separator.dense and (self.defers_dense_cuts or not with_dense)
            if separator.basic or (not (self.lp.unbounded or is_deferred) and backoff.allows()):
                with self.techniques[separator.name] as technique:
                    cuts = separate()
                technique.successes += cuts > 0
                backoff.settle(cuts > 0)
                found += cuts
        return found

    def cut_integers(self, cutoff_bound: float, *, is_top: bool) -> float | None:
        """A round with the cuts from integrality too. Returns the new bound, or None if none is found."""
        if not (self.lp.solved and not self.lp.unbounded and self.solution.fractional()):
            return None
        if not self.lp.at_vertex:
            self.solve(cutoff_bound)  # HiGHS has left a basis, but no tableau
        if not (self.lp.solved and self.integer_cuts.separate(is_top=is_top)):
            return None
        self.separate()
        bound = self.solve(cutoff_bound)
        if is_top and self.lp.solved and self.relaxation.has_grown():
            self.relaxation.build([*self.exclusions, *self.tight_cuts()])
            bound = max(bound, self.solve(cutoff_bound))
        self.keep_tight_cuts()
        return bound

    def tight_cuts(self) -> list[Cut]:
        cuts = self.relaxation.cuts if self.lp.unbounded else self.relaxation.tight_cuts()
        return [cut for cut in cuts if cut not in self.exclusions] if self.exclusions else cuts

    def solve(self, cutoff_bound: float) -> float:
        self.limits.check()
        with self.techniques["lp"] as lp:
            self.last_bound = self.lp.solve(cutoff_bound)
        lp.successes += self.last_bound >= cutoff_bound
        self.has_reduced_costs = self.lp.solved
        return self.checked(self.last_bound)

    def try_relaxing(self, cutoff_bound: float, pivots: int) -> tuple[float, float]:
        """For strong branching: a proven bound and an estimate. The LP goes back to the node above."""
        relaxation, lp = self.relaxation, self.lp
        if self.can_refine() and lp.at_vertex:
            self.limits.check()
            bound, self.has_reduced_costs = None, False
            lp.mark(pivots)
            if relaxation.refine(is_trial=True):
                with self.techniques["lp"]:
                    bound = self.checked(lp.try_solving(cutoff_bound))
            relaxation.undo_changes()
            if not lp.roll_back():
                relaxation.origin = None
            if bound is not None:
                return bound, lp.estimate
        bound = self.relax(cutoff_bound, 0)
        return bound, bound

    def checked(self, bound: float) -> float:
        """Count the LP that gave a bound, and show it to the witness."""
        self.account()
        if self.witness:
            self.witness.check_rows(self.relaxation)
            self.witness.check_bound("the LP", bound)
        return bound

    def account(self) -> None:
        """Count an LP: its building, its pivots, and the propagation before it."""
        kernels = self.lp.simplex.work // 600 + self.box.work // 100
        self.effort.lps += 1
        building = self.matrix.start[self.matrix.rows] // (80 if self.matrix.is_refined else 20)
        self.effort.work += 40 + building + kernels - self.counted
        self.effort.work += self.lp.highs.take_work() * (DENSE_PIVOTS if self.is_dense else 1)
        self.counted = kernels
        self.note_assumption()

    def note_assumption(self) -> None:
        if (entry := self.lp.proof.assumed) >= 0 and self.effort.assumed is None:
            self.effort.assumed = self.program.columns[self.lifted.column_of[entry]].source[0]

    def approach(self, target: dict[int, float]) -> bool:
        """Solve the matrix as it is for a point near some values. False if that fails."""
        self.limits.check()
        self.relaxation.origin, self.has_reduced_costs = None, False
        self.lp.approach(target)
        self.account()
        return self.lp.solved

    def solve_milp(self, gap: float, nodes: int, soft: range = range(0)) -> list[float] | None:
        """A point of the loaded relaxation with whole integers, whose `soft` rows may be violated."""
        milp = Milp(self.lp, set(self.undecided()), soft)
        found = milp.solve(gap, nodes)
        self.effort.work += milp.work
        return self.point() if found else None

    def tighten_by_costs(self, objective: float) -> bool:
        self.cut_off(objective)
        room = objective - self.last_bound
        technique = self.techniques["reduced-costs"]
        if not (technique.is_on and self.has_reduced_costs and 0 <= room < math.inf):
            return True
        with technique:
            possible = self.solution.tighten_by_costs(room)
        technique.successes += self.solution.narrowed > 0
        return self.audit("reduced-cost tightening", possible)

    def point(self) -> list[float]:
        """The columns of the last solution, with those of an undecided scope as they are within it."""
        return self.solution.point()

    def is_open(self, scope: int) -> bool:
        indicator = self.lifted.indicator[scope]
        return self.box.lower[indicator] < self.box.upper[indicator]

    def nonconvex(self) -> list[int]:
        """The operations, in scopes not yet rejected, that tangents alone cannot close."""
        return self.solution.nonconvex()

    def binaries(self) -> list[int]:
        return [j for j in self.undecided() if (self.box.lower[j], self.box.upper[j]) == (0, 1)]

    def undecided(self) -> list[int]:
        """The free integer columns that are not fixed."""
        return self.solution.undecided()
