"""What the columns of a table mostly hold, and how a row compares with that."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import dropwhile
from typing import Literal

from gdpcli.reading.formulas.moments import moment_of
from gdpcli.reading.nodes import SPREAD, Node
from gdpcli.reading.tables import words
from gdpcli.reading.tables.grid import SAMPLE_ROWS, Row, cell_at, lead, texts_of
from gdpcli.reading.tables.numbers import looks_numeric

Kind = Literal["number", "date", "text", "nothing"]

_MOST_CELLS = 2000  # in the sample, so that a wide matrix costs no more than a narrow table
_FEWEST_ROWS = 50  # in the sample all the same, so that its lower half is clear of titles
_LOCAL_DATE = re.compile(r"\d{1,4}([-./])\d\d?\1\d{1,4}\b.*")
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
        self._texts = list(map(texts_of, self.sample))
        lower = self.sample[len(self.sample) // 2 :]
        fills = Counter(k for row in lower for k, cell in enumerate(row) if cell.text)
        self.usual = sorted(k for k, count in fills.items() if 2 * count > len(lower))
        columns: dict[int, list[Kind]] = {}
        for row in self.sample:
            for k, cell in enumerate(row):
                if (kind := kind_of(cell)) != "nothing":
                    columns.setdefault(k, []).append(kind)
        self.kinds: dict[int, Kind] = {}
        for k, kinds in sorted(columns.items()):
            # Text above a column's first number is its heading, and says nothing of the column.
            counts = Counter(dropwhile("text".__eq__, kinds))
            is_stray = len(kinds) == 1 and k not in self.usual
            if counts["number"] + counts["date"] > counts["text"] and not is_stray:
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
        return self._texts.count(texts_of(row)) > 1

    def is_alike(self, row: Row, width: int | None = None) -> bool:
        """Whether a name in the row is of a series with its column, as B1 is with B2, or a with b."""
        own = texts_of(row)
        others = [texts for texts in self._texts if texts != own]
        names = [k for k, cell in enumerate(row[:width]) if kind_of(cell) == "text"]
        return any(k < len(texts) and _are_of_a_series(own[k], texts[k]) for k in names for texts in others)


def _are_of_a_series(text: str, other: str) -> bool:
    if len(text) == len(other) and text[:-1] == other[:-1] and (len(text) == 1 or text[-2] in " -_"):
        return abs(ord(text[-1]) - ord(other[-1])) <= 1
    return _DIGITS.sub("0", text) == _DIGITS.sub("0", other)
