"""General integers: in equations, and as factors of continuous variables."""

import math

from tests.exact_models.formulas import dot, formula, total
from tests.exact_models.model import Model, Term, Variable, row


def congruences(dice):
    """The least n with two given remainders. They repeat, so one period holds it if anything does."""
    start, moduli = dice.choice([0, dice.randint(1, 10**8)]), [dice.randint(2, 12) for _ in range(2)]
    upper, period = dice.choice([start + 200, 10**9]), tuple(range(start, start + math.lcm(*moduli)))
    variables = [Variable("n", start, upper, True, above=dice.maybe_far(), grid=period)]
    variables += [Variable(name, 0, upper, True, above=dice.maybe_far()) for name in "jk"]
    rows = [
        row("n", "==", modulus * formula(name) + dice.randrange(modulus))
        for modulus, name in zip(moduli, "jk", strict=True)
    ]
    return Model(variables, formula("n") - start, rows)


def invoice(dice):
    """Whole quantities whose prices add up to an invoice, to the cent."""
    count, size = dice.randint(2, 3), dice.power(0, 6)
    names, step = [f"n{i}" for i in range(count)], dice.choice([1, 2, 5])
    quantities = list(map(formula, names))
    prices = [step * price for price in dice.decimals(count, size / 10, size)]
    planted = [dice.randint(0, 6) for _ in names]
    paid = row(dot(prices, quantities), "==", dot(prices, planted) + dice.nudge())
    variables = [Variable(name, 0, 6, True) for name in names]
    objective = dot(dice.decimals(count, 1, 9, 0), quantities)
    if dice.chance():
        return Model(variables, objective, [paid], sign=dice.sign())
    terms = [Term("settled", [paid]), Term("disputed", [row(total(quantities), ">=", 2)], 200)]
    return Model(variables, objective, [], [terms])


def batches(dice):
    """A whole number of batches of a continuous size, with a demand that fills them to the brim."""
    count, volume, size = formula("count"), formula("volume"), dice.power(0, 6)
    vessels = sorted(dice.decimals(2, size, 4 * size))
    demand = dice.randint(1, 8) * dice.choice(vessels) + dice.nudge()
    terms = [
        Term(f"vessel{k}", [row(volume, "<=", vessel)], k * dice.decimal(size, 3 * size))
        for k, vessel in enumerate(vessels)
    ]
    variables = [Variable("count", 1, dice.randint(5, 8), True)]
    variables.append(Variable("volume", 0, 4 * size, above=dice.maybe_far()))
    cost = dice.decimal(size, 5 * size) * count + dice.decimal(0.1, 1) * dice.choice([volume, count * volume])
    return Model(variables, cost, [row(count * volume, dice.choice([">=", "=="]), demand)], [terms])


FAMILIES = (congruences, invoice, batches)
