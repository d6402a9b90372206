"""Ends work in this process with an exception. It reaches Python code, and native code when that returns."""

import contextlib
import signal
import threading
from collections.abc import Iterator

from gdpcli.limits import INTERRUPTED, Limits, Overrun, Stop
from gdpcli.supervision.watch import Watch

TICK_SECONDS = 0.1  # between looks; rare enough to go unnoticed in a program that is not ours


@contextlib.contextmanager
def enforced(limits: Limits) -> Iterator[None]:
    """Raises `Stop` if the block overruns its limits. What the block was changing is then of no use."""
    is_needed = limits.supervisor is None and _is_timer_free()
    try:
        with _ticking(limits) if is_needed else contextlib.nullcontext():
            yield
    except Overrun, Exception:
        # Native code may swallow the `Overrun`, or pass it on as an error of its own.
        if limits.overrun is None:
            raise
    if (stop := limits.overrun) is not None:
        limits.overrun = None
        raise stop


@contextlib.contextmanager
def catching_interrupts(limits: Limits) -> Iterator[None]:
    """Ctrl-C asks the work to stop, and a second one insists. A program's own handler is left in place."""

    def interrupt(*_: object) -> None:
        if limits.interrupted:
            limits.strike(Stop(*INTERRUPTED))
        limits.interrupted = True

    is_ours = _is_main_thread() and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if is_ours:
        signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    finally:
        if is_ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)


@contextlib.contextmanager
def _ticking(limits: Limits) -> Iterator[None]:
    watch = Watch(limits.terms())

    def look(*_: object) -> None:
        watch.terms = limits.terms()
        if stop := watch.overrun(limits.interrupted):
            limits.strike(stop)

    signal.signal(signal.SIGALRM, look)
    try:
        signal.setitimer(signal.ITIMER_REAL, TICK_SECONDS, TICK_SECONDS)
        yield
    finally:
        try:
            signal.setitimer(signal.ITIMER_REAL, 0)
        finally:  # the last tick may strike just here
            signal.signal(signal.SIGALRM, signal.SIG_DFL)


def _is_timer_free() -> bool:
    if not hasattr(signal, "setitimer") or not _is_main_thread():
        return False
    return signal.getsignal(signal.SIGALRM) is signal.SIG_DFL and not signal.getitimer(signal.ITIMER_REAL)[0]


def _is_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()
