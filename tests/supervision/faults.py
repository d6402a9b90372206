"""The command, with a fault put into one of its steps.

    python -m tests.supervision.faults STEP FAULT ARGUMENTS ...

The step is the dotted name of a function. The fault strikes only once, so that a batch's next file is sound.
With the fault `large_...`, every model counts as large, and is solved in a child.
"""

import ctypes
import faulthandler
import os
import pkgutil
import resource
import signal
import sys
import time
from pathlib import Path

import pytest

STRUCK = Path("struck")
MOST_MEGABYTES = 2000  # so that a limit that fails to hold cannot harm the machine


def loop():
    while True:
        pass


def hang():
    """In native code that holds the GIL, so that no handler of a signal and no other thread runs."""
    library, lock = ctypes.PyDLL(None), ctypes.create_string_buffer(64)
    while True:
        library.pthread_mutex_lock(lock)


def grow():
    held = []
    while len(held) < MOST_MEGABYTES:
        held.append(b"x" * 2**20)
        time.sleep(0.001)
    os._exit(99)


def crash():
    faulthandler.disable()
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    signal.raise_signal(signal.SIGSEGV)


def vanish():
    signal.raise_signal(signal.SIGKILL)


def refuse():
    raise MemoryError


def put(monkeypatch, step, fault):
    def faulty(*arguments, **keywords):
        if STRUCK.exists():
            return sound(*arguments, **keywords)
        STRUCK.touch()
        return fault()

    sound = pkgutil.resolve_name(step)
    monkeypatch.setattr(step, faulty)


def main():
    from gdpcli import api, cli

    step, fault, *sys.argv[1:] = sys.argv[1:]
    if fault.startswith("large_"):
        api.QUICK_NODES = 0
    put(pytest.MonkeyPatch(), step, globals()[fault.removeprefix("large_")])
    cli.main()


if __name__ == "__main__":
    main()
