"""How far a check has come, on standard error."""

import contextlib
import os
from time import perf_counter
from typing import TextIO

QUIET_SECONDS = 2.0  # a check that ends sooner shows nothing
REDRAW_SECONDS = 0.2  # in a terminal


class ProgressLine:
    """A terminal gets one line, which is redrawn and at last erased. A log gets few lines, all plain."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._redraws = stream.isatty() and os.environ.get("TERM") != "dumb" and not os.environ.get("CI")
        self._started = perf_counter()
        self._due = QUIET_SECONDS
        self._is_drawn = False

    def show(self, steps: int, share: float) -> None:
        seconds = perf_counter() - self._started
        if seconds < self._due:
            return
        line = f"checking: {seconds:.0f} s, step {steps:,}, about {share:.0%} done"
        if self._redraws:
            self._write(f"\r{line}\x1b[K")
            self._due, self._is_drawn = seconds + REDRAW_SECONDS, True
        else:
            self._write(f"{line}\n")
            self._due = 2 * seconds

    def close(self) -> None:
        if self._is_drawn:
            self._write("\r\x1b[K")

    def _write(self, text: str) -> None:
        with contextlib.suppress(OSError):  # the verdict matters more than its progress
            self._stream.write(text)
            self._stream.flush()
