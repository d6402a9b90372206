"""Small random infeasible models, and an oracle that reads their text and shares no code with the solver.

It enumerates the integers and the selections. What is left is linear in the continuous variables, and goes
to HiGHS.
"""

import itertools
import math
import random
from dataclasses import dataclass, replace

import highspy

FAMILIES = "linear", "integer", "disjunctive", "nonlinear"
BEYOND = 3  # the oracle looks this far past an integer's bound that is dropped or may move
CLEAR = 1e-3  # a model that is infeasible by less is drawn again


@dataclass(frozen=True)
class Row:
    name: str
    left: str
    relation: str
    right: int

    def __str__(self):
        return f"{self.left} {self.relation} {self.right}"


@dataclass(frozen=True)
class Instance:
    """Integers are named n and reals x. A choice has the row of its Boolean, and that of the negation."""

    bounds: dict
    rows: tuple
    choices: dict
    logic: dict
    objective: str
    booleans: tuple
    weights: dict

    @property
    def document(self):
        variables = {
            name: {"bounds": list(ends), "type": "integer" if name[0] == "n" else "continuous"}
            for name, ends in self.bounds.items()
        }
        choices = {
            f"pick_{y}": {"terms": {y: {"constraints": {"own": str(on)}}, f"not {y}": [str(off)]}}
            for y, (on, off) in self.choices.items()
        }
        rows = {row.name: str(row) for row in self.rows}
        parts = {"constraints": rows, "disjunctions": choices, "logic": self.logic}
        return {"variables": variables, "minimize": self.objective} | {k: v for k, v in parts.items() if v}

    def only(self, members):
        return replace(
            self,
            rows=tuple(row for row in self.rows if row.name in members),
            choices={y: rows for y, rows in self.choices.items() if f"pick_{y}" in members},
            logic={name: text for name, text in self.logic.items() if name in members},
        )

    def within(self, texts):
        """With just these bounds, as far as the oracle can look."""
        bounds = {}
        for name, (lower, upper) in self.bounds.items():
            beyond = BEYOND if name[0] == "n" else math.inf
            lower -= 0 if f"{name} >= {lower}" in texts else beyond
            bounds[name] = lower, upper + (0 if f"{name} <= {upper}" in texts else beyond)
        return replace(self, bounds=bounds)

    def changed(self, changes):
        def moved(row):
            return replace(row, right=row.right + changes.get(row.name, 0))

        bounds = {
            name: (lower + changes.get(f"{name}.lower", 0), upper + changes.get(f"{name}.upper", 0))
            for name, (lower, upper) in self.bounds.items()
        }
        choices = {y: tuple(map(moved, rows)) for y, rows in self.choices.items()}
        return replace(self, bounds=bounds, rows=tuple(map(moved, self.rows)), choices=choices)

    def enforced(self, values):
        """The rows under some Booleans; None if the logic is false."""
        if not all(value(text, values) for text in self.logic.values()):
            return None
        return [*self.rows, *(rows[not values[y]] for y, rows in self.choices.items())]

    def violation(self, values):
        if (rows := self.enforced(values)) is None:
            return math.inf
        outside = [
            max(lower - values[name], values[name] - upper) for name, (lower, upper) in self.bounds.items()
        ]
        return max(0, *outside, *(_excess(row.relation, value(row.left, values) - row.right) for row in rows))


def value(text, values):
    return eval(text.replace("^", "**"), {"abs": abs, "max": max}, values)


def _excess(relation, difference):
    return {"<=": difference, ">=": -difference, "==": abs(difference)}[relation]


def least(instance, weights=None, objective="0"):
    """The least objective plus weighted changes; infinite if there is no point."""
    weights, best = weights or {}, math.inf
    whole = [name for name in instance.bounds if name[0] == "n"]
    ranges = []
    for name in whole:
        (lower, upper), beyond = instance.bounds[name], BEYOND * (name in weights)
        ranges.append(range(math.ceil(lower) - beyond, math.floor(upper) + beyond + 1))
    for point in itertools.product(*ranges, *[(False, True)] * len(instance.booleans)):
        values = dict(zip([*whole, *instance.booleans], point, strict=True))
        if (rows := instance.enforced(values)) is not None:
            best = min(best, _least_at(instance, values, rows, weights, objective))
        if best == 0 and objective == "0":
            break
    return best


def _least_at(instance, values, rows, weights, objective):
    reals = [name for name in instance.bounds if name[0] == "x"]
    for name in weights.keys() & instance.bounds.keys():
        lower, upper = instance.bounds[name]
        rows = [*rows, Row(name, name, ">=", lower), Row(name, name, "<=", upper)]

    def affine(text):
        origin = values | dict.fromkeys(reals, 0)
        constant = value(text, origin)
        return [value(text, origin | {name: 1}) - constant for name in reals], constant

    (costs, total), matrix, sides, prices = affine(objective), [], [], []
    for row in rows:
        slopes, constant = affine(row.left)
        if not any(slopes):
            excess = _excess(row.relation, constant - row.right)
            total += weights.get(row.name, math.inf) * excess if excess > 1e-7 else 0
        for sign in {"<=": [1], ">=": [-1], "==": [1, -1]}[row.relation] if any(slopes) else ():
            matrix.append([sign * a for a in slopes])
            sides.append(sign * (row.right - constant))
            prices.append(weights.get(row.name, 0))
    if not reals or total == math.inf:
        return total
    bounds = [(-math.inf, math.inf) if name in weights else instance.bounds[name] for name in reals]
    return total + _linear_optimum(costs, bounds, zip(matrix, sides, prices, strict=True))


def _linear_optimum(costs, bounds, rows):
    """Each row is ``slopes . x <= side``, and may be exceeded if it has a price."""
    lp, columns = highspy.Highs(), list(range(len(costs)))
    lp.silent()
    lp.setOptionValue("threads", 1)
    for cost, (lower, upper) in zip(costs, bounds, strict=True):
        lp.addCol(cost, lower, upper, 0, [], [])
    for k, (slopes, side, price) in enumerate(rows):
        lp.addRow(-math.inf, side, len(columns), columns, slopes)
        lp.addCol(price, 0, math.inf if price else 0, 1, [k], [-1])
    lp.run()
    lp.resetGlobalScheduler(True)
    status = lp.getModelStatus()
    assert status in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kInfeasible)
    return lp.getObjectiveValue() if status == highspy.HighsModelStatus.kOptimal else math.inf


def family_of(seed):
    return FAMILIES[seed % len(FAMILIES)]


def generate(seed):
    rng = random.Random(seed)
    while True:
        instance = _drawn(rng, family_of(seed))
        everything = {row.name: 1 for row in (*instance.rows, *itertools.chain(*instance.choices.values()))}
        if least(instance) == math.inf and least(instance, everything) > CLEAR:
            return instance


def _drawn(rng, family):
    integers, reals = {
        "linear": (0, rng.randint(2, 5)),
        "integer": rng.choice([(2, 0), (3, 0), (1, 2)]),
        "disjunctive": rng.choice([(0, 2), (2, 0)]),
        "nonlinear": rng.choice([(2, 0), (2, 0), (1, 1), (1, 2)]),
    }[family]
    names = [f"n{k}" for k in range(integers)] + [f"x{k}" for k in range(reals)]
    bounds = {name: (lower := rng.randint(-2, 1), lower + rng.randint(2, 4)) for name in names}

    def term(name):
        n = rng.choice(names[:integers] or [None])
        shapes = [f"{n}*{name}", f"{n}^2", f"abs({n} - 1)", f"max({n}, 1)*{name}"]
        return rng.choice(shapes) if family == "nonlinear" and rng.random() < 0.5 else name

    def formula():
        chosen = rng.sample(names, rng.randint(1, min(3, len(names))))
        return " + ".join(f"{rng.choice([-3, -2, -1, 1, 1, 2, 3])}*{term(name)}" for name in chosen)

    def row(name):
        """It holds at some point of the box, so that conflicts need several."""
        left, relation = formula(), rng.choice(["<=", "<=", ">=", ">=", "=="])
        point = {each: rng.randint(*ends) for each, ends in bounds.items()}
        return Row(name, left, relation, value(left, point) + (rng.random() < 0.1))

    booleans = ("a", "b")[: {"disjunctive": 2, "nonlinear": rng.randint(0, 1)}.get(family, 0)]
    rows = tuple(row(f"c{k}") for k in range(rng.randint(2, 3 if booleans else 7)))
    choices = {y: (row(f"{y}.own"), row(f"not {y}.constraints[1]")) for y in booleans}
    texts = ["a or b", "not a or b", "not (a and b)", "a", "not b", "(a and b) or (not a and not b)"]
    logic = {f"rule{k}": rng.choice(texts) for k in range(rng.randint(0, 2) if len(booleans) == 2 else 0)}
    named = [*(each.name for each in (*rows, *itertools.chain(*choices.values()))), rng.choice(names)]
    weights = {name: rng.choice([1, 1, 0.5, 3]) for name in named if rng.random() < 0.6} or {"c0": 1}
    return Instance(bounds, rows, choices, logic, formula(), booleans, weights)
