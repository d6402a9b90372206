"""What a modeller should know of a model before it is solved."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from gdpcli.bounding.box import Box
from gdpcli.errors import Diagnostic, Place
from gdpcli.exact.numbers import nearest
from gdpcli.explaining.singularities import zero_by_zero
from gdpcli.lifting.forms import Form
from gdpcli.lifting.lift import Lifter, lift
from gdpcli.lifting.lifted import Lifted
from gdpcli.lifting.presolve.nonlinear.polynomials import Polynomials
from gdpcli.lifting.presolve.nonlinear.quadratics import as_squares
from gdpcli.lifting.program import Argument, Operation, Source
from gdpcli.lifting.strengthening.big_m import read_back
from gdpcli.limits import Limits
from gdpcli.model.problem import Model, Relation
from gdpcli.operators.base import Cell
from gdpcli.operators.product import PRODUCT

WIDEST_ROW = 1e11
"""Past this ratio of the ranges of a constraint's terms, the smallest keeps few digits beside the largest."""
LOOSE = 1e10
"""A wider range says nothing of where the values lie."""
FEWEST_STEPS = 1e4
"""A range that holds fewer doubles than this leaves a variable too few values."""
SIDES = {"<=": (1,), ">=": (-1,), "==": (1, -1)}
"""A form must be convex (1), concave (-1) or both for its relation to be convex."""


class Finding(NamedTuple):
    name: str
    remark: str
    place: Place | None

    @property
    def text(self) -> str:
        return f"{self.name} {self.remark}"


@dataclass(frozen=True, slots=True)
class Diagnosis:
    nonconvex: tuple[Finding, ...]
    unbounded: tuple[Finding, ...]
    scaling: tuple[Finding, ...]
    undefined: tuple[Diagnostic, ...] = ()


class _Statement(NamedTuple):
    source: Source
    scope: int
    form: Form
    sides: tuple[int, ...]


class _Shape(NamedTuple):
    concave: bool
    convex: bool
    operands: list[tuple[int, bool]]
    """Each defined operand, and whether the operation rises with it. It is there twice if neither holds."""


class _Survey(Lifter):
    """Keeps each nonlinear statement by its name, with the sums that presolve would relax as a whole."""

    def __init__(self, model: Model, limits: Limits) -> None:
        super().__init__(model, limits)
        self.polynomials = Polynomials(self.algebra)
        self.statements: list[_Statement] = []

    def notice(self, form: Form, relation: Relation) -> None:
        builder, sides = self.builder, SIDES[relation]
        if any(builder.columns[column].definition for column in form):
            if relation != "==":
                form = as_squares(self.algebra, self.polynomials.gather(form), sides[0])
            self.statements.append(_Statement(builder.source, builder.scope, form, sides))


def diagnose(model: Model, limits: Limits) -> Diagnosis:
    survey = _Survey(model, limits)
    program = survey.program()
    scaling = _placed(_bad_scaling(model, limits), model)
    box = Box(Lifted(program))
    box.wake_all()
    if not box.propagate():
        return Diagnosis((), (), scaling)
    kinds: dict[Source, dict[str, None]] = {}
    operands, curvature = set(), _Curvature(box)
    for statement in survey.statements:
        limits.check()
        if box.upper[program.scopes[statement.scope].indicator] > 0.5:
            for operator, x, y in curvature.nonconvex(statement):
                kinds.setdefault(statement.source, {})[operator.name] = None
                operands |= {x.column, y.column}
    nonconvex = [Finding(name, f"({', '.join(found)})", place) for (name, place), found in kinds.items()]
    undefined = zero_by_zero(model.written, list(_ranges(model.written, box)), limits)
    return Diagnosis(
        _placed(nonconvex, model), _placed(_unbounded(box, operands), model), scaling, (*undefined,)
    )


def _placed(findings: Iterable[Finding], model: Model) -> tuple[Finding, ...]:
    """What the lifter makes for the objective has no place of its own."""
    return tuple(each._replace(place=each.place or model.objective_place) for each in findings)


def _ranges(model: Model, box: Box) -> Iterator[tuple[float, float]]:
    """Of the variables, after propagation."""
    for variable, (column,) in zip(model.variables, box.lifted.program.variables, strict=False):
        yield max(variable.lower, box.lower[column]), min(variable.upper, box.upper[column])


class _Curvature:
    def __init__(self, box: Box) -> None:
        self.box = box
        self.columns = box.lifted.program.columns
        self.shapes: dict[tuple[int, int], _Shape] = {}

    def nonconvex(self, statement: _Statement) -> Iterator[Operation]:
        """The operations beneath a statement that bend the wrong way for the side that it leans on."""
        pending = [(j, a * side > 0) for side in statement.sides for j, a in statement.form.items()]
        seen = set()
        for step in pending:
            index, from_below = step
            definition = self.columns[index].definition
            if definition is None or step in seen:
                continue
            seen.add(step)
            if not isinstance(definition, Operation):
                pending += [(j, (a > 0) == from_below) for j, a in definition.items()]
                continue
            key = index, statement.scope
            if key not in self.shapes:
                self.shapes[key] = self.shape(definition, statement.scope)
            concave, convex, operands = self.shapes[key]
            if not (convex if from_below else concave):
                yield definition
            pending += [(j, rising == from_below) for j, rising in operands]

    def shape(self, operation: Operation, scope: int) -> _Shape:
        operator, *arguments = operation
        cell = Cell()
        cell.xl, cell.xu = self.reach(operation.x, scope)
        cell.yl, cell.yu = self.reach(operation.y, scope)
        linear = _varies(cell.xl, cell.xu) + _varies(cell.yl, cell.yu) <= (operator is PRODUCT)
        operands: list[tuple[int, bool]] = []
        for position, (column, scale, _) in enumerate(arguments):
            if self.columns[column].definition:
                trend = operator.trend(cell, position) * nearest(scale)
                operands += [(column, trend > 0)] if trend else [(column, True), (column, False)]
        return _Shape(linear or operator.convex(cell, -1), linear or operator.convex(cell, 1), operands)

    def reach(self, argument: Argument, scope: int) -> tuple[float, float]:
        column, scale, shift = argument.column, nearest(argument.scale), nearest(argument.shift)
        box, entry = self.box, self.box.lifted.entry(column, scope)
        lower = scale * max(box.lower[entry], box.lower[column]) + shift
        upper = scale * min(box.upper[entry], box.upper[column]) + shift
        return (lower, upper) if scale > 0 else (upper, lower)


def _varies(lower: float, upper: float) -> bool:
    return not upper - lower <= 1e-12 * abs(lower) < math.inf


def _unbounded(box: Box, suspects: set[int]) -> Iterable[Finding]:
    """The variables beneath some operands that leave those without a bound."""
    lower, upper = box.lower, box.upper
    found = []
    for index in range(box.lifted.columns - 1, 0, -1):
        column = box.lifted.program.columns[index]
        if index in suspects and math.isinf(upper[index] - lower[index]):
            suspects.update(column.operands())
            if column.definition is None:
                sides = ["lower"] * math.isinf(lower[index]) + ["upper"] * math.isinf(upper[index])
                name, place = column.source
                found.append(
                    Finding(name, f"is in a nonconvex term, and has no {' or '.join(sides)} bound", place)
                )
    return reversed(found)


def _bad_scaling(model: Model, limits: Limits) -> Iterable[Finding]:
    """What no change of origin or unit can mend, so that presolve does not either."""
    for variable in model.variables:
        distance, width = max(variable.lower, -variable.upper), variable.upper - variable.lower
        if variable.kind == "integer" and distance > 2**53:
            risk = "is an integer beyond 9e15, where doubles skip some; shift it"
            yield Finding(variable.name, risk, variable.place)
        elif variable.kind == "continuous" and 0 < width < FEWEST_STEPS * math.ulp(distance) and distance > 0:
            yield Finding(
                variable.name, f"has a range of {width:.3g} at {distance:.3g}; shift it", variable.place
            )
    read_back(program := lift(model, limits))
    columns = program.columns
    for row in program.rows:
        terms = [(abs(nearest(a)), columns[j].upper - columns[j].lower) for j, a in row.form.items()]
        terms = sorted((a * width, a) for a, width in terms if 0 < width < LOOSE)
        if terms and terms[-1][0] > WIDEST_ROW * terms[0][0] and terms[-1][1] > 1e3 * terms[0][1]:
            name, place = row.source
            sizes = f"from {terms[0][1]:.3g} to {terms[-1][1]:.3g}"
            risk = f"has coefficients {sizes}, and its smallest term is all but lost in rounding"
            yield Finding(name, risk, place)
