"""Terms that meet only at a threshold which one of them excludes, as ``q < 5`` and ``q >= 5`` do.

Their closures intersect, so no relaxation sees that they cannot both be selected. A row on their Booleans
says so. Without it, an LP would run each route at 5 and pay no charge that starts there.
"""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Hashable, Iterator
from operator import attrgetter
from typing import NamedTuple

from gdpcli.exact.numbers import Ball
from gdpcli.exact.rationals import UNIT, ZERO, Rational, less
from gdpcli.lifting.forms import ONE, Form, combine, offset, scaled, variable_part
from gdpcli.lifting.program import ROOT, Operation, Program, Row
from gdpcli.operators.strict import POSITIVE

NEAR = 1e-9
"""Limits that are further apart than this share of their size are told apart by propagation."""
MOST_PARTNERS = 20  # of one limit, so that the rows grow in step with the model


class _Limit(NamedTuple):
    """``form >= value`` in a scope, for a form whose first coefficient is 1 or -1."""

    value: Rational
    is_strict: bool
    scope: int


def exclude_touching_terms(program: Program) -> None:
    """In place."""
    if not (strict := list(_strict_rows(program))):
        return
    limits: dict[tuple[Hashable, int], list[_Limit]] = defaultdict(list)
    for rows, is_strict in ((strict, True), (program.rows, False)):
        for row in rows:
            for key, value in _sides(row):
                limits[key].append(_Limit(value, is_strict, row.scope))
    for own in limits.values():
        own.sort()
    pairs = {
        tuple(sorted((first.scope, other.scope)))
        for (form, sign), own in limits.items()
        for first in own
        if first.is_strict
        for other in _touching(first, limits.get((form, -sign), []))
    }
    for pair in sorted(pairs):
        both = combine([(UNIT, {program.scopes[scope].indicator: UNIT}) for scope in set(pair)])
        program.rows.append(Row(variable_part(both), -math.inf, len(set(pair)) - UNIT - offset(both), ROOT))


def _strict_rows(program: Program) -> Iterator[Row]:
    """Each as its closure, in the columns that its argument is the sum of."""
    for column in program.columns:
        if isinstance(column.definition, Operation) and column.definition.operator is POSITIVE:
            index, scale, shift = column.definition.x
            inner = program.columns[index].definition
            form: Form = scaled(inner if isinstance(inner, dict) else {index: UNIT}, scale)
            if index != ONE and type(shift) is not Ball:
                yield Row(form, ZERO - shift, math.inf, column.scope)


def _sides(row: Row) -> Iterator[tuple[tuple[Hashable, int], Rational]]:
    """Parallel forms have one key. Its second part says which way they point."""
    if not row.form or Ball in map(type, row.form.values()):
        return
    lead = row.form[min(row.form)]
    key, sign = frozenset(scaled(row.form, 1 / lead).items()), 1 if lead > 0 else -1
    for direction, side in ((sign, row.lower), (-sign, -row.upper)):
        if type(side) is not float:
            yield (key, direction), less(side, row.error) / abs(lead)


def _touching(first: _Limit, opposite: list[_Limit]) -> list[_Limit]:
    """Those for which ``form > first`` and ``-form >= other`` leave nothing, but only just."""
    start = bisect_left(opposite, -first.value, key=attrgetter("value"))
    nearest = opposite[start : start + MOST_PARTNERS]
    return [other for other in nearest if first.value + other.value <= NEAR * abs(first.value)]
