# cython: boundscheck=True, wraparound=True, cdivision=False, cpow=False
"""The lifted program: the form that presolve rewrites, and from which the flat arrays are made.

Its numbers are exact, and it holds every point of the model. Only `Column.lower` and `upper`, which
are what propagation knows, are doubles.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

import cython

from gdpcli.errors import Place
from gdpcli.exact.numbers import Number
from gdpcli.exact.rationals import UNIT, ZERO, Rational, Side, binary
from gdpcli.lifting.forms import ONE, Form, evaluate
from gdpcli.lifting.records import Record
from gdpcli.operators.base import Cell, Operator
from gdpcli.operators.power import Power

if not cython.compiled:
    from gdpcli.exact.numbers import (
        above,
        below,
        equals,
        exceeds,
        high,
        larger,
        low,
        may_be_zero,
        nearest,
        smaller,
    )
    from gdpcli.exact.rationals import add, mul

ROOT = 0
_NO_FLOOR, _NO_CEILING = -math.inf, math.inf  # one object each, for all columns
NEGLIGIBLE = 1e-9  # in a row's units; Ipopt's tolerance is ten times that

Source: TypeAlias = tuple[str, Place | None]
"""The name and the place of what a user wrote."""

Origin: TypeAlias = Callable[[Sequence[float]], float]
"""A free column's value, given the values of the model's variables."""


class Argument(Record):
    """``scale * column + shift``."""

    _fields = ("column", "scale", "shift")

    def __init__(self, column: int, scale: Number = UNIT, shift: Number = ZERO) -> None:
        self.column, self.scale, self.shift = column, scale, shift

    def values(self) -> tuple[Any, ...]:
        return self.column, self.scale, self.shift

    def form(self) -> Form:
        form = {self.column: self.scale} if self.scale is UNIT or self.scale else {}
        if self.shift is not ZERO and self.shift:
            form[ONE] = self.shift
        return form

    def at(self, values: Sequence[float]) -> float:
        return nearest(self.scale) * values[self.column] + nearest(self.shift)


NO_ARGUMENT = Argument(ONE, ZERO)


class Operation(Record):
    _fields = ("operator", "x", "y")

    def __init__(self, operator: Operator, x: Argument, y: Argument = NO_ARGUMENT) -> None:
        self.operator, self.x, self.y = operator, x, y

    def values(self) -> tuple[Any, ...]:
        return self.operator, self.x, self.y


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
        self.floor: Side = _NO_FLOOR
        self.ceiling: Side = _NO_CEILING

    def confine(self, floor: Side, ceiling: Side) -> None:
        if exceeds(floor, self.floor):
            self.floor, self.lower = floor, max(self.lower, below(floor))
        if exceeds(self.ceiling, ceiling):
            self.ceiling, self.upper = ceiling, min(self.upper, above(ceiling))

    def is_confined(self) -> bool:
        return exceeds(self.floor, _NO_FLOOR) or exceeds(_NO_CEILING, self.ceiling)

    def least(self) -> Side:
        return self.floor if self.lower <= below(self.floor) else larger(self.floor, binary(self.lower))

    def most(self) -> Side:
        return (
            self.ceiling if self.upper >= above(self.ceiling) else smaller(self.ceiling, binary(self.upper))
        )

    def operation(self) -> Operation | None:
        return self.definition if isinstance(self.definition, Operation) else None

    def operands(self) -> Iterable[int]:
        if (operation := self.operation()) is not None:
            return operation.x.column, operation.y.column
        return self.definition if isinstance(self.definition, dict) else ()


class Row(Record):
    """``lower <= form <= upper`` where the scope is selected. The sides are uncertain by `error`."""

    _fields = ("form", "lower", "upper", "scope", "error", "source")

    def __init__(
        self,
        form: Form,
        lower: Side,
        upper: Side,
        scope: int,
        error: Rational = ZERO,
        source: Source = ("", None),
    ) -> None:
        self.form, self.lower, self.upper = form, lower, upper
        self.scope, self.error, self.source = scope, error, source

    def values(self) -> tuple[Any, ...]:
        return self.form, self.lower, self.upper, self.scope, self.error, self.source

    def is_equation(self) -> bool:
        return equals(self.lower, self.upper)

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


class Program:
    """Minimise `objective`. `variables` is the way back: each of the model's variables as a form."""

    def __init__(self, columns: list[Column] | None = None, objective: Form | None = None) -> None:
        self.columns = columns or []
        self.rows: list[Row] = []
        self.scopes = [Disjunct(ONE, ROOT)]
        self.choices: list[Choice] = []
        self.objective = objective or {}
        self.variables: list[Form] = []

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
                return _NO_FLOOR, _NO_CEILING
            else:
                first, last = (known.least(), known.most()) if derived else (known.floor, known.ceiling)
                if not exceeds(a, ZERO):
                    first, last = last, first
            least = (
                _NO_FLOOR if type(first) is float or type(least) is float else add(least, low(mul(a, first)))
            )
            most = (
                _NO_CEILING if type(last) is float or type(most) is float else add(most, high(mul(a, last)))
            )
        return least, most

    def cell(self, operation: Operation) -> Cell:
        cell = Cell()
        cell.xl, cell.xu = self.reach(operation.x)
        cell.yl, cell.yu = self.reach(operation.y)
        return cell

    def reach(self, x: Argument) -> tuple[float, float]:
        if equals(x.scale, UNIT) and equals(x.shift, ZERO):
            column = self.columns[x.column]
            return column.lower, column.upper
        if equals(x.scale, ZERO):
            return below(x.shift), above(x.shift)
        return self.interval(x.form())

    def live(self) -> list[bool]:
        """Which columns matter: to a constraint, to the objective, or by the domain that they demand."""
        live = [column.definition is None for column in self.columns]
        if all(live):
            return live
        for form in [self.objective, *self.variables, *[row.form for row in self.rows]]:
            for j in form:
                live[j] = True
        for index in range(len(live) - 1, -1, -1):
            column = self.columns[index]
            if column.definition is not None and (live[index] or self.restricts(column)):
                live[index] = True
                for j in column.operands():
                    live[j] = True
        return live

    def restricts(self, column: Column) -> bool:
        definition = column.definition
        if definition is None or column.is_confined():
            return True
        return isinstance(definition, Operation) and not self.is_total(definition)

    def is_total(self, operation: Operation) -> bool:
        """Whether its domain demands nothing. That of ``abs(x)^0.8`` does not, though its base may be 0."""
        operator = operation.operator
        if operator.total(self.cell(operation)):
            return True
        column, scale, shift = operation.x
        inner, cell = self.columns[column].definition, Cell()
        if not (isinstance(operator, Power) and operator.exponent > 0 and isinstance(inner, Operation)):
            return False
        inner.operator.forward(cell)
        return cell.zl >= 0 and low(scale) > 0 and low(shift) >= 0

    def complete(self, values: list[float]) -> list[float]:
        """Fill in the defined columns from the free ones."""
        for index, column in enumerate(self.columns):
            if (operation := column.operation()) is not None:
                values[index] = operation.operator.value(operation.x.at(values), operation.y.at(values))
            elif isinstance(column.definition, dict):
                values[index] = evaluate(column.definition, values)
        return values

    def model_point(self, values: Sequence[float]) -> list[float]:
        return [evaluate(form, values) for form in self.variables]

    def image(self, point: Sequence[float]) -> list[float]:
        """The columns' values at a point of the model. Those of unselected scopes mean nothing."""
        return self.complete([column.origin(point) if column.origin else 0.0 for column in self.columns])
