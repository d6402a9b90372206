"""Entropies, means, norms and perspectives: how they are recognised, and what a constant makes of them.

Each is convex or concave as a whole, which the operations that it is written in do not show.
"""

from functools import cache, reduce

from gdpcli.exact import functions
from gdpcli.exact.numbers import Number, exceeds, low, nearest
from gdpcli.exact.rationals import MINUS_ONE, UNIT, ZERO, rational
from gdpcli.lifting.forms import Form, constant, is_constant, multiple, offset, plus, scaled, variable_part
from gdpcli.lifting.logarithms import log_of_ratio, numerator
from gdpcli.lifting.program import Argument
from gdpcli.lifting.rules import Rules
from gdpcli.operators.base import Operator
from gdpcli.operators.exponential import ENTROPY, LOG
from gdpcli.operators.mean import LOG_MEAN, GeometricMean
from gdpcli.operators.norms import HYPOT
from gdpcli.operators.perspectives import RELATIVE_ENTROPY, SQUARE_OVER, Perspective
from gdpcli.operators.power import SQUARE
from gdpcli.operators.product import QUOTIENT

LARGEST_GUARD = 0.01
"""Modellers write ``x*log(x + d)`` with a d below this, to keep the logarithm defined at 0."""

mean_of = cache(GeometricMean)


def times_log(rules: Rules, factor: Form, u: Argument, logarithm: int) -> Form | None:
    """A multiple of ``(u - d) log(u)`` for a small d >= 0, of ``x log(x/y)`` or of ``x log(y/x + d)``."""
    a, x = rules.factored(factor)
    if u.column == x.column and 0 <= nearest(d := u.shift - u.scale * x.shift) <= LARGEST_GUARD:
        return scaled(plus(rules.unary(ENTROPY, u), {logarithm: UNIT}, -d), a / u.scale)
    if (top := numerator(rules.builder, u, x)) is not None:
        return scaled(relative_entropy(rules, x.form(), top), -a) if rules.nonnegative(x.form()) else None
    ratio = rules.operation_of(u)
    if not (ratio and ratio.operator is QUOTIENT and ratio.x == x and u.scale > 0):
        return None
    if rules.nonnegative(x.form()) and rules.nonnegative(ratio.y.form()):
        return scaled(relative_entropy(rules, x.form(), scaled(ratio.y.form(), 1 / u.scale)), a)
    return None


def relative_entropy(rules: Rules, x: Form, y: Form) -> Form:
    if is_constant(x) or is_constant(y):
        return rules.multiply(x, rules.apply(LOG, rules.divide(x, y))) if x else {}
    return rules.as_written(RELATIVE_ENTROPY, x, y)


def square_over(rules: Rules, x: Form, y: Form) -> Form:
    if is_constant(x) or is_constant(y):
        return rules.divide(rules.apply(SQUARE, x), y)
    return rules.as_written(SQUARE_OVER, x, y)


def perspective(rules: Rules, operator: Perspective, x: Form, y: Form) -> Form:
    """Of a fixed size it is the curve itself, and of size 0 nothing."""
    if not y:
        rules.builder.row(x, ZERO, ZERO)
        return {}
    if is_constant(y):
        return rules.multiply(y, rules.apply(operator.curve, rules.divide(x, y)))
    return rules.as_written(operator, x, y)


def log_mean(rules: Rules, top: Argument, bottom: Form) -> Form | None:
    """A multiple of ``(u - v)/log(u/v)``, with any other factors. The reciprocal keeps u from v."""
    if not (ratio := log_of_ratio(rules.builder, bottom)):
        return None
    weight, u, v = ratio
    factors, difference = rules.factors(top), plus(u, v, MINUS_ONE)
    for k, factor in enumerate(factors):
        share = multiple(rules.builder.unfolded(factor), difference)
        if share and rules.nonnegative(u) and rules.nonnegative(v):
            rules.power(bottom, MINUS_ONE)
            others = (each.form() for each in (*factors[:k], *factors[k + 1 :]))
            return reduce(rules.multiply, others, scaled(rules.apply(LOG_MEAN, u, v), share / weight))
    return None


def root_of_product(rules: Rules, x: Argument, exponent: Number) -> Form | None:
    """The n-th root of a product of n positive factors is their geometric mean, which is concave."""
    factors = rules.factors(Argument(x.column, UNIT, x.shift)) if exceeds(x.scale, ZERO) else []
    n = len(factors)
    if n < 2 or abs(float(exponent * n - 1)) > 1e-15:
        return None
    if min(rules.builder.program.interval(factor.form())[0] for factor in factors) <= 0:
        return None
    mean = factors[0].form()
    for count, factor in enumerate(factors, 1):
        rules.nonnegative(factor.form())
        if count > 1:
            share = exponent if count == n else rational(1, count)
            mean = rules.apply(mean_of((count - 1) * share, share), mean, factor.form())
    return scaled(mean, functions.power(x.scale, exponent))


def geometric_mean(rules: Rules, operator: Operator, x: Form, y: Form) -> Form:
    if is_constant(x) or is_constant(y):
        return rules.multiply(*map(rules.power, (x, y), operator.key[1], strict=True))
    return rules.as_written(operator, x, y)


def legs(rules: Rules, form: Form) -> list[Form] | None:
    """The forms whose squares add up to this one, if it is written so."""
    if low(offset(form)) < 0:
        return None
    squares = []
    for column, a in variable_part(form).items():
        inner = rules.operation_of(Argument(column))
        if a < 0 or not inner or inner.operator is not SQUARE:
            return None
        squares.append((inner.x, a))
    first = [constant(functions.sqrt(offset(form)))] if offset(form) else []
    return first + [scaled(x.form(), functions.sqrt(a)) for x, a in squares]


def norm(rules: Rules, legs: list[Form]) -> Form:
    length = legs[0] if len(legs) > 1 else rules.absolute(legs[0])
    for leg in legs[1:]:
        length = hypot(rules, length, leg)
    return length


def hypot(rules: Rules, x: Form, y: Form) -> Form:
    return rules.as_written(HYPOT, x, y) if x and y else rules.absolute(x or y)
