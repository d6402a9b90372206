"""A point of the whole from the blocks' known points: Dantzig and Wolfe's master over those, in integers.

It takes one point of each block, such that the linking rows hold. Its LP is fractional in no more blocks than
there are rows, so with many blocks little is lost against the Lagrangean bound.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from gdpcli.exact.numbers import nearest
from gdpcli.lifting.forms import offset
from gdpcli.lifting.program import Row
from gdpcli.lp.milp import Constraint, Rows, SparseMilp, Terms
from gdpcli.search.decomposition.extraction import Values
from gdpcli.search.decomposition.whole import Whole

GAP, NODES = 1e-3, 50
WORTHWHILE = 0.05  # of the gap; a smaller gain is not worth a check of the whole point


class Proposal(NamedTuple):
    """A block's point, its cost at multipliers of 0, and its terms of the linking rows by their places."""

    point: Values
    cost: float
    links: Terms


def combine_proposals(whole: Whole, rows: Sequence[Row], blocks: Sequence[Sequence[Proposal]]) -> None:
    run, proposals = whole.run, [each for block in blocks for each in block]
    milp, count = SparseMilp(run.limits, run.effort), len(proposals)
    costs = {j: each.cost for j, each in enumerate(proposals)}
    milp.add_columns(
        costs, nearest(offset(whole.program.objective)), [0.0] * count, [1.0] * count, [1] * count
    )
    milp.add_rows(Rows([*_one_of_each(blocks), *_linking(rows, proposals)]))
    taken = milp.solve(GAP, NODES, run.incumbent.objective - WORTHWHILE * whole.gap(run.bound()))
    if taken is not None:
        chosen = (each.point for each, share in zip(proposals, taken, strict=True) if share > 0.5)
        whole.offer({j: value for point in chosen for j, value in point.items()})


def _one_of_each(blocks: Sequence[Sequence[Proposal]]) -> Iterable[Constraint]:
    first = 0
    for block in blocks:
        yield Constraint(dict.fromkeys(range(first, first + len(block)), 1.0), 1.0, 1.0)
        first += len(block)


def _linking(rows: Sequence[Row], proposals: Sequence[Proposal]) -> Iterable[Constraint]:
    terms: list[Terms] = [{} for _ in rows]
    for j, each in enumerate(proposals):
        for place, link in each.links.items():
            terms[place][j] = link
    return (
        Constraint(own, nearest(row.lower), nearest(row.upper)) for own, row in zip(terms, rows, strict=True)
    )
