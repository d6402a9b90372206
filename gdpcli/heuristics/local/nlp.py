"""The nonlinear program that is left of a box: its selected scopes, without its fixed columns.

It keeps the lifted form, one equation for each operation. That makes the derivatives sparse, lets a
few vector calls build the whole CasADi graph, and turns every domain into a bound, which an
interior-point method never crosses.
"""

import math
from collections import Counter, defaultdict
from typing import Any, NamedTuple

import casadi
import numpy as np

from gdpcli.bounding.bounder import Bounder
from gdpcli.bounding.locks import OVER
from gdpcli.exact.numbers import nearest
from gdpcli.exact.rationals import UNIT
from gdpcli.heuristics.local.ipopt import Ipopt
from gdpcli.heuristics.local.penalty import Penalty
from gdpcli.heuristics.local.symbolic import applied, linear, stacked
from gdpcli.lifting.forms import ONE, Form, combine, evaluate, in_doubles, plus
from gdpcli.lifting.program import Argument, Operation, Row
from gdpcli.operators.base import Cell

LARGE = 3000
"""With more columns than this, Ipopt seldom converges from an infeasible start without penalties."""
MARGIN = 0.2
"""Derived bounds are widened by this share, as they would otherwise bind together with their causes."""


class NlpSolution(NamedTuple):
    values: list[float]
    """For every column of the program."""
    multipliers: dict[int, float]
    """For each smooth operation's column: positive if the optimum would like it lower than it is."""
    converged: bool


class Nlp:
    """`start` decides which piece of an ``abs`` or a ``max`` is taken to be the largest."""

    def __init__(self, bounder: Bounder, start: list[float], is_feasible: bool = False) -> None:
        self.bounder = bounder
        self.method = Penalty if bounder.lifted.columns > LARGE and not is_feasible else Ipopt
        self.program = bounder.program
        self.lower = np.array(bounder.box.lower[: bounder.lifted.columns])
        self.upper = np.array(bounder.box.upper[: bounder.lifted.columns])
        self.box = self.lower.copy(), self.upper.copy()
        self.selected = [self.lower[scope.indicator] > 0.5 for scope in self.program.scopes]
        with np.errstate(invalid="ignore"):
            is_narrow = self.upper - self.lower <= 1e-10 * np.maximum(1e-2, np.abs(self.lower))
            self.fixed = is_narrow & np.isfinite(self.lower)
        self.rows = [row for row in self.program.rows if self.selected[row.scope]]
        self.operations: list[tuple[int, Operation]] = []
        self.is_smooth = True
        self.widen()
        self.collect(start)
        self.rows = [row for row in map(self.reduced, self.rows) if row is not None]
        used = {j for row in self.rows for j in row.form} | self.program.objective.keys()
        used.update(j for index, (_, x, y) in self.operations for j in (index, x.column, y.column))
        self.free = np.array(sorted(j for j in used if not self.fixed[j]), dtype=int)
        is_in_time = self.longest_build() < bounder.limits.remaining()
        self.solver = self.build() if len(self.free) and is_in_time else None

    def longest_build(self) -> float:
        """In seconds. With a dense row and a dense column, each entry of the shorter costs a sweep."""
        uses = Counter(j for row in self.rows for j in row.form)
        uses.update(j for _, (_, x, y) in self.operations for j in (x.column, y.column) if j != ONE)
        longest = max([len(row.form) for row in self.rows] + [len(self.program.objective)])
        return (
            1e-6
            * (len(self.rows) + len(self.operations))
            * (100 + min(longest, max(uses.values(), default=0)))
        )

    def widen(self) -> None:
        lower, upper = self.box
        width = np.minimum(upper - lower, 1 + np.minimum(np.abs(lower), np.abs(upper)))
        margin = np.where(self.fixed, 0.0, MARGIN * width + 1e-6)
        self.lower = np.maximum(lower - margin, np.minimum(lower, self.bounder.lifted.floor))
        self.upper = np.minimum(upper + margin, np.maximum(upper, self.bounder.lifted.ceiling))

    def collect(self, start: list[float]) -> None:
        """Walk down from the rows and the objective to the definitions that they need."""
        needed = {j for row in self.rows for j in row.form} | self.program.objective.keys()
        for index in range(len(self.program.columns) - 1, 0, -1):
            column = self.program.columns[index]
            if column.definition is None or not self.selected[column.scope]:
                continue
            if isinstance(column.definition, Operation):
                self.keep_in_domain(column.definition)
            bounded = column.is_confined()
            if index in needed or bounded or self.program.restricts(column):
                needed.update(column.operands())
                self.define(index, column.definition, start, index in needed or bounded)

    def keep_in_domain(self, operation: Operation) -> None:
        if not operation.operator.total(Cell()):
            for column in (operation.x.column, operation.y.column):
                self.lower[column], self.upper[column] = self.box[0][column], self.box[1][column]

    def define(self, index: int, definition: Form | Operation, start: list[float], used: bool) -> None:
        if not isinstance(definition, Operation):
            self.rows.append(Row({**definition, index: -1.0}, 0.0, 0.0, 0))
            return
        operator, x, y = definition
        if not used or (self.fixed[x.column] and self.fixed[y.column]):
            return
        if operator.pieces():
            self.add_pieces(index, definition, start)
        elif not (self.fixed[index] and operator.name == "product" and (self.is_zero(x) or self.is_zero(y))):
            self.operations.append((index, definition))

    def add_pieces(self, index: int, operation: Operation, start: list[float]) -> None:
        """A maximum is at least each piece and, if anything holds it down, equal to the largest."""
        self.is_smooth = False
        operator, x, y = operation
        pieces = [combine([(int(a), x.form()), (int(b), y.form())]) for a, b in operator.pieces()]
        largest = max(pieces, key=lambda piece: evaluate(piece, start))
        lifted = self.bounder.lifted
        held_down = self.bounder.solution.needs[lifted.definition[index] - lifted.rows] & OVER
        for piece in pieces:
            upper = 0.0 if held_down and piece is largest else math.inf
            self.rows.append(Row(plus({index: UNIT}, piece, -UNIT), 0.0, upper, 0))

    def is_zero(self, argument: Argument) -> bool:
        column, scale, shift = argument
        return bool(self.fixed[column] and abs(nearest(scale) * self.lower[column] + nearest(shift)) < 1e-12)

    def reduced(self, row: Row) -> Row | None:
        """The row without its fixed columns; None if it cannot bind, or has become a bound."""
        terms = in_doubles(row.form).items()
        form = {j: a for j, a in terms if not self.fixed[j]}
        shift = sum(a * self.lower[j] for j, a in terms if self.fixed[j])
        lower, upper = (side - shift for side in row.sides())
        if len(form) == 1:
            ((j, a),) = form.items()
            low, high = sorted((lower / a, upper / a))
            self.lower[j] = max(self.lower[j], min(low, self.box[0][j]))
            self.upper[j] = min(self.upper[j], max(high, self.box[1][j]))
        if len(form) <= 1:
            return None
        least = sum(a * (self.lower[j] if a > 0 else self.upper[j]) for j, a in form.items())
        most = sum(a * (self.upper[j] if a > 0 else self.lower[j]) for j, a in form.items())
        return None if lower <= least and most <= upper else Row(form, lower, upper, 0)

    def build(self) -> Ipopt | Penalty:
        x = casadi.SX.sym("x", len(self.free))
        columns = casadi.vertsplit(casadi.SX(casadi.DM(np.where(self.fixed, self.box[0], 0.0))))
        for j, symbol in zip(self.free, casadi.vertsplit(x), strict=True):
            columns[j] = symbol
        families: dict[Any, list[tuple[int, Operation]]] = defaultdict(list)
        for index, operation in self.operations:
            families[operation.operator].append((index, operation))
        self.operations = [member for family in families.values() for member in family]
        values = stacked([applied([each for _, each in family], columns) for family in families.values()])
        residuals = values - stacked([columns[index] for index, _ in self.operations])
        constraints = casadi.vertcat(residuals, linear([row.form for row in self.rows], columns))
        zeros = [0.0] * len(self.operations)
        sides = np.r_[zeros, [row.lower for row in self.rows]], np.r_[zeros, [row.upper for row in self.rows]]
        objective = linear([self.program.objective], columns)
        return self.method(x, objective, constraints, sides, self.bounder.limits)

    def solve(self, start: list[float], iterations: int) -> NlpSolution:
        lower, upper = self.box
        values = np.clip(np.nan_to_num(np.array(start)), lower, upper)
        if self.solver is None:
            return NlpSolution(values.tolist(), {}, len(self.free) == 0)
        ends = self.lower[self.free], self.upper[self.free]
        found, multipliers, converged = self.solver.solve(values[self.free], *ends, iterations)
        self.bounder.effort.work += self.solver.work
        self.solver.work = 0
        values[self.free] = found
        by_column = {index: float(y) for (index, _), y in zip(self.operations, multipliers, strict=False)}
        return NlpSolution(values.tolist(), by_column, converged)
