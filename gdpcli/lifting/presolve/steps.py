"""Asks the presolve steps in turn, and counts what each has changed."""

from collections.abc import Iterator, Sequence
from time import perf_counter

from gdpcli.lifting.forms import Form
from gdpcli.lifting.presolve.step import Step, Workspace
from gdpcli.lifting.program import Choice, Operation, Row
from gdpcli.techniques import Technique


class Steps:
    """A step's call is one pass of presolve, and its successes are the things that it has replaced.

    The hooks run for every row, so their time is taken here, which is cheaper than a ``with``.
    """

    def __init__(self, work: Workspace, kinds: Sequence[tuple[type[Step], Technique]]) -> None:
        self.steps: list[tuple[Step, Technique]] = []
        for kind, technique in kinds:
            if technique.is_on:
                planned = len(work.fixed) + len(work.substitutes)
                with technique:
                    self.steps.append((kind(work), technique))
                technique.successes += len(work.fixed) + len(work.substitutes) - planned
        self.for_operations, self.for_choices = self.having("rewrite_operation"), self.having("enter_choice")
        self.for_sums, self.for_rows = self.having("rewrite_sum"), self.having("rewrite_row")
        self.for_linear_sums = [each for each in self.for_sums if not each[0].is_nonlinear]
        self.for_linear_rows = [each for each in self.for_rows if not each[0].is_nonlinear]
        self.columns = work.builder.columns

    def having(self, hook: str) -> list[tuple[Step, Technique]]:
        return [each for each in self.steps if getattr(type(each[0]), hook) is not getattr(Step, hook)]

    def is_linear(self, form: Form) -> bool:
        return not any([self.columns[j].definition for j in form])  # noqa: C419 - a list is quicker

    def rewrite_operation(self, operation: Operation, x: Form, y: Form) -> Form | None:
        for step, technique in self.for_operations:
            began = perf_counter()
            form = step.rewrite_operation(operation, x, y)
            technique.seconds += perf_counter() - began
            if form is not None:
                technique.successes += 1
                return form
        return None

    def enter_choice(self, choice: Choice) -> Iterator[Operation]:
        for step, technique in self.for_choices:
            began = perf_counter()
            operations = step.enter_choice(choice)
            technique.seconds += perf_counter() - began
            technique.successes += len(operations)
            yield from operations

    def rewrite_sum(self, form: Form) -> Form:
        for step, technique in self.for_linear_sums if self.is_linear(form) else self.for_sums:
            began, before = perf_counter(), form
            form = step.rewrite_sum(form)
            technique.seconds += perf_counter() - began
            technique.successes += form is not before and form != before
        return form

    def rewrite_row(self, form: Form, row: Row) -> Form | None:
        for step, technique in self.for_linear_rows if self.is_linear(form) else self.for_rows:
            began = perf_counter()
            new = step.rewrite_row(form, row)
            technique.seconds += perf_counter() - began
            technique.successes += new is not form and new != form
            if new is None:
                return None
            form = new
        return form
