"""Recognises the logarithm of a ratio, however it was spelled."""

from gdpcli.exact.numbers import Number
from gdpcli.exact.rationals import UNIT
from gdpcli.lifting.builder import Builder
from gdpcli.lifting.forms import Form, combine, constant, plus, scaled
from gdpcli.lifting.program import Argument, Operation
from gdpcli.operators.exponential import LOG
from gdpcli.operators.power import power_of
from gdpcli.operators.product import QUOTIENT


def log_of_ratio(builder: Builder, form: Form) -> tuple[Number, Form, Form] | None:
    """The c, u and v with which a form is ``c log(u/v)`` or ``c (log(u) - log(v))``."""
    if len(form) == 1 and isinstance(inner := builder.columns[min(form)].definition, dict):
        form = scaled(inner, form[min(form)])
    logs = [(c, builder.columns[column].definition) for column, c in form.items()]
    arguments = [(c, log.x) for c, log in logs if isinstance(log, Operation) and log.operator is LOG]
    if len(arguments) == len(form) == 2 and arguments[0][0] == -arguments[1][0]:
        return arguments[0][0], builder.unfolded(arguments[0][1]), builder.unfolded(arguments[1][1])
    if len(arguments) == len(form) == 1:
        return arguments[0][0], *_as_ratio(builder, arguments[0][1])
    return None


def numerator(builder: Builder, u: Argument, x: Argument) -> Form | None:
    """``u x``, if u is ``y/x + d``. With an integer x it is a hull's row, which presolve undoes."""
    inner = builder.columns[u.column].definition
    if not isinstance(inner, Operation) or builder.columns[x.column].integer:
        return None
    if inner.operator is QUOTIENT and inner.y == x:
        return combine([(u.scale, builder.unfolded(inner.x)), (u.shift, x.form())])
    if inner.operator is power_of(-UNIT) and inner.x == x and u.shift:
        return plus(constant(u.scale), x.form(), u.shift)
    return None


def _as_ratio(builder: Builder, x: Argument) -> tuple[Form, Form]:
    inner = builder.columns[x.column].definition
    if isinstance(inner, Operation) and not x.shift:
        if inner.operator is QUOTIENT:
            top, bottom = scaled(builder.unfolded(inner.x), x.scale), builder.unfolded(inner.y)
            return _positive(builder, top, bottom)
        if inner.operator is power_of(-UNIT):
            return _positive(builder, constant(x.scale), builder.unfolded(inner.x))
    return builder.unfolded(x), constant(UNIT)


def _positive(builder: Builder, top: Form, bottom: Form) -> tuple[Form, Form]:
    """Factoring may have turned both signs."""
    if builder.program.interval(bottom)[1] <= 0:
        return scaled(top, -UNIT), scaled(bottom, -UNIT)
    return top, bottom
