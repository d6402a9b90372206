"""Looks at a node's relaxation now and then, so that a stopped search has its explanation ready."""

import math
from collections.abc import Sequence
from dataclasses import replace

from gdpcli.gaps import OpenGap
from gdpcli.model.problem import Model
from gdpcli.scheduling import Effort
from gdpcli.search.gaps import faults
from gdpcli.search.gaps.course import Course, Moment
from gdpcli.search.gaps.names import Names
from gdpcli.search.gaps.tally import Tally, tally_of
from gdpcli.search.gaps.tracing import Tracer
from gdpcli.search.subproblem import Subproblem

LEAST_PAUSE, PAUSE_FOR_EACH_FLAW = 10_000, 1000  # work between two looks, some twenty times their cost
PAUSE_SHARE = 0.15  # of all work so far, so that a long search has few looks
FRESH = 0.25  # the share of a new look in the tally; the nodes differ, and the late ones hold the bound
LIKELY_GAP = 0.1  # of the bound, while there is no point


class Survey:
    def __init__(self, model: Model, effort: Effort) -> None:
        self.effort, self.names, self.course = effort, Names(model), Course()
        self.tally = Tally()
        self.looks = 0
        self.due = 0.0
        """The work at which the next look is taken."""
        self._tracer: Tracer | None = None
        self._summary: OpenGap | None = None

    def count(self, top: Subproblem) -> None:
        """Before the first LP, which may never end, and which the blocks may do without."""
        self.tally = tally_of(faults.counted(top.bounder), self.tracer(top), None, has_duals=False)
        self._summary = None

    def is_due(self) -> bool:
        return self.effort.total >= self.due

    def look(self, subproblem: Subproblem, best: float, point: Sequence[float] | None) -> None:
        """At the solution that is loaded, if there is one and its bound is below the best objective."""
        bounder = subproblem.bounder
        if not (bounder.lp.solved and (bound := bounder.last_bound) < best):
            return
        gap = next(each for each in (best - bound, LIKELY_GAP * abs(bound), 1.0) if 0 < each < math.inf)
        flaws = faults.measured(subproblem, gap)
        self.due = (1 + PAUSE_SHARE) * self.effort.total + LEAST_PAUSE + PAUSE_FOR_EACH_FLAW * len(flaws)
        if flaws:
            self.add(tally_of(flaws, self.tracer(subproblem), point, has_duals=not bounder.lp.unbounded))

    def add(self, tally: Tally) -> None:
        self.looks += 1
        self.tally = self.tally.blended(tally, max(FRESH, 1 / self.looks)) if self.looks > 1 else tally
        self._summary = None

    def take_tally(self) -> Tally | None:
        """Of the looks since it was last taken, for a worker to report."""
        looks, self.looks = self.looks, 0
        return self.tally if looks else None

    def tracer(self, subproblem: Subproblem) -> Tracer:
        if self._tracer is None or self._tracer.bounder is not subproblem.bounder:
            self._tracer = Tracer(subproblem.bounder, self.names)
        return self._tracer

    def open_gap(self, now: Moment, focus: str, *, is_tree_leading: bool) -> OpenGap:
        """`is_tree_leading` says that the bound is the tree's, and not from the blocks or from learning."""
        if self._summary is None:
            tally, variables = self.tally, self.names.model.variables
            self._summary = OpenGap(tally.causes(variables), tally.wide_ranges(variables), self.looks > 0)
        point, bound = self.course.movements(now, is_tree_leading=is_tree_leading)
        return replace(self._summary, point=point, bound=bound, focus=focus)
