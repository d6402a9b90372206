# cython: boundscheck=True, wraparound=True, cdivision=False, cpow=False
"""Reads big-M rows back into the choices that they encode.

A row ``a x + M y <= b`` with a binary y is two rows: ``a x <= b`` if y is 0, and ``a x <= b - M`` if it is
1. As the terms of a choice they hold no large coefficient, and the one that says nothing goes. A row
with several such binaries, which binds at only one value of each, gets a binary for that case.
"""

import math
from typing import NamedTuple

import cython

from gdpcli.exact.numbers import Ball
from gdpcli.exact.rationals import UNIT, ZERO, Side
from gdpcli.lifting.forms import Form
from gdpcli.lifting.program import ROOT, Choice, Column, Disjunct, Origin, Program, Row

if not cython.compiled:
    from gdpcli.exact.numbers import nearest
    from gdpcli.exact.rationals import less

DWARFS = 1e5
"""A binary's coefficient that is this many times any other term's is beyond the LP's tolerances."""


class Literal(NamedTuple):
    """A column of two values at its lower (0) or its upper (1). Here any such column counts as a binary."""

    column: int
    value: int


def read_back(program: Program) -> None:
    """In place, on a program as it is lifted."""
    reader = _Reader(program)
    if not (suspects := reader.suspects()):
        return
    rows = list(program.rows)
    made = {k: reader.rewritten(rows[k]) for k in suspects}
    program.rows = [each for k, row in enumerate(rows) for each in made.get(k, (row,))] + reader.links


class _Reader:
    def __init__(self, program: Program) -> None:
        self.program = program
        self.columns = program.columns
        self.indicators = {scope.indicator for scope in program.scopes}
        self.scopes: dict[tuple[Literal, ...], int] = {}
        self.links: list[Row] = []

    def suspects(self) -> list[int]:
        """The rows that may have a big M: few, so that the others need no closer look."""
        return [
            k for k, row in enumerate(self.program.rows) if row.scope == ROOT and self.is_lopsided(row.form)
        ]

    def is_lopsided(self, form: Form) -> bool:
        largest = rest = 0.0
        for j, a in form.items():
            if self.is_binary(j) and type(a) is not Ball:
                largest = max(largest, abs(nearest(a)))
            else:
                rest = max(rest, abs(nearest(a)) * min(1.0, self.columns[j].upper - self.columns[j].lower))
        return largest >= DWARFS * rest > 0

    def rewritten(self, row: Row) -> list[Row]:
        switches = self.switches(row)
        if not switches:
            return [row]
        rest = {j: a for j, a in row.form.items() if j not in switches}
        cases: list[tuple[Literal, ...]]
        if len(switches) == 1:
            cases = [(Literal(switches[0], value),) for value in (0, 1)]
        elif case := self.sole_case(row, rest, switches):
            cases = [case]
        else:
            return [row]
        made = []
        for case in cases:
            shift = self.total(row, case)
            part = row._replace(form=rest, lower=less(row.lower, shift), upper=less(row.upper, shift))
            if not self.always_holds(rest, part.lower, part.upper):
                made.append(part._replace(scope=self.scope(case)))
        return made

    def switches(self, row: Row) -> list[int]:
        """The binaries whose coefficients dwarf the row's other terms."""
        binaries = {j: abs(a) for j, a in row.form.items() if self.is_binary(j) and type(a) is not Ball}
        if not binaries or len(binaries) == len(row.form) or any(self.columns[j].scope for j in row.form):
            return []
        widths = {j: self.columns[j].upper - self.columns[j].lower for j in row.form if j not in binaries}
        others = (abs(nearest(row.form[j])) * min(1.0, width) for j, width in widths.items())
        least = DWARFS * max(others)
        return [j for j, size in binaries.items() if size > least > 0]

    def is_binary(self, index: int) -> bool:
        column = self.columns[index]
        return column.integer and column.origin is not None and column.upper - column.lower == 1

    def total(self, row: Row, case: tuple[Literal, ...]) -> Side:
        return sum(row.form[j] * (self.columns[j].least() + value) for j, value in case)

    def sole_case(self, row: Row, rest: Form, switches: list[int]) -> tuple[Literal, ...] | None:
        """The values at which an inequality is tightest, if a change of any makes it say nothing."""
        if row.lower != -math.inf and row.upper != math.inf:
            return None
        sign = 1 if row.lower == -math.inf else -1
        case = tuple(Literal(j, int(sign * row.form[j] > 0)) for j in sorted(switches))
        shift = self.total(row, case) - sign * min(abs(row.form[j]) for j in switches)
        return case if self.always_holds(rest, less(row.lower, shift), less(row.upper, shift)) else None

    def always_holds(self, form: Form, lower: Side, upper: Side) -> bool:
        """At this stage no bound has come from a row that is still there."""
        least, most = self.program.exact_interval(form)
        return bool(lower <= least and most <= upper)

    def scope(self, case: tuple[Literal, ...]) -> int:
        if case not in self.scopes:
            (column, _), *more = case
            if more:
                self.scopes[case], _ = self.choice(self.conjunction(case))
            else:
                is_free = column not in self.indicators and self.columns[column].lower == 0
                on, off = self.choice(column if is_free else self.conjunction((Literal(column, 1),)))
                self.scopes[Literal(column, 1),], self.scopes[Literal(column, 0),] = on, off
        return self.scopes[case]

    def choice(self, indicator: int) -> tuple[int, int]:
        """The scopes in which a binary is 1, and 0."""
        origin, scopes = self.origin(indicator), self.program.scopes
        complement = self.binary(indicator, lambda point: 1 - origin(point))
        self.links.append(Row({indicator: UNIT, complement: UNIT}, UNIT, UNIT, ROOT))
        scopes += [Disjunct(indicator, ROOT), Disjunct(complement, ROOT)]
        self.program.choices.append(Choice(ROOT, [len(scopes) - 2, len(scopes) - 1]))
        return len(scopes) - 2, len(scopes) - 1

    def conjunction(self, case: tuple[Literal, ...]) -> int:
        """A binary that is 1 just where all the literals hold."""
        values = {j: self.columns[j].least() + value for j, value in case}
        origins = [(self.origin(j), nearest(value)) for j, value in values.items()]
        both = self.binary(case[0].column, lambda point: float(all(f(point) == v for f, v in origins)))
        # ``signs[j] * (column j - values[j])`` is 0 where its literal holds, and -1 elsewhere.
        signs = {j: UNIT if value else -UNIT for j, value in case}
        for j, sign in signs.items():
            self.links.append(Row({j: sign, both: -UNIT}, sign * values[j] - 1, math.inf, ROOT))
        most = sum(sign * values[j] for j, sign in signs.items())
        self.links.append(Row({**signs, both: -UNIT}, -math.inf, most - 1, ROOT))
        return both

    def binary(self, like: int, origin: Origin) -> int:
        self.columns.append(column := Column(ROOT, self.columns[like].source, None, origin, True))
        column.confine(ZERO, UNIT)
        return len(self.columns) - 1

    def origin(self, index: int) -> Origin:
        origin = self.columns[index].origin
        assert origin is not None
        return origin
