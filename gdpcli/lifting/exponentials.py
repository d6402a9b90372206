"""Recognises ``(exp(a) - exp(b))/d``, where ``a - b = t d``, as t times the divided difference of exp.

As written it has a pole at d = 0 that only the numerator cancels, so its relaxation has no bound there.
"""

import math
from functools import reduce
from typing import NamedTuple

from gdpcli.exact.numbers import Number
from gdpcli.exact.rationals import MINUS_ONE, UNIT, ZERO
from gdpcli.lifting.builder import Builder
from gdpcli.lifting.forms import Form, combine, constant, is_constant, multiple, plus, scaled
from gdpcli.lifting.program import Argument
from gdpcli.lifting.rules import Rules
from gdpcli.operators.divided_difference import EXP_DIFFERENCE
from gdpcli.operators.exponential import EXP
from gdpcli.operators.power import power_of
from gdpcli.operators.product import PRODUCT, QUOTIENT

MOST_DEPTH = 6  # of the products and quotients that are taken apart


class Difference(NamedTuple):
    """``weight * (exp(t p) - exp(t q))``. The `exponents` are t p and t q as the program has them."""

    weight: Number
    exponents: tuple[Form, Form]
    rates: tuple[Form, Form]
    time: Form


def difference_of(builder: Builder, x: Argument) -> Difference | None:
    terms = builder.columns[x.column].definition
    if not isinstance(terms, dict) or len(terms) != 2 or x.shift:
        return None
    (first, weight), (second, opposite) = terms.items()
    left, right = builder.columns[first].operation(), builder.columns[second].operation()
    if not (left and right and left.operator is right.operator is EXP and opposite == -weight):
        return None
    exponents = builder.unfolded(left.x), builder.unfolded(right.x)
    rates, time = _with_common_factor(builder, left.x, right.x) or (exponents, constant(UNIT))
    return Difference(weight * x.scale, exponents, rates, time)


def _with_common_factor(builder: Builder, a: Argument, b: Argument) -> tuple[tuple[Form, Form], Form] | None:
    left, right = builder.columns[a.column].operation(), builder.columns[b.column].operation()
    if a.shift or b.shift or not (left and right and left.operator is right.operator is PRODUCT):
        return None
    for time, p in ((left.x, left.y), (left.y, left.x)):
        for twin, q in ((right.x, right.y), (right.y, right.x)):
            if time == twin:
                rates = scaled(builder.unfolded(p), a.scale), scaled(builder.unfolded(q), b.scale)
                return rates, builder.unfolded(time)
    return None


def without_pole(
    algebra: Rules, difference: Difference, tops: list[Argument], bottoms: list[Argument]
) -> Form | None:
    """The form of the difference times some factors and over others; None if none of those is its d."""
    kept = {j for form in (*difference.exponents, *difference.rates) for j in form}
    above, below = _factors(algebra.builder, tops, bottoms, kept)
    by_rates = difference, plus(*difference.rates, MINUS_ONE)
    as_written = difference._replace(rates=difference.exponents, time=constant(UNIT))
    for each, distance in (by_rates, (as_written, plus(*difference.exponents, MINUS_ONE))):
        for place, bottom in enumerate(below):
            if share := multiple(distance, bottom):
                algebra.power(bottom, MINUS_ONE)  # it keeps d from 0
                quotient = scaled(_mean_times(algebra, each, above), each.weight * share)
                return reduce(algebra.divide, [*below[:place], *below[place + 1 :]], quotient)
    return None


def _factors(
    builder: Builder, tops: list[Argument], bottoms: list[Argument], kept: set[int]
) -> tuple[list[Form], list[Form]]:
    """Those above and below the line. The `kept` columns are not taken apart."""
    found: tuple[list[Form], list[Form]] = [], []
    pending = [(x, 0, 0) for x in tops] + [(x, 1, 0) for x in bottoms]
    for x, side, depth in pending:
        is_whole = x.shift or x.scale != UNIT or x.column in kept or depth == MOST_DEPTH
        inner = None if is_whole else builder.columns[x.column].operation()
        if inner and inner.operator in (PRODUCT, QUOTIENT):
            pending += [(inner.x, side, depth + 1), (inner.y, side ^ (inner.operator is QUOTIENT), depth + 1)]
        elif inner and inner.operator is power_of(MINUS_ONE):
            pending.append((inner.x, 1 - side, depth + 1))
        else:
            found[side].append(builder.unfolded(x))
    return found


def _mean_times(algebra: Rules, difference: Difference, factors: list[Form]) -> Form:
    """The divided difference D times t and some factors, of which a rate goes first."""
    mean = algebra.apply(EXP_DIFFERENCE, *difference.exponents)
    for place, factor in enumerate(factors):
        for rate, exponent in zip(difference.rates, difference.exponents, strict=True):
            if share := multiple(factor, rate):
                feed = reduce(algebra.multiply, [*factors[:place], *factors[place + 1 :]], constant(UNIT))
                product = algebra.multiply(exponent, mean)
                _add_balances(algebra, difference, exponent, product, feed)
                return scaled(algebra.multiply(feed, product), share)
    return reduce(algebra.multiply, factors, algebra.multiply(difference.time, mean))


def _add_balances(algebra: Rules, difference: Difference, exponent: Form, product: Form, feed: Form) -> None:
    """With b <= 0, ``D(a, b) <= D(a, 0)``. So with a <= 0 too, ``exp(a) - a D <= 1``.

    Times the feed, that is a reactor's mole balance: what is left and what is made are at most what came in.
    """
    if all(algebra.nonnegative(scaled(each, MINUS_ONE)) for each in difference.exponents):
        parts = algebra.apply(EXP, exponent), scaled(product, MINUS_ONE), constant(MINUS_ONE)
        for factor in (constant(UNIT), *[feed] * (not is_constant(feed) and algebra.nonnegative(feed))):
            terms = [(UNIT, algebra.multiply(factor, part)) for part in parts]
            algebra.builder.row(combine(terms), -math.inf, ZERO)
