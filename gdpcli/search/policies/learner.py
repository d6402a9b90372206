"""A turn of the search that learns: restarts of three kinds, each with a share of the work.

One seeks any better point, and so ends in the proof. One searches a neighbourhood of the incumbent, and one
tries to refute a target. All learn into one store, since the last two only make assumptions.
"""

import math
from collections.abc import Callable

from gdpcli.bounding.learning import solver as ends
from gdpcli.bounding.learning.encoding import OBJECTIVE
from gdpcli.bounding.learning.engine import Engine
from gdpcli.heuristics.base import Context
from gdpcli.heuristics.sequencing.list_scheduling import schedule
from gdpcli.heuristics.sequencing.windows import Windows
from gdpcli.search.run import Run

TICKS = 150  # of the solver's work in a unit of the run's
CHECK = 10_000 * TICKS  # the limits are heeded this often
RESTART = 100  # conflicts; a restart for the proof has this many times a number of Luby's sequence
FIRST_CLAUSES, MORE_CLAUSES, MOST_CLAUSES = 3000, 200, 30_000  # the store is halved at a size that grows
NEIGHBOURHOOD_SHARES = 0.1, 0.5  # beside the proof's 1: always, and more while the incumbent is fresh
TARGET_SHARE = 0.05
MOST_STUCK = 10
"""After so many leaves that it can neither close nor split, the solver leaves the model to the tree."""


class Learner:
    def __init__(self, run: Run, context: Context, engine: Engine) -> None:
        self.run, self.context, self.engine = run, context, engine
        self.solver, self.trail = engine.solver, engine.trail
        self.windows = Windows(engine, context.random) if engine.resources else None
        self.followed: list[float] | None = None
        """The incumbent's point, once it is the guide and the cutoff."""
        self.corner: list[float] | None = None
        """A solution that is better than the incumbent, and is yet to be judged."""
        self.spent: dict[Callable[[], None], int] = {self.prove: 0, self.improve: 0, self.raise_bound: 0}
        self.counted = self.restarts = self.stuck = self.improved_at = 0
        self.most_clauses = FIRST_CLAUSES
        self.rise = 0.5
        """The share of the gap by which the next target lies above the bound."""

    def is_done(self) -> bool:
        return self.solver.is_refuted or self.stuck >= MOST_STUCK

    def take_turn(self, work: float) -> None:
        end = self.trail.work + TICKS * work
        if not self.restarts and self.windows and self.restart() and self.followed is None:
            schedule(self.engine)
            self.prove()
        while self.restart() and self.trail.work < end:
            shares = self.shares()
            began, step = self.trail.work, min(shares, key=lambda each: self.spent[each] / shares[each])
            step()
            self.trail.work += 20 * TICKS
            self.spent[step] += self.trail.work - began

    def shares(self) -> dict[Callable[[], None], float]:
        shares: dict[Callable[[], None], float] = {self.prove: 1.0}
        emphasis = self.run.effort.emphasis
        if self.followed is not None and self.windows:
            least, fresh = NEIGHBOURHOOD_SHARES
            shares[self.improve] = emphasis.points * (
                least + fresh * self.improved_at / (1 + self.trail.work)
            )
        if math.isfinite(self.engine.limit - self.trail.root[OBJECTIVE]):
            shares[self.raise_bound] = TARGET_SHARE * emphasis.bounds
        return shares

    def restart(self) -> bool:
        """Go to level 0, and trade points and bounds with the run. False if the solver is done."""
        run, engine, solver = self.run, self.engine, self.solver
        if self.corner is not None:
            before, point, self.corner = run.incumbent.objective, self.corner, None
            run.incumbent.offer(engine.bounder, engine.encoding.columns(point))
            self.stuck += run.incumbent.objective == before
        solver.restart()
        if (best := run.incumbent.point) is not self.followed and best is not None:
            self.followed, self.improved_at = best, self.trail.work
            engine.guide(engine.encoding.image(engine.bounder.program.image(best)))
            engine.cut_off(run.cutoff_bound())
        if solver.restart() and solver.clauses.count > self.most_clauses:
            solver.clauses.reduce(self.most_clauses // 2)
            self.most_clauses = min(MOST_CLAUSES, self.most_clauses + MORE_CLAUSES)
        run.effort.learning += self.trail.work // TICKS - self.counted
        self.counted = self.trail.work // TICKS
        run.frontier.global_bound = max(run.frontier.global_bound, engine.bound())
        return not self.is_done()

    def prove(self) -> None:
        """After a point, aim lower by dichotomy for as long as that is easy. Only the last is judged."""
        self.restarts += 1
        end, share = self.search(RESTART * luby(self.restarts)), 0.3
        while self.corner is not None and (end == ends.CORNER or (share := share / 3) > 0.02):
            self.engine.guide(self.corner)
            best = self.corner[OBJECTIVE]
            if not (self.solver.restart() and best > self.trail.root[OBJECTIVE] > -math.inf):
                return
            gain = max(share * (best - self.trail.root[OBJECTIVE]), 1e-4 * abs(best), 1e-6)
            self.engine.aim_at(best - gain)
            end = self.search(RESTART // 2)

    def improve(self) -> None:
        assert self.windows
        self.windows.assume(self.solver.activity.guide)
        self.windows.settle(is_exhausted=self.search(RESTART) != ends.PAUSED)

    def raise_bound(self) -> None:
        lower = self.trail.root[OBJECTIVE]
        self.engine.aim_at(lower + self.rise * (self.engine.limit - lower))
        is_refuted = self.search(RESTART) == ends.EXHAUSTED
        self.rise = min(0.5, 1.5 * self.rise) if is_refuted else max(0.01, 0.7 * self.rise)

    def search(self, conflicts: int) -> int:
        """Until a better point, so many conflicts, or a small share of all work so far.

        Returns how it ended.
        """
        solver, trail = self.solver, self.trail
        last, due = solver.conflicts + conflicts, 1.2 * trail.work + CHECK
        end, idle = ends.PAUSED, 0
        while end == ends.PAUSED and solver.conflicts < last and trail.work < due:
            self.run.limits.check()
            end = solver.search(last, trail.work + CHECK)
            if end == ends.LEAF and not self.improves_at_leaf():
                # Without a split, only further tangents can close the leaf.
                idle = 0 if solver.relaxation.split() else idle + 1 + 3 * solver.relaxation.is_met
                end = ends.STUCK if idle > 3 else ends.PAUSED
        self.stuck += end == ends.STUCK
        if end == ends.CORNER:
            self.corner = list(solver.point)
        return end

    def improves_at_leaf(self) -> bool:
        designs, effort = self.context.designs, self.run.effort
        began, point = effort.work, self.engine.encoding.columns(list(self.solver.point))
        self.run.incumbent.offer_if_feasible(designs.bounder, point)
        if self.solver.relaxation.is_met and not self.is_improved():
            self.run.incumbent.offer(designs.bounder, point)
        if not self.is_improved() and designs.fix(point) and designs.is_due():
            self.context.solve(designs, point)
        self.trail.work += TICKS * (effort.work - began + 30 + len(point))
        effort.work = began
        return self.is_improved()

    def is_improved(self) -> bool:
        return self.engine.limit_below(self.run.cutoff_bound()) < self.engine.limit


def luby(index: int) -> int:
    """1, 1, 2, 1, 1, 2, 4 and so on, from index 1."""
    while index & (index + 1):
        index -= (1 << (index.bit_length() - 1)) - 1
    return (index + 1) // 2
