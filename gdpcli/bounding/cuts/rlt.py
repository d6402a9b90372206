"""The reformulation-linearisation technique by separation: a row times a bound factor of the node.

``(v - l)(b - sum(a x)) >= 0`` and ``(u - v)(b - sum(a x)) >= 0`` are linear in the products x v. One that
the program lacks is replaced by the better of its McCormick planes.
"""

from itertools import accumulate

import cython

from gdpcli.bounding.solution import Solution
from gdpcli.exact.numbers import nearest
from gdpcli.numerics.vectors import integers, reals

if not cython.compiled:
    from gdpcli.numerics.arithmetic import finite

DEPTH = 1e-3  # in the LP's units; such a cut is as long as its row, twice over
MOST_CUTS = 60  # in a round


class BoundFactors:
    """Multiple m has its row from ``start[2m]``, and its known products from ``start[2m + 1]``."""

    def __init__(self, solution: Solution) -> None:
        self.relaxation = solution.relaxation
        multiples = solution.lifted.multiples
        forms = [form for each in multiples for form in (each.row.form, each.known())]
        self.start = integers(accumulate(map(len, forms), initial=0))
        self.column = integers([j for form in forms for j in form])
        self.value = reals([nearest(a) for form in forms for a in form.values()])
        self.is_lacking = integers([0] * len(self.column))
        for m, each in enumerate(multiples):
            for k, product in enumerate(each.products):
                self.is_lacking[self.start[2 * m] + k] = product is None
        self.multiplier = integers([each.multiplier for each in multiples])
        self.sides = reals([nearest(side) for each in multiples for side in (each.row.upper, each.row.lower)])
        self.next = 0
        self.limit = self.size = self.activity = 0.0

    def separate(self) -> int:
        """It goes on from where the last round stopped."""
        found = 0
        box = self.relaxation.box
        box.work += len(self.column)
        for _ in range(len(self.multiplier)):
            m = self.next = (self.next + 1) % len(self.multiplier)
            v = self.multiplier[m]
            if not box.lower[v] < self.relaxation.matrix.point[v] < box.upper[v]:
                continue
            for half in range(2):
                if finite(self.sides[2 * m + half]):
                    found += self.multiply(m, 1 - 2 * half, 1) + self.multiply(m, 1 - 2 * half, -1)
            if found >= MOST_CUTS:
                break
        return found

    def multiply(self, m: int, sign: int, direction: int) -> bool:
        """``direction (v - end) sign (sum(a x) - b) <= 0``, with v's lower bound for direction 1."""
        box, v = self.relaxation.box, self.multiplier[m]
        end = box.lower[v] if direction > 0 else box.upper[v]
        factor = sign * direction
        side = self.sides[2 * m + (sign < 0)]
        self.relaxation.staged = 0
        self.limit = -factor * end * side
        self.size, self.activity = abs(self.limit), 0.0
        for k in range(self.start[2 * m], self.start[2 * m + 1]):
            self.add(self.column[k], -factor * end * self.value[k])
            if self.is_lacking[k]:
                self.add_plane(self.column[k], v, factor * self.value[k])
        for k in range(self.start[2 * m + 1], self.start[2 * m + 2]):
            self.add(self.column[k], factor * self.value[k])
        self.add(v, -factor * side)
        limit = self.limit + 2e-16 * (self.relaxation.staged + 8) * self.size
        return self.activity > limit and self.relaxation.offer(0, limit, -1, DEPTH)

    def add(self, column: int, a: float) -> None:
        if a != 0:
            box = self.relaxation.box
            self.relaxation.stage(column, a)
            self.size += abs(a) * max(-box.lower[column], box.upper[column])
            self.activity += a * self.relaxation.matrix.point[column]

    def add_plane(self, x: int, v: int, weight: float) -> None:
        """``weight (x - p)(v - q) >= 0`` at two corners (p, q). The one where that is less is the tighter."""
        box, point = self.relaxation.box, self.relaxation.matrix.point
        p, far_p = box.lower[x], box.upper[x]
        q = box.lower[v] if weight > 0 else box.upper[v]
        far_q = box.upper[v] if weight > 0 else box.lower[v]
        if abs((point[x] - far_p) * (point[v] - far_q)) < abs((point[x] - p) * (point[v] - q)):
            p, q = far_p, far_q
        self.add(x, weight * q)
        self.add(v, weight * p)
        self.limit += weight * p * q
        self.size += abs(weight * p * q)
