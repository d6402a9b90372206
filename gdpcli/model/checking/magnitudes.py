"""How large a formula can be within the variables' bounds. It only sets tolerances, and proves nothing."""

import math
from collections.abc import Sequence
from itertools import product

from gdpcli.model.evaluation import apply
from gdpcli.model.graph import Graph
from gdpcli.model.problem import Variable
from gdpcli.operators.table import FUNCTIONS

Range = tuple[float, float]
ANYTHING = (-math.inf, math.inf)


class Magnitudes:
    def __init__(self, graph: Graph, variables: Sequence[Variable]) -> None:
        self.graph, self.variables = graph, variables
        self.ranges: dict[int, Range] = {}

    def __call__(self, formula: int) -> Range:
        """The least and the most that its absolute value can be."""
        for position in self.graph.below((formula,), self.ranges):
            self.ranges[position] = self.range(position)
        return _absolute(self.ranges[formula])

    def range(self, position: int) -> Range:
        op, operands, number = self.graph.nodes[position]
        if op == "var":
            return self.variables[int(number)].lower, self.variables[int(number)].upper
        return (number, number) if op == "const" else _image(op, [self.ranges[k] for k in operands])


def _image(op: str, ranges: Sequence[Range]) -> Range:
    lower, upper = ranges[0] if ranges else ANYTHING
    if op in FUNCTIONS:
        cell = FUNCTIONS[op].image(lower, upper)
        return (cell.zl, cell.zu) if cell.zl <= cell.zu else ANYTHING
    if op == "case":
        return min(least for least, _ in ranges[1::2]), max(most for _, most in ranges[1::2])
    if op == "div" and ranges[1][0] <= 0 <= ranges[1][1]:
        return ANYTHING
    if op in ("sum", "min", "max"):
        least, most = (apply(op, ends) for ends in zip(*ranges, strict=True))
        return -math.inf if math.isnan(least) else least, math.inf if math.isnan(most) else most
    ends: list[Sequence[float]] = [*ranges]
    if op == "pow" and lower < 0 < upper:
        ends[0] = lower, 0.0, upper
    corners = [apply(op, corner) for corner in product(*ends)] if len(ends) <= 2 else [math.nan]
    return ANYTHING if any(map(math.isnan, corners)) else (min(corners), max(corners))


def _absolute(ends: Range) -> Range:
    return max(ends[0], -ends[1], 0.0), max(-ends[0], ends[1])
