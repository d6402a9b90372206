"""Random models with subscripts that hold variables, `alldiff`, `mod`, membership and counted comparisons.

Every subscript can be 0, which every table has as a member.
"""

from itertools import product
from random import Random
from typing import NamedTuple

from tests.conditions.oracle import Fraction

FAMILIES = ("narrow", "wide", "tenths", "mixed", "curved")
"""In `wide` ones, constraints and not bounds keep the integers small, so that they are not encoded."""
RELATIONS = ("<", "<=", ">", ">=", "==", "!=")


class Instance(NamedTuple):
    document: dict
    values: dict
    is_whole: bool
    """Whether the grid is all there is."""

    def grid(self):
        values = self.values | {"Y": (True, False), "N": (True, False)}
        return (dict(zip(values, each, strict=True)) for each in product(*values.values()))


class Generator:
    def __init__(self, seed):
        self.random, self.family = Random(seed), family_of(seed)
        self.ranges = {name: range(self.pick(-2, -1, 0, 0), self.pick(2, 3, 3, 4)) for name in "xyz"}
        self.integers = "xy" if self.family == "mixed" else "xyz"
        self.sets = {
            name: sorted({0, *self.random.sample(range(-2, 5), self.pick(3, 5, 7))}) for name in "AB"
        }
        self.named = False

    def pick(self, *choices):
        return self.random.choice(choices)

    def constant(self):
        number = self.random.randint(-4, 6)
        return number / 10 if self.family == "tenths" and self.pick(True, False) else number

    def subscript(self, depth):
        x, y = self.random.sample(self.integers, 2)
        shapes = [x, x, x, f"{x} + {y}", f"{x} - {y}", f"-{x}", f"2*{x}", f"abs({x})", f"{x}*{y}"]
        if depth > 0:
            shapes += [
                f"q[{self.subscript(depth - 1)}]",
                f"mod({self.integer(depth - 1)}, {self.pick(2, 3)})",
            ]
            shapes += [f"floor({x}/2)", f"({x} if {self.proposition(depth - 1)} else {y})", f"{x} + Y"]
        return self.pick(*shapes)

    def integer(self, depth):
        kind = (
            self.pick("subscript", "subscript", "shifted", "mod")
            if depth > 0
            else self.pick("subscript", "shifted")
        )
        if kind == "mod":
            divisor = self.pick(2, 3, -3, 5, *self.integers, f"{self.pick(*self.integers)} + 3")
            return f"mod({self.pick(self.integer(depth - 1), f'5*{self.subscript(0)} + 7', 17)}, {divisor})"
        return f"({self.subscript(depth)}{f' + {self.pick(1, 2)}' * (kind == 'shifted')})"

    def entry(self, depth):
        first, second = self.subscript(depth), self.subscript(0)
        shapes = [f"p[{first}]", f"p[{first}]", f"d[{first}, {second}]", f"d[0, {first}]"]
        return self.pick(*shapes, *[f"e[{first}]"] * 2 * self.named)

    def number(self, depth):
        if depth <= 0:
            return self.pick(self.entry(0), self.integer(0), *"xyz")
        a, b, entry = self.number(depth - 1), self.number(0), self.entry(depth - 1)
        shapes = [
            entry,
            self.integer(depth),
            f"({a} + {self.constant()}*{b})",
            f"({entry}*{b})",
            f"max({a}, {b})",
        ]
        shapes += [f"({a} if {self.proposition(depth - 1)} else {b})", f"(3*({self.comparison(0)}))"]
        if self.family == "curved":
            entry = self.pick(entry, entry, *"xyz")
            shapes += [f"({b}/{entry})", f"({entry}^2)", f"sqrt({entry})", f"({entry}*{self.entry(0)})"]
        return self.pick(*shapes)

    def comparison(self, depth):
        return f"{self.number(depth)} {self.pick(*RELATIONS)} {self.pick(self.constant(), self.number(0))}"

    def atom(self, depth):
        x, y = self.integer(depth), self.pick(self.integer(0), self.pick(0, 1, 2))
        members = ", ".join(map(str, self.random.sample([-1, 0, 0.5, 1, 2, 3], self.pick(1, 2, 3, 4))))
        shapes = [f"({self.comparison(depth)})", f"({x} {self.pick('!=', '!=', '==', '<', '>')} {y})"] * 2
        shapes += [f"alldiff({x}, {y}, {self.integer(0)})", f"alldiff({', '.join(self.integers)})"]
        shapes += [f"({self.pick(x, *'xyz')} {self.pick('in', 'in', 'not in')} {{{members}}})"] * 2
        return self.pick(*shapes, "Y", *[f"b[{self.subscript(0)}]"] * self.named)

    def proposition(self, depth):
        if depth <= 0 or self.random.random() < 0.3:
            return self.atom(max(0, depth))
        a, b, c = (self.proposition(depth - 1) for _ in range(3))
        count = f"{self.pick('atmost', 'atleast', 'exactly')}({self.pick(1, 2)}, {a}, {b}, {c})"
        joined = f"({a} {self.pick('or', 'or', 'and', '->', '->', '<->', 'xor')} {b})"
        return self.pick(f"(not {a})", count, joined, joined, joined)

    def statements(self, count):
        """A bare strict comparison of continuous variables is refused as a constraint."""
        scope = {"constraints": [], "logic": []}
        for text in (self.proposition(self.pick(0, 1, 1, 2)) for _ in range(count)):
            is_allowed = self.family not in ("mixed", "curved") or not any(
                s in text for s in ("< ", "> ", "!=")
            )
            scope["constraints" if is_allowed and text[0] != "b" and self.pick(0, 1, 1) else "logic"].append(
                text
            )
        return scope

    def idiom(self):
        """A statement that is read in a way of its own where it stands alone."""
        members = ", ".join(map(str, self.random.sample([-1, 0, 0.5, 1, 2, 3], self.pick(2, 3, 4))))
        listed, inverse = (
            f"{self.pick(*'xyzz')} in {{{members}}}",
            f"v[{self.subscript(0)}] == {self.pick(0, 1)}",
        )
        return self.pick([], [], [listed], [listed], [inverse], [f"alldiff({', '.join(self.integers)})"])

    def parameters(self):
        rows, columns = self.sets.values()
        return {
            "p[i in A]": {i: self.constant() for i in rows},
            "q[j in B]": {j: self.pick(0, 1, 2, 3) if j else 0 for j in columns},
            "d[i in A, j in B]": {i: {j: self.constant() for j in columns} for i in rows},
        }

    def expressions(self):
        entries = [self.pick(self.number(0), self.number(1), self.constant()) for _ in range(3)]
        truths = [self.pick("Y", "N", "Y", "N", self.atom(0)) for _ in range(3)]
        self.named, chosen = True, "{} if k == 0 else {} if k == 1 else {}".format
        named = {"e": entries, "b": truths, "v": self.random.choices([*self.integers, "x + 1"], k=3)}
        return {f"{name}[k in 0..2]": chosen(*formulas) for name, formulas in named.items()}

    def instance(self):
        variables, values, limits = {}, {}, []
        for name, own in self.ranges.items():
            is_wide, steps = self.family == "wide" and self.pick(0, 1, 1), 1 if name in self.integers else 2
            kind = "integer" if name in self.integers else "continuous"
            variables[name] = {"bounds": [-300, 300] if is_wide else [own[0], own[-1]], "type": kind}
            values[name] = [Fraction(k, steps) for k in range(own[0] * steps, own[-1] * steps + 1)]
            limits += [f"{own[0]} <= {name} <= {own[-1]}"] * is_wide
        document = {"sets": self.sets, "parameters": self.parameters(), "variables": variables}
        document |= {"expressions": self.expressions(), **self.statements(self.pick(1, 2))}
        document["constraints"] += limits + self.idiom()
        document["minimize"] = f"{self.number(self.pick(0, 1, 2))} + {self.constant()}*x - y + 0.5*z"
        terms = {name: {"cost": self.number(1), **self.statements(self.pick(0, 1))} for name in "YN"}
        document["disjunctions"] = {"choice": {"exclusive": self.random.random() < 0.7, "terms": terms}}
        return Instance(document, values, self.family != "mixed")


def family_of(seed):
    return FAMILIES[seed % len(FAMILIES)]


def generate(seed):
    return Generator(seed).instance()
