"""Formulas over exact numbers, and their text. The operators build them just as they are typed."""

import math
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

DIGITS = 15
"""A decimal of so many digits survives the trip through a double."""

OPERATIONS = {
    "+": lambda *terms: sum(terms),
    "-": lambda term: -term,
    "*": lambda *factors: math.prod(factors),
    "square": lambda base: base * base,
    "abs": abs,
    "min": min,
    "max": max,
}


class TooManyDigitsError(ValueError):
    pass


@dataclass(frozen=True)
class Formula:
    operator: str  # one of OPERATIONS, or "name" or "number", whose only operand is just that
    operands: tuple

    def __add__(self, other):
        return total([self, other])

    def __radd__(self, other):
        return total([other, self])

    def __sub__(self, other):
        return total([self, -formula(other)])

    def __rsub__(self, other):
        return total([other, -self])

    def __neg__(self):
        return formula(-self.operands[0]) if self.operator == "number" else call("-", self)

    def __mul__(self, other):
        return call("*", self, other)

    def __rmul__(self, other):
        return self if other == 1 else call("*", other, self)


def formula(given):
    if isinstance(given, Formula):
        return given
    if isinstance(given, float):
        raise TypeError(f"{given} is a double, and so not the decimal that it looks like")
    return Formula("name", (given,)) if isinstance(given, str) else Formula("number", (Fraction(given),))


def call(operator, *operands):
    return Formula(operator, tuple(map(formula, operands)))


def square(base):
    return call("square", base)


def summands(whole):
    return whole.operands if whole.operator == "+" else (whole,)


def total(terms):
    parts = [part for term in terms for part in summands(formula(term)) if part != formula(0)]
    return call("+", *parts) if len(parts) > 1 else formula(parts[0] if parts else 0)


def dot(weights, items):
    """Works on numbers too, so that a family can ask what a row comes to at a point."""
    return sum(weight * item for weight, item in zip(weights, items, strict=True) if weight)


def fold(tree, leaf, combine):
    """Work upwards, with `leaf(name or number)` and `combine(operator, results)`."""
    if tree.operator in ("name", "number"):
        return leaf(tree.operands[0])
    return combine(tree.operator, [fold(operand, leaf, combine) for operand in tree.operands])


def value(tree, point):
    return fold(tree, lambda leaf: point.get(leaf, leaf), lambda operator, args: OPERATIONS[operator](*args))


def substituted(tree, formulas):
    def combine(operator, operands):
        return total(operands) if operator == "+" else call(operator, *operands)

    return fold(tree, lambda leaf: formula(formulas.get(leaf, leaf)), combine)


def literal(number):
    decimal = Decimal(f"{float(number):.{DIGITS}g}")
    if Fraction(decimal) != number:
        raise TooManyDigitsError(number)
    return f"{decimal:f}" if -5 < decimal.adjusted() < 15 else f"{decimal:e}"


def text(tree):
    match tree.operator, tree.operands:
        case "name", [name]:
            return name
        case "number", [number]:
            return literal(number)
        case "+", terms:
            return " + ".join(map(text, terms)).replace("+ -", "- ")
        case "-", [term]:
            return "-" + enclosed(term)
        case "*", [first, *others]:
            return "*".join([enclosed(first, signed=True), *map(enclosed, others)])
        case "square", [base]:
            return f"{text(base)}^2" if base.operator == "name" else f"({text(base)})^2"
    return f"{tree.operator}({', '.join(map(text, tree.operands))})"


def enclosed(tree, signed=False):
    written = text(tree)
    return f"({written})" if tree.operator == "+" or (written[0] == "-" and not signed) else written
