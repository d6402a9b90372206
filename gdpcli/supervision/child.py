"""Work in a forked process, which can be killed whatever it is doing."""

import contextlib
import os
import pickle
import signal
from collections.abc import Callable
from typing import Any, NamedTuple, NoReturn

from gdpcli.limits import INTERRUPTED, Limits, Send, Stop, Terms
from gdpcli.supervision.channel import Channel
from gdpcli.supervision.processes import CrashError, end_with_parent
from gdpcli.supervision.watch import LOOK_SECONDS, Watch


class NoChildError(Exception):
    """The system has refused a new process."""


class _Ending(NamedTuple):
    value: Any = None
    error: BaseException | None = None


def in_child[T](work: Callable[[Send], T], limits: Limits, receive: Send) -> T:
    """Returns or raises what the work does. What it sends goes to `receive`, except for its `Terms`.

    An interrupt is passed on as SIGTERM. Raises `Stop` if the child was killed for an overrun, and
    `CrashError` if it died.
    """
    child = _Child(work, limits.terms())
    try:
        ending = child.watched(limits, receive)
    finally:
        code = child.end()
    if ending is None:
        raise Stop(*INTERRUPTED) if limits.interrupted else CrashError(code)
    if ending.error is not None:
        raise ending.error
    value: T = ending.value
    return value


class _Child:
    def __init__(self, work: Callable[[Send], object], terms: Terms) -> None:
        self.watch = Watch(terms)
        self.channel, theirs = Channel.pair()
        parent = os.getpid()
        try:
            self.pid = os.fork()
        except OSError as error:
            self.channel.close()
            theirs.close()
            raise NoChildError from error
        if self.pid == 0:
            self.channel.close()
            _live(work, theirs, parent)
        theirs.close()

    def watched(self, limits: Limits, receive: Send) -> _Ending | None:
        """None if the child died."""
        with contextlib.suppress(EOFError):
            while True:
                for message in self.channel.receive(LOOK_SECONDS):
                    if isinstance(message, _Ending):
                        return message
                    if isinstance(message, Terms):
                        self._adopt(message)
                    else:
                        receive(message)
                if limits.interrupted:
                    self._signal(signal.SIGTERM)  # at each look, since a child that is starting may miss it
                if stop := self.watch.overrun(limits.interrupted, self.pid):
                    return _Ending(error=stop)
        return None

    def end(self) -> int:
        """Kill the child if it still runs. Returns its exit code."""
        self._signal(signal.SIGKILL)
        self.channel.close()
        try:
            return os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])
        except ChildProcessError:  # the program ignores SIGCHLD, so the system has kept no code
            return 1

    def _adopt(self, terms: Terms) -> None:
        self.watch.terms = terms
        if terms.is_released:
            with contextlib.suppress(BrokenPipeError):
                self.channel.send(None)

    def _signal(self, number: int) -> None:
        with contextlib.suppress(ProcessLookupError):
            os.kill(self.pid, number)


def _live(work: Callable[[Send], object], channel: Channel, parent: int) -> NoReturn:
    """The life of the child. It must never return into its copy of the caller's program."""

    def send(message: object) -> None:
        channel.send(message)
        if isinstance(message, Terms) and message.is_released:
            # Until the parent has confirmed a release, it may still kill by the earlier terms.
            list(channel.receive(None))

    try:
        end_with_parent(parent)
        channel.send(_Ending(work(send)))
    except BaseException as error:
        channel.send(_Ending(error=_portable(error)))
    finally:
        os._exit(0)


def _portable(error: BaseException) -> BaseException:
    """The error as it can be sent, with its traceback as a note."""
    import traceback

    try:
        copy: BaseException = pickle.loads(pickle.dumps(error))
    except Exception:
        copy = RuntimeError(f"{type(error).__name__}: {error}")
    copy.add_note("".join(traceback.format_exception(error)).rstrip())
    return copy
