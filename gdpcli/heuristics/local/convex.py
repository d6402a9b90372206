"""The continuous convex relaxation of a box, for Ipopt: its LP, with curves in place of tangents."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

import casadi
import numpy as np
from numpy.typing import NDArray

from gdpcli.bounding.linearisation import Curved, Optimum
from gdpcli.heuristics.local.ipopt import Ipopt, Vector
from gdpcli.lp.matrix import Matrix
from gdpcli.operators.base import Operator
from gdpcli.operators.norms import HYPOT

type Indices = NDArray[np.int_]
type Writer = Callable[[Operator, Indices], tuple[Any, Any]]
"""Writes ``f(x, y) - z`` for some operations. It also gives the ratio of its gradient to the tangent's."""

ITERATIONS = 200  # an interior-point method needs a few dozen on a convex problem
SETTINGS = {
    "ipopt.expect_infeasible_problem": "no",
    # It ends on the central path, so closely that the barrier decides the sign of each reduced cost.
    "ipopt.mu_strategy": "monotone",
    "ipopt.mu_target": 1e-9,
    "ipopt.tol": 1e-11,
    "ipopt.mumps_pivot_order": 0,  # AMD
    # There is no start worth staying near, so it begins well inside.
    "ipopt.bound_push": 1.0,
    "ipopt.bound_frac": 0.3,
    "ipopt.slack_bound_push": 1.0,
    "ipopt.slack_bound_frac": 0.3,
}


def jacobian_work(matrix: Matrix) -> int:
    """With a dense row and a dense column, each entry of the shorter costs CasADi a sweep over all."""
    start = np.array(matrix.start[: matrix.rows + 1])
    uses = np.bincount(np.array(matrix.index[: start[-1]], int))
    return int(start[-1]) * int(min(np.diff(start).max(initial=0), uses.max(initial=0)))


class ConvexNlp:
    """Of the matrix as it has been built. The variables are the entries of the box, in the LP's units.

    The curved constraints are `blocks`. Each comes with the factors that turn its multipliers into those of
    its tangents, and with its places among the sides and cones.
    """

    def __init__(self, curved: Curved) -> None:
        self.curved, self.lifted, self.matrix = curved, curved.lifted, curved.matrix
        self.unit = np.array(self.matrix.unit)
        self.entry_at = np.array(self.matrix.entry_at[: self.matrix.columns])
        self.rows = np.array(curved.other_rows(), dtype=int)
        self.entries = casadi.SX.sym("x", self.matrix.entries)
        self.values = self.entries * casadi.DM(self.unit)
        self.blocks: list[tuple[Any, Any, list[int]]] = []
        self.add_curves()
        self.add_cones()

    def solve(self) -> Optimum:
        matrix, bounder = self.matrix, self.curved.bounder
        curves, factors, places = zip(*self.blocks, strict=True)
        order = np.concatenate(places)
        cost = casadi.DM(np.array(matrix.cost[: matrix.columns]))
        objective = casadi.dot(cost, self.entries[self.entry_at.tolist()])
        constraints = casadi.vertcat(*curves, casadi.mtimes(self.linear(), self.entries))
        lower = np.r_[np.full(len(order), -np.inf), np.array(matrix.row_lower)[self.rows]]
        upper = np.r_[np.zeros(len(order)), np.array(matrix.row_upper)[self.rows]]
        solver = Ipopt(self.entries, objective, constraints, (lower, upper), bounder.limits, SETTINGS)
        found, multipliers, _ = solver.solve(*self.box(casadi.vertcat(objective, constraints)), ITERATIONS)
        bounder.effort.work += solver.work
        prices, duals = np.zeros(len(order)), np.zeros(matrix.rows)
        factor = casadi.Function("factors", [self.entries], [casadi.vertcat(*factors)])(found)
        prices[order] = multipliers[: len(order)] * factor.full().ravel()
        duals[self.rows] = -multipliers[len(order) :]
        return Optimum((found * self.unit).tolist(), prices.tolist(), duals.tolist())

    def box(self, functions: Any) -> tuple[Vector, Vector, Vector]:
        """The start and the bounds. An entry that nothing uses is fixed."""
        lower, upper = np.array(self.matrix.low) / self.unit, np.array(self.matrix.high) / self.unit
        start = np.clip(0.0, lower, upper)
        is_used = np.array(casadi.which_depends(functions, self.entries, 1, False))
        return start, np.where(is_used, lower, start), np.where(is_used, upper, start)

    def linear(self) -> Any:
        """The rows that stay, over all entries."""
        matrix = self.matrix
        number = np.full(matrix.rows, -1)
        number[self.rows] = np.arange(len(self.rows))
        rows = np.repeat(number, np.diff(np.array(matrix.start[: matrix.rows + 1])))
        kept = np.flatnonzero(rows >= 0)
        columns, values = self.entry_at[np.array(matrix.index)[kept]], np.array(matrix.value)[kept]
        shape = len(self.rows), matrix.entries
        return casadi.DM.triplet(rows[kept].tolist(), columns.tolist(), casadi.DM(values), *shape)

    def add_curves(self) -> None:
        """The sides of one operator and one form are built together, as vectors."""
        families: dict[tuple[Operator, Writer], list[int]] = defaultdict(list)
        for k, (operation, _) in enumerate(self.curved.sides):
            families[self.lifted.operators[operation], self.writer_of(operation)].append(k)
        for (operator, write), places in families.items():
            operations, signs = np.array([self.curved.sides[k] for k in places]).T
            excess, factor = write(operator, operations)
            scale = casadi.DM(1 / self.unit[np.array(self.lifted.result)[operations]])
            self.blocks.append((excess * casadi.DM(signs) * scale, factor * scale, places))

    def writer_of(self, operation: int) -> Writer:
        if operation in self.curved.switched:
            return self.perspective
        is_norm = self.lifted.operators[operation] is HYPOT
        return self.apex if is_norm and self.matrix.low[self.lifted.result[operation]] <= 0 else self.plain

    def plain(self, operator: Operator, operations: Indices) -> tuple[Any, Any]:
        x, y, z = self.columns(operations)
        return operator.symbolic(casadi, *self.arguments(operations, x, y)) - z, 1

    def apex(self, _: Operator, operations: Indices) -> tuple[Any, Any]:
        """Newton's method cannot come to rest at a norm's apex, so it gets ``(x^2 + y^2)/z - z``."""
        x, y, z = self.columns(operations)
        x, y = self.arguments(operations, x, y)
        return (x * x + y * y) / z - z, 2 * casadi.hypot(x, y) / z

    def perspective(self, operator: Operator, operations: Indices) -> tuple[Any, Any]:
        """``w f(x0 + (x - x0)/w) + (1 - w) z0 - z``, where w is 0 while x is switched off at x0."""
        indicators = self.curved.indicators
        binary = self.values[np.array(indicators.switch)[operations].tolist()]
        on = casadi.DM(np.array(indicators.on, float)[operations])
        w = on * binary + (1 - on) * (1 - binary)
        x0, y0, z0 = map(casadi.DM, np.array([indicators.off_values(k) for k in operations]).T)
        x, y, z = self.columns(operations)
        arguments = self.arguments(operations, x0 + (x - x0) / w, y0 + (y - y0) / w)
        return w * operator.symbolic(casadi, *arguments) + (1 - w) * z0 - z, 1

    def columns(self, operations: Indices) -> list[Any]:
        """Those of x, y and z."""
        operand, result = np.array(self.lifted.operand), np.array(self.lifted.result)
        found = operand[2 * operations], operand[2 * operations + 1], result[operations]
        return [self.values[each.tolist()] for each in found]

    def arguments(self, operations: Indices, *operands: Any) -> list[Any]:
        scale, shift = np.array(self.lifted.scale), np.array(self.lifted.shift)
        return [
            operand * casadi.DM(scale[2 * operations + k]) + casadi.DM(shift[2 * operations + k])
            for k, operand in enumerate(operands)
        ]

    def add_cones(self) -> None:
        """As ``(c^2 + s^2)/p - q``, which is convex off the cone too."""
        if cones := self.curved.cones:
            c, s, p, q = map(self.sums, range(4))
            scale = casadi.DM([self.unit[next(iter(cone.c))] ** -1 for cone in cones])
            places = [len(self.curved.sides) + k for k in range(len(cones))]
            self.blocks.append(
                (((c * c + s * s) / p - q) * scale, 2 * casadi.hypot(c, s) / p * scale, places)
            )

    def sums(self, part: int) -> Any:
        """One of c, s, p and q, for all cones."""
        cones = self.curved.cones
        terms = [(k, j, a) for k, cone in enumerate(cones) for j, a in cone.sums()[part].items()]
        rows, columns, values = map(list, zip(*terms, strict=True))
        weights = casadi.DM.triplet(rows, columns, casadi.DM(values), len(cones), self.matrix.entries)
        return casadi.mtimes(weights, self.values)
