# cython: boundscheck=True, wraparound=True, cdivision=False, cpow=False
"""Asks the presolve steps in turn, and counts what each has changed."""

from collections.abc import Sequence

import cython

from gdpcli.lifting.forms import Form
from gdpcli.lifting.presolve.step import Step, Workspace
from gdpcli.lifting.program import Choice, Operation, Row
from gdpcli.techniques import Technique

if not cython.compiled:
    from time import perf_counter


class _Counted:
    def __init__(self, step: Step, technique: Technique) -> None:
        self.step, self.technique = step, technique
        self.seconds, self.successes = 0.0, 0


class Steps:
    """A step's call is one pass of presolve, and its successes are the things that it has replaced.

    The hooks run for every row, so they are counted here, and their techniques are told by `report`.
    """

    def __init__(self, work: Workspace, kinds: Sequence[tuple[type[Step], Technique]]) -> None:
        self.steps: list[_Counted] = []
        for kind, technique in kinds:
            if technique.is_on:
                planned = work.planned()
                with technique:
                    if not (step := kind(work)).is_idle():
                        self.steps.append(_Counted(step, technique))
                technique.successes += work.planned() - planned
        self.for_operations, self.for_choices = self.having("rewrite_operation"), self.having("enter_choice")
        self.for_sums, self.for_rows = self.having("rewrite_sum"), self.having("rewrite_row")
        self.for_linear_sums = [each for each in self.for_sums if not each.step.is_nonlinear]
        self.for_linear_rows = [each for each in self.for_rows if not each.step.is_nonlinear]
        self.columns = work.builder.columns

    def having(self, hook: str) -> list[_Counted]:
        return [each for each in self.steps if getattr(type(each.step), hook) is not getattr(Step, hook)]

    def report(self) -> None:
        for each in self.steps:
            each.technique.seconds += each.seconds
            each.technique.successes += each.successes

    def is_linear(self, form: Form) -> bool:
        for j in form:
            if self.columns[j].definition is not None:
                return False
        return True

    def rewrite_operation(self, operation: Operation, x: Form, y: Form) -> Form | None:
        for each in self.for_operations:
            began = perf_counter()
            form = each.step.rewrite_operation(operation, x, y)
            each.seconds += perf_counter() - began
            if form is not None:
                each.successes += 1
                return form
        return None

    def enter_choice(self, choice: Choice) -> list[Operation]:
        found = []
        for each in self.for_choices:
            began = perf_counter()
            operations = each.step.enter_choice(choice)
            each.seconds += perf_counter() - began
            each.successes += len(operations)
            found += operations
        return found

    def rewrite_sum(self, form: Form) -> Form:
        for each in self.for_linear_sums if self.is_linear(form) else self.for_sums:
            began, before = perf_counter(), form
            form = each.step.rewrite_sum(form)
            each.seconds += perf_counter() - began
            each.successes += form is not before and form != before
        return form

    def rewrite_row(self, form: Form, row: Row) -> Form | None:
        began = perf_counter()
        for each in self.for_linear_rows if self.is_linear(form) else self.for_rows:
            new, now = each.step.rewrite_row(form, row), perf_counter()
            each.seconds += now - began
            each.successes += new is not form and new != form
            if new is None:
                return None
            form, began = new, now
        return form
