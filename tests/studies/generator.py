"""Small integer models with several objectives, whose every point Python's own arithmetic can list."""

import itertools
import random
from dataclasses import dataclass

NAMES = ("x", "y", "z")
RANGE = range(4)


@dataclass
class Instance:
    document: dict
    points: list
    """For each feasible point, its objectives signed so that less is better, and its selection."""

    @property
    def sign(self):
        return -1 if "maximize" in self.document else 1

    def best(self):
        return min((values for values, _ in self.points), default=None)

    def front(self):
        front = []
        for first, second in sorted({values[:2] for values, _ in self.points}):
            if not front or second < front[-1][1]:
                front.append((first, second))
        return front


def generate(seed, objectives=2):
    draw = random.Random(seed)
    goals, sense = [formula(draw) for _ in range(objectives)], draw.choice(("minimize", "maximize"))
    rows = [comparison(draw) for _ in range(draw.randrange(3))]
    choices = {name: disjunction(draw, name, nested=True) for name in "de"[: draw.randrange(3)]}
    variables = {name: {"bounds": [RANGE[0], RANGE[-1]], "type": "integer"} for name in NAMES}
    instance = Instance(
        {"variables": variables, sense: goals, "constraints": rows, "disjunctions": choices}, []
    )
    for numbers in itertools.product(RANGE, repeat=len(NAMES)):
        point = dict(zip(NAMES, numbers, strict=True))
        if all(value(row, point) for row in rows):
            first, *others = (instance.sign * value(goal, point) for goal in goals)
            instance.points += [((first + cost, *others), taken) for cost, taken in ways(choices, point)]
    return instance


def value(text, point):
    return eval(str(text), {"abs": abs}, point)


def formula(draw):
    a, b = draw.sample(NAMES, 2)
    extras = ("0", "0", f"{a}*{b}", f"-{a}*{a}", f"abs({a} - {b})", f"(3 if {a} > {b} else 0)", f"0.5*{a}")
    return " + ".join([*(f"{draw.randint(-3, 3)}*{name}" for name in NAMES), draw.choice(extras)])


def comparison(draw):
    return f"{formula(draw)} {draw.choice(('<=', '>='))} {draw.randint(-2, 3)}"


def disjunction(draw, name, nested):
    terms = {}
    for term in (f"{name}1", draw.choice((f"{name}2", f"not {name}1"))):
        cost = draw.choice((None, draw.randint(-2, 4), f"{draw.randint(-2, 2)}*{draw.choice(NAMES)} + 1"))
        terms[term] = {"constraints": [comparison(draw)]} | ({} if cost is None else {"cost": cost})
        if nested and draw.random() < 0.3:
            inner = f"{name}{'ab'[len(terms) - 1]}"
            terms[term]["disjunctions"] = {inner: disjunction(draw, inner, nested=False)}
    return {"terms": terms}


def ways(choices, point):
    """Each selection that a point allows: its cost, and the term of each disjunction."""
    for picks in itertools.product(*(list(terms_at(name, each, point)) for name, each in choices.items())):
        yield (
            sum(cost for cost, _ in picks),
            {name: term for _, taken in picks for name, term in taken.items()},
        )


def terms_at(name, choice, point):
    for term, body in choice["terms"].items():
        if all(value(row, point) for row in body["constraints"]):
            for cost, taken in ways(body.get("disjunctions", {}), point):
                yield value(body.get("cost", 0), point) + cost, {name: term, **taken}
