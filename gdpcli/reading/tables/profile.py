"""What the columns of a table mostly hold, and how a row compares with that."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import dropwhile
from typing import Literal

from gdpcli.model.moments import moment_of
from gdpcli.reading.nodes import SPREAD, Node
from gdpcli.reading.tables import words
from gdpcli.reading.tables.grid import SAMPLE_ROWS, Row, cell_at, lead, texts_of
from gdpcli.reading.tables.numbers import looks_numeric

Kind = Literal["number", "date", "text", "nothing"]

_MOST_CELLS = 2000  # in the sample, so that a wide matrix costs no more than a narrow table
_FEWEST_ROWS = 50  # in the sample all the same, so that its lower half is clear of titles
_LOCAL_DATE = re.compile(r"\d{1,4}([-./])\d\d?\1\d{1,4}\b.*")
_LONE_LETTER = re.compile(r"(^|[-_ ])[A-Za-z]$")
_DIGITS = re.compile(r"\d+")


def kind_of(cell: Node) -> Kind:
    """A mark for a missing value, such as n/a, is 'nothing'."""
    if looks_numeric(cell):
        return "number"
    if not cell.text or cell.style == SPREAD or words.MISSING.fullmatch(cell.text):
        return "nothing"
    return "date" if moment_of(cell.text) is not None or _LOCAL_DATE.fullmatch(cell.text) else "text"


def has_numbers(row: Row) -> bool:
    return any(map(looks_numeric, row))


def is_marked_note(row: Row) -> bool:
    text = lead(row).text
    return bool(words.NOTE.fullmatch(text) or (words.FOOTNOTE.fullmatch(text) and not has_numbers(row)))


class Profile:
    """`kinds` has the columns that hold numbers or dates, and `usual` those that most rows fill."""

    def __init__(self, rows: Sequence[Row]) -> None:
        most = max(_FEWEST_ROWS, min(SAMPLE_ROWS, _MOST_CELLS // len(rows[len(rows) // 2])))
        self.sample = [row for row in rows[:most] if not is_marked_note(row)]
        self.kinds: dict[int, Kind] = {}
        self.usual: list[int] = []
        self._by_pattern: dict[int, dict[str, set[tuple[str, ...]]]] = {}
        for k in range(max(map(len, self.sample), default=0)):
            self._add_column(k, [row[k] if k < len(row) else None for row in self.sample])

    def _add_column(self, k: int, cells: list[Node | None]) -> None:
        kinds: list[Kind] = [kind_of(cell) if cell else "nothing" for cell in cells]
        # Text above a column's first number is its heading, and says nothing of the column.
        counts = Counter(dropwhile(lambda kind: kind in ("text", "nothing"), kinds))
        values, lower = counts["number"] + counts["date"], cells[len(cells) // 2 :]
        is_filled = 2 * sum(bool(cell and cell.text) for cell in lower) > len(lower)
        is_usual = is_filled or (values > 1 and 2 * values > counts.total())
        if is_usual:
            self.usual.append(k)
        is_stray = not is_usual and kinds.count("nothing") == len(kinds) - 1
        if values > counts["text"] and not is_stray:
            self.kinds[k] = "number" if counts["number"] >= counts["date"] else "date"

    def cover(self, row: Row) -> int:
        """How many of the table's columns the row fills."""
        return sum(bool(cell.text) and cell.style != SPREAD for cell in (cell_at(row, k) for k in self.usual))

    def values(self, row: Row) -> list[int]:
        """The columns of numbers or dates in which the row has one."""
        return [k for k, kind in self.kinds.items() if k < len(row) and kind_of(row[k]) == kind]

    def contrasts(self, row: Row) -> list[int]:
        """The columns of numbers or dates in which the row has something else, as a heading would."""
        kinds = ((k, kind_of(row[k])) for k in self.kinds if k < len(row))
        return [k for k, kind in kinds if kind not in (self.kinds[k], "nothing")]

    def is_record(self, row: Row) -> bool:
        """Whether the row is filled as data is."""
        return bool(self.values(row)) and not self.contrasts(row) and self.cover(row) >= len(self.usual)

    def is_repeated(self, row: Row) -> bool:
        return [*map(texts_of, self.sample)].count(texts_of(row)) > 1

    def is_alike(self, row: Row, width: int | None = None) -> bool:
        """Whether a name in the row is of a series with its column, as B1 is with B2, or a with b."""
        names = [(k, cell.text) for k, cell in enumerate(row[:width]) if kind_of(cell) == "text"]
        own = {texts_of(row)}
        return any(self._series(k).get(each, own) != own for k, text in names for each in _neighbours(text))

    def _series(self, column: int) -> dict[str, set[tuple[str, ...]]]:
        """The rows of the sample, by their text in a column with any number in it as 0."""
        if column not in self._by_pattern:
            rows = self._by_pattern[column] = {}
            for row in self.sample:
                rows.setdefault(_DIGITS.sub("0", cell_at(row, column).text), set()).add(texts_of(row))
        return self._by_pattern[column]


def _neighbours(text: str) -> list[str]:
    """The text with any number as 0 and, if it ends in a lone letter, with the letters next to that."""
    pattern = _DIGITS.sub("0", text)
    if not _LONE_LETTER.search(pattern):
        return [pattern]
    return [pattern[:-1] + chr(ord(pattern[-1]) + step) for step in (0, -1, 1)]
