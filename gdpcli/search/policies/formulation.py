"""Chooses the hull or big-M for each disjunction."""

import math
from bisect import bisect
from itertools import accumulate

from gdpcli.bounding.bounder import Bounder

LEAST_COPIES = 6000
"""The hulls may have so many copies of columns, or as many as the model has nonzeros."""
LONG, NARROW = 100, 4  # terms and columns
SMALL_GROWTH = 1.6  # of the LP's size; up to this the hull is taken untried
WORTHWHILE = 0.05  # of the root's bound; a smaller gain does not pay for a larger LP


def choose_relaxations(bounder: Bounder, *, is_root_typical: bool = True) -> None:
    """The hull, but not for orderings, and not if it makes the LP much larger for the same bound.

    The root's bound is not typical if the hull gains only once some operands have been narrowed.
    """
    long = [choice for choice in range(bounder.lifted.choices) if _is_long(bounder, choice)]
    hulls = [*long, *_affordable(bounder)]
    if not is_root_typical or hulls == long or _size(bounder, hulls) <= SMALL_GROWTH * _size(bounder, long):
        _choose(bounder, hulls)
    else:
        loose, solved = bounder.relax(math.inf, 5, 0.01), bounder.save()
        _choose(bounder, hulls)
        tight = bounder.relax(math.inf, 5, 0.01)
        if not tight > loose + WORTHWHILE * abs(tight):
            bounder.enter(solved)
            _choose(bounder, long)


def _choose(bounder: Bounder, hulls: list[int]) -> None:
    """All other choices get big-M."""
    relaxation = bounder.relaxation
    for choice in range(bounder.lifted.choices):
        relaxation.wants_hull[choice] = False
    for choice in hulls:
        relaxation.wants_hull[choice] = True
    relaxation.origin = None


def _size(bounder: Bounder, hulls: list[int]) -> int:
    _choose(bounder, hulls)
    bounder.relaxation.build([])
    return bounder.matrix.rows + 2 * bounder.matrix.columns


def _affordable(bounder: Bounder) -> list[int]:
    """The choices that are no orderings, those with the fewest copies first, while the budget lasts."""
    lifted = bounder.lifted
    terms, support = lifted.term_start, lifted.support_start
    copies = {
        choice: (terms[choice + 1] - terms[choice]) * (support[choice + 1] - support[choice])
        for choice in range(lifted.choices)
        if not _is_ordering(bounder, choice)
    }
    order, budget = sorted(copies, key=copies.__getitem__), max(LEAST_COPIES, lifted.row_start[lifted.rows])
    return order[: bisect(list(accumulate(map(copies.__getitem__, order))), budget)]


def _is_long(bounder: Bounder, choice: int) -> bool:
    """Whether it has many terms on few columns, as a long curve has. Its hull is then as small as big-M."""
    lifted = bounder.lifted
    terms = lifted.term_start[choice + 1] - lifted.term_start[choice]
    return terms > LONG and lifted.support_start[choice + 1] - lifted.support_start[choice] <= NARROW


def _is_ordering(bounder: Bounder, choice: int) -> bool:
    """Whether its terms are linear inequalities between columns, as in "before or after"."""
    lifted = bounder.lifted
    terms = lifted.terms[lifted.term_start[choice] : lifted.term_start[choice + 1]]
    first, last = terms[0], lifted.scope_end[terms[-1]]
    if lifted.first_operation[first] < lifted.first_operation[last]:
        return False
    rows, start = range(lifted.first_row[first], lifted.first_row[last]), lifted.row_start
    return all(lifted.row_lower[k] < lifted.row_upper[k] and start[k + 1] - start[k] > 1 for k in rows)
