"""How a result differs from its file's `expect`, or from a baseline."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

from gdpcli.reading import Problem
from gdpcli.reading.results import Stored, StoredResults
from gdpcli.reporting.text import counted, number, percent
from gdpcli.request import Request
from gdpcli.result import Result

OBJECTIVE_TOLERANCE = 1e-4
"""Allowed on top of the gap, since an expected objective is itself rounded or found within a gap."""

VARIABLE_TOLERANCE = 1e-3  # relative; a point within the gap is known less well than its objective
RANGE_TOLERANCE = 1e-6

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
    earlier = baseline.matching(problem.file, problem.model.name, request.sweep, problem.case)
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
    yield from _ending(result, expect)
    compare = partial(_value, expect.get("tolerance"))
    if expect.get("objective") is not None:
        yield from compare("objective", result.objective, expect["objective"], objective_tolerance)
    names, values = result.objective_names or ["objective"], result.objectives or [result.objective]
    if len(expected := expect.get("objectives", ())) > len(names):
        yield f"the model has {counted(len(names), 'objective')}, and `objectives` lists {len(expected)}"
    for name, found, value in zip(names, values, expected, strict=False):
        yield from compare(name, found, value, objective_tolerance) if value is not None else ()
    has_point = result.objective is not None
    for section, kind in (("variables", "a variable"), ("expressions", "an expression")):
        for name, value in expect.get(section, {}).items():
            if has_point and name not in getattr(result, section):
                yield f"{name} is not {kind} of the model"
            else:
                yield from compare(name, getattr(result, section).get(name), value, VARIABLE_TOLERANCE)
    for name, truth in expect.get("booleans", {}).items():
        if has_point and name not in result.booleans:
            yield f"{name} is not a Boolean of the model"
        elif result.booleans.get(name) != bool(truth):
            word = str(result.booleans.get(name, "unknown")).lower()
            yield f"{name} is {word}, expected {str(bool(truth)).lower()}"


def _ending(result: Result, expect: Mapping[str, Any]) -> Iterator[str]:
    """Expected values speak of the optimum, unless the file gives another status, or a gap that is enough."""
    status, gap = expect.get("status", "optimal"), expect.get("gap")
    is_excused = gap is not None and "status" not in expect and result.status not in _PROVEN
    if result.status != status and not is_excused:
        yield f"status is {result.status}, expected {status}"
    if gap is not None and (result.gap is None or result.gap > gap):
        found = "unknown" if result.gap is None else percent(result.gap)
        yield f"gap is {found}, expected at most {percent(gap)}"


def _value(
    stated: float | None, name: str, found: float | None, expected: Any, usual: float
) -> Iterator[str]:
    """`stated` is the file's own tolerance. A range gets only what a constraint may be off by."""
    is_range = isinstance(expected, list)
    tolerance = stated if stated is not None else RANGE_TOLERANCE if is_range else usual
    least, most = expected if is_range else (expected, expected)
    ends = [
        f"{word} {number(end, 12)}"
        for word, end in (("at least", least), ("at most", most))
        if end is not None
    ]
    wanted = " and ".join(ends) or "a number" if is_range else number(expected, 12)
    if found is None:
        yield f"{name} is unknown, expected {wanted}"
    elif any(
        end is not None and sign * (found - end) > tolerance * max(1.0, abs(end))
        for sign, end in ((-1, least), (1, most))
    ):
        within = "" if is_range else f" within {tolerance * max(1.0, abs(expected)):.2g}"
        yield f"{name} is {number(found, 12)}, expected {wanted}{within}"
