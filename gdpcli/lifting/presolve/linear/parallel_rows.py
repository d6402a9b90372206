"""Parallel rows: of linear rows that are multiples of each other in one scope, only the tightest stay.

Two opposite inequalities that meet become an equation. Others stay apart, since most steps and
separators want rows with one side. It pays in mixed-integer models, so a program is left alone if its
open integers are all indicators.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from typing import NamedTuple

from gdpcli.exact.rationals import ZERO, Side, divided, less
from gdpcli.lifting.forms import has_ball
from gdpcli.lifting.presolve.step import Step, Workspace
from gdpcli.lifting.program import Row


class _Range(NamedTuple):
    """A row's sides when its first open column has the coefficient 1."""

    position: int
    lower: Side
    upper: Side


class ParallelRows(Step):
    def __init__(self, work: Workspace) -> None:
        super().__init__(work)
        if work.open_integers() <= {scope.indicator for scope in work.old.scopes}:
            return
        for rows in work.rows:
            if len(rows) > 1 and (dropped := self.merge(rows)):
                for position in dropped:
                    work.forget(rows[position])
                rows[:] = [row for position, row in enumerate(rows) if position not in dropped]

    def merge(self, rows: list[Row]) -> set[int]:
        """Returns the positions of the rows that have become redundant."""
        dropped: set[int] = set()
        for group in self.groups(rows):
            # Among equals the narrowest goes first, so that an equation is kept for both sides.
            floor = max(group, key=lambda each: (each.lower, -each.upper))
            ceiling = min(group, key=lambda each: (each.upper, -each.lower))
            kept = {
                each.position
                for each, side in ((floor, floor.lower), (ceiling, ceiling.upper))
                if _is_finite(side)
            }
            if floor is not ceiling and floor.lower == ceiling.upper:
                row = rows[floor.position]
                if _is_finite(row.lower) != _is_finite(row.upper):
                    side = row.lower if _is_finite(row.lower) else row.upper
                    rows[floor.position], kept = row._replace(lower=side, upper=side), {floor.position}
            dropped.update(each.position for each in group if each.position not in kept)
        return dropped

    def groups(self, rows: list[Row]) -> Iterator[list[_Range]]:
        """Few rows have the same columns, and only those need their coefficients compared."""
        fixed, alike = frozenset(self.work.fixed), defaultdict(list)
        for position, row in enumerate(rows):
            alike[hash(frozenset(row.form) - fixed)].append(position)
        for positions in alike.values():
            if len(positions) > 1:
                parallel = defaultdict(list)
                for key, sides in filter(None, (self.normalised(rows[k], k) for k in positions)):
                    parallel[key].append(sides)
                yield from (group for group in parallel.values() if len(group) > 1)

    def normalised(self, row: Row, position: int) -> tuple[Hashable, _Range] | None:
        fixed, columns = self.work.fixed, self.work.old.columns
        known = {j: fixed[j] for j in row.form if j in fixed}
        unknown = sorted(row.form.keys() - known.keys())
        if not unknown or row.error or has_ball(row.form) or has_ball(known):
            return None
        if any(columns[j].definition is not None for j in row.form):
            return None
        lead, shift = row.form[unknown[0]], sum((row.form[j] * x for j, x in known.items()), ZERO)
        lower, upper = (divided(less(side, shift), abs(lead)) for side in (row.lower, row.upper))
        key = tuple((j, row.form[j] / lead) for j in unknown)
        return key, _Range(position, lower, upper) if lead > 0 else _Range(position, -upper, -lower)


def _is_finite(side: Side) -> bool:
    return type(side) is not float
