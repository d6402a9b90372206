# cython: boundscheck=True, wraparound=True, cdivision=False, cpow=False
"""Solves equations of the root for a free column, where that adds no entries to other rows.

So it does an inequality ``f(x) <= t`` that alone holds up a column t of the objective. Each point stays,
with t lowered to f(x), which can only improve it.
"""

import math

import cython

from gdpcli.exact.numbers import Number
from gdpcli.lifting.forms import Form
from gdpcli.lifting.presolve.step import Step, Workspace
from gdpcli.lifting.program import ROOT, Row

if not cython.compiled:
    from gdpcli.exact.numbers import is_whole, may_be_zero, nearest
    from gdpcli.exact.rationals import div, neg
    from gdpcli.lifting.forms import constant, offset, variable_part
    from gdpcli.lifting.presolve.step import direction


class Substitution(Step):
    def __init__(self, work: Workspace) -> None:
        super().__init__(work)
        kept = {scope.indicator for scope in work.old.scopes}
        substitutes, operands = work.substitutes, work.operands
        for row in work.rows[ROOT]:
            candidates = row.form if row.is_equation() else self.epigraph_columns(row)
            if not candidates or row.error or not substitutes.keys().isdisjoint(row.form):
                continue
            equation = work.without_fixed(row)
            form, side = variable_part(equation), neg(offset(equation))
            latest = sorted(form, reverse=True)
            for j in [j for j in latest if j not in operands] + [j for j in latest if j in operands]:
                if (
                    j in candidates
                    and j not in kept
                    and self.solvable(j, form, side, work.row_uses[j], j in operands)
                ):
                    rest = {k: -a / form[j] for k, a in form.items() if k != j}
                    substitutes[j] = {**rest, **constant(side / form[j])}
                    kept.update(form)
                    break

    def epigraph_columns(self, row: Row) -> Form:
        """The columns that the objective presses against a row of one side, and against nothing else."""
        work, sign = self.work, direction(row)
        found = {}
        for j in row.form:
            if work.uses[j] != 2 or j not in work.old.objective:
                continue
            column, cost, a = work.old.columns[j], work.old.objective[j], row.form[j]
            is_open = column.floor == -math.inf if cost > 0 else column.ceiling == math.inf
            if is_open and not column.integer and sign * cost * a < 0 and not may_be_zero(cost * a):
                found[j] = a
        return found

    def solvable(self, index: int, form: Form, side: Number, uses: int, is_operand: bool) -> bool:
        columns = self.work.old.columns
        if columns[index].definition is not None or len(form) < 2:
            return False
        if len(form) > 2:
            is_alone = uses == 1 and not is_operand
            return is_alone and not columns[index].integer and index in self.work.old.objective
        (other,) = form.keys() - {index}
        ratio, shift = div(form[other], form[index]), div(side, form[index])
        if columns[index].integer and not (columns[other].integer and abs(ratio) == 1 and is_whole(shift)):
            return False
        stable = 1e-3 <= abs(nearest(ratio)) <= 1e3 and abs(nearest(shift)) <= 1e4
        stable = stable and index not in self.work.coordinates and other not in self.work.coordinates
        return (stable or uses == 1 > is_operand) and not (is_operand and columns[other].definition)
