"""Exact interval arithmetic for formulas of integers. It tells which values need a Boolean."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import product

from gdpcli.exact.numbers import high, low
from gdpcli.model.constants import exact
from gdpcli.model.grids import HIGHEST_POWER, Grids

End = Fraction | float
"""A float is an infinity."""
Span = tuple[End, End]

ANYTHING: Span = (-math.inf, math.inf)
FARTHEST = Fraction(10**18)
"""An end beyond this is moved outward, so that no number grows long."""


class Spans:
    """A formula's span holds each value that it takes within the bounds, and maybe more."""

    def __init__(self, grids: Grids) -> None:
        self.grids, self.graph = grids, grids.graph
        self.known: dict[int, Span] = {}

    def __call__(self, formula: int) -> Span:
        for position in self.graph.below((formula,), self.known):
            least, most = self._derived(position)
            self.known[position] = (
                -math.inf if least < -FARTHEST else min(least, FARTHEST),
                math.inf if most > FARTHEST else max(most, -FARTHEST),
            )
        return self.known[formula]

    def width(self, formula: int) -> float:
        """How many whole numbers a formula's span has."""
        least, most = self(formula)
        return math.inf if math.isinf(most - least) else math.floor(most) - math.ceil(least) + 1

    def wholes(self, formula: int) -> range:
        """Of a formula with a finite width."""
        least, most = self(formula)
        return range(math.ceil(least), math.floor(most) + 1)

    def _derived(self, position: int) -> Span:
        op, operands, number = self.graph.nodes[position]
        if op == "const":
            return _enclosed(number, number)
        if op == "var":
            variable = self.grids.variables[int(number)]
            span = _enclosed(variable.lower, variable.upper)
            return span if variable.kind == "continuous" else (_down(span[0]), -_down(-span[1]))
        spans = [self.known[k] for k in operands]
        if op == "floor":  # off a grid, what is within rounding of a whole number counts as that
            least, most = spans[0]
            return _down(least), _down(most) if self.grids.spacing(*operands) else -_down(-most)
        return _image(op, spans)


def _enclosed(lower: float, upper: float) -> Span:
    least, most = (
        x if type(x) is float else Fraction(int(x.numerator), int(x.denominator))
        for x in (low(exact(lower)), high(exact(upper)))
    )
    return least, most


def _down(end: End) -> End:
    return end if math.isinf(end) else Fraction(math.floor(end))


def _image(op: str, spans: Sequence[Span]) -> Span:
    (least, most), (first, last) = spans[0], spans[-1]
    match op:
        case "sum":
            return sum(a for a, _ in spans), sum(b for _, b in spans)
        case "min" | "max":
            extreme = min if op == "min" else max
            return extreme(a for a, _ in spans), extreme(b for _, b in spans)
        case "if" | "element":
            values = spans[1:] if op == "if" else spans[2::2]
            return min(a for a, _ in values), max(b for _, b in values)
        case "neg":
            return -most, -least
        case "abs":
            return max(least, -most, Fraction(0)), max(-least, most)
        case "sign":
            return Fraction(-1), Fraction(1)
        case "mod":
            return min(first + 1, Fraction(0)), max(last - 1, Fraction(0))
        case "mul":
            return _hull([a * b if a and b else Fraction(0) for a, b in product(*spans)])
        case "div" if first == last != 0:
            return _hull([least / last, most / last])
        case "pow" if first == last and last in range(1, HIGHEST_POWER + 1):
            return _hull([x ** int(last) for x in (least, most, min(max(least, Fraction(0)), most))])
    return ANYTHING


def _hull(ends: Sequence[End]) -> Span:
    return min(ends), max(ends)
