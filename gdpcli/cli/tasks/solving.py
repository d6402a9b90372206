"""Solving a file and, with `--check`, comparing the result with its `expect`."""

import contextlib
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import partial

from gdpcli.api import load_solver, proof_file, result_from, solve_problem, unfinished_proof, write_proof
from gdpcli.cli.codes import exit_code
from gdpcli.cli.session import Report, Session
from gdpcli.cli.tasks.attempt import show_verdict
from gdpcli.cli.tasks.expectation import differences
from gdpcli.events import Outcome, Progress
from gdpcli.limits import Limits, Stop
from gdpcli.reading import Problem
from gdpcli.reading.results import StoredResults
from gdpcli.reporting.answer import show_answer, show_differences
from gdpcli.reporting.history import Details, History
from gdpcli.reporting.progress import Display, PlainDisplay, ProofLog
from gdpcli.reporting.statistics import show_statistics
from gdpcli.reporting.summary import show_model
from gdpcli.reporting.verdicts import style_of, verdict_of
from gdpcli.snapshot import Snapshot
from gdpcli.supervision.processes import CrashError
from gdpcli.writing_time import seconds_to_write
lazy from gdpcli.certifying.proof_file import ProofFile
lazy from gdpcli.reporting.conflicts import repair_title
lazy from gdpcli.reporting.live import LiveDisplay

SHOW_CURSOR = "\x1b[?25h"


@dataclass(frozen=True, slots=True)
class Solve:
    """`explain` asks for the slacks and multipliers. `suffixes` are those of the files to be written."""

    session: Session
    check: bool = False
    baseline: StoredResults | None = None
    solutions: int = 0
    explain: bool = False
    proof: str | None = None
    suffixes: Collection[str] = ()

    def __call__(self, source: str, limits: Limits) -> Report:
        request, proof = self.session.request, proof_file(self.proof, source)
        load_solver()
        problem = request.read(source, limits)
        self._introduce(problem)
        writing = self._seconds_to_write(problem, limits)
        limits.set_aside(writing)
        details = self._search(problem, limits)
        details = self._certify(proof, problem, details, limits) if proof else details
        for_writing = Limits(limits.remaining() + writing, limits.megabytes)
        return self._report(problem, details._replace(limits=for_writing))

    def salvaged(self, problem: Problem, snapshot: Snapshot, cause: Stop | CrashError) -> Report:
        """The report of a solve in another process, which was killed or has died."""
        options = self.session.request.options(problem)
        snapshot = snapshot.ended_by(cause, problem.model, options)
        result = result_from(snapshot, problem, options)
        if self.proof is not None:
            result = replace(result, warnings=[*result.warnings, unfinished_proof(cause)])
        if self.session.err.interactive and not self.session.quiet:
            self.session.err.write(f"{SHOW_CURSOR}\n")  # the other process has left its live table behind
        self._show_stages(Display(self.session.err, options.abs_gap), snapshot.outcome)
        return self._report(problem, Details(result, problem.model, snapshot.outcome, History(), Limits(0)))

    def _report(self, problem: Problem, details: Details) -> Report:
        request, result = self.session.request, details.result
        if self.check and result.status != "interrupted":
            result = replace(result, differences=differences(result, problem, request, self.baseline))
            details = details._replace(result=result)
        return Report(exit_code(result), result.to_dict(), partial(self._show, details), details)

    def _seconds_to_write(self, problem: Problem, limits: Limits) -> float:
        """A batch writes its files at its end, on no problem's clock."""
        session = self.session
        is_shown = not (session.as_json or session.brief)
        return seconds_to_write(() if session.batch else self.suffixes, is_shown, problem.model, limits)

    def _introduce(self, problem: Problem) -> None:
        session = self.session
        for warning in problem.warnings if session.verbose else problem.cautions:
            session.err.paragraph(str(warning), "warning")
        if not session.brief:
            show_model(session.err, problem.model)

    def _search(self, problem: Problem, limits: Limits) -> Details:
        session, history = self.session, History()
        options = session.request.options(problem)
        display = self._display(options.abs_gap)

        def listen(progress: Progress) -> None:
            history.update(progress)
            (session.relay or display.update)(progress)

        with contextlib.closing(display):
            result, outcome = solve_problem(
                problem, options, limits, listen, solutions=self.solutions, explain=self.explain
            )
        self._show_stages(display, outcome)
        return Details(result, problem.model, outcome, history)

    def _show_stages(self, display: Display, outcome: Outcome) -> None:
        if outcome.stages and not self.session.brief:
            display.show_stages(outcome.stages)
            self.session.err.line()

    def _certify(self, proof: ProofFile, problem: Problem, details: Details, limits: Limits) -> Details:
        session, result = self.session, details.result
        log = None if session.quiet else ProofLog(session.err)
        options = session.request.options(problem)
        warnings = write_proof(proof, problem.model, details.outcome, options, limits, log)
        if log and not warnings:
            log.finish(proof.file.path)
        return details._replace(result=replace(result, warnings=[*result.warnings, *warnings]))

    def _display(self, abs_gap: float) -> Display:
        terminal = self.session.err
        if self.session.quiet:
            return Display(terminal, abs_gap)
        if not terminal.interactive:
            return PlainDisplay(terminal, abs_gap)

        return LiveDisplay(terminal, abs_gap)

    def _show(self, details: Details) -> None:
        session, result = self.session, details.result
        show_verdict(session, result)
        if not session.brief:
            show_answer(session.out, result, details.model, details.outcome, complete=session.verbose)
        elif repair := details.outcome.repair:
            session.out.line(f"  {repair_title(repair)}")
        if result.statistics:
            show_statistics(session.out, result.statistics, result.seconds)
        if result.differences is not None and not session.brief:
            verdict = verdict_of(result.status, result.differences)
            session.out.line()
            session.out.line(f"check {verdict}", style_of(verdict))
        show_differences(session.out, result.differences or [])
