"""The linear rows of a box, solved in rationals: for the few nodes that doubles cannot decide.

It is the simplex method with bounded variables and Bland's rule, whose first phase is that of
Dutertre and de Moura. An operation's column is free within its bounds, and so is an integer's.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from gdpcli.bounding.bounder import Bounder
from gdpcli.exact.numbers import Ball, below, centre, nearest, radius
from gdpcli.exact.rationals import UNIT, ZERO, Rational, Side, binary, less
from gdpcli.lifting.forms import Form
from gdpcli.lifting.program import Row
from gdpcli.limits import Limits

MOST_WORK = 400_000
"""Operations on rationals, each of about a microsecond."""
OBJECTIVE = -1


class ExactSolution(NamedTuple):
    bound: float
    values: list[float] | None


def solve_exactly(bounder: Bounder) -> ExactSolution:
    """The bound is infinite if the box is empty, and minus infinity if nothing is known."""
    box, columns = bounder.box, bounder.program.columns
    tableau = Tableau(bounder.limits)
    for j, column in enumerate(columns):
        lower, upper = max(column.floor, binary(box.lower[j])), min(column.ceiling, binary(box.upper[j]))
        tableau.add_column(j, min(lower, upper), max(lower, upper))
    for number, row in enumerate(_rows(bounder)):
        form, error = tableau.centred(row.form)
        if error < math.inf:
            slack = error + row.error
            tableau.add_row(-2 - number, form, less(row.lower, slack), less(row.upper, -slack))
    objective, error = tableau.centred(bounder.program.objective)
    tableau.add_row(OBJECTIVE, objective, -math.inf, math.inf)
    is_feasible = tableau.find_point()
    is_optimal = is_feasible and tableau.descend() and error < math.inf
    bounder.effort.work += tableau.work
    if not is_feasible:
        return ExactSolution(-math.inf if is_feasible is None else math.inf, None)
    values = [nearest(tableau.value[j]) for j in range(len(columns))]
    return ExactSolution(below(tableau.value[OBJECTIVE] - error) if is_optimal else -math.inf, values)


def _rows(bounder: Bounder) -> Iterator[Row]:
    program = bounder.program
    selected = [bounder.box.lower[scope.indicator] > 0.5 for scope in program.scopes]
    yield from (row for row in program.rows if selected[row.scope])
    for j, column in enumerate(program.columns):
        if selected[column.scope] and isinstance(column.definition, dict):
            yield Row({**column.definition, j: -UNIT}, ZERO, ZERO, column.scope)


class Tableau:
    """Each basic variable as a form in the others, which may lie anywhere within their bounds."""

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.rows: dict[int, Form] = {}
        self.value: dict[int, Rational] = {}
        self.bounds: dict[int, tuple[Side, Side]] = {}
        self.work = 0

    def add_column(self, j: int, lower: Side, upper: Side) -> None:
        self.bounds[j], self.value[j] = (lower, upper), min(max(ZERO, lower), upper)

    def centred(self, form: Form) -> tuple[Form, Side]:
        """In rationals, with the most that this changes it."""
        errors = [(radius(a), max(map(abs, self.bounds[j]))) for j, a in form.items() if type(a) is Ball]
        is_open = any(reach == math.inf for _, reach in errors)
        error = math.inf if is_open else sum((a * reach for a, reach in errors), ZERO)
        return {j: centre(a) for j, a in form.items() if centre(a)}, error

    def add_row(self, name: int, form: Form, lower: Side, upper: Side) -> None:
        self.rows[name] = {j: a for j, a in form.items() if self.bounds[j][0] < self.bounds[j][1]}
        self.bounds[name] = lower, upper
        self.value[name] = sum((a * self.value[j] for j, a in form.items()), ZERO)
        self.work += 2 * len(form)

    def end(self, variable: int, rate: Rational) -> Side:
        return self.bounds[variable][1 if rate > 0 else 0]

    def entering(self, basic: int, sign: int) -> int | None:
        """The first variable that can move a basic one up (1) or down (-1)."""
        movable = (j for j, a in self.rows[basic].items() if self.value[j] != self.end(j, sign * a))
        return min(movable, default=None)

    def find_point(self) -> bool | None:
        """None if the work is spent."""
        while self.work < MOST_WORK:
            violated = (k for k in self.rows if not self.bounds[k][0] <= self.value[k] <= self.bounds[k][1])
            if (basic := min(violated, default=None)) is None:
                return True
            sign = 1 if self.value[basic] < self.bounds[basic][0] else -1
            if (column := self.entering(basic, sign)) is None:
                return False
            self.move(column, (self.end(basic, -sign) - self.value[basic]) / self.rows[basic][column])
            self.pivot(basic, column)
        return None

    def descend(self) -> bool:
        """False if the objective is unbounded, or the work is spent."""
        while self.work < MOST_WORK:
            if (column := self.entering(OBJECTIVE, -1)) is None:
                return True
            sign = -1 if self.rows[OBJECTIVE][column] > 0 else 1
            rates = {k: sign * row[column] for k, row in self.rows.items() if column in row} | {column: sign}
            ends = {k: self.end(k, rate) for k, rate in rates.items()}
            blocks = [((x - self.value[k]) / rates[k], k) for k, x in ends.items() if type(x) is not float]
            if not blocks:
                break
            distance, leaving = min(blocks)
            self.move(column, sign * distance)
            if leaving != column:
                self.pivot(leaving, column)
        return False

    def move(self, column: int, step: Rational) -> None:
        self.limits.check()
        self.work += len(self.rows)
        self.value[column] += step
        for k, row in self.rows.items():
            if column in row:
                self.value[k] += row[column] * step

    def pivot(self, basic: int, column: int) -> None:
        row = self.rows.pop(basic)
        lead = row.pop(column)
        solved = {j: -a / lead for j, a in row.items()} | {basic: 1 / lead}
        for other in self.rows.values():
            if factor := other.pop(column, None):
                self.work += len(solved) * (1 + factor.denominator.bit_length() // 200)
                for j, a in solved.items():
                    if total := other.get(j, ZERO) + factor * a:
                        other[j] = total
                    else:
                        del other[j]
        self.rows[column] = solved
