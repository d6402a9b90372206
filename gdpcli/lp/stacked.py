"""An LP whose rows come and go like a stack, in HiGHS. It only proposes points and multipliers."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gdpcli.lp.fallback import SETTINGS
from gdpcli.lp.highs import Highs, are_finite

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
        self.highs = Highs(None, **(SETTINGS | (STRICT if is_strict else {})), simplex_iteration_limit=20_000)
        self.api = self.highs.api
        self.api.addVars(columns, np.zeros(columns), np.zeros(columns))
        self.columns = np.arange(columns, dtype=np.int32)
        self.rows = self.goal = 0
        self.bounds = np.zeros(columns), np.zeros(columns)

    def push(self, columns: Sequence[int], values: Sequence[float], lower: float, upper: float) -> bool:
        """Whether HiGHS takes the row."""
        if are_finite(values):
            self.api.addRow(lower, upper, len(columns), np.array(columns, np.int32), np.array(values))
        before, self.rows = self.rows, self.api.getNumRow()
        return bool(self.rows > before)

    def keep(self, rows: int) -> None:
        self.drop(range(rows, self.rows))

    def drop(self, rows: Sequence[int]) -> None:
        if rows:
            self.api.deleteRows(len(rows), np.array(rows, np.int32))
            self.rows -= len(rows)

    def aim(self, column: int, sign: float) -> None:
        self.api.changeColCost(self.goal, 0.0)
        self.api.changeColCost(column, sign)
        self.goal = column

    def confine(self, lower: Sequence[float], upper: Sequence[float]) -> None:
        self.bounds = np.array(lower), np.array(upper)
        self.api.changeColsBounds(len(self.columns), self.columns, *self.bounds)

    def solve(self) -> Solution:
        """The value is infinite if there is no solution, and minus infinity if nothing is known."""
        api = self.api
        if (status := self.highs.run()) == "failed":
            api.clearSolver()
            status = self.highs.run()
        if status == "infeasible":
            return Solution(math.inf, [], [-dual for dual in self.highs.dual_ray()])
        if status == "unbounded":
            api.changeColsBounds(len(self.columns), self.columns, *np.clip(self.bounds, -FAR, FAR))
            point = api.getSolution().col_value if self.highs.run() == "optimal" else []
            api.changeColsBounds(len(self.columns), self.columns, *self.bounds)
            return Solution(-math.inf, point, [])
        if status == "failed":
            return FAILED
        solution = api.getSolution()
        return Solution(api.getObjectiveValue(), solution.col_value, [-dual for dual in solution.row_dual])

    def trial(self, column: int, lower: float, upper: float) -> float:
        """The value with other bounds on one column."""
        self.api.changeColBounds(column, lower, upper)
        status, value = self.highs.run(), self.api.getObjectiveValue()
        self.api.changeColBounds(column, self.bounds[0][column], self.bounds[1][column])
        return {"optimal": float(value), "infeasible": math.inf}.get(status, -math.inf)
