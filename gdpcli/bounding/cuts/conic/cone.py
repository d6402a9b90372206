"""A rotated second-order cone over a program's columns, and its tangents."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from gdpcli.bounding.relaxation import Cut

type Signs = dict[int, float]
"""A sum of columns, each with the coefficient 1 or -1."""

ROUNDING = 1e-14  # relative; far more than the few operations that make a tangent can lose
STEEPEST = 1e3  # the most for t and 1/t; a tangent on the cone's edge p = 0 would be vertical


class Cone(NamedTuple):
    """``c^2 + s^2 <= p q``, with p and q at least 0, wherever the scope is selected."""

    c: Signs
    s: Signs
    p: Signs
    q: Signs
    scope: int

    def sums(self) -> tuple[Signs, Signs, Signs, Signs]:
        return self.c, self.s, self.p, self.q

    def at(self, point: Sequence[float]) -> list[float]:
        """The values of c, s, p and q."""
        return [sum([a * point[j] for j, a in part.items()]) for part in self.sums()]

    def tangent(self, angle: float, t: float) -> Cut:
        """``c cos(angle) + s sin(angle) <= sqrt(p q) <= (t p + q/t)/2``, for any angle and any t > 0."""
        half = 0.5 * (1 + ROUNDING)
        weights = math.cos(angle), math.sin(angle), -half * t, -half / t
        return weighted_cut(zip(weights, self.sums(), strict=True), self.scope)


def contact(c: float, s: float, p: float, q: float) -> tuple[float, float]:
    """The angle and the t of a tangent that touches the cone at these values, or cuts them off.

    It is the deepest for the cone in the form ``norm(2c, 2s, p - q) <= p + q``. Values that are not finite
    get some tangent too.
    """
    radius, lean = 2 * math.hypot(c, s), abs(p - q)
    if not math.isfinite(radius + lean):
        return 0.0, 1.0
    t = (math.hypot(radius, lean) + lean) / radius if radius > 0 else STEEPEST if lean > 0 else 1.0
    t = min(t, STEEPEST)
    return math.atan2(s, c), t if q > p else 1 / t


def weighted_cut(parts: Iterable[tuple[float, Signs]], scope: int) -> Cut:
    """``sum(weight * part) <= 0``. A column may repeat: the matrix adds its terms up safely."""
    terms = [(j, weight * a) for weight, part in parts for j, a in part.items()]
    return Cut(tuple([j for j, _ in terms]), tuple([a for _, a in terms]), 0.0, scope, -1)
