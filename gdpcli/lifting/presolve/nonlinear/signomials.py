# cython: boundscheck=True, wraparound=True, cdivision=False, cpow=False
"""Products of powers of positive factors, written so that their curvature shows.

``prod(x^a)`` with positive exponents is a power of a weighted geometric mean, and concave if they add up
to at most 1. It is also ``exp(sum(a log(x)))``, which is convex if all are negative. With any exponents it
is convex in the logarithms, so a geometric program needs no branching once all its terms are written so.
"""

from typing import TypeAlias

import cython

from gdpcli.exact.numbers import Ball, Number, is_whole
from gdpcli.exact.rationals import UNIT, ZERO
from gdpcli.lifting.forms import ONE, Form
from gdpcli.lifting.presolve.step import Step, Workspace
from gdpcli.lifting.program import Argument, Operation, Program, Row
from gdpcli.lifting.shapes import mean_of
from gdpcli.operators.exponential import EXP, LOG
from gdpcli.operators.power import Power
from gdpcli.operators.product import PRODUCT, QUOTIENT

if not cython.compiled:
    from gdpcli.lifting.forms import combine, variable_part
    from gdpcli.lifting.presolve.step import direction

Monomial: TypeAlias = dict[Argument, Number]
"""Each factor's exponent."""

MOST_OPERATIONS = 500  # behind one term; shared factors could otherwise multiply without end
FEWEST_FACTORS = 4  # of a plain product that is pressed up; for fewer, McCormick's rows do as well
LEAST_WEIGHT = 1e-3  # in a mean; a smaller one magnifies its rounding errors


class Signomials(Step):
    is_nonlinear = True

    def __init__(self, work: Workspace) -> None:
        super().__init__(work)
        self.monomials: dict[int, Monomial] = {}
        self.logged: set[int] = set()
        """The new columns whose logarithms are taken."""
        self.bounded: dict[Operation, int] = {}
        """A row of one term has become that column's bounds. These are such rows' directions."""
        self.applies = False
        """Without a root or a pole, only a term that stands alone is worth a look."""
        for j in work.kept:
            column = work.old.columns[j]
            if (operation := column.operation()) is not None:
                self.applies |= _is_root_or_pole(operation)
                if column.is_confined():
                    self.bounded[operation] = direction(Row({}, column.floor, column.ceiling, column.scope))

    def rewrite_operation(self, operation: Operation, x: Form, y: Form) -> Form | None:
        if self.bounded and operation.operator in (PRODUCT, QUOTIENT) and operation in self.bounded:
            return self.rewrite(self.work.algebra.apply(operation.operator, x, y), self.bounded[operation])
        return None

    def rewrite_row(self, form: Form, row: Row) -> Form:
        return self.rewrite(form, direction(row)) if self.applies or len(variable_part(form)) == 1 else form

    def rewrite(self, form: Form, sign: int) -> Form:
        is_alone, new = len(form) - (ONE in form) == 1, {}
        for j in form:
            if self.may_gain(j) and len(monomial := self.monomial(j)) > 1:
                new[j] = self.rewritten(monomial, sign if form[j] > 0 else -sign, is_alone)
        return combine([(a, new.get(j) or {j: UNIT}) for j, a in form.items()]) if any(new.values()) else form

    def may_gain(self, index: int) -> bool:
        """A power of a free column does not. Their product does only if their logarithms are there anyway."""
        columns = self.work.builder.columns
        if (operation := columns[index].operation()) is None:
            return False
        x, y = operation.x.column, operation.y.column
        if columns[x].definition is not None or columns[y].definition is not None:
            return True
        return operation.operator is QUOTIENT or (operation.operator is PRODUCT and x in self.logged)

    def monomial(self, index: int) -> Monomial:
        if index not in self.monomials:
            self.monomials[index] = _monomial(self.work.builder.program, index)
        return self.monomials[index]

    def rewritten(self, monomial: Monomial, side: int, is_alone: bool) -> Form | None:
        """`side` is 1 if the term is pressed down, -1 if up, and 0 if it may be either."""
        is_volume = is_alone and side < 0 and len(monomial) >= FEWEST_FACTORS
        if side <= 0 and _is_mean(monomial, is_volume) and all(self.reach(x)[0] >= 0 for x in monomial):
            return self.power_of_mean(monomial)
        if side >= 0 and self.suits_logarithms(monomial, side):
            algebra = self.work.algebra
            self.logged.update(x.column for x in monomial)
            return algebra.apply(EXP, combine((a, algebra.apply(LOG, x.form())) for x, a in monomial.items()))
        return None

    def reach(self, x: Argument) -> tuple[float, float]:
        return self.work.builder.program.reach(x)

    def suits_logarithms(self, monomial: Monomial, side: int) -> bool:
        """If it is convex; or if it is pressed down, and McCormick's rows would do it no justice."""
        ranges = [self.reach(x) for x in monomial]
        if any(lower <= 0 for lower, _ in ranges):
            return False
        exponents = monomial.values()
        is_mixed = min(exponents) < 0 and not all(map(is_whole, exponents))
        is_logged = all(x.column in self.logged for x in monomial)
        return bool(max(exponents) < 0 or (side > 0 and (is_mixed or is_logged)))

    def power_of_mean(self, monomial: Monomial) -> Form:
        """By pairs, so that the nesting stays shallow."""
        algebra = self.work.algebra
        parts = [(x.form(), a) for x, a in sorted(monomial.items())]
        for factor, _ in parts:
            algebra.nonnegative(factor)
        while len(parts) > 1:
            (x, a), (y, b), *parts = parts
            parts.append((algebra.apply(mean_of(a / (a + b), b / (a + b)), x, y), a + b))
        return algebra.power(parts[0][0], parts[0][1])


def _is_root_or_pole(operation: Operation) -> bool:
    operator = operation.operator
    return isinstance(operator, Power) and (operator.exponent < 0 or not operator.whole)


def _is_mean(monomial: Monomial, is_volume: bool) -> bool:
    """With many factors the mean is the tighter even where its power is convex, and needs splits."""
    total = sum(monomial.values())
    if not all(LEAST_WEIGHT * abs(total) < a for a in monomial.values()):
        return False
    return bool(total <= 1 or is_volume or (len(monomial) > 2 and max(monomial.values()) < 1))


def _monomial(program: Program, column: int) -> Monomial:
    """The column as a product of powers, wherever all those factors are positive."""
    found: Monomial = {}
    pending: list[tuple[Argument, Number]] = [(Argument(column), UNIT)]
    for count, (x, a) in enumerate(pending):
        if count > MOST_OPERATIONS:
            return {}
        inner = program.columns[x.column].definition if x == Argument(x.column) else None
        operator = inner.operator if isinstance(inner, Operation) else None
        if isinstance(inner, Operation) and operator in (PRODUCT, QUOTIENT):
            pending += [(inner.x, a), (inner.y, a if operator is PRODUCT else -a)]
        elif isinstance(inner, Operation) and isinstance(operator, Power):
            pending.append((inner.x, a * operator.key[1][0]))
        else:
            found[x] = found.get(x, ZERO) + a
    is_exact = all(a and type(a) is not Ball and x.scale for x, a in found.items())
    return found if is_exact else {}
