"""Outer approximation as a heuristic, in the manner of DICOPT.

A MILP master proposes the integers, and an NLP finds the rest. The master holds each operation's
tangent at the NLPs' solutions, on the side that its multiplier leans on (equality relaxation). The
tangents of a nonconvex function may cut off good points, so they can be violated at a penalty.
"""

import math
from collections.abc import Iterator

from gdpcli.bounding.bounder import State
from gdpcli.bounding.relaxation import Cut
from gdpcli.exact.numbers import nearest
from gdpcli.exact.rationals import UNIT, binary
from gdpcli.heuristics.designs import Designs
from gdpcli.heuristics.local.nlp import NlpSolution
from gdpcli.lifting.forms import ONE, combine, in_doubles, offset, scaled, variable_part
from gdpcli.lifting.program import Operation

MASTER_NODES = 200  # of HiGHS; a master need only propose a design


def exclusion(binaries: list[int], point: list[float]) -> Cut:
    """The cut that all values of the binaries meet, but those of one point."""
    values = tuple(1.0 if point[column] > 0.5 else -1.0 for column in binaries)
    return Cut(tuple(binaries), values, values.count(1.0) - 1.0, 0, -1)


class OuterApproximation:
    def __init__(self, designs: Designs, state: State) -> None:
        self.designs = designs
        self.bounder = designs.bounder
        self.state = state
        self.tangents: list[Cut] = []
        self.exclusions: list[Cut] = []

    def step(self) -> bool:
        """Solve one master and its NLP. False if the master has nothing more to propose."""
        bounder = self.bounder
        bounder.restore(self.state)
        binaries = bounder.binaries()
        bounder.relaxation.build([*self.state.cuts, *self.exclusions])
        hard = bounder.matrix.rows
        bounder.relaxation.add_cuts(self.tangents)
        point = bounder.solve_milp(0.01, MASTER_NODES, range(hard, bounder.matrix.rows))
        bounder.limits.check()
        if point is None:
            return False
        self.exclusions.append(exclusion(binaries, point))
        if solution := self.designs.polish(point):
            self.tangents += self.linearise(solution)
        return bool(binaries)

    def linearise(self, solution: NlpSolution) -> Iterator[Cut]:
        for index, multiplier in solution.multipliers.items():
            column = self.bounder.program.columns[index]
            if abs(multiplier) > 1e-8 and isinstance(column.definition, Operation):
                height, a, b = _tangent(column.definition, solution.values)
                if math.isfinite(height + a + b):
                    x, y = column.definition.x.form(), column.definition.y.form()
                    rest = {ONE: binary(height), index: -UNIT}
                    plane = combine([(binary(a), x), (binary(b), y), (UNIT, rest)])
                    form = scaled(plane, UNIT if multiplier > 0 else -UNIT)
                    part = in_doubles(variable_part(form))
                    yield Cut(tuple(part), tuple(part.values()), -nearest(offset(form)), column.scope, -1)


def _tangent(operation: Operation, values: list[float]) -> tuple[float, float, float]:
    """The plane ``height + a*x + b*y`` that touches an operation, by central differences."""
    value = operation.operator.value
    x, y = operation.x.at(values), operation.y.at(values)
    dx, dy = 1e-6 * (abs(x) + 1e-3), 1e-6 * (abs(y) + 1e-3)
    a = (value(x + dx, y) - value(x - dx, y)) / (2 * dx)
    b = (value(x, y + dy) - value(x, y - dy)) / (2 * dy)
    return value(x, y) - a * x - b * y, a, b
