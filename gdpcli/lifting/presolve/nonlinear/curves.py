# cython: boundscheck=True, wraparound=True, cdivision=False, cpow=False
"""Gathers an expression of one column, written in several operations, into one curve.

Its envelope is tighter than those of its pieces. Only what nothing else uses is taken in, so no link is lost.
"""

import math
from collections import Counter, defaultdict
from functools import lru_cache, reduce

import cython

from gdpcli.exact.numbers import Number
from gdpcli.exact.rationals import UNIT
from gdpcli.lifting.forms import ONE, Form
from gdpcli.lifting.presolve.step import Step
from gdpcli.lifting.program import Argument, Column, Operation, Program
from gdpcli.limits import Limits
from gdpcli.operators.composite.curve import Composite, UnknownShapeError
from gdpcli.operators.composite.expression import (
    NOTHING,
    UNITY,
    VARIABLE,
    Expression,
    Node,
    Term,
    is_smooth,
    walk,
)

if not cython.compiled:
    from gdpcli.exact.numbers import is_sharp
    from gdpcli.exact.rationals import div
    from gdpcli.lifting.forms import combine

MOST_OPERATIONS = 24  # in one curve; each of its estimators evaluates them all many times
MOST_FAILURES = 8  # more than successes; each costs a few milliseconds


def gather_curves(program: Program, limits: Limits) -> int:
    """In place, on a program as presolve has built it. Returns how many curves the program then has."""
    gatherer = _Gatherer(program)
    for group in gatherer.groups():
        limits.check()
        if gatherer.failures < MOST_FAILURES:
            gatherer.gather(group)
    return _count_curves(program)


def _count_curves(program: Program) -> int:
    operations = [column.operation() for column in program.columns]
    return len([each for each in operations if each and isinstance(each.operator, Composite)])


class Unfolding(Step):
    """The next presolve has the pieces again, and may gather them on a narrower range."""

    def is_idle(self) -> bool:
        return not _count_curves(self.work.old)

    def rewrite_operation(self, operation: Operation, x: Form, y: Form) -> Form | None:
        if not isinstance(curve := operation.operator, Composite):
            return None
        return walk(curve.nodes, x, _total, self.work.algebra.apply)


def _total(terms: list[tuple[Form, Number, Number]]) -> Form:
    return combine(part for form, scale, shift in terms for part in ((scale, form), (shift, {ONE: UNIT})))


@lru_cache(maxsize=1024)
def composite_of(nodes: tuple[Node, ...], lower: float, upper: float) -> Composite | None:
    try:
        return Composite(nodes, lower, upper)
    except UnknownShapeError:
        return None


def nodes_of(
    columns: list[Column], inner: list[int], total: Form, leaves: dict[int, Term]
) -> tuple[Node, ...]:
    """A form as an expression. It rests on the `inner` columns, in rising order, and they on the `leaves`."""
    expression = Expression()
    terms = {ONE: UNITY, **leaves}

    def term_of(form: Form) -> Term:
        return reduce(expression.add, (terms[j].times(a) for j, a in form.items()), NOTHING)

    for index in inner:
        if isinstance(definition := columns[index].definition, Operation):
            operator, x, y = definition
            terms[index] = expression.apply(operator, term_of(x.form()), term_of(y.form()))
        else:
            terms[index] = term_of(definition or {})
    result = Node(None, term_of(total))
    return (*expression.nodes, result)


class _Gatherer:
    """`base` is the column of which each is a smooth function, if only itself."""

    def __init__(self, program: Program) -> None:
        self.program, self.columns, self.failures = program, program.columns, 0
        self.base = list(range(len(self.columns)))
        self.users: dict[int, set[int]] = defaultdict(set)
        self.entries: dict[int, dict[int, Number]] = defaultdict(dict)
        self.forms: list[Form] = []
        defined = [j for j, column in enumerate(self.columns) if column.definition is not None]
        for index in defined:
            self.take_in(index)
        self.forget_plain_bases(defined)
        if True in [self.base[j] != j for j in defined]:
            self.find_uses(defined)

    def find_uses(self, defined: list[int]) -> None:
        program, live = self.program, self.program.live()
        for index in defined:
            if not live[index]:
                self.base[index] = index
                continue
            for operand in self.columns[index].operands():
                if self.base[operand] != operand:
                    self.users[operand].add(index)
        self.forms = [program.objective, *program.variables, *[row.form for row in program.rows]]
        for number, form in enumerate(self.forms):
            for index, a in form.items():
                if self.base[index] != index:
                    self.entries[index][number] = a

    def take_in(self, index: int) -> None:
        column = self.columns[index]
        bases = {self.base[j] for j in column.operands() if j != ONE}
        definition = column.definition
        if len(bases) == 1 and (not isinstance(definition, Operation) or is_smooth(definition.operator)):
            self.base[index] = bases.pop()

    def forget_plain_bases(self, defined: list[int]) -> None:
        """A curve takes the place of two operations or more."""
        counts = Counter([self.base[j] for j in defined if self.base[j] != j and self.columns[j].operation()])
        for index in defined:
            if counts[self.base[index]] < 2:
                self.base[index] = index

    def groups(self) -> list[Form]:
        """Outermost columns: alone, or as the sum in which all forms have them."""
        parallel: dict[object, Form] = defaultdict(dict)
        for index, base in enumerate(self.base):
            if base == index:
                continue
            users, entries, column = self.users[index], self.entries[index], self.columns[index]
            if entries and not users and not column.is_confined():
                first = next(iter(entries.values()))
                along = tuple([(number, div(a, first)) for number, a in entries.items()])
                parallel[base, column.scope, along][index] = first
            elif entries or column.is_confined() or True in [self.base[user] != base for user in users]:
                parallel[index][index] = UNIT
        return list(parallel.values())

    def gather(self, group: Form) -> None:
        """The last of the group becomes the curve, with its coefficient as it was."""
        last = max(group)
        base, inner = self.columns[self.base[last]], self.inner_columns(group)
        is_bounded = 0 < base.upper - base.lower < math.inf
        if not (is_bounded and self.is_suited(group, inner)):
            return
        total = {j: a / group[last] for j, a in group.items()}
        curve = composite_of(
            nodes_of(self.columns, inner, total, {self.base[last]: VARIABLE}), base.lower, base.upper
        )
        self.failures += 1 if curve is None else -1
        if curve is not None:
            self.replace(group, Operation(curve, Argument(self.base[last])))

    def inner_columns(self, group: Form) -> list[int]:
        found = list(group)
        for index in found:
            found += {j for j in self.columns[index].operands() if self.base[j] != j and j not in found}
            if len(found) > MOST_OPERATIONS:
                break
        return sorted(found)

    def is_suited(self, group: Form, inner: list[int]) -> bool:
        """Whether it is in several pieces, though not too many, which nothing else uses."""
        operations = len([j for j in inner if self.columns[j].operation()])
        if operations < 2 or len(inner) > MOST_OPERATIONS or False in [is_sharp(a) for a in group.values()]:
            return False
        return True not in [self.has_other_use(j, inner) for j in inner if j not in group]

    def has_other_use(self, index: int, inner: list[int]) -> bool:
        is_in_rows = bool(self.entries[index]) or self.columns[index].is_confined()
        return is_in_rows or not self.users[index].issubset(inner)

    def replace(self, group: Form, operation: Operation) -> None:
        last = max(group)
        column = self.columns[last]
        column.definition = operation
        if len(group) > 1:
            cell = self.program.cell(operation)
            operation.operator.forward(cell)
            column.lower, column.upper, column.integer = cell.zl, cell.zu, False
            for number in self.entries[last]:
                kept = {j: a for j, a in self.forms[number].items() if j == last or j not in group}
                self.rewrite(number, kept)

    def rewrite(self, number: int, form: Form) -> None:
        program, self.forms[number] = self.program, form
        if number == 0:
            program.objective = form
        elif number <= len(program.variables):
            program.variables[number - 1] = form
        else:
            row = number - 1 - len(program.variables)
            program.rows[row] = program.rows[row]._replace(form=form)
