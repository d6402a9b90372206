"""Gauss-Jordan elimination of the balances among operands, where they leave few degrees of freedom.

In a pipe network it writes each flow in the flows around the loops. Propagation, one balance at a time,
would hardly narrow the others when one of them is split.
"""

from gdpcli.exact.numbers import Ball
from gdpcli.exact.rationals import UNIT
from gdpcli.lifting.forms import ONE, Form, combine, has_ball, plus, scaled, variable_part
from gdpcli.lifting.presolve.step import Step, Workspace
from gdpcli.lifting.program import ROOT, Row
from gdpcli.model.components import components

MOST_FREEDOM = 8  # columns that are left of a system; each of the others may become a sum of them all
FEWEST_EQUATIONS, MOST_EQUATIONS = 4, 300


class Elimination(Step):
    def __init__(self, work: Workspace) -> None:
        super().__init__(work)
        equations = [form for row in work.rows[ROOT] if (form := self.balance(row))]
        for group in components(dict(enumerate(map(variable_part, equations)))):
            system = [equations[number] for number in group]
            freedom = len({j for form in system for j in form} - {ONE}) - len(system)
            if (
                max(FEWEST_EQUATIONS, 2 * freedom) <= len(system) <= MOST_EQUATIONS
                and freedom <= MOST_FREEDOM
            ):
                for index, form in _solved(system).items():
                    work.substitute(index, form)

    def balance(self, row: Row) -> Form | None:
        """The row as a form that is 0, if it only adds and subtracts operands that may be replaced."""
        work = self.work
        if not row.is_equation() or row.error:
            return None
        if not work.operands.issuperset([j for j in row.form if j not in work.fixed]):
            return None
        form = work.without_fixed(row)
        unknown = variable_part(form)
        if len(unknown) < 2 or not all(map(work.is_replaceable, unknown)) or has_ball(form):
            return None
        return form if len(set(map(abs, unknown.values()))) == 1 else None


def _solved(system: list[Form]) -> dict[int, Form]:
    """Some columns in terms of the rest; none unless those are only added and subtracted, as in a network.

    An equation that the others imply or contradict is left to become a row without columns.
    """
    solved: dict[int, Form] = {}
    for equation in system:
        form = combine((a, solved.get(j, {j: UNIT})) for j, a in equation.items())
        if variable_part(form):
            pivot = max(form)
            if type(form[pivot]) is Ball:
                return {}
            form = scaled(form, -1 / form[pivot])
            solved = {j: plus(old, form, old[pivot]) if pivot in old else old for j, old in solved.items()}
            solved[pivot] = {j: a for j, a in form.items() if j != pivot}
    coefficients = (a for form in solved.values() for a in variable_part(form).values())
    return solved if all(abs(a) == 1 for a in coefficients) else {}
