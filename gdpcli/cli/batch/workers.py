"""Processes that do a batch's jobs, so that a crash or an overrun costs at most the rest of one file."""

import contextlib
import gc
import math
import multiprocessing
import os
import sys
from collections.abc import Iterator
from multiprocessing.connection import Connection, wait
from time import perf_counter

from gdpcli.cli.batch.jobs import Finished, Job, Work
from gdpcli.cli.tasks.salvage import Salvage
from gdpcli.events import Progress
from gdpcli.limits import INTERRUPTED, Stop, Terms
from gdpcli.reporting.rows import Running
from gdpcli.search.parallel import START_METHOD
from gdpcli.supervision.processes import CrashError, end_with_parent
from gdpcli.supervision.watch import LOOK_SECONDS, Watch

TICK_SECONDS = 0.1  # between reports of progress; often enough for a live table
STARTING = Terms(math.inf, math.inf, 3.0)
"""Until a worker sends the terms of its job. After an interrupt, it has these seconds to load the solver."""

_SPENT = ("memory_limit", "interrupted")
"""After these a process is not used again: it holds on to its memory, or to its signal."""


class Pool:
    def __init__(self, work: Work, size: int) -> None:
        self.work = work
        self.size = size
        self._busy: dict[_Worker, Job] = {}
        self._idle: list[_Worker] = []

    def run(self, jobs: Iterator[Job]) -> Iterator[list[tuple[Job, Finished]]]:
        """The jobs that end, after each look at the workers. After an interrupt, no more are begun."""
        interrupts = self.work.session.interrupts
        while True:
            while not interrupts.received and len(self._busy) < self.size and (job := next(jobs, None)):
                self._begin(job)
            if not self._busy:
                return
            wait([worker.connection for worker in self._busy], LOOK_SECONDS)
            # Every overrun is ended first, since reporting one takes time.
            endings = [(worker, worker.look(interrupts.received)) for worker in self._busy]
            yield [self._ended(worker, ending) for worker, ending in endings if ending is not None]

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

    def _ended(self, worker: _Worker, ending: Finished | Stop | CrashError) -> tuple[Job, Finished]:
        job = self._busy.pop(worker)
        if not isinstance(ending, Finished):
            return job, self.work.salvaged(job, worker.salvage, ending)
        if ending.record["status"] in _SPENT:
            worker.end()
        else:
            self._idle.append(worker)
        return job, ending


class _Worker:
    def __init__(self, work: Work) -> None:
        context = multiprocessing.get_context(START_METHOD)
        self.connection, theirs = context.Pipe()
        self.process = context.Process(target=_serve, args=(work, theirs))  # type: ignore[attr-defined]
        self.process.start()
        theirs.close()
        self._forget()

    def _forget(self) -> None:
        self.began = perf_counter()
        self.progress: Progress | None = None
        self.salvage = Salvage()
        self._watch = Watch(STARTING)

    def begin(self, job: Job) -> None:
        self._forget()
        with contextlib.suppress(OSError):  # `look` finds that it has died
            self.connection.send(job)

    def look(self, is_interrupted: bool) -> Finished | Stop | CrashError | None:
        """How the job has ended, if it has. Unless it is `Finished`, the process is gone."""
        try:
            if finished := self._receive():
                return finished
        except EOFError, OSError:
            crash = CrashError(self.end())
            return Stop(*INTERRUPTED) if is_interrupted else crash
        if is_interrupted and sys.platform != "win32":  # there Ctrl-C reaches every process, and this kills
            self.process.terminate()  # at each look, since a process that is starting may miss it
        stop = self._watch.overrun(is_interrupted, self.process.pid)
        if stop:
            self.end()
        return stop

    def _receive(self) -> Finished | None:
        """Raises `EOFError` if the process has died."""
        alive = self.process.is_alive()
        while self.connection.poll():
            message = self.connection.recv()
            if isinstance(message, Finished):
                return message
            if isinstance(message, Progress):
                self.progress = message
            elif isinstance(message, Terms):
                self._watch.terms = message
            else:
                self.salvage.keep(message)
        if not alive:
            raise EOFError
        return None

    def end(self) -> int:
        """End the process if it still runs. Returns its exit code."""
        self.process.kill()
        self.process.join()
        code: int = self.process.exitcode
        self.connection.close()
        self.process.close()
        return code


def _serve(work: Work, connection: Connection) -> None:
    """The life of a worker. It ends when its parent does."""
    work.session.interrupts.install()
    with contextlib.suppress(OSError):  # multiprocessing has closed it, and `-` may be among the files
        sys.stdin = open(0, closefd=False)  # noqa: SIM115 - for as long as the process lives
    parent = multiprocessing.parent_process()
    assert parent is not None
    end_with_parent(parent.pid or 0)
    gc.freeze()  # what is loaded stays, so the collection after each job has only that job to look at
    with contextlib.suppress(EOFError, OSError):
        while parent.sentinel not in wait([connection, parent.sentinel]):
            connection.send(work.do(connection.recv(), _Relay(connection, parent), connection.send))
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
