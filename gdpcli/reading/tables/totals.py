"""Totals and subtotals. A line here is a row of a table, or a column of a matrix with its heading first."""

import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

from gdpcli.reading.nodes import Node
from gdpcli.reading.tables import words
from gdpcli.reading.tables.grid import Row, cell_at, filled
from gdpcli.reading.tables.headings import bare
from gdpcli.reading.tables.numbers import MARKS, amount_in
from gdpcli.reading.tables.sums import Group, Sums

Verdict = Literal["total", "likely", "labelled"]
"""It adds up; it does so in part, or its label could be a name; it has the label, and does not add up."""

_WORD = re.compile(r"[^\s\-–:.,;/*()=]+")
_LABEL_COLUMNS = 4  # a label stands among the index columns, which come first
_NOISE = 1e-9  # relative, of a sum in doubles
_NEAR_TOTALS = 13  # that a total may span, as a year's does those of its months


class Total(NamedTuple):
    label: Node
    verdict: Verdict


def find_totals(lines: Sequence[Row], headings: Row) -> dict[int, Total]:
    """By position, the lines that are labelled as totals, and those without any label that add up."""
    labels = _labels(lines)
    totals = _judged(lines, labels, labels, headings)
    blanks = [k for k, line in enumerate(lines) if not line[0].text and all(map(amount_in, filled(line)))]
    if 3 * len(blanks) <= len(lines):  # with more, it is a habit of the data to leave that cell empty
        totals |= _judged(lines, blanks, labels | dict.fromkeys(blanks, 0), headings)
    return totals


def _judged(
    lines: Sequence[Row], positions: Iterable[int], labels: dict[int, int], headings: Row
) -> dict[int, Total]:
    finders = [_Finder(lines, labels, headings, mark) for mark in MARKS]
    totals = {}
    for position in positions:
        label = lines[position][labels[position]]
        verdicts = {finder.verdict(position) for finder in finders}
        if "total" in verdicts or "likely" in verdicts:
            totals[position] = Total(label, "total" if "total" in verdicts else "likely")
        elif is_total_label(label.text):
            totals[position] = Total(label, "labelled")
    return totals


def is_total_label(text: str) -> bool:
    return not words.TOTALS.isdisjoint(_words_in(text))


def is_average_label(text: str) -> bool:
    return not words.AVERAGES.isdisjoint(_words_in(text))


def summarises(line: Row, others: Sequence[Row]) -> bool:
    """Whether a line holds the sums of the others or, if it is labelled so, their averages."""
    columns = [k for k, cell in enumerate(line) if k and amount_in(cell)]
    for mark in MARKS if columns and len(others) > 1 else ():
        sums = Sums(others, (), mark)
        found = [(line[k], sums.between(0, len(others), k)) for k in columns]
        if is_average_label(line[0].text) and all(each.has_mean(cell) for cell, each in found):
            return True
        # One number that is the sum of two others is too often a coincidence.
        is_telling = sum(each.parts for _, each in found if each.value) > 2
        if is_telling and all(each.is_in(cell) for cell, each in found):
            return True
    return False


def unlabelled_subtotal(lines: Sequence[Row], column: int) -> Row | None:
    """The first line with the sum of a group, if every group has one above it, or every group one below."""
    for ordered in (lines, lines[::-1]):
        amounts = (amount_in(cell_at(line, column)) for line in ordered)
        if _are_groups(0.0 if each is None else each.point or each.comma or 0.0 for each in amounts):
            return ordered[0]
    return None


def _are_groups(values: Iterator[float]) -> bool:
    """Whether the values fall into runs, each of which starts with the sum of its other, positive, values."""
    sizes = []
    for total in values:
        left, size = total, 0
        while left > _NOISE * total and (value := next(values, 0.0)) > 0:
            left, size = left - value, size + 1
        if not size or abs(left) > _NOISE * total:
            return False
        sizes.append(size)
    return sum(size > 1 for size in sizes) > 1


def _words_in(text: str) -> list[str]:
    return _WORD.findall(bare(text))


def _labels(lines: Sequence[Row]) -> dict[int, int]:
    """The position of each line that has the label of a total, and the column of its label."""
    texts = {cell.text for line in lines for cell in line[:_LABEL_COLUMNS]}
    found = {text: strength for text in texts if (strength := _strength(text))}
    labels = {}
    for position, line in enumerate(lines if found else ()):
        strengths = [found.get(cell.text, 0) for cell in line[:_LABEL_COLUMNS]]
        if any(strengths):
            labels[position] = strengths.index(max(strengths))
    return labels


def _strength(text: str) -> int:
    if not text or text.replace(".", "").isdigit():
        return 0
    return 2 if is_total_label(text) else int(bare(text) in words.MAYBE_TOTALS)


class _Finder:
    def __init__(self, lines: Sequence[Row], labels: dict[int, int], headings: Row, mark: str) -> None:
        self.lines, self.labels, self.positions = lines, labels, sorted(labels)
        self.sums = Sums(lines, labels, mark)
        self.headed = {word + end for cell in headings for word in _words_in(cell.text) for end in ("", "s")}

    def verdict(self, position: int) -> Verdict | None:
        line, column = self.lines[position], self.labels[position]
        if any(self._is_new_name(cell, k) for k, cell in enumerate(line[:column])):
            return None  # the word stands in a remark on a row of data
        is_plain, adds_in_part = self._is_plain(line, column), False
        for group in self._groups(position):
            cells = [(cell, group(k)) for k, cell in enumerate(line) if k > column and amount_in(cell)]
            found = [(cell, each) for cell, each in cells if each is not None]
            added = [each for cell, each in found if each.is_in(cell)]
            if not is_total_label(line[column].text):
                if (
                    found
                    and len(added) == len(found)
                    and any(each.value and each.parts > 1 for each in added)
                ):
                    return "likely" if line[column].text or position + 1 < len(self.lines) else "total"
            elif added and all(each.is_in(cell) or each.has_mean(cell) for cell, each in found):
                return "total" if is_plain else "likely"
            else:
                adds_in_part = adds_in_part or any(each.value and each.parts > 1 for each in added)
        return "likely" if adds_in_part else None

    def _is_new_name(self, cell: Node, column: int) -> bool:
        is_name = bool(cell.text) and not amount_in(cell) and not _strength(cell.text)
        return is_name and not self.sums.has(cell.text, column)

    def _is_plain(self, line: Row, column: int) -> bool:
        """Whether the label adds only known words, as ``Total north`` does but not ``Total Energies``."""
        others = [word for word in _words_in(line[column].text) if word not in words.TOTALS]
        strange = [word for word in others if word not in words.BESIDE_TOTALS and word not in self.headed]
        known = self.sums.words
        return all(word in known for word in strange)

    def _groups(self, position: int) -> Iterator[Group]:
        """What a total may sum: the lines back to an earlier total or on to a later one, or a key's."""
        rank = bisect_left(self.positions, position)
        for start in (*reversed(self.positions[max(0, rank - _NEAR_TOTALS) : rank]), 0):
            yield self.sums.run(start, position)
        for end in (*self.positions[rank + 1 : rank + 1 + _NEAR_TOTALS], len(self.lines)):
            yield self.sums.run(position, end)
        for k, cell in enumerate(self.lines[position][:_LABEL_COLUMNS]):
            if self.sums.has(cell.text, k):
                yield self.sums.sharing(cell.text, k)
