"""Ctrl-C and SIGTERM: ask the work to stop, and insist when it does not."""

import contextlib
import signal
from collections.abc import Iterator
from types import FrameType

from gdpcli.limits import Limits

PATIENCE_SECONDS = 0.6  # for the work to stop by itself; longer feels like a hang


class Interrupts:
    """A signal only raises a flag, which the search reads where its state is whole.

    An exception could strike anywhere, and CasADi would swallow it. So `KeyboardInterrupt` is kept for
    work that has not looked at the flag in time, such as a wait on standard input, and it is never
    raised once the search has given its answer.
    """

    def __init__(self) -> None:
        self.received = False
        self._limits: Limits | None = None

    def install(self) -> None:
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, self._ask)
        if hasattr(signal, "SIGALRM"):
            signal.signal(signal.SIGALRM, self._insist)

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
        if self._limits is not None:
            self._limits.interrupted = True
        if hasattr(signal, "setitimer"):
            if not again:
                signal.setitimer(signal.ITIMER_REAL, PATIENCE_SECONDS, PATIENCE_SECONDS)
        elif again:
            self._insist(number, frame)

    def _insist(self, number: int, frame: FrameType | None) -> None:
        if self._limits is not None and not self._limits.has_answer:
            raise KeyboardInterrupt
