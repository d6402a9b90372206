"""The nonlinear program of a box in its free columns alone, with every definition substituted.

Its derivatives cost more to build than those of the lifted form. But each iterate meets all the
definitions, so Ipopt converges from starts that are far from any solution.
"""

from functools import reduce
from operator import or_
from typing import Any

import casadi
import numpy as np

from gdpcli.bounding.bounder import Bounder
from gdpcli.exact.numbers import nearest
from gdpcli.heuristics.local.ipopt import Ipopt
from gdpcli.heuristics.local.successive import Descent
from gdpcli.lifting.forms import Form, evaluate
from gdpcli.lifting.program import Operation

ITERATIONS = 200  # from a random start; another start is then the better bet
OPERATION_WORK, DEPENDENCE_WORK = 250, 40
"""Of CasADi's derivatives: for each operation, or for each free column on which one depends."""


def build_work(bounder: Bounder) -> int:
    """Along a chain of definitions it grows with the square of the length."""
    supports: list[int] = []
    for index, column in enumerate(bounder.program.columns):
        own = 1 << index if column.definition is None and index else 0
        supports.append(reduce(or_, (supports[j] for j in column.operands()), own))
    dependences = sum(supports[j].bit_count() for j in bounder.lifted.result)
    return max(OPERATION_WORK * bounder.lifted.operations, DEPENDENCE_WORK * dependences)


def longest_build(bounder: Bounder, work: int) -> float:
    """In seconds, if the Hessian is dense. Nothing can interrupt CasADi while it builds."""
    free = sum(column.definition is None for column in bounder.program.columns)
    return 2e-6 * max(work, bounder.lifted.operations * min(500, free))


class ReducedNlp:
    """It serves every box within the one that it was built for, if that selects the same terms."""

    def __init__(self, bounder: Bounder) -> None:
        self.bounder, self.program = bounder, bounder.program
        lifted, box = bounder.lifted, bounder.box
        self.selected = [box.lower[indicator] > 0.5 for indicator in lifted.indicator]
        self.free: list[int] = []
        self.columns: list[Any] = []
        for index in range(lifted.columns):
            self.columns.append(self.expression(index))
        self.lower, self.upper = np.array(box.lower)[self.free], np.array(box.upper)[self.free]
        rows = [row for row in self.constraints() if not row[0].is_constant()]
        bodies = casadi.vertcat(casadi.SX(0, 1), *(body for body, _, _ in rows))
        sides = np.array([lower for _, lower, _ in rows]), np.array([upper for _, _, upper in rows])
        x = casadi.vertcat(casadi.SX(0, 1), *(self.columns[index] for index in self.free))
        self.solver = Ipopt(x, self.total(self.program.objective), bodies, sides, bounder.limits)
        self.solver.work += build_work(bounder)

    def expression(self, index: int) -> Any:
        column, box = self.program.columns[index], self.bounder.box
        if not (self.selected[column.scope] and self.bounder.lifted.live[index]) and index:
            return casadi.SX(0)
        if isinstance(column.definition, Operation):
            operator, x, y = column.definition
            return operator.symbolic(casadi, self.total(x.form()), self.total(y.form()))
        if column.definition is not None:
            return self.total(column.definition)
        if box.is_point(index):
            return casadi.SX(box.lower[index])
        self.free.append(index)
        return casadi.SX.sym("x")

    def total(self, form: Form) -> Any:
        return sum((nearest(a) * self.columns[index] for index, a in form.items()), casadi.SX(0))

    def constraints(self) -> list[tuple[Any, float, float]]:
        rows = (row for row in self.program.rows if self.selected[row.scope])
        found = [(self.total(row.form), *row.sides()) for row in rows]
        for body, column in zip(self.columns, self.program.columns, strict=True):
            if column.definition is not None and column.is_confined():
                found.append((body, nearest(column.floor), nearest(column.ceiling)))
        return found

    def descend(self, start: list[float], best: float) -> Descent:
        """Only the integers and the fixed columns take the box's bounds, which may be degenerate."""
        bounder = self.bounder
        lower, upper = np.array(bounder.box.lower)[self.free], np.array(bounder.box.upper)[self.free]
        is_taken = np.array(bounder.lifted.integer)[self.free].astype(bool) | (lower == upper)
        lower, upper = np.where(is_taken, lower, self.lower), np.where(is_taken, upper, self.upper)
        values = np.array(start)
        values[self.free], _, converged = self.solver.solve(values[self.free], lower, upper, ITERATIONS)
        bounder.effort.work, self.solver.work = bounder.effort.work + self.solver.work, 0
        bounder.effort.nlps += 1
        point = self.program.complete(np.nan_to_num(values).tolist())
        bounder.violations.take(point)
        missed = sum(own for own, is_on in zip(bounder.violations.own, self.selected, strict=True) if is_on)
        return Descent(0.0 if converged else missed, evaluate(self.program.objective, point), point, False)
