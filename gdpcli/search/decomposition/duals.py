"""Multipliers for the blocks, from the duals of an LP of the whole program."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence

from gdpcli.bounding.bounder import Bounder
from gdpcli.bounding.box import Branch
from gdpcli.exact.numbers import nearest
from gdpcli.lifting.program import ROOT
from gdpcli.search.decomposition.extraction import Values
from gdpcli.search.decomposition.incidence import Incidence
from gdpcli.search.decomposition.multipliers import Multipliers, Splitting
from gdpcli.search.subproblem import Subproblem

NEAR, PINNED = 0.05, 1e-5  # of an operand's range, and of a held column's


class Duals:
    """Those of the LP that has just been solved, kept as what each row pays for each of its columns."""

    def __init__(self, bounder: Bounder, graph: Incidence) -> None:
        self.of_rows: dict[int, float] = {}
        self.paid: list[tuple[int | None, Values]] = []
        """For each row of the LP that has a dual, with the constraint that it comes from if that is known."""
        lifted, matrix, duals = bounder.lifted, bounder.matrix, bounder.lp.duals
        keyed = _constraints_by_key(bounder, graph)
        of_scope = {scope: k for k, each in enumerate(graph.constraints) for scope in each.scopes}
        start, entry_at, index, value = matrix.start, matrix.entry_at, matrix.index, matrix.value
        unit, owner, row_key = matrix.unit, lifted.owner, matrix.row_key
        for row in range(matrix.rows):
            if not (dual := duals[row] * matrix.cost_unit):
                continue
            k, paid = keyed.get(row_key[row]), {}
            for place in range(start[row], start[row + 1]):
                if owner[entry := entry_at[index[place]]] == ROOT:
                    paid[entry] = dual * value[place] / unit[entry]
                else:
                    k = of_scope[owner[entry]]
            if k is not None and paid and graph.constraints[k].is_row():
                j = min(paid, key=lifted.integer.__getitem__)  # an integer's coefficient may be tightened
                self.of_rows[k] = paid[j] / nearest(graph.constraints[k].rows[0].form[j])
            self.paid.append((k, paid))
        bounder.effort.work += 2 * matrix.start[matrix.rows] // 3

    def row_multipliers(self, rows: Sequence[int]) -> dict[int, float]:
        return {k: self.of_rows.get(k, 0.0) for k in rows}

    def multipliers(self, splitting: Splitting) -> Multipliers:
        """With these the blocks' relaxations add up to the whole's, unless a cut of that spans blocks."""
        return Multipliers(splitting, self.row_multipliers(splitting.rows), self.payments(splitting))

    def payments(self, splitting: Splitting) -> list[Values]:
        """What each block's own rows pay for the columns that it shares."""
        holders = splitting.holders
        payments: list[Values] = [defaultdict(float) for _ in splitting.blocks]
        for k, paid in self.paid:
            if not (shared := [j for j in paid if len(holders.get(j, ())) > 1]):
                continue
            if k is not None:
                number = splitting.block_of.get(k)
            else:
                number = _likely_block([holders[j] for j in paid if j in holders], len(payments))
            if number is not None:
                for j in shared:
                    payments[number][j] += paid[j]
        return payments


def _constraints_by_key(bounder: Bounder, graph: Incidence) -> dict[int, int | None]:
    """The root's rows come first in the flat arrays, after the objective, and each has two keys."""
    by_row = {id(each.rows[0]): k for k, each in enumerate(graph.constraints) if each.is_row()}
    at_root = (row for row in graph.program.rows if row.scope == ROOT)
    return {bounder.lifted.entries + 2 * n: by_row.get(id(row)) for n, row in enumerate(at_root, 1)}


def _likely_block(holders: list[list[int]], blocks: int) -> int | None:
    """The one that has the most of a row's columns; None if all have them all."""
    fewest = min(holders, key=len)
    if len(fewest) == 1 or len(fewest) == blocks > 2:
        return fewest[0] if len(fewest) == 1 else None
    return max(fewest, key=lambda number: sum(number in each for each in holders))


def local_duals(
    top: Subproblem, graph: Incidence, values: Sequence[float], held: Iterable[int] = ()
) -> Duals | None:
    """In a small box round a point, the relaxation is nearly its linearisation, and has its multipliers.

    Columns are `held` only after propagation, whose bounds would take the duals from their rows.
    """
    bounder = top.bounder
    bounder.restore(top.designs.top._replace(cuts=[]))
    lifted, box = bounder.lifted, bounder.box

    def around(column: int, share: float) -> Branch:
        value = values[column]
        reach = share * min(box.upper[column] - box.lower[column], 10 * (1 + abs(value)))
        return Branch(column, value - reach, value + reach)

    operands = [
        j for j in sorted(set(lifted.operand)) if lifted.owner[j] == ROOT and math.isfinite(values[j])
    ]
    near = [Branch(j, round(values[j]), round(values[j])) for j in top.designs.integers]
    near += [around(j, NEAR) for j in operands]
    pinned = [around(j, PINNED) for j in held]
    box.cut_off(math.inf)
    if not (box.follow(near) and box.propagate() and box.follow(pinned)):
        return None
    return Duals(bounder, graph) if bounder.relax(math.inf, 0) < math.inf and bounder.lp.solved else None
