"""How far the contract lets a point be off a row: the tolerance, and what rounding explains."""

import math
from fractions import Fraction

from tests.exact_models.formulas import OPERATIONS, fold, summands
from tests.exact_models.polynomials import expanded

FEAS_TOL = Fraction("1e-6")
ROUNDING = Fraction("1e-14")


def blur(tree, point, model):
    """How far a formula moves if each continuous value and each number that is not whole is rounded."""
    continuous = {variable.name for variable in model.variables if not variable.integer}

    def leaf(given):
        number = point.get(given, given)
        rounded = given in continuous or number.denominator > 1
        return number, ROUNDING * abs(number) if rounded else 0

    return fold(tree, leaf, blurred)[1]


def blurred(operator, operands):
    values, blurs = zip(*operands, strict=True)
    operation = OPERATIONS[operator]
    if operator in ("*", "square"):
        spread = operation(*(abs(value) + step for value, step in operands)) - abs(operation(*values))
    else:
        spread = sum(blurs) if operator == "+" else max(blurs)
    return operation(*values), spread


def rounding(row, point, model):
    return blur(row.left, point, model) + blur(row.right, point, model)


def tolerance(row, point, model):
    """A term might be taken as written or multiplied out, so this grants the larger size of the two."""
    terms = summands(row.left) + summands(row.right)
    written_constant = any(term.operator == "number" and term.operands[0] for term in terms)
    if not (written_constant and () in expanded(row.left - row.right)):
        # A Fraction cannot be infinite, and this is as good.
        point = {each.name: Fraction(min(1e30, max(map(abs, each.bounds)))) for each in model.variables}
    return FEAS_TOL * min(1, max(magnitude(term, point) for term in terms))


def magnitude(tree, point):
    """The value that a formula would have if nothing in it cancelled."""

    def combine(operator, sizes):
        return {"+": sum, "*": math.prod}.get(operator, max)(sizes) ** (2 if operator == "square" else 1)

    return fold(tree, lambda leaf: abs(point.get(leaf, leaf)), combine)
