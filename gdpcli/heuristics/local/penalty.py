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
from gdpcli.limits import Limits

SOFTNESS = (1e-3, 1e-4, 1e-5, 1e-7)
"""A feasible program's residuals fall with its square."""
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
        """As `Ipopt.solve`. It gives up when a higher price hardly lowers the residuals."""
        units = np.maximum(np.minimum(upper - lower, NEAR * (0.1 + np.abs(start))), 1e-6)
        solver, weights = self.build(start, units)
        free, residual = np.full(len(weights), math.inf), math.inf
        point = np.r_[start / units, np.zeros(len(weights) + 1)]
        for softness in SOFTNESS:
            bounds = np.r_[lower / units, -free, softness], np.r_[upper / units, free, softness]
            point, multipliers, converged = solver.solve(point, *bounds, iterations)
            before, residual = residual, softness * np.abs(point[len(start) : -1]).max(initial=0)
            if not converged or residual < 1e-11 or residual > 0.3 * before:
                break
        self.work += solver.work
        values = np.clip(point[: len(start)] * units, lower, upper)
        return values, multipliers * weights, converged and residual < 1e-8

    def build(self, start: Vector, units: Vector) -> tuple[Ipopt, Vector]:
        """Also the factors that turn its multipliers into those of the program as it was given."""
        x = casadi.SX.sym("x", len(start))
        rows = casadi.vertcat(*self.functions(x * units))
        scales = 1 / _steepest(casadi.Function("slopes", [x], [casadi.jacobian(rows, x)])(start / units))
        residuals, softness = casadi.SX.sym("e", rows.numel() - 1), casadi.SX.sym("softness")
        solver = Ipopt(
            casadi.vertcat(x, residuals, softness),
            rows[0] * scales[0] + casadi.sumsqr(residuals) / 2,
            rows[1:, 0] * scales[1:] + softness * residuals,
            (self.sides[0] * scales[1:], self.sides[1] * scales[1:]),
            self.limits,
            {"ipopt.expect_infeasible_problem": "no", "ipopt.tol": 1e-6, "ipopt.nlp_scaling_method": "none"},
        )
        return solver, scales[1:] / scales[0]


def _steepest(jacobian: Any) -> Vector:
    """Each row's largest slope, kept within reason."""
    slopes = np.zeros(jacobian.size1())
    np.fmax.at(slopes, jacobian.sparsity().row(), np.abs(jacobian.nonzeros()))
    return np.clip(slopes, 1e-4, 1e12)
