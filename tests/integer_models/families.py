"""Small linear models whose relaxations are weak in the ways that cuts from integrality mend.

Each draws the number of its items, nodes or weeks from `sizes`.
"""

import itertools

from tests.exact_models.formulas import dot, formula, total
from tests.exact_models.model import Term, Variable, row
from tests.integer_models.model import Nested


def binaries(count):
    return [Variable(f"b{k}", 0, 1, integer=True) for k in range(count)]


def formulas(variables):
    return [formula(each.name) for each in variables]


def numbers(dice, count, least, most):
    return [dice.randint(least, most) for _ in range(count)]


def fixed_charge(flow, charge, least=0):
    """The flow is 0, or it is paid for."""
    rows = [row(flow.name, ">=", least)] if least else []
    return [Term(f"no_{flow.name}", [row(flow.name, "==", 0)]), Term(f"with_{flow.name}", rows, charge)]


def knapsacks(dice, sizes=(8, 11)):
    """Values follow weights, so that neither dominance nor a greedy choice settles them."""
    items = binaries(dice.randint(*sizes))
    weights = [numbers(dice, len(items), 5, 40) for _ in range(dice.randint(1, 3))]
    values = [sum(column) + dice.randint(-9, 15) for column in zip(*weights, strict=True)]
    rows = [row(dot(each, formulas(items)), "<=", sum(each) * dice.randint(3, 6) // 10) for each in weights]
    return Nested(items, -dot(values, formulas(items)), rows)


def packings(dice, sizes=(9, 12)):
    """Conflicts in pairs, of which some are implications, and some hide in a knapsack."""
    items = binaries(dice.randint(*sizes))
    literals = [1 - each if dice.chance(0.2) else each for each in formulas(items)]
    pairs = [pair for pair in itertools.combinations(literals, 2) if dice.chance(0.42)]
    rows = [row(first + second, "<=", 1) for first, second in pairs]
    rows.append(row(dot(numbers(dice, 5, 3, 9), dice.sample(literals, 5)), "<=", dice.randint(9, 13)))
    return Nested(items, -dot(numbers(dice, len(items), 10, 20), literals), rows)


def general_integers(dice, sizes=(4, 5)):
    """Rows of mixed signs around a point, with up to two reals."""
    origins = numbers(dice, dice.randint(*sizes), -3, 1)
    variables = [Variable(f"n{k}", a, a + dice.randint(3, 9), integer=True) for k, a in enumerate(origins)]
    variables += [
        Variable(f"x{k}", -dice.randint(0, 2), dice.randint(2, 6)) for k in range(dice.randint(0, 2))
    ]
    point, rows = [dice.randint(each.lower + 1, each.upper - 1) for each in variables], []
    for _ in range(dice.randint(3, 4)):
        weights = [dice.randint(-6, 13) or 1 for _ in variables]
        relation = "==" if not rows and dice.chance(0.25) else "<="
        side = dot(weights, point) + (dice.randint(0, 9) if relation == "<=" else 0)
        rows.append(row(dot(weights, formulas(variables)), relation, side))
    return Nested(variables, -dot(numbers(dice, len(variables), 3, 19), formulas(variables)), rows)


def networks(dice, sizes=(3, 4)):
    """Node 0 supplies the others along arcs with fixed charges. A chain through all keeps them in reach."""
    demands = numbers(dice, dice.randint(*sizes), 2, 12)
    nodes = range(len(demands) + 1)
    others = [(a, b) for a, b in itertools.permutations(nodes, 2) if b not in (0, a + 1)]
    arcs = {(a, a + 1): sum(demands) for a in nodes[:-1]}
    arcs |= {arc: dice.randint(4, sum(demands)) for arc in dice.sample(others, min(5, len(others)))}
    flows = {(a, b): Variable(f"flow{a}{b}", 0, capacity) for (a, b), capacity in arcs.items()}
    rows = [
        row(dot([(b == node) - (a == node) for a, b in flows], formulas(flows.values())), "==", demand)
        for node, demand in enumerate(demands, 1)
    ]
    cost = dot(numbers(dice, len(flows), 1, 4), formulas(flows.values()))
    choices = [fixed_charge(flow, dice.randint(15, 60)) for flow in flows.values()]
    return Nested(list(flows.values()), cost, rows, choices)


def stocks(dice, made, demands):
    """The variables, balances and holding costs of lot sizing, at times with a backlog."""
    most, weeks = sum(demands), range(len(made))
    held = [Variable(f"stock{t}", 0, most) for t in weeks]
    owed = [Variable(f"backlog{t}", 0, most) for t in weeks[:-1] if dice.chance(0.9)] * dice.chance(0.35)
    debts = {each.name: formula(each.name) for each in owed}
    net = [formula(0), *(formula(f"stock{t}") - debts.get(f"backlog{t}", 0) for t in weeks)]
    rows = [row(net[t] + made[t].name, "==", net[t + 1] + demands[t]) for t in weeks]
    costs = numbers(dice, len(made), 0, 3) + numbers(dice, len(held), 1, 2) + numbers(dice, len(owed), 2, 5)
    return made + held + owed, rows, dot(costs, formulas(made + held + owed))


def lots(dice, sizes=(6, 8)):
    """Lot sizing, with or without capacities and least lots."""
    demands = numbers(dice, dice.randint(*sizes), 2, 14)
    is_capacitated, least = dice.chance(), dice.choice([0, 0, 0, 8])
    capacities = [dice.randint(15, 30) if is_capacitated else sum(demands) for _ in demands]
    made = [Variable(f"made{t}", 0, capacity) for t, capacity in enumerate(capacities)]
    variables, rows, cost = stocks(dice, made, demands)
    return Nested(variables, cost, rows, [fixed_charge(each, dice.randint(15, 45), least) for each in made])


def batches(dice, sizes=(4, 5)):
    """Lot sizing in which each of a week's batches is paid for, full or not."""
    demands, size = numbers(dice, dice.randint(*sizes), 2, 19), dice.randint(7, 13)
    made = [Variable(f"made{t}", 0, 3 * size) for t in range(len(demands))]
    counts = [Variable(f"batches{t}", 0, 3, integer=True) for t in range(len(demands))]
    variables, rows, cost = stocks(dice, made, demands)
    rows += [row(x, "<=", size * n) for x, n in zip(formulas(made), formulas(counts), strict=True)]
    return Nested(variables + counts, cost + dot(numbers(dice, len(counts), 12, 30), formulas(counts)), rows)


def modes(dice, name, first, second):
    """Two ways to make two products, each within a triangle or a band."""
    small = [row(dot(numbers(dice, 2, 1, 3), [first, second]), "<=", dice.randint(8, 16))]
    large = [row(first + second, ">=", dice.randint(4, 8)), row(first - second, "<=", dice.randint(-2, 6))]
    return [
        Term(f"{name}_small", small, dice.randint(10, 25)),
        Term(f"{name}_large", large, dice.randint(30, 55)),
    ]


def plants(dice, sizes=(4, 5), is_nested=False):
    """Each plant is idle or in one of two modes, and together they meet two demands."""
    count = dice.randint(*sizes)
    products = [[Variable(f"{p}{k}", 0, dice.randint(6, 13)) for k in range(count)] for p in "xy"]
    choices, parents = [], {}
    for k, outputs in enumerate(zip(*map(formulas, products), strict=True)):
        idle, running = (
            Term(f"idle{k}", [row(each, "==", 0) for each in outputs]),
            modes(dice, f"p{k}", *outputs),
        )
        if is_nested and dice.chance(0.7):
            built = Term(f"built{k}", [row(total(outputs), "<=", dice.randint(12, 20))], dice.randint(3, 12))
            choices += [[idle, built], running]
            parents |= dict.fromkeys((term.name for term in running), built.name)
        else:
            choices.append([idle, *running])
    rows = [
        row(total(formulas(each)), dice.choice([">=", "=="]), dice.randint(2 * count, 5 * count))
        for each in products
    ]
    variables = products[0] + products[1]
    cost = dot(numbers(dice, len(variables), 1, 4), formulas(variables))
    return Nested(variables, cost, rows, choices, parents=parents)


def nested_plants(dice, sizes=(4, 5)):
    return plants(dice, sizes, is_nested=True)


FAMILIES = (knapsacks, packings, general_integers, networks, lots, batches, plants, nested_plants)
