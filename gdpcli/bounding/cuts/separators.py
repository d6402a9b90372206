"""The separators, in the order in which they are asked."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from gdpcli.bounding.cuts import tangents
from gdpcli.bounding.cuts.conic.separator import Cones
from gdpcli.bounding.cuts.cycles import OddCycles
from gdpcli.bounding.cuts.indicators import Indicators
from gdpcli.bounding.cuts.polymatroid import Polymatroids
from gdpcli.bounding.cuts.rlt import BoundFactors
from gdpcli.bounding.solution import Solution

POOL_DEPTH = 1e-3  # in the LP's units; a dense cut is worth its row only if it is violated by much

Separate = Callable[[], int]
"""Adds cuts that the last solution violates to its relaxation, and returns how many."""


class Separator(NamedTuple):
    """`prepare` is called once for each subproblem. The published algorithm has the `basic` ones alone.

    The cuts of a `dense` one make a large LP much slower.
    """

    name: str
    prepare: Callable[[Solution], Separate]
    basic: bool = False
    dense: bool = False


def _from_pool(solution: Solution) -> int:
    return solution.relaxation.offer_cuts(solution.relaxation.pool, POOL_DEPTH)


SEPARATORS = (
    Separator("implied-bounds", lambda solution: Indicators(solution).separate),
    Separator("tangents", lambda solution: partial(tangents.separate, solution), basic=True),
    Separator("cones", lambda solution: Cones(solution.relaxation).separate),
    Separator("polymatroids", lambda solution: Polymatroids(solution).separate, dense=True),
    Separator("rlt", lambda solution: BoundFactors(solution).separate),
    Separator("odd-cycles", lambda solution: OddCycles(solution).separate),
    Separator("cut-pool", lambda solution: partial(_from_pool, solution), basic=True),
)
