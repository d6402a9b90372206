"""Sums over the rows of a table, quick enough to test each of many subtotals against many runs of rows."""

import re
from collections.abc import Callable, Container, Sequence
from functools import cached_property, partial
from itertools import accumulate
from typing import NamedTuple

from gdpcli.reading.nodes import Node
from gdpcli.reading.tables.grid import Row
from gdpcli.reading.tables.numbers import MARKS, amount_in

_DECIMALS = {mark: re.compile(rf"[{mark}](\d+)") for mark in MARKS}
_ROUNDING = 0.02  # of a total: the most that the rounding of its printed parts may explain
_NOISE = 1e-9  # relative, of a difference of running sums in doubles


class Sum(NamedTuple):
    value: float
    parts: int
    mark: str

    def is_in(self, cell: Node) -> bool:
        """Whether a cell holds this sum, up to the rounding of the parts as they are printed."""
        slack = min(self._last_place(cell) * (self.parts + 1) / 2, _ROUNDING * abs(self.value))
        return self.parts > 0 and self._distance(cell, self.value) <= slack + _NOISE * abs(self.value)

    def has_mean(self, cell: Node) -> bool:
        mean = self.value / max(self.parts, 1)
        return self.parts > 1 and self._distance(cell, mean) <= self._last_place(cell) / 2 + _NOISE * abs(
            mean
        )

    def _distance(self, cell: Node, number: float) -> float:
        value = _value(cell, self.mark)
        return float("inf") if value is None else abs(value - number)

    def _last_place(self, cell: Node) -> float:
        decimals = _DECIMALS[self.mark].search(cell.text)
        return 0.1 ** ((len(decimals[1]) if decimals else 0) + 2 * ("%" in cell.text))


Group = Callable[[int], Sum | None]
"""The sum of some rows in a given column; None in the column by which they were chosen."""


class Sums:
    """Of the rows other than those at the `skipped` positions, with numbers read by one decimal mark."""

    def __init__(self, rows: Sequence[Row], skipped: Container[int], mark: str) -> None:
        self.rows, self.skipped, self.mark = rows, skipped, mark
        self._running: dict[int, tuple[list[float], list[int]]] = {}
        self._by_text: dict[int, dict[str, list[Row]]] = {}
        self._shared: dict[tuple[str, int, int], Sum] = {}

    @cached_property
    def kept(self) -> list[Row]:
        return [[] if k in self.skipped else row for k, row in enumerate(self.rows)]

    @cached_property
    def words(self) -> set[str]:
        """Those of the first two columns, where the name of a group of rows would stand."""
        texts = {cell.text.casefold() for row in self.kept for cell in row[:2]}
        return {word for text in texts for word in re.findall(r"\w+", text)}

    def between(self, start: int, end: int, column: int) -> Sum:
        if column not in self._running:
            values = [_value(row[column], self.mark) if column < len(row) else None for row in self.kept]
            self._running[column] = (
                list(accumulate((value or 0.0 for value in values), initial=0.0)),
                list(accumulate((int(value is not None) for value in values), initial=0)),
            )
        totals, counts = self._running[column]
        return Sum(totals[end] - totals[start], counts[end] - counts[start], self.mark)

    def run(self, start: int, end: int) -> Group:
        return partial(self.between, start, end)

    def has(self, text: str, column: int) -> bool:
        return bool(text) and text in self._rows_by_text(column)

    def sharing(self, text: str, chosen_by: int) -> Group:
        def group(column: int) -> Sum | None:
            key = text, chosen_by, column
            if column != chosen_by and key not in self._shared:
                rows = self._rows_by_text(chosen_by)[text]
                self._shared[key] = Sums(rows, (), self.mark).between(0, len(rows), column)
            return self._shared.get(key)

        return group

    def _rows_by_text(self, column: int) -> dict[str, list[Row]]:
        if column not in self._by_text:
            groups = self._by_text[column] = {}
            for row in self.kept:
                if column < len(row):
                    groups.setdefault(row[column].text, []).append(row)
        return self._by_text[column]


def _value(cell: Node, mark: str) -> float | None:
    amount = amount_in(cell)
    return None if amount is None else amount.under(mark)
