"""Values from an earlier result, laid over the `start` of a problem's variables."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from gdpcli.errors import Diagnostic, Place, ProblemError
from gdpcli.hints import listing
from gdpcli.model.problem import Variable
from gdpcli.reading.instances import respelt
from gdpcli.reading.reader import Problem
from gdpcli.reading.results import StoredResults, point_of


def with_starts(problem: Problem, values: Mapping[str, float]) -> Problem:
    """Names that the model lacks are ignored, and variables without a value keep their own start."""
    variables = tuple(
        _starting_at(variable, values[variable.name]) if variable.name in values else variable
        for variable in problem.model.variables
    )
    return replace(problem, model=replace(problem.model, variables=variables))


def started_from(problem: Problem, stored: StoredResults, sweep: Mapping[str, Any]) -> Problem:
    """As `with_starts`, with a warning of whatever does not fit."""
    place = Place(stored.origin)
    values = point_of(stored.meant_for(problem.file, problem.model.name, sweep, problem.case) or {})
    values = respelt(values, problem.model.written)
    if not values:
        cause = f"it holds no point for {problem.file}, which starts afresh"
        caution = Diagnostic(cause, place, severity="warning")
        return replace(problem, warnings=(*problem.warnings, caution), cautions=(*problem.cautions, caution))
    names = dict.fromkeys(variable.name for variable in problem.model.written.variables)
    strangers = [name for name in values if name not in names]
    if len(strangers) == len(values):
        cause = f"none of its names is in {problem.file}: it has {listing(strangers)}"
        raise ProblemError(Diagnostic(cause, place, "start from a result of the same model"))
    misfits = {"ignored, as not in the model": strangers, "no start": [n for n in names if n not in values]}
    texts = (f"{what}: {listing(which)}" for what, which in misfits.items() if which)
    warnings = [Diagnostic(text, place, severity="warning") for text in texts]
    return with_starts(replace(problem, warnings=(*problem.warnings, *warnings)), values)


def _starting_at(variable: Variable, value: float) -> Variable:
    value = value if variable.kind == "continuous" else float(round(value))
    return replace(variable, start=min(max(value, variable.lower), variable.upper))
