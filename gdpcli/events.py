"""What the search tells the outside. It never prints. Objectives and bounds are in the user's sense."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, NamedTuple

from gdpcli.gaps import OpenGap
from gdpcli.infeasibility import Conflict, Repair
from gdpcli.techniques import Counts

if TYPE_CHECKING:  # a dataclass would load a lazy import that one of its fields names
    from gdpcli.model.problem import Model

StageName = Literal["presolve", "heuristic", "contraction", "discrete", "spatial"]
UNFINISHED = "unfinished"
"""The status of an outcome so far. Whatever ends the search replaces it, and goes before its message."""


@dataclass(frozen=True, slots=True)
class Progress:
    """The state of the search: at a stage's start, at each better point, and some ten times a second.

    The tree moves to and fro between `discrete` and `spatial`. `seconds` counts from the start of
    the search, and `stages` holds the totals so far of each stage that has begun, in order.
    `outcome` is what the search would have to show if it never went on, and `blocks` says what the model
    falls into, if anything.
    """

    stage: StageName
    seconds: float
    nodes: int
    open_nodes: int
    objective: float | None
    bound: float | None
    improved: bool
    stages: tuple[Stage, ...]
    outcome: Outcome | None = None
    blocks: str = ""


@dataclass(frozen=True, slots=True)
class Stage:
    """A stage's time, the best point and bound that it or an earlier one reached, and its own counts.

    The counts are `nlps` for the heuristic, `lps` and `reduction_percent` for contraction, and
    `nodes` for the two trees. The discrete one may also have `conflicts`, and any may have `blocks`.
    """

    name: StageName
    seconds: float
    objective: float | None
    bound: float | None
    counts: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Outcome:
    """How a search ended. `point` has a value for each of the model's variables."""

    status: str
    message: str = ""
    point: tuple[float, ...] | None = None
    objective: float | None = None
    bound: float | None = None
    max_violation: float | None = None
    nodes: int = 0
    stages: tuple[Stage, ...] = ()
    conflict: Conflict | None = None
    warnings: tuple[str, ...] = ()
    is_widened: bool = False
    searched: Model | None = field(default=None, compare=False)
    """The model that the status speaks of, which may have been widened."""
    work: int = 0
    ruled_out: frozenset[str] = frozenset()
    """The terms that presolve rejected, before any point was known."""
    statistics: Mapping[str, Counts] = field(default_factory=dict, compare=False)
    repair: Repair | None = None
    open_gap: OpenGap | None = field(default=None, compare=False)


class Tile(NamedTuple):
    """A task on its machine's row, or a rectangle of a floor plan."""

    label: str
    left: float
    right: float
    bottom: float
    top: float


class Layout(NamedTuple):
    """A Gantt chart has the names of its `rows`, and a floor plan has none."""

    tiles: list[Tile]
    rows: list[str]


Listener = Callable[[Progress], None]
