"""Says what each row of a table is: a title, the header, units, data, a total or a note."""

from collections.abc import Sequence
from functools import cached_property
from itertools import takewhile

from gdpcli.reading.findings import Fault
from gdpcli.reading.tables import words
from gdpcli.reading.tables.grid import SAMPLE_ROWS, Grid, Row, filled, lead, line_of, texts_of
from gdpcli.reading.tables.header import Clues, Top, is_heading
from gdpcli.reading.tables.headings import folded
from gdpcli.reading.tables.profile import has_numbers, is_marked_note, kind_of
from gdpcli.reading.tables.table import Table
from gdpcli.reading.tables.totals import find_totals, is_average_label, is_total_label, summarises

_MOST_UNIT_ROWS = 2
_SENTENCE = 2  # words more than the longest member has
_FIRST_ROWS = 4  # in which the header is sought if the rows above could be titles
_LAST_ROWS = 3  # in which a sum or an average without a known label is sought
_MARK_IT = "if it is no data, remove the row or start it with '# '"


def describe(rows: Sequence[Row], grid: Grid, clues: Clues) -> Table:
    top = Top(rows, grid, clues)
    header = top.row if top.has_header else []
    table = Table(grid, header, max(len(header), max(top.profile.usual, default=0) + 1))
    for row in rows[: top.position]:
        table.leave_out(row, "title")
    table.doubts.update((line_of(row), doubt) for row, doubt in top.doubts())
    start = top.position + top.has_header
    for row in rows[start : start + _MOST_UNIT_ROWS]:
        if not header or clues.starts_as_instance(row) or not top.is_units(row, header):
            break
        table.leave_out(row, "units")
        start += 1
    body = _Body(table, top, rows[start:])
    table.rows = body.without_totals(body.without_notes())
    body.check_first_rows()
    body.check_last_rows()
    return table


class _Body:
    """The rows under the header. One that is in doubt stays, unless it is more like a note than a member."""

    def __init__(self, table: Table, top: Top, rows: Sequence[Row]) -> None:
        self.table, self.top, self.rows = table, top, rows
        self.profile, self.grid = top.profile, table.grid
        self.value_columns = [k for k in self.profile.kinds if k or len(self.profile.kinds) == 1]
        self.is_wide = len(self.profile.usual) > 1

    @cached_property
    def longest_name(self) -> int:
        """In words, of the first cells of the rows that are plainly data."""
        rows = [row for row in self.rows if not self._is_bare(row)]
        if not self.is_wide:  # every row is as bare as a note, so only those before the first gap are plain
            end = next((k for k, row in enumerate(self.rows) if k and self.grid.is_apart(row)), -1)
            rows = list(self.rows[:end])
        return max((len(lead(row).text.split()) for row in rows), default=_SENTENCE)

    @cached_property
    def end_of_data(self) -> int:
        """The position after the last row that has a value or, in a list, after the last gap."""
        positions = reversed(range(len(self.rows)))
        if self.is_wide:
            return next((k + 1 for k in positions if not self._is_bare(self.rows[k])), 0)
        return next((k for k in positions if k and self.grid.is_apart(self.rows[k])), len(self.rows))

    @cached_property
    def has_marked_members(self) -> bool:
        """Whether the members start as footnotes do, as in a list of ``1) Bonn`` and ``2) Rome``."""
        return all(map(is_marked_note, self.rows[:2]))

    def without_notes(self) -> list[Row]:
        kept = []
        for position, row in enumerate(self.rows):
            if self._is_header(row):
                self.table.leave_out(row, "repeated header")
            elif words.RULE.fullmatch(row[0].text) and all(
                words.RULE.fullmatch(cell.text) for cell in filled(row)
            ):
                self.table.leave_out(row, "note")
            elif self._is_marked_note(row):
                self.table.leave_out(row, "note", None if self._is_set_off(position) else _note_doubt(row))
            elif self._has_value(row) or not self._leave_out_prose(position):
                kept.append(row)
        return kept

    def without_totals(self, rows: list[Row]) -> list[Row]:
        totals = find_totals(rows, self.table.header)
        for position, (label, verdict) in totals.items():
            row = rows[position]
            if verdict == "labelled":
                self.table.labelled[line_of(row)] = label
                continue
            named = f"'{label.text}'" if label.text else "this row"
            hint = "if it is a total, remove the row; if it is a member, list the set in the problem file"
            doubt = Fault(f"{named} is left out as a total, but could be data", hint, node=lead(row))
            self.table.leave_out(row, "total", doubt if verdict == "likely" else None)
        gone = {position for position, total in totals.items() if total.verdict != "labelled"}
        if len(gone) == 1 and min(gone) > 0:
            for row in rows[min(gone) + 1 : min(gone) + 2]:
                self._suspect(row, "stands below the total")
        return [row for position, row in enumerate(rows) if position not in gone]

    def check_first_rows(self) -> None:
        """In a table of text, nothing but its words tells a title above the header from the header."""
        rows, header, top = self.table.rows, self.table.header, self.top
        heads_values = any(k and k in self.profile.usual for k in self.profile.contrasts(header))
        if not header or heads_values or top.is_matrix or top.clues.are_met_by(header):
            return
        if top.is_named(header) and not has_numbers(header):
            return
        first = list(takewhile(self._could_be_heading, rows[: min(_FIRST_ROWS, len(rows) - 1)]))
        suspects = [row for row in first if is_heading(row[0], top.clues)]
        if first and (not self._could_be_heading(rows[len(first)]) or self.grid.is_apart(rows[len(first)])):
            suspects.append(first[-1])
        if first and (self.grid.is_apart(rows[1]) or any(map(self._is_like_a_title, (header, first[0])))):
            suspects.append(first[0])
        if suspects:
            self._suspect(suspects[0], "could be a heading under a title")

    def _could_be_heading(self, row: Row) -> bool:
        return (
            kind_of(row[0]) == "text" and not self.profile.is_record(row) and not self.profile.is_alike(row)
        )

    def _is_like_a_title(self, row: Row) -> bool:
        others = [other for other in self.table.rows[:SAMPLE_ROWS] if other is not row]
        title = folded(lead(row).text).split()
        longest = max(len(lead(other).text.split()) for other in others)
        if row is not self.table.header:
            return len(title) >= longest + _SENTENCE
        is_wordy = len(title) > longest and words.HEADINGS.isdisjoint(title)
        return (
            is_wordy or has_numbers(row) or any(map(str.isdigit, title)) or len(row) > max(map(len, others))
        )

    def check_last_rows(self) -> None:
        """A total in a language that we lack still adds up."""
        rows = self.table.rows
        for position in range(max(0, len(rows) - _LAST_ROWS), len(rows)):
            row = rows[position]
            if kind_of(row[0]) != "text" or self._is_of_a_series(row, rows[position - 1]):
                continue
            if summarises(row, rows[:position]):
                summary = "average" if is_average_label(row[0].text) else "sum"
                self._suspect(row, f"holds the {summary} of the rows above it")

    def _is_of_a_series(self, row: Row, before: Row) -> bool:
        return row[0].text == before[0].text or self.profile.is_alike(row, 1)

    def _is_header(self, row: Row) -> bool:
        header = self.table.header
        return len(row) == len(header) and row[0].text == header[0].text and texts_of(row) == texts_of(header)

    def _has_value(self, row: Row) -> bool:
        return any(k < len(row) and kind_of(row[k]) == self.profile.kinds[k] for k in self.value_columns)

    def _is_bare(self, row: Row) -> bool:
        return self.is_wide and len(filled(row)) == 1

    def _is_marked_note(self, row: Row) -> bool:
        if not is_marked_note(row):
            return False
        is_alone = len(filled(row)) == 1 or self.grid.is_apart(row)
        return bool(words.NOTE.fullmatch(lead(row).text)) or (is_alone and not self.has_marked_members)

    def _is_set_off(self, position: int) -> bool:
        """Whether a row with the mark of a note can be nothing else. In a list, ``*a`` could be a member."""
        row = self.rows[position]
        if words.NOTE.fullmatch(lead(row).text) or lead(row).text.startswith("* ") or self.grid.is_apart(row):
            return True
        return position >= self.end_of_data or len(lead(row).text.split()) > self.longest_name

    def _leave_out_prose(self, position: int) -> bool:
        """Decides on a row without a value, and says whether it was left out."""
        row = self.rows[position]
        text, is_apart = lead(row).text, self.grid.is_apart(row)
        is_lone = len(filled(row)) == 1 or not row[0].text
        if self.top.clues.starts_as_instance(row) or is_total_label(text) or kind_of(lead(row)) != "text":
            return False
        if is_lone and self.is_wide and len(row) > 1 and row[1].text == text:  # merged across the table
            self.table.leave_out(row, "note")
            return True
        surplus = len(text.split()) - self.longest_name
        is_prose = surplus >= _SENTENCE or text.endswith(":") or (surplus > 0 and is_apart and self.is_wide)
        is_placed = self.is_wide and (self._is_bare(row) or is_apart)
        if is_prose and (is_placed or position >= self.end_of_data):
            self.table.leave_out(row, "note", _note_doubt(row))
            return True
        if trait := self._trait(position, surplus):
            self._suspect(row, trait)
        return False

    def _trait(self, position: int, surplus: int) -> str:
        """What sets a row without a value apart from the members, if anything."""
        row, is_first = self.rows[position], position == 0
        contrasts = self.profile.contrasts(row)
        if any(contrasts):
            return "has text where the other rows have numbers"
        is_unlike = surplus >= (1 if self._is_bare(row) else _SENTENCE + 1)
        if not (is_first or is_unlike or self.grid.is_apart(row) or self._follows_a_bare_start(row)):
            return ""
        if self.profile.is_alike(row):
            return ""
        if is_unlike or self._follows_a_bare_start(row):
            return "looks like a note or the title of a section"
        is_named = self.top.is_named(self.top.row)
        if is_heading(lead(row), self.top.clues) and not (is_first and is_named):
            return "looks like a heading"
        if is_first and self._is_bare(row) and folded(lead(row).text) != folded(self.rows[-1][0].text):
            return "" if is_named and not self.grid.is_apart(row) else "has no value"
        return "follows an empty row" if self.grid.is_apart(row) and not (is_first and is_named) else ""

    def _follows_a_bare_start(self, row: Row) -> bool:
        """Titles of sections stand alone in their rows, and the first is right under the header."""
        return row is not self.rows[0] and self._is_bare(row) and self._is_bare(self.rows[0])

    def _suspect(self, row: Row, trait: str) -> None:
        cause = f"'{lead(row).text}' {trait}, but is taken for a member"
        self.table.suspects[line_of(row)] = Fault(cause, _MARK_IT, node=lead(row))


def _note_doubt(row: Row) -> Fault:
    hint = "if it is a note, start it with '# '; if it is a member, give it a value"
    return Fault(f"'{lead(row).text}' is left out as a note, but could be a member", hint, node=lead(row))
