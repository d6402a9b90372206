"""What a supervisor keeps of its worker's solve, so that it can report if the worker never does."""

import pickle
from functools import partial

from gdpcli.limits import Limits, Stop
from gdpcli.supervision.handover import Handover
from gdpcli.supervision.processes import CrashError
lazy from gdpcli.cli.session import Report, Task
lazy from gdpcli.cli.tasks.solving import Solve


class Salvage:
    def __init__(self) -> None:
        self._kept: dict[str, bytes] = {}

    def keep(self, message: object) -> None:
        if isinstance(message, Handover):
            self._kept[message.name] = message.content

    def instead_of(self, task: Task, cause: Stop | CrashError) -> Task:
        """A task that only reports what the other had found. With nothing to report, it raises the cause."""
        return partial(self._report, task, cause)

    def _report(self, task: Task, cause: Stop | CrashError, source: str, limits: Limits) -> Report:
        limits.release()
        if "snapshot" not in self._kept:
            raise cause
        assert isinstance(task, Solve)  # no other task hands anything over
        problem, snapshot = (pickle.loads(self._kept[name]) for name in ("problem", "snapshot"))
        return task.salvaged(problem, snapshot, cause)
