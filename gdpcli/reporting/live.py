"""Tables that are redrawn in place while the work runs in a terminal."""

import contextlib
from collections.abc import Sequence
from time import perf_counter

from rich.console import Console, Group, RenderableType
from rich.live import Live
from rich.padding import Padding
from rich.table import Column, Table
from rich.text import Text

from gdpcli.errors import harmless
from gdpcli.events import Progress
from gdpcli.reporting.progress import HEADINGS, WIDTHS, Display, blocks_so_far
from gdpcli.reporting.rows import Board, Running
from gdpcli.reporting.terminal import Terminal

REDRAW_SECONDS = 0.08  # smooth to the eye, and cheap beside the search


class _Region:
    """The foot of the terminal. Its owner redraws it, as a thread would wait in vain behind the kernels."""

    def __init__(self, terminal: Terminal) -> None:
        self._console = Console(file=terminal.stream, color_system="standard" if terminal.coloured else None)
        self._live: Live | None = None
        self._drawn_at = 0.0

    def is_due(self) -> bool:
        return perf_counter() >= self._drawn_at + REDRAW_SECONDS

    def draw(self, content: RenderableType) -> None:
        # A `Live` that is started again would erase as many lines as it last had.
        self._live = self._live or Live(
            console=self._console,
            auto_refresh=False,
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
        )
        with contextlib.suppress(OSError):  # the work outlives its terminal
            self._live.start()
            self._live.update(content, refresh=True)
        self._drawn_at = perf_counter()

    def erase(self) -> None:
        live, self._live = self._live, None
        if live:
            with contextlib.suppress(OSError):
                live.stop()


class LiveBoard(Board):
    def __init__(self, terminal: Terminal) -> None:
        self._region = _Region(terminal)

    def show(self, running: Sequence[Running], summary: str) -> None:
        if self._region.is_due():
            lines = [*((file.row(), "cyan") for file in running), (summary, "bold")]
            texts = (Text(harmless(line), style, no_wrap=True, overflow="ellipsis") for line, style in lines)
            self._region.draw(Group(*texts))

    def close(self) -> None:
        self._region.erase()


class LiveDisplay(Display):
    def __init__(self, terminal: Terminal, abs_gap: float) -> None:
        super().__init__(terminal, abs_gap)
        self._region = _Region(terminal)
        self._drawn_stages = 0

    def update(self, progress: Progress) -> None:
        if len(progress.stages) != self._drawn_stages or self._region.is_due():
            blocks = [Text(blocks_so_far(progress), "dim", no_wrap=True)] if progress.blocks else []
            self._region.draw(Padding(Group(self._table(progress), *blocks), (1, 0, 0, 0), expand=False))
            self._drawn_stages = len(progress.stages)

    def close(self) -> None:
        self._region.erase()

    def _table(self, progress: Progress) -> Table:
        columns = (
            Column(heading, width=width, justify="left" if heading == "stage" else "right", no_wrap=True)
            for heading, width in zip(HEADINGS, WIDTHS, strict=True)
        )
        table = Table(*columns, box=None, padding=(0, 1, 0, 0), pad_edge=False)
        for stage in progress.stages:
            running = stage.name == progress.stage
            cells = self.stage_row(stage, progress if running else None)
            table.add_row(*cells, style="cyan" if running else "")
        return table
