"""A presolved program with all that the tree needs for it: the whole model, or one selection of terms."""

import math
from functools import cached_property
from typing import NamedTuple

from gdpcli.bounding.ties import Ties
from gdpcli.exact.numbers import Ball, is_sharp, nearest
from gdpcli.exact.rationals import ZERO, Rational, common_step
from gdpcli.heuristics.designs import Designs
from gdpcli.lifting.forms import offset, variable_part
from gdpcli.lifting.program import Program
from gdpcli.search.pseudocosts import Pseudocosts
from gdpcli.search.splits import Splitter


class Restriction(NamedTuple):
    """What a subproblem was presolved with: the columns' lower then upper bounds, and the best objective.

    The columns are those of the subproblem that `parent` makes, or else of the whole model.
    """

    bounds: bytes
    cutoff: float
    parent: Restriction | None = None

    def lineage(self) -> list[Restriction]:
        """From the one that speaks of the whole model down to this."""
        return [*self.parent.lineage(), self] if self.parent else [self]


class Subproblem:
    def __init__(self, designs: Designs) -> None:
        self.bounder = bounder = designs.bounder
        self.restriction: Restriction | None = None
        self.designs = designs
        self.pseudocosts = Pseudocosts(bounder.lifted.columns)
        self.splitter = Splitter(bounder)
        self.step = nearest(step := _objective_step(bounder.program))
        self.offset = nearest(offset(bounder.program.objective)) if step else 0.0

    @cached_property
    def ties(self) -> Ties:
        return Ties(self.bounder)

    def objective_cutoff(self, best: float) -> float:
        """The highest objective that would be an improvement."""
        if not 1e-4 * abs(best) < self.step:
            return best
        blur = self.blur(best)
        steps = math.ceil((best - blur - self.offset) / self.step) - 1
        return min(best, self.offset + self.step * (steps + 0.01) + blur)

    def rounded(self, bound: float) -> float:
        """Raise a bound to the next value that the objective can take."""
        if not (self.step and abs(bound) < 1e15 * self.step):
            return bound
        blur = self.blur(bound)
        steps = math.ceil((bound - blur - self.offset) / self.step - 1e-9)
        return max(bound, self.offset + self.step * steps - blur)

    def blur(self, objective: float) -> float:
        """The rounding error of counting the steps to a value."""
        return 1e-15 * (abs(objective) + abs(self.offset))


def _objective_step(program: Program) -> Rational:
    """A number of which the objective is always a multiple, apart from its constant; or 0."""
    terms = variable_part(program.objective)
    is_whole = all(program.columns[j].integer and type(a) is not Ball for j, a in terms.items())
    return common_step(terms.values()) if is_whole and is_sharp(offset(program.objective)) else ZERO
