# cython: boundscheck=True, wraparound=True, cdivision=False, cpow=False
"""Drops the inequalities that the columns' bounds imply, and the equations that repeat another."""

import cython

from gdpcli.exact.rationals import Side
from gdpcli.lifting.forms import Form
from gdpcli.lifting.presolve.step import Step, Workspace
from gdpcli.lifting.program import ROOT, Row

if not cython.compiled:
    from gdpcli.exact.numbers import exceeds
    from gdpcli.lifting.forms import constant, multiple, plus, variable_part
    from gdpcli.lifting.presolve.step import is_objective


class Redundancy(Step):
    def __init__(self, work: Workspace) -> None:
        super().__init__(work)
        self.scope = ROOT
        self.equations: dict[int, tuple[Form, Side]] = {}
        """The last in each set of columns, by its hash. They are of one scope, whose rows come together."""

    def rewrite_row(self, form: Form, row: Row) -> Form | None:
        """Only bounds that are constraints count: the others may have come from this very row."""
        if is_objective(row):
            return form
        if row.is_equation():
            return None if not row.error and self.is_repeated(form, row.lower) else form
        least, most = self.work.builder.program.exact_interval(form, False)
        return form if exceeds(row.lower, least) or exceeds(most, row.upper) else None

    def is_repeated(self, form: Form, side: Side) -> bool:
        if self.scope != self.work.builder.scope:
            self.scope, self.equations = self.work.builder.scope, {}
        key = hash(frozenset(variable_part(form)))
        last, self.equations[key] = self.equations.get(key), (form, side)
        return last is not None and multiple(_less_side(form, side), _less_side(*last)) is not None


def _less_side(form: Form, side: Side) -> Form:
    return plus(form, constant(-side))
