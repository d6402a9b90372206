"""Sums with cents, against limits that are met exactly or missed by one."""

from tests.exact_models.formulas import dot, formula, total
from tests.exact_models.model import Model, Term, Variable, row


def knapsack(dice):
    """The budget is the price of some set of projects, give or take a cent."""
    count, size = dice.randint(3, 6), dice.power(1, 8)
    names = [f"take{i}" for i in range(count)]
    take, prices = list(map(formula, names)), dice.decimals(count, size, 9 * size)
    planted = dice.shuffled([1, 1] + [dice.randint(0, 1) for _ in range(count - 2)])
    gains = [dice.randint(1, 9) + 6 * taken for taken in planted]
    spent = dot(prices, planted)
    rows = [row(dot(prices, take), dice.choice(["<=", "<=", "<=", "=="]), spent + dice.nudge())]
    if dice.chance(0.3):
        rows.append(row(dot(prices, take), ">=", spent - dice.choice([0, size])))
    return Model([Variable(name, 0, 1, integer=True) for name in names], dot(gains, take), rows, sign=-1)


def rebate(dice):
    """The budget just reaches, or just misses, the order that earns the best tier."""
    size = dice.power(2, 8)
    order, prices = [formula("bolts"), formula("nuts")], dice.choice([[1, 1], dice.decimals(2, 1, 20)])
    spent, low, high = dot(prices, order), dice.decimal(size, 2 * size), dice.decimal(3 * size, 9 * size)
    tiers = [
        Term("gold", [row(spent, ">=", high)]),
        Term("silver", [row(spent, ">=", low), row(spent, "<=", high)], size / 20),
        Term("retail", [row(spent, "<=", low)], size / 5),
    ]
    variables = [Variable(name, 0, 10 * size, above=dice.maybe_far()) for name in ("bolts", "nuts")]
    gain = dot([weight / 1000 for weight in dice.decimals(2, 1, 5, 1)], order)
    rows = [row(spent, "<=", high + dice.nudge())]
    return Model(variables, gain, rows, [tiers[: dice.choice([1, 2, 3, 3])]], sign=-1)


def fixed_charge(dice):
    """Big-M rows as people type them, and a demand that one plant can just meet, or not."""
    count, size = dice.randint(2, 3), dice.power(0, 5)
    capacities, big = dice.decimals(count, size, 5 * size), dice.power(6, 12)
    made, built = ([formula(f"{stem}{i}") for i in range(count)] for stem in ("made", "built"))
    variables = [Variable(f"made{i}", 0, capacity) for i, capacity in enumerate(capacities)]
    variables += [Variable(f"built{i}", 0, 1, integer=True) for i in range(count)]
    rows = [row(x, "<=", big * y) for x, y in zip(made, built, strict=True)]
    rows.append(row(total(made), dice.choice([">=", "=="]), sum(dice.some(capacities)) + dice.nudge()))
    if dice.chance():
        rows.append(row(made[0], ">=", dice.decimal(0, capacities[0]) - big * (1 - built[0])))
    cost = dot(dice.decimals(count, 1, 3), made) + dot(dice.decimals(count, size, 9 * size), built)
    return Model(variables, cost, rows)


def constants(dice):
    """A side is a difference or a product of decimals, which doubles get slightly wrong."""
    n, price, count = formula("n"), dice.decimal(0.05, 9), dice.randint(1, 6)
    amount, large, rate = price * count + dice.nudge(), dice.power(3, 9), dice.decimal(1, 2)
    other = dice.decimal(large, 2 * large)
    sides = [
        (price * n, formula(large + amount) - large),
        (price * n, formula(other + amount) - other),
        (price * n + other, other + amount),
        (price * rate * n, formula(amount) * rate),
        (price * n + large * formula("y"), large + amount),
    ]
    left, right = dice.choice(sides)
    run = Term("run", [row(left, dice.choice(["<=", "=="]), right), row(n, ">=", count)])
    variables = [Variable("n", 0, 8, integer=dice.chance(0.3)), Variable("y", 0, 2)]
    terms = [run, Term("idle", [] if dice.chance(0.8) else [row(n, ">=", 9)], 100)]
    return Model(variables, (n - 8) * (n - dice.choice([8, 9])), [row("y", "==", 1)], [terms])


FAMILIES = (knapsack, rebate, fixed_charge, constants)
