"""Prices at a point that later objectives have moved off the first one's optimum, within the gap."""

from collections.abc import Sequence

from gdpcli.explaining.prices import Prices, prices_at
from gdpcli.limits import Limits
from gdpcli.model.problem import Model
from gdpcli.options import Options

OTHER_DESIGN = (
    "there are no multipliers or reduced costs: they speak of the first objective, "
    "and the later ones have led away from its optimum"
)


def prices_near(
    model: Model, point: Sequence[float], optimum: Sequence[float], options: Options, limits: Limits
) -> Prices:
    """The point is seldom stationary. It then has the optimum's prices, if their discrete values agree."""
    own = prices_at(model, point, options, limits)
    if point == optimum or own.constraints is None or own.reduced_costs is not None:
        return own
    values = zip(model.variables, point, optimum, strict=True)
    if all(x == y for variable, x, y in values if variable.kind != "continuous"):
        best = prices_at(model, optimum, options, limits)
        if best.constraints is not None and best.constraints.keys() == own.constraints.keys():
            multipliers = {name: {"multiplier": row["multiplier"]} for name, row in best.constraints.items()}
            return best._replace(
                constraints={name: row | multipliers[name] for name, row in own.constraints.items()}
            )
    return own._replace(warnings=(OTHER_DESIGN,))
