"""Evaluation in which sides that differ only by what rounding explains are equal.

No double is a third, so ``3*x >= 1`` must hold at x = 0.3333333333333333, and ``floor(3*x)`` be 1 there.
"""

import math
from collections.abc import Sequence
from contextlib import suppress

from gdpcli.exact.numbers import Number, UndefinedError, centre, may_be_zero, nearest
from gdpcli.exact.rationals import decimal
from gdpcli.model.constants import exact_node
from gdpcli.model.evaluation import JUMPS, Evaluator, apply
from gdpcli.model.graph import UNROUNDED, Graph
from gdpcli.model.grids import Grids
from gdpcli.model.problem import Model

ROUNDING = 1e-14
"""The share by which a continuous value, or a number that is not whole, may have been rounded."""
CANCELLATION = 1e-13
"""A difference below this share of the largest value behind it may be the error of doubles alone."""
WHOLE_DOUBLES = 2.0**53
"""Doubles hold every whole number up to this."""


def additive_terms(graph: Graph, *sides: int) -> list[int]:
    terms = (graph.nodes[side].operands if graph.nodes[side].op == "sum" else (side,) for side in sides)
    return [term for each in terms for term in each]


class RoundingEvaluator(Evaluator):
    def __init__(self, model: Model, point: Sequence[float]) -> None:
        super().__init__(model.graph, point)
        self._variables = model.variables
        self._grids = Grids(model.graph, model.variables)
        self._blurs: dict[int, float] = {}
        self._peaks: dict[int, float] = {}
        """For each formula, the largest absolute value of it or of a part."""
        self._exact: dict[int, Number | None] = {}

    def order(self, left: int, right: int) -> float:
        """The sign of ``left - right``; NaN if a side is undefined."""
        difference = self(left) - self(right)
        if math.isnan(difference):
            return difference
        tolerance = self.tolerance(left, right)
        if abs(difference) <= tolerance + CANCELLATION * max(self._peaks[left], self._peaks[right]):
            with suppress(ArithmeticError):
                exactly = self.exact(left) - self.exact(right)
                difference = 0.0 if may_be_zero(exactly) else nearest(exactly)
        return float((difference > tolerance) - (difference < -tolerance))

    def tolerance(self, *sides: int) -> float:
        """How far apart equal sides may be. Formulas on a grid have no rounding to allow for."""
        blur = sum(map(self.blur, sides))
        if self._grids.spacing(*sides):
            return 0.0
        return blur + ROUNDING * max([abs(self(term)) for term in additive_terms(self._graph, *sides)])

    def jump(self, position: int) -> float:
        op, operands, mark = self._graph.nodes[position]
        values = [self._values[k] for k in operands]
        if any(map(math.isnan, values)):
            return math.nan
        if op == "piecewise":
            return apply(op, [self._snapped(operands[0], values[1::2]), *values[1:]])
        if op == "sign":
            return apply(op, [self._snapped(operands[0], [0.0])])
        if op in ("mod", "sum"):
            return self._remainder(position)
        if op == "floor":
            return self._floor(operands[0], is_rounded=mark != UNROUNDED)
        return apply(op, [self.order(*operands), 0.0])

    def _snapped(self, formula: int, targets: Sequence[float]) -> float:
        """A formula's value, or the target that it equals."""
        x, tolerance = self(formula), self.tolerance(formula)
        target = min(targets, key=lambda each: abs(each - x))
        if abs(x - target) <= tolerance + CANCELLATION * self._peaks[formula]:
            with suppress(ArithmeticError):
                x = nearest(self.exact(formula))
        return target if abs(x - target) <= tolerance else x

    def _remainder(self, position: int) -> float:
        """It rests on the last digits of an integer, which doubles may have lost."""
        node = self._graph.nodes[position]
        for operand in node.operands:
            self.blur(operand)  # which finds its peak
        if max([self._peaks[k] for k in node.operands]) >= WHOLE_DOUBLES:
            with suppress(ArithmeticError):
                return nearest(exact_node(node, {k: self.exact(k) for k in node.operands}, self._point))
        return super().jump(position)

    def _floor(self, formula: int, *, is_rounded: bool) -> float:
        x, tolerance = self(formula), self.tolerance(formula) * is_rounded
        if abs(x - round(x)) <= tolerance + CANCELLATION * self._peaks[formula]:
            with suppress(ArithmeticError):
                middle = centre(self.exact(formula))
                whole = round(middle)
                return float(whole if abs(nearest(middle - whole)) <= tolerance else math.floor(middle))
        return float(round(x) if abs(x - round(x)) <= tolerance else math.floor(x))

    def exact(self, formula: int) -> Number:
        """At the decimals that the point is printed as. Raises `ArithmeticError` if it is undefined."""
        known = self._exact
        for position in self._graph.below((formula,), known):
            node, value = self._graph.nodes[position], self(position)
            known[position] = None
            if node.op in JUMPS and abs(value) < WHOLE_DOUBLES:
                known[position] = decimal(value)
                continue
            with suppress(ArithmeticError):  # it may be in a branch that is not taken
                known[position] = exact_node(node, known, self._point)
        if known[formula] is None:
            raise UndefinedError
        return known[formula]

    def correct(self, values: dict[int, float]) -> None:
        self._blurs, self._peaks, self._exact = {}, {}, {}
        super().correct(values)

    def blur(self, formula: int) -> float:
        """How far a formula moves if its numbers are rounded, one at a time."""
        for position in self._graph.below((formula,), self._blurs):
            self._blurs[position] = self._blur(position)
            below = [self._peaks[k] for k in self._graph.nodes[position].operands]
            self._peaks[position] = max(0.0, abs(self(position)), *below)  # NaN is never the larger
        return self._blurs[formula]

    def _blur(self, position: int) -> float:
        op, operands, number = self._graph.nodes[position]
        value = self(position)
        if not operands:
            is_exact = value % 1 == 0 if op == "const" else self._variables[int(number)].kind != "continuous"
            return 0.0 if is_exact else ROUNDING * abs(value)
        if op in JUMPS and op != "piecewise":
            return 0.0
        blurs = [self._blurs[operand] for operand in operands]
        if op in ("sum", "neg") or not any(blurs):
            return sum(blurs)
        values = [self(operand) for operand in operands]
        if op == "piecewise":
            return ROUNDING * abs(value) + _change(op, values, 0, blurs[0], apply(op, values))
        return sum(_change(op, values, k, step, value) for k, step in enumerate(blurs) if step)


def _change(op: str, operands: list[float], k: int, step: float, value: float) -> float:
    """By a step of one operand within the domain: up or, since that may be to a pole or a jump, down."""
    moves = (apply(op, [*operands[:k], operands[k] + each, *operands[k + 1 :]]) for each in (step, -step))
    changes = (abs(there - value) for there in moves if not math.isnan(there))
    return min(changes, default=0.0) if op in ("div", "pow", "piecewise") else next(changes, 0.0)
