"""When a run must stop: its time, its memory, or the user's wish."""

import contextlib
import gc
import math
import mmap
import os
import signal
import sys
import threading
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from time import perf_counter

MEGABYTE = 2**20
DEFAULT_MEMORY_SHARE = 0.8  # of the machine's; the rest is for the system and the report
QUICK_NODES = 5000  # of a model; a smaller one is evaluated in some tens of milliseconds
MEMORY_POLL_SECONDS = 0.05  # a look costs a system call, and a search grows slowly
ALARM_SECONDS = 0.2  # between looks at the limits on behalf of work that does not look itself


class Stop(Exception):  # noqa: N818 - reaching a limit is no error
    """Unwinds the work in hand. `status` is `time_limit`, `node_limit`, `memory_limit` or `interrupted`."""

    def __init__(self, status: str, message: str) -> None:
        super().__init__(message)
        self.status = status
        self.message = message


class Limits:
    """Made before a file is read. Every long loop calls `check`, which costs under a microsecond.

    The default memory limit is divided among the `jobs` that run at once.
    """

    def __init__(
        self, time_limit: float | None = None, memory_limit: float | None = None, jobs: int = 1
    ) -> None:
        self.interrupted = False
        self.has_answer = False  # from then on, what is left is worth finishing even after an interrupt
        self._memory_share = DEFAULT_MEMORY_SHARE / jobs
        self._started = self._next_poll = perf_counter()
        self.impose(time_limit, memory_limit)

    def impose(self, time_limit: float | None, memory_limit: float | None) -> None:
        """Replace the limits, as when a file brings its own. Time still counts from the start."""
        self.deadline = self._started + (math.inf if time_limit is None else time_limit)
        self.megabytes = self._memory_share * total_megabytes() if memory_limit is None else memory_limit

    def elapsed(self) -> float:
        return perf_counter() - self._started

    def remaining(self) -> float:
        """The seconds left; none once the run is interrupted."""
        return 0.0 if self.interrupted else self.deadline - perf_counter()

    def is_late_for(self, nodes: int) -> bool:
        """Whether the time is up, and a model of that many nodes too large for finishing touches."""
        return nodes > QUICK_NODES and self.remaining() <= 0

    @contextlib.contextmanager
    def shielding(self) -> Iterator[None]:
        """Around native code that swallows `KeyboardInterrupt`: Ctrl-C only marks the run as interrupted."""
        is_ours = threading.current_thread() is threading.main_thread()
        is_ours = is_ours and signal.getsignal(signal.SIGINT) is signal.default_int_handler
        if is_ours:
            signal.signal(signal.SIGINT, lambda *_: setattr(self, "interrupted", True))
        try:
            yield
        finally:
            if is_ours:
                signal.signal(signal.SIGINT, signal.default_int_handler)

    def check(self) -> None:
        if self.interrupted:
            raise Stop("interrupted", "interrupted")
        now = perf_counter()
        if now >= self.deadline:
            raise Stop("time_limit", "the time limit was reached")
        if now >= self._next_poll:
            if resident_megabytes() > self.megabytes:
                raise Stop("memory_limit", f"the memory limit of {self.megabytes:.0f} MB was reached")
            self._next_poll = now + MEMORY_POLL_SECONDS


@contextlib.contextmanager
def enforced(limits: Limits) -> Iterator[None]:
    """A timer checks the limits, so `Stop` may strike anywhere: for work whose state is then thrown away.

    It does nothing where there is no timer, or where the program has its own use for it.
    """
    is_free = hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread()
    if not is_free or signal.getsignal(signal.SIGALRM) is not signal.SIG_DFL:
        yield
        return
    struck: list[Stop] = []

    def strike(*_: object) -> None:
        try:
            limits.check()
        except Stop as stop:
            struck.append(stop)
            raise

    signal.signal(signal.SIGALRM, strike)
    signal.setitimer(signal.ITIMER_REAL, ALARM_SECONDS, ALARM_SECONDS)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        if struck:  # native code may have swallowed it, or passed it on as an error of its own
            raise struck[0]


def resident_megabytes() -> float:
    """The memory that this process holds: now on Linux, at its peak on other Unixes, 0 on Windows."""
    with contextlib.suppress(OSError), open("/proc/self/statm", "rb") as pages:
        return int(pages.read().split()[1]) * mmap.PAGESIZE / MEGABYTE
    if sys.platform == "win32":
        return 0.0
    import resource

    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / MEGABYTE


def total_megabytes(root: Path = Path("/")) -> float:
    """The machine's memory or, if less, that of this process's control groups."""
    sizes = [math.inf]
    with contextlib.suppress(AttributeError, OSError, ValueError):
        sizes.append(os.sysconf("SC_PHYS_PAGES") * mmap.PAGESIZE)
    for file in _control_group_files(root):
        with contextlib.suppress(OSError, ValueError):  # no such file, or the word "max"
            sizes.append(int(file.read_bytes()))
    return min(sizes) / MEGABYTE


def _control_group_files(root: Path) -> Iterator[Path]:
    try:
        memberships = (root / "proc/self/cgroup").read_text(errors="replace").splitlines()
    except OSError:
        return
    layouts = {"": ("", "memory.max"), "memory": ("memory", "memory.limit_in_bytes")}  # versions 2 and 1
    for membership in memberships:
        _, controller, path = membership.split(":", 2)
        if controller in layouts:
            folder, name = layouts[controller]
            group = PurePosixPath(path.lstrip("/"))
            yield from (root / "sys/fs/cgroup" / folder / each / name for each in (group, *group.parents))


@contextlib.contextmanager
def paused_collection() -> Iterator[None]:
    """For work whose objects nearly all live on, so that the garbage collector would only double its time."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            if not gc.get_freeze_count():  # count it all as old, or the next three passes would each walk it
                gc.freeze()
                gc.unfreeze()
            gc.enable()
