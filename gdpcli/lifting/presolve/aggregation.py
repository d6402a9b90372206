"""Merges the continuous columns that equations make equal, but for a sign and a constant.

A flowsheet copies each stream from unit to unit, and totals it anew at each. Merged, the copies share their
products, and a split of one narrows them all. Two equations that differ in one column alone say so too.
"""

from gdpcli.exact.numbers import Ball
from gdpcli.exact.rationals import UNIT
from gdpcli.lifting.forms import Form, combine, constant, offset, plus, scaled, variable_part
from gdpcli.lifting.presolve.step import Step, Workspace
from gdpcli.lifting.program import ROOT, Program, Row

PASSES = 6  # over the equations; each merger may make others alike
LONGEST_ROW = 12  # columns; each is tried as the one in which two equations differ
LARGEST_SHIFT = 10**4  # a larger one would cost the merged column its digits


def terms_have_copies(program: Program) -> bool:
    """Whether a term equates an operand with another free column, so that selecting it merges them."""
    columns = program.columns
    operands = {j for column in columns for j in column.operands()}
    return any(
        len(set(map(abs, row.form.values()))) == 1
        and all(columns[j].definition is None for j in row.form)
        and not operands.isdisjoint(row.form)
        for row in program.rows
        if row.scope != ROOT and row.lower == row.upper and len(row.form) == 2
    )


class Aggregation(Step):
    def __init__(self, work: Workspace) -> None:
        super().__init__(work)
        self.merged: dict[int, Form] = {}
        equations = [form for row in work.rows[ROOT] if work.operands and (form := self.equation(row))]
        for _ in range(PASSES):
            before = len(self.merged)
            self.merge_all(equations)
            if len(self.merged) == before:
                break
        for index in self.merged:
            work.substitute(index, self.resolved({index: UNIT}))

    def equation(self, row: Row) -> Form | None:
        """The row as an exact form that is 0."""
        work = self.work
        if row.lower != row.upper or row.error or len(row.form) > LONGEST_ROW:
            return None
        form = work.without_fixed(row)
        return (
            form
            if work.substitutes.keys().isdisjoint(form) and Ball not in map(type, form.values())
            else None
        )

    def merge_all(self, equations: list[Form]) -> None:
        solved: dict[frozenset[object], Form] = {}
        """For a sum, a column with a constant that equals it."""
        for equation in equations:
            form = self.resolved(equation)
            columns = variable_part(form)
            if Ball in map(type, columns.values()):  # what is left of printed numbers that all but cancel
                continue
            if len(columns) == 2:
                self.merge(form)
            for index in filter(self.work.is_replaceable, columns) if len(columns) > 2 else ():
                rest = {j: a for j, a in columns.items() if j != index}
                lead = rest[min(rest)]
                own = scaled({index: form[index], **constant(offset(form))}, -1 / lead)
                other = solved.setdefault(frozenset(scaled(rest, 1 / lead).items()), own)
                if other is not own:
                    self.merge(self.resolved(plus(own, other, -UNIT)))

    def merge(self, form: Form) -> None:
        """By an equation of two columns. The later gives way to the earlier."""
        columns = sorted(variable_part(form))
        if (
            len(columns) == 2
            and all(map(self.work.is_replaceable, columns))
            and Ball not in map(type, form.values())
        ):
            first, second = columns
            image = scaled({j: a for j, a in form.items() if j != second}, -1 / form[second])
            if abs(image[first]) == 1 and abs(offset(image)) <= LARGEST_SHIFT:
                self.merged[second] = image

    def resolved(self, form: Form) -> Form:
        if self.merged.keys().isdisjoint(form):
            return form
        return combine([(a, self.representative(j)) for j, a in form.items()])

    def representative(self, index: int) -> Form:
        """A column in terms of one that stays. The path there is shortened for the next time."""
        path = []
        while index in self.merged:
            path.append(index)
            index = max(self.merged[index])
        form = {index: UNIT}
        for member in reversed(path):
            image = self.merged[member]
            form = self.merged[member] = plus(constant(offset(image)), form, image[max(image)])
        return form
