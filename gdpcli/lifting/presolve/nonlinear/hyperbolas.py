# cython: boundscheck=True, wraparound=True, cdivision=False, cpow=False
"""A row of one product and its two factors is solved for one of them, which undoes a cleared fraction.

``r (K + s) <= V s`` becomes ``r <= V s/(K + s)``. That is a function of one column, convex on one side.
"""

import cython

from gdpcli.exact.numbers import Number
from gdpcli.exact.rationals import UNIT, ZERO
from gdpcli.lifting.forms import ONE, Form
from gdpcli.lifting.presolve.step import Step
from gdpcli.lifting.program import Argument, Operation, Row
from gdpcli.operators.product import PRODUCT

if not cython.compiled:
    from gdpcli.exact.numbers import is_sharp
    from gdpcli.lifting.forms import combine, constant, offset, plus, scaled, variable_part
    from gdpcli.lifting.presolve.step import direction, is_objective


class Hyperbolas(Step):
    is_nonlinear = True

    def rewrite_row(self, form: Form, row: Row) -> Form:
        columns = self.work.builder.columns
        products = [(j, each) for j in form if (each := columns[j].operation()) and each.operator is PRODUCT]
        if len(products) != 1 or row.error or is_objective(row) or not (direction(row) or row.is_equation()):
            return form
        (column, (_, x, y)), side = products[0], row.upper if direction(row) > 0 else row.lower
        if not self.has_columns_of(form, x, y) or column in self.work.shared_images(row):
            return form
        if False in [is_sharp(a) for a in form.values()]:
            return form
        rest = scaled(plus({j: a for j, a in form.items() if j != column}, constant(-side)), 1 / form[column])
        solved = self.solved(x, y, rest)
        return form if solved is None else plus(constant(side), solved, UNIT if form[column] > 0 else -UNIT)

    def has_columns_of(self, form: Form, x: Argument, y: Argument) -> bool:
        """Whether the form has other columns than their product, and only those of the factors."""
        first, second = self.work.builder.unfolded(x), self.work.builder.unfolded(y)
        strangers = [j for j in form if j != ONE and j not in first and j not in second]
        return len(strangers) == 1 < len(form) - (ONE in form)

    def solved(self, x: Argument, y: Argument, rest: Form) -> Form | None:
        """``x y + rest``, divided by something positive."""
        builder, algebra = self.work.builder, self.work.algebra
        factors = [builder.columns[z.column] for z in (x, y)]
        # An integer's planes are exact, and a longer product may be shared in another order.
        if not (x.scale and y.scale) or any(
            z.integer or isinstance(z.definition, Operation) for z in factors
        ):
            return None
        if (split := _in_terms_of(rest, builder.unfolded(x), builder.unfolded(y))) is None:
            return None
        # The factor that needs no shift is the likelier to have been the denominator.
        b, c, d = split
        for u, v, of_u, of_v in sorted([(x, y, b, c), (y, x, c, b)], key=lambda each: each[2] != 0):
            top, bottom = plus(constant(d), v.form(), of_v), plus(v.form(), constant(of_u))
            lower, upper = builder.program.interval(bottom)
            sign = UNIT if lower > 0 else -UNIT
            if (lower > 0 or upper < 0) and algebra.nonnegative(scaled(bottom, sign)):
                return scaled(plus(u.form(), algebra.divide(top, bottom)), sign)
        return None


def _in_terms_of(form: Form, x: Form, y: Form) -> tuple[Number, Number, Number] | None:
    """The b, c and d with which a form is ``b x + c y + d``, for x and y that share no column."""
    own, other = variable_part(x), variable_part(y)
    if not own.keys().isdisjoint(other):
        return None
    if not all(is_sharp(a) for a in (*own.values(), *other.values())):
        return None
    b, c = (form.get(min(part), ZERO) / part[min(part)] for part in (own, other))
    left = combine([(UNIT, form), (-b, x), (-c, y)])
    return None if variable_part(left) or not (b or c) else (b, c, offset(left))
