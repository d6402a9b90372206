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

FIRST_STEP = 1e-3  # of an operand's range; the point is nearly a local optimum already
CONCEDED = 1e-7  # of the objective, which the steps of the LPs do not resolve
NOISE = 1e-11  # of 1 or of a bound; the way back from presolve leaves less than that


def can_cross_over(designs: Designs) -> bool:
    return bool(designs.bounder.lifted.operations <= LARGEST_FOR_LPS)


def cross_over(designs: Designs) -> bool:
    """Replace the incumbent by a vertex that is as good, and has more values at their bounds. True if so."""
    incumbent, bounder, model = designs.incumbent, designs.bounder, designs.incumbent.model
    if incumbent.point is None or not can_cross_over(designs):
        return False
    values = bounder.program.image(incumbent.point)
    designs.box.cut_off(math.inf)
    if not designs.fix(values):
        return False
    apart = Incumbent(incumbent.judge, lambda: None)  # the search's own takes only what is better
    apart.offer(bounder, designs.successive.descend(designs.start(values), math.inf, FIRST_STEP).values)
    if apart.point is None or apart.verdict is None:
        return False
    vertex = apart.judged(_snapped(model, apart.point))
    if vertex.verdict.is_strained or not math.isclose(vertex.objective, apart.objective, rel_tol=NOISE):
        vertex = Candidate(apart.objective, apart.point, apart.verdict)
    is_as_good = vertex.objective <= incumbent.objective + CONCEDED * abs(incumbent.objective)
    is_taken = is_as_good and _at_bounds(model, vertex.point) > _at_bounds(model, incumbent.point)
    if is_taken:
        incumbent.accept(vertex)
    return is_taken


def _at_bounds(model: Model, point: Sequence[float]) -> int:
    return sum(x in (each.lower, each.upper) for each, x in zip(model.variables, point, strict=True))


def _snapped(model: Model, point: Sequence[float]) -> list[float]:
    """A guess, which the solution checker has to confirm."""
    return [
        next(
            (end for end in (each.lower, each.upper) if math.isclose(x, end, rel_tol=NOISE, abs_tol=NOISE)), x
        )
        for each, x in zip(model.variables, point, strict=True)
    ]
