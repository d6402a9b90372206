"""An LP whose rows come and go like a stack, in HiGHS. It only proposes points and multipliers."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from highspy._core import HighsModelStatus

from gdpcli.lp.highs import SETTINGS, UNBOUNDED, are_finite, new_solver, run

FAR = 1e9
"""An LP that is unbounded is solved again within this distance of 0."""
STRICT = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}  # the least allowed


class Solution(NamedTuple):
    """The `duals` add up the rows, as upper limits, to a bound on the objective or to a contradiction."""

    value: float
    point: list[float]
    duals: list[float]


FAILED = Solution(-math.inf, [], [])


class StackedProgram:
    def __init__(self, columns: int, is_strict: bool) -> None:
        self.highs = new_solver(**(SETTINGS | (STRICT if is_strict else {})), simplex_iteration_limit=20_000)
        self.highs.addVars(columns, np.zeros(columns), np.zeros(columns))
        self.columns = np.arange(columns, dtype=np.int32)
        self.rows = self.goal = 0
        self.bounds = np.zeros(columns), np.zeros(columns)

    def push(self, columns: Sequence[int], values: Sequence[float], lower: float, upper: float) -> bool:
        """Whether HiGHS takes the row."""
        if are_finite(values):
            self.highs.addRow(lower, upper, len(columns), np.array(columns, np.int32), np.array(values))
        before, self.rows = self.rows, self.highs.getNumRow()
        return bool(self.rows > before)

    def keep(self, rows: int) -> None:
        self.drop(range(rows, self.rows))

    def drop(self, rows: Sequence[int]) -> None:
        if rows:
            self.highs.deleteRows(len(rows), np.array(rows, np.int32))
            self.rows -= len(rows)

    def aim(self, column: int, sign: float) -> None:
        self.highs.changeColCost(self.goal, 0.0)
        self.highs.changeColCost(column, sign)
        self.goal = column

    def confine(self, lower: Sequence[float], upper: Sequence[float]) -> None:
        self.bounds = np.array(lower), np.array(upper)
        self.highs.changeColsBounds(len(self.columns), self.columns, *self.bounds)

    def solve(self) -> Solution:
        """The value is infinite if there is no solution, and minus infinity if nothing is known."""
        highs = self.highs
        run(highs)
        if highs.getModelStatus() not in (
            HighsModelStatus.kOptimal,
            HighsModelStatus.kInfeasible,
            *UNBOUNDED,
        ):
            highs.clearSolver()
            run(highs)
        if (status := highs.getModelStatus()) == HighsModelStatus.kInfeasible:
            _, found, ray = highs.getDualRay()
            return Solution(math.inf, [], (-ray).tolist() if found else [])
        if status in UNBOUNDED:
            highs.changeColsBounds(len(self.columns), self.columns, *np.clip(self.bounds, -FAR, FAR))
            run(highs)
            is_solved = highs.getModelStatus() == HighsModelStatus.kOptimal
            point = highs.getSolution().col_value if is_solved else []
            highs.changeColsBounds(len(self.columns), self.columns, *self.bounds)
            return Solution(-math.inf, point, [])
        if status != HighsModelStatus.kOptimal:
            return FAILED
        solution = highs.getSolution()
        return Solution(highs.getObjectiveValue(), solution.col_value, [-dual for dual in solution.row_dual])

    def trial(self, column: int, lower: float, upper: float) -> float:
        """The value with other bounds on one column."""
        highs = self.highs
        highs.changeColBounds(column, lower, upper)
        run(highs)
        status, value = highs.getModelStatus(), highs.getObjectiveValue()
        highs.changeColBounds(column, self.bounds[0][column], self.bounds[1][column])
        return (
            value
            if status == HighsModelStatus.kOptimal
            else math.inf
            if status == HighsModelStatus.kInfeasible
            else -math.inf
        )
