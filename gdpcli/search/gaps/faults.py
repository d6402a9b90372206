"""What the solution of a relaxation has wrong, and what each fault is likely to be worth.

A violated operation is worth its violation times the duals of its estimators. A fractional integer is worth
what its pseudocosts expect from rounding it.
"""

import math
from collections import defaultdict
from heapq import nlargest
from typing import NamedTuple

from gdpcli.bounding.bounder import Bounder
from gdpcli.gaps import Fault
from gdpcli.search.splits import Split
from gdpcli.search.subproblem import Subproblem

MOST_FAULTS = 300  # of each kind; they stand for the rest, since each is traced in Python
PRICED = (
    0.8  # of what is unexplained; the rest follows the sizes, as a degenerate LP leaves many without a price
)
LEAST_UNEXPLAINED = 0.1  # of the gap


class Flaw(NamedTuple):
    """`column` is the result of an operation, an indicator, or another integer."""

    fault: Fault
    column: int
    worth: float


def measured(subproblem: Subproblem, gap: float) -> list[Flaw]:
    """Of the solution that is loaded. `gap` is from its bound to the incumbent, or a guess at that.

    Prices hold only near the solution, and leave much of the gap unexplained. The operations and the integers
    share that part by how far the worst of each is off, or by their prices once branching has given some.
    """
    bounder = subproblem.bounder
    violated = bounder.solution.violated()
    splits = {j: subproblem.splitter.at_fraction(j) for j in bounder.solution.fractional()}
    result = bounder.lifted.result
    missed = [Flaw("nonlinear", result[each.operation], min(4 * each.relative, 1.0)) for each in violated]
    mixed = _one_for_each_choice(
        bounder, {j: 4 * down.distance * up.distance for j, (down, up) in splits.items()}
    )
    priced = (
        []
        if bounder.lp.unbounded
        else [flaw._replace(worth=each.worth) for flaw, each in zip(missed, violated, strict=True)]
    )
    expected = _expected(subproblem, splits)
    unexplained = max(gap - _total(priced) - _total(expected), LEAST_UNEXPLAINED * gap)
    weights = [_total(priced), _total(expected)] if expected else [_worst(missed), _worst(mixed)]
    nonlinear, discrete = (unexplained * weight / (sum(weights) or 1.0) for weight in weights)
    priced = _scaled(priced, _total(priced) + PRICED * nonlinear)
    operations = priced + _scaled(missed, (1 - PRICED if priced else 1) * nonlinear)
    return _largest(operations) + _largest(_scaled(expected or mixed, _total(expected) + discrete))


def counted(bounder: Bounder) -> list[Flaw]:
    """Without a solution, each nonconvex operation and each open integer counts alike."""
    result = bounder.lifted.result
    operations = [Flaw("nonlinear", result[k], 1.0) for k in bounder.nonconvex()]
    integers = _one_for_each_choice(bounder, dict.fromkeys(bounder.undecided(), 1.0))
    every = 1 + (len(operations) + len(integers)) // MOST_FAULTS
    return operations[::every] + integers[::every]


def _expected(subproblem: Subproblem, splits: dict[int, Split]) -> list[Flaw]:
    """The mean gain of rounding at random. Nothing, while no branch has gained."""
    estimate = subproblem.pseudocosts.estimate
    gains = {
        j: estimate(down) * up.distance + estimate(up) * down.distance for j, (down, up) in splits.items()
    }
    return _one_for_each_choice(subproblem.bounder, gains) if any(gains.values()) else []


def _total(flaws: list[Flaw]) -> float:
    return sum(flaw.worth for flaw in flaws)


def _worst(flaws: list[Flaw]) -> float:
    return max((flaw.worth for flaw in flaws), default=0.0)


def _one_for_each_choice(bounder: Bounder, worths: dict[int, float]) -> list[Flaw]:
    """Deciding a choice rounds all of its indicators."""
    lifted, flaws, choices = bounder.lifted, [], defaultdict(list)
    for column, worth in worths.items():
        if scope := lifted.scope_of_indicator[column]:
            choices[lifted.choice_of[scope]].append((worth, column))
        else:
            flaws.append(Flaw("integers", column, worth))
    return flaws + [Flaw("terms", column, worth) for worth, column in map(max, choices.values())]


def _largest(flaws: list[Flaw]) -> list[Flaw]:
    kept = nlargest(MOST_FAULTS, flaws, key=lambda flaw: flaw.worth)
    return _scaled(kept, _total(flaws))


def _scaled(flaws: list[Flaw], total: float) -> list[Flaw]:
    worth = _total(flaws)
    if not (0 < worth < math.inf and total < math.inf):
        return []
    return [flaw._replace(worth=total * (flaw.worth / worth)) for flaw in flaws]
