"""Processes that do a batch's jobs, so that a crash in native code costs one file and no more."""

import contextlib
import gc
import multiprocessing
import os
import signal
import sys
from collections.abc import Iterator
from multiprocessing.connection import Connection, wait
from time import perf_counter

from gdpcli.cli.batch.jobs import Finished, Job, Work
from gdpcli.events import Progress
from gdpcli.reporting.rows import Running
from gdpcli.search.parallel import START_METHOD

TICK_SECONDS = 0.1  # between looks at the workers; often enough for a live table
GRACE_SECONDS = 3.0
"""After an interrupt, a worker that has not answered in this time is stuck in native code."""

_SPENT = ("memory_limit", "interrupted")
"""After these a process is not used again: it holds on to its memory, or to its signal."""


class Pool:
    def __init__(self, work: Work, size: int) -> None:
        self.work = work
        self.size = size
        self._busy: dict[_Worker, Job] = {}
        self._idle: list[_Worker] = []
        self._deadline: float | None = None

    def run(self, jobs: Iterator[Job]) -> Iterator[list[tuple[Job, Finished]]]:
        """The jobs that end, at least once a tick. After an interrupt, no more are begun."""
        while True:
            if self.work.session.interrupts.received:
                self._interrupt()
            while self._deadline is None and len(self._busy) < self.size and (job := next(jobs, None)):
                self._begin(job)
            if not self._busy:
                return
            wait([worker.connection for worker in self._busy], TICK_SECONDS)
            yield [(job, done) for worker, job in list(self._busy.items()) if (done := self._ended(worker))]

    def running(self) -> list[Running]:
        now = perf_counter()
        return [Running(job.label, now - worker.began, worker.progress) for worker, job in self._busy.items()]

    def close(self) -> None:
        for worker in (*self._busy, *self._idle):
            worker.end()

    def _begin(self, job: Job) -> None:
        while self._idle and not self._idle[-1].process.is_alive():
            self._idle.pop().end()
        worker = self._idle.pop() if self._idle else _Worker(self.work)
        self._busy[worker] = job
        worker.begin(job)

    def _ended(self, worker: "_Worker") -> Finished | None:
        try:
            finished = worker.receive()
        except (EOFError, OSError):
            return self.work.lost(self._busy.pop(worker), worker.end())
        if finished:
            del self._busy[worker]
            if finished.record["status"] in _SPENT:
                worker.end()
            else:
                self._idle.append(worker)
        return finished

    def _interrupt(self) -> None:
        """Ask at each tick, since a process that is just starting may miss a signal."""
        self._deadline = self._deadline or perf_counter() + GRACE_SECONDS
        for worker in self._busy:
            if perf_counter() > self._deadline:
                worker.process.kill()
            elif sys.platform != "win32":  # there Ctrl-C reaches every process, and this would kill
                worker.process.terminate()


class _Worker:
    def __init__(self, work: Work) -> None:
        context = multiprocessing.get_context(START_METHOD)
        self.connection, theirs = context.Pipe()
        self.process = context.Process(target=_serve, args=(work, theirs))  # type: ignore[attr-defined]
        self.process.start()
        theirs.close()
        self.began = 0.0
        self.progress: Progress | None = None

    def begin(self, job: Job) -> None:
        self.began, self.progress = perf_counter(), None
        with contextlib.suppress(OSError):  # `receive` finds that it has died
            self.connection.send(job)

    def receive(self) -> Finished | None:
        """Raises `EOFError` if the process has died."""
        alive = self.process.is_alive()
        while self.connection.poll():
            message = self.connection.recv()
            if isinstance(message, Finished):
                return message
            self.progress = message
        if not alive:
            raise EOFError
        return None

    def end(self) -> str:
        """End the process if it still runs, and say what ended it."""
        self.process.kill()
        self.process.join()
        code = self.process.exitcode
        self.connection.close()
        self.process.close()
        names = {-each.value: each.name for each in signal.Signals}
        return names.get(code, f"exit code {code}")


def _serve(work: Work, connection: Connection) -> None:
    """The life of a worker. It ends when its parent does."""
    work.session.interrupts.install()
    with contextlib.suppress(OSError):  # multiprocessing has closed it, and `-` may be among the files
        sys.stdin = open(0, closefd=False)  # noqa: SIM115 - for as long as the process lives
    parent = multiprocessing.parent_process()
    assert parent is not None
    gc.freeze()  # what is loaded stays, so the collection after each job has only that job to look at
    with contextlib.suppress(EOFError, OSError):
        while parent.sentinel not in wait([connection, parent.sentinel]):
            connection.send(work.do(connection.recv(), _Relay(connection, parent)))
            gc.collect()


class _Relay:
    """Passes the search's progress on, at most once a tick."""

    def __init__(self, connection: Connection, parent: multiprocessing.process.BaseProcess) -> None:
        self.connection = connection
        self.parent = parent
        self.due = 0.0

    def __call__(self, progress: Progress) -> None:
        if (now := perf_counter()) >= self.due:
            if not self.parent.is_alive():
                os._exit(1)
            self.connection.send(progress)
            self.due = now + TICK_SECONDS
