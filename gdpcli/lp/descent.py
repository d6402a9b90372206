"""The steepest descent within a cone of directions, whose duals are a point's Lagrange multipliers."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from gdpcli.lp.highs import Highs, are_finite

Slopes = Mapping[int, float]
Range = tuple[float, float]


class Descent(NamedTuple):
    gain: float
    """How far the cost can fall. It is 0 at a stationary point."""
    duals: list[float]
    """The cost's rate of change with each row's side."""
    direction: list[float]
    """The step of each column that has a part in the gain, and 0 for the others."""
    reduced_costs: list[float]
    """The cost's rate of change with each column's bound."""


def steepest_descent(
    cost: Slopes, rows: Sequence[tuple[Slopes, Range]], steps: Sequence[Range], seconds: float
) -> Descent | None:
    """Minimise ``cost . d`` with each ``d[j]`` in `steps`. A row's sides are 0 or infinite."""
    weight = _largest(cost)
    sizes = [_largest(slopes) for slopes, _ in rows]
    costs = np.zeros(len(steps))
    costs[list(cost)] = [slope / weight for slope in cost.values()]
    starts = np.cumsum([0, *(len(slopes) for slopes, _ in rows)], dtype=np.int32)
    columns = np.array([column for slopes, _ in rows for column in slopes], np.int32)
    values = np.array([slope for slopes, _ in rows for slope in slopes.values()])
    values = values / np.repeat(sizes, np.diff(starts))
    if not are_finite(costs, values):
        return None

    highs = Highs(dual_feasibility_tolerance=1e-10, time_limit=max(seconds, 1e-3))
    highs.api.addVars(len(steps), *_sides(steps))
    highs.api.changeColsCost(len(steps), np.arange(len(steps), dtype=np.int32), costs)
    highs.api.addRows(len(rows), *_sides([sides for _, sides in rows]), len(values), starts, columns, values)
    if highs.run() != "optimal":
        return None
    solution = highs.api.getSolution()
    duals = [weight * dual / size for dual, size in zip(solution.row_dual, sizes, strict=True)]
    direction = np.where(np.abs(solution.col_dual) > 1e-9, solution.col_value, 0.0)
    reduced_costs = [weight * dual for dual in solution.col_dual]
    return Descent(-weight * highs.api.getObjectiveValue(), duals, direction.tolist(), reduced_costs)


def _largest(slopes: Slopes) -> float:
    return max(map(abs, slopes.values()), default=0.0) or 1.0


def _sides(ranges: Sequence[Range]) -> tuple[list[float], list[float]]:
    return [lower for lower, _ in ranges], [upper for _, upper in ranges]
