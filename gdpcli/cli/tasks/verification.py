"""`--verify`: judge a stored result's point by the model as written."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any

from gdpcli.api import record_of
from gdpcli.cli import codes
from gdpcli.cli.session import Report, Session
from gdpcli.errors import ProblemError
from gdpcli.exchange.formats.infix import Infix
from gdpcli.exchange.formats.spelling import Names
from gdpcli.limits import Limits
from gdpcli.model.checking.check import RELATIVE_TOLERANCE, Judge, Verdict, Violation, check, check_relatively
from gdpcli.model.checking.suspicion import may_owe_a_branch
from gdpcli.model.conditions.completion import completed, ties
from gdpcli.model.problem import Model
from gdpcli.options import DECLARATIONS, Options
from gdpcli.reading.instances import respelt
from gdpcli.reading.results import StoredResults, point_of
from gdpcli.reporting.answer import show_differences, show_warnings
from gdpcli.reporting.text import counted, number
from gdpcli.result import finite

OTHER_BRANCH = "the result may have taken the other branch"
MOST_TIES = 10  # conditions that a rejection names


class Verify:
    def __init__(self, session: Session, stored: StoredResults) -> None:
        self.session = session
        self.stored = stored

    def __call__(self, source: str, limits: Limits) -> Report:
        request, origin = self.session.request, self.stored.origin
        problem = request.read(source, limits)
        stored = self.stored.meant_for(problem.file, problem.model.name, request.sweep, problem.case)
        if stored is None:
            raise ProblemError(f"{origin}: error: no single one of its results belongs to {problem.file}")
        if not (values := respelt(point_of(stored), problem.model.written)):
            raise ProblemError(f"{origin}: error: the result for {problem.file} holds no point to verify")
        model, options = problem.model, request.options(problem)
        differences = list(_misfits(model.written, values))
        verdict, tolerance, warnings = None, None, list[str]()
        if all(variable.name in values for variable in model.written.variables):
            given = [values[variable.name] for variable in model.written.variables]
            point = completed(model, given, stored.get("objective"), options, limits)
            is_imposed = request.settings.get("feas_tol") is not None
            verdict, tolerance, warnings = _judge(model, point, options, {} if is_imposed else stored)
            if faults := list(_faults(verdict, stored.get("objective"))):
                differences = [*faults, *islice(_ties(model, point), MOST_TIES), *differences]
            elif verdict.leaning and may_owe_a_branch(Judge(model, options), point):
                names = ", ".join(verdict.leaning[:MOST_TIES])
                warnings.append(f"the point may take a condition's branch only by its violation of {names}")
        record = record_of(problem, "rejected" if differences else "verified") | {
            "objective": finite(verdict.objective) if verdict else None,
            "max_violation": finite(verdict.max_violation) if verdict else None,
            "feas_tol": tolerance,
            "warnings": warnings,
            "differences": differences,
        }
        return Report(codes.DIFFERENCE if differences else codes.SUCCESS, record, partial(self._show, record))

    def _show(self, record: Mapping[str, Any]) -> None:
        out, label, differences = self.session.out, self.session.label, record["differences"]
        if differences:
            out.verdict("rejected", "bad", label, [counted(len(differences), "difference")])
            show_differences(out, differences)
        else:
            violation = f"largest violation {number(record['max_violation'], 2)}"
            out.verdict("verified", "good", label, [f"objective {number(record['objective'])}", violation])
        show_warnings(out, record["warnings"])


def _misfits(model: Model, values: Mapping[str, float]) -> Iterator[str]:
    names = dict.fromkeys(variable.name for variable in model.variables)
    yield from (f"{name} has no value" for name in names if name not in values)
    yield from (f"{name} is not in the model" for name in values if name not in names)


def _judge(
    model: Model, point: list[float], options: Options, stored: Mapping[str, Any]
) -> tuple[Verdict, float | None, list[str]]:
    """By the rule that a result was made under, with a warning of what the rule in force would reject."""
    in_force = check(model, point, options)
    tolerance = DECLARATIONS["feas_tol"].values.parse(stored.get("feas_tol"))
    if isinstance(tolerance, float):
        verdict = check(model, point, replace(options, feas_tol=tolerance))
        rule = f"its own feas_tol of {tolerance:g}"
    elif "max_violation" in stored:
        verdict, rule = check_relatively(model, point), "its own rule, 1e-6 of the largest term"
    else:
        return in_force, options.feas_tol, []
    rejected = {(each.name, each.place) for each in verdict.violations}
    warnings = [
        f"{_described(each)}: the result passes by {rule}, but not with --feas-tol {options.feas_tol:g}"
        for each in in_force.violations
        if (each.name, each.place) not in rejected
    ]
    return verdict, tolerance if isinstance(tolerance, float) else None, warnings


def _described(violation: Violation) -> str:
    return f"{violation.name} {violation.cause}" + (f" ({violation.place})" if violation.place else "")


def _faults(verdict: Verdict, reported: float | None) -> Iterator[str]:
    yield from map(_described, verdict.violations)
    actual = verdict.objective
    if reported is not None and abs(actual - reported) > RELATIVE_TOLERANCE * max(1.0, abs(actual)):
        yield f"the objective is {number(actual, 12)}, but the result says {number(reported, 12)}"


def _ties(model: Model, point: list[float]) -> Iterator[str]:
    """A result that was stored when either branch could be taken at a tie may owe its faults to one."""
    names = [variable.name for variable in model.variables]
    for formula, holds, boolean in ties(model, point):
        left, right = model.graph.nodes[formula].operands
        text = Infix(model.graph, [formula], names, Names(str), {})
        owner = boolean.name.rpartition("#")[0] + (f" ({boolean.place})" if boolean.place else "")
        truth = f"in {owner} is {str(holds).lower()}"
        if left == right:
            yield f"the comparison of {text(left)} with infinity {truth}: {OTHER_BRANCH}"
        else:
            yield f"the condition {text(formula)} {truth} here, where its sides are equal: {OTHER_BRANCH}"
