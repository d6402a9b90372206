# cython: boundscheck=True, wraparound=True, cdivision=False, cpow=False
"""Operations on sums, and rows, that are convex as a whole though their pieces do not show it."""

import cython

from gdpcli.exact import functions
from gdpcli.exact.numbers import Ball, Number
from gdpcli.exact.rationals import UNIT, ZERO
from gdpcli.lifting import shapes
from gdpcli.lifting.algebra import HALF
from gdpcli.lifting.builder import HARMLESS
from gdpcli.lifting.forms import ONE, Form
from gdpcli.lifting.presolve.nonlinear.quadratics import as_squares
from gdpcli.lifting.presolve.step import Step
from gdpcli.lifting.program import Argument, Operation, Row
from gdpcli.operators.base import Operator
from gdpcli.operators.exponential import EXP, LOG, SOFTPLUS
from gdpcli.operators.perspectives import SQUARE_OVER
from gdpcli.operators.power import SQUARE, power_of
from gdpcli.operators.product import QUOTIENT

if not cython.compiled:
    from gdpcli.exact.numbers import ball, high, is_sharp, low
    from gdpcli.lifting.forms import combine, constant, is_constant, offset, plus, scaled, variable_part
    from gdpcli.lifting.presolve.nonlinear.quadratics import factors_of
    from gdpcli.lifting.presolve.step import direction, is_objective

_SQUARE_ROOT = power_of(HALF)


class Convexity(Step):
    is_nonlinear = True

    def rewrite_operation(self, operation: Operation, x: Form, y: Form) -> Form | None:
        if operation.operator is LOG:
            return self.log_sum_exp(x)
        if operation.operator is QUOTIENT:
            return self.squares_over(x, y)
        return self.norm(x) if operation.operator is _SQUARE_ROOT else None

    def rewrite_row(self, form: Form, row: Row) -> Form:
        """A cone: ``sum(u^2) <= t^2`` or ``sum(u^2) <= s t``, of which both sides have a root."""
        sign, algebra = direction(row), self.work.algebra
        if not (sign and algebra.builder.is_nonlinear) or row.error or is_objective(row):
            return form
        if False in [j == ONE or factors_of(algebra, j) is not None for j in form]:
            return form
        side = constant(row.upper if sign > 0 else row.lower)
        excess = scaled(plus(form, side, -UNIT), sign * UNIT)
        falling = {j: -a for j, a in variable_part(excess).items() if a < 0}
        legs = shapes.legs(algebra, plus(excess, falling)) if len(falling) == 1 else None
        root = self.root(falling) if legs and False in [is_constant(leg) for leg in legs] else None
        return (
            form
            if root is None
            else plus(side, plus(shapes.norm(algebra, legs or []), root, -UNIT), sign * UNIT)
        )

    def root(self, term: Form) -> Form | None:
        """Of a square, or of a product of real factors, whose signs are known."""
        algebra, ((column, a),) = self.work.algebra, term.items()
        pair = factors_of(algebra, column)
        if pair is None or not is_sharp(a) or any(algebra.columns[x.column].integer for x in pair):
            return None
        for sign in (UNIT, -UNIT):
            x, y = (scaled(factor.form(), sign) for factor in pair)
            if algebra.nonnegative(x) and algebra.nonnegative(y):
                return scaled(
                    x if x == y else algebra.apply(shapes.mean_of(HALF, HALF), x, y), functions.sqrt(a)
                )
        return None

    def summands(self, form: Form, operator: Operator) -> list[tuple[Number, Form]]:
        """The weights and arguments, if each term is a positive multiple of one operator."""
        found = []
        for column, a in variable_part(form).items():
            inner = self.work.algebra.operation_of(Argument(column))
            if not inner or inner.operator is not operator or low(a) <= 0:
                return []
            found.append((a, self.work.builder.unfolded(inner.x)))
        return found

    def log_sum_exp(self, total: Form) -> Form | None:
        """``log(e^u + e^v) = u + softplus(v - u)``, pair by pair."""
        algebra, terms = self.work.algebra, self.summands(total, EXP)
        if not terms or len(total) < 2 or (ONE in total and low(total[ONE]) <= 0):
            return None
        terms = [(total[ONE], {}), *terms] if ONE in total else terms
        exponents = [plus(exponent, constant(functions.log(a))) for a, exponent in terms]
        while len(exponents) > 1:
            # With u the likelier to be the larger, the sum does not cancel.
            u, v = sorted(
                exponents[:2], key=lambda each: algebra.builder.program.interval(each), reverse=True
            )
            exponents = exponents[2:]
            exponents.append(plus(u, algebra.apply(SOFTPLUS, plus(v, u, -UNIT))))
        return exponents[0]

    def squares_over(self, top: Form, bottom: Form) -> Form | None:
        algebra, terms = self.work.algebra, self.summands(top, SQUARE)
        if not terms or offset(top) or is_constant(bottom) or not algebra.nonnegative(bottom):
            return None
        return combine((a, algebra.apply(SQUARE_OVER, x, bottom)) for a, x in terms)

    def norm(self, radicand: Form) -> Form | None:
        """Of a convex quadratic that is multiplied out. An error e in it is at most sqrt(e) in its root."""
        algebra = self.work.algebra
        if (squares := as_squares(algebra, radicand, 1)) is radicand:
            return None
        rest = offset(squares)
        error = high(functions.sqrt(high(abs(rest))))
        if (
            type(rest) is Ball
            and error <= HARMLESS
            and (legs := shapes.legs(algebra, variable_part(squares)))
        ):
            return plus(shapes.norm(algebra, legs), constant(ball(ZERO, error)))
        return algebra.power(squares, HALF)
