# cython: boundscheck=True, wraparound=True, infer_types=False, cdivision=False, cpow=False
"""The lifted program: the form that presolve rewrites, and from which the flat arrays are made.

Its numbers are exact, and it holds every point of the model. Only `Column.lower` and `upper`, which
are what propagation knows, are doubles.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from gdpcli.errors import Place
from gdpcli.exact.numbers import Number, above, below, high, low, may_be_zero, nearest
from gdpcli.exact.rationals import UNIT, ZERO, Rational, Side, binary
from gdpcli.lifting.forms import ONE, Form, evaluate
from gdpcli.operators.base import Cell, Operator
from gdpcli.operators.power import Power

ROOT = 0
NEGLIGIBLE = 1e-9  # in a row's units; Ipopt's tolerance is ten times that

Source: TypeAlias = tuple[str, Place | None]
"""The name and the place of what a user wrote."""

Origin: TypeAlias = Callable[[Sequence[float]], float]
"""A free column's value, given the values of the model's variables."""


class Argument(NamedTuple):
    """``scale * column + shift``."""

    column: int
    scale: Number = UNIT
    shift: Number = ZERO

    def form(self) -> Form:
        form = {self.column: self.scale} if self.scale else {}
        return {**form, ONE: self.shift} if self.shift else form

    def at(self, values: Sequence[float]) -> float:
        return nearest(self.scale) * values[self.column] + nearest(self.shift)


NO_ARGUMENT = Argument(ONE, ZERO)


class Operation(NamedTuple):
    operator: Operator
    x: Argument
    y: Argument = NO_ARGUMENT


class Column:
    """A free column, a sum of earlier columns, or an operation on earlier columns.

    A column exists only where its scope is selected. `lower` and `upper` are what is known of it
    there, and may follow from the rows; `floor` and `ceiling` are constraints in their own right.
    """

    def __init__(
        self,
        scope: int,
        source: Source,
        definition: Form | Operation | None = None,
        origin: Origin | None = None,
        integer: bool = False,
        lower: float = -math.inf,
        upper: float = math.inf,
    ) -> None:
        self.scope, self.source, self.definition, self.origin = scope, source, definition, origin
        self.integer, self.lower, self.upper = integer, lower, upper
        self.start: float | None = None
        self.floor: Side = -math.inf
        self.ceiling: Side = math.inf

    def confine(self, floor: Side, ceiling: Side) -> None:
        if floor > self.floor:
            self.floor, self.lower = floor, max(self.lower, below(floor))
        if ceiling < self.ceiling:
            self.ceiling, self.upper = ceiling, min(self.upper, above(ceiling))

    def is_confined(self) -> bool:
        return bool(self.floor > -math.inf or self.ceiling < math.inf)

    def least(self) -> Side:
        return max(self.floor, binary(self.lower))

    def most(self) -> Side:
        return min(self.ceiling, binary(self.upper))

    def operands(self) -> Iterable[int]:
        if isinstance(self.definition, Operation):
            return self.definition.x.column, self.definition.y.column
        return self.definition or ()


class Row(NamedTuple):
    """``lower <= form <= upper`` where the scope is selected. The sides are uncertain by `error`."""

    form: Form
    lower: Side
    upper: Side
    scope: int
    error: Rational = ZERO
    source: Source = ("", None)

    def sides(self) -> tuple[float, float]:
        """For a local solver, to which a negligible error would only turn an equation into a thin range."""
        error = nearest(self.error) if self.error > NEGLIGIBLE else 0.0
        return nearest(self.lower) - error, nearest(self.upper) + error


class Disjunct(NamedTuple):
    """A scope: the root, or a term. Scopes are numbered so that each is followed by those within it."""

    indicator: int
    parent: int


class Choice(NamedTuple):
    """Exactly one of the terms is selected when the parent is, and none otherwise."""

    parent: int
    terms: list[int]


@dataclass(slots=True)
class Program:
    """Minimise `objective`. `variables` is the way back: each of the model's variables as a form."""

    columns: list[Column] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    scopes: list[Disjunct] = field(default_factory=lambda: [Disjunct(ONE, ROOT)])
    choices: list[Choice] = field(default_factory=list)
    objective: Form = field(default_factory=dict)
    variables: list[Form] = field(default_factory=list)

    def ancestry(self, scope: int) -> Iterator[int]:
        """A scope and those around it, out to the root."""
        while scope != ROOT:
            yield scope
            scope = self.scopes[scope].parent
        yield ROOT

    def interval(self, form: Form) -> tuple[float, float]:
        """What is known of a form, rounded outward."""
        least, most = self.exact_interval(form)
        return below(least), above(most)

    def exact_interval(self, form: Form, derived: bool = True) -> tuple[Side, Side]:
        """Without the `derived` bounds, it is from those alone that are constraints."""
        least = most = ZERO
        for column, a in form.items():
            known = self.columns[column]
            if column == ONE:
                first = last = UNIT
            elif may_be_zero(a):
                return -math.inf, math.inf
            else:
                first, last = (known.least(), known.most()) if derived else (known.floor, known.ceiling)
                first, last = (first, last) if a > 0 else (last, first)
            least = -math.inf if type(first) is float or type(least) is float else least + low(a * first)
            most = math.inf if type(last) is float or type(most) is float else most + high(a * last)
        return least, most

    def cell(self, operation: Operation) -> Cell:
        cell = Cell()
        cell.xl, cell.xu = self.reach(operation.x)
        cell.yl, cell.yu = self.reach(operation.y)
        return cell

    def reach(self, argument: Argument) -> tuple[float, float]:
        column, scale, shift = argument
        if scale == 1 and not shift:
            return self.columns[column].lower, self.columns[column].upper
        return self.interval(argument.form()) if scale else (below(shift), above(shift))

    def live(self) -> list[bool]:
        """Which columns matter: to a constraint, to the objective, or by the domain that they demand."""
        live = [False] * len(self.columns)
        for form in (self.objective, *self.variables, *(row.form for row in self.rows)):
            for column in form:
                live[column] = True
        for index in reversed(range(len(live))):
            if live[index] or self.restricts(self.columns[index]):
                live[index] = True
                for operand in self.columns[index].operands():
                    live[operand] = True
        return live

    def restricts(self, column: Column) -> bool:
        definition = column.definition
        if definition is None or column.is_confined():
            return True
        return isinstance(definition, Operation) and not self.is_total(definition)

    def is_total(self, operation: Operation) -> bool:
        """Whether its domain demands nothing. That of ``abs(x)^0.8`` does not, though its base may be 0."""
        operator, (column, scale, shift), _ = operation
        if operator.total(self.cell(operation)):
            return True
        inner, cell = self.columns[column].definition, Cell()
        if not (isinstance(operator, Power) and operator.exponent > 0 and isinstance(inner, Operation)):
            return False
        inner.operator.forward(cell)
        return cell.zl >= 0 and low(scale) > 0 and low(shift) >= 0

    def complete(self, values: list[float]) -> list[float]:
        """Fill in the defined columns from the free ones."""
        for index, column in enumerate(self.columns):
            if isinstance(column.definition, Operation):
                operator, x, y = column.definition
                values[index] = operator.value(x.at(values), y.at(values))
            elif column.definition is not None:
                values[index] = evaluate(column.definition, values)
        return values

    def model_point(self, values: Sequence[float]) -> list[float]:
        return [evaluate(form, values) for form in self.variables]

    def image(self, point: Sequence[float]) -> list[float]:
        """The columns' values at a point of the model. Those of unselected scopes mean nothing."""
        return self.complete([column.origin(point) if column.origin else 0.0 for column in self.columns])
