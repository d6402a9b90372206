"""Dives: round a few integers, solve again, and go on until all are whole."""

import math
from collections.abc import Sequence

from gdpcli.bounding.bounder import State
from gdpcli.bounding.box import Branch
from gdpcli.heuristics.base import Focus, Heuristic
from gdpcli.heuristics.designs import Designs
from gdpcli.heuristics.rounding import RULES, Rule, guided, opposite


class Dive(Heuristic):
    """On the relaxation of the node at hand. The rules take turns; among plain choices, terms go first."""

    repeats = False

    def run(self, focus: Focus) -> None:
        if point := focus.point if focus.is_whole else self.dive(focus):
            self.context.complete(focus.designs, point)

    def dive(self, focus: Focus) -> list[float] | None:
        bounder, rules = focus.designs.bounder, list(RULES)
        if self.context.followed and focus.designs is self.designs:
            rules.append(guided(self.context.centre))
        mostly_plain = 2 * sum(bounder.violations.is_plain) > bounder.lifted.choices
        rule = rules[(self.runs + mostly_plain) % len(rules)]
        return Diver(focus.designs).dive(focus.state, rule, 20_000 + 0.2 * bounder.effort.work)


class Diver:
    """Its methods leave the bounder's box changed. Each dive gives a point with whole integers, or None."""

    def __init__(self, designs: Designs) -> None:
        self.designs = designs
        self.bounder = designs.bounder
        self.box = designs.box
        self.incumbent = designs.incumbent

    def resolve(self) -> bool:
        """Propagate and relax. False unless the box may hold a better point."""
        best = self.incumbent.objective
        self.bounder.cut_off(best)
        return self.box.propagate() and self.bounder.relax(best, 1) < best and self.bounder.lp.solved

    def dive(self, state: State, rule: Rule, budget: float) -> list[float] | None:
        """On the relaxation. Past its budget of work, it takes ever longer strides."""
        bounder = self.bounder
        end, stride, best = bounder.effort.work + budget, 1.0, self.incumbent.objective
        bounder.restore(state)
        if not self.resolve():
            return None
        for _ in range(20 + 2 * len(self.designs.integers)):
            if not (fractional := bounder.solution.fractional()):
                return bounder.point()
            self.incumbent.offer_if_feasible(bounder)
            roundings = rule(bounder, fractional)
            stride *= 2 if bounder.effort.work > end else 1
            count = int(min(max(stride, len(roundings) / 8), len(roundings)))
            if self.incumbent.objective < best or (best < math.inf and bounder.effort.is_overdue()):
                break
            if not self.step(roundings[:count]):
                break
        return None

    def step(self, roundings: list[Branch]) -> bool:
        """Take some roundings, or else the first alone, or else its opposite."""
        state = self.bounder.save()
        for attempt in [roundings] * (len(roundings) > 1) + [roundings[:1], [opposite(roundings[0])]]:
            self.bounder.restore(state)
            if self.box.follow_where_possible(attempt) and self.resolve():
                return True
        return False

    def repair(self, guide: list[float], first: Sequence[Branch] = ()) -> bool:
        """Fix a design near a guide, letting the relaxation say which integers must give way."""
        self.bounder.restore(self.designs.top)
        if not (self.box.follow_where_possible(first) and self.box.propagate()):
            return False
        point = self.dive(self.bounder.save(), guided(guide), 0)
        return point is not None and self.designs.fix(point)
