"""What may be added to a model of any family: a nonlinear term, or a variable with a very wide range."""

import math
from dataclasses import replace

from tests.exact_models.formulas import formula, square
from tests.exact_models.model import Variable, row


def eased(model, dice, variable, relief, cost):
    """With a new variable, and with `relief` taken off the left side of one row."""
    rows, k = list(model.rows), dice.randrange(len(model.rows))
    rows[k] = replace(rows[k], left=rows[k].left + (relief if rows[k].relation == ">=" else -relief))
    return replace(model, variables=[*model.variables, variable], rows=rows, objective=model.objective + cost)


def wide(model, dice):
    """A dear way around a row. Whatever the file allows, 500 is more than any row can use."""
    spare = Variable("spare", 0, 500, dice.chance(0.3), above=dice.choice([1e7, 1e9, 1e12, 1e20, math.inf]))
    return eased(model, dice, spare, formula(spare.name), dice.randint(8, 25) * formula(spare.name))


def convex(model, dice):
    """A level that eases a row, and whose square is paid for, in a row or in the objective."""
    level = Variable("level", 0, 2, integer=True, grid=(0, 1, 2))
    relief, price = dice.randint(1, 3) * formula(level.name), square(formula(level.name) + 1)
    if dice.chance():
        return eased(model, dice, level, relief, dice.randint(1, 4) * price)
    model = eased(model, dice, level, relief, dice.randint(1, 4) * formula("fee"))
    variables, rows = [*model.variables, Variable("fee", 0, 9)], [*model.rows, row(price, "<=", "fee")]
    return replace(model, variables=variables, rows=rows)


def bilinear(model, dice):
    """A real rate, times another variable. It is in the objective alone, so one of its bounds is best."""
    rate, other = Variable("rate", 1, 3, grid=(1, 3)), dice.choice(model.variables)
    product = formula(rate.name) * (formula(other.name) - dice.randint(other.lower, other.upper))
    return replace(model, variables=[*model.variables, rate], objective=model.objective + product)


def product_row(model, dice):
    """A whole level, times another variable, eases a row."""
    level, other = Variable("boost", 0, 2, integer=True, grid=(0, 1, 2)), dice.choice(model.variables)
    relief = formula(level.name) * formula(other.name)
    return eased(model, dice, level, relief, dice.randint(5, 20) * formula(level.name))


NONLINEAR = (convex, bilinear, product_row)
