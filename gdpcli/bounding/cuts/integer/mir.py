"""Complemented mixed-integer rounding (Marchand and Wolsey, 2001).

For whole z >= 0 and real w >= 0 with ``sum(a z) + sum(c w) <= b``, where c < 0 and f is the fraction of b,
``sum(floor(a) z) + (sum(max(0, frac(a) - f) z) + sum(c w)) / (1 - f) <= floor(b)``. The knapsack is first
divided by some number, and its integers may be complemented. Both are chosen for the deepest cut.
"""

import cython

from gdpcli.bounding.cuts.integer.knapsack import Knapsack

if not cython.compiled:
    from math import floor, sqrt

AWAY = 0.01
"""A side closer than this to a whole number gives a cut that is all rounding error, or hardly a cut."""
MOST_TRIED = 8  # integers, as divisors and for complementing
INSIDE = 1e-6  # an integer this far from its bound is off it


def round_knapsack(knapsack: Knapsack) -> bool:
    """Leave the best cut in the knapsack. False if none is violated."""
    divisor = 1.0
    best = _depth(knapsack, divisor)
    tried, last = 0, 0.0
    for k in range(knapsack.length):
        size = abs(knapsack.weight[k])
        if knapsack.is_integer[k] and knapsack.value[k] > INSIDE and tried < MOST_TRIED and size != last:
            tried, last = tried + 1, size
            depth = _depth(knapsack, size)
            if depth > best:
                best, divisor = depth, size
    if tried == 0 or best < -0.1:
        return False
    first = divisor
    for halvings in range(1, 4):
        depth = _depth(knapsack, first / (1 << halvings))
        if depth > best:
            best, divisor = depth, first / (1 << halvings)
    if _complement(knapsack, divisor, best) <= 0:
        return False
    _write(knapsack, divisor)
    return knapsack.is_cut_violated()


def _complement(knapsack: Knapsack, divisor: float, best: float) -> float:
    tried = 0
    for k in range(knapsack.length):
        if (
            knapsack.is_integer[k]
            and knapsack.value[k] > INSIDE
            and knapsack.span[k] < 1e6
            and tried < MOST_TRIED
        ):
            tried += 1
            knapsack.complement(k)
            depth = _depth(knapsack, divisor)
            if depth > best:
                best = depth
            else:
                knapsack.complement(k)
    return best


def _side(knapsack: Knapsack, divisor: float) -> float:
    side = knapsack.capacity / divisor
    return side + 3e-16 * abs(side)


def _rounded(a: float, is_integer: bool, stretch: float) -> float:
    """`stretch` is ``1 / (1 - f)``. Measuring from above lets a small negative a keep its digits."""
    if not is_integer:
        return a * stretch
    below = floor(a)
    return max(below, below + 1 - (below + 1 - a) * stretch)


def _depth(knapsack: Knapsack, divisor: float) -> float:
    """The distance by which the solution violates the cut; -1 if there is no such cut."""
    side = _side(knapsack, divisor) if divisor > 1e-7 else 0.0
    if not (abs(side) < 1e7 and AWAY < side - floor(side) < 1 - AWAY):
        return -1.0
    stretch, excess, square = 1 / (floor(side) + 1 - side), 0.0 - floor(side), 1e-30
    for k in range(knapsack.length):
        a = knapsack.weight[k] / divisor
        if not abs(a) < 1e9:
            return -1.0
        a = _rounded(a, knapsack.is_integer[k] != 0, stretch)
        excess += a * knapsack.value[k]
        square += a * a
    knapsack.work += 10 + 4 * knapsack.length
    return excess / sqrt(square)


def _write(knapsack: Knapsack, divisor: float) -> None:
    side = _side(knapsack, divisor)
    stretch = (1 + 1e-15) / (floor(side) + 1 - side)
    knapsack.limit = floor(side)
    for k in range(knapsack.length):
        a = knapsack.weight[k] / divisor
        a = _rounded(a - 3e-16 * abs(a), knapsack.is_integer[k] != 0, stretch)
        knapsack.cut[k] = a - 3e-16 * abs(a)
