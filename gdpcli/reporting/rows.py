"""The table of a batch: a row for each file as it ends, and meanwhile rows for those that run."""

from collections.abc import Sequence
from time import perf_counter
from typing import NamedTuple

from gdpcli.events import Progress
from gdpcli.reporting.progress import QUIET_START, log_pause
from gdpcli.reporting.terminal import VERDICT_WIDTH, Terminal
from gdpcli.reporting.text import UNKNOWN, duration, number, percent
from gdpcli.reporting.verdicts import style_of, verdict_of
from gdpcli.result import Result, finite, relative_gap


class Running(NamedTuple):
    """A file that is being worked on, with the state of its search once that has begun."""

    label: str
    seconds: float
    progress: Progress | None

    def row(self) -> str:
        time, state = duration(self.seconds), self.progress
        if state is None:
            return _aligned("reading", "", "", time, self.label)
        objective, bound = finite(state.objective), finite(state.bound)
        gap = percent(relative_gap(objective, bound, 0.0))
        return _aligned(state.stage, number(objective), gap, time, self.label)


def show_heading(terminal: Terminal, subject: str) -> None:
    terminal.line(_aligned("status", "objective", "gap", "time", subject), "bold")


def show_row(terminal: Terminal, result: Result, label: str) -> None:
    verdict = verdict_of(result.status, result.differences)
    objective, gap = number(result.objective), percent(result.gap)
    if verdict != result.status and result.objective is None:
        objective = result.status
    row = _aligned(verdict, objective, gap, duration(result.seconds) if result.stages else UNKNOWN, label)
    terminal.line(verdict, style_of(verdict), row.removeprefix(verdict))


def _aligned(status: str, objective: str, gap: str, time: str, label: str) -> str:
    """The label comes last, so that a long one shifts nothing."""
    return f"{status:{VERDICT_WIDTH}} {objective:>13} {gap:>8} {time:>8}  {label}"


class Board:
    """Shows the files that are running. This one shows nothing, and the others build on it."""

    def show(self, running: Sequence[Running], summary: str) -> None:
        """Take in the state of the batch."""

    def close(self) -> None:
        """Make way for other output, until the next `show`."""


class PlainBoard(Board):
    """A line now and then for each file that takes long, ever more rarely as the batch goes on."""

    def __init__(self, terminal: Terminal) -> None:
        self.terminal = terminal
        self._started = self._due = perf_counter()

    def show(self, running: Sequence[Running], summary: str) -> None:
        now = perf_counter()
        slow = [file for file in running if file.seconds >= QUIET_START]
        if slow and now >= self._due:
            for file in slow:
                self.terminal.line(file.row())
            self._due = now + log_pause(now - self._started)
