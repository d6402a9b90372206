"""The work at one node: propagation, rounds of estimators, and bound tightening by the LP."""

import contextlib
import math
from collections.abc import Iterable

from gdpcheck.derivation import RejectedError
from gdpcli.certifying.disjunctions import Disjunctions
from gdpcli.certifying.estimators import separate, surround
from gdpcli.certifying.implied import multiply_rows
from gdpcli.certifying.paths import Paths
from gdpcli.certifying.propagation import Propagator
from gdpcli.certifying.relaxation import Relaxation
from gdpcli.certifying.writer import Writer, is_progress
from gdpcli.limits import Limits
from gdpcli.lp.stacked import FAILED, Solution

ROUNDS = 30  # of estimators at a node
STALLED = 0.1  # of the gap; a round that gains less is the last
PATH_ROUNDS, MOST_PATH_STALLS = 60, 3
PATHS_STALLED = 0.01  # of the gap; these rows serve the whole tree, so a small gain pays


class Bounder:
    """`relaxed` holds the choices k, and the operations -1 - k, that have rows on the path to this node."""

    def __init__(self, writer: Writer, limits: Limits) -> None:
        self.writer, self.limits = writer, limits
        self.propagator = Propagator(writer, limits)
        self.disjunctions = Disjunctions(writer, self.propagator)
        self.paths = Paths(writer)
        self.relaxation = Relaxation(writer)
        self.relaxed: frozenset[int] = frozenset()

    def restart(self, is_strict: bool = False) -> None:
        """With rows and units that suit the present box."""
        self.relaxation, self.relaxed = Relaxation(self.writer, is_strict), frozenset()
        multiply_rows(self.writer)

    def relax(self) -> bool:
        """What has come into force since the last call. False if the box is empty."""
        if not self.propagator.propagate():
            return False
        for k in (choices := [k for k in self.disjunctions.open_choices() if k not in self.relaxed]):
            if not self.writer.state.is_empty:
                self.disjunctions.relax(k)
        if not self.propagator.propagate():
            return False
        for k in (operations := [k for k in self.writer.enforced() if -1 - k not in self.relaxed]):
            self.limits.check()
            surround(self.writer, k)
        if choices or operations:
            self.relaxed |= {*choices, *(-1 - k for k in operations)}
        return True

    def bound(self) -> Solution:
        writer, objective = self.writer, self.writer.program.objective
        solution, stalls = FAILED, 0
        for left in reversed(range(ROUNDS)) if self.relax() else ():
            self.limits.check()
            before, solution = solution.value, self.relaxation.solve(objective, 1)
            gap = writer.upper[objective] - solution.value
            if gap < 0 or solution.value == math.inf:
                break
            stalls += not solution.value - before > STALLED * gap
            if stalls > 1 or not left or not solution.point:
                break
            if not sum(separate(writer, k, solution.point) for k in self.writer.enforced()):
                break
        self.conclude(solution, objective)
        return solution

    def cut_paths(self, solution: Solution) -> None:
        """Rounds of flow path inequalities, for as long as they raise the bound."""
        writer, objective, stalls = self.writer, self.writer.program.objective, 0
        for _ in range(PATH_ROUNDS):
            if writer.state.is_empty or not solution.point or stalls == MOST_PATH_STALLS:
                return
            self.limits.check()
            if not self.paths.separate(self.disjunctions.open_choices(), solution.point):
                return
            before, solution = solution.value, self.bound()
            stalls += not solution.value - before > PATHS_STALLED * (writer.upper[objective] - before)

    def conclude(self, solution: Solution, column: int) -> None:
        if multipliers := self.relaxation.multipliers(solution, column):
            with contextlib.suppress(RejectedError):  # its numbers may be too long
                self.writer.take("sum", multipliers)

    def tighten(self, columns: Iterable[int]) -> int:
        """Minimise and maximise each. Returns how many bounds moved by a fair share."""
        writer, moved = self.writer, 0
        goals = {(j, sign): None for j in columns for sign in (1, -1) if writer.lower[j] < writer.upper[j]}
        while goals and not writer.state.is_empty:
            self.limits.check()
            (j, sign), _ = goals.popitem()
            solution, lower, upper = self.relaxation.solve(j, sign), writer.lower[j], writer.upper[j]
            ends = (solution.value, upper) if sign > 0 else (lower, -solution.value)
            if solution.value == math.inf or is_progress(lower, upper, *ends):
                self.conclude(solution, j)
                moved += (writer.lower[j], writer.upper[j]) != (lower, upper)
            if point := solution.point:  # a bound that some solution reaches cannot move
                goals = {
                    (j, s): None
                    for j, s in goals
                    if s * (point[j] - (writer.lower if s > 0 else writer.upper)[j]) > 1e-9
                }
        return moved
