"""Drops the inequalities that the columns' bounds imply, and the equations that repeat another."""

from gdpcli.lifting.forms import Form, constant, multiple, plus
from gdpcli.lifting.presolve.step import Step, Workspace, is_objective
from gdpcli.lifting.program import Row


class Redundancy(Step):
    def __init__(self, work: Workspace) -> None:
        super().__init__(work)
        self.equations: dict[tuple[int, frozenset[int]], Form] = {}
        """For a scope and some columns, the last equation in them."""

    def rewrite_row(self, form: Form, row: Row) -> Form | None:
        """Only bounds that are constraints count: the others may have come from this very row."""
        if is_objective(row):
            return form
        if row.lower == row.upper:
            return None if not row.error and self.is_repeated(plus(form, constant(-row.lower))) else form
        least, most = self.work.builder.program.exact_interval(form, derived=False)
        return None if row.lower <= least and most <= row.upper else form

    def is_repeated(self, equation: Form) -> bool:
        key = self.work.builder.scope, frozenset(equation)
        last, self.equations[key] = self.equations.get(key, {}), equation
        return multiple(equation, last) is not None
