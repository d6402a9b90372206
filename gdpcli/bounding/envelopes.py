"""The facets of each operation's envelope, kept until its box changes.

From one node to the next most boxes stay as they are, and a facet of a curve takes a search for its tangent.
"""

import cython

from gdpcli.numerics.vectors import integer_zeros, real_zeros
from gdpcli.operators.base import Cell, Operator

if not cython.compiled:
    from gdpcli.operators.base import FACETS


class Envelopes:
    """Facet k of an operation is on its under side for k < FACETS, and else on its over side."""

    def __init__(self, operations: int) -> None:
        self.box = real_zeros(6 * operations)
        self.sides = integer_zeros(operations)
        """Those whose facets are known for that box: 1 for under, 2 for over, or both."""
        self.exists = integer_zeros(2 * FACETS * operations)
        self.rows = real_zeros(8 * FACETS * operations)

    def update(self, operation: int, operator: Operator, cell: Cell, sides: int) -> None:
        if sides == self.sides[operation] and self.has_box(6 * operation, cell):
            return
        self.sides[operation] = sides
        at = 6 * operation
        self.box[at], self.box[at + 1], self.box[at + 2] = cell.xl, cell.xu, cell.yl
        self.box[at + 3], self.box[at + 4], self.box[at + 5] = cell.yu, cell.zl, cell.zu
        for k in range(2 * FACETS):
            half = k // FACETS
            facet = 2 * FACETS * operation + k
            self.exists[facet] = sides & (1 << half) != 0 and operator.facet(cell, 1 - 2 * half, k % FACETS)
            self.rows[4 * facet], self.rows[4 * facet + 1] = cell.cx, cell.cy
            self.rows[4 * facet + 2], self.rows[4 * facet + 3] = cell.cz, cell.rhs

    def has_box(self, at: int, cell: Cell) -> bool:
        has_x = self.box[at] == cell.xl and self.box[at + 1] == cell.xu
        has_y = self.box[at + 2] == cell.yl and self.box[at + 3] == cell.yu
        return has_x and has_y and self.box[at + 4] == cell.zl and self.box[at + 5] == cell.zu

    def load(self, facet: int, cell: Cell) -> bool:
        """Make it the cell's last row. False if there is no such facet."""
        cell.cx, cell.cy = self.rows[4 * facet], self.rows[4 * facet + 1]
        cell.cz, cell.rhs = self.rows[4 * facet + 2], self.rows[4 * facet + 3]
        return self.exists[facet] != 0
