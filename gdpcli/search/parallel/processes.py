"""A pool of processes on this machine."""

import multiprocessing
import os
import signal
import threading
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from multiprocessing.process import BaseProcess
from typing import Any

from gdpcli.search.parallel import START_METHOD
from gdpcli.search.parallel.block_tasks import BlockTask
from gdpcli.search.parallel.tasks import Setup, Task, perform
from gdpcli.supervision.processes import end_with_parent

_setups: list[Setup] = []


class Processes:
    """They start with the first task. The pool cannot lose one process alone, so all are then replaced."""

    def __init__(self, setup: Setup) -> None:
        self.setup = setup
        self.pool: ProcessPoolExecutor | None = None
        self.processes: set[BaseProcess] = set()
        self.futures: set[Future[Any]] = set()

    def size(self) -> int:
        return self.setup.options.threads

    def submit(self, task: Task | BlockTask) -> Future[Any]:
        context = multiprocessing.get_context(START_METHOD)
        self.pool = self.pool or ProcessPoolExecutor(
            self.size(), context, _initialise, (self.setup, os.getpid())
        )
        others = set(multiprocessing.active_children())
        try:
            future = self.pool.submit(_perform, task)
        except BrokenExecutor as error:
            future = Future()
            future.set_exception(error)
        self.processes |= set(multiprocessing.active_children()) - others
        self.futures = {future, *(each for each in self.futures if not each.done() or each.exception())}
        return future

    def abandon(self, future: Future[Any]) -> None:
        if future in self.futures:
            self.close()

    def close(self) -> None:
        for process in self.processes:
            process.kill()
        if self.pool:
            self.pool.shutdown()
        self.pool, self.processes, self.futures = None, set(), set()


def _initialise(setup: Setup, parent: int) -> None:
    """Ctrl-C reaches every process of the terminal, but it is the coordinator's to act on."""
    _setups[:] = [setup]
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    end_with_parent(parent)
    threading.Thread(target=_await_parent, daemon=True).start()


def _await_parent() -> None:
    """For the systems that do not end a process with its parent."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _perform(task: Task | BlockTask) -> Any:
    return perform(_setups[0], task)
