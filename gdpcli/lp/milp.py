"""A matrix with its integers, solved by HiGHS. It proposes points, and proves nothing."""

import math
from collections.abc import Container

import numpy as np
from highspy._core import kSolutionStatusFeasible

from gdpcli.lp.highs import Highs
from gdpcli.lp.solver import LinearProgram

PENALTY = 1000.0
"""The cost of violating a soft row's upper side, in the scaled LP, where the largest cost is about 100."""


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
