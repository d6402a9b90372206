"""The curved constraints of a box's convex relaxation, and their tangents at a point.

At the optimum of a convex program, the tangents of the active constraints give an LP with the same value. Any
point gives valid cuts, so the solver that has found it is not trusted.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gdpcli.bounding.bounder import Bounder
from gdpcli.bounding.cuts.conic.cone import Cone, contact
from gdpcli.bounding.cuts.conic.separator import ON
from gdpcli.bounding.cuts.indicators import Indicators
from gdpcli.bounding.locks import OVER, UNDER
from gdpcli.bounding.relaxation import Cut
from gdpcli.lifting.forms import ONE
from gdpcli.numerics.vectors import reals

ACTIVE = 1e-7  # of the largest multiplier; a barrier leaves the others a little too
ON_AXIS = 4e-9
"""A tangent is taken on an axis if the point is this near, since the LP cannot hold so small a slope."""


class Optimum(NamedTuple):
    """What a local solver proposes: a value for each entry, and multipliers in the LP's unit of cost."""

    point: list[float]
    prices: list[float]
    """For the tangent of each side, and then of each cone."""
    duals: list[float]
    """For each row of the matrix."""


class Side(NamedTuple):
    """An operation's underestimator (1) or overestimator (-1)."""

    operation: int
    sign: int


class Curved:
    """In the selected scopes, for the box of the matrix.

    Without the `envelopes` of the operations that the cones are made of, it is weaker and much smaller.
    """

    def __init__(self, bounder: Bounder, cones: list[Cone], *, envelopes: bool = False) -> None:
        self.bounder, self.lifted, self.relaxation = bounder, bounder.lifted, bounder.relaxation
        self.matrix = bounder.matrix
        self.cones = cones
        self.on_cones = set() if envelopes else self.operations_on_cones()
        self.sides: list[Side] = []
        self.others = 0
        """How many operations are left to their facets."""
        for operation in range(self.lifted.operations):
            if operation not in self.on_cones and bounder.solution.needs[operation]:
                sides = self.convex_sides(operation)
                self.sides += sides
                self.others += not sides
        self.indicators = Indicators(bounder.solution)
        self.switched: set[int] = set()
        """The operations that get their perspectives."""

    def find_switches(self) -> None:
        """Probe for the sides whose operands are fixed while an open binary is off."""
        self.indicators.prepare()
        switch, low, high = self.indicators.switch, self.matrix.low, self.matrix.high
        self.switched = {k for k, _ in self.sides if low[switch[k]] < high[switch[k]]}

    def operations_on_cones(self) -> set[int]:
        """With those that they are made of. A product with an integer keeps its envelope, which is exact."""
        lifted, found = self.lifted, set()
        pending = [j for cone in self.cones for part in cone.sums() for j in part]
        while pending:
            operation = lifted.definition[pending.pop()] - lifted.rows
            if operation >= 0 and operation not in found:
                operands = [j for j in lifted.operand[2 * operation : 2 * operation + 2] if j != ONE]
                if not any(lifted.integer[j] for j in operands):
                    found.add(operation)
                pending += operands
        return found

    def convex_sides(self, operation: int) -> list[Side]:
        """One with pieces has all its planes in the LP already."""
        operator, needs = self.lifted.operators[operation], self.bounder.solution.needs[operation]
        if self.relaxation.state[self.lifted.operation_scope[operation]] != ON or operator.pieces():
            return []
        cell = self.relaxation.load(operation)
        signs = (sign for sign, lock in ((1, UNDER), (-1, OVER)) if needs & lock)
        return [Side(operation, sign) for sign in signs if operator.convex(cell, sign)]

    def other_rows(self) -> list[int]:
        """Those of the matrix that the curves and cones do not replace."""
        matrix, sides = self.matrix, set(self.sides)
        found = []
        for row in range(matrix.rows):
            operation = self.relaxation.operation_of(row)
            if operation < 0 or not (operation in self.on_cones or self.side_of(row, operation) in sides):
                found.append(row)
        return found

    def side_of(self, row: int, operation: int) -> Side:
        matrix = self.matrix
        column = matrix.position[self.lifted.result[operation]]
        places = range(matrix.start[row], matrix.start[row + 1])
        is_over = any(matrix.index[k] == column and matrix.value[k] > 0 for k in places)
        return Side(operation, -1 if is_over else 1)

    def linearise(self, optimum: Optimum) -> float:
        """Add the tangents to the matrix, and return the bound that the multipliers prove of that LP.

        The bounder keeps the active ones, from which its own LP starts.
        """
        duals, least, active = optimum.duals.copy(), ACTIVE * max(optimum.prices), []
        for cut, price in zip(self.tangents(optimum.point), optimum.prices, strict=True):
            if cut is not None and price > 0:
                self.relaxation.add_cuts([cut])
                duals += [-price / self.matrix.factor] * (self.matrix.rows - len(duals))
                active += [cut] if price > least else []
        self.bounder.cuts = [*self.bounder.cuts, *active]
        return self.bounder.checked(self.bounder.lp.prove(reals(duals)))

    def tangents(self, point: Sequence[float]) -> Iterator[Cut | None]:
        """One for each side, and then one for each cone."""
        for entry, value in enumerate(point):
            self.matrix.point[entry] = value
        for side in self.sides:
            yield self.perspective(side) if side.operation in self.switched else self.tangent(side)
        for cone in self.cones:
            yield cone.tangent(*contact(*cone.at(point)))

    def perspective(self, side: Side) -> Cut | None:
        is_inside = 0 < self.matrix.point[self.indicators.switch[side.operation]] < 1
        return self.indicators.tangent(*side) if is_inside else None

    def tangent(self, side: Side) -> Cut | None:
        operation, sign = side
        cell = self.relaxation.load(operation)
        x, y = self.argument(2 * operation), self.argument(2 * operation + 1)
        x, y = (0.0 if abs(x) < ON_AXIS * abs(y) else x), (0.0 if abs(y) < ON_AXIS * abs(x) else y)
        x, y = min(max(x, cell.xl), cell.xu), min(max(y, cell.yl), cell.yu)
        z = self.matrix.point[self.lifted.result[operation]]
        exists = self.lifted.operators[operation].cut(cell, sign, x, y, z)
        return self.relaxation.estimator(operation) if exists else None

    def argument(self, position: int) -> float:
        lifted = self.lifted
        return lifted.scale[position] * self.matrix.point[lifted.operand[position]] + lifted.shift[position]
