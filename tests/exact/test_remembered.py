"""Remembered arithmetic and conversions are those of Python's own fractions."""

import math
from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from gdpcli.exact.numbers import above, below, equals, exceeds, is_whole, nearest
from gdpcli.exact.rationals import UNIT, add, div, mul, neg, rational

TERMS = st.one_of(st.integers(1, 100), st.integers(2**53 - 3, 2**53 + 3), st.integers(1, 10**40))
FRACTIONS = st.builds(lambda sign, a, b: Fraction(sign * a, b), st.integers(-1, 1), TERMS, TERMS)


@given(FRACTIONS, st.sampled_from([1, Fraction(1, 2**1060), 2**800]))
def test_doubles_enclose_a_rational_as_tightly_as_they_can(fraction, scale):
    x = rational(fraction := fraction * scale)
    assert below(x) <= fraction <= above(x) <= math.nextafter(below(x), math.inf)
    assert (below(x) == above(x)) == (float(fraction) == fraction)
    assert nearest(x) == float(fraction) or scale < 1
    assert is_whole(x) == (fraction.denominator == 1)


@given(FRACTIONS, FRACTIONS)
def test_arithmetic_is_exact_when_it_is_repeated(first, second):
    a, b = rational(first), rational(second)
    for _ in range(2):
        assert (add(a, b), mul(a, b), neg(a)) == (first + second, first * second, -first)
        assert not b or div(a, b) == first / second
        assert (exceeds(a, b), equals(a, b)) == (first > second, first == second)


def test_numbers_with_one_double_are_told_apart():
    near = UNIT + rational(1, 10**30)
    assert exceeds(near, UNIT)
    assert not equals(near, UNIT)
    assert exceeds(math.inf, rational(10**400))


def test_a_freed_number_leaves_no_result_to_the_next():
    assert all(mul(rational(k), UNIT + 1) == 2 * k == 2 * nearest(rational(k)) for k in range(30_000))
