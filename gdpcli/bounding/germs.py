"""How a column behaves along a curve as t grows.

A *germ* is either an exact sum of powers of t, or an interval that holds all its limit points.
What cannot be told raises an `ArithmeticError`.
"""

import math

from gdpcli.exact import functions
from gdpcli.exact.numbers import Ball, Number, UndecidedError, above, below, may_be_zero, nearest, shortened
from gdpcli.exact.rationals import UNIT, ZERO, Rational
from gdpcli.numerics.arithmetic import down, up
from gdpcli.operators.base import Cell, Operator
from gdpcli.operators.polynomial import Polynomial
from gdpcli.operators.power import Power, power_of
from gdpcli.operators.product import PRODUCT, QUOTIENT
from gdpcli.operators.strict import POSITIVE

type Series = dict[Rational, Number]
"""The coefficient of each power of t."""
type Limits = tuple[float, float]
type Germ = Series | Limits

ANYTHING = (-math.inf, math.inf)


def lead(series: Series) -> tuple[Rational, Number]:
    """The highest power, and its coefficient, whose sign is sure unless that is the constant."""
    exponent = max(series, default=ZERO)
    if exponent and may_be_zero(series[exponent]):
        raise UndecidedError
    return exponent, series.get(exponent, ZERO)


def sign(series: Series) -> int:
    """For all large t."""
    _, c = lead(series)
    if c and may_be_zero(c):
        raise UndecidedError
    return int(c > 0) - int(c < 0)


def limits(germ: Germ) -> Limits:
    if not isinstance(germ, dict):
        return germ
    exponent, c = lead(germ)
    if exponent > 0:
        return sign(germ) * math.inf, sign(germ) * math.inf
    return (below(c), above(c)) if exponent == 0 else (0.0, 0.0)


def total(terms: list[tuple[Number, Germ]]) -> Germ:
    series: Series = {}
    for a, germ in terms:
        for exponent, c in germ.items() if isinstance(germ, dict) else ():
            series[exponent] = shortened(series.get(exponent, ZERO) + a * c)
    series = {exponent: c for exponent, c in series.items() if c}
    inexact = [_times((below(a), above(a)), germ) for a, germ in terms if not isinstance(germ, dict)]
    if not inexact:
        return series
    least, most = limits(series)
    for lower, upper in inexact:
        least, most = _outward(least + lower, most + upper)
    return least, most


def _outward(lower: float, upper: float) -> Limits:
    lower = -math.inf if math.isnan(lower) else down(lower) if math.isfinite(lower) else lower
    return lower, math.inf if math.isnan(upper) else up(upper) if math.isfinite(upper) else upper


def _times(x: Limits, y: Limits) -> Limits:
    corners = [a * b for a in x for b in y]
    return ANYTHING if any(map(math.isnan, corners)) else _outward(min(corners), max(corners))


def _product(x: Germ, y: Germ) -> Germ:
    if isinstance(x, dict) and isinstance(y, dict) and len(x) * len(y) < 1000:
        return total([(c, {e + f: d for f, d in y.items()}) for e, c in x.items()])
    return _times(limits(x), limits(y))


def _power(x: Germ, operator: Power) -> Germ | None:
    (p,) = operator.key[1]
    if not isinstance(x, dict):
        is_infinite = x[0] == math.inf or (x[1] == -math.inf and operator.whole)
        return (x[0] ** nearest(p),) * 2 if is_infinite else None
    if operator.whole and 0 < p <= 20:
        result: Germ = x
        for _ in range(int(p) - 1):
            result = _product(result, x)
        return result
    if type(p) is Ball or not (sign(x) > 0 or (x and operator.whole)):
        return None
    exponent, c = lead(x)
    leading = {exponent * p: functions.power(c, p)}
    return leading if len(x) == 1 else limits(leading)


def apply(operator: Operator, x: Germ, y: Germ) -> Germ:
    if operator is PRODUCT:
        return _product(x, y)
    if operator is QUOTIENT:
        return _product(x, apply(power_of(-UNIT), y, {}))
    if isinstance(operator, Power) and (power := _power(x, operator)) is not None:
        return power
    if operator is POSITIVE:
        if not (sign(x) > 0 if isinstance(x, dict) else x[0] > 0):
            raise UndecidedError
        return {}
    if isinstance(operator, Polynomial):
        result: Germ = {}
        for coefficient in operator.key[1]:
            result = total([(UNIT, _product(result, x)), (coefficient, {ZERO: UNIT})])
        return result
    return _at_limit(operator, x, y)


def _at_limit(operator: Operator, x: Germ, y: Germ) -> Germ:
    (xl, xu), (yl, yu) = limits(x), limits(y)
    if operator.name == "max":
        if isinstance(difference := total([(UNIT, x), (-UNIT, y)]), dict):
            return x if sign(difference) >= 0 else y
        return max(xl, yl), max(xu, yu)
    if isinstance(x, dict) and operator.name == "abs":
        return total([(sign(x) * UNIT, x)])
    if isinstance(x, dict) and operator.name == "log" and xu == 0 and sign(x) > 0:
        return -math.inf, -math.inf
    # The arguments only come near their limits: (1 + 1/t)^t does not tend to 1.
    cell = Cell()
    cell.xl, cell.xu, cell.yl, cell.yu = down(xl), up(xu), down(yl), up(yu)
    if not operator.total(cell):
        raise UndecidedError
    if operator.arity == 1 and xl == xu and math.isinf(xl) and not math.isnan(limit := operator.value(xl, 0)):
        return _outward(limit, limit)
    operator.forward(cell)
    return cell.zl, cell.zu
