"""Many files, cases, or points of a sweep. Each is reported as it ends, and none stops the rest."""

import contextlib
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from gdpcli.api import load_solver
from gdpcli.cli import codes
from gdpcli.cli.batch.cases import Variant
from gdpcli.cli.batch.jobs import Finished, Job, Work, jobs_of
from gdpcli.cli.batch.sweep import Sweep, size_of
from gdpcli.cli.batch.workers import Pool
from gdpcli.cli.session import Session, TaskMaker
from gdpcli.cli.sources import Listed
from gdpcli.outputs import Outputs
from gdpcli.reading.results import point_of
from gdpcli.reporting.comparison import show_changes
from gdpcli.reporting.files import Record
from gdpcli.reporting.rows import Board, PlainBoard, show_heading
from gdpcli.reporting.text import counted
from gdpcli.reporting.verdicts import tally_in_words, verdict_of
lazy from gdpcli.reporting.cases import show_cases
lazy from gdpcli.reporting.live import LiveBoard


class Batch:
    def __init__(self, session: Session, variants: Sequence[Variant], sweep: Sweep, outputs: Outputs) -> None:
        self.session = session
        self.variants = variants
        self.has_cases = len(set(variants)) > len({file for file, _ in variants})
        self.noun = "point" if sweep else "case" if self.has_cases else "file"
        self.sweep = sweep
        self.outputs = outputs
        self.total = len(variants) * size_of(sweep)
        self.code = codes.SUCCESS
        self.tally: Counter[str] = Counter()
        self._kept: dict[int, Record] = {}
        self._latest: tuple[Listed | None, dict[str, float]] = None, {}
        self._last_notes = ""

    def run(self, make_task: TaskMaker, *, solving: bool) -> int:
        """Returns the highest exit code."""
        session = self.session
        for_a_person = solving and not (session.as_json or session.quiet)
        if for_a_person and session.brief:
            is_one_file = len({file for file, _ in self.variants}) == 1
            show_heading(session.out, self.noun if is_one_file else "file")
        try:
            self._work_through(Work(session, make_task))
        finally:  # a closed pipe must not cost the results that are in hand
            records = [self._kept[position] for position in sorted(self._kept)]
            self.outputs.write(records, batch=True)
        if for_a_person and self.sweep and any(record["selection"] for record in records):
            show_changes(session.out, records, complete=session.verbose)
            session.err.line()
        if for_a_person and self.has_cases and not self.sweep:
            show_cases(session.out, records, complete=session.verbose)
            session.err.line()
        if not session.quiet:
            session.err.line(self._summary(), "bold")
        return codes.INTERRUPTED if session.interrupts.received else self.code

    def _work_through(self, work: Work) -> None:
        load_solver()  # once for all the workers, and on no file's clock
        board = self._board()
        with contextlib.closing(Pool(work, self.session.request.jobs)) as pool, contextlib.closing(board):
            for ended in pool.run(map(self._warmed, jobs_of(self.variants, self.sweep))):
                for job, finished in ended:
                    self._keep(job, finished)
                for _, finished in ended:
                    board.close()
                    self._print(finished)
                board.show(pool.running(), self._summary())

    def _board(self) -> Board:
        if self.session.quiet:
            return Board()
        if not self.session.err.interactive:
            return PlainBoard(self.session.err)

        return LiveBoard(self.session.err)

    def _warmed(self, job: Job) -> Job:
        file, point = self._latest
        return replace(job, warm=point) if file is job.file else job

    def _keep(self, job: Job, finished: Finished) -> None:
        record = finished.record
        self.code = max(self.code, finished.code)
        self.tally[verdict_of(record["status"], record.get("differences"))] += 1
        if self.outputs.files or self.sweep or self.has_cases:
            self._kept[job.position] = (
                record if self.has_cases and not self.sweep else self.outputs.needed_of(record)
            )
        if (self.sweep or self.has_cases) and (point := point_of(record)):
            self._latest = job.file, point

    def _print(self, finished: Finished) -> None:
        session = self.session
        if session.brief:
            session.out.write(finished.out)
            if finished.err != self._last_notes:  # every point of a sweep may have the same to say
                session.err.write(finished.err)
            self._last_notes = finished.err
        else:
            session.err.write(finished.err)
            session.out.write(finished.out)
            session.err.line()

    def _summary(self) -> str:
        done, whole = self.tally.total(), counted(self.total, self.noun)
        extent = whole if done == self.total else f"{done:,} of {whole}"
        return f"{extent}: {tally_in_words(self.tally)}" if done else extent
