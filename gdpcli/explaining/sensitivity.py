"""How tight each enforced constraint is at a point, and what moving it would be worth."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from gdpcli.explaining.linearisation import TOUCHING, Gradient, Linearisation
from gdpcli.limits import Limits
from gdpcli.lp.descent import Descent, steepest_descent
from gdpcli.model.checking.allowance import Allowance
from gdpcli.model.checking.magnitudes import Magnitudes
from gdpcli.model.checking.selection import selection_at
from gdpcli.model.problem import Constraint, Model

STATIONARY = 1e-3
"""A point counts as stationary if descent gains just this share, or levels off within this short a step."""

NOT_STATIONARY = (
    "the point is not stationary, so a better one is likely to lie nearby; "
    "a smaller gap, or a longer run with this result as its start, may reach it"
)
OUT_OF_TIME = "the time ran out before they were found"
UNSOLVED = "the LP that gives them could not be solved, as when slopes differ by many orders of magnitude"

Sum = Sequence[tuple[float, int]]
"""Formulas with their weights."""

_SIDES = {"<=": (-math.inf, 0.0), ">=": (0.0, math.inf), "==": (0.0, 0.0)}


class Sensitivity(NamedTuple):
    constraint: Constraint
    slack: float
    binding: bool
    multiplier: float | None
    """The change of the user's objective for each unit added to the constraint's right side."""


class Analysis(NamedTuple):
    """`slopes` are the Lagrangian's, for each column in its own unit. `failure` says why there are none."""

    rows: list[Sensitivity]
    linear: Linearisation
    slopes: Sequence[float] = ()
    failure: str = ""


def sensitivities(
    model: Model, point: Sequence[float], tolerance: float, limits: Limits
) -> list[Sensitivity]:
    """For a feasible point. The multipliers are None if it is not stationary."""
    return analyse(model, point, tolerance, limits).rows


def analyse(model: Model, point: Sequence[float], tolerance: float, limits: Limits) -> Analysis:
    terms = [term for choice in selection_at(model, point) for term in choice.terms]
    linear = Linearisation(model, point)
    linear.value.evaluate(range(len(model.graph.nodes)))  # one sweep is faster than a walk for each row
    rows = [row for scope in (model.root, *(term.scope for term in terms)) for row in scope.constraints]
    allowance = Allowance(model, linear.value, Magnitudes(model.graph, model.variables))
    found = []
    for row in rows:
        limits.check()
        found.append(_tightness(row, allowance, tolerance))
    costs = [(model.sign, model.objective), *((1, term.cost) for term in terms if term.cost is not None)]
    binding = [each.constraint for each in found if each.binding]
    if not linear.steps:
        return Analysis([each._replace(multiplier=0.0) for each in found], linear)
    cost = linear.gradient(costs)
    gradients = [_gradient_of(row, linear, limits) for row in binding]
    if (descent := _descent(linear, cost, binding, gradients, limits)) is None:
        return Analysis(found, linear, failure=OUT_OF_TIME if limits.remaining() <= 0 else UNSOLVED)
    if not _is_stationary(linear, costs, binding, descent):
        return Analysis(found, linear, failure=NOT_STATIONARY)
    multipliers = (  # a constraint that meets an infinite slope has none
        model.sign * dual + 0.0 if linear.steep.isdisjoint(gradient) else None
        for dual, gradient in zip(descent.duals, gradients, strict=False)
    )
    priced = [each._replace(multiplier=next(multipliers) if each.binding else 0.0) for each in found]
    return Analysis(priced, linear, descent.reduced_costs)


def bound_prices(model: Model, analysis: Analysis) -> dict[int, float]:
    """For each continuous variable at a bound, the user's objective's change for each unit added to that.

    It is NaN under an infinite slope. Both bounds of a fixed variable move together.
    """
    linear, variables, prices = analysis.linear, model.written.variables, {}
    for k, (unit, (down, up)) in enumerate(zip(linear.units[: len(variables)], linear.steps, strict=False)):
        if unit and not (down and up):
            # A slope that leads off the bound is the solver's inexactness, and no price.
            slope = min(analysis.slopes[k], 0.0) if down else max(analysis.slopes[k], 0.0)
            prices[k] = math.nan if k in linear.steep else model.sign * slope / unit + 0.0
    fixed = [k for k, each in enumerate(variables) if each.kind == "continuous" and each.lower == each.upper]
    if fixed:
        freed = list(model.variables)
        for k in fixed:
            freed[k] = replace(freed[k], lower=-math.inf, upper=math.inf)
        slopes = reduced_costs(replace(model, variables=tuple(freed)), linear.point, analysis.rows)
        prices |= {k: slopes[k] + 0.0 for k in fixed if k in slopes}
    return dict(sorted(prices.items()))


def reduced_costs(model: Model, point: Sequence[float], found: Sequence[Sensitivity]) -> dict[int, float]:
    """The slope of the Lagrangian along each continuous variable that can move, in the user's sense."""
    if any(each.multiplier is None for each in found):
        return {}
    linear = Linearisation(model, point)
    terms = (term for choice in selection_at(model, point) for term in choice.terms)
    parts = [(1.0, model.objective), *((model.sign, term.cost) for term in terms if term.cost is not None)]
    for row, _, _, multiplier in found:
        parts += [(-multiplier, row.left), (multiplier, row.right)] if multiplier else []
    gradient = linear.gradient(parts)
    units = enumerate(linear.units)
    return {
        k: gradient.get(k, 0.0) / unit
        for k, unit in units
        if unit and k not in linear.steep and not linear.kinks
    }


def _tightness(row: Constraint, allowance: Allowance, tolerance: float) -> Sensitivity:
    """A constraint binds if it has no more room than it may be off by, or than an interior point leaves."""
    room = allowance.value(row.right) - allowance.value(row.left)
    slack = 0.0 if row.relation == "==" else max(0.0, room if row.relation == "<=" else -room)
    if slack == 0:
        return Sensitivity(row, slack, True, None)
    if row.strict and slack <= STATIONARY * max(1.0, allowance.largest_term(row)):
        return Sensitivity(row, slack, True, None)  # its side is only approached, to within the gap
    if slack > TOUCHING * max(1.0, allowance.largest_term(row)):
        return Sensitivity(row, slack, False, None)
    touching = max(TOUCHING, tolerance) * allowance.size(row)
    return Sensitivity(row, slack, slack <= touching or slack <= touching + allowance.rounding(row), None)


def _gradient_of(row: Constraint, linear: Linearisation, limits: Limits) -> Gradient:
    limits.check()
    return linear.gradient([(1, row.left), (-1, row.right)])


def _descent(
    linear: Linearisation,
    cost: Gradient,
    binding: Sequence[Constraint],
    gradients: list[Gradient],
    limits: Limits,
) -> Descent | None:
    """Within the binding constraints, linearised."""
    rows = [(gradient, _SIDES[row.relation]) for gradient, row in zip(gradients, binding, strict=True)]
    rows += [(kink, _SIDES[">="]) for kink in linear.kinks]
    steps = [(0.0, 0.0) if column in linear.steep else step for column, step in enumerate(linear.steps)]
    return steepest_descent(cost, rows, steps, limits.remaining())


def _is_stationary(
    linear: Linearisation, costs: Sum, binding: Sequence[Constraint], descent: Descent
) -> bool:
    size = abs(sum(weight * linear.value(formula) for weight, formula in costs))
    slopes = sum(map(abs, linear.gradient(costs).values()))
    if descent.gain <= STATIONARY * min(size, slopes) + 1e-9:
        return True
    lagrangian = list(costs)
    for dual, row in zip(descent.duals, binding, strict=False):
        lagrangian += [(-dual, row.left), (dual, row.right)] if dual else []
    fall = -linear.rise(lagrangian, [STATIONARY * length for length in descent.direction])
    return fall <= STATIONARY * descent.gain / 2
