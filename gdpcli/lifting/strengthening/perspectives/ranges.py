"""The ranges of intensive columns, over which a perspective's curve is estimated.

They are needed before any propagation, and propagation could not see that ``p <= s`` bounds p/s.
"""

import math

from gdpcli.exact.numbers import above, ball, below
from gdpcli.exact.rationals import UNIT, ZERO, Side
from gdpcli.lifting.forms import ONE, Form, combine, has_ball, offset, variable_part
from gdpcli.lifting.program import ROOT, Column, Operation, Program, Row
from gdpcli.lifting.strengthening.perspectives.family import Family
from gdpcli.lifting.strengthening.perspectives.incidence import widened
from gdpcli.operators.base import Cell

type Range = tuple[float, float]

EVERYTHING = -math.inf, math.inf


class Ranges:
    """Each holds wherever a scope is selected, and is rounded outward."""

    def __init__(self, family: Family) -> None:
        self.family, self.size, self.incidence = family, family.size, family.incidence
        self._known: dict[tuple[int, int], Range] = {(ONE, ROOT): (1.0, 1.0)}

    def of_form(self, form: Form, scope: int) -> Range:
        ends = [self.of_column(j, ROOT if j == ONE else scope) for j in form]
        columns = [Column(scope, ("", None), lower=lower, upper=upper) for lower, upper in ends]
        return Program([self.incidence.columns[ONE], *columns]).interval(dict(enumerate(form.values(), 1)))

    def of_column(self, index: int, scope: int) -> Range:
        """If the scope turns out to hold no point, any range will do."""
        if (index, scope) not in self._known:
            least, most = self.incidence.span({index: UNIT}, scope)
            stated = self._known[index, scope] = below(least), above(most)
            lower, upper = self.by_definition(index, scope)
            lower, upper = max(lower, stated[0]), min(upper, stated[1])
            self._known[index, scope] = (lower, upper) if lower <= upper else (min(stated), max(stated))
        return self._known[index, scope]

    def by_definition(self, index: int, scope: int) -> Range:
        definition = self.incidence.columns[index].definition
        if index in self.size.ratios:
            return self.of_ratio(self.size.ratios[index], scope)
        if index in self.family.cases:
            pieces = [self.by_equation(index, row) for row in self.family.cases[index]]
            return min(lower for lower, _ in pieces), max(upper for _, upper in pieces)
        if not isinstance(definition, Operation):
            return EVERYTHING if definition is None else self.of_form(definition, scope)
        cell = Cell()
        cell.xl, cell.xu = self.of_form(definition.x.form(), scope)
        cell.yl, cell.yu = self.of_form(definition.y.form(), scope)
        definition.operator.forward(cell)
        return cell.zl, cell.zu

    def by_equation(self, index: int, row: Row) -> Range:
        rest = {j: a for j, a in row.form.items() if j != index}
        side = ball(row.lower, row.error) if row.error else row.lower
        return self.of_form(
            combine([(-1 / row.form[index], rest), (side / row.form[index], {ONE: UNIT})]), row.scope
        )

    def of_ratio(self, top: Form, scope: int) -> Range:
        least, most = EVERYTHING
        own = variable_part(top).keys() - self.size.form.keys()
        for row in self.incidence.rows_around(min(own), scope) if own else ():
            lower, upper = _implied(row, top, self.size.form, min(own))
            least, most = max(least, below(lower)), min(most, above(upper))
        return least, most


def _implied(row: Row, top: Form, size: Form, lead: int) -> tuple[Side, Side]:
    """If the row is ``a p + b s <= c`` with c <= 0, then ``a p/s + b <= 0``; and likewise from below.

    The column `lead` is in p, and not in s.
    """
    if has_ball(row.form) or has_ball(top) or has_ball(size):
        return EVERYTHING
    a, first = row.form[lead] / top[lead], min(variable_part(size))
    b = (row.form.get(first, ZERO) - a * top.get(first, ZERO)) / size[first]
    total = combine([(a, top), (b, size)])
    if variable_part(total) != row.form:
        return EVERYTHING
    lower, upper = widened(row)
    has_floor, has_ceiling = lower >= -offset(total), upper <= -offset(total)
    if a < 0:
        has_floor, has_ceiling = has_ceiling, has_floor
    return -b / a if has_floor else -math.inf, -b / a if has_ceiling else math.inf
