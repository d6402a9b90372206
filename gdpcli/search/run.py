"""What all the stages of one search share."""

import gc
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from time import perf_counter

from gdpcli.bounding.bounder import Bounder
from gdpcli.events import Listener
from gdpcli.gaps import OpenGap
from gdpcli.heuristics.designs import Designs
from gdpcli.heuristics.incumbent import Incumbent
from gdpcli.limits import Limits, Stop
from gdpcli.lp.fallback import Fallback
from gdpcli.model.checking.check import Judge
from gdpcli.model.problem import Model
from gdpcli.options import Options
from gdpcli.scheduling import EMPHASES, Effort
from gdpcli.search.frontier import Frontier
from gdpcli.search.gaps.course import Moment
from gdpcli.search.gaps.survey import Survey
from gdpcli.search.monitor import Monitor, Standing
from gdpcli.search.subproblem import Subproblem
from gdpcli.techniques import Counts, Techniques

RESERVE_WORK = 500_000
"""The search has this long, and as long again as it has run, to do without a point that is in reserve."""
CLEAR_LEAD = 0.1  # of the gap; a global bound that is less far ahead of the tree's may yet be overtaken


class Run:
    def __init__(
        self,
        model: Model,
        options: Options,
        limits: Limits,
        listener: Listener | None = None,
        witness: Sequence[float] | None = None,
    ) -> None:
        self.options = options
        self.limits = limits
        self.witness = witness
        self.highs = Fallback(limits)
        self.techniques = Techniques(options.without)
        self.effort = Effort(techniques=self.techniques, emphasis=EMPHASES[options.focus])
        self.monitor = Monitor(model.sign, self.standing, listener)
        self.nodes = 0
        self.last_node = math.inf if options.node_limit is None else options.node_limit
        self.notes: list[str] = []
        """Warnings for the result."""
        self.on_point: Callable[[], None] | None = None
        self.take_up(model)

    def take_up(self, model: Model) -> None:
        """Begin on a model, with the effort so far."""
        self.model = model
        self.begin(Incumbent(Judge(model, self.options), self.improved))

    def improved(self) -> None:
        self.note_course(is_news=True)
        self.monitor.report(improved=True)
        if self.on_point:
            self.on_point()

    def begin(self, incumbent: Incumbent) -> None:
        self.frontier = Frontier(self.note_bound)
        self.survey: Survey | None = None
        """Only a search whose gap would be explained has one."""
        self.incumbent = incumbent
        self.top: Bounder | None = None
        self.designs: Designs | None = None
        """Those of the whole model."""
        self.ruled_out = frozenset[str]()
        self.symmetry = ""
        """Names the rows that break the model's symmetry and, after a plus sign, the dual reductions."""
        self.on_pause: Callable[[], None] | None = None
        self.is_futile: Callable[[], bool] = lambda: False
        self.reserve_due = math.inf

    def note_bound(self) -> None:
        self.note_course(is_news=not self.nodes)
        self.monitor.note_bound(self.nodes <= 1)

    def note_course(self, *, is_news: bool = False) -> None:
        if self.survey and (is_news or self.effort.total > self.survey.course.due):
            self.survey.course.note(self.moment())

    def moment(self) -> Moment:
        seconds = perf_counter() - self.monitor.started
        return Moment(self.effort.total, seconds, self.incumbent.objective, self.bound(), self.nodes)

    def look_at(self, subproblem: Subproblem) -> None:
        """Show the survey the relaxation that has just been solved, if a look is due."""
        if self.survey and self.survey.is_due():
            self.survey.look(subproblem, self.cutoff_bound(), self.incumbent.point)

    def open_gap(self) -> OpenGap | None:
        if self.survey is None:
            return None
        lead = self.frontier.global_bound - self.frontier.tree_bound()
        is_tree_leading = not lead > CLEAR_LEAD * self.gap(self.bound())
        return self.survey.open_gap(self.moment(), self.options.focus, is_tree_leading=is_tree_leading)

    def pause(self) -> None:
        """Between nodes, where the search's state is whole: heed the limits, report, and perhaps save."""
        if self.nodes >= self.last_node:
            raise Stop("node_limit", "the node limit was reached")
        self.limits.check()
        if self.is_futile():
            raise Stop("unproven", "no point was found")
        self.heed_reserve()
        self.note_course()
        self.monitor.tick()
        if self.on_pause:
            self.on_pause()

    def heed_reserve(self) -> None:
        if self.incumbent.reserve:
            self.reserve_due = min(self.reserve_due, 2 * self.effort.total + RESERVE_WORK)
            if self.effort.total > self.reserve_due:
                self.adopt_reserve(self.bound())

    def adopt_reserve(self, bound: float) -> None:
        """Settle for a point that leans on the tolerance, unless a bound refutes it or it hardly gains."""
        reserve, self.incumbent.reserve, self.reserve_due = self.incumbent.reserve, None, math.inf
        if reserve and bound - self.allowed_gap(reserve.objective) <= reserve.objective < self.cutoff_bound():
            self.incumbent.improve(reserve)

    def allowed_gap(self, objective: float) -> float:
        return max(self.options.abs_gap, self.options.gap * abs(objective))

    def bound(self) -> float:
        """Points worse than the incumbent are cut off as the search goes, so it caps the bound."""
        return min(self.frontier.bound(), self.incumbent.objective)

    def cutoff_bound(self, share: float = 0.999) -> float:
        """The bound at which a node can hold nothing that is better by more than the gap."""
        best = self.incumbent.objective
        if best == math.inf:
            return best
        # A hair less than the gap, so that the result's own figures pass the test after rounding.
        return best - share * self.allowed_gap(best)

    def gap(self, bound: float) -> float:
        """How far a bound is from being enough. Without an incumbent, its own size stands in."""
        cutoff_bound = self.cutoff_bound()
        return cutoff_bound - bound if cutoff_bound < math.inf else abs(bound)

    def statistics(self) -> dict[str, Counts]:
        return self.techniques.counts() if self.options.stats else {}

    def standing(self) -> Standing:
        return Standing(self.nodes, len(self.frontier), self.incumbent.objective, self.bound())


@contextmanager
def rare_collections() -> Iterator[None]:
    """A search makes many objects and few cycles, so at its usual pace the collector only costs time."""
    thresholds = gc.get_threshold()
    gc.set_threshold(max(thresholds[0], 100_000) if thresholds[0] else 0, *thresholds[1:])
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)
