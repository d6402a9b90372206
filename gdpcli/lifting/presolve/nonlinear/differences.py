# cython: boundscheck=True, wraparound=True, cdivision=False, cpow=False
"""Rows that compare one function at two arguments.

Relaxed apart, ``f(u)`` and ``f(v)`` must each be known to more digits than their difference has.
"""

import math

import cython

from gdpcli.exact import functions
from gdpcli.exact.rationals import UNIT, ZERO, Side
from gdpcli.lifting.algebra import Algebra
from gdpcli.lifting.forms import Form
from gdpcli.lifting.presolve.step import Step
from gdpcli.lifting.program import Operation, Row
from gdpcli.operators.base import Cell, Operator
from gdpcli.operators.curve import Curve
from gdpcli.operators.polynomial import Polynomial
from gdpcli.operators.power import SQUARE

if not cython.compiled:
    from gdpcli.lifting.forms import constant, offset, plus, scaled, variable_part
    from gdpcli.lifting.presolve.step import is_objective


class Differences(Step):
    is_nonlinear = True

    def rewrite_row(self, form: Form, row: Row) -> Form:
        """The row stays as well if its functions have other uses, which it bounds."""
        work = self.work
        if len(form) > 3 or not work.builder.is_nonlinear or row.error or is_objective(row):
            return form
        if len([j for j in form if work.builder.columns[j].operation() is not None]) != 2:
            return form
        comparison = _as_comparison(work.algebra, form, row.lower, row.upper)
        if comparison is not None and max([work.uses[j] for j in row.form]) > 1:
            work.builder.row(form, row.lower, row.upper)
        return form if comparison is None else comparison


def _as_comparison(algebra: Algebra, form: Form, lower: Side, upper: Side) -> Form | None:
    """An equivalent form for the sides: ``u - v`` if f rises, and ``(u - v)(u + v)`` for squares."""
    terms = sorted(variable_part(form).items(), key=lambda term: term[1])
    if len(terms) != 2 or not terms[0][1] < 0 < terms[1][1]:
        return None
    (second, b), (first, a) = terms
    left, right = algebra.columns[first].definition, algebra.columns[second].definition
    if not isinstance(left, Operation) or not isinstance(right, Operation):
        return None
    if left.operator.key != right.operator.key:
        return None
    u, v = algebra.builder.unfolded(left.x), algebra.builder.unfolded(right.x)
    shift = offset(form)
    if left.operator is SQUARE and left.x.column != right.x.column:
        v = scaled(v, functions.sqrt(-b / a))
        return plus(constant(shift), algebra.multiply(plus(u, v, -UNIT), plus(u, v)), a)
    is_about_zero = all(abs(side) == math.inf or side == shift for side in (lower, upper))
    if is_about_zero and a + b == ZERO and _rises(left.operator):
        return plus(constant(shift), plus(u, v, -UNIT))
    return None


def _rises(operator: Operator) -> bool:
    """Strictly, on all of its domain. A polynomial's turns are only known to rounding."""
    is_exact = isinstance(operator, Curve) and not isinstance(operator, Polynomial)
    return is_exact and operator.trend(Cell(), 0) > 0
