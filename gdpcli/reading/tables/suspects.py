"""The rows that are taken for data, though something sets them apart from the rest."""

from collections.abc import Iterator
from functools import cached_property
from itertools import takewhile

from gdpcli.reading.tables import words
from gdpcli.reading.tables.grid import SAMPLE_ROWS, Row, lead, line_of
from gdpcli.reading.tables.header import Top, is_heading
from gdpcli.reading.tables.headings import bare, folded
from gdpcli.reading.tables.notes import SENTENCE, Body, word_count
from gdpcli.reading.tables.profile import has_numbers, kind_of
from gdpcli.reading.tables.table import Table
from gdpcli.reading.tables.totals import is_average_label, summarises, unlabelled_subtotal

_FIRST_ROWS = 4  # in which the true header may stand, if the rows above it are titles
_LAST_ROWS = 3  # in which a sum, an average or a footer is sought

_Found = Iterator[tuple[Row, str]]


class Suspects:
    def __init__(self, table: Table, top: Top, body: Body) -> None:
        self.table, self.top, self.body = table, top, body
        self.rows, self.grid, self.profile = table.rows, table.grid, top.profile

    def found(self) -> _Found:
        """Each with what sets it apart. Of two findings about a row, the first is the more telling."""
        yield from self._headings()
        yield from self._summaries()
        yield from self._footers()
        for row in self.rows:
            if not self.body.has_value(row) and (trait := self._trait(row)):
                yield row, trait

    def _headings(self) -> _Found:
        """In a table of text, nothing but its words tells a title above the header from the header."""
        rows, header, top = self.rows, self.table.header, self.top
        heads_values = any(k and k in self.profile.usual for k in self.profile.contrasts(header))
        if not header or heads_values or top.is_matrix or top.clues.are_met_by(header):
            return
        first = list(takewhile(self._could_be_heading, rows[: min(_FIRST_ROWS, len(rows) - 1)]))
        if not first or (top.is_named(header) and not has_numbers(header)):
            return
        suspects = [row for row in first if is_heading(row[0], top.clues)]
        if not self._could_be_heading(rows[len(first)]) or self.grid.is_apart(rows[len(first)]):
            suspects.append(first[-1])
        if self.grid.is_apart(rows[1]) or any(map(self._is_like_a_title, (header, first[0]))):
            suspects.append(first[0])
        if suspects:
            yield suspects[0], "could be a heading under a title"

    def _could_be_heading(self, row: Row) -> bool:
        is_record = not self.body.is_list and self.profile.is_record(row)
        return kind_of(row[0]) == "text" and not (is_record or self.profile.is_alike(row))

    def _is_like_a_title(self, row: Row) -> bool:
        others = [other for other in self.rows[:SAMPLE_ROWS] if other is not row]
        title, longest = folded(lead(row).text).split(), max(map(word_count, others))
        if row is not self.table.header:
            return len(title) >= longest + SENTENCE
        is_wordy = len(title) > longest and words.HEADINGS.isdisjoint(title)
        is_dated = has_numbers(row) or any(map(str.isdigit, title))
        is_credit = bool(words.NOTE.fullmatch(f"{lead(row).text}:"))
        return is_wordy or is_dated or is_credit or len(row) > max(map(len, others))

    def _summaries(self) -> _Found:
        """A total still adds up if its label is the name of a group, or is in a language that we lack."""
        rows = self.rows
        for position in range(max(1, len(rows) - _LAST_ROWS), len(rows)):
            row = rows[position]
            if not self._has_own_name(row) or row[0].text == rows[position - 1][0].text:
                continue
            if summarises(row, rows[:position]):
                summary = "average" if is_average_label(row[0].text) else "sum"
                yield row, f"holds the {summary} of the rows above it"
            elif bare(row[0].text) in words.STATISTICS and position >= _LAST_ROWS:
                yield row, "looks like a statistic of the rows above it"
        for column in self.body.value_columns[:1]:
            if (subtotal := unlabelled_subtotal(rows, column)) and self._has_own_name(subtotal):
                yield subtotal, "holds the sum of a group of rows"

    def _footers(self) -> _Found:
        """Rows with values after the one total, or a few after the one gap."""
        rows = self.rows
        totals = [line_of(row) for row, reason in self.table.left_out if reason == "total"]
        if len(totals) == 1 and rows and line_of(rows[0]) < totals[0] < line_of(rows[-1]):
            yield next(row for row in rows if line_of(row) > totals[0]), "stands below the total"
        gaps = [k for k, row in enumerate(rows) if k and self.grid.is_apart(row)] if self.grid.gaps else []
        if len(gaps) == 1 and len(rows) - gaps[0] < min(gaps[0], _LAST_ROWS):
            row = rows[gaps[0]]
            if self.body.has_value(row) and self._has_own_name(row):
                yield row, "follows an empty row"

    def _has_own_name(self, row: Row) -> bool:
        """Whether its first cell is a name that is not of a series with the others."""
        return kind_of(row[0]) == "text" and not self.profile.is_alike(row, 1)

    def _trait(self, row: Row) -> str:
        """What sets a row without a value apart from the members, if anything."""
        if any(self.profile.contrasts(row)):
            return "has text where the other rows have numbers"
        is_first, is_apart, is_bare = row is self.rows[0], self.grid.is_apart(row), self.body.is_bare(row)
        is_unlike = self._is_unlike_the_members(row, is_bare)
        if not (is_first or is_apart or is_unlike) or self.profile.is_alike(row):
            return ""
        if is_unlike:
            return "looks like a note or the title of a section"
        if kind_of(lead(row)) != "text" or (is_first and self.top.is_named(self.top.row) and not is_bare):
            return ""
        if is_heading(lead(row), self.top.clues) and not is_first:
            return "looks like a heading"
        return "follows an empty row" if is_apart else ""

    def _is_unlike_the_members(self, row: Row, is_bare: bool) -> bool:
        surplus = word_count(row) - self.body.longest_name
        if not is_bare:
            is_count = (
                row is self.rows[-1] and word_count(row) > 1 and lead(row).text.lstrip("(")[:1].isdigit()
            )
            return surplus > SENTENCE or (is_count and _shape(row) not in map(_shape, self.rows[:-1]))
        if row is self.rows[0]:  # as the depot is, with no demand, above the customers' numbers
            return surplus > 0
        # Titles of sections stand alone in their rows, and the first is right under the header.
        is_title = self.body.is_bare(self.rows[0]) and row is not self.rows[-1]
        return surplus > 0 or is_title or _shape(row) not in self._shapes

    @cached_property
    def _shapes(self) -> set[tuple[bool, ...]]:
        return {_shape(row) for row in self.rows if not self.body.is_bare(row)}


def _shape(row: Row) -> tuple[bool, ...]:
    """Of its first cell, in so far as the members of one set tend to agree."""
    text = lead(row).text
    return text[0].isalpha(), text[0].isupper(), text.isupper(), any(map(str.isdigit, text))
