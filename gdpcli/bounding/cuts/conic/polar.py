"""The pairs ``c = r cos(a)`` and ``s = r sin(a)``, for which ``c^2 + s^2 = r^2``.

With ``r = x y`` that is ``x^2 y^2``, a rotated cone in the two squares (Jabr). Bounds on the angle confine
the pair to a sector, whose sides and chord are linear (Coffrin, Hijazi and Van Hentenryck).
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from gdpcli.bounding.cuts.conic.cone import ROUNDING, Cone, weighted_cut
from gdpcli.bounding.cuts.conic.products import Products
from gdpcli.bounding.relaxation import Cut, Relaxation
from gdpcli.lifting.program import Argument
from gdpcli.operators.trigonometric import COS, SIN

WIDEST = 3.14  # radians; a sector is convex up to pi
FARTHEST = 100.0  # radians; up to here, `ANGLE_ERROR` covers the rounding of a sum of angles
ANGLE_ERROR = 1e-12  # radians; a sector is widened by this, which also covers the error of a sine


class Phasor(NamedTuple):
    """The columns of r, c and s, and the operation of the cosine."""

    r: int
    c: int
    s: int
    cosine: int
    scope: int

    def sector(self, relaxation: Relaxation) -> list[Cut]:
        """For an angle within m - d and m + d, and ``r >= 0``.

        Then ``r sin(a - m + d) >= 0``, ``r sin(m + d - a) >= 0`` and ``r cos(a - m) >= r cos(d)``.
        """
        cell = relaxation.load(self.cosine)
        lower, upper = cell.xl - ANGLE_ERROR, cell.xu + ANGLE_ERROR
        is_convex = -FARTHEST < lower <= upper < min(FARTHEST, lower + WIDEST)
        if not (is_convex and relaxation.box.lower[self.r] >= 0):
            return []
        middle, half = (lower + upper) / 2, (upper - lower) / 2
        rows = (
            (math.sin(lower), -math.cos(lower), 0.0),
            (-math.sin(upper), math.cos(upper), 0.0),
            (-math.cos(middle), -math.sin(middle), math.cos(half + ANGLE_ERROR) - ROUNDING),
        )
        parts = {self.c: 1.0}, {self.s: 1.0}, {self.r: 1.0}
        return [weighted_cut(zip(row, parts, strict=True), self.scope) for row in rows]


def find_phasors(products: Products) -> Iterator[Phasor]:
    """Presolve has brought the other ways of writing them to this form."""
    lifted = products.lifted
    cosines: dict[tuple[int, Argument], list[tuple[int, int]]] = defaultdict(list)
    sines: dict[tuple[int, Argument], list[tuple[int, int]]] = defaultdict(list)
    for column, factors in products.factors.items():
        for r, wave in (factors, factors[::-1]):
            inner = lifted.program.columns[wave.column].operation()
            if inner is not None and inner.operator in (COS, SIN) and _is_plain(r) and _is_plain(wave):
                (cosines if inner.operator is COS else sines)[r.column, inner.x].append((column, wave.column))
    for key, found in cosines.items():
        for (c, cosine), (s, _) in product(found, sines.get(key, ())):
            if (scope := products.common_scope((c, s))) is not None:
                yield Phasor(key[0], c, s, lifted.definition[cosine] - lifted.rows, scope)


def polar_cone(phasor: Phasor, products: Products) -> Cone | None:
    """In the squares of r's factors if the program has them, and else in r, if that has one sign."""
    r, c, s, _, scope = phasor
    squares = [products.find(x, x, scope) for x in products.factors.get(r, ())]
    match squares:
        case [int(p), int(q)]:
            return Cone({c: 1.0}, {s: 1.0}, {p: 1.0}, {q: 1.0}, scope)
    is_positive = products.lifted.program.columns[r].lower >= 0
    return Cone({c: 1.0}, {s: 1.0}, {r: 1.0}, {r: 1.0}, scope) if is_positive else None


def _is_plain(x: Argument) -> bool:
    return x == Argument(x.column)
