"""When a run must stop: its time, its memory, or the user's wish."""

import contextlib
import gc
import math
import mmap
import os
import sys
from collections.abc import Callable, Iterator
from pathlib import Path, PurePosixPath
from time import perf_counter
from typing import Any, NamedTuple, NoReturn

MEGABYTE = 2**20
DEFAULT_MEMORY_SHARE = 0.8  # of the machine's; the rest is for the system and the report
QUICK_NODES = 5000  # of a model; a smaller one is evaluated in some tens of milliseconds
MEMORY_POLL_SECONDS = 0.05  # a look costs a system call, and a search grows slowly
GRACE_SECONDS = 0.6  # for work to stop by itself once a limit is passed; longer feels like a hang
MOST_RESERVED = 0.1  # of the time that is left, for each step that follows a search
INTERRUPTED = "interrupted", "interrupted"

Send = Callable[[object], None]


class Stop(Exception):  # noqa: N818 - reaching a limit is no error
    """Unwinds the work in hand. `status` is `time_limit`, `node_limit`, `memory_limit` or `interrupted`."""

    def __init__(self, status: str, message: str) -> None:
        super().__init__(message)
        self.status = status
        self.message = message

    def __reduce__(self) -> tuple[Any, ...]:
        return Stop, (self.status, self.message)


class Overrun(BaseException):
    """Ends work that has not stopped by itself. It strikes anywhere, so no handler of `Stop` may take it."""


class Terms(NamedTuple):
    """The limits as a supervisor sees them. `grace` is in seconds."""

    deadline: float
    megabytes: float
    grace: float

    @property
    def is_released(self) -> bool:
        """Whether the work is not to be ended by force."""
        return self.grace == math.inf

    def passed(self, is_interrupted: bool, now: float, megabytes: float) -> Stop | None:
        if is_interrupted:
            return Stop(*INTERRUPTED)
        if now >= self.deadline:
            return Stop("time_limit", "the time limit was reached")
        if megabytes > self.megabytes:
            return Stop("memory_limit", f"the memory limit of {self.megabytes:.0f} MB was reached")
        return None


class Limits:
    """Made before a file is read. Every long loop calls `check`, which costs under a microsecond.

    Work that does not get to a `check` in time is ended by `gdpcli.supervision`. The default memory limit is
    divided among the `jobs` that run at once.
    """

    def __init__(
        self, time_limit: float | None = None, memory_limit: float | None = None, jobs: int = 1
    ) -> None:
        self.interrupted = False
        self.supervisor: Send | None = None
        """Reaches the process that watches this one, if any does."""
        self.overrun: Stop | None = None
        """Set while an `Overrun` is under way. Nothing that the work has computed since can be trusted."""
        self._grace = GRACE_SECONDS
        self._for_saving = 0.0
        self._overtime_ends = -math.inf
        self._memory_share = DEFAULT_MEMORY_SHARE / jobs
        self._started = self._next_poll = perf_counter()
        self.impose(time_limit, memory_limit)

    def impose(self, time_limit: float | None, memory_limit: float | None) -> None:
        """Replace the limits, as when a file brings its own. Time still counts from the start."""
        self.deadline = self._started + (math.inf if time_limit is None else time_limit)
        self.megabytes = self._memory_share * total_megabytes() if memory_limit is None else memory_limit
        self.tell(self.terms())

    def set_aside(self, seconds: float) -> None:
        """Stop so much sooner, for the sake of what must follow."""
        self.deadline -= seconds
        self.tell(self.terms())

    @contextlib.contextmanager
    def reserving(self, seconds: float) -> Iterator[None]:
        """Set some time aside during a block, and give it back. The block keeps most of what is left."""
        seconds = max(0.0, min(seconds, MOST_RESERVED * self.remaining()))
        self.set_aside(seconds)
        try:
            yield
        finally:
            self.set_aside(-seconds)

    @contextlib.contextmanager
    def overtime(self, seconds: float) -> Iterator[None]:
        """A block of finishing touches has at least so long, even after the time limit or Ctrl-C."""
        self.grant(self._grace + min(seconds, max(0.0, seconds - self.remaining())))
        self._overtime_ends = perf_counter() + seconds
        try:
            yield
        finally:
            self._overtime_ends = -math.inf

    def elapsed(self) -> float:
        return perf_counter() - self._started

    def remaining(self) -> float:
        """The seconds left; none once the run is interrupted, but for any overtime."""
        now = perf_counter()
        return max(0.0 if self.interrupted else self.deadline - now, self._overtime_ends - now)

    def is_late_for(self, nodes: int) -> bool:
        """Whether the time is up, and a model of that many nodes too large for finishing touches."""
        return nodes > QUICK_NODES and self.remaining() <= 0

    def check(self) -> None:
        if self.overrun is not None:
            raise Overrun
        now = perf_counter()
        is_late = (self.interrupted or now >= self.deadline) and now >= self._overtime_ends
        if is_late or now >= self._next_poll:
            stop = self.terms().passed(self.interrupted, now, resident_megabytes())
            if stop and (now >= self._overtime_ends or stop.status == "memory_limit"):
                raise stop
            self._next_poll = now + MEMORY_POLL_SECONDS

    def terms(self) -> Terms:
        return Terms(self.deadline, self.megabytes, self._grace)

    def answer_to(self, supervisor: Send) -> None:
        self.supervisor = supervisor
        self.tell(self.terms())

    def tell(self, message: object) -> None:
        if self.supervisor:
            self.supervisor(message)

    def grant(self, grace: float) -> None:
        """Let the work go on for so many seconds past a limit before it is ended by force."""
        if grace != self._grace:
            self._grace = grace
            self.tell(self.terms())

    def release(self) -> None:
        """What follows is not to be ended by force."""
        self.grant(math.inf)

    def strike(self, stop: Stop) -> NoReturn:
        self.overrun = stop
        raise Overrun

    @contextlib.contextmanager
    def saving(self) -> Iterator[None]:
        """Around a save of the search, which needs as much memory again, and must also follow a stop.

        The next save may take twice as long as this one. What of that exceeds the grace is taken from the
        search, and added to the grace.
        """
        if self.overrun is not None:
            raise Overrun
        megabytes, grace, began = self.megabytes, self._grace, perf_counter()
        self.megabytes = 2 * megabytes
        self.grant(grace + GRACE_SECONDS)
        try:
            yield
        finally:
            more = max(0.0, 2 * (perf_counter() - began) - GRACE_SECONDS - self._for_saving)
            self._for_saving += more
            self.megabytes, self._grace = megabytes, grace + more
            self.set_aside(more)


def resident_megabytes(pid: int | None = None) -> float:
    """The memory that a process holds, by default this one.

    Only Linux tells of another. Other Unixes give the peak of this one. What is not known is 0.
    """
    with contextlib.suppress(OSError), open(f"/proc/{pid or 'self'}/statm", "rb") as pages:
        return int(pages.read().split()[1]) * mmap.PAGESIZE / MEGABYTE
    if sys.platform == "win32" or pid is not None:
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
            _count_as_old()
            gc.enable()


_frozen_seen = False


def _count_as_old() -> None:
    """Or the next three passes would each walk all that is new. What the program has frozen must stay so.

    Counting the frozen objects walks them all, so once there are any they are not counted again.
    """
    global _frozen_seen
    _frozen_seen = _frozen_seen or gc.get_freeze_count() > 0
    if not _frozen_seen:
        gc.freeze()
        gc.unfreeze()
