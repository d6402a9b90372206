# cython: boundscheck=True, wraparound=True, cdivision=False, cpow=False
"""What a presolve step is, and what it works on."""

from collections.abc import Sequence
from typing import Any

import cython

from gdpcli.exact.numbers import Number
from gdpcli.exact.rationals import UNIT, ZERO
from gdpcli.lifting.algebra import Algebra
from gdpcli.lifting.builder import Builder
from gdpcli.lifting.forms import ONE, Form, Sum
from gdpcli.lifting.program import ROOT, Choice, Operation, Program, Row
from gdpcli.lifting.scaling import new_coordinates

if not cython.compiled:
    from gdpcli.exact.rationals import add, mul, neg
    from gdpcli.lifting.forms import constant, variable_part


class Findings:
    """What the search tells presolve beyond the box, and what it must be told in return.

    `equivalences` gives columns as forms of others. With `allows_dual`, presolve need only keep some optimal
    point, and it notes in `dual_fixings` each column that it fixes for that reason, with its value.
    """

    def __init__(self, allows_dual: bool = False) -> None:
        self.allows_dual = allows_dual
        self.equivalences: dict[int, Form] = {}
        self.dual_fixings: list[tuple[int, Number]] = []


class Workspace:
    """The old program within a box, sorted by the scopes that are left, and the builder of the new one.

    The way back is `images`: each old column as a form of the new ones, or None until it is built.
    `transfers` has what a dual reduction adds to a column, as a form of the old ones, to reach a kept point.
    """

    def __init__(
        self,
        old: Program,
        lower: Sequence[float],
        upper: Sequence[float],
        live: list[bool],
        findings: Findings,
    ) -> None:
        self.old, self.lower, self.upper, self.findings = old, lower, upper, findings
        self.builder = Builder()
        self.algebra = Algebra(self.builder)
        self.homes = self.merged_scopes()
        self.columns: list[list[int]] = [[] for _ in old.scopes]
        self.rows: list[list[Row]] = [[] for _ in old.scopes]
        self.choices: dict[int, list[Choice]] = {}
        self.sort_by_home(live)
        self.kept = [index for group in self.columns for index in group]
        self.operands = {j for index in self.kept for j in old.columns[index].operands()}
        self.count_uses()
        self.coordinates = new_coordinates(old, lower, upper)
        self.fixed: dict[int, Number] = {}
        self.substitutes: dict[int, Form] = {}
        self.transfers: dict[int, Form] = {}
        self.changed_rows = 0
        self.by_columns: Any = None
        """The matrix as the dual reductions see it, once the first has needed it."""
        self.images: list[Any] = [None] * len(old.columns)
        self.images[ONE] = {ONE: UNIT}

    def merged_scopes(self) -> list[int | None]:
        """Where each scope's content goes: to the root if selected, nowhere if rejected."""
        homes: list[int | None] = [ROOT]
        for scope, (indicator, parent) in enumerate(self.old.scopes[1:], 1):
            if self.upper[indicator] < 0.5 or homes[parent] is None:
                homes.append(None)
            else:
                homes.append(ROOT if self.lower[indicator] > 0.5 else scope)
        return homes

    def sort_by_home(self, live: list[bool]) -> None:
        for index in range(1, len(live)):
            if live[index] and (home := self.homes[self.old.columns[index].scope]) is not None:
                self.columns[home].append(index)
        for row in self.old.rows:
            if (home := self.homes[row.scope]) is not None:
                self.rows[home].append(row)
        for parent, terms in self.old.choices:
            undecided = [term for term in terms if self.homes[term] == term]
            if undecided and (home := self.homes[parent]) is not None:
                self.choices.setdefault(home, []).append(Choice(parent, undecided))

    def count_uses(self) -> None:
        """A column has one for each row, one if it is an operand, and one if it is in the objective."""
        self.row_uses = [0] * len(self.old.columns)
        for rows in self.rows:
            for row in rows:
                for j in row.form:
                    self.row_uses[j] += 1
        self.uses = self.row_uses.copy()
        for j in [*self.operands, *self.old.objective]:
            self.uses[j] += 1

    def forget(self, row: Row) -> None:
        """A step has taken it out of `rows`."""
        self.changed_rows += 1
        for j in row.form:
            self.uses[j] -= 1
            self.row_uses[j] -= 1

    def planned(self) -> int:
        """How many columns and rows the steps have decided to replace."""
        return len(self.fixed) + len(self.substitutes) + self.changed_rows

    def open_integers(self) -> set[int]:
        """The free ones."""
        columns = self.old.columns
        return {
            j
            for j in self.kept
            if columns[j].integer and columns[j].definition is None and j not in self.fixed
        }

    def without_fixed(self, row: Row) -> Form:
        """A row with one side as a form that is 0 there, in the columns that are not fixed."""
        form, rest = {}, neg(row.upper if type(row.lower) is float else row.lower)
        known = ZERO
        for j, a in row.form.items():
            if j in self.fixed:
                known = add(known, mul(a, self.fixed[j]))
            else:
                form[j] = a
        form.update(constant(add(known, rest)))
        return form

    def is_replaceable(self, index: int) -> bool:
        """Whether a column is free and continuous, and no step has a plan for it yet."""
        column = self.old.columns[index]
        is_taken = index in self.coordinates or index in self.substitutes
        return column.definition is None and not (column.integer or is_taken)

    def substitute(self, index: int, form: Form) -> None:
        """The form's columns take over the uses of the one that it replaces."""
        self.substitutes[index] = form
        for column in variable_part(form):
            self.uses[column] += self.uses[index]
            self.row_uses[column] += self.row_uses[index]
            if index in self.operands:
                self.operands.add(column)

    def shared_images(self, row: Row) -> set[int]:
        """The new columns of a row's terms that something else uses too."""
        written = [j for index in row.form for j in self.substitutes.get(index, (index,))]
        return {j for index in written if self.uses[index] > 1 for j in self.images[index]}

    def image(self, form: Form) -> Form:
        """Where the columns have kept their numbers, the old and the new program share the form."""
        is_same = True
        for index in form:
            if self.images[index] is None:
                self.images[index] = self.image(self.substitutes[index])
            image: Form = self.images[index]
            is_same = is_same and len(image) == 1 and image.get(index) is UNIT
        if is_same:
            return form
        if len(form) == 1 and form[index] is UNIT:
            return image
        total = Sum()
        for index, a in form.items():
            total.add(a, self.images[index])
        return total.form()


class Step:
    """No step may widen a domain. Only a dual reduction may lose a feasible point, for one as good."""

    is_nonlinear = False
    """Whether it leaves every sum of free columns as it is, and so need not see those."""

    def __init__(self, work: Workspace) -> None:
        """Before anything is built, it may change the workspace's `fixed`, `substitutes` and `rows`."""
        self.work = work

    def is_idle(self) -> bool:
        """Whether the program has nothing for its hooks, which then are not called."""
        return False

    def rewrite_operation(self, operation: Operation, x: Form, y: Form) -> Form | None:
        """An old operation, whose arguments have become x and y, as an equal form; None to leave it."""
        return None

    def enter_choice(self, choice: Choice) -> list[Operation]:
        """Before its terms are built. Returns those of their operations that are to be made around them."""
        return []

    def rewrite_sum(self, form: Form) -> Form:
        """Any sum of new columns, as an equal one."""
        return form

    def rewrite_row(self, form: Form, row: Row) -> Form | None:
        """An old row's form in the new columns, as one that is equivalent for its sides; None to drop it."""
        return form


def direction(row: Row) -> int:
    """1 if the row presses its form down, as the objective does, -1 if up, and 0 if both ways."""
    return 1 if type(row.lower) is float else -1 if type(row.upper) is float else 0


def is_objective(row: Row) -> bool:
    """It passes through the steps as a row without sides."""
    return type(row.lower) is float and type(row.upper) is float
