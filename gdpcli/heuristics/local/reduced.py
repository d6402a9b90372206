"""The NLP of one selection of terms over its free columns alone, with the integers taken as real.

Its derivatives cost more to build than those of the lifted form. But each iterate meets all the
definitions, so Ipopt converges from starts that are far from any solution.
"""

from collections import Counter

import casadi
import numpy as np

from gdpcli.bounding.bounder import Bounder
from gdpcli.exact.numbers import nearest
from gdpcli.heuristics.local.ipopt import Ipopt
from gdpcli.heuristics.local.projection import project
from gdpcli.heuristics.local.successive import Descent
from gdpcli.heuristics.local.symbolic import linear, substitute
from gdpcli.lifting.forms import ONE, Form, evaluate
from gdpcli.lifting.program import Program

ITERATIONS = 200  # from a random start; another start is then the better bet
OPERATION_WORK, DEPENDENCE_WORK, SWEEP_WORK = 150, 20, 1
"""Of CasADi's derivatives, for each operation: as such, for each column that it depends on, in each sweep."""
MANY_EQUATIONS, MEAN_COLUMN = 1000, 50
REVERSE_SWEEPS = 3  # forward ones that each is worth


def build_work(program: Program) -> int:
    """Along a chain of definitions it grows with the square of the length.

    The Hessian takes a sweep for each member of its largest clique. That has at most k members, if
    no more than k columns have k neighbours.
    """
    supports = _support_sizes(program)
    operations = [size for size, column in zip(supports, program.columns, strict=True) if column.operation()]
    degrees = sorted(_hessian_degrees(program, supports), reverse=True)
    sweeps = sum(degree > place for place, degree in enumerate(degrees))
    hessian = (OPERATION_WORK + SWEEP_WORK * sweeps) * len(operations) + DEPENDENCE_WORK * sum(operations)
    return hessian + _jacobian_work(program, supports)


def _jacobian_work(program: Program, supports: list[int]) -> int:
    """It takes a sweep for each entry of the longest row, or a reverse one for each of the longest column."""
    uses = Counter(j for row in program.rows for j in row.form)
    longest = max((sum([supports[j] for j in row.form]) for row in program.rows), default=0)
    return SWEEP_WORK * uses.total() * min(longest, REVERSE_SWEEPS * max(uses.values(), default=0))


def _support_sizes(program: Program) -> list[int]:
    """For each column, at most how many free ones it depends on."""
    sizes, free = [0], 0
    for column in program.columns[1:]:
        free += column.definition is None
        own = 1 if column.definition is None else sum([sizes[j] for j in column.operands()])
        sizes.append(min(own, free))
    return sizes


def _hessian_degrees(program: Program, supports: list[int]) -> list[int]:
    """For each free column, at most how many it meets in an operation."""
    degrees = [0] * len(supports)
    for index, column in reversed(list(enumerate(program.columns))):
        own = max(degrees[index], supports[index] if column.operation() else 0)
        for j in column.operands():
            degrees[j] = min(degrees[j] + own, len(supports))
    return [degrees[j] for j, column in enumerate(program.columns) if j != ONE and column.definition is None]


class ReducedNlp:
    """It serves every box within the one that it was built for, if that selects the same terms."""

    def __init__(self, bounder: Bounder) -> None:
        self.bounder, self.program = bounder, bounder.program
        lifted, box, columns = bounder.lifted, bounder.box, bounder.program.columns
        self.selected = [box.lower[indicator] > 0.5 for indicator in lifted.indicator]
        present = [
            j for j, c in enumerate(columns) if j == ONE or (self.selected[c.scope] and lifted.live[j])
        ]
        given = [j for j in present if columns[j].definition is None]
        self.free = [j for j in given if not box.is_point(j)]
        self.lower, self.upper = np.array(box.lower)[self.free], np.array(box.upper)[self.free]
        x = casadi.SX.sym("x", len(self.free))
        expressions = [casadi.SX(0)] * len(columns)
        for j in filter(box.is_point, given):
            expressions[j] = casadi.SX(box.lower[j])
        for j, symbol in zip(self.free, casadi.vertsplit(x), strict=False):
            expressions[j] = symbol
        substitute(self.program, (j for j in present if columns[j].definition is not None), expressions)
        rows = self.constraints(present)
        bodies = linear([form for form, _, _ in rows], expressions)
        sides = np.array([lower for _, lower, _ in rows]), np.array([upper for _, _, upper in rows])
        self.solver = Ipopt(x, linear([self.program.objective], expressions), bodies, sides, bounder.limits)
        self.solver.work += build_work(self.program)

    def constraints(self, present: list[int]) -> list[tuple[Form, float, float]]:
        found = [(row.form, *row.sides()) for row in self.program.rows if self.selected[row.scope]]
        for j in present:
            if (column := self.program.columns[j]).definition is not None and column.is_confined():
                found.append(({j: 1.0}, nearest(column.floor), nearest(column.ceiling)))
        return found

    def suits_projection(self) -> bool:
        """Whether the last digits would take an LP too many pivots, and the normal equations are sparse."""
        lengths = np.bincount(self.solver.entries[1])
        is_large = np.count_nonzero(self.solver.lower == self.solver.upper) > MANY_EQUATIONS
        return bool(is_large and lengths @ lengths <= MEAN_COLUMN * lengths.sum())

    def descend(self, start: list[float], best: float) -> Descent:
        """Only the integers and the fixed columns take the box's bounds, which may be degenerate."""
        bounder = self.bounder
        lower, upper = np.array(bounder.box.lower)[self.free], np.array(bounder.box.upper)[self.free]
        is_taken = np.array(bounder.lifted.integer)[self.free].astype(bool) | (lower == upper)
        lower, upper = np.where(is_taken, lower, self.lower), np.where(is_taken, upper, self.upper)
        values = np.array(start)
        values[self.free], _, converged = self.solver.solve(values[self.free], lower, upper, ITERATIONS)
        if converged and self.suits_projection():
            sides = self.solver.lower, self.solver.upper
            values[self.free], work = project(
                self.solver.rows, sides, values[self.free], (lower, upper), bounder.limits
            )
            self.solver.work += work
        bounder.effort.work, self.solver.work = bounder.effort.work + self.solver.work, 0
        bounder.effort.nlps += 1
        point = self.program.complete(np.nan_to_num(values).tolist())
        bounder.violations.take(point)
        missed = sum(own for own, is_on in zip(bounder.violations.own, self.selected, strict=True) if is_on)
        return Descent(0.0 if converged else missed, evaluate(self.program.objective, point), point, False)
