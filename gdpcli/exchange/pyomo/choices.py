"""Pyomo's special ordered sets and complementarities, as statements."""

import math
from collections.abc import Iterator
from typing import Any

import pyomo.environ as pyo
from pyomo.mpec import Complementarity

from gdpcli.exchange.pyomo.expressions import Expressions
from gdpcli.exchange.pyomo.layout import Region
from gdpcli.exchange.pyomo.refusals import refusal
from gdpcli.exchange.pyomo.variables import bounds_of
from gdpcli.model.problem import Proposition
from gdpcli.reading.building.statements import compared, complementarity, numbered_sets, special_ordered_set


def statements(region: Region, formula: Expressions) -> Iterator[Proposition]:
    for name, level, variables in _sets(region):
        members = [(formula(each, name), bounds_of(each)[0] >= 0) for each in variables]
        yield Proposition(name, special_ordered_set(formula.graph, members, level))
    for condition in region.active(Complementarity):
        yield Proposition(condition.name, _untransformed(condition, formula))


def _sets(region: Region) -> Iterator[tuple[str, int, list[Any]]]:
    for each in region.active(pyo.SOSConstraint):
        items = each.get_items() if hasattr(each, "get_items") else each.items()
        yield (
            each.name,
            each.level,
            [variable for variable, _ in sorted(items, key=lambda item: pyo.value(item[1]))],
        )
    variables: dict[int, Any] = {}
    suffixes: dict[str, dict[int, float]] = {"sosno": {}, "ref": {}}
    for suffix in (each for each in region.active(pyo.Suffix) if each.local_name in suffixes):
        for component, number in suffix.items():
            for variable in component.values() if component.is_indexed() else [component]:
                variables[id(variable)], suffixes[suffix.local_name][id(variable)] = variable, number
    for number, (level, members) in enumerate(numbered_sets(suffixes["sosno"], suffixes["ref"])):
        yield f"sosno[{number}]", level, [variables[member] for member in members]


def _untransformed(condition: Any, formula: Expressions) -> int:
    """Two inequalities of which one binds; or a range, and a body whose sign says at which end it is."""
    graph, name = formula.graph, condition.name
    sides = [condition._canonical_expression(side) for side in condition._args]
    for side in sides:
        if len(side) == 2:
            return compared(graph, "==", formula(side[0], name), formula(side[1], name))
    if sum(end is None for side in sides for end in side[::2]) != 2:
        raise refusal(f"the complementarity {name} must have exactly two finite bounds")

    def slack(lower: Any, body: Any, upper: Any) -> int:
        return formula(body - lower if upper is None else upper - body, name)

    (lower, x, upper), other = sorted(sides, key=lambda side: sum(end is None for end in side[::2]))
    if lower is None or upper is None:
        return complementarity(graph, slack(*other), 0.0, slack(lower, x, upper), math.inf)
    if not all(type(end) in (int, float) or end.is_fixed() for end in (lower, upper)):
        raise refusal(f"the range of the complementarity {name} has ends that are not known")
    return complementarity(
        graph, formula(other[1], name), pyo.value(lower), formula(x, name), pyo.value(upper)
    )


def is_marked(constraint: Any) -> bool:
    return hasattr(constraint, "_complementarity") or hasattr(constraint, "_complementarity_type")


def marked(constraint: Any, formula: Expressions, variables: dict[int, Any]) -> Proposition:
    """What ``mpec.nl`` and ``mpec.standard_form`` leave: a constraint that stands for a complementarity."""
    name, body = constraint.name, constraint.body
    if hasattr(constraint, "_complementarity"):
        x = variables.get(constraint._vid)
    else:
        x = getattr(constraint.parent_block(), "v", None)
        body = body if constraint.lower is None else body - constraint.lower
    if x is None:
        raise refusal(
            f"the variable that {name} complements is not in the model",
            "transform a copy, and do not copy after",
        )
    lower, upper = bounds_of(x)
    return Proposition(
        name, complementarity(formula.graph, formula(body, name), lower, formula(x, name), upper)
    )
