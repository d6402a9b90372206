"""Other ways to write the same model, all exact in decimal. Each carries the optimal point along.

`strength` runs from 1 down to 0 and scales the exponents, for models that cannot bear the largest.
"""

import itertools
import math
from dataclasses import replace
from fractions import Fraction

from tests.exact_models.formulas import OPERATIONS, fold, formula, substituted, summands, total
from tests.exact_models.model import SIGNS, Variable, row
from tests.exact_models.polynomials import expanded, minus, written

FLIPPED = {"<=": ">=", ">=": "<=", "==": "=="}


def factor(dice, strength):
    exponent = round(dice.sign() * dice.choice([9, dice.randint(1, 9)]) * strength)
    return Fraction(10) ** exponent * (dice.choice([1, 1, 2, 5]) if exponent < 9 else 1)


def offset(dice, strength):
    exponent = round(dice.choice([12, dice.randint(3, 12)]) * strength)
    return dice.sign() * dice.choice([10**exponent, dice.randint(1, 10**exponent)])


def changed_variables(model, changes):
    """`changes` maps names to (scale, shift): the old variable is scale*(the new one - shift)."""

    def moved(name, number):
        scale, shift = changes.get(name, (1, 0))
        return Fraction(number) / scale + shift

    def variable(old):
        ends = [(moved(old.name, old.lower), old.below), (moved(old.name, old.upper), old.above)]
        (lower, below), (upper, above) = ends if changes.get(old.name, (1, 0))[0] > 0 else ends[::-1]
        grid = tuple(moved(old.name, number) for number in old.grid)
        return Variable(old.name, lower, upper, old.integer, below, above, grid)

    new = {name: times(scale, formula(name) - shift) for name, (scale, shift) in changes.items()}
    return replace(
        model.with_rows(lambda r: replace(r, left=substituted(r.left, new), right=substituted(r.right, new))),
        variables=list(map(variable, model.variables)),
        objective=substituted(model.objective, new),
        best=model.best and {name: moved(name, number) for name, number in model.best.items()},
    )


def times(scale, tree):
    if tree.operator == "number":
        return formula(scale * tree.operands[0])
    return -tree if scale == -1 else scale * tree


def folded_row(old, keep=("square",)):
    polynomial = expanded(old.left - old.right, keep)
    constant = polynomial.pop((), 0)
    return replace(old, left=written(polynomial), right=formula(-constant)) if polynomial else old


def folded(model, keep=("square",)):
    objective = written(expanded(model.objective, keep))
    return replace(model.with_rows(lambda old: folded_row(old, keep)), objective=objective)


def scale_variables(model, dice, strength):
    continuous = [each for each in model.variables if not each.integer]
    if not continuous:
        return model
    scaled = changed_variables(model, {v.name: (factor(dice, strength), 0) for v in dice.some(continuous)})
    return folded(scaled) if dice.chance() else scaled


def shift(model, dice, strength):
    chosen = model.variables if dice.chance() else dice.some(model.variables)
    return changed_variables(model, {each.name: (1, offset(dice, strength)) for each in chosen})


def shift_folded(model, dice, strength):
    return folded(shift(model, dice, strength), keep=("square",) if dice.chance(0.7) else ())


def scale_rows(model, dice, strength):
    def scaled(old):
        scale = factor(dice, strength)
        new = replace(old, left=times(scale, old.left), right=times(scale, old.right), unit=old.unit * scale)
        return dice.choice([old, new, folded_row(new), folded_row(new)])

    return model.with_rows(scaled)


def scale_objective(model, dice, strength):
    scale = factor(dice, strength)
    objective = times(scale, model.objective)
    return replace(
        model.with_terms(lambda term: replace(term, cost=scale * term.cost)),
        objective=written(expanded(objective, ("square",))) if dice.chance() else objective,
        unit=model.unit * scale,
    )


def big_m(model, dice, strength):
    for choice in dice.some(model.choices):
        model = without_choice(model, choice, dice, 10 ** round(dice.choice([6, 9, 12]) * strength))
    return model


def without_choice(model, choice, dice, wanted):
    switches = [formula(term.name) for term in choice]
    rows = [
        switched(old, sign, formula(term.name), max(wanted, needed(old, model)))
        for term in choice
        for old in term.rows
        for sign in SIGNS[old.relation]
    ]
    rows = list(map(folded_row, rows)) if dice.chance(0.3) else rows
    costs = [model.sign * term.cost * formula(term.name) for term in choice if term.cost]
    return replace(
        model,
        variables=model.variables + [Variable(term.name, 0, 1, integer=True) for term in choice],
        objective=total([model.objective, *costs]),
        rows=[*model.rows, *rows, row(total(switches), "==", 1)],
        choices=[other for other in model.choices if other is not choice],
    )


def switched(old, sign, switch, big):
    return replace(old, relation="<=" if sign > 0 else ">=", right=old.right + sign * big * (1 - switch))


def needed(old, model):
    """A power of ten that the row cannot be missed by."""
    ranges = {each.name: (each.lower, each.upper) for each in model.variables}
    ends = fold(old.left - old.right, lambda leaf: ranges.get(leaf, (leaf, leaf)), interval)
    return 10 ** len(str(math.ceil(max(map(abs, ends)))))


def interval(operator, operands):
    if operator == "+":
        return tuple(map(sum, zip(*operands, strict=True)))
    values = [OPERATIONS[operator](*corner) for corner in itertools.product(*operands)]
    return 0 if operator in ("square", "abs") else min(values), max(values)


def negate_variables(model, dice, strength):
    return changed_variables(model, {each.name: (-1, 0) for each in dice.some(model.variables)})


def negate_rows(model, dice, strength):
    def negated(old):
        left, right = (total(-term for term in summands(side)) for side in (old.left, old.right))
        return replace(old, left=left, relation=FLIPPED[old.relation], right=right)

    return model.with_rows(lambda old: negated(old) if dice.chance(0.7) else old)


def negate_objective(model, dice, strength):
    objective = written(minus(expanded(model.objective, ("square",)))) if dice.chance() else -model.objective
    return replace(model, objective=objective, sign=-model.sign)


def reorder(model, dice, strength):
    def mixed(tree):
        return total(dice.shuffled(summands(tree)))

    model = model.with_rows(lambda old: replace(old, left=mixed(old.left), right=mixed(old.right)))
    model = model.with_terms(lambda term: replace(term, rows=dice.shuffled(term.rows)))
    return replace(
        model,
        variables=dice.shuffled(model.variables),
        objective=mixed(model.objective),
        rows=dice.shuffled(model.rows),
        choices=dice.shuffled(list(map(dice.shuffled, model.choices))),
    )


REWRITINGS = (
    scale_variables,
    shift_folded,
    shift,
    scale_rows,
    scale_objective,
    big_m,
    negate_variables,
    negate_rows,
    negate_objective,
    reorder,
)
"""In the order in which they apply: a shift and an M are meant in the units of the file."""
