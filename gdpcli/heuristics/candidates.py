"""Points of the model, from the values of a program's columns."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from gdpcli.exact.numbers import nearest
from gdpcli.exact.rationals import binary
from gdpcli.lifting.forms import Form
from gdpcli.lifting.program import Program
from gdpcli.model.checking.check import Verdict
from gdpcli.model.problem import Model, Variable


class Candidate(NamedTuple):
    """`objective` is in the sense of minimisation, and infinite if the point is not feasible."""

    objective: float
    point: list[float]
    verdict: Verdict


NO_CANDIDATE = Candidate(math.inf, [], Verdict(math.nan, math.inf, ()))


def model_point(model: Model, program: Program, values: Sequence[float]) -> list[float]:
    pairs = zip(model.variables, program.variables, strict=True)
    return [_admissible(variable, _value(form, values)) for variable, form in pairs]


def rounded(model: Model, point: Sequence[float], digits: int) -> list[float]:
    """To some significant digits, and one more decimal place."""
    short = {value: float(f"{round(value, digits + 1):.{digits}g}") for value in set(point)}
    return [_admissible(each, short[value]) for each, value in zip(model.variables, point, strict=True)]


def _value(form: Form, values: Sequence[float]) -> float:
    """Rounded once, as an origin may be far larger than the column."""
    if len(form) == 1:
        ((column, a),) = form.items()
        if a == 1:
            return values[column]
    if not all(math.isfinite(values[column]) for column in form):
        return math.nan
    return nearest(sum(a * binary(values[column]) for column, a in form.items()))


def _admissible(variable: Variable, value: float) -> float:
    if not variable.lower <= value <= variable.upper:
        value = min(max(value, variable.lower), variable.upper)
    whole = variable.kind != "continuous" and math.isfinite(value)
    return (float(round(value)) if whole else value) + 0.0
