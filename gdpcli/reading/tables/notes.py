"""The notes, ruled lines and repeated headers among the rows under a table's header."""

from collections.abc import Sequence
from functools import cached_property

from gdpcli.reading.findings import Fault
from gdpcli.reading.nodes import SPREAD
from gdpcli.reading.tables import words
from gdpcli.reading.tables.grid import Row, filled, lead, texts_of
from gdpcli.reading.tables.header import Top
from gdpcli.reading.tables.profile import is_marked_note, kind_of
from gdpcli.reading.tables.table import Table
from gdpcli.reading.tables.totals import is_total_label

SENTENCE = 2  # words more than the longest member has


def word_count(row: Row) -> int:
    return len(lead(row).text.split())


class Body:
    """The rows under the header. One that is in doubt stays, unless it is more like a note than a member."""

    def __init__(self, table: Table, top: Top, rows: Sequence[Row]) -> None:
        self.table, self.top, self.rows = table, top, rows
        self.kinds, self.grid = top.profile.kinds, table.grid
        self.value_columns = [k for k in self.kinds if k or len(self.kinds) == 1]
        self.is_list = len(top.profile.usual) < 2

    @cached_property
    def longest_name(self) -> int:
        """In words, of the first cells of the rows that are plainly data."""
        rows = [row for row in self.rows if not self.is_bare(row)]
        if self.is_list:  # every row is as bare as a note, so only those before the first gap are plain
            rows = rows[: next((k for k, row in enumerate(rows) if k and self.grid.is_apart(row)), -1)]
        return max(map(word_count, rows), default=SENTENCE)

    @cached_property
    def end_of_data(self) -> int:
        """The position after the last row that has a value or, in a list, after the last gap."""
        positions = reversed(range(len(self.rows)))
        if self.is_list:
            return next((k for k in positions if k and self.grid.is_apart(self.rows[k])), len(self.rows))
        return next((k + 1 for k in positions if not self.is_bare(self.rows[k])), 0)

    def has_value(self, row: Row) -> bool:
        return any(k < len(row) and kind_of(row[k]) == self.kinds[k] for k in self.value_columns)

    def is_bare(self, row: Row) -> bool:
        """Whether it has one cell, where other rows have more."""
        return not self.is_list and len(filled(row)) == 1

    def without_notes(self) -> list[Row]:
        kept, header = [], texts_of(self.table.header)
        for position, row in enumerate(self.rows):
            if header and row[0].text == header[0] and texts_of(row) == header:
                self.table.leave_out(row, "repeated header")
            elif self._is_marked(row):
                self.table.leave_out(row, "note", None if self._is_set_off(position) else _doubt(row))
            elif self.has_value(row) or self.top.clues.starts_as_instance(row):
                kept.append(row)
            elif _is_ruled(row) or (self.is_bare(row) and row[-1].style == SPREAD):
                self.table.leave_out(row, "note")
            elif self._is_prose(position):
                self.table.leave_out(row, "note", _doubt(row))
            else:
                kept.append(row)
        return kept

    def _is_marked(self, row: Row) -> bool:
        if not is_marked_note(row):
            return False
        # The members themselves may start as footnotes do, as in a list of "1) Bonn" and "2) Rome".
        is_habit = all(map(is_marked_note, self.rows[:2]))
        is_alone = len(filled(row)) == 1 or self.grid.is_apart(row)
        return bool(words.NOTE.fullmatch(lead(row).text)) or (is_alone and not is_habit)

    def _is_set_off(self, position: int) -> bool:
        """Whether a row with the mark of a note can be nothing else. In a list, ``*a`` could be a member."""
        row = self.rows[position]
        if words.NOTE.fullmatch(lead(row).text) or lead(row).text.startswith("* ") or self.grid.is_apart(row):
            return True
        return position >= self.end_of_data or word_count(row) > self.longest_name

    def _is_prose(self, position: int) -> bool:
        row = self.rows[position]
        text, is_apart = lead(row).text, not self.is_list and self.grid.is_apart(row)
        if not (is_apart or self.is_bare(row) or position >= self.end_of_data):
            return False
        is_long = word_count(row) - self.longest_name >= (1 if is_apart else SENTENCE)
        return (is_long or text.endswith(":")) and kind_of(lead(row)) == "text" and not is_total_label(text)


def _is_ruled(row: Row) -> bool:
    return all(words.RULE.fullmatch(cell.text) for cell in filled(row))


def _doubt(row: Row) -> Fault:
    hint = "if it is a note, start it with '# '; if it is a member, give it a value"
    return Fault(f"'{lead(row).text}' is left out as a note, but could be a member", hint, node=lead(row))
