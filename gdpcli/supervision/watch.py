"""When work has had its chance to stop by itself."""

import contextlib
import math
from pathlib import Path
from time import perf_counter

from gdpcli.limits import Stop, Terms, resident_megabytes

LOOK_SECONDS = 0.02  # between looks; a step can take some 30 MB in that time
SPARE_SHARE, LEAST_SPARE = 0.1, 32.0
"""The memory beyond its limit in which work may stop by itself: a share of the limit, and the least in MB."""


class Watch:
    """The grace counts from the look that finds a limit passed, so a suspended command still gets it."""

    def __init__(self, terms: Terms) -> None:
        self.terms = terms
        self._passed_at = math.inf
        self._megabytes, self._weighed_at = 0.0, perf_counter()

    def overrun(self, is_interrupted: bool, pid: int | None = None) -> Stop | None:
        """Why the work in a process, by default this one, must now be ended by force, if it must."""
        terms, now = self.terms, perf_counter()
        if not terms.is_released and now >= self._weighed_at + LOOK_SECONDS:
            self._megabytes = resident_megabytes() if pid is None else _largest_megabytes(pid)
            self._weighed_at = now
        stop = terms.passed(is_interrupted, now, self._megabytes)
        self._passed_at = math.inf if stop is None else min(self._passed_at, now)
        ceiling = terms.megabytes + max(SPARE_SHARE * terms.megabytes, LEAST_SPARE)
        is_due = now >= self._passed_at + terms.grace or self._megabytes > ceiling
        return stop if is_due and not terms.is_released else None


def _largest_megabytes(pid: int) -> float:
    """The memory of a process or, if it is larger, of one of its workers. Only Linux tells; elsewhere 0."""
    children: list[bytes] = []
    with contextlib.suppress(OSError):
        children = Path(f"/proc/{pid}/task/{pid}/children").read_bytes().split()
    return max([resident_megabytes(pid), *(_largest_megabytes(int(child)) for child in children)])
