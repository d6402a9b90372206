"""SI units and fractions: pascals, farads, parts per billion, and shares of a stream."""

from fractions import Fraction

from tests.exact_models.formulas import dot, formula, total
from tests.exact_models.model import Model, Term, Variable, row

PPB = Fraction("1e-9")


def pascals(dice):
    """A pump must deliver a pressure that the smaller one just reaches, or misses by a fraction of 1 Pa."""
    inlet, outlet, flow = map(formula, ("inlet", "outlet", "flow"))
    supply, loss = dice.choice([101_325, dice.decimal(10**5, 10**7, 1)]), dice.decimal(10**6, 10**8, 0)
    demand, head = dice.decimal(1, 50, 1) / 1000, dice.decimal(10**5, 10**7, 1)
    pumps = [
        Term(name, [row(outlet - inlet, "<=", size * head - loss * flow)], size * dice.decimal(500, 900))
        for name, size in [("small", 1), ("large", 2)][: dice.choice([1, 2, 2])]
    ]
    needed = supply + head - loss * demand + dice.nudge(Fraction("0.1"))
    rows = [row(inlet, dice.choice(["<=", "=="]), supply), row(flow, ">=", demand), row(outlet, ">=", needed)]
    variables = [Variable(name, 0, 5 * 10**7, above=dice.maybe_far()) for name in ("inlet", "outlet")]
    power = Fraction("1e-4") * (outlet - inlet) + 1000 * flow
    return Model([*variables, Variable("flow", 0, Fraction("0.1"))], power, rows, [pumps])


def farads(dice):
    """The cheapest R and C for a time constant.

    With C = tau/R the cost is convex in R, and least at level*ohm. So the best R is that, or an end of the
    range that the limits on R and C leave.
    """
    ohm, farad, level = dice.power(2, 5), dice.power(-12, -6), dice.decimal(1, 3, 1)
    tau, r, c = level**2 * ohm * farad, formula("R"), formula("C")
    lowest, highest = ohm / 10, dice.choice([1, 2, 5, 10]) * ohm
    least, most = farad * dice.decimal(0.01, 2), 100 * farad
    caps = [tau / highest * (1 + dice.nudge(Fraction("0.001"))), most / dice.choice([1, 20, 50])]
    terms = [Term(f"part{k}", [row(c, "<=", cap)], k * dice.decimal(1, 20)) for k, cap in enumerate(caps)]
    grid = (lowest, highest, level * ohm, *(tau / limit for limit in (least, most, *caps)))
    variables = [Variable("R", lowest, highest, grid=grid), Variable("C", least, most)]
    rows = [row(r * c, dice.choice([">=", ">=", "=="]), tau)]
    return Model(variables, 1 / ohm * r + 1 / farad * c, rows, [terms] if dice.chance(0.7) else [])


def blend(dice):
    """Limits on traces, which a planted recipe meets exactly or misses by a hundredth of a ppb."""
    recipe = shares_of_one(dice, dice.randint(2, 3))
    names = [f"part{i}" for i in range(len(recipe))]
    parts = list(map(formula, names))

    def limit():
        traces = [PPB * trace for trace in dice.decimals(len(parts), 1, 90, 1)]
        allowed = dice.choice([dot(traces, recipe), dot(traces, recipe), min(traces)])
        return row(dot(traces, parts), "<=", allowed + dice.nudge(PPB / 100))

    grades = [Term("pure", [limit()]), Term("technical", [], dice.decimal(1, 30))]
    variables = [Variable(name, 0, 1, above=dice.maybe_far()) for name in names]
    rows = [row(total(parts), "==", 1), limit()]
    return Model(variables, dot(dice.decimals(len(parts), 5, 90), parts), rows, [grades])


def shares_of_one(dice, count):
    cuts = sorted(dice.sample(range(1, 100), count - 1))
    return [Fraction(upper - lower, 100) for lower, upper in zip([0, *cuts], [*cuts, 100], strict=True)]


def shares(dice):
    """Shares of a feed that add up to exactly 1 in decimal, though not in doubles, or to a little more."""
    feed, size = formula("feed"), dice.power(0, 9)
    split = shares_of_one(dice, dice.randint(2, 4))
    split[0] += dice.choice([0, 0, 0, Fraction("0.0001")])
    variables = [Variable("feed", dice.choice([0, size / 10]), size)]
    variables.append(Variable("top", 0, 2 * size, above=dice.maybe_far()))
    first = dice.choice([split[0] * feed, formula("top")])
    left_over = feed - first + total(-share * feed for share in split[1:])
    balance = row(left_over, dice.choice(["==", ">="]), 0)
    terms = [Term("run", [balance]), Term("flare", [row(feed, "<=", size / 2)], size / 100)]
    rows, gain = [row("top", "==", split[0] * feed)], dice.decimal(1, 9) * feed - formula("top")
    if dice.chance(0.3):
        return Model(variables, gain, [*rows, balance], sign=-1)
    return Model(variables, gain, rows, [terms], sign=-1)


FAMILIES = (pascals, farads, blend, shares)
