"""Indexed values in a terminal: grids that fit its width."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, groupby

from gdpcli.errors import harmless
from gdpcli.model.names import Subscripts
from gdpcli.reporting.families import alike, are_times, as_matrix, families, is_off
from gdpcli.reporting.legend import Legend
from gdpcli.reporting.terminal import Terminal, cell_width
from gdpcli.reporting.text import pairs, table

MOST_ROWS = 40
"""Lines of a list or a grid; longer ones are cut short, unless the user asks for everything."""
MOST_TIMES = 24
"""Likewise, of a grid whose lines are dates or times: a day of hours."""

Cells = list[list[str]]
"""The first row and the first column are headings."""

_NONE = "."


def show_values(
    terminal: Terminal, title: str, values: Mapping[str, str], legend: Legend, complete: bool
) -> None:
    """Nothing at all when there are none."""
    alone, indexed = families(values)
    if not values:
        return
    terminal.line()
    terminal.line(title, "bold")
    rows = [(legend.named(name), value) for name, value in alone.items()]
    _show_lines(terminal, list(pairs(rows, terminal.width)), complete, len(alone))
    for number, stems in enumerate(alike(indexed)):
        for position, (own, cells) in enumerate(_grids({stem: indexed[stem] for stem in stems})):
            if alone or number or position:
                terminal.line()
            for stem in filter(legend.label, own):
                terminal.line(f"  {legend.named(stem)}")
            _show_grid(terminal, cells, complete)


def show_nonzeros(terminal: Terminal, title: str, values: Mapping[Subscripts, str], total: int) -> None:
    """A sparse family, of `total` values."""
    terminal.line()
    terminal.line(
        f"  {title}", rest=f" ({len(values):,} of {total:,} are not 0)" if values else " is 0 throughout"
    )
    rows = [(",".join(key), value) for key, value in values.items()]
    _show_lines(terminal, list(pairs(rows, terminal.width)), False, len(rows))


def _show_lines(terminal: Terminal, lines: Sequence[str], complete: bool, count: int) -> None:
    shown = lines if complete else lines[:MOST_ROWS]
    for line in shown:
        terminal.line(line)
    terminal.remainder(round(count * (1 - len(shown) / len(lines))) if lines else 0)


def _grids(group: Mapping[str, Mapping[Subscripts, str]]) -> Iterator[tuple[list[str], Cells]]:
    """Each with the names that it shows. Names with one index share a grid, with a row each."""
    keys = next(iter(group.values()))
    matrices = {stem: matrix for stem, family in group.items() if (matrix := as_matrix(family))}
    for stem, (across, rows) in matrices.items():
        lines = ([",".join(head), *(each or "" for each in row)] for head, row in rows.items())
        yield [stem], [[stem, *across], *lines]
    if not matrices:
        lines = ([stem, *family.values()] for stem, family in group.items())
        yield list(group), [["", *map(",".join, keys)], *lines]


def _turned(cells: Cells) -> Cells:
    return [list(row) for row in zip(*cells, strict=True)]


def _laid_out(cells: Cells, width: int) -> tuple[list[Cells], str]:
    """The blocks, and what any letters mean.

    Dates and times run downwards. Any other grid is as it is if that fits, and otherwise has letters for
    words, and is turned or folded, whichever is shorter.
    """
    cells = _turned(cells) if are_times(cells[0][1:]) else cells
    is_timed = are_times(row[0] for row in cells[1:])
    is_long = len(cells) > MOST_TIMES // 2 if is_timed else len(folded(cells, width)) > 1
    cells, legend = (is_long and _lettered(cells)) or (cells, "")
    if is_timed:
        return folded(_strips(cells) if legend else cells, width), legend
    blocks = folded(cells, width)
    if len(blocks) > 1:
        blocks = min(blocks, folded(_turned(cells), width), key=lambda each: sum(map(len, each)))
    return blocks, legend


def _strips(cells: Cells) -> Cells:
    """A column's letters side by side: a day of them in each row, unless a day has few or very many."""
    headings, *rows = cells
    lines = [list(day) for _, day in groupby(rows, lambda row: row[0][: len("2026-01-31")])]
    if not MOST_TIMES // 2 <= max(map(len, lines)) <= 2 * MOST_TIMES:
        lines = [rows[first : first + MOST_TIMES] for first in range(0, len(rows), MOST_TIMES)]
    longest, strips = max(map(len, lines)), [headings]
    for line in lines:
        times, *columns = zip(*line, strict=True)
        pad = str.rjust if line is lines[0] else str.ljust  # the first day may begin late
        strips.append(
            [times[0], *(pad("".join(each or " " for each in column), longest) for column in columns)]
        )
    return strips


def _show_grid(terminal: Terminal, cells: Cells, complete: bool) -> None:
    blocks, legend = _laid_out(cells, terminal.width)
    is_timed = not legend and are_times(row[0] for row in blocks[0][1:])
    room, hidden = math.inf if complete else MOST_TIMES + 1 if is_timed else MOST_ROWS, 0
    for block in blocks:
        shown = block[: int(min(room, len(block)))] if room > 1 else []
        terminal.table(_aligned(shown, terminal.width) if shown else ())
        hidden += sum(bool(cell) for row in block[max(1, len(shown)) :] for cell in row[1:])
        room -= len(shown)
    terminal.remainder(hidden)
    if legend:
        terminal.line(f"  {legend}", "dim")


def _widths(cells: Cells) -> list[int]:
    return [max(cell_width(harmless(cell)) for cell in column) for column in zip(*cells, strict=True)]


def folded(cells: Cells, width: int, gap: int = 1) -> list[Cells]:
    """Blocks of as many columns as fit, each with the first column again."""
    first, *others = _widths(cells)
    starts, used = [1], first + 2
    for column, size in enumerate(others, 1):
        if used + size + gap > width and column > starts[-1]:
            starts, used = [*starts, column], first + 2
        used += size + gap
    return [[[row[0], *row[a:b]] for row in cells] for a, b in zip(starts, [*starts[1:], None], strict=True)]


def _aligned(cells: Cells, width: int) -> Iterator[str]:
    is_roomy = sum(_widths(cells)) + 2 * len(cells[0]) <= width
    return table(cells, "<" + ">" * (len(cells[0]) - 1), gap=2 if is_roomy else 1)


def _lettered(cells: Cells) -> tuple[Cells, str] | None:
    """A few words, each as a letter of its own. One that means "nothing" is a dot."""
    words = list(dict.fromkeys(filter(None, chain.from_iterable(row[1:] for row in cells[1:]))))
    if len(words) > 6 or not all(word[0].isalpha() for word in words):
        return None
    marks = {"": ""}
    for word in words:
        candidates = _NONE * is_off(word) + "#" * (word in ("yes", "on")) + "".join(filter(str.isalnum, word))
        marks[word] = next(mark for mark in f"{candidates}abcdef" if mark not in marks.values())
    legend = "  ".join(f"{marks[word]} {word}" for word in words)
    return [cells[0], *([row[0], *map(marks.__getitem__, row[1:])] for row in cells[1:])], legend
