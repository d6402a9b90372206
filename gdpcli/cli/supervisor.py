"""A single file is done by a child process, so that the command can end it at its limits and still report."""

from collections.abc import Callable
from functools import partial

from gdpcli.cli import codes
from gdpcli.cli.session import Report, Session, Task
from gdpcli.cli.tasks.salvage import Salvage
from gdpcli.limits import Limits, Send, Stop
from gdpcli.supervision.child import NoChildError, in_child
from gdpcli.supervision.processes import CAN_FORK, CrashError

SHOW_CURSOR = "\x1b[?25h"


class _Delivering:
    """The child has its report. It prints and writes that itself, so nobody must do so again."""


def supervised(session: Session, task: Task, run: Callable[[Task], int]) -> int:
    """`run` does a task, delivers its report and returns the exit code.

    The fork comes before the solver is loaded, while the process is small and cheap to copy.
    """
    if not (CAN_FORK and session.interrupts.is_installed):
        return run(task)
    limits, salvage, is_delivering = session.request.limits(), Salvage(), False

    def receive(message: object) -> None:
        nonlocal is_delivering
        is_delivering = is_delivering or isinstance(message, _Delivering)
        salvage.keep(message)

    try:
        with session.interrupts.stopping(limits):
            return in_child(lambda send: run(partial(_watched, task, send)), limits, receive)
    except NoChildError:
        return run(task)
    except (Stop, CrashError) as cause:
        if is_delivering and isinstance(cause, Stop):
            return codes.INTERRUPTED
        if is_delivering:
            raise
        if session.err.interactive and not session.quiet and salvage.has_search:
            session.err.write(f"{SHOW_CURSOR}\n")  # the child has left its live table on the screen
        return run(salvage.instead_of(task, cause))


def _watched(task: Task, send: Send, source: str, limits: Limits) -> Report:
    limits.answer_to(send)
    try:
        return task(source, limits)
    finally:
        limits.release()
        send(_Delivering())
