"""Ctrl-C and SIGTERM ask the work to stop. Its supervisor insists when it does not."""

import contextlib
import signal
from collections.abc import Iterator
from types import FrameType

from gdpcli.limits import INTERRUPTED, Limits, Stop


class Interrupts:
    """A signal only raises a flag, which the search reads where its state is whole."""

    def __init__(self) -> None:
        self.received = False
        self._limits: Limits | None = None

    def install(self) -> None:
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, self._ask)

    @contextlib.contextmanager
    def stopping(self, limits: Limits) -> Iterator[None]:
        """Within the block, a signal stops the work that checks these limits."""
        self._limits = limits
        limits.interrupted |= self.received
        try:
            yield
        finally:
            self._limits = None

    def _ask(self, number: int, frame: FrameType | None) -> None:
        again, self.received = self.received, True
        if (limits := self._limits) is None:
            return
        limits.interrupted = True
        if again and not hasattr(signal, "setitimer") and not limits.terms().is_released:
            limits.strike(Stop(*INTERRUPTED))  # without a timer, the second Ctrl-C must insist
