"""Solves by HiGHS the matrices that are unbounded, or too hard for our simplex."""

from typing import NamedTuple

import numpy as np
from highspy._core import HighsBasis, HighsBasisStatus

from gdpcli.limits import Limits
from gdpcli.lp.highs import WATCHED, Highs, Status
from gdpcli.lp.matrix import Matrix

SETTINGS = {"presolve": "off", "primal_feasibility_tolerance": 1e-8, "dual_feasibility_tolerance": 1e-8}
STATUSES = (HighsBasisStatus.kLower, HighsBasisStatus.kBasic, HighsBasisStatus.kUpper)
"""In the order of the matrix's own codes."""
DUAL_SIMPLEX, PRIMAL_SIMPLEX = 1, 4
MOST_PIVOTS = 2**31 - 1
PATIENCE = 20e-6
"""Seconds for each unit of work that its pivots may take. On an ill-conditioned LP, HiGHS can loop without
a pivot, and only a time limit ends that."""


class Answer(NamedTuple):
    """`duals` is a ray if the LP is infeasible, and `values` if it is unbounded. Either may be empty."""

    status: Status
    values: list[float]
    duals: list[float]
    basics: list[int]
    """The basic columns and, as ``-1 - row``, the basic rows."""


class Fallback:
    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.highs = Highs(limits, **SETTINGS)
        self.work = self.most_pivots = 0

    def take_work(self) -> int:
        work, self.work = self.work, 0
        return work

    def solve(self, matrix: Matrix, warm: bool, pivots: int = MOST_PIVOTS) -> Answer:
        if not self.highs.load(matrix):
            return Answer("failed", [], [], [])
        self.most_pivots = min(pivots, 1000 + 20 * (matrix.rows + matrix.columns))
        # The dual simplex can fail to tell an unbounded LP, so the second try is by the primal.
        self.highs.set(
            simplex_iteration_limit=self.most_pivots,
            simplex_strategy=DUAL_SIMPLEX if warm else PRIMAL_SIMPLEX,
            presolve="off" if (warm and self.warm_start(matrix)) or matrix.rows < WATCHED else "on",
        )
        return self.run(matrix)

    def solve_within(self, matrix: Matrix, lower: list[float], upper: list[float]) -> Answer:
        """The last LP again, with other bounds on its columns."""
        self.highs.api.changeColsBounds(len(lower), np.arange(len(lower), dtype=np.int32), lower, upper)
        return self.run(matrix)

    def warm_start(self, matrix: Matrix) -> bool:
        columns = [STATUSES[matrix.basis[entry]] for entry in matrix.entry_at[: matrix.columns]]
        if HighsBasisStatus.kBasic in columns:
            basis = HighsBasis()
            basis.col_status = columns
            basis.row_status = [STATUSES[status] for status in matrix.row_status[: matrix.rows]]
            basis.alien = True  # HiGHS then repairs it, if it is singular or of the wrong size
            self.highs.api.setBasis(basis)
        return HighsBasisStatus.kBasic in columns

    def run(self, matrix: Matrix) -> Answer:
        self.limits.check()
        pivot_work = 5 + min(matrix.rows, 8000) // 20
        status, api = self.highs.run(PATIENCE * self.most_pivots * pivot_work), self.highs.api
        info = api.getInfo()
        iterations = max(0, info.simplex_iteration_count) if info.valid else matrix.rows
        self.work += 400 + matrix.start[matrix.rows] // 2 + iterations * pivot_work
        if status == "optimal":
            solution = api.getSolution()
            return Answer(status, solution.col_value, solution.row_dual, api.getBasicVariables()[1].tolist())
        if status == "unbounded":
            _, found, ray = api.getPrimalRay()
            return Answer(status, ray.tolist() if found else [], [], [])
        return Answer(status, [], self.highs.dual_ray() if status == "infeasible" else [], [])
