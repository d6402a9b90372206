"""The start values of a model, as a point of a program."""

from gdpcli.bounding.bounder import Bounder
from gdpcli.local.incumbent import Incumbent

VAST = 1e9


def try_origin(bounder: Bounder, incumbent: Incumbent) -> None:
    """The LP's solutions in a vast box lie at its ends, from where the search would take long to come in."""
    lifted, lower, upper = bounder.lifted, bounder.box.lower, bounder.box.upper
    if any(upper[j] - lower[j] > VAST for j in lifted.operand):
        incumbent.sift(bounder, [min(max(0.0, lower[j]), upper[j]) for j in range(lifted.columns)])


def given_start(bounder: Bounder) -> list[float] | None:
    """The columns' values; None if there are no start values.

    A choice whose Booleans have none takes the term that the start comes nearest to meeting.
    """
    lifted, assay = bounder.lifted, bounder.assay
    starts = [column.start for column in bounder.program.columns]
    if starts.count(None) == len(starts):
        return None
    bounds = zip(starts, bounder.box.lower, bounder.box.upper, strict=False)
    assay.take([min(max(start or 0.0, lower), upper) for start, lower, upper in bounds])
    values = list(assay.values)
    for choice in range(lifted.choices):
        terms = lifted.terms[lifted.term_start[choice] : lifted.term_start[choice + 1]]
        if all(starts[lifted.indicator[term]] is None for term in terms):
            nearest = assay.nearest_term(choice)
            around = values[lifted.indicator[lifted.choice_parent[choice]]]
            # Less than whole, so that the integers that have a start are fixed first.
            doubt = 0.01 + 0.4 * assay.excess[nearest] / (1e-9 + sum(assay.excess[term] for term in terms))
            for term in terms:
                values[lifted.indicator[term]] = 1 - doubt if term == nearest and around > 0.5 else 0.45
    return values


def covering(bounder: Bounder, point: list[float]) -> list[float]:
    """The point with the most nonlinear term of each choice, which in a flowsheet builds every unit."""
    lifted, point = bounder.lifted, point.copy()
    for choice in range(lifted.choices):
        terms = lifted.terms[lifted.term_start[choice] : lifted.term_start[choice + 1]]
        sizes = [lifted.first_operation[lifted.scope_end[t]] - lifted.first_operation[t] for t in terms]
        for term, size in zip(terms, sizes, strict=True):
            if min(sizes) < max(sizes):
                point[lifted.indicator[term]] = 0.99 if size == max(sizes) else 0.4
    return point
