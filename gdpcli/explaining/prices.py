"""A point's slacks, multipliers and reduced costs, by the user's names."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from gdpcli.explaining import sensitivity
from gdpcli.limits import Limits, Stop, paused_collection
from gdpcli.model.problem import Model
from gdpcli.options import Options
from gdpcli.result import distinct_names, finite

OVERTIME = 0.25
"""The seconds in which a point may still be explained after the search was stopped."""


class Prices(NamedTuple):
    constraints: dict[str, dict[str, Any]] | None = None
    reduced_costs: dict[str, float] | None = None
    warnings: tuple[str, ...] = ()


def prices_at(model: Model, point: Sequence[float], options: Options, limits: Limits) -> Prices:
    if limits.is_late_for(len(model.graph.nodes)):
        return Prices()
    try:
        limits = limits if limits.remaining() > OVERTIME else Limits(OVERTIME)
        with paused_collection():
            found = sensitivity.sensitivities(model, point, options.feas_tol, limits)
    except Stop:  # the point is worth more than its explanation
        return Prices()
    found = [each for each in found if not each.constraint.hidden]
    names = distinct_names([each.constraint.name for each in found])
    return Prices(
        {
            name: {"slack": finite(row.slack), "binding": row.binding, "multiplier": finite(row.multiplier)}
            for name, row in zip(names, found, strict=True)
        }
    )
