"""Holds a piece of work to its limits, in the strongest way that is to be had."""

import contextlib
import signal
from collections.abc import Callable
from functools import partial

from gdpcli.limits import GRACE_SECONDS, Limits, Send, Stop
from gdpcli.supervision.child import NoChildError, in_child
from gdpcli.supervision.timer import catching_interrupts, enforced


def guarded[T](
    work: Callable[[Send], T],
    limits: Limits,
    receive: Send = lambda _: None,
    *,
    apart: bool,
    grace: float = GRACE_SECONDS,
) -> T:
    """Do the work here or, `apart`, in a child. What it sends goes to `receive`.

    Raises `Stop` if it was ended by force, and `CrashError` if the child died. The caller then has only what
    was received. Afterwards nothing is ended by force, so that the caller can report in peace.
    """

    def receive_if_sound(message: object) -> None:
        if limits.overrun is None:
            receive(message)

    try:
        if apart:
            limits.release()
            with contextlib.suppress(NoChildError), enforced(limits), catching_interrupts(limits):
                return in_child(partial(_as_child, work, limits, grace), limits, receive)
        with enforced(limits), catching_interrupts(limits):
            limits.grant(grace)
            try:
                return work(receive_if_sound)
            finally:
                limits.release()
    except MemoryError:
        raise Stop("memory_limit", "the system refused more memory") from None


def _as_child[T](work: Callable[[Send], T], limits: Limits, grace: float, send: Send) -> T:
    """Ctrl-C reaches every process of the terminal, but it is the parent's to act on."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, lambda *_: setattr(limits, "interrupted", True))
    limits.supervisor = send
    limits.grant(grace)
    return work(send)
