"""The search as it runs: the table of its stages, and plain lines for logs."""

from collections.abc import Sequence
from time import perf_counter

from gdpcli.events import Progress, Stage
from gdpcli.reporting.terminal import Terminal
from gdpcli.reporting.text import counted, duration, number, percent
from gdpcli.result import finite, relative_gap

HEADINGS = ("stage", "time", "nodes", "open", "best", "bound", "gap")
WIDTHS = (11, 8, 9, 7, 13, 13, 9)

QUIET_START = 1.0
"""A run shorter than this many seconds logs nothing but its final table."""


class Display:
    """Listens to the search. This one shows nothing, and the others build on it."""

    def __init__(self, terminal: Terminal, abs_gap: float) -> None:
        self.terminal = terminal
        self.abs_gap = abs_gap

    def update(self, progress: Progress) -> None:
        """Take in the state of the search."""

    def close(self) -> None:
        """Leave the terminal as it was found."""

    def show_stages(self, stages: Sequence[Stage]) -> None:
        """Print the table of a search that has ended, in which no stage has open nodes."""
        self.terminal.line()
        self.terminal.line(_aligned(HEADINGS, without="open"), "bold")
        for stage in stages:
            self.terminal.line(_aligned(self.stage_row(stage), without="open"))
        if work := _work_done(stages):
            self.terminal.line(work, "dim")

    def stage_row(self, stage: Stage, now: Progress | None = None) -> tuple[str, ...]:
        """A stage's cells. The running stage shows the search's state `now`."""
        nodes = f"{int(stage.counts['nodes']):,}" if "nodes" in stage.counts else ""
        open_nodes = f"{now.open_nodes:,}" if now and nodes else ""
        return (stage.name, duration(stage.seconds), nodes, open_nodes, *self.standing(now or stage))

    def standing(self, state: Stage | Progress) -> tuple[str, str, str]:
        objective, bound = finite(state.objective), finite(state.bound)
        return number(objective), number(bound), percent(relative_gap(objective, bound, self.abs_gap))


class PlainDisplay(Display):
    """A line now and then, sooner after a better point, and ever more rarely as the run goes on."""

    def __init__(self, terminal: Terminal, abs_gap: float) -> None:
        super().__init__(terminal, abs_gap)
        self._last_line = 0.0
        self._improved = False
        self._blocks = ""

    def update(self, progress: Progress) -> None:
        self._improved |= progress.improved
        pause = QUIET_START if self._improved else log_pause(progress.seconds)
        if progress.seconds - self._last_line < pause:
            return
        if not self._last_line:
            self.terminal.line()
            self.terminal.line(_aligned(HEADINGS))
        if progress.blocks != self._blocks:
            self.terminal.line(f"found {progress.blocks}", "dim")
            self._blocks = progress.blocks
        counts = (f"{progress.nodes:,}", f"{progress.open_nodes:,}")
        row = (progress.stage, duration(progress.seconds), *counts, *self.standing(progress))
        self.terminal.line(_aligned(row))
        self._last_line, self._improved = progress.seconds, False


class ProofLog:
    """A line now and then while a proof is written."""

    def __init__(self, terminal: Terminal) -> None:
        self.terminal = terminal
        self._started = self._last_line = perf_counter()

    def __call__(self, nodes: int, share: float) -> None:
        now = perf_counter()
        if now - self._last_line >= log_pause(seconds := now - self._started):
            self.terminal.line(
                f"certifying: {duration(seconds)}, {counted(nodes, 'node')}, about {share:.0%} done"
            )
            self._last_line = now

    def finish(self, path: str) -> None:
        self.terminal.line(f"proof written to {path} in {duration(perf_counter() - self._started)}")
        self.terminal.line()


def log_pause(seconds: float) -> float:
    """The time between two lines of a log, when the work has gone on for so long."""
    return min(max(2.0, seconds / 5), 60.0)


def _aligned(cells: Sequence[str], without: str = "") -> str:
    columns = zip(HEADINGS, cells, WIDTHS, strict=True)
    stage, *figures = ((cell, width) for heading, cell, width in columns if heading != without)
    return " ".join([stage[0].ljust(stage[1]), *(cell.rjust(width) for cell, width in figures)])


def blocks_so_far(progress: Progress) -> str:
    solved = sum(int(stage.counts.get("blocks", 0)) for stage in progress.stages)
    return f"{progress.blocks}; {counted(solved, 'block')} solved so far"


def _work_done(stages: Sequence[Stage]) -> str:
    return "; ".join(f"{stage.name}: {', '.join(parts)}" for stage in stages if (parts := work_of(stage)))


def work_of(stage: Stage) -> list[str]:
    """The counts that have no column."""
    counts = stage.counts
    nouns = {"nlps": "NLP", "lps": "LP", "conflicts": "conflict", "blocks": "block"}
    parts = [counted(int(counts[key]), noun) for key, noun in nouns.items() if key in counts]
    if "reduction_percent" in counts:
        parts.append(f"{counts['reduction_percent']:.2f}% reduction")
    return parts
