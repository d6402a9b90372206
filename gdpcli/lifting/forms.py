# cython: boundscheck=True, wraparound=True, cdivision=False, cpow=False
"""Linear forms: an exact coefficient for each column. Forms are shared, and so never changed in place."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TypeAlias

import cython

from gdpcli.exact.numbers import Ball, Number
from gdpcli.exact.rationals import UNIT, ZERO, Side, rational

if not cython.compiled:
    from gdpcli.exact.numbers import ball, centre, equals, high, is_long, may_be_zero, nearest
    from gdpcli.exact.rationals import add, mul

Form: TypeAlias = dict[int, Number]

ONE = _ONE = 0
"""The column that is always 1. It carries a form's constant, and is the root scope's indicator.

Compiled code has the second name as a C variable, which other modules could not import.
"""

LAST_DIGITS = rational(5, 10**15)
"""The share of a number that was lost, at most, if it was printed with 15 digits."""
MOST_LOST = rational(1, 10**9)


def constant(value: Number) -> Form:
    return {_ONE: value} if value is not ZERO and value else {}


def is_constant(form: Form) -> bool:
    return not form or (len(form) == 1 and _ONE in form)


def offset(form: Form) -> Number:
    return form.get(_ONE, ZERO)


def variable_part(form: Form) -> Form:
    if _ONE in form:
        form = form.copy()
        del form[_ONE]
    return form


def first_column(form: Form) -> int:
    """In the form's own order. That of a constant is `ONE`."""
    for column in form:
        if column != _ONE:
            return column
    return _ONE


def has_ball(form: Form) -> bool:
    for a in form.values():
        if type(a) is Ball:
            return True
    return False


def scaled(form: Form, factor: Number) -> Form:
    if equals(factor, UNIT):
        return form
    return {column: mul(a, factor) for column, a in form.items()} if factor else {}


class Sum:
    """Of forms, each times a factor. `summands` has the parts of the coefficients that have several."""

    def __init__(self) -> None:
        self.total: Form = {}
        self.summands: dict[int, list[Number]] = {}

    def add(self, factor: Number, form: Form) -> None:
        total = self.total
        for column, a in form.items():
            term = a if factor is UNIT else mul(factor, a)
            if column in total:
                self.summands.setdefault(column, [total[column]]).append(term)
                total[column] = add(total[column], term)
            elif term is UNIT or term:
                total[column] = term

    def form(self) -> Form:
        total = self.total
        for column, parts in self.summands.items():
            if not (rest := total[column]):
                del total[column]
            elif not may_be_zero(rest) and abs(rest) <= MOST_LOST and abs(rest) <= lost_digits(*parts):
                total[column] = ball(ZERO, high(abs(rest)))
        return total


def combine(terms: Iterable[tuple[Number, Form]]) -> Form:
    """The sum of forms, each times a factor."""
    total = Sum()
    for factor, form in terms:
        total.add(factor, form)
    return total.form()


def lost_digits(*numbers: Side) -> Number:
    """How far a sum may miss 0 because a program printed its terms: 1 - 0.95 - 0.050000000000000044.

    Held to the letter, such a residue would turn an identity into ``x == 0``. It is widened to an
    interval that holds both 0 and itself, which loses no point. Numbers of fewer digits get no such room.
    An irrational term gets more: it may be a function of a printed number, as a vapour pressure's logarithm.
    """
    for x in numbers:
        if type(x) is Ball or (type(x) is not float and is_long(x)):
            finite = [x for x in numbers if type(x) is not float]
            share = 20 * LAST_DIGITS if Ball in [type(x) for x in finite] else LAST_DIGITS
            return min(MOST_LOST, share * max([abs(centre(x)) for x in finite]))
    return ZERO


def plus(left: Form, right: Form, factor: Number = UNIT) -> Form:
    total = Sum()
    total.add(UNIT, left)
    total.add(factor, right)
    return total.form()


def multiple(form: Form, other: Form) -> Number | None:
    """The exact factor that turns another form into this one, if there is one."""
    if not form or form.keys() != other.keys() or has_ball(form) or has_ball(other):
        return None
    factors = {a / other[column] for column, a in form.items()}
    return factors.pop() if len(factors) == 1 else None


def in_doubles(form: Form) -> dict[int, float]:
    return {column: nearest(a) for column, a in form.items()}


def evaluate(form: Form, values: Sequence[float] | Mapping[int, float]) -> float:
    return sum([nearest(a) * values[column] for column, a in form.items()], 0.0)
