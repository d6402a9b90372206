# cython: boundscheck=True, wraparound=True, cdivision=False, cpow=False
"""Origins and units in which the numbers of a program are of an ordinary size. Units are powers of two."""

import math
from collections import defaultdict
from collections.abc import Sequence
from statistics import median
from typing import NamedTuple

import cython

from gdpcli.exact.rationals import UNIT, ZERO, Rational, binary, decimal, rational
from gdpcli.lifting.forms import ONE, Form
from gdpcli.lifting.program import Column, Operation, Program

if not cython.compiled:
    from gdpcli.exact.numbers import nearest

SMALL, LARGE = 1e-4, 1e6
"""Sizes between these are ordinary: the tolerances that steer the search are made for them."""
NARROW = 1e-4
"""A range that is less than this share of its distance from 0 wastes that many of a double's digits."""


class Coordinates(NamedTuple):
    """``old column = origin + unit * new column``."""

    origin: Rational = ZERO
    unit: Rational = UNIT

    def of(self, value: float) -> float:
        """The new column's value, from the old one's as it is printed."""
        return nearest((decimal(value) - self.origin) / self.unit) if math.isfinite(value) else value


def power_of_two(size: float) -> Rational:
    return rational(2) ** (math.frexp(size)[1] - 1) if 0 < size < math.inf else UNIT


def unit_of_coefficients(form: Form) -> Rational:
    largest = 0.0
    for a in form.values():
        largest = max(largest, abs(nearest(a)))
    return UNIT if SMALL <= largest <= LARGE else power_of_two(largest)


def is_far(lower: float, upper: float) -> bool:
    distance = max(lower, -upper)
    return distance >= LARGE or upper - lower < NARROW * distance


def new_coordinates(
    program: Program, lower: Sequence[float], upper: Sequence[float]
) -> dict[int, Coordinates]:
    """For the free columns that need them, within a box."""
    found = {}
    sizes: dict[int, list[float]] | None = None
    for index, column in enumerate(program.columns):
        least, most = lower[index], upper[index]
        if column.definition is not None or least == most:
            continue
        is_moved = is_far(least, most) or (column.integer and most - least == 1 and least != 0)
        if not is_moved and (column.integer or SMALL <= max(-least, most) <= LARGE):
            continue
        origin = _origin(column, least, most) if is_moved else ZERO
        reach = most - least if origin else max(-least, most)
        if reach > LARGE and not column.integer:
            sizes = _suggested_sizes(program, lower, upper) if sizes is None else sizes
            reach = min(reach, max(median(sizes[index] or [1.0]), 0.0 if origin else max(least, -most)))
        unit = UNIT if column.integer or SMALL <= reach <= LARGE else power_of_two(reach)
        if origin or unit != 1:
            found[index] = Coordinates(origin, unit)
    return found


def _origin(column: Column, lower: float, upper: float) -> Rational:
    """The end that is nearer to 0, in few digits if it is no constraint."""
    if column.integer and upper - lower == 1:
        return binary(lower)
    end, limit = (lower, column.floor) if lower > 0 else (upper, column.ceiling)
    width = min(upper - lower, 1.0 if column.integer else abs(end))
    if abs(nearest(limit) - end) <= width:
        return limit
    digits = 1 - math.floor(math.log10(min(width, 1.0)))
    return binary(end) if column.integer else decimal(round(end, digits))


def _suggested_sizes(
    program: Program, lower: Sequence[float], upper: Sequence[float]
) -> dict[int, list[float]]:
    """A wide range may only be loose. So each use of a column says at what size it would matter there."""
    sizes: dict[int, list[float]] = defaultdict(list)
    for row in program.rows:
        form = {j: nearest(a) for j, a in row.form.items()}
        side = nearest(row.upper if row.lower == -math.inf else row.lower)
        rest = side - sum(a * min(max(0.0, lower[j]), upper[j]) for j, a in form.items())
        known = [abs(a) * width for j, a in form.items() if (width := upper[j] - lower[j]) <= LARGE]
        size = max(abs(rest) if abs(rest) > 1e-14 * abs(side) else 0.0, max(known, default=0.0))
        for j, a in form.items() if size else ():
            sizes[j].append(size / abs(a or 1.0))
    for column in program.columns:
        for j, scale, _ in column.definition[1:] if isinstance(column.definition, Operation) else ():
            if j != ONE and abs(scale) != 1:
                sizes[j].append(nearest(1 / abs(scale)))
    return sizes
