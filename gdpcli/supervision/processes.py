"""How a process ends: with its parent, or by a fault."""

import contextlib
import os
import signal
import sys

CAN_FORK = sys.platform == "linux"
"""Only there is a fork safe with the system's libraries."""

_SET_PARENT_DEATH_SIGNAL = 1  # PR_SET_PDEATHSIG, of Linux's prctl


class CrashError(RuntimeError):
    """The process that did the work died. It is made from the exit code, or from minus the signal."""

    def __str__(self) -> str:
        names = {-each.value: each.name for each in signal.Signals}
        return (
            f"the process that worked on it ended with {names.get(self.args[0], f'exit code {self.args[0]}')}"
        )

    @property
    def was_killed(self) -> bool:
        """The system ends a process so when it runs out of memory."""
        return hasattr(signal, "SIGKILL") and self.args[0] == -signal.SIGKILL


def end_with_parent(parent: int) -> None:
    """On Linux, have the system kill this process when its parent dies, even in the midst of native code."""
    if sys.platform == "linux":
        with contextlib.suppress(ImportError, OSError, AttributeError):
            import ctypes

            ctypes.CDLL(None).prctl(_SET_PARENT_DEATH_SIGNAL, ctypes.c_ulong(signal.SIGKILL))
        if os.getppid() != parent:
            os._exit(1)
