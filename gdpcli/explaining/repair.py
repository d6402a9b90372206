"""The least changes that make an infeasible model feasible."""

from collections.abc import Sequence

from gdpcli.events import Listener
from gdpcli.infeasibility import Repair
from gdpcli.limits import Limits
from gdpcli.model.problem import Model
from gdpcli.options import Options


def check_targets(model: Model, targets: Sequence[str]) -> None:
    """Raises `ProblemError` if one names nothing that may change."""


def least_repair(model: Model, options: Options, limits: Limits, listener: Listener | None) -> Repair:
    raise NotImplementedError
