"""The top of a table: titles, headings with their units, and a row of units."""

import re
from collections.abc import Sequence
from statistics import median_high

from gdpcli.reading.findings import Fault, did_you_mean, listing
from gdpcli.reading.nodes import Node
from gdpcli.reading.tables.cells import Row, looks_numeric

TITLE_ROWS = 20  # the headings are sought this far down, below any title
SAMPLE_ROWS = 200  # enough to tell which column holds what

_UNIT = re.compile(r"\s*(\([^()]*(\([^()]*\)[^()]*)*\)|\[[^][]*\])$")
_NO_UNIT = re.compile(r"|[-\u2013\u2014]+|units?:?|\(.*\)|\[.*\]", re.IGNORECASE)


def folded(text: str) -> str:
    return " ".join(text.casefold().replace("_", " ").split())


def bare(heading: str) -> str:
    """``Capacity (t/h)`` as ``capacity``."""
    return folded(_UNIT.sub("", heading) or heading)


def columns_named(header: Row, name: str) -> list[int]:
    """Those with just this heading or, failing that, with it and a unit."""
    exact = [k for k, cell in enumerate(header) if folded(cell.text) == folded(name)]
    return exact or [k for k, cell in enumerate(header) if bare(cell.text) == folded(name)]


def no_column(header: Row, wanted: Node) -> Fault:
    headings = [cell.text for cell in header if cell.text]
    hint = (
        did_you_mean(wanted.text, map(bare, headings)) or f"its headings are {listing(headings) or 'missing'}"
    )
    return Fault(f"the table has no single column '{wanted.text}'", hint, node=wanted)


def is_units(row: Row, header: Row) -> bool:
    """Names have no unit, so the first cell is empty, or a dash, or is merged with the one above."""
    is_named = not _NO_UNIT.fullmatch(row[0].text) and row[0].text != header[0].text
    return not is_named and _width(header) >= max(2, _filled(row)) and not any(map(_is_amount, row))


def header_row(rows: Sequence[Row]) -> int:
    """The first that is as wide as most. A title of that width is told by what follows it."""
    widths = [_width(row) for row in rows[:SAMPLE_ROWS]]
    wanted = max(median_high(widths), min(2, max(widths)))
    start = next(k for k, width in enumerate(widths) if width >= wanted)
    while start + 2 < min(len(rows), TITLE_ROWS) and _is_title(*rows[start : start + 3]):
        start += 1
    return start


def _is_title(row: Row, following: Row, third: Row) -> bool:
    if is_units(following, row) or any(map(looks_numeric, following)):
        return False
    is_apart = following[0].line > row[0].line + 1
    heads_data = len(following) == 1 or any(map(looks_numeric, third)) or is_units(third, following)
    return _width(following) > _width(row) or (is_apart and heads_data)


def _is_amount(cell: Node) -> bool:
    return looks_numeric(cell) and cell.text != "1"


def _filled(row: Row) -> int:
    return sum(bool(cell.text) for cell in row)


def _width(row: Row) -> int:
    """The corner of a matrix may be empty."""
    return _filled(row) + (not row[0].text and _filled(row) == len(row) - 1 > 1)
