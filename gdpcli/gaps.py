"""Why a search has left a gap."""

from dataclasses import dataclass

from gdpcli.errors import Place


@dataclass(frozen=True, slots=True)
class GapCause:
    name: str
    place: Place | None
    share: float
    variables: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class OpenGap:
    causes: tuple[GapCause, ...]
