"""What a supervisor keeps of its worker's solve, so that it can report if the worker never does."""

import pickle
from functools import partial

from gdpcli.api import Handover
from gdpcli.cli.session import Report, Task
from gdpcli.limits import Limits, Stop
from gdpcli.reporting.history import History
from gdpcli.snapshot import Snapshot
from gdpcli.supervision.processes import CrashError


class Salvage:
    def __init__(self) -> None:
        self._problem: bytes | None = None
        self._snapshot: Snapshot | None = None
        self._history = History()

    @property
    def has_search(self) -> bool:
        return self._snapshot is not None

    def keep(self, message: object) -> None:
        if isinstance(message, Handover):
            self._problem = message.problem
        elif isinstance(message, Snapshot):
            self._snapshot = message
            if message.progress:
                self._history.update(message.progress)

    def instead_of(self, task: Task, cause: Stop | CrashError) -> Task:
        """A task that only reports what the other had found. With nothing to report, it raises the cause."""
        return partial(self._report, task, cause)

    def _report(self, task: Task, cause: Stop | CrashError, source: str, limits: Limits) -> Report:
        from gdpcli.cli.tasks.solving import Solve

        if self._problem is None or self._snapshot is None or not isinstance(task, Solve):
            raise cause
        limits.release()
        return task.salvaged(pickle.loads(self._problem), self._snapshot, cause, self._history)
