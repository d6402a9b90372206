"""What a heuristic is, and what all of them share."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from random import Random
from typing import NamedTuple

from gdpcli.bounding.bounder import State
from gdpcli.bounding.box import Branch
from gdpcli.bounding.relaxation import Cut
from gdpcli.heuristics.designs import FIRST_STEP, Designs
from gdpcli.heuristics.polishing import polish, solve_design

type SubtreeSearch = Callable[[tuple[Branch, ...], Callable[[list[float]], None], tuple[Cut, ...]], bool]
"""Searches a small tree within some branches and rows, and hands on each whole point. True if exhausted."""


class Focus(NamedTuple):
    """The node at hand, with its subproblem's designs and the solution of its relaxation."""

    designs: Designs
    state: State
    bound: float
    point: list[float]
    is_whole: bool


class Context:
    """`designs` are those of the whole model, and the points are in its columns.

    The centre is the incumbent or, while there is none, the design that came nearest to feasibility.
    """

    def __init__(self, designs: Designs, search_subtree: SubtreeSearch, seed: int = 0) -> None:
        self.designs = designs
        self.search_subtree = search_subtree
        self.random = Random(seed)
        self.centre: list[float] = []
        self.violation = math.inf
        self.start: list[float] | None = None
        """From the model's start values."""
        self.followed: list[float] | None = None
        """The incumbent's point, once it is the centre."""
        self.moves: list[Branch] = []
        self.untried: list[Branch] = []
        self.neighbourhood_size = max(4.0, min(30.0, len(designs.integers) / 4))
        self.failures = 0
        self.is_convex = not designs.bounder.nonconvex()
        """Then all starts lead to the same point of a design."""

    def consider(self, values: list[float], violation: float) -> None:
        if violation < 0.95 * self.violation or not self.centre:
            self.centre, self.violation = values, violation
            self.moves = [move for column in self.designs.integers for move in self.moves_of(column)]
            self.untried = self.random.sample(self.moves, len(self.moves))

    def follow_incumbent(self) -> None:
        if (point := self.designs.incumbent.point) is not self.followed and point is not None:
            self.followed, self.centre = point, []
            self.consider(self.designs.bounder.program.image(point), 0.0)

    def moves_of(self, column: int) -> list[Branch]:
        value, known = round(self.centre[column]), self.designs.bounder.program.columns[column]
        up, down = Branch(column, value + 1, math.inf), Branch(column, -math.inf, value - 1)
        is_term = self.designs.bounder.lifted.scope_of_indicator[column]
        return [up] * (value < known.upper) + [down] * (value > known.lower and not is_term)

    def search(self, branches: Sequence[Branch], rows: Sequence[Cut] = ()) -> bool:
        """A small tree of the whole model, whose whole points are completed. True if it is exhausted."""
        return self.search_subtree(tuple(branches), partial(self.complete, self.designs), tuple(rows))

    def complete(self, designs: Designs, point: list[float]) -> None:
        """From a point whose integers are whole. While nothing is found, Ipopt gets an ever rarer try."""
        incumbent = designs.incumbent
        incumbent.offer_if_feasible(designs.bounder, point)
        if designs.bounder.lifted.operations and designs.fix(point):
            self.solve(designs, point)
            self.failures += incumbent.point is None
            if incumbent.point is None and self.failures > 2 and self.failures.bit_count() == 1:
                polish(designs, point)

    def solve(self, designs: Designs, start: list[float], first_step: float = FIRST_STEP) -> float:
        """The design that is fixed in the box. Returns the violation that is left."""
        descent = solve_design(designs, start, first_step)
        if designs is self.designs:
            self.consider(descent.values, descent.violation)
        return descent.violation


class Heuristic:
    """It offers what it finds to the incumbent, may leave any box changed, and never sets a bound."""

    repeats = True
    """Whether it may run more than once at a node."""
    needs_lps = True
    """Then its first run is likely to cost a few times what the root's relaxation did."""

    def __init__(self, context: Context) -> None:
        self.context, self.designs, self.random = context, context.designs, context.random
        self.bounder = context.designs.bounder
        self.runs = self.work = self.successes = 0
        """The schedule counts them."""

    def applies(self, focus: Focus) -> bool:
        return True

    def run(self, focus: Focus) -> None:
        raise NotImplementedError
