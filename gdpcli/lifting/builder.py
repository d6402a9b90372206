# cython: boundscheck=True, wraparound=True, infer_types=False, cdivision=False, cpow=False
"""Grows a program, scope by scope. Equal subexpressions become one column."""

import math
from collections.abc import Hashable, Iterator
from contextlib import contextmanager

from gdpcli.exact.numbers import (
    Ball,
    Number,
    above,
    ball,
    below,
    centre,
    high,
    is_sharp,
    is_whole,
    low,
    may_be_zero,
    nearest,
    radius,
)
from gdpcli.exact.rationals import UNIT, ZERO, Rational, Side, divided, less
from gdpcli.lifting.forms import ONE, Form, lost_digits, offset, plus, scaled, variable_part
from gdpcli.lifting.integrality import divided_by_gcd, whole_bounds
from gdpcli.lifting.program import ROOT, Argument, Choice, Column, Disjunct, Operation, Origin, Program, Row
from gdpcli.lifting.scaling import unit_of_coefficients
from gdpcli.operators.product import PRODUCT

HARMLESS = 1e-9
"""The most error that an uncertain coefficient may move into a constant."""


class Builder:
    """`scope` and `source` are those of whatever is added next."""

    def __init__(self) -> None:
        self.program = Program()
        self.columns = self.program.columns
        self.is_nonlinear = False
        self.scope = ROOT
        self._shared: dict[Hashable, int] = {}
        self.columns.append(Column(ROOT, ("", None), None, lambda _: 1.0, True, lower=1.0, upper=1.0))
        self.source = self.columns[ONE].source

    def free(self, lower: Side, upper: Side, origin: Origin, *, integer: bool = False) -> int:
        column = Column(self.scope, self.source, None, origin, integer)
        self.columns.append(column)
        least, most = whole_bounds(lower, upper) if integer else (lower, upper)
        if least > most:
            self.contradiction()
        else:
            column.confine(least, most)
        return len(self.columns) - 1

    def choice(self) -> Choice:
        self.program.choices.append(Choice(self.scope, []))
        return self.program.choices[-1]

    @contextmanager
    def term(self, choice: Choice, indicator: int) -> Iterator[None]:
        """Enter a new scope. What is made in it is forgotten at its end, or a domain would leak."""
        shared = len(self._shared)
        self.scope = len(self.program.scopes)
        self.program.scopes.append(Disjunct(indicator, choice.parent))
        choice.terms.append(self.scope)
        yield
        self.scope = choice.parent
        while len(self._shared) > shared:
            self._shared.popitem()

    @contextmanager
    def at_root(self) -> Iterator[None]:
        scope, self.scope = self.scope, ROOT
        yield
        self.scope = scope

    def row(self, form: Form, lower: Side, upper: Side, error: Rational = ZERO) -> None:
        """Require ``lower <= form <= upper``. On one column of this scope, that is a bound."""
        if lower == -math.inf and upper == math.inf:
            return
        form = self.sharpened(form)
        shift, form = offset(form), variable_part(form)
        error = error + radius(shift) if type(shift) is Ball else error
        if not form:
            excess = max(lower - centre(shift), centre(shift) - upper) - error
            if excess > 0 and excess > lost_digits(lower, upper, shift):
                self.contradiction()
            return
        if shift:
            lost = lost_digits(lower, upper, shift if type(shift) is Ball else ZERO)
            lower, upper = less(lower, centre(shift)), less(upper, centre(shift))
            # What is left of a printed side that all but cancels is mostly its rounding.
            error += lost if lost and 0 < min(abs(lower), abs(upper)) < 100 * lost else ZERO
        self._add(Row(form, lower, upper, self.scope, error, self.source))

    def contradiction(self) -> None:
        """This scope cannot be selected."""
        self.program.rows.append(Row({}, UNIT, UNIT, self.scope))

    def _add(self, row: Row) -> None:
        form, lower, upper = row.form, less(row.lower, row.error), less(row.upper, -row.error)
        if len(form) == 1 and self._is_bound(form, lower, upper):
            return
        if self.is_whole(form) and (whole := divided_by_gcd(form, lower, upper)):
            if whole[1] > whole[2]:
                self.contradiction()
                return
            row = Row(*whole, row.scope, ZERO, row.source)
        elif (unit := unit_of_coefficients(form)) != 1:
            sides = divided(row.lower, unit), divided(row.upper, unit)
            row = Row(scaled(form, 1 / unit), *sides, row.scope, row.error / unit, row.source)
        self.program.rows.append(row)

    def is_whole(self, form: Form) -> bool:
        return False not in [self.columns[j].integer for j in form]

    def _is_bound(self, form: Form, lower: Side, upper: Side) -> bool:
        """Take a row of one column as its bounds, or as a contradiction, if it is either."""
        ((index, a),) = form.items()
        column = self.columns[index]
        if a != 1:
            lower, upper = (lower, upper) if a > 0 else (upper, lower)
            lower = -math.inf if abs(lower) == math.inf else low(lower / a)
            upper = math.inf if abs(upper) == math.inf else high(upper / a)
        if column.integer:
            lower, upper = whole_bounds(lower, upper)
        least, most = max(lower, column.least()), min(upper, column.most())
        if least > most and least - most > lost_digits(least, most):
            self.contradiction()
        elif least > most or column.scope != self.scope:
            return False
        else:
            column.confine(lower, upper)
        return True

    def sharpened(self, form: Form) -> Form:
        """The form with only coefficients that a double can stand for.

        The error of any other, times its column's range, joins the constant. Where that would be
        much, the term stays a product with an uncertain number.
        """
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
        part = variable_part(form)
        if len(part) != 1:
            return
        ((index, a),) = part.items()
        column, shift = self.columns[index], offset(form)
        if not is_sharp(a):
            return
        if a != 1 or shift:
            lower, upper = _solved(nearest(a), shift, lower, upper)
        if column.integer:
            lower, upper = _whole(lower, upper)
        if column.scope == self.scope and max(lower, column.lower) <= min(upper, column.upper):
            column.lower, column.upper = max(column.lower, lower), min(column.upper, upper)

    def argument(self, form: Form) -> Argument:
        """A form as a multiple of one column plus a constant, with a new column if it is a sum."""
        form = self.sharpened(form)
        part = variable_part(form)
        if len(part) < 2:
            column, scale = next(iter(part.items()), (ONE, ZERO))
            return Argument(column, scale, offset(form))
        return self._of_sum(form, part)

    def _of_sum(self, form: Form, part: Form) -> Argument:
        lead = part[min(part)]
        if any(abs(a) != abs(lead) for a in part.values()):
            lead = unit_of_coefficients(part) * (1 if lead > 0 else -1)
        part = {column: a / lead for column, a in part.items()}
        key = tuple(sorted(part.items()))
        if key not in self._shared:
            whole = all(self.columns[column].integer and is_whole(a) for column, a in part.items())
            lower, upper = self.program.interval(part)
            self._define(key, part, lower, upper, whole)
        return Argument(self._shared[key], lead, offset(form))

    def operation(self, operation: Operation, *, integer: bool = False) -> Form:
        key = (operation.operator.key, operation.x, operation.y)
        if (column := self._shared.get(key)) is None:
            self.is_nonlinear, column = True, len(self.columns)
            cell = self.program.cell(operation)
            operation.operator.forward(cell)
            lower, upper = (cell.zl, cell.zu) if cell.zl <= cell.zu else (-math.inf, math.inf)
            self._define(key, operation, lower, upper, integer)
        return {column: UNIT}

    def _define(
        self, key: Hashable, definition: Form | Operation, lower: float, upper: float, integer: bool
    ) -> None:
        self._shared[key] = len(self.columns)
        lower, upper = _whole(lower, upper) if integer else (lower, upper)
        column = Column(self.scope, self.source, definition, None, integer, lower, upper)
        self.columns.append(column)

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
