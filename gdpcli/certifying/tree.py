"""A depth-first search that empties the part of the box where the objective is below a cutoff."""

import math
from collections.abc import Callable
from typing import NamedTuple

from gdpcheck.proof import rational
from gdpcli.certifying.bounding import Bounder
from gdpcli.certifying.branching import Branch, Brancher
from gdpcli.certifying.implied import eliminate_integers
from gdpcli.certifying.relaxation import Relaxation
from gdpcli.certifying.writer import Writer
from gdpcli.limits import Limits, Stop
from gdpcli.lp.stacked import Solution

DEEPEST = 900  # splits; the checker allows a few more
RESTARTS = 6  # of the root, while its bounds keep moving
TIGHTENED = 400  # columns at the root, at most
RESCALING = 12  # splits of operands, after which the LP takes new units
STRIDE = 4  # splits of operands between two tightenings


class Open(NamedTuple):
    """What a split's cases start from."""

    branch: Branch
    value: float
    cutoff: float
    relaxation: Relaxation
    mark: tuple[int, int, list[int]]
    relaxed: frozenset[int]


class Tree:
    """`tick` hears of each node, with the share of the tree that is done. It may raise `Stop`."""

    def __init__(self, writer: Writer, limits: Limits, tick: Callable[[float], None]) -> None:
        self.writer, self.tick = writer, tick
        self.bounder = Bounder(writer, limits)
        self.brancher = Brancher(self.bounder.disjunctions)
        self.path: list[Open] = []

    def refute(self, cutoff: float) -> None:
        """However it ends, no split is left open."""
        writer = self.writer
        try:
            if cutoff < math.inf and not writer.state.is_empty:
                writer.take("split", writer.program.objective, rational(cutoff))
            self.prepare()
            while self.descend() or self.ascend():
                self.tick(self.share_done())
        finally:
            while writer.state.splits:
                writer.take("next", [])

    def prepare(self) -> None:
        bounder, writer = self.bounder, self.writer
        eliminate_integers(writer)
        for _ in range(RESTARTS):
            if not bounder.propagator.propagate():
                return
            self.restart()
            bounder.cut_paths(bounder.bound())
            choices = [writer.program.choices[k].terms for k in bounder.disjunctions.open_choices()]
            shared = bounder.disjunctions.columns_of([term for terms in choices for term in terms])
            columns = [*writer.operands(), *sorted(shared)][:TIGHTENED]
            if 10 * bounder.tighten(columns) <= len(columns):
                return
        self.restart()
        bounder.cut_paths(bounder.bound())

    def restart(self) -> None:
        self.bounder.propagator.forget(len(self.writer.program.rows))
        self.bounder.restart()

    def descend(self) -> bool:
        """Bound the node and, unless that closes it, enter its first case."""
        writer, bounder = self.writer, self.bounder
        solution = bounder.bound()
        self.learn(solution)
        splits = self.spatial_splits()
        if splits % STRIDE == 1 and not writer.state.is_empty and bounder.tighten(writer.operands()):
            solution = bounder.bound()
        branch = self.choose(solution)
        if not writer.state.is_empty and (branch is None or splits % RESCALING == RESCALING - 1):
            bounder.restart(is_strict=True)
            branch = self.choose(solution := bounder.bound())
        if writer.state.is_empty:
            return False
        if branch is None or len(self.path) >= DEEPEST:
            raise Stop("unproven", "one part of the box resists its rules")
        self.enter(branch, solution)
        return True

    def learn(self, solution: Solution) -> None:
        if self.path and (cases := (parent := self.path[-1]).branch.cases):
            value = math.inf if self.writer.state.is_empty else solution.value
            case = cases[len(self.writer.state.splits[-1].limits)]
            self.brancher.learn(case, min(value, parent.cutoff) - parent.value)

    def spatial_splits(self) -> int:
        """On the path, if the last split was one."""
        return (
            sum(not each.branch.cases for each in self.path)
            if self.path and not self.path[-1].branch.cases
            else 0
        )

    def cutoff(self) -> float:
        return self.writer.upper[self.writer.program.objective]

    def choose(self, solution: Solution) -> Branch | None:
        if not self.bounder.propagator.propagate():
            return None
        return self.brancher.choose(self.bounder.relaxation, solution, self.cutoff() - solution.value)

    def enter(self, branch: Branch, solution: Solution) -> None:
        relaxation = self.bounder.relaxation
        if self.path and self.path[-1].relaxation is relaxation:
            relaxation.purge(self.path[-1].mark[0], solution)
        self.path.append(
            Open(branch, solution.value, self.cutoff(), relaxation, relaxation.mark(), self.bounder.relaxed)
        )
        self.writer.take(*branch.step)

    def ascend(self) -> bool:
        """Enter the next case that is left, if any."""
        writer, bounder = self.writer, self.bounder
        while self.path:
            split = writer.state.splits[-1]
            bounder.propagator.forget(split.rows)
            writer.take("next", [])
            bounder.relaxation, bounder.relaxed = self.path[-1].relaxation, self.path[-1].relaxed
            bounder.relaxation.rewind(self.path[-1].mark)
            if len(split.limits) < len(split.cases):
                return True
            self.path.pop()
        return False

    def share_done(self) -> float:
        done, weight = 0.0, 1.0
        for split in self.writer.state.splits[-len(self.path) :]:
            weight /= len(split.cases)
            done += weight * len(split.limits)
        return done
