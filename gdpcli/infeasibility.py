"""Why a model has no point, and what would give it one."""

from dataclasses import dataclass
from typing import Any

from gdpcli.errors import Place


@dataclass(frozen=True, slots=True)
class Conflict:
    """Constraints, propositions and disjunctions that cannot hold together within the bounds."""

    members: tuple[tuple[str, Place | None], ...]
    minimal: bool
    bounds: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Repair:
    """The least changes that give the model a point, and the best point under them."""

    status: str
    changes: dict[str, Any]
    objective: float | None = None
    point: tuple[float, ...] | None = None
