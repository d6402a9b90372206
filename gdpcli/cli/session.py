"""What a task is given: the user's wishes, and where output goes. And what it gives back."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from gdpcli.cli.signals import Interrupts
from gdpcli.events import Listener
from gdpcli.limits import Limits
from gdpcli.reporting.history import Details
from gdpcli.reporting.terminal import Terminal
from gdpcli.request import Request


@dataclass(frozen=True, slots=True, kw_only=True)
class Session:
    """In a batch each file has its own, with its `label`, and a `relay` to the batch's table."""

    request: Request
    interrupts: Interrupts
    out: Terminal
    err: Terminal
    as_json: bool
    quiet: bool
    verbose: bool
    batch: bool
    is_embedded: bool = False
    """Whether a modelling system shows the answer."""
    label: str = ""
    relay: Listener | None = None

    @property
    def brief(self) -> bool:
        """Whether a file gets one line, rather than a page."""
        return self.quiet or ((self.batch or self.is_embedded) and not self.verbose)


@dataclass(frozen=True, slots=True)
class Report:
    """How one file ended: its exit code, its line for `--json`, and how to show it to a person."""

    code: int
    record: Mapping[str, Any]
    show: Callable[[], None]
    details: Details | None = None


Task = Callable[[str, Limits], Report]
Wrapper = Callable[[Task], Task]
TaskMaker = Callable[[Session], Task]
