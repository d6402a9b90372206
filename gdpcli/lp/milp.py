"""MILPs, solved by HiGHS: a matrix with its integers, or any rows. They propose points, and prove nothing."""

import math
from collections.abc import Container, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from highspy._core import HighsStatus, kSolutionStatusFeasible

from gdpcli.limits import Limits
from gdpcli.lp.highs import Highs, are_finite
from gdpcli.lp.solver import LinearProgram
from gdpcli.scheduling import Effort

type Terms = dict[int, float]

PENALTY = 1000.0
"""The cost of violating a soft row's upper side, in the scaled LP, where the largest cost is about 100."""
LEAN = {
    "mip_find_analytic_centre": False,
    "mip_pool_soft_limit": 1,
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_pscost_minreliable": 0,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
}
"""For a small tree. By default HiGHS spends seconds at the root, which pays only in a long search."""


class Milp:
    """An LP's matrix as it is now. `work` is that of the solve."""

    def __init__(self, lp: LinearProgram, integers: Container[int], soft: range) -> None:
        self.lp, self.work = lp, 0
        self.matrix = matrix = lp.matrix
        self.highs = Highs(lp.highs.limits, mip_feasibility_tolerance=1e-7)
        entries = matrix.entry_at[: matrix.columns]
        whole = np.array([entry in integers and matrix.unit[entry] == 1 for entry in entries], np.int32)
        self.is_loaded = self.highs.load(matrix, whole)
        self.highs.api.changeObjectiveOffset(matrix.offset / matrix.cost_unit)
        for row in soft:
            self.highs.api.addCol(PENALTY, 0.0, math.inf, 1, np.array([row], np.int32), np.array([-1.0]))

    def solve(self, gap: float, nodes: int) -> bool:
        """Whether a point is found. The best is left as the matrix's."""
        if not self.is_loaded:
            return False
        self.highs.set(mip_rel_gap=gap, mip_max_nodes=nodes)
        self.highs.run()
        info = self.highs.api.getInfo()
        size = self.matrix.rows + self.matrix.columns
        self.work = 3000 + 30 * size + max(0, info.simplex_iteration_count) * (30 + size // 20)
        if info.primal_solution_status != kSolutionStatusFeasible:
            return False
        self.lp.set_point(self.highs.api.getSolution().col_value)
        return True


class Constraint(NamedTuple):
    terms: Terms
    lower: float
    upper: float


class Rows:
    """Constraints in compressed rows, ready to be loaded many times."""

    def __init__(self, constraints: Iterable[Constraint]) -> None:
        rows = list(constraints)
        self.count = len(rows)
        self.lower = np.array([row.lower for row in rows], float)
        self.upper = np.array([row.upper for row in rows], float)
        self.start = np.cumsum([0, *(len(row.terms) for row in rows)], dtype=np.int32)
        self.index = np.array([j for row in rows for j in row.terms], np.int32)
        self.value = np.array([a for row in rows for a in row.terms.values()], float)
        self.nonzeros = len(self.index)


class SparseMilp:
    """Columns first, then rows. If HiGHS refuses any of them, it has no solution. It counts its own work."""

    def __init__(self, limits: Limits, effort: Effort) -> None:
        self.limits, self.effort = limits, effort
        self.highs = Highs(limits, **LEAN)
        self.api = self.highs.api
        self.columns = 0
        self.is_loaded = True
        self.is_exhausted = False
        """Whether the last tree ended before its last node."""
        self.tree_work = 0
        """That of the last tree, without its presolve."""
        self.objective = math.inf

    def note(self, status: HighsStatus) -> None:
        self.is_loaded &= status != HighsStatus.kError

    def add_columns(
        self, cost: Terms, offset: float, lower: list[float], upper: list[float], whole: Sequence[int]
    ) -> None:
        self.columns = count = len(lower)
        costs, every = np.zeros(count), np.arange(count, dtype=np.int32)
        costs[list(cost)] = list(cost.values())
        self.is_loaded &= are_finite(costs, [offset]) and not np.isnan([lower, upper]).any()
        if self.is_loaded:
            self.note(self.api.addVars(count, np.array(lower), np.array(upper)))
            self.note(self.api.changeColsCost(count, every, costs))
            self.note(self.api.changeColsIntegrality(count, every, np.array(whole, np.uint8)))
            self.api.changeObjectiveOffset(offset)

    def add_rows(self, rows: Rows, prices: Sequence[float] = ()) -> None:
        """With `prices`, each may be missed on either side, at its price for each unit."""
        self.is_loaded &= are_finite(rows.value, prices) and not np.isnan(rows.lower - rows.upper).any()
        if not (self.is_loaded and rows.count):
            return
        first = self.api.getNumRow()
        entries = rows.nonzeros, rows.start, rows.index, rows.value
        self.note(self.api.addRows(rows.count, rows.lower, rows.upper, *entries))
        for sign in (1.0, -1.0) if prices and self.is_loaded else ():
            count, own = rows.count, np.arange(rows.count, dtype=np.int32)
            slacks = np.array(prices), np.zeros(count), np.full(count, math.inf)
            self.note(self.api.addCols(count, *slacks, count, own, first + own, np.full(count, sign)))

    def narrow(self, bounds: Mapping[int, tuple[float, float]]) -> None:
        """Replace the bounds of some columns."""
        ends = np.array(list(bounds.values()), float).reshape(-1, 2)
        self.is_loaded &= not np.isnan(ends).any()
        if self.is_loaded and bounds:
            columns = np.array(list(bounds), np.int32)
            self.note(self.api.changeColsBounds(len(bounds), columns, ends[:, 0].copy(), ends[:, 1].copy()))

    def change_costs(self, costs: Terms) -> None:
        values = np.array(list(costs.values()), float)
        self.is_loaded &= are_finite(values)
        if self.is_loaded and costs:
            self.note(self.api.changeColsCost(len(costs), np.array(list(costs), np.int32), values))

    def suggest(self, values: Mapping[int, float]) -> None:
        """Values of the integers, which HiGHS completes to a first point."""
        if self.is_loaded:
            columns = np.array(list(values), np.int32)
            self.api.setSolution(len(values), columns, np.array(list(values.values()), float))

    def relax(self) -> list[float] | None:
        """The solution of the LP, from the last one's basis."""
        self.highs.is_mip = False
        self.highs.set(solve_relaxation=True, simplex_iteration_limit=3 * self.api.getNumRow() + 1000)
        return self.run() if self.is_loaded else None

    def solve(self, gap: float, nodes: int, cutoff: float = math.inf) -> list[float] | None:
        """The best point below the cutoff in a tree of so many nodes."""
        self.highs.is_mip = True
        self.highs.set(solve_relaxation=False, mip_rel_gap=gap, mip_max_nodes=nodes, objective_bound=cutoff)
        point = self.run() if self.is_loaded else None
        return point if self.objective < cutoff else None

    def run(self) -> list[float] | None:
        status, info = self.highs.run(), self.api.getInfo()
        self.is_exhausted = status != "failed"
        pivots, nonzeros = max(0, info.simplex_iteration_count), self.api.getNumNz()
        if self.highs.is_mip:
            self.tree_work = 400 * pivots + 1000 * max(0, info.mip_node_count)
            self.effort.work += 2000 + 3 * nonzeros + self.tree_work
        else:
            self.effort.work += 400 + nonzeros // 4 + pivots * (20 + self.api.getNumRow() // 20)
        self.limits.check()
        if info.primal_solution_status != kSolutionStatusFeasible:
            return None
        self.objective = info.objective_function_value
        point: list[float] = self.api.getSolution().col_value[: self.columns]
        return point
