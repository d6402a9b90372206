"""Moves a point that takes a branch only within rounding to where plain doubles take it too.

At x = 9.949874371066199, ``x^2/3`` counts as 33, but a spreadsheet would find its floor to be 32.
"""

from collections.abc import Iterator, Sequence

from gdpcli.model.checking.check import excess_of
from gdpcli.model.checking.rounding import RoundingEvaluator
from gdpcli.model.checking.selection import selection_at
from gdpcli.model.evaluation import Evaluator
from gdpcli.model.problem import Constraint, Model

STEPS = (
    4e-16,
    2e-15,
    1e-14,
    4e-14,
)  # shares of a value: from two of its last places to all that rounding explains
MOST_VARIABLES = 8  # of one condition; each try evaluates it


def nudged(model: Model, point: Sequence[float]) -> list[float]:
    """The result must be judged again, since it minds no other constraint."""
    moved, value = list(point), RoundingEvaluator(model, point)
    scopes = [model.root, *(term.scope for choice in selection_at(model, point) for term in choice.terms)]
    for row in (row for scope in scopes for row in scope.constraints):
        if row.hidden and row.relation != "==" and excess_of(row, value(row.left) - value(row.right)) > 0:
            # The left of a floor's row is the floor, which keeps the value that it counts as.
            held = {row.left: value(row.left)} if row.defining else {}
            moved = next(
                (each for each in _neighbours(model, row, moved) if _holds(model, row, each, held)), moved
            )
    return moved


def _neighbours(model: Model, row: Constraint, point: list[float]) -> Iterator[list[float]]:
    indices = [
        k for k in model.graph.variables_in((row.left, row.right)) if model.variables[k].kind == "continuous"
    ]
    for step in STEPS:
        for index in indices[:MOST_VARIABLES]:
            variable = model.variables[index]
            for x in (point[index] * (1 + step), point[index] * (1 - step)):
                if variable.lower <= x <= variable.upper:
                    yield [*point[:index], x, *point[index + 1 :]]


def _holds(model: Model, row: Constraint, point: list[float], held: dict[int, float]) -> bool:
    value = Evaluator(model.graph, point)
    return excess_of(row, held.get(row.left, value(row.left)) - value(row.right)) <= 0
