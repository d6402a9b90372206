"""How tight each enforced constraint is at a point, and what moving it would be worth."""

import math
from collections.abc import Sequence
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

Sum = Sequence[tuple[float, int]]
"""Formulas with their weights."""

_SIDES = {"<=": (-math.inf, 0.0), ">=": (0.0, math.inf), "==": (0.0, 0.0)}


class Sensitivity(NamedTuple):
    constraint: Constraint
    slack: float
    binding: bool
    multiplier: float | None
    """The change of the user's objective for each unit added to the constraint's right side."""


def sensitivities(
    model: Model, point: Sequence[float], tolerance: float, limits: Limits
) -> list[Sensitivity]:
    """For a feasible point. The multipliers are None if it is not stationary."""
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
    duals = _duals(linear, costs, [each.constraint for each in found if each.binding], limits)
    if duals is None:
        return found
    multipliers = iter(None if dual is None else model.sign * dual + 0.0 for dual in duals)
    return [
        Sensitivity(row, slack, binding, next(multipliers) if binding else 0.0)
        for row, slack, binding, _ in found
    ]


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
    if slack > TOUCHING * max(1.0, allowance.largest_term(row)):
        return Sensitivity(row, slack, False, None)
    touching = max(TOUCHING, tolerance) * allowance.size(row)
    return Sensitivity(row, slack, slack <= touching or slack <= touching + allowance.rounding(row), None)


def _duals(
    linear: Linearisation, costs: Sum, binding: Sequence[Constraint], limits: Limits
) -> list[float | None] | None:
    """The duals of the binding constraints, linearised. One that meets an infinite slope has none."""
    cost = linear.gradient(costs)
    gradients: list[Gradient] = []
    for row in binding:
        limits.check()
        gradients.append(linear.gradient([(1, row.left), (-1, row.right)]))
    rows = [(gradient, _SIDES[row.relation]) for gradient, row in zip(gradients, binding, strict=True)]
    rows += [(kink, _SIDES[">="]) for kink in linear.kinks]
    steps = [(0.0, 0.0) if column in linear.steep else step for column, step in enumerate(linear.steps)]
    descent = steepest_descent(cost, rows, steps, limits.remaining())
    if descent is None or not _is_stationary(linear, costs, binding, descent):
        return None
    pairs = zip(descent.duals, gradients, strict=False)
    return [dual if linear.steep.isdisjoint(gradient) else None for dual, gradient in pairs]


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
