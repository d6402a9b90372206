"""Which row of a table is its header, and how sure that is."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import median

from gdpcli.reading.findings import Fault
from gdpcli.reading.nodes import Node
from gdpcli.reading.tables import words
from gdpcli.reading.tables.grid import Grid, Row, filled, lead, line_of
from gdpcli.reading.tables.headings import bare, columns_named, folded, headings_for
from gdpcli.reading.tables.numbers import looks_numeric
from gdpcli.reading.tables.profile import Profile, has_numbers, kind_of

_YEAR = re.compile(r"(19|20)\d\d")
_PHRASE = re.compile(r"[\s:\d]")
_TITLE_ROWS = 100  # the header is sought this far down
_LONGEST_NAME = 2  # words
_LONGEST_TITLE = 2  # rows that are as short as names; more look like a list

# How plainly a row stands above numbers as their headings.
_NOT, _PARTLY, _WHOLLY = range(3)


@dataclass(frozen=True, slots=True)
class Clues:
    """What the problem file tells of a table. Only a parameter knows members, and so can test rows."""

    required: Sequence[str]
    """The headings under `column` or `columns`."""
    names: Collection[str]
    """Those of the set or the parameter, and of its indices, folded."""
    parameters: Collection[str]
    """Those of all the problem's parameters, folded."""
    is_instance: Callable[[Row], bool] | None = None
    """Whether some cells hold a member for each index."""
    index_count: int = 0
    matrix_header: Callable[[Sequence[Row]], int | None] = lambda rows: None

    def are_met_by(self, row: Row) -> bool:
        return bool(self.required) and all(columns_named(row, name) for name in self.required)

    def starts_as_instance(self, row: Row) -> bool:
        return self.is_instance is not None and self.is_instance(row[: self.index_count])


def is_heading(cell: Node, clues: Clues) -> bool:
    text = bare(cell.text)
    return text in clues.names or text in words.HEADINGS


def are_periods(row: Row) -> bool:
    """Whether the row's numbers rise in equal steps, as across the top of a matrix."""
    texts = [cell.text for cell in row[1:] if looks_numeric(cell)]
    if len(texts) < 2 or not all(text.isdecimal() and len(text) < 10 for text in texts):
        return False
    steps = {int(later) - int(earlier) for earlier, later in pairwise(texts)}
    return len(steps) == 1 and min(steps) > 0


class Top:
    """The first rows of a table, weighed as headers. `position` is that of the best, or of the first data."""

    def __init__(self, rows: Sequence[Row], grid: Grid, clues: Clues) -> None:
        self.rows, self.grid, self.clues = rows, grid, clues
        self.profile = Profile(rows)
        matrix = clues.matrix_header(rows)
        self.is_matrix = matrix is not None
        self.position = self._best() if matrix is None else matrix
        self.row = rows[self.position]
        self.has_header = self.is_matrix or not self._is_data(self.row)

    def _best(self) -> int:
        best, is_apart, is_past_records = 0, False, False
        if self._is_instance(self.rows[0]):
            return 0
        for k, row in enumerate(self.rows[1:_TITLE_ROWS], 1):
            earlier = self.rows[best]
            if self._is_instance(row):
                return k if best == k - 1 and self._is_narrow_title(earlier, row) else best
            if k == len(self.rows) - 1 or (is_past_records and self._is_sure(earlier)):
                break
            is_apart = is_apart or self.grid.is_apart(row)
            if (
                self._follows_preamble(row, earlier)
                if is_past_records
                else self._is_better(row, earlier, is_apart)
            ):
                best, is_apart, is_past_records = k, False, False
            elif not is_past_records:
                is_past_records = self.profile.is_record(row) or self.profile.is_alike(row)
        return best

    def _is_narrow_title(self, row: Row, instance: Row) -> bool:
        is_narrow = self.profile.cover(row) < len(instance) - 1
        return is_narrow and self.standing(row) == _NOT and not has_numbers(row)

    def _is_sure(self, row: Row) -> bool:
        has_required = self.clues.are_met_by(row) or not self.clues.required
        return has_required and self.standing(row) == _WHOLLY and self.is_named(row)

    def _is_better(self, later: Row, earlier: Row, is_apart: bool) -> bool:
        """Whether the earlier row is a title, and the later one nearer to being the header."""
        standing, before = self.standing(later), self.standing(earlier)
        widening = self.profile.cover(later) - self.profile.cover(earlier)
        heads_values = any(self.profile.contrasts(later))
        naming = self.is_named(later) - (self.is_named(earlier) and not has_numbers(earlier))
        if before and naming <= 0 and widening <= 0 and not is_apart and self.is_units(later, earlier):
            return False
        if self.clues.are_met_by(later) != self.clues.are_met_by(earlier):
            return self.clues.are_met_by(later) or standing > before
        if widening > 0 and are_periods(later) and (standing or self._has_plain_periods(later)):
            return True
        if standing != before:
            return standing > before or (is_apart and standing > _NOT and self.is_named(later))
        if heads_values:
            return widening > 0 or (widening == 0 and (is_apart or naming > 0))
        if has_numbers(later):
            return widening > 0 and naming >= 0
        if naming < 0 or self.profile.is_alike(later):
            return False
        return widening > 0 or (widening == 0 and is_apart and self._heads_a_list(later, earlier))

    def _heads_a_list(self, later: Row, earlier: Row) -> bool:
        """Of two rows of text with an empty one between them, whether the later is the header."""
        position = self.rows.index(later)
        if self.rows[position - 1] is not earlier and self.is_named(earlier) and not has_numbers(earlier):
            return False
        if self.is_named(later) or _is_echoed(later, earlier) or _is_phrase(earlier):
            return True
        following = self.rows[position + 1]
        return self.standing(later) > _NOT or self.profile.is_alike(following)

    def _follows_preamble(self, later: Row, earlier: Row) -> bool:
        """Whether rows that looked like data, such as ``Year, 2026``, were only a title to the later row."""
        if self.clues.are_met_by(later) and not self.clues.are_met_by(earlier):
            return not self.profile.is_record(later) or self.grid.is_apart(later)
        if self.standing(later) != _WHOLLY or len(filled(later)) < 2:
            return False
        if self.standing(earlier) == _WHOLLY:
            return self.grid.is_apart(later) and self.is_named(later) and not self.is_named(earlier)
        return self.grid.is_apart(later) or (self.is_named(later) and not self.is_named(earlier))

    def _is_instance(self, row: Row) -> bool:
        if not self.clues.starts_as_instance(row) or self.clues.are_met_by(row):
            return False
        return self.profile.is_record(row) or not (self.standing(row) or self.is_named(row))

    def _is_data(self, row: Row) -> bool:
        """A parameter needs no header, and would rather refuse a mistyped row than take it for one."""
        if self.clues.is_instance is None or self.clues.are_met_by(row):
            return False
        return self._is_instance(row) or (self.profile.is_record(row) and not self.is_named(row))

    def standing(self, row: Row) -> int:
        contrasts = self.profile.contrasts(row)
        if contrasts and (any(contrasts) or len(self.profile.usual) < 2):
            return _PARTLY if self.profile.values(row) else _WHOLLY
        is_cornered = not row[0].text or self.is_named(row)
        return _PARTLY if is_cornered and are_periods(row) else _NOT

    def is_named(self, row: Row) -> bool:
        """Whether the row has a heading that the problem names, or a common one."""
        if self.clues.are_met_by(row) or any(is_heading(cell, self.clues) for cell in filled(row)):
            return True
        return any(k and bare(row[k].text) in self.clues.parameters for k in self.profile.contrasts(row))

    def is_units(self, row: Row, header: Row) -> bool:
        """Whether a row holds the units of the header's columns, or their second line of headings."""
        above = {k: cell.text for k, cell in enumerate(header)}
        own = {
            k: cell
            for k, cell in enumerate(row)
            if cell.text != above.get(k) and not words.NO_UNIT.fullmatch(cell.text)
        }
        if not own or (row[0].text and 0 not in own and all(cell.text == "1" for cell in own.values())):
            return True
        units = [own[k].text for k in self.profile.contrasts(row) if k and k in own]
        has_brackets = any(cell.text[:1] in ("(", "[") for cell in row[1:] if not looks_numeric(cell))
        if not (units or has_brackets) or any(looks_numeric(cell) and cell.text != "1" for cell in row):
            return False
        names = [cell for k, cell in own.items() if k not in self.profile.kinds]
        if not names:
            return 0 not in own or kind_of(own[0]) == "text"
        are_known = bool(units) and all(map(words.UNIT.fullmatch, units))
        return are_known and (0 not in own or is_heading(own[0], self.clues))

    def doubts(self) -> Iterator[tuple[Row, Fault]]:
        """The header and the titles, where they could be data."""
        if self.has_header and not self.is_matrix and self._header_could_be_data():
            hint = "if it holds a member, add a row of headings above it"
            yield self.row, Fault("this row is taken for the header", hint, node=lead(self.row))
        elif title := next(filter(self._title_could_be_data, self.rows[: self.position]), None):
            cause = f"this row is taken for a title, as the table seems to start on line {line_of(self.row)}"
            hint = "name a heading with 'column', or start the rows that are no data with '# '"
            yield self.row, Fault(cause, hint, node=lead(title))

    def _header_could_be_data(self) -> bool:
        row = self.row
        if self.is_named(row) or self.standing(row) == _WHOLLY:
            return False
        if self.profile.values(row):
            return not self._has_plain_periods(row) and not (self.standing(row) and not row[0].text)
        commented = (each for each in self.grid.comments if line_of(each) == line_of(row) - 1)
        return (
            self.profile.is_alike(row)
            or self.profile.is_repeated(row)
            or any(folded(each[0].text[2:]) in {*self.clues.names, *words.HEADINGS} for each in commented)
        )

    def _has_plain_periods(self, row: Row) -> bool:
        """Two numbers are always in equal steps, so it takes three, or years, after a corner of text."""
        numbers = [cell.text for cell in row[1:] if looks_numeric(cell)]
        if looks_numeric(row[0]) or self.profile.is_alike(row):
            return False
        are_years = bool(numbers) and all(map(_YEAR.fullmatch, numbers))
        return are_years or (len(numbers) > 2 and are_periods(row))

    def _title_could_be_data(self, title: Row) -> bool:
        titles, is_named = self.rows[: self.position], self.is_named(self.row)
        if not self.has_header:
            return False
        short = [row for row in titles if len(lead(row).text.split()) <= _LONGEST_NAME]
        if len(short) > _LONGEST_TITLE and title is short[0] and median(map(len, short)) == 1:
            return True
        if self.profile.is_record(title):
            if not (is_named or self.is_matrix) or self.profile.is_alike(title):
                return True
            is_headed = any(self.standing(row) for row in titles if line_of(row) < line_of(title))
            return is_headed and not is_heading(title[0], self.clues)
        if self.is_matrix or self.clues.are_met_by(self.row):
            return False
        is_as_wide = self.profile.cover(title) >= self.profile.cover(self.row)
        if self.standing(self.row) == _WHOLLY:
            return is_as_wide and not is_named
        if self.standing(title) == _WHOLLY and len(filled(title)) > 1:
            return True
        return not (is_named or _is_echoed(self.row, title) or self.profile.values(self.row))


def _is_phrase(row: Row) -> bool:
    return has_numbers(row) or bool(_PHRASE.search(lead(row).text))


def _is_echoed(header: Row, title: Row) -> bool:
    """Whether the title speaks of the first heading, as ``List of kilns`` does of ``kiln``."""
    heading = bare(lead(header).text)
    return len(heading) > 2 and any(heading in headings_for(word) for word in lead(title).text.split())
