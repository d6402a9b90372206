"""Bounds for a chain or a sparse graph: pieces of it, priced by the root's duals, that double in size."""

from gdpcli.search.decomposition.lagrangean import Lagrangean
from gdpcli.search.decomposition.multipliers import Splitting
from gdpcli.search.decomposition.whole import Turns, Whole

ACCURACY = 0.2  # of the gap, for all the pieces' trees together
MOST_TRIES = 3  # of a piece's tree, each with more work


def growing_windows(whole: Whole) -> Turns:
    """What is lost at each cut stays about the same, so half as many cuts lose half as much."""
    run, structure = whole.run, whole.structure
    weight = sum(whole.graph.weight) / whole.shape.blocks
    while whole.duals and len(pieces := whole.pieces(weight)) > 1:
        splitting = Splitting(whole.graph, pieces, structure.rows, structure.design)
        dual = Lagrangean(whole, splitting, whole.duals.multipliers(splitting), {})
        for _ in range(MOST_TRIES):
            tolerance = ACCURACY * whole.gap(run.bound())
            for _ in dual.solve(dual.unsettled(tolerance), tolerance):
                yield False
            whole.raise_bound(dual.bound())
            yield True
            if dual.slack() < 2 * tolerance or dual.bound() + dual.slack() < run.bound():
                break
        if dual.slack() > 4 * tolerance and dual.bound() + dual.slack() > run.bound():
            return
        weight *= 2
