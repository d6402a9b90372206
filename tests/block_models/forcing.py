"""Makes the blocks go first on a model of any size, in pieces of one or two units."""

from contextlib import ExitStack, contextmanager
from unittest.mock import patch

from gdpcli.scheduling import Pace
from gdpcli.search.decomposition import fix_and_optimise, methods, scenarios, search, shapes, two_stage
from gdpcli.search.decomposition.whole import Whole


@contextmanager
def forced(*, is_benders=None, is_large=False):
    """Yields the bounds that the blocks give, before any incumbent caps them."""
    bounds, raise_bound = [], Whole.raise_bound
    settings = [
        (search, "LARGE", 0),
        (search, "CUTS_FIRST", 0),
        (search, "VAST", 0),
        (search, "BEYOND_HEURISTICS", 0),
        (search, "FEWEST_SCENARIOS", 0),
        (shapes, "WINDOW", 2),
        (shapes, "PIECE", 1),
        (shapes, "FEWEST_PIECES", 2),
        (shapes, "MOST_SHARED", 1),
        (fix_and_optimise, "FIRST_SIZE", 40),
        (fix_and_optimise, "FEWEST_PARTS", 2),
        (methods, "LEAST_TURN", 15_000),
        (methods, "PACE", Pace(4, 0.1, 4)),
        (Whole, "raise_bound", lambda self, bound: bounds.append(bound) or raise_bound(self, bound)),
    ]
    if is_benders is not None:
        settings.append((two_stage, "_suits_benders", lambda *_: is_benders))
    if is_large:
        settings.append((scenarios, "LARGE", 0))
    with ExitStack() as stack:
        for owner, name, value in settings:
            stack.enter_context(patch.object(owner, name, value))
        yield bounds
