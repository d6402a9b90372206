"""Numbers, counts and columns, as a person reads them."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from gdpcli.errors import harmless
from gdpcli.reporting.terminal import cell_width

UNKNOWN = "-"


def number(value: float | None, digits: int = 7) -> str:
    if value is None or not math.isfinite(value):
        return UNKNOWN
    return str(value) if isinstance(value, int) else f"{value + 0.0:.{digits}g}"


def percent(fraction: float | None) -> str:
    if fraction is None:
        return UNKNOWN
    if fraction >= 10:
        return ">999%"
    if 0 < fraction < 1e-6:
        return "<0.0001%"
    return f"{100 * fraction:.{3 if fraction >= 0.01 else 2}g}%"


def duration(seconds: float) -> str:
    return f"{seconds:.{2 if seconds < 100 else 0}f} s"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def harmless_lines(text: str) -> str:
    return "\n".join(map(harmless, text.split("\n")))


def padded(text: str, width: int) -> str:
    return text + " " * (width - cell_width(text))


def pairs(rows: Sequence[tuple[str, str]], width: int = 0) -> Iterator[str]:
    """Indented names and values, running down as many columns as fit in the width."""
    names = [harmless(name) for name, _ in rows]
    name_width = max(map(cell_width, names), default=0)
    cells = [f"  {padded(name, name_width)}  {value}" for name, (_, value) in zip(names, rows, strict=True)]
    column_width = max(map(cell_width, cells), default=0) + 2
    shortest_column = 10
    height = max(shortest_column, math.ceil(len(cells) / max(1, width // column_width)))
    for first in range(min(height, len(cells))):
        yield "".join(padded(cell, column_width) for cell in cells[first::height]).rstrip()


def table(rows: Sequence[Sequence[str]], alignment: str, gap: int = 2) -> Iterator[str]:
    """Indented lines. The alignment has a `<` or a `>` for each column."""
    cells = [[harmless(cell) for cell in row] for row in rows]
    widths = [max(map(cell_width, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        aligned = (
            padded(cell, width) if side == "<" else " " * (width - cell_width(cell)) + cell
            for cell, width, side in zip(row, widths, alignment, strict=True)
        )
        yield f"  {(' ' * gap).join(aligned)}".rstrip()


def assignments(values: Mapping[str, float | str]) -> str:
    """A sweep's point, as in ``price=2 size=0.5``."""
    return " ".join(f"{name}={value}" for name, value in values.items())


def label_of(record: Mapping[str, Any]) -> str:
    """What tells a result from the others of its batch."""
    return " ".join(filter(None, (record["file"], variant_of(record))))


def variant_of(record: Mapping[str, Any]) -> str:
    """What tells a result from the others of its file."""
    return " ".join(filter(None, (record.get("case"), assignments(record.get("sweep", {})))))


def abridged(text: str, width: int) -> str:
    return text if len(text) <= width else f"{text[: width - 3]}..."
