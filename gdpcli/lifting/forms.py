# cython: boundscheck=True, wraparound=True, infer_types=False, cdivision=False, cpow=False
"""Linear forms: an exact coefficient for each column. Forms are shared, and so never changed in place."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TypeAlias

from gdpcli.exact.numbers import Ball, Number, ball, centre, high, may_be_zero, nearest
from gdpcli.exact.rationals import UNIT, ZERO, Side, rational

Form: TypeAlias = dict[int, Number]

ONE = 0
"""The column that is always 1. It carries a form's constant, and is the root scope's indicator."""

LAST_DIGITS = rational(5, 10**15)
"""The share of a number that was lost, at most, if it was printed with 15 digits."""
MOST_LOST = rational(1, 10**9)


def constant(value: Number) -> Form:
    return {ONE: value} if value else {}


def is_constant(form: Form) -> bool:
    return not form or (len(form) == 1 and ONE in form)


def offset(form: Form) -> Number:
    return form.get(ONE, ZERO)


def variable_part(form: Form) -> Form:
    return {column: a for column, a in form.items() if column != ONE} if ONE in form else form


def scaled(form: Form, factor: Number) -> Form:
    if factor == 1:
        return form
    return {column: a * factor for column, a in form.items()} if factor else {}


def combine(terms: Iterable[tuple[Number, Form]]) -> Form:
    """The sum of forms, each times a factor."""
    total: Form = {}
    summands: dict[int, list[Number]] = {}
    for factor, form in terms:
        for column, a in form.items():
            term = a if factor is UNIT else factor * a
            if column in total:
                summands.setdefault(column, [total[column]]).append(term)
                total[column] += term
            elif term:
                total[column] = term
    for column, parts in summands.items():
        if not (rest := total[column]):
            del total[column]
        elif not may_be_zero(rest) and abs(rest) <= MOST_LOST and abs(rest) <= lost_digits(*parts):
            total[column] = ball(ZERO, high(abs(rest)))
    return total


def lost_digits(*numbers: Side) -> Number:
    """How far a sum may miss 0 because a program printed its terms: 1 - 0.95 - 0.050000000000000044.

    Held to the letter, such a residue would turn an identity into ``x == 0``. It is widened to an
    interval that holds both 0 and itself, which loses no point. Numbers of fewer digits get no such room.
    An irrational term gets more: it may be a function of a printed number, as a vapour pressure's logarithm.
    """
    finite = [x for x in numbers if type(x) is not float and x]
    if Ball in [type(x) for x in finite]:
        return min(MOST_LOST, 20 * LAST_DIGITS * max([abs(centre(x)) for x in finite]))
    is_long = any([x.denominator > 10**8 and abs(x.numerator) > 10**13 for x in finite])  # noqa: C419
    return min(MOST_LOST, LAST_DIGITS * max(map(abs, finite))) if is_long else ZERO


def plus(left: Form, right: Form, factor: Number = UNIT) -> Form:
    return combine(((UNIT, left), (factor, right)))


def multiple(form: Form, other: Form) -> Number | None:
    """The exact factor that turns another form into this one, if there is one."""
    if not form or form.keys() != other.keys() or Ball in map(type, (*form.values(), *other.values())):
        return None
    factors = {a / other[column] for column, a in form.items()}
    return factors.pop() if len(factors) == 1 else None


def in_doubles(form: Form) -> dict[int, float]:
    return {column: nearest(a) for column, a in form.items()}


def evaluate(form: Form, values: Sequence[float] | Mapping[int, float]) -> float:
    return sum([nearest(a) * values[column] for column, a in form.items()], 0.0)
