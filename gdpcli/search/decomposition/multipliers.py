"""Lagrangean decomposition (Guignard and Kim): the blocks' costs, from multipliers on what links them.

Each block has its own copy of a column that it shares, and the copies' costs add up to the column's. A
linking row moves into the costs, times its multiplier. All is exact, so the blocks' bounds and the
`constant` add up to a bound on the whole, whatever the multipliers are.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from gdpcli.exact.numbers import below, centre, is_sharp, low, nearest, radius
from gdpcli.exact.rationals import ZERO, binary
from gdpcli.lifting.forms import ONE, Form, lost_digits, offset
from gdpcli.search.decomposition.extraction import Block
from gdpcli.search.decomposition.incidence import Incidence


class Splitting:
    """Blocks that hold all the constraints but the linking `rows`. Each has the `common` ones too."""

    def __init__(
        self,
        graph: Incidence,
        parts: Sequence[Sequence[int]],
        rows: Sequence[int],
        common: Sequence[int] = (),
    ) -> None:
        self.graph, self.rows = graph, rows
        self.blocks = [Block(graph, [*part, *common]) for part in parts]
        self.block_of = {k: number for number, part in enumerate(parts) for k in part}
        self.holders: dict[int, list[int]] = defaultdict(list)
        for number, block in enumerate(self.blocks):
            for j in block.columns:
                self.holders[j].append(number)

    def shared(self, number: int) -> list[int]:
        return [j for j in self.blocks[number].columns if len(self.holders[j]) > 1]


class Multipliers:
    """Those of the linking `rows`, and what each block is `paid` for its copies. The rest is split evenly."""

    def __init__(self, splitting: Splitting, rows: Mapping[int, float], paid: Sequence[Mapping[int, float]]):
        self.rows, self.paid = rows, paid
        self.total, self.constant = _relaxed_objective(splitting.graph, rows)
        assert self.total.keys() - {ONE} <= splitting.holders.keys()
        self.costs: list[Form] = [{} for _ in splitting.blocks]
        for j, holders in splitting.holders.items():
            rest = self.total.get(j, ZERO)
            own = [paid[number].get(j, 0.0) for number in holders] if paid else [0.0] * len(holders)
            share = (nearest(rest) - sum(own)) / len(holders)
            for number, payment in zip(holders[1:], own[1:], strict=True):
                if cost := binary(payment + share):
                    self.costs[number][j] = cost
                    rest -= cost
            if not is_sharp(rest):
                # Irrational terms have cancelled, and no double stands for what is left.
                reach = max(-splitting.graph.lower[j], splitting.graph.upper[j])
                self.constant = (
                    self.constant - radius(rest) * binary(reach) if reach < math.inf else -math.inf
                )
                rest = centre(rest)
            if rest:
                self.costs[holders[0]][j] = rest

    def bound(self, bounds: Sequence[float]) -> float:
        """From one for each block."""
        if not all(map(math.isfinite, bounds)) or type(self.constant) is float:
            return math.inf if math.inf in bounds else -math.inf
        return below(low(self.constant + sum(map(binary, bounds))))


def _relaxed_objective(graph: Incidence, rows: Mapping[int, float]) -> tuple[Form, Any]:
    """The objective less the rows times their multipliers, and its constant.

    The sums are exact, where `combine` would widen a small residue to an interval round 0.
    """
    total, constant = dict(graph.program.objective), offset(graph.program.objective)
    for k, multiplier in rows.items():
        row, y = graph.constraints[k].rows[0], binary(multiplier)
        if multiplier and type(side := row.lower if multiplier > 0 else row.upper) is not float:
            constant += y * side - abs(y) * (row.error + lost_digits(row.lower, row.upper))
            for j, a in row.form.items():
                total[j] = total.get(j, ZERO) - y * a
    return total, constant
