"""When to seek cuts from integrality: in rounds at the top of a subproblem, and in the tree where they pay."""

import math

from gdpcli.bounding.bounder import Bounder
from gdpcli.search.run import Run

MOST_ROUNDS = 50
STALL, MOST_STALLS = 0.01, 3  # a round stalls if it adds less than this share to what the others have gained


def cut_top(run: Run, bounder: Bounder, bound: float) -> float:
    """Rounds of cuts for the solved LP, while they raise the bound."""
    first, stalls = bound, 0
    for _ in range(MOST_ROUNDS):
        cutoff_bound = run.cutoff_bound()
        if not -math.inf < bound < cutoff_bound or stalls == MOST_STALLS:
            break
        if (raised := bounder.cut_integers(cutoff_bound, is_top=True)) is None:
            break
        before, bound = bound, max(bound, raised)
        is_stalled = bound - before <= STALL * (bound - first) + 1e-9 * abs(bound)
        stalls = stalls + 1 if is_stalled else 0
    return bound
