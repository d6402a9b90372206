"""A model's formulas to first order at a point, with the Booleans and integers held."""

import math
from collections.abc import Callable, Iterable, Sequence

from gdpcli.model.checking.dust import dust
from gdpcli.model.checking.rounding import RoundingEvaluator
from gdpcli.model.evaluation import Evaluator
from gdpcli.model.problem import Model
from gdpcli.operators.mean import log_mean_slope
from gdpcli.operators.table import FUNCTIONS

Gradient = dict[int, float]
"""By column: the change of a formula when that column moves by its own unit."""

TOUCHING = 1e-5
"""Values this close, relative to their size, count as equal: a bound is reached, or a kink."""

STEEPEST = 1e12
"""A root that is steeper than this stands at 0."""
LARGEST_UNIT = 1e6
"""A value beyond this is more likely far from its origin than free to move by as much."""

PARTIALS: dict[str, Sequence[Callable[..., float]]] = {
    "neg": [lambda x: -1.0],
    "mul": [lambda x, y: y, lambda x, y: x],
    "div": [lambda x, y: 1 / y, lambda x, y: -x / y / y],
    "pow": [lambda x, y: y and y * math.pow(x, y - 1), lambda x, y: math.pow(x, y) * math.log(x)],
    "lmtd": [lambda x, y: log_mean_slope(math.log(y / x)), lambda x, y: log_mean_slope(math.log(x / y))],
    **{name: [function.derivative] for name, function in FUNCTIONS.items()},
}


class Linearisation:
    """The first columns are the model's variables, and `steps` says how far each column may move.

    An ``abs``, ``min`` or ``max`` at its kink gets a column of its own, and a row in `kinks`, held at or
    above 0, for each piece that meets there. `steep` holds the columns under an infinite slope, such
    as that of ``sqrt`` at 0.
    """

    def __init__(self, model: Model, point: Sequence[float]) -> None:
        self.graph = model.graph
        self.point = point
        self.value = RoundingEvaluator(model, point)
        self.steps: list[tuple[float, float]] = []
        self.kinks: list[Gradient] = []
        self.steep: set[int] = set()
        self.units: list[float] = []
        self._gradients: dict[int, Gradient] = {}
        pairs = list(zip(model.variables, point, strict=True))
        units = [min(max(1.0, abs(x)), each.upper - each.lower) for each, x in pairs]
        ends = [each.upper if abs(each.upper - x) < abs(each.lower - x) else each.lower for each, x in pairs]
        near = {k: end for k, end in enumerate(ends) if abs(point[k] - end) <= TOUCHING * units[k]}
        reached = dust(model, point, near)
        for k, (variable, x) in enumerate(zip(model.variables, point, strict=True)):
            # One that only seems to be at its bound has the scale of its distance from there.
            unit = abs(x - ends[k]) if k in near and k not in reached else min(units[k], LARGEST_UNIT)
            self.units.append(unit if variable.kind == "continuous" else 0.0)
            end = ends[k] if k in reached else math.nan
            self.steps.append((-float(end != variable.lower), float(end != variable.upper)))

    def gradient(self, terms: Iterable[tuple[float, int]]) -> Gradient:
        """Of a weighted sum of formulas, each of which is defined at the point."""
        terms = list(terms)
        for position in self.graph.below((formula for _, formula in terms), self._gradients):
            self._gradients[position] = self._differentiate(position)
        return self._combined(terms)

    def rise(self, terms: Iterable[tuple[float, int]], step: Sequence[float]) -> float:
        """The true change of a weighted sum of formulas over a step."""
        moved = [x + unit * length for x, unit, length in zip(self.point, self.units, step, strict=False)]
        there = Evaluator(self.graph, moved)
        return sum(weight * (there(formula) - self.value(formula)) for weight, formula in terms)

    def _combined(self, terms: Iterable[tuple[float, int]]) -> Gradient:
        total: Gradient = {}
        for weight, formula in terms:
            for column, slope in self._gradients[formula].items():
                total[column] = total.get(column, 0.0) + weight * slope
        return total

    def _differentiate(self, position: int) -> Gradient:
        op, operands, number = self.graph.nodes[position]
        if not operands:
            return {int(number): self.units[int(number)]} if op == "var" and self.units[int(number)] else {}
        if op == "floor" or math.isnan(self.value(position)):  # NaN is in a branch that is not taken
            return {}
        if op == "sum":
            return self._combined([(1.0, operand) for operand in operands])
        if op == "mul" and not self._gradients[operands[0]]:
            return self._combined([(self.value(operands[0]), operands[1])])
        if not any(self._gradients[operand] for operand in operands):
            return {}
        if op == "case":
            return self._combined(
                (self.value(y), x) for y, x in zip(operands[::2], operands[1::2], strict=True)
            )
        if op == "abs":
            return self._extreme(1.0, [(1.0, operands[0]), (-1.0, operands[0])])
        if op in ("min", "max"):
            return self._extreme(1.0 if op == "max" else -1.0, [(1.0, operand) for operand in operands])
        values = [self.value(operand) for operand in operands]
        steepest = STEEPEST if op in ("sqrt", "pow") and abs(self.value(position)) < 1 else math.inf
        partials = zip(PARTIALS[op], operands, strict=True)
        return self._combined((self._slope(f, values, inner, steepest), inner) for f, inner in partials)

    def _slope(
        self, partial: Callable[..., float], values: list[float], operand: int, steepest: float
    ) -> float:
        try:
            slope = partial(*values)
        except ArithmeticError, ValueError:
            slope = math.inf
        if abs(slope) < steepest:
            return slope
        self.steep.update(self._gradients[operand])
        return 0.0

    def _extreme(self, side: float, pieces: list[tuple[float, int]]) -> Gradient:
        """The largest of the weighted formulas or, with a `side` of -1, the least."""
        heights = [side * weight * self.value(formula) for weight, formula in pieces]
        top = max(heights)
        floor = top - TOUCHING * max(1.0, abs(top))
        tied = [self._combined([piece]) for piece, at in zip(pieces, heights, strict=True) if at >= floor]
        if len(tied) == 1:
            return tied[0]
        column = len(self.steps)
        unit = max(sum(map(abs, piece.values())) for piece in tied)  # no piece can move further
        self.steps.append((-2.0, 2.0))
        self.kinks += [{column: side * unit} | {j: -side * a for j, a in piece.items()} for piece in tied]
        return {column: unit}
