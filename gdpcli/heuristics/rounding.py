"""The rules by which a dive rounds. Each orders the fractional columns, and gives each a direction."""

import math
from collections.abc import Callable

from gdpcli.bounding.bounder import Bounder
from gdpcli.bounding.box import Branch

type Rule = Callable[[Bounder, list[int]], list[Branch]]


def up(column: int, value: float) -> Branch:
    return Branch(column, math.ceil(value), math.inf)


def _down(column: int, value: float) -> Branch:
    return Branch(column, -math.inf, math.floor(value))


def opposite(rounding: Branch) -> Branch:
    if rounding.upper == math.inf:
        return Branch(rounding.column, -math.inf, rounding.lower - 1)
    return Branch(rounding.column, rounding.upper + 1, math.inf)


def to_nearest(column: int, value: float) -> Branch:
    return up(column, value) if value % 1 >= 0.5 else _down(column, value)


def upward(bounder: Bounder, fractional: list[int]) -> list[Branch]:
    """Rounding up is what decides a choice, so the largest fraction goes first."""
    point = bounder.matrix.point
    return [up(j, point[j]) for j in sorted(fractional, key=lambda j: -(point[j] % 1))]


def nearest(bounder: Bounder, fractional: list[int]) -> list[Branch]:
    point = bounder.matrix.point
    return [to_nearest(j, point[j]) for j in sorted(fractional, key=lambda j: -abs(point[j] % 1 - 0.5))]


def by_terms(bounder: Bounder, fractional: list[int]) -> list[Branch]:
    """Select the term that the solution is nearest to, first in the choices that it is farthest from."""
    lifted, violations = bounder.lifted, bounder.violations
    choices = {lifted.choice_of[lifted.scope_of_indicator[j]] for j in fractional} - {-1}
    terms = sorted(map(violations.nearest_term, sorted(choices)), key=lambda term: -violations.excess[term])
    unmet = [term for term in terms if violations.excess[term] > 0]
    selections = [Branch(lifted.indicator[t], 1, math.inf) for t in unmet or terms if bounder.is_open(t)]
    return selections or upward(bounder, fractional)


def guided(guide: list[float]) -> Rule:
    """Towards a point, the columns that are nearest to it first."""

    def rule(bounder: Bounder, fractional: list[int]) -> list[Branch]:
        point = bounder.matrix.point
        order = sorted(fractional, key=lambda j: abs(point[j] - guide[j]))
        return [up(j, point[j]) if guide[j] > point[j] else _down(j, point[j]) for j in order]

    return rule


RULES: tuple[Rule, ...] = (upward, by_terms, nearest)
