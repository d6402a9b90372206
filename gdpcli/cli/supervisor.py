"""The command runs in a child process, so that its parent can end a task at the limits and still report.

The fork comes before nearly all imports, since each page that the two share is copied when it is touched.
For the same reason the parent loads the rest of the command only if it has to report.
"""

import sys
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from gdpcli.cli import codes
from gdpcli.cli.signals import Interrupts
from gdpcli.cli.tasks.salvage import Salvage
from gdpcli.limits import Limits, Send, Stop
from gdpcli.supervision.child import NoChildError, in_child
from gdpcli.supervision.processes import CAN_FORK, CrashError
lazy from gdpcli.cli.session import Report, Task, Wrapper


class _Busy(NamedTuple):
    """Whether the child is within the task of a single file. Before and after that, it answers for itself."""

    is_busy: bool


def supervised(run: Callable[[Wrapper | None], int], interrupts: Interrupts) -> int:
    """`run` is the whole command, which passes the task of a single file through a wrapper."""
    if not CAN_FORK:
        return run(None)
    limits, salvage, state = Limits(), Salvage(), _Busy(False)
    limits.release()

    def receive(message: object) -> None:
        nonlocal state
        if isinstance(message, _Busy):
            state = message
        else:
            salvage.keep(message)

    try:
        with interrupts.stopping(limits):
            return in_child(lambda send: run(partial(_watched, send)), limits, receive)
    except NoChildError:
        return run(None)
    except (Stop, CrashError) as cause:
        if state.is_busy:
            return run(partial(salvage.instead_of, cause=cause))
        print(f"error: {cause}", file=sys.stderr, flush=True)
        return codes.INTERRUPTED if interrupts.received else codes.OUR_FAULT


def _watched(send: Send, task: Task) -> Task:
    def do(source: str, limits: Limits) -> Report:
        send(_Busy(True))
        limits.answer_to(send)
        try:
            return task(source, limits)
        finally:
            limits.release()
            send(_Busy(False))

    return do
