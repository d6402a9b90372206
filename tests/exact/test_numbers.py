"""Balls hold the numbers that they stand for, against mpmath."""

import operator
import random

import mpmath
import pytest

from gdpcli.exact import functions
from gdpcli.exact.numbers import above, below, high, low, may_be_zero, nearest
from gdpcli.exact.rationals import decimal, rational
from gdpcli.model.constants import at_least, exact, fold, literal, spelled
from gdpcli.operators.table import FUNCTIONS

BINARY = [operator.add, operator.sub, operator.mul, operator.truediv]


def precise(number):
    return mpmath.mpf(int(number.numerator)) / int(number.denominator)


def draw(rng, depth):
    if depth == 0:
        number = rational(rng.randint(1, 9999), 1000)
        return number, precise(number)
    (x, u), (y, v) = draw(rng, depth - 1), draw(rng, depth - 1)
    name, function = rng.choice(list(FUNCTIONS.items()))
    domain = function.image(0, 9)
    if domain.xl < u < domain.xu and rng.random() < 0.5:
        return function.exact(x), mpmath.log(u, 2) if name == "log2" else getattr(mpmath, name, abs)(u)
    operation = rng.choice(BINARY)
    return operation(x, y), operation(u, v)


def test_a_ball_holds_its_number():
    rng = random.Random(0)
    with mpmath.workdps(150):
        for _ in range(400):
            number, true = draw(rng, 3)
            slack = abs(true) * mpmath.mpf(10) ** -130
            assert precise(low(number)) - slack <= true <= precise(high(number)) + slack
            assert below(number) <= true + slack
            assert true - slack <= above(number)


def test_only_exact_arithmetic_makes_a_zero():
    assert functions.PI / 2 - functions.PI * rational(1, 2) == 0
    residue = functions.sqrt(rational(2)) * functions.sqrt(rational(3)) - functions.sqrt(rational(6))
    assert residue != 0
    assert may_be_zero(residue)
    tiny = functions.exp(rational(-140))
    assert (1 - tiny) - (1 - 2 * tiny) != 0


@pytest.mark.parametrize(
    ("op", "operands", "text"),
    [("div", (1.0, 3.0), "1/3"), ("sum", (1e17, 1.0), "100000000000000001"), ("mul", (0.1, 0.7), "0.07")],
)
def test_a_folded_constant_is_spelt_exactly(op, operands, text):
    value = fold(op, operands)
    assert spelled(value) == text
    assert decimal(at_least(value)) >= exact(value)


def test_a_literal_keeps_the_digits_that_a_double_drops():
    assert exact(literal("1700000000.000000001")) - 1700000000 == rational(1, 10**9)


def test_a_fraction_becomes_the_nearest_double():
    assert all(nearest(rational(a, b)) == a / b for a in range(1, 30) for b in range(1, 30))
