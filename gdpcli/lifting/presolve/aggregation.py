# cython: boundscheck=True, wraparound=True, cdivision=False, cpow=False
"""Merges the continuous columns that equations make equal, but for a sign and a constant.

A flowsheet copies each stream from unit to unit, and totals it anew at each. Merged, the copies share their
products, and a split of one narrows them all. Two equations that differ in one column alone say so too.
"""

import cython

from gdpcli.exact.rationals import MINUS_ONE, UNIT
from gdpcli.lifting.forms import Form
from gdpcli.lifting.presolve.step import Step, Workspace
from gdpcli.lifting.program import ROOT, Program, Row

if not cython.compiled:
    from gdpcli.exact.rationals import div
    from gdpcli.lifting.forms import combine, constant, has_ball, offset, plus, scaled, variable_part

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
        if not row.is_equation() or row.error or len(row.form) > LONGEST_ROW:
            return None
        form = work.without_fixed(row)
        return form if work.substitutes.keys().isdisjoint(form) and not has_ball(form) else None

    def merge_all(self, equations: list[Form]) -> None:
        solved: dict[tuple[object, ...], tuple[int, Form]] = {}
        """For a sum, an equation that gives it by a column and a constant."""
        for equation in equations:
            form = self.resolved(equation)
            columns = variable_part(form)
            if has_ball(columns):  # what is left of printed numbers that all but cancel
                continue
            if len(columns) == 2:
                self.merge(form)
            if len(columns) <= 2:
                continue
            order = sorted(columns)
            for index in columns:
                if self.work.is_replaceable(index):
                    own = index, form
                    other = solved.setdefault(_rest(form, order, index), own)
                    if other is not own:
                        self.merge(
                            self.resolved(plus(_equal_to_rest(*own), _equal_to_rest(*other), MINUS_ONE))
                        )

    def merge(self, form: Form) -> None:
        """By an equation of two columns. The later gives way to the earlier."""
        columns = sorted(variable_part(form))
        if (
            len(columns) == 2
            and self.work.is_replaceable(columns[0])
            and self.work.is_replaceable(columns[1])
            and not has_ball(form)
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


def _rest(form: Form, order: list[int], index: int) -> tuple[object, ...]:
    """The other columns of an equation, and their coefficients when the first is 1."""
    others = [j for j in order if j != index]
    lead = form[others[0]]
    return tuple(others + [div(form[j], lead) for j in others])


def _equal_to_rest(index: int, form: Form) -> Form:
    lead = form[min(variable_part(form).keys() - {index})]
    return scaled({index: form[index], **constant(offset(form))}, -1 / lead)
