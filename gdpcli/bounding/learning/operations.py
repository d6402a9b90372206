"""Intervals through the nonlinear operations.

A bound is explained by those without which it does not follow.
"""

import cython

from gdpcli.bounding.learning.trail import Literals, Trail
from gdpcli.lifting.lifted import Lifted
from gdpcli.numerics.stack import Stack
from gdpcli.numerics.vectors import grouped, integers, real_zeros
from gdpcli.operators.base import Cell

if not cython.compiled:
    from math import ceil, inf

    from gdpcli.bounding.learning.trail import OPERATION, truth
    from gdpcli.numerics.arithmetic import finite


class Operations:
    """The six *ends* of an operation are x, -x, y, -y, z and -z.

    Those of operation k are at 6k in `variable`.
    """

    def __init__(self, trail: Trail, lifted: Lifted, variables: list[int], guards: list[int]) -> None:
        self.trail, self.lifted = trail, lifted
        self.count = lifted.operations
        self.variable, self.guard = integers(variables), integers(guards)
        self.cell = Cell()
        self.given, self.found = real_zeros(6), real_zeros(6)
        watchers: list[list[int]] = [[] for _ in range(trail.variables)]
        for operation in range(self.count):
            for variable in {guards[operation], *variables[6 * operation : 6 * operation + 6]}:
                watchers[variable].append(operation)
        self.watcher_start, self.watchers = grouped(watchers)
        self.waiting = Stack(self.count)
        for operation in range(self.count):
            self.wake(guards[operation])

    def wake(self, variable: int) -> None:
        for k in range(self.watcher_start[variable], self.watcher_start[variable + 1]):
            operation = self.watchers[k]
            if self.is_enforced(operation):
                self.waiting.push(operation)

    def is_enforced(self, operation: int) -> bool:
        return self.trail.bound[self.guard[operation]] >= truth(self.guard[operation])

    def propagate_next(self) -> bool:
        operation = self.waiting.pop()
        reason = 4 * operation + OPERATION
        self.read(operation, self.trail.size)
        if not self.narrow(operation):
            return self.trail.fail(reason)
        for end in range(6):
            variable = self.variable[6 * operation + end]
            if variable > 1 and not self.trail.tighten(variable, self.found[end], reason):
                return False
        return True

    def read(self, operation: int, position: int) -> None:
        """The bounds before a position become the `given` ones; at 0, those are the root's."""
        for end in range(6):
            self.given[end] = self.trail.bound_before(self.variable[6 * operation + end], position)

    def load(self, operation: int) -> Cell:
        cell, given = self.cell, self.given
        self.lifted.set_argument(cell, 2 * operation, given[0], -given[1])
        self.lifted.set_argument(cell, 2 * operation + 1, given[2], -given[3])
        cell.zl, cell.zu = given[4], -given[5]
        return cell

    def narrow(self, operation: int) -> bool:
        """From the `given` bounds to the `found` ones. False if nothing is left."""
        cell, operator = self.load(operation), self.lifted.operators[operation]
        self.trail.work += 60
        operator.forward(cell)
        self.found[4], self.found[5] = cell.zl, -cell.zu
        if cell.zl > cell.zu:
            self.found[:4] = self.given[:4]
            return cell.zl < inf
        operator.backward(cell)
        self.find_operand(2 * operation, cell.xl, cell.xu)
        self.find_operand(2 * operation + 1, cell.yl, cell.yu)
        return cell.zl < inf

    def find_operand(self, position: int, lower: float, upper: float) -> None:
        lower, upper = self.lifted.operand_bounds(position, lower, upper)
        self.found[2 * (position % 2)], self.found[2 * (position % 2) + 1] = lower, -upper

    def implies(self, operation: int, variable: int, value: float) -> bool:
        if not self.narrow(operation):
            return True
        if variable <= 1:
            return False
        for end in range(6):
            found = self.found[end]
            if self.variable[6 * operation + end] == variable and finite(found):
                return (ceil(found - 1e-9) if self.trail.is_integer[variable] else found) >= value
        return False

    def explain(self, operation: int, position: int, variable: int, value: float, reasons: Literals) -> None:
        reasons.add(self.guard[operation], truth(self.guard[operation]))
        self.read(operation, position)
        for end in range(6):
            other, bound = self.variable[6 * operation + end], self.given[end]
            if bound > self.trail.root[other]:
                self.given[end] = self.trail.root[other]
                if not self.implies(operation, variable, value):
                    self.given[end] = bound
                    reasons.add(other, bound)
