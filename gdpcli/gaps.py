"""Why a search has left a gap."""

from dataclasses import dataclass
from typing import Literal

from gdpcli.errors import Place

Fault = Literal["nonlinear", "terms", "integers"]
"""How the relaxation cheats: it misses a nonlinear term, mixes terms, or has a fractional integer."""

Trend = Literal["missing", "early", "still", "creeping", "moving"]
"""Of the point or the bound, in the later half of the search. `early` is too soon to tell."""


@dataclass(frozen=True, slots=True)
class GapCause:
    """`name` has no subscripts, and `variables` have theirs."""

    name: str
    place: Place | None
    share: float
    variables: tuple[str, ...]
    fault: Fault = "nonlinear"


@dataclass(frozen=True, slots=True)
class WideRange:
    """A family of variables, with the index of the one that matters most and the bounds that this lacks."""

    name: str
    share: float
    variable: int
    missing: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Movement:
    """It has `closed` a share of the gap in the later half of the search, and rests `since` some second."""

    trend: Trend = "missing"
    closed: float = 0.0
    since: float = 0.0


@dataclass(frozen=True, slots=True)
class OpenGap:
    """The largest shares come first. Unless they are `measured` on a relaxation, they only count terms."""

    causes: tuple[GapCause, ...] = ()
    ranges: tuple[WideRange, ...] = ()
    is_measured: bool = False
    point: Movement = Movement()
    bound: Movement = Movement()
    focus: str = "balanced"
