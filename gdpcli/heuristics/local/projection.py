"""Gauss-Newton steps onto the constraints of a large program, from a point within its bounds.

Each step is the shortest in the affine scaling of Coleman and Li: a variable's unit shrinks with the root of
its distance from a bound. One sparse factorisation then does what would take an LP minutes.
"""

import math
from collections.abc import Iterator
from typing import Any

import casadi
import numpy as np

from gdpcli.heuristics.local.ipopt import Vector
from gdpcli.limits import Limits

type Ranges = tuple[Vector, Vector]

STEPS = 12  # a variable that has to reach its bound gains a digit with each
DAMPING = 1e-14  # for rows of length 1; redundant equations make the system singular
ROUNDING = 3e-15  # of a scaled violation
TO_BOUND = 0.9  # the share of the way that one step may go


def project(
    functions: Any, sides: Ranges, start: Vector, bounds: Ranges, limits: Limits
) -> tuple[Vector, int]:
    """The point on the way that has the least violation, and the work."""
    least, best, work = math.inf, start, 0
    for violation, point in projections(functions, sides, start, bounds):
        limits.check()
        work += 4 * len(start)
        if violation < least:
            least, best = violation, point
        if violation < ROUNDING:
            break
    return best, work


def projections(
    functions: Any, sides: Ranges, point: Vector, bounds: Ranges
) -> Iterator[tuple[float, Vector]]:
    """Each point on the way, with its scaled violation. `functions` gives the rows and their Jacobian."""
    lower, upper = bounds
    size = np.maximum(np.minimum(upper - lower, 0.1 + np.abs(point)), 1e-300)
    is_held = sides[0] == sides[1]
    for _ in range(STEPS):
        values, jacobian = functions(point)
        excess = values.full().ravel() - np.clip(values.full().ravel(), *sides)
        violation = np.abs(excess / _lengths(casadi.mtimes(jacobian, casadi.diag(size)))).max(initial=0)
        if not np.isfinite(violation):
            return
        yield violation, point
        is_held = is_held | (excess != 0)
        units = np.sqrt(size * np.clip(np.minimum(point - lower, upper - point), 0, size))
        step = units * _least_norm(casadi.mtimes(jacobian, casadi.diag(units)), -excess, is_held)
        point = point + np.clip(step, TO_BOUND * (lower - point), TO_BOUND * (upper - point))


def _least_norm(rows: Any, targets: Vector, is_held: Any) -> Any:
    """The shortest solution of the rows that are held."""
    weights = is_held / _lengths(rows)
    rows = casadi.mtimes(casadi.diag(weights), rows)
    normal = casadi.mtimes(rows, rows.T) + DAMPING * casadi.DM.eye(len(targets))
    return (
        casadi.mtimes(rows.T, casadi.ldl_solve(weights * targets, *casadi.ldl(normal, True))).full().ravel()
    )


def _lengths(rows: Any) -> Any:
    return np.sqrt(casadi.sum2(rows * rows).full().ravel()) + 1e-12
