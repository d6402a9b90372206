"""Several objectives in their order of importance: each is optimised with the earlier ones held."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise

from gdpcli.events import UNFINISHED, Outcome
from gdpcli.limits import Limits
from gdpcli.model.checking.domains import domain_rows
from gdpcli.model.checking.quantities import objective_values
from gdpcli.model.problem import Constraint, Model, Scope
from gdpcli.options import Options
from gdpcli.studies.searches import Searches

WITHIN = 0.99
"""Of the gap, what a held objective may use. The rest is for the rounding of the later points."""
LEAST_ROOM = 2e-4
"""Of the gap, so that rounding alone shuts out no point that ties with the one in hand."""


def in_order(
    searches: Searches,
    model: Model,
    best: Outcome,
    *,
    order: Sequence[int] | None = None,
    room: float = 1.0,
    limits: Limits | None = None,
    keep: Callable[[Outcome], None] = lambda _: None,
) -> Outcome:
    """Goes on from the `best` for the first objective in the order, of which the outcome still speaks.

    A held objective may get worse by `room` times the gap, and stays within the gap of its bound.
    Before each search, `keep` is given the outcome for the case that it never ends.
    """
    order, latest = order or range(len(model.objectives)), best
    for held, aim in pairwise(order):
        if best.point is None or best.status not in ("optimal", "unproven") or latest.point is None:
            break
        doing = f", while optimising {model.objectives[aim].name}"
        keep(replace(best, status=UNFINISHED, message=doing))
        value = objective_values(model, best.point)[held]
        model = capped(model, held, _cap(model.sign, value, latest.bound, room, searches.options))
        latest = searches.run(starting_at(aimed_at(model, aim), best.point), limits)
        best = _after(best, latest, model, order[0], aim)
        if latest.status not in ("optimal", "infeasible") and best.status == "optimal":
            best = replace(best, status=latest.status, message=latest.message + doing)
    return _still_proven(best, searches.options)


def aimed_at(model: Model, position: int) -> Model:
    """The model with one of its objectives as the only one. The terms' costs belong to the first."""
    if position == 0:
        return model
    root = _without_costs(with_value(model, 0).root)
    return replace(model, objective=model.objectives[position].formula, root=root)


def with_value(model: Model, position: int) -> Model:
    """The model in which one objective must be defined."""
    name, formula = model.objectives[position]
    rows = *model.root.constraints, *domain_rows(model.graph, formula, f"the objective {name}")
    return replace(model, root=replace(model.root, constraints=rows))


def capped(model: Model, position: int, worst: float) -> Model:
    """The model in which one objective may be no worse than a value."""
    graph, (name, formula) = model.graph.copy(), model.objectives[position]
    cap = Constraint(
        f"the objective {name}", formula, ">=" if model.maximize else "<=", graph.constant(worst)
    )
    return replace(model, graph=graph, root=replace(model.root, constraints=(*model.root.constraints, cap)))


def starting_at(model: Model, point: Sequence[float]) -> Model:
    return replace(
        model,
        variables=tuple([replace(each, start=x) for each, x in zip(model.variables, point, strict=True)]),
    )


def _cap(sign: int, value: float, bound: float | None, room: float, options: Options) -> float:
    """The gap is relative to the objective, which under the cap is at least |bound|/(1 + gap) in size."""
    bound = value if bound is None or math.isinf(bound) else bound
    gap = max(options.abs_gap, options.gap * abs(bound) / (1 + options.gap))
    left = WITHIN * gap - sign * (value - bound)
    return value + sign * max(LEAST_ROOM * gap, min(room * gap, left))


def _after(best: Outcome, latest: Outcome, model: Model, first: int, aim: int) -> Outcome:
    """The point in hand stays unless the latest beats it. One that leans on the tolerance may be unbeaten."""
    assert best.point is not None
    before = objective_values(model, best.point)[aim]
    if latest.point is None or latest.objective is None:
        cause = f"{model.objectives[aim].name} has no value where the objectives before it are at their best"
        is_undefined = math.isnan(before) and latest.status == "infeasible"
        return replace(best, warnings=(*best.warnings, cause)) if is_undefined else best
    if model.sign * (before - latest.objective) <= 0:
        return best
    objective = objective_values(model, latest.point)[first]
    bound = None if best.bound is None else model.sign * min(model.sign * best.bound, model.sign * objective)
    return replace(
        best, point=latest.point, objective=objective, bound=bound, max_violation=latest.max_violation
    )


def _still_proven(best: Outcome, options: Options) -> Outcome:
    """A cap is a constraint, which a point may pass by the tolerance."""
    if best.status != "optimal" or best.objective is None or best.bound is None:
        return best
    if abs(best.objective - best.bound) <= max(options.abs_gap, options.gap * abs(best.objective)):
        return best
    message = (
        "the first objective could be held only to the feasibility tolerance, which is wider than the gap"
    )
    return replace(best, status="unproven", message=message)


def _without_costs(scope: Scope) -> Scope:
    disjunctions = (
        replace(each, terms=tuple([replace(t, cost=None, scope=_without_costs(t.scope)) for t in each.terms]))
        for each in scope.disjunctions
    )
    return replace(scope, disjunctions=tuple(disjunctions))
