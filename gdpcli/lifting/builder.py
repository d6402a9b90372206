# cython: boundscheck=True, wraparound=True, cdivision=False, cpow=False
"""Grows a program, scope by scope. Equal subexpressions become one column."""

import math
from collections.abc import Hashable, Iterator
from contextlib import contextmanager

import cython

from gdpcli.exact.numbers import Ball, Number
from gdpcli.exact.rationals import MINUS_ONE, UNIT, ZERO, Rational, Side
from gdpcli.lifting.forms import ONE, Form, lost_digits
from gdpcli.lifting.program import ROOT, Argument, Choice, Column, Disjunct, Operation, Origin, Program, Row
from gdpcli.operators.product import PRODUCT

if not cython.compiled:
    from gdpcli.exact.numbers import (
        above,
        ball,
        below,
        centre,
        equals,
        exceeds,
        high,
        is_sharp,
        is_whole,
        larger,
        low,
        may_be_zero,
        nearest,
        radius,
        smaller,
    )
    from gdpcli.exact.rationals import div, divided, less, mul, neg
    from gdpcli.lifting.forms import first_column, has_ball, offset, plus, scaled, variable_part
    from gdpcli.lifting.integrality import divided_by_gcd, whole_bounds
    from gdpcli.lifting.scaling import unit_of_coefficients

HARMLESS = 1e-9
"""The most error that an uncertain coefficient may move into a constant."""


class Builder:
    """`scope` and `source` are those of whatever is added next."""

    def __init__(self, program: Program | None = None) -> None:
        """Given a program, it adds to that one."""
        self.program = program or Program()
        self.columns = self.program.columns
        self.is_nonlinear = False
        self.scope = ROOT
        self._shared: dict[Hashable, int] = {}
        if program is None:
            self.columns.append(Column(ROOT, ("", None), None, lambda _: 1.0, True, lower=1.0, upper=1.0))
        self.source = self.columns[ONE].source
        self._marks: list[int] = []

    def free(self, lower: Side, upper: Side, origin: Origin, integer: bool = False) -> int:
        column = Column(self.scope, self.source, None, origin, integer)
        self.columns.append(column)
        least, most = whole_bounds(lower, upper) if integer else (lower, upper)
        if exceeds(least, most):
            self.contradiction()
        else:
            column.confine(least, most)
        return len(self.columns) - 1

    def choice(self) -> Choice:
        self.program.choices.append(Choice(self.scope, []))
        return self.program.choices[-1]

    def enter_term(self, choice: Choice, indicator: int) -> None:
        self._marks.append(len(self._shared))
        self.scope = len(self.program.scopes)
        self.program.scopes.append(Disjunct(indicator, choice.parent))
        choice.terms.append(self.scope)

    def leave_term(self, choice: Choice) -> None:
        """What was made in it is forgotten, or a domain would leak."""
        self.scope = choice.parent
        for _ in range(len(self._shared) - self._marks.pop()):
            self._shared.popitem()

    @contextmanager
    def at_root(self) -> Iterator[None]:
        scope, self.scope = self.scope, ROOT
        yield
        self.scope = scope

    def row(self, form: Form, lower: Side, upper: Side, error: Rational = ZERO) -> None:
        """Require ``lower <= form <= upper``. On one column of this scope, that is a bound."""
        if type(lower) is type(upper) is float and lower == -math.inf and upper == math.inf:
            return
        form = self.sharpened(form)
        shift, form = offset(form), variable_part(form)
        error = error + radius(shift) if type(shift) is Ball else error
        if not form:
            excess = max(lower - centre(shift), centre(shift) - upper) - error
            if excess > 0 and excess > lost_digits(lower, upper, shift):
                self.contradiction()
            return
        if shift is not ZERO:
            lost = lost_digits(lower, upper, shift if type(shift) is Ball else ZERO)
            lower, upper = less(lower, centre(shift)), less(upper, centre(shift))
            # What is left of a printed side that all but cancels is mostly its rounding.
            if lost is not ZERO and 0 < min(abs(lower), abs(upper)) < 100 * lost:
                error += lost
        self._add(form, lower, upper, error)

    def contradiction(self) -> None:
        """This scope cannot be selected."""
        self.program.rows.append(Row({}, UNIT, UNIT, self.scope))

    def _add(self, form: Form, lower: Side, upper: Side, error: Rational) -> None:
        least, most = less(lower, error), less(upper, neg(error))
        if len(form) == 1 and self._is_bound(form, least, most):
            return
        if self.has_integers_only(form) and (whole := divided_by_gcd(form, least, most)):
            (form, lower, upper), error = whole, ZERO
            if exceeds(lower, upper):
                self.contradiction()
                return
        elif (unit := unit_of_coefficients(form)) is not UNIT:
            form, error = scaled(form, 1 / unit), error / unit
            lower, upper = divided(lower, unit), divided(upper, unit)
        self.program.rows.append(Row(form, lower, upper, self.scope, error, self.source))

    def has_integers_only(self, form: Form) -> bool:
        for j in form:
            if not self.columns[j].integer:
                return False
        return True

    def _is_bound(self, form: Form, lower: Side, upper: Side) -> bool:
        """Take a row of one column as its bounds, or as a contradiction, if it is either."""
        index = first_column(form)
        column, a = self.columns[index], form[index]
        if not equals(a, UNIT):
            if not exceeds(a, ZERO):
                lower, upper = upper, lower
            lower = -math.inf if type(lower) is float else low(div(lower, a))
            upper = math.inf if type(upper) is float else high(div(upper, a))
        if column.integer:
            lower, upper = whole_bounds(lower, upper)
        least, most = larger(lower, column.least()), smaller(upper, column.most())
        is_crossed = exceeds(least, most)
        if is_crossed and least - most > lost_digits(least, most):
            self.contradiction()
        elif is_crossed or column.scope != self.scope:
            return False
        else:
            column.confine(lower, upper)
        return True

    def sharpened(self, form: Form) -> Form:
        """The form with only coefficients that a double can stand for.

        The error of any other, times its column's range, joins the constant. Where that would be
        much, the term stays a product with an uncertain number.
        """
        if not has_ball(form):
            return form
        for column, a in [(j, a) for j, a in form.items() if j != ONE and not is_sharp(a)]:
            known = self.columns[column]
            error = radius(a) * max(-known.least(), known.most())
            if error <= HARMLESS:
                kept = ZERO if may_be_zero(a) else centre(a)
                term = plus({ONE: ball(ZERO, 2 * error)}, {column: UNIT}, kept)
            else:
                term = self.operation(Operation(PRODUCT, Argument(ONE, ZERO, a), Argument(column)))
            form = plus({j: b for j, b in form.items() if j != column}, term)
        return form

    def know(self, form: Form, lower: float, upper: float) -> None:
        """Note bounds that hold in this scope anyway, if the form is simple enough to keep them."""
        if len(form) - (ONE in form) != 1:
            return
        index = first_column(form)
        column, a, shift = self.columns[index], form[index], offset(form)
        if not is_sharp(a):
            return
        if not (equals(a, UNIT) and equals(shift, ZERO)):
            lower, upper = _solved(nearest(a), shift, lower, upper)
        if column.integer:
            lower, upper = _whole(lower, upper)
        if column.scope == self.scope and max(lower, column.lower) <= min(upper, column.upper):
            column.lower, column.upper = max(column.lower, lower), min(column.upper, upper)

    def argument(self, form: Form) -> Argument:
        """A form as a multiple of one column plus a constant, with a new column if it is a sum."""
        form = self.sharpened(form)
        if len(form) - (ONE in form) > 1:
            return self._of_sum(form, variable_part(form))
        column = first_column(form)
        return Argument(column, ZERO if column == ONE else form[column], offset(form))

    def _of_sum(self, form: Form, part: Form) -> Argument:
        lead = part[min(part)]
        opposite = neg(lead)
        if False in [equals(a, lead) or equals(a, opposite) for a in part.values()]:
            lead = mul(unit_of_coefficients(part), UNIT if exceeds(lead, ZERO) else MINUS_ONE)
        part = {column: div(a, lead) for column, a in part.items()}
        key = tuple(sorted(part.items()))
        if (column := self._shared.get(key)) is None:
            whole = self.has_integers_only(part) and False not in [is_whole(a) for a in part.values()]
            lower, upper = self.program.interval(part)
            column = self._define(key, part, lower, upper, whole)
        return Argument(column, lead, offset(form))

    def operation(self, operation: Operation, integer: bool = False) -> Form:
        key = (operation.operator.key, operation.x, operation.y)
        if (column := self._shared.get(key)) is None:
            self.is_nonlinear = True
            cell = self.program.cell(operation)
            operation.operator.forward(cell)
            if not cell.zl <= cell.zu:
                cell.zl, cell.zu = -math.inf, math.inf
            column = self._define(key, operation, cell.zl, cell.zu, integer)
        return {column: UNIT}

    def _define(
        self, key: Hashable, definition: Form | Operation, lower: float, upper: float, integer: bool
    ) -> int:
        index = self._shared[key] = len(self.columns)
        if integer:
            lower, upper = _whole(lower, upper)
        self.columns.append(Column(self.scope, self.source, definition, None, integer, lower, upper))
        return index

    def unfolded(self, argument: Argument) -> Form:
        """An argument as a form, in which a sum stands for itself again."""
        definition = self.columns[argument.column].definition
        if not isinstance(definition, dict):
            return argument.form()
        form = scaled(definition, argument.scale)
        return {**form, ONE: argument.shift} if argument.shift else form


def _solved(scale: float, shift: Number, lower: float, upper: float) -> tuple[float, float]:
    """Bounds on x, from those on ``scale * x + shift``."""
    if not 0 < abs(scale) < math.inf:
        return -math.inf, math.inf
    least, most = sorted(((lower - above(shift)) / scale, (upper - below(shift)) / scale))
    return least - 1e-15 * abs(least), most + 1e-15 * abs(most)


def _whole(lower: float, upper: float) -> tuple[float, float]:
    least = float(math.ceil(lower - 1e-9)) if math.isfinite(lower) else lower
    return least, float(math.floor(upper + 1e-9)) if math.isfinite(upper) else upper
