"""Formulas that take only whole multiples of some number, as ``0.5*n + floor(x)`` does of a half.

Two such formulas are compared exactly, and ``a < b`` is ``a + spacing <= b``.
"""

from collections.abc import Sequence

from gdpcli.exact.numbers import Ball
from gdpcli.exact.rationals import UNIT, Rational, common_step
from gdpcli.model.constants import exact
from gdpcli.model.evaluation import CONNECTIVES, JUMPS
from gdpcli.model.graph import Graph
from gdpcli.model.problem import Variable

FINEST = 10**9
"""The largest denominator of a spacing. A number with more decimals is most likely a rounded one."""
HIGHEST_POWER = 20  # so that no spacing grows long

_WHOLE = (CONNECTIVES | JUMPS | {"alldiff"}) - {"piecewise"}


class Grids:
    def __init__(self, graph: Graph, variables: Sequence[Variable]) -> None:
        self.graph, self.variables = graph, variables
        self.spacings: dict[int, Rational | None] = {}

    def spacing(self, *formulas: int) -> Rational | None:
        """A positive number of which each formula is always a multiple, if there is one."""
        for position in self.graph.below(formulas, self.spacings):
            spacing = self._derived(position)
            self.spacings[position] = None if spacing is None or spacing.denominator > FINEST else spacing
        common = self._common(formulas)
        return UNIT if common == 0 else common

    def is_whole(self, formula: int) -> bool:
        spacing = self.spacing(formula)
        return spacing is not None and spacing.denominator == 1

    def _common(self, formulas: Sequence[int]) -> Rational | None:
        spacings = [self.spacings[each] for each in formulas]
        return None if None in spacings else common_step(spacings)

    def _derived(self, position: int) -> Rational | None:
        op, operands, number = self.graph.nodes[position]
        if op in _WHOLE:
            return UNIT
        if op == "var":
            return None if self.variables[int(number)].kind == "continuous" else UNIT
        if op == "const":
            return None if type(value := exact(number)) is Ball else abs(value)
        if op in ("sum", "neg", "abs", "min", "max"):
            return self._common(operands)
        if op == "element":
            return self._common(operands[2::2])
        if op in ("if", "case"):
            return self._common(operands[1:] if op == "if" else operands[1::2])
        return self._of_product(op, *operands) if op in ("mul", "div", "pow") else None

    def _of_product(self, op: str, left: int, right: int) -> Rational | None:
        first, second = self.spacings[left], self.spacings[right]
        if first is None or second is None:
            return None
        if op == "mul":
            return first * second
        kind, _, number = self.graph.nodes[right]
        if kind != "const":
            return None
        if op == "div":
            return first / second if second else None
        return first ** int(second) if second.denominator == 1 and 0 < number <= HIGHEST_POWER else None
