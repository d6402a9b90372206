# cython: boundscheck=True, wraparound=True, cdivision=False, cpow=False
"""Convex and concave quadratics as sums of squares, which relax far better than their products do."""

from collections import defaultdict
from typing import TypeAlias

import cython
import numpy as np

from gdpcli.exact.numbers import Number
from gdpcli.exact.rationals import UNIT, ZERO, binary
from gdpcli.lifting.algebra import TWO, Algebra
from gdpcli.lifting.builder import HARMLESS
from gdpcli.lifting.forms import ONE, Form
from gdpcli.lifting.presolve.step import Step
from gdpcli.lifting.program import Argument, Row
from gdpcli.model.components import components
from gdpcli.operators.power import SQUARE
from gdpcli.operators.product import PRODUCT

if not cython.compiled:
    from gdpcli.exact.numbers import ball, centre, nearest, radius
    from gdpcli.lifting.forms import combine, plus
    from gdpcli.lifting.presolve.step import direction

LARGEST_QUADRATIC = 100  # columns; the factorisation is exact and cubic
SINGULAR = 1e-14
"""The factorisation ends at a pivot that has shrunk to this share. What is left counts as an error."""
LONGEST_PIVOT = 400
"""The bits beyond which a step is rounded, where the box is small enough to bear what that leaves."""
LARGEST_ROUNDED = 1e18  # of the quadratic's values; rounding leaves a share of 1e-30
NEARLY_CONVEX = 0.01
"""Down to minus this, the least eigenvalue of the scaled matrix is made up for by small concave squares."""

Matrix: TypeAlias = dict[int, dict[int, Number]]
Square: TypeAlias = tuple[Number, Form]


class Squares(Step):
    is_nonlinear = True

    def rewrite_row(self, form: Form, row: Row) -> Form:
        sign = direction(row)
        return as_squares(self.work.algebra, form, sign) if sign else form


def as_squares(algebra: Algebra, form: Form, sign: int) -> Form:
    """Rewrite each block of quadratic terms that is convex (sign 1) or concave (-1) as squares.

    So is a block of the other curvature that is a single square, as in a distance multiplied out.
    """
    if not algebra.builder.is_nonlinear:
        return form
    quadratic = {column: pair for column in form if (pair := factors_of(algebra, column))}
    if not _has_squares_and_products(quadratic):
        return form
    for block in _blocks(quadratic):
        terms = {column: form[column] for column in block}
        for side, most in ((sign, LARGEST_QUADRATIC), (-sign, 1)):
            squares = _completed(algebra, [(side * form[j], *quadratic[j]) for j in block], most)
            if squares is not None:
                form = plus(plus(form, terms, -UNIT), squares, side)
                break
    return form


def _has_squares_and_products(quadratic: dict[int, tuple[Argument, Argument]]) -> bool:
    """Products alone are indefinite, and squares alone need no rewriting."""
    return len({x.column == y.column for x, y in quadratic.values()}) == 2


def factors_of(algebra: Algebra, column: int) -> tuple[Argument, Argument] | None:
    """Of a product or a square of columns."""
    definition = algebra.columns[column].operation()
    if definition is None or definition.operator not in (PRODUCT, SQUARE):
        return None
    x, y = definition.x, definition.y if definition.operator is PRODUCT else definition.x
    return (x, y) if x.scale and y.scale else None


def _blocks(quadratic: dict[int, tuple[Argument, Argument]]) -> list[list[int]]:
    """The groups of terms that are linked by shared factors and hold at least one product."""
    factors = {column: {x.column, y.column} for column, (x, y) in quadratic.items()}
    return [block for block in components(factors) if any(len(factors[column]) == 2 for column in block)]


def _completed(algebra: Algebra, terms: list[tuple[Number, Argument, Argument]], most: int) -> Form | None:
    """Complete the squares. None if the terms are indefinite, or of a rank above `most`."""
    squared = {x.column for _, x, y in terms if x.column == y.column}
    if len(squared) > LARGEST_QUADRATIC or any({x.column, y.column} - squared for _, x, y in terms):
        return None
    matrix: Matrix = defaultdict(lambda: defaultdict(lambda: ZERO))
    # Each column is measured from where its first factor is zero, so that a large shift does not cancel.
    factors = (z for _, x, y in reversed(terms) for z in (x, y))
    bases = {z.column: Argument(z.column, UNIT, z.shift / z.scale) for z in factors}
    linear = []
    for a, x, y in terms:
        weight = a * x.scale * y.scale
        matrix[x.column][y.column] += weight / 2
        matrix[y.column][x.column] += weight / 2
        dx, dy = (z.shift / z.scale - bases[z.column].shift for z in (x, y))
        linear += [(a * y.scale * dy, x.form()), (weight * dx, bases[y.column].form())]
    reach = {j: max(map(abs, algebra.builder.program.reach(base))) for j, base in bases.items()}
    extent = _extent(matrix, reach)
    for j, shift in _diagonal_shift(matrix).items() if most > 1 and extent < LARGEST_ROUNDED else ():
        matrix[j][j] += shift
        linear.append((-shift, algebra.power(bases[j].form(), TWO)))
    squares = _factorised(matrix, most, may_round=extent < LARGEST_ROUNDED)
    if squares is None or not (error := _extent(matrix, reach)) <= HARMLESS:
        return None
    for weight, pivot_row in squares:
        base = combine((b, bases[j].form()) for j, b in pivot_row.items())
        linear.append((weight, algebra.power(base, TWO)))
    return combine([*linear, (ball(ZERO, binary(error)) if error else ZERO, {ONE: UNIT})])


def _diagonal_shift(matrix: Matrix) -> Form:
    """What makes a matrix definite that just fails to be, as a covariance does once its digits are cut."""
    entries = np.array([[nearest(row.get(j, ZERO)) for j in matrix] for row in matrix.values()])
    diagonal = entries.diagonal()
    if not (np.isfinite(entries).all() and diagonal.min() > 1e-100):
        return {}
    least = np.linalg.eigvalsh(entries / np.outer(np.sqrt(diagonal), np.sqrt(diagonal)))[0]
    if not -NEARLY_CONVEX < least < -100 * SINGULAR:
        return {}
    return {j: binary(-1.1 * float(least) * size) for j, size in zip(matrix, diagonal.tolist(), strict=True)}


def _rounded(x: Number) -> Number:
    """To the sum of two doubles."""
    return (first := binary(nearest(x))) + binary(nearest(x - first))


def _factorised(matrix: Matrix, most: int, may_round: bool) -> list[Square] | None:
    """Take squares out of the matrix, as in a Cholesky factorisation, and leave it the exact remainder."""
    size = {j: nearest(row[j]) for j, row in matrix.items()}
    squares: list[Square] = []
    while size:
        shares = {j: nearest(matrix[j][j]) / size[j] if size[j] > 0 else -1.0 for j in size}
        pivot = max(shares, key=shares.__getitem__)
        if min(shares.values()) < -SINGULAR or (shares[pivot] > SINGULAR and len(squares) == most):
            return None
        if shares[pivot] <= SINGULAR:
            break
        weight = centre(matrix[pivot][pivot])
        pivot_row = {j: centre(a) / weight for j, a in matrix[pivot].items() if centre(a) and j in size}
        if may_round and weight.numerator.bit_length() > LONGEST_PIVOT:
            weight, pivot_row = _rounded(weight), {j: _rounded(a) for j, a in pivot_row.items()}
        for i, b in pivot_row.items():
            row, multiple = matrix[i], weight * b
            for j, a in pivot_row.items():
                row[j] -= multiple * a
        squares.append((weight, pivot_row))
        del size[pivot]
    return squares


def _extent(matrix: Matrix, reach: dict[int, float]) -> float:
    """The most that the quadratic form can be, either way."""
    entries = ((i, j, a) for i in matrix for j, a in matrix[i].items() if a)
    terms = (nearest(abs(centre(a)) + radius(a)) * reach[i] * reach[j] for i, j, a in entries)
    return sum(terms) * (1 + 1e-11)
