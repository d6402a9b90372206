"""What is known of the size of variables and formulas. Every big-M comes from here."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import ROUND_CEILING, Decimal
from functools import reduce
from itertools import product

from gdpcli.bounding.box import Box
from gdpcli.exchange.minlp.problem import Sum
from gdpcli.lifting.lift import OPERATORS, lift
from gdpcli.lifting.lifted import Lifted
from gdpcli.limits import Limits
from gdpcli.model.constants import added, at_least, exact, fold, times
from gdpcli.model.problem import Model, Variable
from gdpcli.operators.base import Cell, Operator
from gdpcli.operators.power import Power
from gdpcli.operators.table import FUNCTIONS
from gdpcli.reading.building.formulas import Formulas

Range = tuple[float, float]

LARGEST = 1e15
"""Solvers refuse coefficients of this size, so a bound that reaches it is as good as none."""

_DIGITS = 6  # significant ones of a derived bound; more only clutter the file
_REACH = 200
"""How many constraints outside a term its trial may wake."""


def derived_bounds(model: Model, limits: Limits) -> Sequence[Variable]:
    """The variables, with the bounds that propagation proves for all feasible points."""
    program = lift(model, limits)
    box = Box(Lifted(program))
    box.wake_all()
    if not box.propagate(_REACH):
        return model.variables  # infeasible, which the other solver is to find for itself
    narrowed = []
    for variable, (column,) in zip(model.variables, program.variables, strict=True):
        lower, upper = -rounded_up(-box.lower[column]), rounded_up(box.upper[column])
        lower = lower if variable.lower < lower <= variable.upper and abs(lower) < LARGEST else variable.lower
        upper = upper if lower <= upper < variable.upper and abs(upper) < LARGEST else variable.upper
        narrowed.append(replace(variable, lower=lower, upper=upper))
    return narrowed


def rounded_up(bound: float) -> float:
    """An upper bound in few digits: ranges of 1e-15 and coefficients of 1e-17 only trouble a solver."""
    if not abs(bound := at_least(bound)) < LARGEST or bound.is_integer():
        return bound
    digits = Decimal(repr(bound))
    place = min(max(digits.adjusted() + 1 - _DIGITS, -_DIGITS), 0)
    return float(digits.quantize(Decimal(1).scaleb(place), ROUND_CEILING)) + 0.0


class Ranges:
    """Interval arithmetic over a box, which `bounds` gives by the index of each variable.

    A formula's range covers the points where it is defined. If there are none, its ends are crossed.
    """

    def __init__(self, graph: Formulas, bounds: Callable[[int], Range]) -> None:
        self.graph = graph
        self.bounds = bounds
        self._known: dict[int, Range] = {}

    def __call__(self, formula: int) -> Range:
        for node in self.graph.below((formula,), self._known):
            self._known[node] = self._range(node)
        return self._known[formula]

    def of_sum(self, body: Sum) -> Range:
        ends = [(times(a, self(node)[a < 0]), times(a, self(node)[a > 0])) for node, a in body.items() if a]
        return _least([lower for lower, _ in ends]), -_least([-upper for _, upper in ends])

    def smooth(self, node: int) -> bool:
        """Whether an operation is defined on its operands' ranges, and a little beyond them."""
        operator = self._operator(node)
        return operator is None or bool(operator.total(self._cell(node)))

    def defined(self, node: int) -> bool:
        """Whether an operation is defined on its operands' ranges. A root is so down to 0 itself."""
        op, operands, _ = self.graph.nodes[node]
        least, most = FUNCTIONS[op].operator.closed_domain() if op in FUNCTIONS else (-math.inf, math.inf)
        least = 0.0 if op == "pow" and self(operands[1])[0] > 0 else least
        is_closed = least > -math.inf and least <= self(operands[0])[0] and self(operands[0])[1] <= most
        return is_closed or self.smooth(node)

    def within_domain(self, node: int, operand: int) -> Range:
        """The range of an operation's first (0) or second (1) operand, where the operation is defined."""
        cell = self._image(node)
        return (cell.yl, cell.yu) if operand else (cell.xl, cell.xu)

    def _range(self, node: int) -> Range:
        op, operands, number = self.graph.nodes[node]
        if not operands:
            return (number, number) if op == "const" else self.bounds(int(number))
        lowers, uppers = zip(*(self._known[operand] for operand in operands), strict=True)
        if any(lower > upper for lower, upper in zip(lowers, uppers, strict=True)):
            return math.inf, -math.inf
        if op in ("sum", "neg"):
            return self.of_sum({operands[0]: -1.0}) if op == "neg" else _sum(lowers, uppers)
        if op in ("min", "max"):
            return (min(lowers), min(uppers)) if op == "min" else (max(lowers), max(uppers))
        if op == "pow" and (exponent := self.graph.value(operands[1])) in (0, 1):
            return (lowers[0], uppers[0]) if exponent else (1.0, 1.0)
        cell = self._image(node)
        return _sharpened(op, [self._known[operand] for operand in operands], (cell.zl, cell.zu))

    def _operator(self, node: int) -> Operator | None:
        op, operands, _ = self.graph.nodes[node]
        if op == "pow" and (exponent := self.graph.value(operands[1])) is not None:
            return None if exponent in (0, 1) else Power(exponent)
        if op == "mul" and operands[0] == operands[1]:
            return Power(2.0)
        return FUNCTIONS[op].operator if op in FUNCTIONS else OPERATORS.get(op)

    def _cell(self, node: int) -> Cell:
        cell, operands = Cell(), self.graph.nodes[node].operands
        cell.xl, cell.xu = self(operands[0])
        cell.yl, cell.yu = self(operands[-1])
        return cell

    def _image(self, node: int) -> Cell:
        op, operands, _ = self.graph.nodes[node]
        if op in FUNCTIONS:
            return FUNCTIONS[op].image(*self(operands[0]))
        cell, operator = self._cell(node), self._operator(node)
        assert operator is not None
        operator.forward(cell)
        return cell


def _sum(lowers: Sequence[float], uppers: Sequence[float]) -> Range:
    return _least(lowers), -_least([-upper for upper in uppers])


def _least(lowers: Sequence[float]) -> float:
    least = reduce(added, lowers, 0.0)
    return least if math.isfinite(least) else -math.inf


def _sharpened(op: str, operands: Sequence[Range], outer: Range) -> Range:
    """Where an end of a range is only a corner's value, rounded outward, that value exactly."""
    if op not in ("mul", "div", "pow", "abs") or not math.isfinite(outer[1] - outer[0]):
        return outer
    corners = [fold(op, corner) for corner in product(*operands)]
    if not all(map(math.isfinite, corners)):
        return outer
    least, most = min(corners, key=exact), max(corners, key=exact)
    least = least if math.isclose(least, outer[0], rel_tol=1e-13) else outer[0]
    return least, most if math.isclose(most, outer[1], rel_tol=1e-13) else outer[1]
