"""Indexed values in a terminal: grids that fit its width."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain

from gdpcli.errors import harmless
from gdpcli.reporting.families import Subscripts, alike, as_matrix, families
from gdpcli.reporting.terminal import Terminal, cell_width
from gdpcli.reporting.text import pairs, table

MOST_ROWS = 40
"""Lines of a list or a grid; longer ones are cut short, unless the user asks for everything."""

Cells = list[list[str]]
"""The first row and the first column are headings."""

_NONE = "."


def show_values(terminal: Terminal, title: str, values: Mapping[str, str], complete: bool) -> None:
    """Nothing at all when there are none."""
    alone, indexed = families(values)
    if not values:
        return
    terminal.line()
    terminal.line(title, "bold")
    _show_lines(terminal, list(pairs(list(alone.items()), terminal.width)), complete, len(alone))
    for number, stems in enumerate(alike(indexed)):
        for position, cells in enumerate(_grids({stem: indexed[stem] for stem in stems})):
            if alone or number or position:
                terminal.line()
            _show_grid(terminal, cells, complete)


def _show_lines(terminal: Terminal, lines: Sequence[str], complete: bool, count: int) -> None:
    shown = lines if complete else lines[:MOST_ROWS]
    for line in shown:
        terminal.line(line)
    terminal.remainder(round(count * (1 - len(shown) / len(lines))) if lines else 0)


def _grids(group: Mapping[str, Mapping[Subscripts, str]]) -> Iterator[Cells]:
    """Names with one index share a grid, with a row each."""
    keys = next(iter(group.values()))
    matrices = {stem: matrix for stem, family in group.items() if (matrix := as_matrix(family))}
    for stem, (across, rows) in matrices.items():
        yield [
            [stem, *across],
            *([",".join(head), *(each or "" for each in row)] for head, row in rows.items()),
        ]
    if not matrices:
        yield [["", *map(",".join, keys)], *([stem, *family.values()] for stem, family in group.items())]


def _show_grid(terminal: Terminal, cells: Cells, complete: bool) -> None:
    """As it is if that fits. Otherwise with letters for words, turned, or folded, whichever is shortest."""
    legend = ""
    if len(_folded(cells, terminal.width)) > 1 and (lettered := _lettered(cells)):
        cells, legend = lettered
    blocks = _folded(cells, terminal.width)
    if len(blocks) > 1:
        turned = _folded([list(row) for row in zip(*cells, strict=True)], terminal.width)
        blocks = min(blocks, turned, key=lambda each: sum(map(len, each)))
    room, hidden = math.inf if complete else MOST_ROWS, 0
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


def _folded(cells: Cells, width: int) -> list[Cells]:
    """Blocks of as many columns as fit, each with the first column again."""
    first, *others = _widths(cells)
    starts, used = [1], first + 2
    for column, size in enumerate(others, 1):
        if used + size + 1 > width and column > starts[-1]:
            starts, used = [*starts, column], first + 2
        used += size + 1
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
        is_nothing = word in ("no", "off", "closed", "idle", "none") or word.startswith("not ")
        candidates = _NONE * is_nothing + "#" * (word in ("yes", "on")) + "".join(filter(str.isalnum, word))
        marks[word] = next(mark for mark in f"{candidates}abcdef" if mark not in marks.values())
    legend = "  ".join(f"{marks[word]} {word}" for word in words)
    return [cells[0], *([row[0], *map(marks.__getitem__, row[1:])] for row in cells[1:])], legend
