"""A point's slacks, multipliers and reduced costs, by the user's names. If all are missing, it warns."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from gdpcli.explaining.sensitivity import Analysis, analyse, bound_prices
from gdpcli.limits import Limits, Stop, paused_collection
from gdpcli.model.problem import Model
from gdpcli.options import Options
from gdpcli.result import distinct_names, finite

SECONDS = 1e-5  # for each node of the model, on an idle machine
CAUTION = 3  # times that is set aside
OVERTIME = 0.5
"""The seconds in which a point may still be explained after the search was stopped."""


class Prices(NamedTuple):
    constraints: dict[str, dict[str, Any]] | None = None
    reduced_costs: dict[str, float] | None = None
    warnings: tuple[str, ...] = ()


def seconds_to_price(model: Model) -> float:
    """What a search must leave of its time, beyond the overtime."""
    return max(0.0, CAUTION * SECONDS * len(model.graph.nodes) - OVERTIME)


def without_prices(reason: str) -> Prices:
    return Prices(warnings=(f"there are no slacks, multipliers or reduced costs: {reason}",))


def prices_at(model: Model, point: Sequence[float], options: Options, limits: Limits) -> Prices:
    if SECONDS * len(model.graph.nodes) > max(limits.remaining(), OVERTIME):
        return without_prices("too little time was left to find them")
    try:
        with limits.overtime(OVERTIME), paused_collection():
            return _named(model, analyse(model, point, options.feas_tol, limits))
    except Stop as stop:  # the point is worth more than its explanation
        return without_prices(f"{stop.message} before they were found")


def _named(model: Model, analysis: Analysis) -> Prices:
    found = [each for each in analysis.rows if not each.constraint.hidden]
    names = distinct_names([each.constraint.name for each in found])
    constraints = {
        name: {"slack": finite(row.slack), "binding": row.binding, "multiplier": finite(row.multiplier)}
        for name, row in zip(names, found, strict=True)
    }
    if analysis.failure:
        return Prices(constraints, None, (f"there are no multipliers or reduced costs: {analysis.failure}",))
    variables = model.written.variables
    prices = {variables[k].name: price for k, price in bound_prices(model, analysis).items()}
    reduced_costs = {name: price for name, price in prices.items() if finite(price) is not None}
    return Prices(constraints, reduced_costs)
