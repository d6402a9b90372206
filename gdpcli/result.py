"""What a run found, by the user's names and in the user's sense."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any

from gdpcli.events import Outcome, Stage
from gdpcli.gaps import GapCause
from gdpcli.infeasibility import Repair
from gdpcli.model.checking.quantities import objective_values, quantities
from gdpcli.model.checking.selection import selection_at
from gdpcli.model.problem import Model
from gdpcli.options import Options

FORMAT_VERSION = 1
_ONLY_WHEN_SET = (
    "message",
    "constraints",
    "solutions",
    "conflict",
    "conflict_is_minimal",
    "conflict_bounds",
    "repair",
    "gap_causes",
    "reduced_costs",
    "differences",
    "statistics",
    "objectives",
    "objective_names",
    "front",
    "case",
    "labels",
    "indices",
)
_OF_A_SOLUTION = ("status", "objective", "bound", "selection", "variables", "booleans", "expressions")


@dataclass(frozen=True, slots=True, kw_only=True)
class Result:
    """The fields of `schemas/result.schema.json`. What is unknown or infinite is None."""

    version: int = FORMAT_VERSION
    file: str
    name: str | None = None
    status: str
    message: str | None = None
    objective: float | None = None
    bound: float | None = None
    gap: float | None = None
    max_violation: float | None = None
    feas_tol: float | None = None
    warnings: list[str] = field(default_factory=list)
    nodes: int = 0
    seconds: float = 0.0
    variables: dict[str, float] = field(default_factory=dict)
    booleans: dict[str, bool] = field(default_factory=dict)
    selection: dict[str, list[str]] = field(default_factory=dict)
    expressions: dict[str, float | None] = field(default_factory=dict)
    costs: dict[str, float | None] = field(default_factory=dict)
    constraints: dict[str, dict[str, Any]] | None = None
    solutions: list[dict[str, Any]] | None = None
    stages: list[dict[str, Any]] = field(default_factory=list)
    conflict: list[str] | None = None
    conflict_is_minimal: bool | None = None
    differences: list[str] | None = None
    statistics: dict[str, dict[str, float]] | None = None
    conflict_bounds: list[str] | None = None
    repair: dict[str, Any] | None = None
    gap_causes: list[dict[str, Any]] | None = None
    reduced_costs: dict[str, float] | None = None
    objectives: list[float | None] | None = None
    objective_names: list[str] | None = None
    front: list[dict[str, Any]] | None = None
    case: str | None = None
    inputs: dict[str, Any] = field(default_factory=dict)
    labels: dict[str, str] | None = None
    indices: dict[str, list[dict[str, str | None]]] | None = None

    def to_dict(self) -> dict[str, Any]:
        """The result as `gdpsolve --json` prints it."""
        values = {each.name: getattr(self, each.name) for each in fields(self)}
        return {key: value for key, value in values.items() if value is not None or key not in _ONLY_WHEN_SET}


def result_of(outcome: Outcome, model: Model, file: str, seconds: float, options: Options) -> Result:
    objective, bound, conflict = finite(outcome.objective), finite(outcome.bound), outcome.conflict
    values = list(zip(model.written.variables, outcome.point or (), strict=False))
    expressions, costs = ({}, {}) if outcome.point is None else quantities(model, outcome.point)
    return Result(
        file=file,
        name=model.name,
        status=outcome.status,
        message=outcome.message or None,
        objective=objective,
        bound=bound,
        gap=relative_gap(objective, bound, options.abs_gap),
        max_violation=finite(outcome.max_violation),
        feas_tol=options.feas_tol,
        warnings=list(outcome.warnings),
        nodes=int(outcome.nodes),
        seconds=round(seconds, 6),
        variables={
            variable.name: round(value) if variable.kind == "integer" else float(value) + 0.0
            for variable, value in values
            if variable.kind != "boolean"
        },
        booleans={variable.name: bool(value) for variable, value in values if variable.kind == "boolean"},
        selection={
            choice.disjunction.name: [term.name for term in choice.terms]
            for choice in (() if outcome.point is None else selection_at(model.written, outcome.point))
        },
        expressions={name: finite(value) for name, value in expressions.items()},
        costs={name: finite(value) for name, value in costs.items()},
        stages=[_stage_record(stage) for stage in outcome.stages],
        conflict=_conflict_names(outcome),
        conflict_is_minimal=conflict.minimal if conflict else None,
        conflict_bounds=list(conflict.bounds) if conflict else None,
        repair=_repair_record(outcome.repair, model) if outcome.repair else None,
        gap_causes=list(map(_cause_record, outcome.open_gap.causes)) if outcome.open_gap else None,
        statistics=_statistics(outcome) if options.stats else None,
        objectives=_objectives(outcome, model),
        objective_names=[each.name for each in model.objectives] or None,
        labels=dict(model.labels) or None,
        indices={name: [index._asdict() for index in each] for name, each in model.indices.items()} or None,
    )


def solution_of(outcome: Outcome, model: Model) -> dict[str, Any]:
    """An entry of a result's `solutions` or `front`."""
    result = result_of(outcome, model, "", 0.0, Options())
    keys = (*_OF_A_SOLUTION, "objectives") if model.objectives else _OF_A_SOLUTION
    return {key: getattr(result, key) for key in keys}


def distinct_names(names: Sequence[str]) -> Iterator[str]:
    """The links of a chain such as ``0 <= x <= y`` share a name, so they get ``#1``, ``#2``, and so on."""
    totals, seen = Counter(names), Counter[str]()
    for name in names:
        seen[name] += 1
        yield name if totals[name] == 1 else f"{name}#{seen[name]}"


def relative_gap(objective: float | None, bound: float | None, abs_gap: float) -> float | None:
    """|objective - bound| / |objective|, but 0 within the absolute gap: that settles an objective of 0."""
    if objective is None or bound is None:
        return None
    distance = abs(objective - bound)
    if distance <= abs_gap:
        return 0.0
    return finite(distance / abs(objective)) if objective else None


def finite(value: float | None) -> float | None:
    """A plain float that strict JSON can hold, and never a negative zero."""
    return float(value) + 0.0 if value is not None and math.isfinite(value) else None


def _objectives(outcome: Outcome, model: Model) -> list[float | None] | None:
    if outcome.point is None or not model.objectives:
        return [None for _ in model.objectives] or None
    return list(map(finite, (outcome.objective, *objective_values(model, outcome.point)[1:])))


def _conflict_names(outcome: Outcome) -> list[str] | None:
    if outcome.conflict is None:
        return [] if outcome.status == "infeasible" else None
    return [name for name, _ in outcome.conflict.members]


def _repair_record(repair: Repair, model: Model) -> dict[str, Any]:
    plan = solution_of(Outcome(repair.status, point=repair.point, objective=repair.objective), model)
    of_plan = {key: plan[key] for key in ("objective", "selection", "variables", "booleans")}
    return {"status": repair.status, "message": repair.message or None, "changes": repair.changes, **of_plan}


def _cause_record(cause: GapCause) -> dict[str, Any]:
    place = str(cause.place) if cause.place else None
    return {"name": cause.name, "place": place, "share": cause.share, "variables": list(cause.variables)}


def _statistics(outcome: Outcome) -> dict[str, dict[str, float]]:
    return {
        name: {"calls": calls, "seconds": round(seconds, 6), "successes": int(successes)}
        for name, (calls, seconds, successes) in outcome.statistics.items()
    }


def _stage_record(stage: Stage) -> dict[str, Any]:
    counts: Mapping[str, float | None] = {
        name: count if isinstance(count, int) else finite(count) for name, count in stage.counts.items()
    }
    return {
        "name": stage.name,
        "seconds": round(stage.seconds, 6),
        "objective": finite(stage.objective),
        "bound": finite(stage.bound),
        **counts,
    }
