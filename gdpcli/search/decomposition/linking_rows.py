"""What is left of the linking rows for one block, once the other blocks' columns have values."""

import math
from collections.abc import Collection, Mapping, Sequence

from gdpcli.exact.numbers import nearest
from gdpcli.exact.rationals import binary
from gdpcli.lifting.forms import in_doubles
from gdpcli.lifting.program import ROOT, Row
from gdpcli.search.decomposition.extraction import ROUNDING
from gdpcli.search.decomposition.incidence import Incidence


class LinkingRows:
    """It keeps a value for each column, and the rows' activities at those."""

    def __init__(self, graph: Incidence, numbers: Sequence[int], values: Sequence[float]) -> None:
        self.rows = [graph.constraints[k].rows[0] for k in numbers]
        self.values = [x if math.isfinite(x) else 0.0 for x in values]
        self.entries: dict[int, list[tuple[int, float]]] = {}
        self.activity, self.size = [0.0] * len(numbers), [0.0] * len(numbers)
        for number, row in enumerate(self.rows):
            terms = []
            for j, a in in_doubles(row.form).items():
                self.entries.setdefault(j, []).append((number, a))
                terms.append(a * self.values[j])
            self.activity[number], self.size[number] = math.fsum(terms), sum(map(abs, terms))

    def changes(self, point: Mapping[int, float]) -> dict[int, float]:
        """Of the activities, if some columns took other values."""
        changes: dict[int, float] = {}
        for j in point.keys() & self.entries.keys():
            for number, a in self.entries[j]:
                changes[number] = changes.get(number, 0.0) + a * (point[j] - self.values[j])
        return changes

    def excess(self, number: int, change: float = 0.0) -> float:
        row, activity = self.rows[number], self.activity[number] + change
        return max(0.0, nearest(row.lower) - activity, activity - nearest(row.upper))

    def allow(self, point: Mapping[int, float]) -> bool:
        """Whether no row gets worse by more than rounding."""
        return all(
            self.excess(number, change)
            <= self.excess(number) + 1e3 * ROUNDING * (self.size[number] + abs(change))
            for number, change in self.changes(point).items()
        )

    def take(self, point: Mapping[int, float]) -> None:
        for number, change in self.changes(point).items():
            self.activity[number] += change
        for j, value in point.items():
            self.values[j] = value

    def left_for(self, columns: Collection[int]) -> list[Row]:
        """Each row's terms in some columns, with the other terms moved into its sides."""
        own: dict[int, list[int]] = {}
        for j in columns:
            for number, _ in self.entries.get(j, ()):
                own.setdefault(number, []).append(j)
        return [self.part(number, part) for number, part in own.items()]

    def part(self, number: int, columns: list[int]) -> Row:
        row = self.rows[number]
        form = {j: row.form[j] for j in columns}
        rest = binary(self.activity[number] - sum(nearest(a) * self.values[j] for j, a in form.items()))
        lower, upper = (side if type(side) is float else side - rest for side in (row.lower, row.upper))
        return Row(form, lower, upper, ROOT, row.error + binary(ROUNDING * self.size[number]), row.source)
