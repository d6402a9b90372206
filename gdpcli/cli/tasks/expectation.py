"""How a result differs from its file's `expect`, or from a baseline."""

from collections.abc import Iterator, Mapping
from typing import Any

from gdpcli.api import Request
from gdpcli.reading import Problem
from gdpcli.reading.results import Stored, StoredResults
from gdpcli.reporting.text import number
from gdpcli.result import Result

OBJECTIVE_TOLERANCE = 1e-4
"""Allowed on top of the gap, since an expected objective is itself rounded or found within a gap."""

VARIABLE_TOLERANCE = 1e-3  # relative; a point within the gap is known less well than its objective

_PROVEN = ("optimal", "infeasible", "unbounded")


def differences(
    result: Result, problem: Problem, request: Request, baseline: StoredResults | None
) -> list[str]:
    """Tolerances are relative to the larger of 1 and the expected value."""
    options = request.options(problem)
    tolerance = OBJECTIVE_TOLERANCE + options.gap + options.abs_gap
    if problem.expect and problem.expect.keys() - {"tolerance"}:
        return list(_from_expect(result, problem.expect, tolerance))
    if baseline is None:
        return ["the file has no `expect` to compare with; add one, or give a --baseline"]
    earlier = baseline.matching(problem.file, problem.model.name, request.sweep)
    if earlier is None or earlier.get("status", "error") == "error":
        return [f"the file has no `expect`, and {baseline.origin} has no answer for it"]
    found = _from_baseline(result, earlier, problem.model.sign, tolerance)
    return [f"{difference} (from {baseline.origin})" for difference in found]


def _from_baseline(result: Result, earlier: Stored, sign: int, tolerance: float) -> Iterator[str]:
    """Points are not compared, since an optimum may have equals. A run that was stopped sets a range."""
    objective, bound = earlier.get("objective"), earlier.get("bound")
    if earlier["status"] in _PROVEN:
        optimum = objective if earlier["status"] == "optimal" else None
        yield from _from_expect(result, {"status": earlier["status"], "objective": optimum}, tolerance)
        return
    if objective is not None and result.objective is None:
        yield f"status is {result.status} with no point, expected one like {number(objective, 12)}"
    elif result.status == "unbounded" and bound is not None:
        yield f"status is unbounded, expected a bound of {number(bound, 12)}"
    elif _beats(result.objective, bound, sign, tolerance):
        yield f"objective is {number(result.objective, 12)}, beyond the earlier bound {number(bound, 12)}"
    elif _beats(objective, result.bound, sign, tolerance):
        yield f"bound is {number(result.bound, 12)}, which excludes the earlier {number(objective, 12)}"


def _beats(objective: float | None, bound: float | None, sign: int, tolerance: float) -> bool:
    if objective is None or bound is None:
        return False
    return sign * (bound - objective) > tolerance * max(1.0, abs(objective))


def _from_expect(result: Result, expect: Mapping[str, Any], objective_tolerance: float) -> Iterator[str]:
    # An expected objective or value speaks of the optimum, unless the file says otherwise.
    status = expect.get("status", "optimal")
    if result.status != status:
        yield f"status is {result.status}, expected {status}"
    if expect.get("objective") is not None:
        tolerance = expect.get("tolerance", objective_tolerance)
        yield from _value("objective", result.objective, expect["objective"], tolerance)
    has_point = result.objective is not None
    for name, value in expect.get("variables", {}).items():
        if has_point and name not in result.variables:
            yield f"{name} is not a variable of the model"
        else:
            tolerance = expect.get("tolerance", VARIABLE_TOLERANCE)
            yield from _value(name, result.variables.get(name), value, tolerance)
    for name, truth in expect.get("booleans", {}).items():
        if has_point and name not in result.booleans:
            yield f"{name} is not a Boolean of the model"
        elif result.booleans.get(name) != bool(truth):
            found = str(result.booleans.get(name, "unknown")).lower()
            yield f"{name} is {found}, expected {str(bool(truth)).lower()}"


def _value(name: str, found: float | None, expected: float, tolerance: float) -> Iterator[str]:
    allowed = tolerance * max(1.0, abs(expected))
    if found is None:
        yield f"{name} is unknown, expected {number(expected, 12)}"
    elif abs(found - expected) > allowed:
        yield f"{name} is {number(found, 12)}, expected {number(expected, 12)} within {allowed:.2g}"
