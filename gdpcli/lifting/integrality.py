# cython: boundscheck=True, wraparound=True, cdivision=False, cpow=False
"""What whole numbers make of rows: sides rounded to the gcd, and equations that have no solution."""

import math
from collections import defaultdict
from collections.abc import Iterable

import cython

from gdpcli.exact.rationals import UNIT, Rational, Side, common_step, rational
from gdpcli.lifting.forms import Form, lost_digits
from gdpcli.lifting.program import ROOT, Program, Row

if not cython.compiled:
    from gdpcli.exact.numbers import equals, is_whole, nearest
    from gdpcli.exact.rationals import divided
    from gdpcli.lifting.forms import has_ball

LARGEST_MULTIPLE = 10**13
"""A row is not divided by a gcd that is this much smaller than a coefficient."""
WIDE = 16
"""Equations among integers with narrower ranges than this are left to branching."""
MOST_STEPS = 200_000  # operations on integers, some tens of milliseconds; then branching decides


def whole_bounds(lower: Side, upper: Side) -> tuple[Side, Side]:
    if type(lower) is not float and not is_whole(lower):
        lower = rational(math.ceil(lower - lost_digits(lower)))
    if type(upper) is not float and not is_whole(upper):
        upper = rational(math.floor(upper + lost_digits(upper)))
    return lower, upper


def divided_by_gcd(form: Form, lower: Side, upper: Side) -> tuple[Form, Side, Side] | None:
    """A row of integers with coprime whole coefficients, and so whole sides. Those cross in 2a - 2b = 1."""
    if has_ball(form):
        return None
    step = _step(form)
    if equals(step, UNIT):
        return form, *whole_bounds(lower, upper)
    if max(map(abs, form.values())) > LARGEST_MULTIPLE * step:
        return None
    sides = whole_bounds(divided(lower, step), divided(upper, step))
    return {column: a / step for column, a in form.items()}, *sides


def _step(form: Form) -> Rational:
    """Most rows of integers have whole coefficients, and a 1 among them."""
    has_unit = False
    for a in form.values():
        if not is_whole(a):
            return common_step(form.values())
        has_unit = has_unit or abs(nearest(a)) == 1
    return UNIT if has_unit else common_step(form.values())


def _is_wide_and_whole(program: Program, form: Form) -> bool:
    is_wide = False
    for j in form:
        column = program.columns[j]
        if not column.integer:
            return False
        is_wide = is_wide or column.upper - column.lower > WIDE
    return is_wide


def unsolvable_scopes(program: Program) -> list[int]:
    """Those whose equations among integers, with those of the scopes around them, have no whole solution."""
    equations: dict[int, list[Row]] = defaultdict(list)
    for row in program.rows:
        if row.is_equation() and _is_wide_and_whole(program, row.form) and not row.error:
            equations[row.scope].append(row)
    scopes = [scope for scope in list(equations) if scope == ROOT or len(equations[ROOT]) < 100]
    return [s for s in scopes if has_no_solution(row for k in program.ancestry(s) for row in equations[k])]


def has_no_solution(rows: Iterable[Row]) -> bool:
    """Euclid's algorithm on columns, as for the Hermite normal form. False also when it takes too long."""
    whole = filter(None, (divided_by_gcd(row.form, row.lower, row.upper) for row in rows))
    system = [{**{j: int(a) for j, a in form.items()}, -1: int(side)} for form, side, _ in whole]
    steps = 0
    while system and steps < MOST_STEPS:
        equation = system[-1]
        unknowns = [j for j, a in equation.items() if a and j >= 0]
        if not unknowns or equation[-1] % math.gcd(*(equation[j] for j in unknowns)):
            if system.pop()[-1]:
                return True
            continue
        # x_pivot = y - sum(q_j x_j) is unimodular, and leaves this equation the remainders. The side is
        # taken along as one more column, so an equation in y alone ends with y = 0.
        pivot = min(unknowns, key=lambda j: abs(equation[j]))
        quotients = {j: a // equation[pivot] for j, a in equation.items() if a and j != pivot}
        for other in system:
            if a := other.get(pivot):
                other.update({j: other.get(j, 0) - q * a for j, q in quotients.items()})
                steps += len(quotients)
                if len(unknowns) == 1:
                    del other[pivot]
        steps += len(system)
    return False
