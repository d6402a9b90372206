"""Random models with conditions, curves and steps, as text, whose numbers are chosen so that ties abound.

Thresholds, bounds and constraints all lie on one coarse grid, on which the oracle seeks the best point.
"""

from itertools import product
from random import Random
from typing import NamedTuple

from tests.conditions.oracle import Fraction

FAMILIES = ("whole", "mixed", "real", "tenths", "curved", "units")
REACH = 3
STEPS = 2
"""Of the oracle's grid, in each unit of a continuous variable."""


class Quantity(NamedTuple):
    """A variable that is ``origin + unit*u`` for a u within the reach."""

    name: str
    is_whole: bool
    unit: Fraction = Fraction(1)
    origin: int = 0

    def text(self):
        shifted = f"({self.name} - {self.origin})" if self.origin else self.name
        return shifted if self.unit == 1 else f"({shifted}/{decimal(self.unit)})"

    def values(self):
        steps = 1 if self.is_whole else STEPS
        return [
            self.origin + self.unit * Fraction(k, steps) for k in range(-REACH * steps, REACH * steps + 1)
        ]

    def declaration(self):
        first, *_, last = map(decimal, self.values())
        return {"bounds": [first, last], "type": "integer" if self.is_whole else "continuous"}


def decimal(number):
    return repr(float(number)).removesuffix(".0")


class Generator:
    def __init__(self, seed):
        self.random, self.family = Random(seed), family_of(seed)
        self.quantities = [self.quantity("x"), self.quantity("y")]
        self.expressions, self.lines = {}, []

    def quantity(self, name):
        if self.family == "units":
            unit, origin = self.random.choice(
                [("1e-6", 0), ("0.3", 0), ("1e6", 0), ("1", 1000), ("60", 10**6)]
            )
            return Quantity(name, False, Fraction(unit), origin)
        is_whole = self.family == "whole" or (
            name == "y" and self.family != "real" and self.random.random() < 0.7
        )
        return Quantity(name, is_whole or (name, self.family) == ("y", "mixed"))

    def constant(self):
        if self.family == "tenths":
            return decimal(Fraction(self.random.randint(-9, 9), 10))
        return decimal(Fraction(self.random.randint(-6, 6), self.random.choice([1, 1, 2])))

    def line(self):
        """Earlier ones come back, so that conditions and constraints meet."""
        if self.lines and self.random.random() < 0.4:
            return self.random.choice(self.lines)
        x, y = (each.text() for each in self.random.sample(self.quantities, 2))
        a, b = self.random.choices(
            ["0.1", "0.2", "-0.1", "0.3"] if self.family == "tenths" else [-2, -1, 1, 2, 3], k=2
        )
        shapes = [f"{a}*{x}", f"({a}*{x} + {self.constant()})", f"({a}*{x} + {b}*{y})", f"({x} - {y})", x]
        if self.family == "curved":
            shapes += [
                f"({x}*{y})",
                f"({x}^2)",
                f"abs({x})",
                f"sqrt({x} + 3)",
                f"exp({x})",
                f"({x}/({y} + 4))",
            ]
        self.lines.append(self.random.choice(shapes))
        return self.lines[-1]

    def number(self, depth):
        if self.expressions and self.random.random() < 0.2:
            return self.random.choice(list(self.expressions))
        if depth <= 0:
            return self.line() if self.random.random() < 0.7 else f"({self.constant()})"
        kinds = [self.branches] * 3 + [self.curve, self.arithmetic, self.arithmetic, self.step]
        return self.random.choice(kinds)(depth - 1)

    def smaller(self, depth):
        return self.number(self.random.randint(0, depth))

    def arithmetic(self, depth):
        shapes = ["({} + {})", "({} + {})", "({} - {})", "({}*{})", "max({}, {})", "min({}, {})"]
        shapes += ["({}/{})"] * (self.family == "whole")
        return self.random.choice(shapes).format(self.number(depth), self.smaller(depth))

    def step(self, depth):
        return f"{self.random.choice(['sign', 'floor', 'ceil'])}({self.argument(depth)})"

    def argument(self, depth):
        return self.smaller(depth) if depth > 0 else self.line()

    def curve(self, depth):
        xs = sorted(
            self.random.choices(range(-6, 7, 2), k=self.random.randint(2, 4))
            + [-8, 8][: self.random.randint(0, 4)]
        )
        points = ", ".join(f"({x}, {self.random.randint(-6, 6)})" for x in xs)
        return f"piecewise({self.argument(depth)}, {points})"

    def branches(self, depth):
        return f"({self.smaller(depth)} if {self.condition(depth)} else {self.smaller(depth)})"

    def comparison(self, depth, symbols):
        left = self.argument(depth)
        right = self.line() if self.random.random() < 0.25 else self.constant()
        return f"{left} {self.random.choice(symbols)} {right}"

    def condition(self, depth):
        kind = self.random.choice(["Y", "and", "or", "not", "chain", "limit", *["comparison"] * 9])
        symbols = ["<", "<=", ">", ">=", "<", "<=", ">", ">=", "==", "!="]
        if depth < 0 or kind == "comparison":
            return self.comparison(depth, symbols)
        if kind == "chain":
            first, second = self.random.choices(["<", "<="], k=2)
            return f"{self.constant()} {first} {self.line()} {second} {self.constant()}"
        if kind == "limit":
            return (
                f"{self.smaller(depth)} {self.random.choice(symbols)} {self.random.choice(['inf', '-inf'])}"
            )
        if kind == "not":
            return f"(not {self.condition(depth - 1)})"
        return "Y" if kind == "Y" else f"({self.condition(depth - 1)} {kind} {self.condition(depth - 1)})"

    def statement(self, depth):
        kind = self.random.choice(["or", "or", "and", "->", "comparison"]) if depth > 0 else "comparison"
        if kind == "comparison":
            return self.comparison(self.random.randint(0, 1), ["<=", ">=", "<=", ">=", "=="])
        return f"({'Y' if kind == '->' else self.statement(depth - 1)} {kind} {self.statement(depth - 1)})"

    def term(self):
        return {"cost": self.number(1), "constraints": [self.statement(1)] * self.random.randint(0, 1)}

    def document(self):
        for name in "fg"[: self.random.randint(0, 2)]:
            self.expressions[name] = self.number(1)
        choice = {"exclusive": self.random.random() < 0.7, "terms": {"Y": self.term(), "N": self.term()}}
        return {
            "variables": {each.name: each.declaration() for each in self.quantities},
            "expressions": self.expressions,
            "minimize": f"{self.number(2)} + {self.branches(0)}",
            "constraints": [self.statement(1) for _ in range(self.random.randint(1, 2))],
            "disjunctions": {"d": choice},
        }


class Instance(NamedTuple):
    document: dict
    quantities: list[Quantity]

    @property
    def is_whole(self):
        """Whether the grid is all there is."""
        return all(each.is_whole for each in self.quantities)

    def grid(self):
        names = [*(each.name for each in self.quantities), "Y", "N"]
        values = product(*(each.values() for each in self.quantities), (True, False), (True, False))
        return (dict(zip(names, each, strict=True)) for each in values)


def family_of(seed):
    return FAMILIES[seed % len(FAMILIES)]


def generate(seed):
    generator = Generator(seed)
    return Instance(generator.document(), generator.quantities)
