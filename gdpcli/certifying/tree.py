"""A depth-first search that empties the part of the box where the objective is below a cutoff."""

import math
from collections.abc import Callable
from typing import NamedTuple

from gdpcheck.proof import rational
from gdpcli.certifying.bounding import Bounder
from gdpcli.certifying.branching import Branch, Brancher
from gdpcli.certifying.implied import eliminate_integers
from gdpcli.certifying.writer import Writer
from gdpcli.limits import Limits, Stop

DEEPEST = 900  # splits; the checker allows a few more
RESTARTS = 6  # of the root, while its bounds keep moving
TIGHTENED = 400  # columns at the root, at most
STRIDE = 4  # splits of operands between two tightenings


class Open(NamedTuple):
    """What a split's cases start from."""

    branch: Branch
    value: float
    cutoff: float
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
            bounder.restart()
            bounder.bound()
            choices = [writer.program.choices[k].terms for k in bounder.disjunctions.open_choices()]
            shared = bounder.disjunctions.columns_of([term for terms in choices for term in terms])
            columns = [*self.operands(), *sorted(shared)][:TIGHTENED]
            if 10 * bounder.tighten(columns) <= len(columns):
                return
        bounder.restart()

    def operands(self) -> list[int]:
        operations = [self.writer.program.operations[k] for k in self.bounder.enforced()]
        return sorted({j for each in operations for j in (each.x, each.y)})

    def descend(self) -> bool:
        """Bound the node and, unless that closes it, enter its first case."""
        writer, bounder, objective = self.writer, self.bounder, self.writer.program.objective
        solution = bounder.bound()
        if self.path and (cases := (parent := self.path[-1]).branch.cases):
            value = math.inf if writer.state.is_empty else solution.value
            case = cases[len(writer.state.splits[-1].limits)]
            self.brancher.learn(case, min(value, parent.cutoff) - parent.value)
        if not writer.state.is_empty and self.is_time_to_tighten() and bounder.tighten(self.operands()):
            solution = bounder.bound()
        if not bounder.propagator.propagate():
            return False
        cutoff = writer.upper[objective]
        branch = self.brancher.choose(bounder.relaxation, solution, cutoff - solution.value)
        if branch is None or len(self.path) >= DEEPEST:
            raise Stop("unproven", "one part of the box resists its rules")
        bounder.relaxation.purge(self.path[-1].mark[0] if self.path else len(solution.duals), solution)
        self.path.append(Open(branch, solution.value, cutoff, bounder.relaxation.mark(), bounder.relaxed))
        writer.take(*branch.step)
        return True

    def is_time_to_tighten(self) -> bool:
        return (
            bool(self.path)
            and not self.path[-1].branch.cases
            and sum(not each.branch.cases for each in self.path) % STRIDE == 1
        )

    def ascend(self) -> bool:
        """Enter the next case that is left, if any."""
        writer, bounder = self.writer, self.bounder
        while self.path:
            split = writer.state.splits[-1]
            bounder.propagator.forget(split.rows)
            writer.take("next", [])
            bounder.relaxation.rewind(self.path[-1].mark)
            bounder.relaxed = self.path[-1].relaxed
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
