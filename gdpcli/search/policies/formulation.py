"""Chooses the hull or big-M for each disjunction."""

import math

from gdpcli.bounding.bounder import Bounder

MOST_COPIES = 6000
"""With more than this the hull's LP would take the whole run."""
LONG, NARROW = 100, 4  # terms and columns
SMALL_GROWTH = 1.6  # of the LP's size; up to this the hull is taken untried
WORTHWHILE = 0.05  # of the root's bound; a smaller gain does not pay for a larger LP


def choose_relaxations(bounder: Bounder, *, is_root_typical: bool = True) -> None:
    """The hull, but not for orderings, and not if it makes the LP much larger for the same bound.

    The root's bound is not typical if the hull gains only once some operands have been narrowed.
    """
    lifted, wants_hull, state = bounder.lifted, bounder.relaxation.wants_hull, bounder.save()
    long = [choice for choice in range(lifted.choices) if _is_long(bounder, choice)]
    affordable = lifted.entries - lifted.columns <= MOST_COPIES
    hulls = [choice for choice in range(lifted.choices) if affordable and not _is_ordering(bounder, choice)]

    def size_with(chosen: list[int]) -> int:
        for choice in range(lifted.choices):
            wants_hull[choice] = False
        for choice in (*chosen, *long):
            wants_hull[choice] = True
        bounder.enter(state)
        bounder.relaxation.build([])
        return bounder.matrix.rows + 2 * bounder.matrix.columns

    if SMALL_GROWTH * size_with([]) < size_with(hulls) and is_root_typical:
        tight = bounder.relax(math.inf, 5, 0.01)
        size_with([])
        loose = bounder.relax(math.inf, 5, 0.01)
        size_with(hulls if tight > loose + WORTHWHILE * abs(tight) else [])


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
