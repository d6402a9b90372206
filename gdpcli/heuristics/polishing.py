"""Finds the best point of one design: by successive LPs, and by Ipopt where they show promise."""

import math

from gdpcli.bounding.bounder import Bounder
from gdpcli.heuristics.designs import FIRST_STEP, Designs
from gdpcli.heuristics.local.successive import Descent

LARGEST_FOR_LPS = 3000
"""With more operations than this, the simplex takes longer for a step than Ipopt does."""
IPOPT_WORK = 1000  # for each operation of such a design: some fifty iterations
NEARLY = 0.05
"""A design that is this near to the incumbent before it has converged may yet beat it."""
WORTH_PRESOLVING = 150
"""From this many columns on, the equations that a design makes redundant cost Ipopt more than presolve."""


def least_work(bounder: Bounder) -> int:
    """Of a design that goes straight to Ipopt; otherwise 0."""
    operations = bounder.lifted.operations
    return IPOPT_WORK * operations if operations > LARGEST_FOR_LPS else 0


def solve_design(designs: Designs, start: list[float], first_step: float = FIRST_STEP) -> Descent:
    """For the design that is fixed in the box."""
    best = designs.incumbent.objective
    if designs.bounder.lifted.operations > LARGEST_FOR_LPS:
        polish(designs, start)
        return Descent(math.inf, math.inf, start, False)
    descent = designs.descend(start, first_step)
    if 1e-7 < descent.violation < 1 and descent.objective < best + NEARLY * abs(best):
        # It ended short of the constraints, which small steps often reach.
        descent = min(descent, designs.descend(descent.values, first_step / 30))
    if descent.at_vertex and designs.incumbent.objective < best:
        designs.incumbent.is_polished = descent.violation < 1e-9
    elif descent.violation < 1e-2 and (designs.incumbent.needs_digits or designs.incumbent.point is None):
        margin = NEARLY if descent.violation > 1e-8 and designs.is_unpolished() else -1e-4
        if descent.objective - margin * abs(descent.objective) < best:
            polish(designs, descent.values)
    return descent


def polish(designs: Designs, start: list[float], is_feasible: bool = False) -> None:
    """By Ipopt, for the design that is fixed in the box."""
    bounder = designs.bounder
    if bounder.lifted.columns < WORTH_PRESOLVING or not designs.integers:
        designs.polish(start, is_feasible)
        return
    point = bounder.program.model_point(designs.start(start))
    if design := designs.presolved():
        design.polish(design.bounder.program.image(point), is_feasible)


def polish_incumbent(designs: Designs, bound: float, cutoff_bound: float) -> None:
    """A point within the gap and the tolerance may still be off in a digit where a user would see it."""
    incumbent, slack = designs.incumbent, bound - cutoff_bound
    is_exact = incumbent.is_polished or incumbent.objective - bound <= 1e-9 * abs(incumbent.objective)
    leans = incumbent.max_violation > 1e-9
    if incumbent.point is None or not designs.bounder.lifted.operations or (is_exact and not leans):
        return
    values = designs.bounder.program.image(incumbent.point)
    # One that leans on the tolerance gives way to a cleaner one, if that stays within the gap.
    with incumbent.conceding(max(0.0, 0.5 * slack) if leans else 0.0):
        if designs.fix(values):
            polish(designs, values, is_feasible=True)
