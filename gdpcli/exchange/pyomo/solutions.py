"""A point in Pyomo's terms: values and suffixes by component, and their way into the model."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import pyomo.environ as pyo
from pyomo.core.kernel.block import IBlock
from pyomo.core.staleflag import StaleFlagManager
from pyomo.opt import Solution, SolutionStatus

from gdpcli.exchange.pyomo.translation import Translation
from gdpcli.exchange.pyomo.variables import sides_of
from gdpcli.explaining.sensitivity import reduced_costs, sensitivities
from gdpcli.limits import Limits
from gdpcli.result import Result

SUFFIXES = frozenset(("dual", "rc", "slack"))

Pairs = list[tuple[Any, float]]


class Point(NamedTuple):
    """A dual is the objective's change with a bound. A slack is the farther bound less the body."""

    value: Pairs
    dual: Pairs
    rc: Pairs
    slack: Pairs


def point_of(translation: Translation, values: Sequence[float], feas_tol: float, is_explained: bool) -> Point:
    point, model = Point(translation.variables.values(values), [], [], []), translation.model
    found = sensitivities(model, values, feas_tol, Limits()) if is_explained else []
    duals: dict[str, float] = {}
    slacks: dict[str, list[float]] = {}
    for row, slack, _, multiplier in found:
        if row.name in translation.constraints and not row.hidden:
            is_first = row.name not in duals and _is_range(translation.constraints[row.name])
            change = math.nan if multiplier is None else -multiplier if is_first else multiplier
            duals[row.name] = duals.get(row.name, 0.0) + change
            slacks.setdefault(row.name, []).append(-slack if is_first or row.relation == ">=" else slack)
    point.dual.extend(
        (translation.constraints[name], dual) for name, dual in duals.items() if not math.isnan(dual)
    )
    point.slack.extend((translation.constraints[name], max(each, key=abs)) for name, each in slacks.items())
    costs = reduced_costs(model, values, found) if is_explained else {}
    point.rc.extend((each, costs[index]) for each, index in translation.variables.indexed() if index in costs)
    return point


def _is_range(constraint: Any) -> bool:
    lower, _, upper = sides_of(constraint)
    return -math.inf < lower < upper < math.inf


def import_suffixes(model: Any) -> Iterator[Any]:
    for suffix in model.component_objects(pyo.Suffix, active=True, descend_into=True):
        if suffix.import_enabled if isinstance(model, IBlock) else suffix.import_enabled():
            yield suffix


def attach(results: Any, model: Any, point: Point, result: Result, objective: Any) -> None:
    """Keep the point in the results, where ``model.solutions.load_from`` finds it."""
    solution, symbols = Solution(), pyo.SymbolMap()
    solution.status = SolutionStatus.optimal if result.status == "optimal" else SolutionStatus.feasible
    solution.gap = result.gap
    sections = (
        solution.variable,
        solution.constraint,
        solution.variable,
        solution.constraint,
        solution.objective,
    )
    goal: Pairs = [] if objective is None else [(objective, result.objective or 0.0)]
    for key, section, pairs in zip(
        ("Value", "Dual", "Rc", "Slack", "Value"),
        sections,
        [point.value, point.dual, point.rc, point.slack, goal],
        strict=True,
    ):
        for component, number in pairs:
            section.setdefault(symbols.getSymbol(component, lambda each: each.name), {})[key] = number
    solution.symbol_map = symbols if isinstance(model, IBlock) else None
    results.solution.insert(solution)
    results._smap = symbols  # where every solver of Pyomo's leaves it


def load(results: Any, model: Any, point: Point) -> None:
    """Through the model's own store if it has one, so that ``model.solutions.store_to`` works."""
    if isinstance(model, IBlock):
        model.load_solution(results.solution(0))
    elif (store := getattr(model, "solutions", None)) is not None:
        store.clear(clear_symbol_maps=False)
        store.add_symbol_map(results._smap)
        store.select(store.add_solution(results.solution(0), id(results._smap)))
    else:
        StaleFlagManager.mark_all_as_stale()
        for component, value in point.value:
            component.set_value(value, skip_validation=True)
        StaleFlagManager.mark_all_as_stale(delayed=True)
    for suffix in (each for each in import_suffixes(model) if each.local_name in SUFFIXES):
        suffix.update(getattr(point, suffix.local_name))
    results.solution.clear()
    results._smap = None
