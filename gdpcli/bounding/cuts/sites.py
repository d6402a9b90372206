"""Finds economies of scale: a cost above a concave function of a size, which is above a sum of flows."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from gdpcli.lifting.lifted import Lifted
from gdpcli.lifting.program import ROOT
from gdpcli.operators.base import Operator
from gdpcli.operators.exponential import LOG
from gdpcli.operators.power import Power

FEWEST_FLOWS, MOST_FLOWS = 5, 300  # with fewer, branching does as well; with more, a cut is too dense


class Curve(NamedTuple):
    """``c >= constant + factor * z``, for an operation z."""

    operation: int
    factor: float
    constant: float


class Site(NamedTuple):
    """Its `terms` are those of one choice, or the root alone. Some have a curve."""

    cost: int
    size: int
    terms: list[int]
    curves: dict[int, Curve]


def find_sites(lifted: Lifted) -> list[tuple[Site, list[int]]]:
    """Each with the rows that may hold its size above a sum."""
    return [(site, rows) for site in _sites(lifted) if (rows := _sums(lifted, site.size))]


def _is_concave(operator: Operator) -> bool:
    """For arguments from 0 up."""
    return operator is LOG or (isinstance(operator, Power) and 0 < operator.exponent < 1)


def _sites(lifted: Lifted) -> list[Site]:
    sites: dict[tuple[int, int, int], Site] = {}
    for operation, operator in enumerate(lifted.operators):
        if not _is_concave(operator):
            continue
        size, scope = lifted.operand[2 * operation], lifted.operation_scope[operation]
        if lifted.owner[size] != ROOT or lifted.parent[scope] != ROOT:
            continue
        choice = lifted.choice_of[scope]
        terms = lifted.terms[lifted.term_start[choice] : lifted.term_start[choice + 1]] if scope else [ROOT]
        own = [(lifted.result[operation], Curve(operation, 1.0, 0.0))]
        for cost, curve in _costs(lifted, operation) if scope else own:
            sites.setdefault((cost, size, choice), Site(cost, size, list(terms), {})).curves[scope] = curve
    return list(sites.values())


def _costs(lifted: Lifted, operation: int) -> Iterator[tuple[int, Curve]]:
    """The root's columns that a row of the operation's term holds above a multiple of it."""
    result, scope = lifted.result[operation], lifted.operation_scope[operation]
    for row in _rows_of(lifted, result):
        first = lifted.row_start[row]
        if lifted.row_scope[row] == scope and lifted.row_start[row + 1] == first + 2:
            k = first + (lifted.row_column[first] == result)
            cost, own, other = lifted.row_column[k], lifted.row_value[k], lifted.row_value[2 * first + 1 - k]
            side = lifted.row_lower[row] if own > 0 else lifted.row_upper[row]
            if lifted.owner[cost] == ROOT and own * other < 0 and math.isfinite(side):
                yield cost, Curve(operation, -other / own, side / own - 2 * lifted.row_error[row] / abs(own))


def _sums(lifted: Lifted, size: int) -> list[int]:
    """The root's rows that may hold the size above a sum."""
    start = lifted.row_start
    rows = (row for row in _rows_of(lifted, size) if row and lifted.row_scope[row] == ROOT)
    return [row for row in rows if FEWEST_FLOWS < start[row + 1] - start[row] <= MOST_FLOWS]


def _rows_of(lifted: Lifted, column: int) -> list[int]:
    watchers = lifted.watchers[lifted.watcher_start[column] : lifted.watcher_start[column + 1]]
    return [row for row in watchers if row < lifted.rows]
