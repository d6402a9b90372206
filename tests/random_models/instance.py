"""A random model, kept apart from the package's own types so that the oracle shares no code with it.

A formula is a number, a name, or a tuple of an operator and its operands.
"""

import math
import operator
from dataclasses import dataclass, field

ARITHMETIC = {
    "+": lambda *terms: sum(terms),
    "-": operator.neg,
    "*": operator.mul,
    "/": operator.truediv,
    "^": math.pow,
    "abs": abs,
    "min": min,
    "max": max,
    **{name: getattr(math, name) for name in ("exp", "log", "log10", "sqrt", "sin", "cos", "tan", "tanh")},
    **{name: getattr(math, name) for name in ("log2", "asinh", "acosh", "atanh")},
}
LOGIC = {
    "not": operator.not_,
    "and": lambda a, b: bool(a and b),
    "or": lambda a, b: bool(a or b),
    "xor": operator.ne,
    "->": operator.le,
    "<->": operator.eq,
    "all": lambda *truths: all(truths),
    "any": lambda *truths: any(truths),
    "exactly": lambda count, *truths: sum(truths) == count,
    "atleast": lambda count, *truths: sum(truths) >= count,
    "atmost": lambda count, *truths: sum(truths) <= count,
}
OPERATORS = ARITHMETIC | LOGIC
INFIX = ("+", "*", "/", "^", "and", "or", "xor", "->", "<->")


@dataclass
class Variable:
    name: str
    lower: float
    upper: float
    integer: bool = False


@dataclass
class Scope:
    constraints: list = field(default_factory=list)  # of (formula, relation, number)
    logic: list = field(default_factory=list)
    disjunctions: list = field(default_factory=list)

    def terms(self):
        """Every term below this scope, at any depth."""
        for choice in self.disjunctions:
            for term in choice.terms:
                yield term
                yield from term.scope.terms()

    def enforced(self, point):
        """The constraints of this scope, and of the terms below it that a point selects."""
        yield from self.constraints
        for choice in self.disjunctions:
            for term in choice.terms:
                yield from term.scope.enforced(point) if term.holds(point) else ()

    def cost(self, point):
        selected = [term for choice in self.disjunctions for term in choice.terms if term.holds(point)]
        return sum(fold(term.cost or 0, point) + term.scope.cost(point) for term in selected)


@dataclass
class Term:
    boolean: str
    negated: bool = False
    cost: object = None
    scope: Scope = field(default_factory=Scope)

    def holds(self, point):
        return bool(point[self.boolean]) != self.negated


@dataclass
class Disjunction:
    name: str
    terms: list
    exclusive: bool = True


@dataclass
class Instance:
    """`planted` is a feasible point, or None. The objective is bounded unless `unbounded` is set."""

    name: str
    variables: list
    free_booleans: list
    root: Scope
    objective: object = 0
    maximize: bool = False
    planted: dict | None = None
    unbounded: bool = False

    @property
    def sign(self):
        return -1 if self.maximize else 1

    @property
    def booleans(self):
        return self.free_booleans + [term.boolean for term in self.root.terms() if not term.negated]

    def scopes(self):
        return [self.root, *(term.scope for term in self.root.terms())]

    def value(self, point):
        """The objective, with the costs of the terms that the point selects."""
        return fold(self.objective, point) + self.sign * self.root.cost(point)

    def violation(self, point):
        """The largest, each relative to its constraint's own terms however small those are."""
        return max((_violation(*constraint, point) for constraint in self.root.enforced(point)), default=0.0)

    def document(self):
        """The model as a problem file's mapping."""
        sections = {
            "name": self.name,
            "variables": {variable.name: _declaration(variable) for variable in self.variables},
            "booleans": self.free_booleans,
            "maximize" if self.maximize else "minimize": text(self.objective),
        }
        return _without_empty(sections) | _scope_sections(self.root)


def fold(formula, point, operators=OPERATORS):
    """The formula's value, where `point` gives those of its names."""
    if isinstance(formula, tuple):
        return operators[formula[0]](*(fold(operand, point, operators) for operand in formula[1:]))
    return point[formula] if isinstance(formula, str) else formula


def _violation(left, relation, right, point):
    excess = fold(left, point) - right
    excess = {"<=": excess, ">=": -excess, "==": abs(excess)}[relation]
    terms = left[1:] if isinstance(left, tuple) and left[0] == "+" else (left,)
    # Against a side of 0 the terms may be nothing but the violation itself, as in x <= 0 at x = 1e-9.
    return max(excess, 0.0) / max(abs(right) or 1.0, *(abs(fold(term, point)) for term in terms))


def text(formula):
    if not isinstance(formula, tuple):
        return str(formula)
    op, *operands = formula
    if op in INFIX:
        return f" {op} ".join(_operand(operand, op) for operand in operands)
    if op in ("-", "not"):
        return ("-" if op == "-" else "not ") + _operand(operands[0], op)
    return f"{op}({', '.join(map(text, operands))})"


def _operand(formula, parent):
    if isinstance(formula, tuple):
        bare = formula[0] not in (*INFIX, "-", "not") or (parent == "+" and formula[0] in ("*", "/", "^"))
    else:
        bare = isinstance(formula, str) or formula >= 0 or parent == "+"
    return text(formula) if bare else f"({text(formula)})"


def _declaration(variable):
    bounds = [bound if math.isfinite(bound) else None for bound in (variable.lower, variable.upper)]
    return {"bounds": bounds, "type": "integer"} if variable.integer else bounds


def _scope_sections(scope):
    sections = {
        "constraints": [f"{text(left)} {relation} {right}" for left, relation, right in scope.constraints],
        "logic": [text(formula) for formula in scope.logic],
        "disjunctions": {choice.name: _disjunction(choice) for choice in scope.disjunctions},
    }
    return _without_empty(sections)


def _disjunction(choice):
    terms = {
        "not " * term.negated + term.boolean: _scope_sections(term.scope)
        | ({} if term.cost is None else {"cost": text(term.cost)})
        for term in choice.terms
    }
    return {"terms": terms} | ({} if choice.exclusive else {"exclusive": False})


def _without_empty(sections):
    return {key: section for key, section in sections.items() if section}
