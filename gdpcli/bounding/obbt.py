"""Optimisation-based bound tightening (OBBT), which Lee and Grossmann call bound contraction.

Columns are minimised and maximised over the relaxation, below the best objective.
"""

import math
from collections.abc import Iterable

from gdpcli.bounding.bounder import Bounder

MANY_INTEGERS, MOST_UNCHARGED = 200, 500_000  # with so many open, narrower operands close little of the gap


def nonconvex_operands(bounder: Bounder) -> list[int]:
    """The columns of the selected scopes whose bounds shape an envelope."""
    lifted = bounder.lifted
    found = {lifted.operand[p]: None for k in bounder.nonconvex() for p in (2 * k, 2 * k + 1)}
    lower, upper = bounder.box.lower, bounder.box.upper
    return [j for j in found if lower[lifted.indicator[lifted.owner[j]]] > 0.5 and lower[j] < upper[j]]


def reduction(before: float, after: float) -> float:
    """The share of a width that is gone."""
    return float(after < before) if before in (0, math.inf) else 1 - after / before


def reduction_percent(bounder: Bounder, widths: dict[int, float]) -> float:
    """The mean reduction of some columns, from the widths that they had."""
    lower, upper = bounder.box.lower, bounder.box.upper
    shares = [reduction(width, upper[j] - lower[j]) for j, width in widths.items()]
    return round(100 * sum(shares) / max(1, len(shares)), 2)


class Contraction:
    """The relaxation of the box as it is now, loaded for many objectives."""

    def __init__(self, bounder: Bounder) -> None:
        self.bounder = bounder
        bounder.relaxation.build(bounder.cuts)
        bounder.relaxation.add_cutoff()
        if bounder.witness:
            bounder.witness.check_rows(bounder.relaxation)
        bounder.lp.begin_extremes()
        bounder.has_reduced_costs = False

    def push(self, column: int, sign: int) -> bool:
        """Raise a lower bound (sign 1) or lower an upper one (-1). False if the box is empty."""
        bounder = self.bounder
        if bounder.matrix.position[column] < 0 or bounder.matrix.rows == 0:
            return True
        bounder.limits.check()
        bound = bounder.lp.extreme(column, sign)
        bounder.account()
        lower, upper = (bound, math.inf) if sign > 0 else (-math.inf, -bound)
        return bounder.audit("contraction", bound < math.inf and bounder.box.tighten(column, lower, upper))


def contract(bounder: Bounder, columns: Iterable[int], budget: float) -> bool:
    """Push both bounds of some columns, within a budget of work. False if the box is empty.

    A bound that any LP's solution comes close to cannot move much, and is skipped. An LP that
    does move its bound is not charged.
    """
    effort, box = bounder.effort, bounder.box
    end = effort.work + budget
    latest = end + MOST_UNCHARGED if len(bounder.undecided()) > MANY_INTEGERS else math.inf
    solved = bounder.lp.solved
    if not bounder.propagate():
        return False
    contraction = Contraction(bounder)
    pending = [(column, sign) for sign in (1, -1) for column in columns]
    while pending and effort.work < min(end, latest):
        if solved:
            pending = bounder.solution.far_from_bounds(pending)
        if not pending:
            break
        column, sign = pending.pop()
        width, work = box.upper[column] - box.lower[column], effort.work
        if not contraction.push(column, sign):
            return False
        if box.upper[column] - box.lower[column] < 0.9 * width:
            end += effort.work - work
        solved = bounder.lp.solved
    return bounder.propagate()
