"""Asks the solver about parts of a model, within a budget, and filters by its answers."""

from collections.abc import Callable, Container, Iterator, Sequence
from dataclasses import replace

from gdpcli.events import Outcome
from gdpcli.limits import Limits, Stop
from gdpcli.model.conditions.rewriting import with_disjunctions
from gdpcli.model.problem import Model
from gdpcli.model.widening import LARGEST, widened
from gdpcli.options import Options
from gdpcli.search.caveats import UNDECIDED
from gdpcli.search.pipeline import search
from gdpcli.search.presolving import prepare_model
from gdpcli.search.run import Run

type Verdict = bool | None
"""Whether a model is infeasible; None if that could not be decided."""

SETUP, SETUP_FOR_EACH_NODE = 3000, 15  # the work of making a model and lifting it, which no search counts


class Trials:
    """Each question raises `Stop` once the `budget`, which is work, is spent."""

    def __init__(self, proof: Outcome, options: Options, limits: Limits) -> None:
        self.limits = limits
        self.options = Options(feas_tol=options.feas_tol, node_limit=200 + 3 * proof.nodes)
        self.is_tolerance_settled = UNDECIDED not in proof.warnings
        self.budget = 0

    def spend(self, work: int) -> None:
        self.limits.check()
        if self.budget <= 0:
            raise Stop("time_limit", "the budget is spent")
        self.budget -= work

    def solve(self, written: Model, *, gap: float | None = None) -> Outcome:
        """Without a gap, any point will do."""
        options = replace(self.options, abs_gap=1e30) if gap is None else replace(self.options, gap=gap)
        outcome = search(self._prepared(written), options, self.limits)
        self.budget -= outcome.work
        return outcome

    def is_infeasible(self, written: Model) -> Verdict:
        """As a user would be told of it, so a point within the tolerance counts."""
        outcome = self.solve(written)
        if outcome.status == "infeasible":
            return None if self.is_tolerance_settled and UNDECIDED in outcome.warnings else True
        return None if outcome.point is None else False

    def is_refuted_by_presolve(self, written: Model) -> Verdict:
        """Far cheaper than the search for a point of a large model, but never False."""
        model = widened(self._prepared(written), self.options.feas_tol, LARGEST)
        run = Run(model, self.options, self.limits)
        is_refuted = prepare_model(run, thorough=False) is None
        self.budget -= run.effort.total
        return is_refuted or None

    def _prepared(self, written: Model) -> Model:
        self.spend(SETUP + SETUP_FOR_EACH_NODE * len(written.graph.nodes))
        return with_disjunctions(written, self.limits)


def deletion_filter[T](
    items: Sequence[T], is_infeasible: Callable[[list[T]], Verdict], needed: set[T]
) -> Iterator[list[T]]:
    """Drops halves, then quarters, down to single items, and yields what is left after each success.

    An item joins `needed` when all the others are feasible. That stays true as others go.
    """
    kept = list(items)
    chunk = len(_others(kept, needed))
    while chunk:
        chunk, doubtful = (chunk + 1) // 2, _others(kept, needed)
        for first in range(0, len(doubtful), chunk):
            dropped = set(doubtful[first : first + chunk])
            verdict = is_infeasible(rest := _others(kept, dropped))
            if verdict:
                yield (kept := rest)
            elif verdict is not None and len(dropped) == 1:
                needed |= dropped
        chunk = 0 if chunk == 1 else chunk


def _others[T](items: list[T], excluded: Container[T]) -> list[T]:
    return [item for item in items if item not in excluded]
