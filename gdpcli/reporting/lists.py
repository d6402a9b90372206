"""Names and values under a title."""

from collections.abc import Sequence

from gdpcli.reporting.grids import MOST_ROWS
from gdpcli.reporting.terminal import Terminal
from gdpcli.reporting.text import pairs


def show_list(
    terminal: Terminal, title: str, rows: Sequence[tuple[str, str]], complete: bool, *, columns: bool = False
) -> None:
    """Shows nothing at all when there are no rows."""
    if not rows:
        return
    shown = rows if complete else rows[:MOST_ROWS]
    terminal.line()
    terminal.line(title, "bold")
    for line in pairs(shown, terminal.width if columns else 0):
        terminal.line(line)
    terminal.remainder(len(rows) - len(shown))
