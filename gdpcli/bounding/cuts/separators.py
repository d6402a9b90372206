"""The separators, in the order in which they are asked."""

from collections.abc import Callable
from typing import NamedTuple

from gdpcli.bounding.cuts import gomory, tangents
from gdpcli.bounding.solution import Solution

POOL_DEPTH = 1e-3  # in the LP's units; a dense cut is worth its row only if it is violated by much


class Separator(NamedTuple):
    """`separate` adds cuts that a solution violates to its relaxation, and returns how many."""

    separate: Callable[[Solution], int]
    root_only: bool = False


SEPARATORS = (
    Separator(gomory.separate, root_only=True),
    Separator(tangents.separate),
    Separator(lambda solution: solution.relaxation.offer_cuts(solution.relaxation.pool, POOL_DEPTH)),
)
