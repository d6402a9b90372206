"""Cuts from what a binary y implies: implied bounds, and perspective cuts outside any disjunction.

If a row r is at most b0 where y is 0, and at most b1 where it is 1, then ``r <= b0 + (b1 - b0) y``. For an
estimator of an operation whose operands are fixed while y is off, that is its perspective (Frangioni and
Gentile; Bestuzheva, Gleixner and Vigerske).
"""

import cython

from gdpcli.bounding.implications import Implications
from gdpcli.bounding.relaxation import Cut
from gdpcli.bounding.solution import Solution
from gdpcli.numerics.vectors import integer_zeros, integers

if not cython.compiled:
    from gdpcli.bounding.relaxation import OVER, UNDER
    from gdpcli.numerics.arithmetic import clamp, finite, inf
    from gdpcli.operators.base import FACETS

FRACTIONAL = 1e-4  # nearer to a whole value, y adds nothing to the plain estimator
BOUND_DEPTH = 0.02  # in the LP's units; implied bounds are many, and most gain little
PERSPECTIVE_DEPTH = 1e-5  # in the LP's units
FIXED = 1e-9  # of its range at the top; an operand that is narrower counts as switched off


class Indicators:
    """It probes the binaries when a solution first has a fractional one.

    Operation k is switched by `switch[k]`, with its records for x, y and z from ``records[3k]`` on.
    """

    def __init__(self, solution: Solution) -> None:
        self.solution = solution
        self.relaxation = solution.relaxation
        self.lifted = solution.lifted
        self.is_ready = False

    def separate(self) -> int:
        if not self.is_ready and self.solution.fractional():
            self.prepare()
        if not self.is_ready:
            return 0
        found = 0
        for operation in range(self.lifted.operations):
            if self.switch[operation] and self.is_fractional(self.switch[operation]):
                found += self.perspective(operation)
        for record in range(self.implied.count):
            if self.is_fractional(self.implied.binary[record]):
                found += self.bound(record, 1) + self.bound(record, -1)
        return found

    def prepare(self) -> None:
        box, lifted = self.relaxation.box, self.lifted
        binaries = [j for j in self.solution.integers if box.base_lower[j] == 0 and box.base_upper[j] == 1]
        self.implied = Implications(box, binaries)
        self.switch, self.on = integer_zeros(lifted.operations), integer_zeros(lifted.operations)
        self.records = integers([-1] * (3 * lifted.operations))
        self.is_ready = True
        known = {(self.implied.binary[k], self.implied.column[k]): k for k in range(self.implied.count)}
        for (binary, column), record in known.items():
            operation = lifted.definition[column] - lifted.rows
            if operation >= 0 and not self.switch[operation]:
                x = known.get((binary, lifted.operand[2 * operation]), -1)
                y = known.get((binary, lifted.operand[2 * operation + 1]), -1)
                self.try_switch(operation, x, y, record)

    def try_switch(self, operation: int, x: int, y: int, z: int) -> None:
        is_unary = self.lifted.operand[2 * operation + 1] == 0
        for off in range(2):
            if self.is_fixed(x, off) and (is_unary or self.is_fixed(y, off)):
                self.switch[operation], self.on[operation] = self.implied.binary[z], 1 - off
                self.records[3 * operation] = x
                self.records[3 * operation + 1] = y
                self.records[3 * operation + 2] = z

    def is_fixed(self, record: int, value: int) -> bool:
        if record < 0:
            return False
        box, column = self.relaxation.box, self.implied.column[record]
        width = self.implied.upper[2 * record + value] - self.implied.lower[2 * record + value]
        return width <= FIXED * min(1.0, box.base_upper[column] - box.base_lower[column])

    def is_fractional(self, binary: int) -> bool:
        return FRACTIONAL < self.relaxation.matrix.point[binary] < 1 - FRACTIONAL

    def extreme(self, record: int, column: int, a: float, value: int) -> float:
        """The most that ``a * column`` can be, at a value of the binary."""
        if a == 0:
            return 0.0
        end = self.implied.most(record, column, value) if a > 0 else self.implied.least(record, column, value)
        return a * end + 1e-15 * abs(a * end)

    def stage_binary(self, binary: int, at_zero: float, at_one: float) -> float:
        """Into the staged row, from its limit at each value of the binary. Returns the new limit."""
        if not finite(at_zero - at_one):
            return inf
        self.relaxation.stage(binary, at_zero - at_one)
        return at_zero + 1e-15 * (abs(at_zero) + abs(at_one))

    def bound(self, record: int, sign: int) -> bool:
        binary, column = self.implied.binary[record], self.implied.column[record]
        point = self.relaxation.matrix.point
        at_zero = self.extreme(record, column, sign, 0)
        at_one = self.extreme(record, column, sign, 1)
        if not sign * point[column] > at_zero + (at_one - at_zero) * point[binary]:
            return False
        self.relaxation.staged = 0
        self.relaxation.stage(column, sign)
        is_used = self.relaxation.matrix.position[column] >= 0
        return is_used and self.relaxation.offer(
            0, self.stage_binary(binary, at_zero, at_one), -1, BOUND_DEPTH
        )

    def switched_on(self, operation: int, place: int, column: int) -> float:
        """The value of x (place 0), y or z in the on case, if the solution mixes that with the off case."""
        record, on = self.records[3 * operation + place], self.on[operation]
        point = self.relaxation.matrix.point
        weight = point[self.switch[operation]] if on else 1 - point[self.switch[operation]]
        off = self.implied.least(record, column, 1 - on)
        value = off + (point[column] - off) / weight
        if place == 2:
            return value
        lower, upper = self.implied.least(record, column, on), self.implied.most(record, column, on)
        self.lifted.set_argument(self.relaxation.cell, 2 * operation + place, lower, upper)
        return self.lifted.argument(2 * operation + place, clamp(value, lower, upper))

    def perspective(self, operation: int) -> int:
        lifted, cell = self.lifted, self.relaxation.load(operation)
        operator = lifted.operators[operation]
        x = self.switched_on(operation, 0, lifted.operand[2 * operation])
        y = self.switched_on(operation, 1, lifted.operand[2 * operation + 1])
        z = self.switched_on(operation, 2, lifted.result[operation])
        side = 1 if operator.value(x, y) > z else -1
        is_needed = self.relaxation.sides[operation] & (UNDER if side > 0 else OVER)
        if not (is_needed and cell.xl <= cell.xu and cell.yl <= cell.yu):
            return 0
        if operator.cut(cell, side, x, y, z):
            return self.offer_estimator(operation)
        found = 0
        for number in range(FACETS):
            found += operator.facet(cell, side, number) and self.offer_estimator(operation)
        return found

    def tangent(self, operation: int, side: int) -> Cut | None:
        """The perspective cut that touches at the matrix's point, whether or not that violates it."""
        lifted, cell = self.lifted, self.relaxation.load(operation)
        x = self.switched_on(operation, 0, lifted.operand[2 * operation])
        y = self.switched_on(operation, 1, lifted.operand[2 * operation + 1])
        z = self.switched_on(operation, 2, lifted.result[operation])
        if not (
            cell.xl <= cell.xu and cell.yl <= cell.yu and lifted.operators[operation].cut(cell, side, x, y, z)
        ):
            return None
        limit = self.stage_perspective(operation)
        return self.relaxation.staged_cut(0, limit, operation) if finite(limit) else None

    def off_values(self, operation: int) -> list[float]:
        """Those of the columns of x, y and z, while a switched operation is off."""
        lifted, off = self.lifted, 1 - self.on[operation]
        columns = lifted.operand[2 * operation], lifted.operand[2 * operation + 1], lifted.result[operation]
        return [self.implied.least(self.records[3 * operation + k], columns[k], off) for k in range(3)]

    def offer_estimator(self, operation: int) -> bool:
        return self.relaxation.offer(0, self.stage_perspective(operation), operation, PERSPECTIVE_DEPTH)

    def stage_perspective(self, operation: int) -> float:
        """The cell's last row holds in the on case. In the off case its columns have their own bounds."""
        relaxation, on = self.relaxation, self.on[operation]
        limit = relaxation.stage_estimator(operation)
        most = size = 0.0
        for k in range(relaxation.staged):
            column = relaxation.staged_column[k]
            place = (
                2 if column == self.lifted.result[operation] else column != self.lifted.operand[2 * operation]
            )
            term = self.extreme(
                self.records[3 * operation + place], column, relaxation.staged_value[k], 1 - on
            )
            most, size = most + term, size + abs(term)
        most = most + 1e-15 * size if size < inf else inf
        at_zero, at_one = (most if on else limit), (limit if on else most)
        return self.stage_binary(self.switch[operation], at_zero, at_one)
