"""A program as the learning search has it: inequalities under guards, over quantities, in exact numbers.

Each point of the program that lies on the lattice of `unimodularity` has an image that meets them all.
Quantity 0 is the constant 0, and quantity 1 is at least the objective.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from gdpcli.exact.numbers import Ball, Number, above, below, high, is_sharp, low, nearest
from gdpcli.exact.rationals import UNIT, ZERO, Rational, Side, binary, common_step
from gdpcli.lifting.forms import ONE, Form, lost_digits, offset, variable_part
from gdpcli.lifting.integrality import divided_by_gcd
from gdpcli.lifting.lifted import Lifted
from gdpcli.lifting.program import ROOT, Choice, Row
from gdpcli.lifting.unimodularity import lattice_steps

OBJECTIVE = 2
"""The variable of quantity 1."""
FINEST_OBJECTIVE = 10**9  # steps in a coefficient; a finer objective is taken as real

type Terms = dict[int, Number]
"""A positive coefficient for each of some variables."""


class View(NamedTuple):
    """``column = unit * quantity + shift``."""

    quantity: int
    unit: Rational = UNIT
    shift: Rational = ZERO


class Inequality(NamedTuple):
    """``terms <= limit`` where the guard is true. In an exact one all is whole, its variables too."""

    terms: Terms
    limit: Rational
    guard: int = 0
    is_exact: bool = False


class Encoding:
    """It depends on the program alone, so that all workers number their variables alike."""

    def __init__(self, lifted: Lifted, is_plain: Sequence[int]) -> None:
        self.program = program = lifted.program
        self.live = [j for j in range(1, lifted.columns) if lifted.live[j]]
        self.steps = lattice_steps(program, self.live)
        self.is_whole = [True, False]
        self.column_of = [ONE, ONE]
        self.views = {ONE: View(0, UNIT, UNIT)}
        self.add_quantities()
        self.guards = [self.guard(scope.indicator) for scope in program.scopes]
        self.inequalities: list[Inequality] = []
        self.objective = self.add_objective()
        self.inclusive = [
            each
            for each, plain in zip(program.choices, is_plain, strict=True)
            if plain and self.is_flat(each)
        ]
        """Choices of which several terms may be true here."""
        self.loose = {self.guards[term] >> 1 for choice in self.inclusive for term in choice.terms}
        """The quantities of their terms."""
        self.reified: list[Inequality] = []
        """Those whose guards are true just where they hold."""
        self.add_rows([*program.rows, *lifted.implied])

    def add_quantities(self) -> None:
        """The second indicator of a choice between two is the negation of the first."""
        program, scopes = self.program, self.program.scopes
        operands = {j for column in program.columns for j in column.operands()}
        sums = {
            frozenset(r.form.items()) for r in program.rows if r.scope == ROOT and r.lower == r.upper == 1
        }
        pairs = ([scopes[t].indicator for t in terms] for _, terms in program.choices if len(terms) == 2)
        firsts = {b: a for a, b in pairs if b not in operands and frozenset([(a, UNIT), (b, UNIT)]) in sums}
        for j in self.live:
            if j not in firsts:
                self.views[j] = View(len(self.is_whole), self.steps.get(j, UNIT))
                self.is_whole.append(program.columns[j].integer or j in self.steps)
                self.column_of.append(j)
        for second, first in firsts.items():
            self.views[second] = View(self.views[first].quantity, -UNIT, UNIT)

    def guard(self, indicator: int) -> int:
        quantity, unit, _ = self.views[indicator]
        return 2 * quantity + bool(unit < 0)

    def substituted(self, form: Form) -> tuple[Form, Number]:
        """Over the quantities, with its constant."""
        total: Form = {}
        constant = ZERO
        for column, a in form.items():
            quantity, unit, shift = self.views[column]
            constant += a * shift if shift else ZERO
            if quantity:
                total[quantity] = total[quantity] + a * unit if quantity in total else a * unit
        return {quantity: a for quantity, a in total.items() if a}, constant

    def add_objective(self) -> View:
        """Returns what quantity 1 means, with the constant rounded down."""
        form, constant = self.substituted(variable_part(self.program.objective))
        constant += offset(self.program.objective)
        is_whole = all(self.is_whole[q] and type(a) is not Ball for q, a in form.items()) and is_sharp(
            constant
        )
        step = (common_step(form.values()) or UNIT) if is_whole else ZERO
        self.is_whole[1] = is_whole and all(abs(a) <= FINEST_OBJECTIVE * step for a in form.values())
        unit = step if self.is_whole[1] else UNIT
        self.add({**form, 1: -unit}, ZERO, 0)
        return View(1, unit, low(constant))

    def is_flat(self, choice: Choice) -> bool:
        scopes = self.program.scopes
        is_leaf = all(term + 1 == len(scopes) or scopes[term + 1].parent != term for term in choice.terms)
        return choice.parent == ROOT and len(choice.terms) > 2 and is_leaf

    def add_rows(self, rows: list[Row]) -> None:
        program = self.program
        for j in self.live:
            if isinstance(definition := program.columns[j].definition, dict):
                rows.append(Row({**definition, j: -UNIT}, ZERO, ZERO, program.columns[j].scope))
        inclusive = {program.scopes[choice.terms[0]].indicator for choice in self.inclusive}
        for row in rows:
            is_choice = row.scope == ROOT and not inclusive.isdisjoint(row.form)
            self.add_row(row._replace(upper=math.inf) if is_choice else row)
        guarded: dict[int, list[Inequality]] = defaultdict(list)
        for inequality in self.inequalities:
            guarded[inequality.guard].append(inequality)
        owners = {column.scope for column in program.columns}
        for term in (term for choice in self.inclusive for term in choice.terms if term not in owners):
            if program.columns[program.scopes[term].indicator].upper > 0:
                self.reify(guarded[self.guards[term]])
        for choice in program.choices:
            if program.scopes[choice.terms[0]].indicator not in inclusive:
                self.share([self.guards[term] for term in choice.terms], self.guards[choice.parent], guarded)

    def add_row(self, row: Row) -> None:
        form, constant = self.substituted(row.form)
        error = row.error + lost_digits(row.lower, row.upper)
        if type(row.upper) is not float:
            self.add(form, high(row.upper - constant + error), self.guards[row.scope])
        if type(row.lower) is not float:
            self.add(
                {q: -a for q, a in form.items()}, high(constant - row.lower + error), self.guards[row.scope]
            )

    def add(self, form: Form, limit: Rational, guard: int) -> None:
        if guard >> 1 in form:
            limit = limit if guard & 1 else high(limit - form[guard >> 1])
            form = {q: a for q, a in form.items() if q != guard >> 1}
        if switch := 0 if guard else self.big_m(form):
            rest = {q: a for q, a in form.items() if q != switch}
            self.add(rest, high(limit - form[switch]), 2 * switch)
            self.add(rest, limit, 2 * switch + 1)
        elif form or limit < 0:
            self.inequalities.append(self.inequality(form, limit, guard))

    def big_m(self, form: Form) -> int:
        """The binary that switches a difference by much of its range, or 0.

        The LP gains little from such a row.
        """
        if not 3 <= len(form) <= 4 or 1 in form:
            return 0
        columns = {q: self.program.columns[self.column_of[q]] for q in form}
        binaries = [q for q, each in columns.items() if each.integer and (each.lower, each.upper) == (0, 1)]
        others = {q: a for q, a in form.items() if q not in binaries}
        if len(binaries) != 1 or not any(-a in others.values() for a in others.values()):
            return 0
        units = {q: self.views[self.column_of[q]].unit for q in others}
        widths = [
            abs(nearest(a / units[q])) * (columns[q].upper - columns[q].lower) for q, a in others.items()
        ]
        return binaries[0] if 2 * abs(nearest(form[binaries[0]])) > max(widths) else 0

    def inequality(self, form: Form, limit: Rational, guard: int) -> Inequality:
        whole = form and all(self.is_whole[q] for q in form) and divided_by_gcd(form, -math.inf, limit)
        if whole:
            form, _, limit = whole
        elif len(sizes := set(map(abs, form.values()))) == 1 and type(size := sizes.pop()) is not Ball:
            form, limit = {q: a / size for q, a in form.items()}, limit / size
        terms = {2 * q + (a < 0): abs(a) for q, a in form.items()}
        return Inequality(terms, limit, guard, bool(whole) and abs(limit) < 10**15)

    def reify(self, inequalities: list[Inequality]) -> None:
        """A plain term of one inequality may as well be true wherever that holds, which splits the space."""
        if len(inequalities) == 1:
            terms, limit, guard, is_exact = only = inequalities[0]
            self.reified.append(only)
            negated = {variable ^ 1: a for variable, a in terms.items()}
            self.inequalities.append(Inequality(negated, -limit - is_exact, guard ^ 1, is_exact))

    def share(self, guards: list[int], parent: int, guarded: dict[int, list[Inequality]]) -> None:
        """Terms that each bound one sum imply ``sum <= sum(limit * term)``, which is their hull."""
        limits = [{frozenset(each.terms.items()): each.limit for each in guarded[guard]} for guard in guards]
        for key in [key for key in limits[0] if key and all(key in others for others in limits[1:])]:
            form = as_form(dict(key))
            limit = most = max(each[key] for each in limits)
            for guard, each in zip(guards, limits, strict=True):
                gain = most - each[key]
                form[guard >> 1] = form.get(guard >> 1, ZERO) + (-gain if guard & 1 else gain)
                limit -= gain if guard & 1 else ZERO
            self.add({q: a for q, a in form.items() if a}, limit, parent)

    def bounds(self) -> list[float]:
        """Of all variables, from what the program knows."""
        bounds = [0.0, 0.0, -math.inf, -math.inf]
        for column in self.column_of[2:]:
            known = self.program.columns[column]
            bounds += self.range_of(column, known.least(), known.most())
        return bounds

    def range_of(self, column: int, lower: Side, upper: Side) -> tuple[float, float]:
        """The bounds of a column's own quantity and of its negative.

        On the lattice they are rounded outward.
        """
        quantity, unit, _ = self.views[column]
        lower, upper = sorted([_divided(lower, unit), _divided(upper, unit)])
        if column in self.steps:
            lower, upper = _floor(lower), -_floor(-upper)
        return _kept(below(lower), self.is_whole[quantity]), _kept(-above(upper), self.is_whole[quantity])

    def columns(self, point: Sequence[float]) -> list[float]:
        """From the values of the variables. Of several true terms, the first is selected."""
        values = [0.0] * len(self.program.columns)
        for column, (quantity, unit, shift) in self.views.items():
            value = point[2 * quantity]
            values[column] = value if unit == 1 and not shift else nearest(unit * binary(value) + shift)
        for choice in self.inclusive:
            indicators = [self.program.scopes[term].indicator for term in choice.terms]
            selected = max(indicators, key=values.__getitem__)
            for indicator in indicators:
                values[indicator] = float(indicator == selected)
        return values

    def image(self, values: Sequence[float]) -> list[float]:
        """The variables' values for the columns' ones, rounded down to the lattice.

        The objective's is left 0.
        """
        point = [0.0] * 4
        for column in self.column_of[2:]:
            value = values[column] / nearest(self.views[column].unit)
            value = value if math.isfinite(value) else 0.0
            value = float(math.floor(value + 1e-4)) if self.is_whole[len(point) // 2] else value
            point += (value, -value)
        for terms, limit, guard, _ in self.reified:
            holds = sum([nearest(a) * point[variable] for variable, a in terms.items()]) <= limit
            point[guard] = max(point[guard], float(holds))
            point[guard ^ 1] = -point[guard]
        return point

    def in_columns(self, inequality: Inequality) -> Form:
        """Its terms, in the program's columns."""
        columns = ((self.column_of[quantity], a) for quantity, a in as_form(inequality.terms).items())
        return {column: a / self.views[column].unit for column, a in columns}


def as_form(terms: Terms) -> Form:
    form: Form = defaultdict(lambda: ZERO)
    for variable, a in terms.items():
        form[variable >> 1] += -a if variable & 1 else a
    return {quantity: a for quantity, a in form.items() if a}


def _divided(end: Side, unit: Rational) -> Side:
    return end / unit if type(end) is not float else end if unit > 0 else -end


def _floor(end: Side) -> Side:
    return end if type(end) is float else UNIT * math.floor(end)


def _kept(bound: float, is_whole: bool) -> float:
    """As the trail keeps it."""
    if bound <= -1e15:
        return -math.inf
    return float(math.ceil(min(bound, 1e15) - 1e-9)) if is_whole else min(bound, 1e15)
