"""Which heuristic looks for points next. Each gets work in proportion to what it has found."""

import math
from collections.abc import Callable
from typing import Protocol

from gdpcli.heuristics.base import Context, Focus, Heuristic
from gdpcli.heuristics.bilinear.recursion import Recursion
from gdpcli.heuristics.bilinear.search import Alternation
from gdpcli.heuristics.diving import Dive
from gdpcli.heuristics.local_diving import LocalDive, TermMove
from gdpcli.heuristics.local_search import Anneal, Move, Restart
from gdpcli.heuristics.multistart import InteriorMultistart, Multistart
from gdpcli.heuristics.neighbourhoods import LinkedNeighbourhood, RelaxationNeighbourhood
from gdpcli.heuristics.polishing import least_work
from gdpcli.heuristics.pump import FeasibilityPump, FixAndPropagate
from gdpcli.heuristics.restrictions import LocalBranching, Rens, Rins
from gdpcli.heuristics.share import Share

HEURISTICS: dict[str, type[Heuristic]] = {
    "fix-and-propagate": FixAndPropagate,
    "recursion": Recursion,
    "diving": Dive,
    "annealing": Anneal,
    "multistart": Multistart,
    "ipopt-multistart": InteriorMultistart,
    "restarts": Restart,
    "local-search": Move,
    "nlp-diving": LocalDive,
    "term-moves": TermMove,
    "alternation": Alternation,
    "rens": Rens,
    "rins": Rins,
    "lns": LinkedNeighbourhood,
    "relaxation-lns": RelaxationNeighbourhood,
    "feasibility-pump": FeasibilityPump,
    "local-branching": LocalBranching,
}
"""Of those that have done equally well, the first goes first."""

LEAST_TURN, TURN_SHARE = 300_000, 0.15  # work, and a share of all so far; one run must not starve the rest
MOST_WAITS = 30  # runs of others at a node, while one that needs a fresh relaxation has the next turn
FIRST_LPS = 3  # a first run that needs LPs is likely to cost this many of the root's
MANY_OPERATIONS = 500  # with more, the root's LPs take longer than a few local searches
NEARLY_CONVEX = 0.1  # of the operations are not
FIRST_WORK = 100  # of such a search, for each operation
EASY = 20_000  # work; a search that is still within it gets one dive alone


class Search(Protocol):
    def bound(self) -> float:
        """On the whole model."""

    def cutoff_bound(self) -> float:
        """The bound at which a node is fathomed."""

    def heed_reserve(self) -> None:
        """Adopt the point in reserve, if it has waited long enough."""


class Schedule:
    def __init__(self, context: Context, search: Search) -> None:
        self.context, self.whole = context, search
        self.incumbent, self.effort = context.designs.incumbent, context.designs.bounder.effort
        techniques = self.effort.techniques
        self.heuristics = {
            kind(context): techniques[name] for name, kind in HEURISTICS.items() if techniques[name].is_on
        }
        self.share = Share(self.effort)
        self.lp_work = 0
        """That of the root's relaxation."""

    def is_due(self) -> bool:
        return bool(self.heuristics) and self.share.allows(self.incumbent.objective, self.whole.bound())

    def has_point(self) -> bool:
        return self.incumbent.point is not None or self.incumbent.reserve is not None

    def can_do_without_lps(self) -> bool:
        return any(each.successes for each in self.heuristics if not each.needs_lps)

    def begin(self) -> None:
        """Before the first LP of a large model, which may take seconds: a search that needs none."""
        designs = self.context.designs
        lifted = designs.bounder.lifted
        if lifted.operations < MANY_OPERATIONS or lifted.choices:
            return
        if not designs.integers and len(designs.bounder.nonconvex()) <= NEARLY_CONVEX * lifted.operations:
            return  # the relaxation's optimum is the better start, if it is not the answer
        if not designs.integers and self.run_ipopt():
            designs.visit()  # the start values have had their solve
            return
        focus = self.flat_focus()
        kind, before = Anneal if designs.integers else Multistart, self.share.spent
        heuristic = next((each for each in self.heuristics if type(each) is kind), None)
        while heuristic and (not designs.integers or heuristic.applies(focus)):
            if self.share.spent - before > FIRST_WORK * lifted.operations * (1 if self.has_point() else 4):
                return
            self.run(heuristic, focus)

    def run_ipopt(self) -> bool:
        """Once, without an LP, if the model suits it. Returns whether there is a point."""
        interior = next((each for each in self.heuristics if isinstance(each, InteriorMultistart)), None)
        if interior and not interior.runs and interior.goes_first():
            self.run(interior, self.flat_focus())
        return self.has_point()

    def flat_focus(self) -> Focus:
        designs = self.context.designs
        return Focus(
            designs, designs.top, -math.inf, designs.start([0.0] * designs.bounder.lifted.columns), False
        )

    def lead(self, *, is_bounded: bool) -> int:
        """A large bilinear model gets a point before its first LP, and better ones before its cuts.

        Returns the work. Where something else has found the first point, there is none.
        """
        designs, began = self.context.designs, self.effort.work
        focus = Focus(designs, designs.top, -math.inf, [], False)
        alternation = next((each for each in self.heuristics if isinstance(each, Alternation)), None)
        while alternation and (alternation.runs if is_bounded else not self.has_point()):
            if not alternation.leads(focus):
                break
            self.run(alternation, focus)
        return self.effort.work - began

    def search(self, focus: Focus, is_wanted_elsewhere: Callable[[], bool] = lambda: False) -> None:
        """While the share lasts and, once there is a point, while no other search waits for its turn."""
        self.context.follow_incumbent()
        spent: set[Heuristic] = set()
        waits = 0
        while waits < MOST_WAITS and focus.bound < self.whole.cutoff_bound():
            queue = sorted((each for each in self.heuristics if each.applies(focus)), key=self.priority)
            if (heuristic := next((each for each in queue if each not in spent), None)) is None:
                return
            waits += heuristic is not queue[0]
            self.run(heuristic, focus)
            if not heuristic.repeats:
                spent.add(heuristic)
            if self.has_point() and is_wanted_elsewhere():
                return
            if not self.is_due() or (isinstance(heuristic, Dive) and self.effort.work < EASY):
                return

    def priority(self, heuristic: Heuristic) -> float:
        """Its work after another run, against its successes. The least goes first."""
        return float((heuristic.work + self.likely_work(heuristic) + 1) / (1 + heuristic.successes) ** 1.5)

    def likely_work(self, heuristic: Heuristic) -> float:
        """Of its next run. A first one with LPs is like the runs of the others with LPs."""
        if heuristic.runs:
            return heuristic.work / heuristic.runs
        if isinstance(heuristic, InteriorMultistart) and self.context.is_convex:
            return 0  # it converges, and has waited for its building
        if not heuristic.needs_lps:
            # A dive by local solves grows with the model as one by LPs does, so it does not go first.
            return self.lp_work if isinstance(heuristic, Multistart) and self.context.designs.integers else 0
        if self.can_do_without_lps():
            return FIRST_LPS * self.lp_work + least_work(heuristic.bounder)
        means = [each.work / each.runs for each in self.heuristics if each.needs_lps and each.runs]
        return sum(means) / len(means) if means else self.lp_work

    def run(self, heuristic: Heuristic, focus: Focus) -> None:
        best, had_point, began = self.incumbent.objective, self.has_point(), self.effort.work
        self.effort.work += 50
        self.effort.due = began + LEAST_TURN + TURN_SHARE * began
        with self.heuristics[heuristic] as technique:
            heuristic.run(focus)
        self.effort.due = math.inf
        heuristic.bounder.limits.check()
        heuristic.runs += 1
        heuristic.work += self.effort.work - began
        self.share.spent += self.effort.work - began
        self.whole.heed_reserve()
        found = self.incumbent.objective
        if found + 2e-4 * abs(found) < best or self.has_point() > had_point:
            heuristic.successes += 1
            technique.successes += 1
            self.share.note_success()
        self.context.follow_incumbent()
