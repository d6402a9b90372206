"""The work of a batch: each file at each point of the sweep, and how a worker does one of them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from gdpcli.api import source_name
from gdpcli.cli import codes
from gdpcli.cli.batch.cases import Variant
from gdpcli.cli.batch.sweep import Sweep, Value, points
from gdpcli.cli.session import Report, Session, TaskMaker
from gdpcli.cli.sources import Listed
from gdpcli.cli.tasks.attempt import attempt, deliver, failure
from gdpcli.cli.tasks.salvage import Salvage
from gdpcli.events import Listener
from gdpcli.limits import Send, Stop
from gdpcli.reporting.terminal import Recording
from gdpcli.reporting.text import assignments
from gdpcli.supervision.processes import CrashError


@dataclass(frozen=True, slots=True)
class Job:
    position: int
    file: Listed
    label: str
    sweep: Mapping[str, Value]
    case: str | None = None
    warm: Mapping[str, float] = field(default_factory=dict)


class Finished(NamedTuple):
    """A report as it travels between processes, with its text for standard output and standard error."""

    code: int
    record: Mapping[str, Any]
    out: str
    err: str


def jobs_of(variants: Sequence[Variant], sweep: Sweep) -> Iterator[Job]:
    """A label leaves out what all the jobs share."""
    is_one_file = len({file for file, _ in variants}) == 1
    grid = ((*variant, point) for variant in variants for point in points(sweep))
    for position, (file, case, point) in enumerate(grid):
        parts = [case if len(variants) > 1 or not point else None, assignments(point)]
        parts.insert(0, None if is_one_file and any(parts) else source_name(file.path))
        yield Job(position, file, " ".join(filter(None, parts)), point, case)


class Work:
    """Turns jobs into reports. It holds no open file, so that it can be sent to a new process."""

    def __init__(self, session: Session, make_task: TaskMaker) -> None:
        self.session = replace(session, out=Recording(session.out), err=Recording(session.err))
        self.make_task = make_task

    def do(self, job: Job, relay: Listener, supervisor: Send) -> Finished:
        session = replace(self._session(job), relay=relay)
        if job.file.error:
            return _finished(session, failure(session, job.file.path, job.file.error, codes.BAD_INPUT))
        return _finished(session, attempt(session, self.make_task(session), job.file.path, supervisor))

    def salvaged(self, job: Job, salvage: Salvage, cause: Stop | CrashError) -> Finished:
        """The report of a job whose worker was killed, or has died."""
        session = self._session(job)
        task = salvage.instead_of(self.make_task(session), cause)
        return _finished(session, attempt(session, task, job.file.path))

    def _session(self, job: Job) -> Session:
        shared = self.session
        request = replace(shared.request, sweep=job.sweep, case=job.case, warm=job.warm)
        out, err = Recording(shared.out), Recording(shared.err)
        return replace(shared, request=request, out=out, err=err, label=job.label)


def _finished(session: Session, report: Report) -> Finished:
    assert isinstance(session.out, Recording)
    assert isinstance(session.err, Recording)
    if sweep := session.request.sweep:
        report = replace(report, record={**report.record, "sweep": sweep})
    deliver(session, report)
    return Finished(report.code, report.record, session.out.text, session.err.text)
