"""The exact optimum, by enumerating terms, pieces of abs, min and max, integers, and faces.

Once the integers and the variables with a grid are fixed, the rows must be linear and the objective
quadratic.
"""

import itertools
import math
from fractions import Fraction

from tests.exact_models import faces
from tests.exact_models.model import SIGNS
from tests.exact_models.polynomials import fixed, minus, pieces, plus


def best_point(model, margins=None):
    """An optimal point, or None. `margins` widens the rows, by key."""
    points = feasible_points(model, margins or {})
    return min(points, key=lambda point: model.sign * model.worth(point), default=None)


def feasible_points(model, margins):
    for selection in itertools.product(*model.choices):
        booleans = {term.name: 0 for term in model.terms} | {term.name: 1 for term in selection}
        rows = [list(row_pieces(row, margins.get(row.key, 0))) for row in model.enforced(booleans)]
        for (objective, conditions), *picked in itertools.product(pieces(model.objective), *rows):
            polynomials = [*conditions, *itertools.chain(*picked)]
            for point in completions(objective, polynomials, model.variables):
                yield booleans | point


def row_pieces(row, margin):
    for difference, conditions in pieces(row.left - row.right):
        sides = [difference if sign > 0 else minus(difference) for sign in SIGNS[row.relation]]
        yield conditions + [plus(side, {(): -margin}) for side in sides]


def completions(objective, rows, variables):
    if any(row.get((), 0) > 0 for row in rows if not any(row)):
        return
    rows = [row for row in rows if any(row)]
    options = {each.name: values_of(each, rows) for each in variables if each.integer or each.grid}
    if not options:
        names = [each.name for each in variables]
        yield from faces.candidates(objective, [*rows, *bound_rows(variables)], names)
        return
    name = min(options, key=lambda name: len(options[name]))
    others = [each for each in variables if each.name != name]
    for number in options[name]:
        remaining = [fixed(row, name, number) for row in rows]
        for point in completions(fixed(objective, name, number), remaining, others):
            yield point | {name: number}


def values_of(variable, rows):
    """Rows in this variable alone narrow it, so that a wide integer costs nothing once others decide it."""
    lower, upper, alone = variable.lower, variable.upper, (variable.name,)
    for row in rows:
        if row.keys() - {()} == {alone}:
            limit = Fraction(-row.get((), 0)) / row[alone]
            lower, upper = (lower, min(upper, limit)) if row[alone] > 0 else (max(lower, limit), upper)
    if variable.grid:
        return [number for number in variable.grid if lower <= number <= upper]
    return range(math.ceil(lower), math.floor(upper) + 1)


def bound_rows(variables):
    for variable in variables:
        if not variable.below:
            yield {(variable.name,): -1, (): variable.lower}
        if not variable.above:
            yield {(variable.name,): 1, (): -variable.upper}
