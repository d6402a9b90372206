"""Random formulas with conditions and curves, each as text and as the set of values that it may take.

The variables are whole, or on a fine grid, so that enumeration in fractions is an oracle that shares nothing
with the solver.
"""

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from itertools import pairwise, product
from random import Random
from typing import NamedTuple

RELATIONS = {"<=": operator.le, ">=": operator.ge, "<": operator.le, ">": operator.ge}
REACH = 4


class Formula(NamedTuple):
    """`values` is empty where it is undefined. A proposition's are truths."""

    text: str
    values: Callable[[dict], set]


def lifted(text, function, *parts):
    def values(point):
        found = (function(*each) for each in product(*(part.values(point) for part in parts)))
        return {value for value in found if value is not None}

    return Formula(text.format(*(part.text for part in parts)), values)


def on_curve(points, x):
    between = ((a, y, b, z) for (a, y), (b, z) in pairwise(points) if a < x < b)
    return {y for a, y in points if a == x} | {y + (z - y) * (x - a) / (b - a) for a, y, b, z in between}


class Generator:
    """Each part is used once, and differs from all others, so that no two choices are tied together."""

    def __init__(self, seed):
        self.random, self.used = Random(seed), set()

    def fresh(self, make, depth):
        while (made := make(depth)).text in self.used:
            pass
        self.used.add(made.text)
        return made

    def line(self, _depth):
        a, name, c = self.random.choice([-2, -1, 1, 2]), self.random.choice("xy"), self.random.randint(-9, 9)
        return Formula(f"({a}*{name} + {c}/2)", lambda point: {a * point[name] + Fraction(c, 2)})

    def number(self, depth):
        kinds = [self.branches, self.branches, self.curve, self.arithmetic, self.arithmetic, self.step]
        return self.fresh(self.random.choice(kinds) if depth > 0 else self.line, depth - 1)

    def smaller(self, depth):
        return self.number(self.random.randint(0, depth))

    def arithmetic(self, depth):
        choices = [("({} + {})", operator.add), ("({} - {})", operator.sub), ("({}*{})", operator.mul)]
        choices += [("({}/{})", lambda a, b: a / b if b else None), ("max({}, {})", max)]
        return lifted(*self.random.choice(choices), self.smaller(depth), self.smaller(depth))

    def step(self, depth):
        steps = [
            ("sign({})", lambda x: (x > 0) - (x < 0)),
            ("floor({})", math.floor),
            ("ceil({})", math.ceil),
        ]
        text, function = self.random.choice(steps)
        return lifted(text, lambda x: Fraction(function(x)), self.smaller(depth))

    def curve(self, depth):
        xs = sorted(self.random.choices(range(-8, 9, 2), k=self.random.randint(2, 6)))
        points, x = [(Fraction(a), Fraction(self.random.randint(-6, 6))) for a in xs], self.smaller(depth)
        text = f"piecewise({x.text}, {', '.join(f'({a}, {y})' for a, y in points)})"
        return Formula(text, lambda point: {y for at in x.values(point) for y in on_curve(points, at)})

    def branches(self, depth):
        test, first, second = self.condition(depth), self.smaller(depth), self.smaller(depth)

        def values(point):
            return {x for truth in test.values(point) for x in (first if truth else second).values(point)}

        return Formula(f"({first.text} if {test.text} else {second.text})", values)

    def condition(self, depth):
        kind = (
            self.random.choice(["Y", "and", "or", "not", *["comparison"] * 5]) if depth >= 0 else "comparison"
        )
        if kind == "Y":
            return Formula("Y", lambda point: {point["Y"]})
        if kind == "not":
            return lifted("(not {})", operator.not_, self.condition(depth - 1))
        if kind == "comparison":
            symbol, left, right = (
                self.random.choice(list(RELATIONS)),
                self.smaller(max(depth, 0)),
                self.number(0),
            )
            pairs = lambda point: product(left.values(point), right.values(point))  # noqa: E731
            truths = lambda a, b: {True, False} if a == b else {RELATIONS[symbol](a, b)}  # noqa: E731
            text = f"{left.text} {symbol} {right.text}"
            return Formula(text, lambda point: {truth for a, b in pairs(point) for truth in truths(a, b)})
        first, second = self.condition(depth - 1), self.condition(depth - 1)

        def values(point):
            is_or = kind == "or"
            return {z for y in first.values(point) for z in ({y} if y == is_or else second.values(point))}

        return Formula(f"({first.text} {kind} {second.text})", values)

    def statement(self, depth):
        """Its one truth says whether it can hold."""
        kind = self.random.choice(["or", "or", "and", "->", "comparison"]) if depth > 0 else "comparison"
        if kind == "comparison":
            symbol = self.random.choice(["<=", ">="])
            made = lifted(f"{{}} {symbol} {{}}", RELATIONS[symbol], self.smaller(1), self.number(0))
            return Formula(made.text, lambda point: {True in made.values(point)})
        first = Formula("Y", lambda point: {point["Y"]}) if kind == "->" else self.statement(depth - 1)
        function = {"or": operator.or_, "and": operator.and_, "->": operator.le}[kind]
        return lifted(f"({{}} {kind} {{}})", function, first, self.statement(depth - 1))


class Instance(NamedTuple):
    document: dict
    best: Fraction | None
    """On the grid, which is all there is if the model `is_whole`."""
    is_whole: bool


def generate(seed):
    generator, is_whole = Generator(seed), seed % 2 == 0
    objective, cost = generator.number(2), generator.number(1)
    always, if_selected = generator.statement(1), generator.statement(2)
    document = {
        "variables": {
            "x": {"bounds": [-REACH, REACH], "type": "integer" if is_whole else "continuous"},
            "y": {"bounds": [-REACH, REACH], "type": "integer"},
        },
        "minimize": objective.text,
        "constraints": [always.text],
        "disjunctions": {
            "d": {"terms": {"Y": {"cost": cost.text, "constraints": [if_selected.text]}, "N": []}}
        },
    }
    steps, totals = 1 if is_whole else 4, []
    for x, y, selected in product(
        range(-REACH * steps, REACH * steps + 1), range(-REACH, REACH + 1), (True, False)
    ):
        point = {"x": Fraction(x, steps), "y": Fraction(y), "Y": selected}
        if True in always.values(point) and (not selected or True in if_selected.values(point)):
            totals += map(sum, product(objective.values(point), cost.values(point) if selected else [0]))
    return Instance(document, min(totals, default=None), is_whole)
