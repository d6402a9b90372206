"""The `gdpsolve` command: the process, its flags, its files and its exit code.

It may use every other package, and alone uses click. Start at `command`, then `dispatch`.
"""

import contextlib
import gc
import os
import sys
from functools import partial
from typing import NoReturn, TextIO

from gdpcli.cli.signals import Interrupts
from gdpcli.cli.supervisor import supervised
lazy from gdpcli.cli.session import Wrapper

# The linear algebra is small and sparse: a pool of threads costs start-up time and gains nothing.
_THREAD_POOLS = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


def main() -> NoReturn:
    """Set the process up, run the command, and leave at once."""
    interrupts = Interrupts()
    interrupts.install()
    os.environ.update(dict.fromkeys(_THREAD_POOLS, "1"))
    gc.set_threshold(100_000, 20, 100)  # imports and models allocate much, and free next to nothing
    _reserve_standard_output()
    code = supervised(partial(_run, interrupts), interrupts)
    os._exit(code)  # tearing down a large tree and the solver libraries can outlast the solve


def _run(interrupts: Interrupts, wrap: Wrapper | None) -> int:
    from gdpcli.cli.command import run  # after the fork, the signal handlers and the thread settings

    code = run(sys.argv[1:], interrupts, wrap)
    for stream in (sys.stdout, sys.stderr):
        with contextlib.suppress(OSError):
            stream.flush()
    return code


def _reserve_standard_output() -> None:
    """Keep standard output for results: what a native library prints there goes to standard error."""
    encoding = getattr(sys.stdout, "encoding", None)
    for descriptor in range(3):
        try:
            os.fstat(descriptor)
        except OSError:  # closed by the caller; the next file opened must not take its number
            os.open(os.devnull, os.O_RDWR)
    sys.stdout = _text_stream(os.dup(1), encoding)
    sys.stderr = sys.stderr or _text_stream(2, encoding)
    os.dup2(2, 1)


def _text_stream(descriptor: int, encoding: str | None) -> TextIO:
    return open(descriptor, "w", encoding=encoding, errors="backslashreplace")
