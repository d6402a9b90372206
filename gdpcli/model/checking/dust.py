"""Tells the dust that an interior-point method leaves from values that are only in small units."""

from collections.abc import Mapping, Sequence

from gdpcli.model.checking.check import Judge
from gdpcli.model.problem import Model
from gdpcli.options import Options

UNNOTICED = 1e-5
"""The share of a constraint's size, or of the objective, that dust may be worth."""
MOST_TRIED = 30  # values tried one by one; each try evaluates the model


def dust(model: Model, point: Sequence[float], targets: Mapping[int, float]) -> set[int]:
    """Of some variables that are near a target each, those that nothing would miss if they were on it."""
    moved = {index: target for index, target in targets.items() if point[index] != target}
    if not moved:
        return set(targets)
    judge = Judge(model, Options(feas_tol=UNNOTICED))
    objective = judge(point).objective

    def is_unnoticed(changes: Mapping[int, float]) -> bool:
        verdict = judge([changes.get(index, value) for index, value in enumerate(point)])
        return verdict.feasible and abs(verdict.objective - objective) <= UNNOTICED * (abs(objective) + 0.1)

    if len(moved) > MOST_TRIED or is_unnoticed(moved):
        return set(targets)
    return {index for index, target in targets.items() if index not in moved or is_unnoticed({index: target})}
