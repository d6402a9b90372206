"""HiGHS, which solves the LPs that are large, unbounded or numerically hard."""

from collections.abc import Callable
from typing import Any, Literal, NamedTuple

import numpy as np
from highspy._core import HighsBasis, HighsBasisStatus, HighsModelStatus, HighsStatus, _Highs, cb

from gdpcli.limits import Limits
from gdpcli.lp.matrix import Matrix

SETTINGS = {
    "presolve": "off",
    "simplex_initial_condition_check": False,
    "primal_feasibility_tolerance": 1e-8,
    "dual_feasibility_tolerance": 1e-8,
}
STATUSES = (HighsBasisStatus.kLower, HighsBasisStatus.kBasic, HighsBasisStatus.kUpper)
"""In the order of the matrix's own codes."""
DUAL_SIMPLEX, PRIMAL_SIMPLEX = 1, 4
WATCHED = 2000
"""With fewer rows than this a solve is over too soon to need watching."""
MOST_PIVOTS = 2**31 - 1
UNBOUNDED = (HighsModelStatus.kUnbounded, HighsModelStatus.kUnboundedOrInfeasible)


class Answer(NamedTuple):
    """`duals` is a ray if the LP is infeasible, and `values` if it is unbounded. Either may be empty."""

    status: Literal["optimal", "infeasible", "unbounded", "failed"]
    values: list[float]
    duals: list[float]
    basics: list[int]
    """The basic columns and, as ``-1 - row``, the basic rows."""


def new_solver(**settings: object) -> Any:
    solver: Any = _Highs()
    for name, value in {"output_flag": False, "threads": 1, **settings}.items():
        solver.setOptionValue(name, value)
    return solver


def run(solver: Any) -> None:
    """The process has one pool of threads. Use the user's if there is one, and else leave none behind."""
    if solver.run() == HighsStatus.kError and solver.getModelStatus() == HighsModelStatus.kNotset:
        solver.setOptionValue("threads", 0)
        solver.run()
        solver.setOptionValue("threads", 1)
    else:
        solver.resetGlobalScheduler(True)


def are_finite(*coefficients: Any) -> bool:
    """Given a NaN, which an overflow may leave, HiGHS can loop for ever and heed no limit."""
    return bool(np.isfinite(np.concatenate(coefficients)).all())


def load(highs: Any, matrix: Matrix, integrality: Any) -> bool:
    """False if the matrix holds a number that HiGHS must not be given."""
    sides = matrix.row_lower[: matrix.rows], matrix.row_upper[: matrix.rows]
    ends = matrix.column_lower[: matrix.columns], matrix.column_upper[: matrix.columns]
    coefficients = matrix.cost[: matrix.columns], matrix.value[: matrix.start[matrix.rows]]
    if np.isnan(np.concatenate(sides + ends)).any() or not are_finite(*coefficients):
        return False
    sizes = (matrix.columns, matrix.rows, matrix.start[matrix.rows])
    by_rows, minimise, offset = 2, 1, 0.0
    bounds = (matrix.column_lower, matrix.column_upper, matrix.row_lower, matrix.row_upper)
    arrays = map(np.asarray, (matrix.cost, *bounds, matrix.start, matrix.index, matrix.value))
    highs.passModel(*sizes, by_rows, minimise, offset, *arrays, integrality)
    return True


def interrupter(limits: Limits) -> Callable[..., None]:
    def interrupt(_kind: int, _message: str, _out: Any, answer: Any, _data: None) -> None:
        answer.user_interrupt = limits.remaining() <= 0

    return interrupt


class Highs:
    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.solver = new_solver(**SETTINGS)
        self.work = 0

    def take_work(self) -> int:
        work, self.work = self.work, 0
        return work

    def solve(self, matrix: Matrix, warm: bool, pivots: int = MOST_PIVOTS) -> Answer:
        solver = self.solver
        if not load(solver, matrix, np.zeros(matrix.columns, np.int32)):
            return Answer("failed", [], [], [])
        solver.setOptionValue(
            "simplex_iteration_limit", min(pivots, 1000 + 20 * (matrix.rows + matrix.columns))
        )
        # The dual simplex can fail to tell an unbounded LP, so the second try is by the primal.
        solver.setOptionValue("simplex_strategy", DUAL_SIMPLEX if warm else PRIMAL_SIMPLEX)
        warm = warm and self.warm_start(matrix)
        solver.setOptionValue("presolve", "off" if warm or matrix.rows < WATCHED else "on")
        return self.run(matrix)

    def solve_within(self, matrix: Matrix, lower: list[float], upper: list[float]) -> Answer:
        """The last LP again, with other bounds on its columns."""
        self.solver.changeColsBounds(len(lower), np.arange(len(lower), dtype=np.int32), lower, upper)
        return self.run(matrix)

    def warm_start(self, matrix: Matrix) -> bool:
        columns = [STATUSES[matrix.basis[entry]] for entry in matrix.entry_at[: matrix.columns]]
        if HighsBasisStatus.kBasic in columns:
            basis = HighsBasis()
            basis.col_status = columns
            basis.row_status = [STATUSES[status] for status in matrix.row_status[: matrix.rows]]
            basis.alien = True  # HiGHS then repairs it, if it is singular or of the wrong size
            self.solver.setBasis(basis)
        return HighsBasisStatus.kBasic in columns

    def run(self, matrix: Matrix) -> Answer:
        solver = self.solver
        self.limits.check()
        # Its time limit counts all the runs of the object together.
        solver.setOptionValue("time_limit", solver.getRunTime() + max(self.limits.remaining(), 1e-3))
        # A signal's handler runs only when Python does, so a long solve must call back now and then.
        if matrix.rows > WATCHED:
            solver.setCallback(interrupter(self.limits), None)
            solver.startCallback(cb.HighsCallbackType.kCallbackSimplexInterrupt)
        run(solver)
        solver.stopCallback(cb.HighsCallbackType.kCallbackSimplexInterrupt)
        info = solver.getInfo()
        iterations = max(0, info.simplex_iteration_count) if info.valid else matrix.rows
        self.work += 400 + matrix.start[matrix.rows] // 2 + iterations * (5 + min(matrix.rows, 8000) // 20)
        status = solver.getModelStatus()
        if status == HighsModelStatus.kOptimal:
            solution = solver.getSolution()
            basics = solver.getBasicVariables()[1].tolist()
            return Answer("optimal", solution.col_value, solution.row_dual, basics)
        if status == HighsModelStatus.kInfeasible:
            _, found, ray = solver.getDualRay()
            return Answer("infeasible", [], ray.tolist() if found else [], [])
        if status in UNBOUNDED:
            _, found, ray = solver.getPrimalRay()
            return Answer("unbounded", ray.tolist() if found else [], [], [])
        return Answer("failed", [], [], [])
