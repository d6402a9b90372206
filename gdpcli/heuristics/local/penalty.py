"""Ipopt on a scaled program whose constraints may be missed, at a price that rises from solve to solve.

Each constraint becomes ``g(x) + softness * e``, and the objective gains ``|e|^2 / 2``: the quadratic
penalty method. The Jacobian then has full rank and there is always a feasible point, so neither the
redundant equations nor the vanishing flows of a flowsheet send Ipopt into its restoration phase.
"""

import math
from typing import Any

import casadi
import numpy as np

from gdpcli.heuristics.local.ipopt import Ipopt, Vector
from gdpcli.heuristics.local.projection import project
from gdpcli.limits import Limits

SOFTNESS = (1e-3, 1e-5)
"""A feasible program's residuals fall with its square. Below the last, the factorisations break down."""
NEARLY_FEASIBLE = 1e-7  # the largest scaled residual; from there a projection does the rest
SETTINGS = {
    "ipopt.expect_infeasible_problem": "no",
    "ipopt.tol": 1e-6,
    "ipopt.compl_inf_tol": 1e-4,
    "ipopt.mu_strategy": "monotone",
    "ipopt.nlp_scaling_method": "none",
    "ipopt.mumps_permuting_scaling": 0,
    "ipopt.mumps_scaling": 0,
    "ipopt.mumps_pivot_order": 0,
}
"""The program is scaled already, and always has a feasible point."""
NEAR = 100.0
"""A variable's unit is its range, as far as that lies within this many times its start."""


class Penalty:
    def __init__(
        self, x: Any, objective: Any, constraints: Any, sides: tuple[Vector, Vector], limits: Limits
    ) -> None:
        self.functions = casadi.Function("functions", [x], [objective, constraints])
        self.sides = sides
        self.limits = limits
        self.work = 0

    def solve(
        self, start: Vector, lower: Vector, upper: Vector, iterations: int
    ) -> tuple[Vector, Vector, bool]:
        """As `Ipopt.solve`."""
        units = np.maximum(np.minimum(upper - lower, NEAR * (0.1 + np.abs(start))), 1e-6)
        solver, weights = self.build(start, units)
        free, residual = np.full(len(weights), math.inf), math.inf
        point = np.r_[start / units, np.zeros(len(weights))]
        bounds = np.r_[lower / units, -free], np.r_[upper / units, free]
        for softness in SOFTNESS:
            point, multipliers, converged = solver.solve(point, *bounds, iterations, [softness])
            residual = softness * np.abs(point[len(start) :]).max(initial=0)
            if not converged or residual < 1e-11:
                break
        self.work += solver.work
        values = np.clip(point[: len(start)] * units, lower, upper)
        if not (converged and residual < NEARLY_FEASIBLE):
            return values, multipliers * weights, False
        return self.project(values, lower, upper), multipliers * weights, True

    def project(self, start: Vector, lower: Vector, upper: Vector) -> Vector:
        x = casadi.SX.sym("x", len(start))
        constraints = self.functions(x)[1]
        functions = casadi.Function("constraints", [x], [constraints, casadi.jacobian(constraints, x)])
        point, work = project(functions, self.sides, start, (lower, upper), self.limits)
        self.work += work
        return point

    def build(self, start: Vector, units: Vector) -> tuple[Ipopt, Vector]:
        """Also the factors that turn its multipliers into those of the program as it was given."""
        x = casadi.SX.sym("x", len(start))
        rows = casadi.vertcat(*self.functions(x * units))
        scales = 1 / _steepest(casadi.Function("slopes", [x], [casadi.jacobian(rows, x)])(start / units))
        residuals, softness = casadi.SX.sym("e", rows.numel() - 1), casadi.SX.sym("softness")
        solver = Ipopt(
            casadi.vertcat(x, residuals),
            rows[0] * scales[0] + casadi.sumsqr(residuals) / 2,
            rows[1:, 0] * scales[1:] + softness * residuals,
            (self.sides[0] * scales[1:], self.sides[1] * scales[1:]),
            self.limits,
            SETTINGS,
            [softness],  # as a variable it would be a dense column, which makes the Jacobian slow to build
        )
        return solver, scales[1:] / scales[0]


def _steepest(jacobian: Any) -> Vector:
    """Each row's largest slope, kept within reason."""
    slopes = np.zeros(jacobian.size1())
    np.fmax.at(slopes, jacobian.sparsity().row(), np.abs(jacobian.nonzeros()))
    return np.clip(slopes, 1e-4, 1e12)
