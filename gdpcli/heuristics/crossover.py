"""Crossover: from an interior point to a vertex nearby, where what is not used is exactly at its bound.

An interior-point method that is stopped early, or that ends on a face of optima, leaves a little in every
variable. Such a point can be feasible and the best so far. Short steps of successive LPs reach a vertex.
"""

import math
from collections.abc import Sequence

from gdpcli.heuristics.candidates import Candidate
from gdpcli.heuristics.designs import Designs
from gdpcli.heuristics.incumbent import Incumbent
from gdpcli.heuristics.polishing import LARGEST_FOR_LPS
from gdpcli.model.problem import Model

NEAR = 1e-3  # of 1, or of a smaller range; a value that is closer to a bound is likely to belong on it
FIRST_STEP = 1e-3  # of an operand's range; the point is nearly a local optimum already
CONCEDED = 1e-7  # of the objective, which the steps of the LPs do not resolve


def near_bounds(model: Model, point: Sequence[float]) -> int:
    """How many values are close to a bound, but not on it."""
    return sum(
        0 < min(x - each.lower, each.upper - x) < NEAR * min(1.0, each.upper - each.lower)
        for each, x in zip(model.variables, point, strict=True)
    )


def cross_over(designs: Designs) -> bool:
    """Replace the incumbent by a vertex that is as good and has fewer such values. True if there is one."""
    incumbent, bounder = designs.incumbent, designs.bounder
    if incumbent.point is None or bounder.lifted.operations > LARGEST_FOR_LPS:
        return False
    if not (before := near_bounds(incumbent.model, incumbent.point)):
        return False
    values = bounder.program.image(incumbent.point)
    designs.box.cut_off(math.inf)
    if not designs.fix(values):
        return False
    vertex = Incumbent(incumbent.judge, lambda: None)
    vertex.offer(bounder, designs.successive.descend(designs.start(values), math.inf, FIRST_STEP).values)
    if vertex.point is None or vertex.verdict is None or near_bounds(vertex.model, vertex.point) >= before:
        return False
    if is_as_good := vertex.objective <= incumbent.objective + CONCEDED * abs(incumbent.objective):
        incumbent.accept(Candidate(vertex.objective, vertex.point, vertex.verdict))
    return is_as_good
