"""What each binary implies at the top of a subproblem: the bounds of other columns when it is 0, and 1."""

import cython

from gdpcli.bounding.box import Box
from gdpcli.numerics.vectors import integer_zeros, longer_integers, longer_reals, real_zeros

if not cython.compiled:
    from gdpcli.numerics.arithmetic import inf

REACH = 400  # constraints that a trial may wake
LEAST_WORK, WORK_FOR_EACH_ENTRY = (
    3_000_000,
    100,
)  # entries that propagation may visit; the least is some 30 ms
NARROWED = 0.9
"""An interval counts if a value of the binary leaves less than this share of it."""


class Implications:
    """Record k says that `column[k]` lies within ``lower[2k + v]`` and ``upper[2k + v]`` if `binary[k]` is v.

    The records of one binary follow each other.
    """

    def __init__(self, box: Box, binaries: list[int]) -> None:
        self.box = box
        self.count = 0
        self.binary, self.column = integer_zeros(64), integer_zeros(64)
        self.lower, self.upper = real_zeros(128), real_zeros(128)
        self.record = integer_zeros(box.lifted.entries)
        budget = max(LEAST_WORK, WORK_FOR_EACH_ENTRY * len(box.lifted.row_column))
        node, end = box.save(), box.work + budget
        box.restore(b"")
        for binary in binaries:
            if box.work < end and self.count < 20 * box.lifted.columns:
                first = self.count
                if not (self.probe(binary, 0, first) and self.probe(binary, 1, first)):
                    self.count = first
        box.restore(node)

    def probe(self, binary: int, value: int, first: int) -> bool:
        box = self.box
        possible = box.suppose(binary, value, value, REACH)
        if possible:
            for k in range(box.trail):
                column = box.trail_entry[k]
                if column != binary and box.lifted.owner[column] == 0 and self.is_narrowed(column):
                    record = self.record[column]
                    if not (first <= record < self.count and self.column[record] == column):
                        record = self.add(binary, column)
                    self.lower[2 * record + value] = box.lower[column]
                    self.upper[2 * record + value] = box.upper[column]
        box.retract()
        return possible

    def is_narrowed(self, column: int) -> bool:
        box = self.box
        width = box.upper[column] - box.lower[column]
        return width < inf and width < NARROWED * (box.base_upper[column] - box.base_lower[column])

    def add(self, binary: int, column: int) -> int:
        record = self.record[column] = self.count
        if record == len(self.binary):
            self.binary = longer_integers(self.binary, 2 * record)
            self.column = longer_integers(self.column, 2 * record)
            self.lower = longer_reals(self.lower, 4 * record)
            self.upper = longer_reals(self.upper, 4 * record)
        self.count += 1
        self.binary[record], self.column[record] = binary, column
        for place in range(2 * record, 2 * record + 2):
            self.lower[place], self.upper[place] = self.box.base_lower[column], self.box.base_upper[column]
        return record

    def least(self, record: int, column: int, value: int) -> float:
        """Within the node at hand. A record of -1 says nothing."""
        lower = self.box.lower[column]
        return max(lower, self.lower[2 * record + value]) if record >= 0 else lower

    def most(self, record: int, column: int, value: int) -> float:
        upper = self.box.upper[column]
        return min(upper, self.upper[2 * record + value]) if record >= 0 else upper
