"""Drops the inequalities that the columns' bounds imply."""

from gdpcli.lifting.forms import Form
from gdpcli.lifting.presolve.step import Step, is_objective
from gdpcli.lifting.program import Row


class Redundancy(Step):
    def rewrite_row(self, form: Form, row: Row) -> Form | None:
        """Only bounds that are constraints count: the others may have come from this very row."""
        if row.lower == row.upper or is_objective(row):
            return form
        least, most = self.work.builder.program.exact_interval(form, derived=False)
        return None if row.lower <= least and most <= row.upper else form
