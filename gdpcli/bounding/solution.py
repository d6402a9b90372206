"""What the solution of a relaxation shows: fractional integers, violated operations, reduced costs."""

import cython

from gdpcli.bounding.relaxation import Relaxation
from gdpcli.lp.solver import LinearProgram
from gdpcli.numerics.vectors import integer_zeros, integers, real_zeros

if not cython.compiled:
    from math import floor, inf, nan

    from gdpcli.bounding.disjunctive import ON
    from gdpcli.bounding.relaxation import OVER, UNDER
    from gdpcli.numerics.arithmetic import finite

WHOLE = 1e-6
"""An integer's value may be this far from a whole number."""
MET = 1e-7
"""An operation whose gap is less than this is met."""


class ViolatedOperation:
    """An operation that a solution does not meet.

    `relative` is the gap's share of the operation's range, `worth` is its cost at the LP's prices,
    and `convex` says whether tangents alone would close it.
    """

    def __init__(self, operation: int, gap: float, relative: float, worth: float, convex: bool) -> None:
        self.operation = operation
        self.gap = gap
        self.relative = relative
        self.worth = worth
        self.convex = convex


class Solution:
    def __init__(self, relaxation: Relaxation, lp: LinearProgram) -> None:
        lifted = relaxation.lifted
        self.relaxation = relaxation
        self.lifted = lifted
        self.matrix = relaxation.matrix
        self.lp = lp
        columns = lifted.program.columns
        self.integers = integers([j for j, c in enumerate(columns) if c.integer and c.definition is None])
        self.needs = integer_zeros(lifted.operations)
        """For each operation, whether a constraint or the objective needs it from UNDER or from OVER."""
        self.price = real_zeros(lifted.operations)
        self.x = self.y = self.z = 0.0
        self.narrowed = 0
        """How many bounds the last reduced costs have moved."""

    def gap(self, operation: int) -> float:
        """The operation's true value less the solution's. Leaves its box and its point loaded."""
        lifted = self.lifted
        scope = lifted.operation_scope[operation]
        self.relaxation.load(operation)
        self.x = self.argument(2 * operation, scope)
        self.y = self.argument(2 * operation + 1, scope)
        self.z = self.relaxation.value(lifted.result[operation], scope)
        operator = lifted.operators[operation]
        return operator.value(self.x, self.y) - self.z

    def argument(self, position: int, scope: int) -> float:
        lifted = self.lifted
        if lifted.scale[position] == 0:
            return lifted.shift[position]
        return lifted.argument(position, self.relaxation.value(lifted.operand[position], scope))

    def fractional(self) -> list[int]:
        point = self.matrix.point
        found = []
        for k in range(len(self.integers)):
            value = point[self.integers[k]]
            if abs(value - floor(value + 0.5)) > WHOLE:
                found.append(self.integers[k])
        return found

    def violated(self) -> list[ViolatedOperation]:
        """The operations that the solution violates on a side that is needed."""
        self.find_prices()
        found = []
        for operation in range(self.lifted.operations):
            weight = self.relaxation.weight(self.lifted.operation_scope[operation])
            if weight < 1e-5:
                continue
            gap = self.gap(operation)
            side = 1 if gap > 0 else -1
            size = max(abs(self.z) + abs(gap), self.matrix.unit[self.lifted.result[operation]])
            if not finite(gap):
                found.append(ViolatedOperation(operation, inf, weight, 0.0, False))
            elif self.needs[operation] & (UNDER if side > 0 else OVER) and abs(gap) > MET * min(1.0, size):
                operator = self.lifted.operators[operation]
                gap = weight * abs(gap)
                convex = operator.convex(self.relaxation.cell, side)
                relative = gap / self.reference(operation, size)
                found.append(ViolatedOperation(operation, gap, relative, gap * self.price[operation], convex))
        return found

    def reference(self, operation: int, size: float) -> float:
        """An operation's range at the top. By its size now, one in a tiny box would seem as bad as ever."""
        box = self.relaxation.box
        result = self.lifted.result[operation]
        whole = box.base_upper[result] - box.base_lower[result]
        return whole if size < whole < inf else size

    def nonconvex(self) -> list[int]:
        found = []
        for operation in range(self.lifted.operations):
            if self.relaxation.box.upper[self.lifted.indicator[self.lifted.operation_scope[operation]]] > 0.5:
                operator = self.lifted.operators[operation]
                cell = self.relaxation.load_from_box(operation)
                if (self.needs[operation] & UNDER and not operator.convex(cell, 1)) or (
                    self.needs[operation] & OVER and not operator.convex(cell, -1)
                ):
                    found.append(operation)
        return found

    def find_prices(self) -> None:
        """What the objective would gain if an operation's estimators rose by one unit."""
        matrix = self.matrix
        for operation in range(self.lifted.operations):
            self.price[operation] = 0
        for row in range(min(matrix.rows, len(self.lp.duals))):
            dual = self.lp.duals[row]
            operation = self.relaxation.operation_of(row) if dual != 0 else -1
            if operation >= 0:
                result = self.lifted.result[operation]
                for k in range(matrix.start[row], matrix.start[row + 1]):
                    if matrix.index[k] == matrix.position[result]:
                        price = abs(dual * matrix.value[k]) * matrix.cost_unit
                        self.price[operation] += price / matrix.unit[result]

    def tighten_by_costs(self, room: float) -> bool:
        """A column can leave its bound only as far as its reduced cost fits in the objective's room."""
        matrix = self.matrix
        box = self.relaxation.box
        self.narrowed = 0
        room = room * (1 + 1e-9) / matrix.cost_unit
        for column in range(matrix.columns):
            entry = matrix.entry_at[column]
            reduced = self.lp.proof.sure_cost(column)
            if abs(reduced) > 1e-9 and self.relaxation.state[self.lifted.owner[entry]] == ON:
                end = matrix.low[entry] if reduced > 0 else matrix.high[entry]
                far = end + matrix.unit[entry] * room / reduced
                slack = 1e-15 * (abs(end) + abs(far))
                lower = -inf if reduced > 0 else far - slack
                self.narrowed += box.lower[entry] < far < box.upper[entry]
                if not box.tighten(entry, lower, far + slack if reduced > 0 else inf):
                    return False
        return True

    def point(self) -> list[float]:
        relaxation, owner = self.relaxation, self.lifted.owner
        return [
            relaxation.value(column, owner[column]) if relaxation.weight(owner[column]) > 1e-5 else nan
            for column in range(self.lifted.columns)
        ]

    def undecided(self) -> list[int]:
        box = self.relaxation.box
        integers = self.integers
        return [integers[k] for k in range(len(integers)) if box.lower[integers[k]] < box.upper[integers[k]]]

    def has_undecided(self) -> bool:
        box = self.relaxation.box
        for k in range(len(self.integers)):
            if box.lower[self.integers[k]] < box.upper[self.integers[k]]:
                return True
        return False

    def far_from_bounds(self, bounds: list[tuple[int, int]]) -> list[tuple[int, int]]:
        """The bounds, each a column and 1 for lower or -1 for upper, that the solution is not close to."""
        box = self.relaxation.box
        found = []
        for bound in bounds:
            column, sign = bound
            end = box.lower[column] if sign > 0 else box.upper[column]
            width = min(box.upper[column] - box.lower[column], 1 + 100 * abs(self.matrix.point[column]))
            if sign * (self.matrix.point[column] - end) > 0.01 * width + 1e-9:
                found.append(bound)
        return found
