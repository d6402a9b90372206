"""Where local solves begin: the origin, the model's start values, and random points."""

from collections.abc import Sequence

from gdpcli.bounding.bounder import Bounder
from gdpcli.heuristics.base import Context
from gdpcli.heuristics.designs import Designs
from gdpcli.heuristics.diving import Diver
from gdpcli.heuristics.incumbent import Incumbent
from gdpcli.lifting.program import Program

VAST = 1e9  # an operand's width; no engineer's range is that wide
REACHES = (
    0.01,
    0.1,
    1.0,
    1.0,
    10.0,
    100.0,
    1000.0,
)  # times a value's size; nothing tells the scale of an open range


def try_origin(bounder: Bounder, incumbent: Incumbent) -> None:
    """The LP's solutions in a vast box lie at its ends, from where the search would take long to come in."""
    lifted, lower, upper = bounder.lifted, bounder.box.lower, bounder.box.upper
    if any(upper[j] - lower[j] > VAST for j in lifted.operand):
        origin = [min(max(0.0, lower[j]), upper[j]) for j in range(lifted.columns)]
        incumbent.offer_if_feasible(bounder, origin)


def offer_start(context: Context) -> None:
    """The start values as they are, which may be an earlier run's answer."""
    bounder = context.designs.bounder
    if (start := given_start(bounder)) is not None:
        context.designs.incumbent.offer_if_feasible(bounder, start)


def use_start(context: Context) -> None:
    """Solve the design of the start values or, if that gives no point, the one with every unit."""
    designs, bounder, incumbent = context.designs, context.designs.bounder, context.designs.incumbent
    start = context.start = given_start(bounder)
    if start is None:
        return
    incumbent.offer_if_feasible(bounder, start)
    for point in (start, covering(bounder, start)):
        if (point is start or incumbent.point is None) and designs.fix(point) and designs.visit() == 1:
            context.solve(designs, point)


def try_idle(designs: Designs) -> None:
    """Doing nothing: the terms nearest to the origin, if one LP can complete them."""
    bounder, lifted = designs.bounder, designs.bounder.lifted
    if not designs.fix(with_nearest_terms(bounder, [None] * lifted.columns)):
        return
    is_linear = all(designs.box.upper[lifted.indicator[scope]] < 0.5 for scope in lifted.operation_scope)
    if is_linear and Diver(designs).resolve():
        designs.incumbent.offer_if_feasible(bounder)


def given_start(bounder: Bounder) -> list[float] | None:
    """The columns' values; None if there are no start values."""
    starts = [column.start for column in bounder.program.columns]
    return None if starts.count(None) == len(starts) else with_nearest_terms(bounder, starts)


def with_nearest_terms(bounder: Bounder, starts: Sequence[float | None]) -> list[float]:
    """A choice whose Booleans have no start takes the term that the others come nearest to meeting."""
    lifted, violations = bounder.lifted, bounder.violations
    bounds = zip(starts, bounder.box.lower, bounder.box.upper, strict=False)
    violations.take([min(max(start or 0.0, lower), upper) for start, lower, upper in bounds])
    values = list(violations.values)
    for choice in range(lifted.choices):
        terms = lifted.terms[lifted.term_start[choice] : lifted.term_start[choice + 1]]
        if all(starts[lifted.indicator[term]] is None for term in terms):
            nearest = violations.nearest_term(choice)
            around = values[lifted.indicator[lifted.choice_parent[choice]]]
            # Less than whole, so that the integers that have a start are fixed first.
            total = 1e-9 + sum(violations.excess[term] for term in terms)
            doubt = 0.01 + 0.4 * violations.excess[nearest] / total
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


def flat_starts(program: Program) -> list[list[float]]:
    """The start values, with 1 for all the rest, and with 0. A product has no slope at 0, so that comes last.

    But start values are usually given for just those variables that should not be 0.
    """
    starts = [column.start for column in program.columns]
    values = (1.0, 0.0) if starts.count(None) == len(starts) else (0.0, 1.0)
    return [[value if start is None else start for start in starts] for value in values]


def random_start(context: Context, *, is_first: bool = False) -> list[float]:
    """A known point with some or all of its free columns drawn anew, or all of them shaken a little."""
    random, box, lifted = context.random, context.designs.box, context.designs.bounder.lifted
    given = context.start or [0.0] * lifted.columns
    known = context.centre if context.centre and not is_first and random.random() < 0.6 else given
    if known is given:
        share, reach = 1.0, (REACHES[0] if context.start else 1.0) if is_first else random.choice(REACHES)
    else:
        share, reach = random.choice(((0.03, 10.0), (0.1, 10.0), (0.3, 1.0), (1.0, 0.05), (1.0, 0.3)))
    start = context.designs.start(known)
    for column in range(lifted.columns):
        if lifted.definition[column] < 0 and random.random() < share:
            value, lower, upper = start[column], box.lower[column], box.upper[column]
            radius = reach * min(1 + abs(value), upper - lower)
            start[column] = random.uniform(max(lower, value - radius), min(upper, value + radius))
    return start
