"""A model in exact numbers, kept apart from the package's own types so that it shares no code with them."""

import math
from dataclasses import dataclass, field, replace
from fractions import Fraction

from tests.exact_models.formulas import Formula, formula, literal, text, value

GAP = Fraction("1e-4")
ABS_GAP = Fraction("1e-6")
SIGNS = {"<=": (1,), ">=": (-1,), "==": (1, -1)}
"""A row holds if each of its signs times (left - right) is at most 0."""


@dataclass(frozen=True)
class Variable:
    """`lower` and `upper` are finite and hold an optimum, even where the file gives no such bound."""

    name: str
    lower: Fraction
    upper: Fraction
    integer: bool = False
    below: float | None = None  # the file says -below in place of `lower`: 1e20 or inf
    above: float | None = None  # and this in place of `upper`
    grid: tuple = ()  # if given, the family vouches that an optimum takes one of these values

    @property
    def bounds(self):
        return -self.below if self.below else self.lower, self.above or self.upper

    def declaration(self):
        if self.integer and self.bounds == (0, 1):
            return "binary"
        bounds = [str(side) if math.isinf(side) else literal(side) for side in self.bounds]
        return {"bounds": bounds, "type": "integer"} if self.integer else bounds


@dataclass(frozen=True)
class Row:
    left: Formula
    relation: str
    right: Formula
    key: int | None = None  # which row of the plain model this one stands for
    unit: Fraction = Fraction(1)  # and how many times larger it is

    def excess(self, point):
        difference = value(self.left, point) - value(self.right, point)
        return max(sign * difference for sign in SIGNS[self.relation])

    def __str__(self):
        return f"{text(self.left)} {self.relation} {text(self.right)}"


def row(left, relation, right):
    return Row(formula(left), relation, formula(right))


@dataclass(frozen=True)
class Term:
    name: str
    rows: list
    cost: Fraction = Fraction(0)

    def body(self):
        return {"cost": literal(self.cost), "constraints": list(map(str, self.rows))}


@dataclass(frozen=True)
class Model:
    variables: list
    objective: Formula
    rows: list
    choices: list = field(default_factory=list)  # each a list of terms, of which exactly one is selected
    sign: int = 1  # -1 to maximize
    unit: Fraction = Fraction(1)  # how many times larger the objective is than the plain model's
    best: dict | None = None  # an optimal point, Booleans included; None if there is no feasible one

    @property
    def terms(self):
        return [term for choice in self.choices for term in choice]

    @property
    def all_rows(self):
        return self.rows + [each for term in self.terms for each in term.rows]

    @property
    def optimum(self):
        return None if self.best is None else self.worth(self.best)

    @property
    def abs_gap(self):
        return ABS_GAP * min(1, self.unit)

    @property
    def gap(self):
        """In the objective's units."""
        return max(self.abs_gap, GAP * abs(self.optimum or 0))

    def worth(self, point):
        costs = sum(term.cost for term in self.terms if point[term.name])
        return value(self.objective, point) + self.sign * costs

    def enforced(self, point):
        return self.rows + [each for term in self.terms if point[term.name] for each in term.rows]

    def with_rows(self, change):
        rows = list(map(change, self.rows))
        return replace(self, rows=rows).with_terms(lambda t: replace(t, rows=list(map(change, t.rows))))

    def with_terms(self, change):
        return replace(self, choices=[list(map(change, choice)) for choice in self.choices])

    def document(self):
        sections = {
            "variables": {variable.name: variable.declaration() for variable in self.variables},
            "minimize" if self.sign > 0 else "maximize": text(self.objective),
            "constraints": list(map(str, self.rows)),
            "disjunctions": {
                f"choice{number}": {"terms": {term.name: term.body() for term in choice}}
                for number, choice in enumerate(self.choices)
            },
            "options": {"abs_gap": float(self.abs_gap)} if self.unit < 1 else {},
            "expect": self.expectation(),
        }
        return {name: section for name, section in sections.items() if section}

    def expectation(self):
        if self.best is None:
            return {"status": "infeasible"}
        tolerance = 2 * self.gap / max(1, abs(self.optimum))
        return {"status": "optimal", "objective": float(self.optimum), "tolerance": float(tolerance)}
