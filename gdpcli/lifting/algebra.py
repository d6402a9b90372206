# cython: boundscheck=True, wraparound=True, cdivision=False, cpow=False
"""Arithmetic on forms, which chooses the operations whose relaxations are tightest.

An identity is used only where both sides are defined. The operations that it replaces were built
before, and stay in the program for as long as their domains restrict anything.
"""

import math
from collections.abc import Callable

import cython

from gdpcli.exact import functions
from gdpcli.exact.numbers import Ball, Number, UndecidedError, UndefinedError
from gdpcli.exact.rationals import MINUS_ONE, UNIT, ZERO, Side, binary, common_step, rational
from gdpcli.lifting import shapes
from gdpcli.lifting.builder import Builder
from gdpcli.lifting.exponentials import difference_of, without_pole
from gdpcli.lifting.forms import Form
from gdpcli.lifting.program import Argument, Column, Operation
from gdpcli.lifting.scaling import NARROW
from gdpcli.operators.base import Operator
from gdpcli.operators.divided_difference import EXP_DIFFERENCE
from gdpcli.operators.exponential import EXP, LOG
from gdpcli.operators.mean import LOG_MEAN, GeometricMean
from gdpcli.operators.norms import ABS, HYPOT, MAX
from gdpcli.operators.perspectives import RELATIVE_ENTROPY, SQUARE_OVER, Perspective
from gdpcli.operators.power import VARIABLE_POWER, Power, power_of, signed_power_of
from gdpcli.operators.product import PRODUCT, QUOTIENT
from gdpcli.operators.rectified import RECTIFIED
from gdpcli.operators.strict import POSITIVE

if not cython.compiled:
    from gdpcli.exact.numbers import (
        equals,
        high,
        is_sharp,
        is_whole,
        low,
        may_be_zero,
        nearest,
        shortened,
    )
    from gdpcli.exact.rationals import div, mul
    from gdpcli.lifting.forms import (
        combine,
        constant,
        is_constant,
        offset,
        plus,
        scaled,
        variable_part,
    )

TWO, HALF = rational(2), rational(1, 2)

MOST_FACTORS = 8  # of a geometric mean; it is relaxed as nested pairs, which weakens with depth
MOST_EXPANDED = 8
"""The highest power of a narrow range far from 0 that is multiplied out."""
MOST_DIGITS = 40
"""A factor is taken out of a power unless that makes a coefficient of more orders of magnitude."""
MOST_CANCELLATION = 1e6
"""An identity is not used if it makes a value the difference of terms that are this many times as large."""


class Algebra:
    def __init__(self, builder: Builder) -> None:
        self.builder = builder
        self.columns = builder.columns

    def apply(self, operator: Operator, x: Form, y: Form | None = None) -> Form:
        y = y or {}
        if is_constant(x) and is_constant(y):
            return self.folded(operator, x, y)
        if isinstance(operator, Power):
            return self.power(x, operator.key[1][0])
        if isinstance(operator, GeometricMean):
            return shapes.geometric_mean(self, operator, x, y)
        if isinstance(operator, Perspective):
            return shapes.perspective(self, operator, x, y)
        if special := _SPECIAL.get(operator):
            return special(self, x, y)
        argument, (lower, upper) = self.builder.argument(x), operator.closed_domain()
        self.keep_in_domain(argument, binary(lower), binary(upper))
        return self.unary(operator, argument)

    def folded(self, operator: Operator, x: Form, y: Form) -> Form:
        try:
            value = shortened(operator.exact(offset(x), offset(y)))
        except UndecidedError:
            return self.as_written(operator, x, y)
        except UndefinedError:
            value = math.inf
        if math.isfinite(nearest(value)):
            return constant(value)
        self.builder.contradiction()
        return {}

    def as_written(self, operator: Operator, x: Form, y: Form) -> Form:
        return self.builder.operation(Operation(operator, self.builder.argument(x), self.builder.argument(y)))

    def unary(self, operator: Operator, x: Argument, integer: bool = False) -> Form:
        column = self.columns[x.column]
        has_two_values = column.integer and column.upper - column.lower == 1
        if has_two_values and (line := self.chord(operator, x)) is not None:
            self.builder.row({x.column: UNIT}, column.least(), column.most())
            return line
        return self.builder.operation(Operation(operator, x), integer)

    def chord(self, operator: Operator, x: Argument) -> Form | None:
        """A function of a column that has only two values is the line through them."""
        start = self.columns[x.column].least()
        try:
            first, second = (operator.exact(x.scale * (start + k) + x.shift, ZERO) for k in (0, 1))
        except ArithmeticError:
            return None
        small, large = sorted((abs(nearest(first)), abs(nearest(second))))
        if large == math.inf or (small and large > MOST_CANCELLATION * small):
            return None
        return combine([(second - first, Argument(x.column, UNIT, -start).form()), (first, constant(UNIT))])

    def factored(self, form: Form) -> tuple[Number, Argument]:
        """``form = factor * (column + shift)``. It must have been sharpened, and be no constant."""
        x = self.builder.argument(form)
        if x.scale is UNIT:
            return UNIT, x
        return x.scale, Argument(x.column, UNIT, div(x.shift, x.scale) if x.shift else ZERO)

    def is_far(self, x: Argument) -> bool:
        """Whether it is nearly all shift, so that its products would keep few digits of what varies."""
        column = self.columns[x.column]
        return bool(x.shift) and max(-column.lower, column.upper) < NARROW * abs(
            nearest(div(x.shift, x.scale))
        )

    def whole(self, x: Argument) -> bool:
        return self.columns[x.column].integer and is_whole(x.scale) and is_whole(x.shift)

    def operation_of(self, x: Argument) -> Operation | None:
        operation = self.columns[x.column].operation()
        return operation if operation is not None and not x.shift else None

    def as_power(self, x: Argument) -> tuple[Argument, Number]:
        inner = self.operation_of(x)
        if inner and isinstance(inner.operator, Power):
            return inner.x, inner.operator.key[1][0]
        return x, UNIT

    def multiply(self, left: Form, right: Form) -> Form:
        left, right = self.builder.sharpened(left), self.builder.sharpened(right)
        if is_constant(left) or is_constant(right):
            return scaled(right, offset(left)) if is_constant(left) else scaled(left, offset(right))
        entropy = self.entropy(left, right) or self.entropy(right, left)
        if entropy is not None:
            return entropy
        (a, x), (b, y) = self.factored(left), self.factored(right)
        if (quotient := self.exp_difference([x, y], [])) is not None:
            return scaled(quotient, mul(a, b))
        return scaled(self.product(x, y) if x < y else self.product(y, x), mul(a, b))

    def product(self, x: Argument, y: Argument) -> Form:
        for far, other in ((x, y), (y, x)):
            if self.is_far(far):
                return plus(self.multiply({far.column: UNIT}, other.form()), other.form(), far.shift)
        (base, p), (twin, q) = self.as_power(x), self.as_power(y)
        if base == twin and is_exponent(p + q):
            return self.power(base.form(), p + q)
        if signed := self.signed_power(x, y) or self.signed_power(y, x):
            return signed
        if x.column == y.column:
            return self.parabola(x.column, x.shift, y.shift)
        left, right = self.operation_of(x), self.operation_of(y)
        if left and right and left.operator is EXP and right.operator is EXP:
            return self.apply(EXP, plus(self.builder.unfolded(left.x), self.builder.unfolded(right.x)))
        return self.builder.operation(Operation(PRODUCT, x, y), self.whole(x) and self.whole(y))

    def signed_power(self, x: Argument, y: Argument) -> Form | None:
        """``x |x|^q`` as one rising curve."""
        base, q = self.as_power(y)
        inner = self.operation_of(base)
        if (
            inner
            and inner.operator is ABS
            and inner.x == x
            and base.scale == 1
            and q > 0
            and is_exponent(q + 1)
        ):
            return self.unary(signed_power_of(q + 1), x)
        return None

    def parabola(self, column: int, a: Number, b: Number) -> Form:
        """``(x + a)(x + b)`` as a square around its vertex or, if that is far out, around the nearer root."""
        half = (a - b) / 2
        if nearest(half * half) <= MOST_CANCELLATION:
            square = self.power(Argument(column, UNIT, (a + b) / 2).form(), TWO)
            return plus(square, constant(-half * half))
        near, far = sorted((a, b), key=abs)
        root = Argument(column, UNIT, near).form()
        return plus(self.power(root, TWO), root, far - near)

    def entropy(self, factor: Form, terms: Form) -> Form | None:
        """``x * (c log(u) + rest) = c x log(u) + x * rest``, if the first part is convex."""
        for column, c in terms.items():
            inner = self.columns[column].operation()
            if (
                inner
                and inner.operator is LOG
                and (convex := shapes.times_log(self, factor, inner.x, column))
            ):
                return plus(self.multiply(factor, {j: b for j, b in terms.items() if j != column}), convex, c)
        return None

    def divide(self, top: Form, bottom: Form) -> Form:
        top, bottom = self.builder.sharpened(top), self.builder.sharpened(bottom)
        if is_constant(bottom):
            if not bottom:
                return self.folded(QUOTIENT, {}, bottom)
            if may_be_zero(offset(bottom)):
                return self.as_written(QUOTIENT, top, bottom)
            return {column: div(a, offset(bottom)) for column, a in top.items()}
        if is_constant(top):
            return scaled(self.power(bottom, MINUS_ONE), offset(top))
        (a, x), (b, y) = self.factored(top), self.factored(bottom)
        if mean := shapes.log_mean(self, x, bottom):
            return scaled(mean, a)
        if (quotient := self.exp_difference(self.factors(x), [y])) is not None:
            return scaled(quotient, a / b)
        cancels = abs(nearest(y.shift)) > MOST_CANCELLATION * max(1.0, abs(nearest(x.shift)))
        if x.column == y.column and not cancels:
            return scaled(plus(constant(UNIT), self.power(y.form(), MINUS_ONE), x.shift - y.shift), a / b)
        if self.as_power(x)[0] == self.as_power(y)[0]:
            return self.multiply(top, self.power(bottom, MINUS_ONE))
        return scaled(self.builder.operation(Operation(QUOTIENT, x, y)), a / b)

    def exp_difference(self, tops: list[Argument], bottoms: list[Argument]) -> Form | None:
        for place, top in enumerate(tops):
            is_sum = type(self.columns[top.column].definition) is dict
            if is_sum and (difference := difference_of(self.builder, top)):
                return without_pole(self, difference, tops[:place] + tops[place + 1 :], bottoms)
        return None

    def power(self, base: Form, exponent: Number) -> Form:
        if equals(exponent, ZERO) or equals(exponent, UNIT):
            return base if exponent else constant(UNIT)
        if is_constant(base := self.builder.sharpened(base)):
            return self.folded(power_of(exponent), base, {})
        if equals(exponent, HALF) and (legs := shapes.legs(self, base)):
            return shapes.norm(self, legs)
        x = self.builder.argument(base)
        if is_whole(exponent):
            is_expanded = self.is_far(x) and 0 < exponent <= MOST_EXPANDED and abs(x.shift) < 1e30
            return self.binomial(x, int(exponent)) if is_expanded else self.monomial(x, exponent)
        if mean := shapes.root_of_product(self, x, exponent):
            return mean
        self.keep_in_domain(x, ZERO, math.inf)
        return self.monomial(x, exponent)

    def binomial(self, x: Argument, n: int) -> Form:
        powers = (self.power({x.column: x.scale}, rational(k)) for k in range(n + 1))
        weights = (math.comb(n, k) * functions.power(x.shift, rational(n - k)) for k in range(n + 1))
        return combine(zip(weights, powers, strict=True))

    def monomial(self, x: Argument, exponent: Number) -> Form:
        factor = UNIT if x.scale is UNIT else _factor_of_power(x.scale, exponent)
        if factor is not UNIT:
            x = Argument(x.column, div(x.scale, factor), div(x.shift, factor))
        whole = self.whole(x) and is_whole(exponent) and exponent > 0
        result = self.unary(power_of(exponent), x, whole)
        inner, p = self.as_power(x)
        is_nested = inner is not x and x.scale == 1
        if is_nested and (is_whole(exponent) or not is_whole(p)) and is_exponent(p * exponent):
            result = self.power(inner.form(), p * exponent)
        return result if equals(factor, UNIT) else scaled(result, functions.power(factor, exponent))

    def factors(self, x: Argument) -> list[Argument]:
        found: list[Argument] = []
        pending = [x]
        while pending and len(found) + len(pending) <= MOST_FACTORS:
            inner = self.operation_of(factor := pending.pop())
            if inner and inner.operator is PRODUCT and factor.scale == 1:
                pending += [inner.x, inner.y]
            else:
                found.append(factor)
        return found + pending

    def keep_in_domain(self, x: Argument, lower: Side, upper: Side) -> None:
        """As bounds. Propagation rounds outward, and would leave solutions just beyond it."""
        column = self.columns[x.column]
        if column.definition is None and column.scope == self.builder.scope:
            self.builder.row(x.form(), lower, upper)

    def raise_to(self, base: Form, exponent: Form) -> Form:
        if is_constant(exponent) and is_exponent(offset(exponent)):
            return self.power(base, offset(exponent))
        if self.builder.program.interval(base)[0] > 0:
            return self.apply(EXP, self.multiply(exponent, self.apply(LOG, base)))
        return self.as_written(VARIABLE_POWER, base, exponent)

    def absolute(self, form: Form) -> Form:
        if is_constant(form := self.builder.sharpened(form)):
            return constant(abs(offset(form)))
        for side in (form, scaled(form, MINUS_ONE)):
            if self.nonnegative(side):
                return side
        factor, x = self.factored(form)
        if (inner := self.operation_of(x)) and inner.operator.name in RECTIFIED:
            return scaled(self.unary(RECTIFIED[inner.operator.name], inner.x), abs(factor))
        return scaled(self.unary(ABS, x, self.whole(x)), abs(factor))

    def positive(self, form: Form) -> Form:
        """Require ``form > 0``. A form of integers is then at least its step."""
        if self.builder.program.exact_interval(form, derived=False)[1] <= 0:
            self.builder.contradiction()
        elif all(self.columns[j].integer and type(a) is not Ball for j, a in form.items()):
            self.builder.row(form, common_step(form.values()), math.inf)
        else:
            self.as_written(POSITIVE, form, {})
        return {}

    def maximum(self, x: Form, y: Form) -> Form:
        for top, other in ((x, y), (y, x)):
            if self.nonnegative(plus(top, other, MINUS_ONE)):
                return top
        return self.builder.operation(Operation(MAX, *sorted([self.builder.argument(z) for z in (x, y)])))

    def nonnegative(self, form: Form) -> bool:
        """If it is known to be, it becomes a constraint: it may have followed from what is replaced."""
        if self.builder.program.exact_interval(form)[0] < 0:
            return False
        if True in [_implied(self.columns[column]) for column in variable_part(form)]:
            self.builder.row(form, ZERO, math.inf)
        return True


_SPECIAL: dict[Operator, Callable[[Algebra, Form, Form], Form]] = {
    PRODUCT: lambda algebra, x, y: algebra.multiply(x, y),
    QUOTIENT: lambda algebra, x, y: algebra.divide(x, y),
    VARIABLE_POWER: lambda algebra, x, y: algebra.raise_to(x, y),
    MAX: lambda algebra, x, y: algebra.maximum(x, y),
    HYPOT: shapes.hypot,
    RELATIVE_ENTROPY: shapes.relative_entropy,
    SQUARE_OVER: shapes.square_over,
    LOG_MEAN: lambda algebra, x, y: algebra.as_written(LOG_MEAN, x, y),
    EXP_DIFFERENCE: lambda algebra, x, y: algebra.as_written(EXP_DIFFERENCE, x, y),
    ABS: lambda algebra, x, _: algebra.absolute(x),
    POSITIVE: lambda algebra, x, _: algebra.positive(x),
}


def _factor_of_power(scale: Number, exponent: Number) -> Number:
    """What is taken out of ``(scale * x)^exponent``."""
    factor = scale if is_whole(exponent) else abs(scale)
    is_double = 0 < abs(nearest(factor)) < math.inf
    return factor if is_double and abs(float(exponent) * math.log10(abs(factor))) <= MOST_DIGITS else UNIT


def is_exponent(x: Number) -> bool:
    """Whether it is known well enough for a constant power, whose domain depends on its being whole."""
    return type(x) is not Ball or (is_sharp(x) and math.floor(high(x)) < low(x))


def _implied(column: Column) -> bool:
    return (column.least(), column.most()) != (column.floor, column.ceiling)
