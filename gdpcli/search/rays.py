"""Proves that a program is unbounded, by following a curve from a refined point, in exact numbers.

The proof stands if every selected row that moves holds for all large t, and the objective tends to
minus infinity.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import islice
from random import Random

from gdpcli.bounding import germs
from gdpcli.bounding.bounder import Bounder
from gdpcli.bounding.germs import Germ, Series
from gdpcli.exact.numbers import Ball, Number, above, below, centre, nearest, shortened
from gdpcli.exact.rationals import UNIT, ZERO, Side, decimal, rational
from gdpcli.heuristics.local.refinement import Refiner
from gdpcli.lifting.forms import Form, plus, scaled, variable_part
from gdpcli.lifting.program import Operation, Program, Row
from gdpcli.operators.exponential import LOG
from gdpcli.operators.power import Power
from gdpcli.operators.product import QUOTIENT

type Curve = dict[int, Series]
"""The free columns that move."""

NUDGE = 1e-5  # of a value; far above a residue, and far below a true coefficient
MOST_CURVES = 60  # tried from one point; each is a pass over the program in exact numbers
MOST_PROJECTED = 200  # rows; the elimination is exact and cubic


def is_unbounded(bounder: Bounder, point: Sequence[float]) -> bool:
    """From a feasible point of the model. The last rays of the LP are worth a try."""
    program = bounder.program
    refiner = Refiner(bounder, program.image(point))
    if not refiner.refine():
        return False
    values = list(refiner.values)
    start, *others = (_exactly(program, _nudged(program, values, sign)) for sign in (0, 1, -1))
    for curve in islice(_curves(program, start, bounder.lp.rays), MOST_CURVES):
        with suppress(ArithmeticError):
            path = _Path(program, start, curve)
            if path.is_proof() and all(path.is_like(_Path(program, other, curve)) for other in others):
                return True
    return False


def _nudged(program: Program, values: list[float], sign: int) -> list[float]:
    """The point meets its constraints only to rounding, and the proof must not live on that.

    Where ``x^2 + w^2 == 1`` is off by 1e-16, ``y (x^2 + w^2 - 1)`` falls without limit; but not once
    x and w are moved the other way. Integers, and values at a bound, are exact.
    """
    random, nudged = Random(0), values.copy()
    for j, column in enumerate(program.columns):
        is_inside = nearest(column.floor) < values[j] < nearest(column.ceiling)
        if column.definition is None and not column.integer and is_inside:
            nudged[j] += sign * NUDGE * random.uniform(1, 2) * max(1.0, abs(values[j]))
    return nudged


def _exactly(program: Program, values: list[float]) -> list[Number]:
    exact = [decimal(value) if math.isfinite(value) else ZERO for value in values]
    for index, column in enumerate(program.columns):
        if isinstance(column.definition, Operation):
            operator, x, y = column.definition
            with suppress(ArithmeticError):
                exact[index] = shortened(operator.exact(_at(x.form(), exact), _at(y.form(), exact)))
        elif column.definition is not None:
            exact[index] = shortened(_at(column.definition, exact))
        else:
            exact[index] = min(max(exact[index], column.floor), column.ceiling)
    return exact


def _at(form: Form, values: Sequence[Number]) -> Number:
    return sum((a * values[j] for j, a in form.items()), ZERO)


def _curves(program: Program, values: list[Number], rays: Sequence[Sequence[float]]) -> Iterator[Curve]:
    free = [j for j, column in enumerate(program.columns) if j and column.definition is None]
    for ray in rays:
        longest = max((abs(ray[j]) for j in free), default=0.0)
        for least in (1e-12, 0.0):
            direction = {j: _simple(ray[j] / longest) for j in free if abs(ray[j]) > least * longest}
            yield {j: {ZERO: values[j], UNIT: a} for j, a in _projected(program, values, direction).items()}
    for j in sorted(free, key=lambda j: -abs(values[j])):
        column = program.columns[j]
        for a, bound in ((UNIT, column.upper), (-UNIT, column.lower)):
            if math.isinf(bound):
                yield {j: {ZERO: values[j], UNIT: a}}
    for j, pole in dict.fromkeys(_poles(program)):
        yield from ({j: {ZERO: pole, -UNIT: side}} for side in (UNIT, -UNIT))


def _simple(value: float) -> Number:
    """The fraction that a double seems to stand for."""
    fraction = Fraction(value).limit_denominator(10_000)
    is_simple = abs(fraction - value) <= 1e-14 * abs(value)
    return rational(fraction) if is_simple else decimal(float(f"{value:.14g}"))


def _projected(program: Program, values: list[Number], direction: Form) -> Form:
    """A direction that is parallel, exactly, to the linear rows that it is nearly parallel to."""
    solved: list[tuple[int, Form]] = []
    for row in program.rows:
        form = {j: a for j, a in row.form.items() if j in direction}
        columns = program.columns
        is_linear = all(columns[j].definition is None and type(a) is not Ball for j, a in row.form.items())
        rates = [a * direction[j] for j, a in form.items()]
        is_parallel = is_linear and rates and abs(sum(rates)) * 10**9 <= max(map(abs, rates))
        if is_parallel and values[program.scopes[row.scope].indicator] and len(solved) < MOST_PROJECTED:
            for pivot, other in solved:
                form = plus(form, other, -form[pivot]) if pivot in form else form
            if form := {j: a for j, a in form.items() if type(a) is not Ball}:
                pivot = max(form, key=lambda j: abs(form[j] * direction[j]))
                solved.append((pivot, scaled(form, 1 / form[pivot])))
    direction = dict(direction)
    for pivot, form in reversed(solved):
        direction[pivot] -= sum(a * direction[j] for j, a in form.items())
    return direction


def _poles(program: Program) -> Iterator[tuple[int, Number]]:
    """The values of continuous free columns at which an operation has no finite limit."""
    for column in program.columns:
        if isinstance(column.definition, Operation):
            operator, x, y = column.definition
            if operator in (QUOTIENT, LOG) or (isinstance(operator, Power) and operator.exponent < 0):
                j, scale, shift = y if operator is QUOTIENT else x
                if program.columns[j].definition is None and not program.columns[j].integer:
                    yield j, -shift / scale


class _Path:
    """`germs` are those of the selected columns that move along a curve. The others keep their values."""

    def __init__(self, program: Program, values: list[Number], curve: Curve) -> None:
        self.program, self.values = program, values
        self.selected = [values[scope.indicator] == 1 for scope in program.scopes]
        self.germs: dict[int, Germ] = {j: germs.total([(UNIT, series)]) for j, series in curve.items()}
        for index, (column, live) in enumerate(zip(program.columns, program.live(), strict=True)):
            if live and self.selected[column.scope] and self.moves(column.operands()):
                if isinstance(column.definition, Operation):
                    operator, x, y = column.definition
                    self.germs[index] = germs.apply(operator, self.germ(x.form()), self.germ(y.form()))
                else:
                    self.germs[index] = self.germ(column.definition or {})

    def moves(self, columns: Iterable[int]) -> bool:
        return not self.germs.keys().isdisjoint(columns)

    def germ(self, form: Form) -> Germ:
        return germs.total([(a, self.germs.get(j, {ZERO: self.values[j]})) for j, a in form.items()])

    def moving_rows(self) -> Iterator[Row]:
        for index in self.germs:
            column = self.program.columns[index]
            bounds = (column.floor, column.ceiling) if column.definition else (column.least(), column.most())
            yield Row({index: UNIT}, *bounds, column.scope)
        yield from (row for row in self.program.rows if self.selected[row.scope] and self.moves(row.form))

    def is_proof(self) -> bool:
        return germs.limits(self.germ(self.program.objective))[1] == -math.inf and all(
            self.holds(row.form, 1, row.lower) and self.holds(row.form, -1, row.upper)
            for row in self.moving_rows()
        )

    def holds(self, form: Form, sign: int, side: Side) -> bool:
        """A row whose moving terms cancel may stay as far off as it is at the start."""
        if type(side) is float:
            return True
        if not isinstance(germ := self.germ(form), dict):
            return germ[0] > above(side) if sign > 0 else germ[1] < below(side)
        if germ.keys() <= {ZERO}:
            value = centre(germ.get(ZERO, ZERO))
            return bool(sign * value >= min(sign * side, sign * centre(_at(form, self.values))))
        difference = germs.total([(UNIT, germ), (-side, {ZERO: UNIT})])
        return isinstance(difference, dict) and germs.sign(difference) == sign

    def margins(self) -> Iterator[Germ]:
        """What the proof rests on: the objective, the arguments, and each row's distance from its sides."""
        yield self.germ(variable_part(self.program.objective))
        for index in self.germs:
            if isinstance(definition := self.program.columns[index].definition, Operation):
                yield from (self.germ(argument.form()) for argument in definition[1:])
        for row in self.moving_rows():
            germ = self.germ(row.form)
            is_still = isinstance(germ, dict) and germ.keys() <= {ZERO}
            for side in (side for side in (row.lower, row.upper) if type(side) is not float):
                yield {} if is_still else germs.total([(UNIT, germ), (-side, {ZERO: UNIT})])

    def is_like(self, other: _Path) -> bool:
        """Whether all that the proof rests on is much the same from another start, and so is no residue."""
        return all(map(_are_alike, self.margins(), other.margins(), strict=False))


def _are_alike(here: Germ, there: Germ) -> bool:
    if isinstance(here, dict) and isinstance(there, dict):
        exponent, c = germs.lead(here)
        return not here or 2 * abs(centre(there.get(exponent, ZERO) - c)) < abs(centre(c))
    ends = zip(germs.limits(here), germs.limits(there), strict=True)
    return all(a == b or 2 * abs(a - b) < abs(a) for a, b in ends)
