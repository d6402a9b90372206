"""Builds formulas for models that come from other tools, or go to them."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import compress

from gdpcli.errors import Place
from gdpcli.model.conditions.rewriting import COMPARISONS
from gdpcli.model.constants import fold
from gdpcli.model.graph import Graph
from gdpcli.model.problem import Constraint, Proposition, Scope, Variable
from gdpcli.operators.table import FUNCTIONS

SUPPORTED = f"formulas may use + - * / ^ and {', '.join(FUNCTIONS)}, floor, ceil, min and max"

_OF_ONE_IS_ITSELF = ("min", "max", "and", "or")


class Formulas(Graph):
    """A graph that computes constants at once. Nothing that could hold a domain is simplified away."""

    def __init__(self, original: Graph | None = None) -> None:
        """The nodes of an `original` keep their positions."""
        super().__init__()
        for node in original.nodes if original else ():
            self.add(*node)
        self.one = self.constant(1)

    def value(self, formula: int) -> float | None:
        """The number that a formula is, if it is one."""
        node = self.nodes[formula]
        return node.number if node.op == "const" else None

    def imported(self, op: str, operands: Sequence[int]) -> int:
        """From .nl or Pyomo, whose stored checkpoints know `sinh` and `cosh` as exponentials."""
        if op == "ceil":
            return self.build("neg", [self.build("floor", [self.build("neg", operands)])])
        if op not in ("sinh", "cosh"):
            return self.build(op, operands)
        rising, falling = self.build("exp", operands), self.build("exp", [self.build("neg", operands)])
        return self.weighted([(0.5, rising), (0.5 if op == "cosh" else -0.5, falling)])

    def build(self, op: str, operands: Sequence[int], count: float = 0) -> int:
        """Any operation of the graph. An undefined constant stays as it is written."""
        nodes = self.nodes
        values = [nodes[operand].number for operand in operands if nodes[operand].op == "const"]
        if len(values) == len(operands) and not math.isnan(value := fold(op, values, count)):
            return self.constant(value)
        if op == "if" and (truth := self.value(operands[0])) is not None:
            return operands[1 if truth else 2]
        if op == "sum":
            return self._sum(operands)
        if op == "mul" and (factor := self.value(operands[0])) in (1, -1):
            return operands[1] if factor == 1 else self.add("neg", (operands[1],))
        if op in _OF_ONE_IS_ITSELF and len(operands) == 1:
            return operands[0]
        return self.add(op, tuple(operands), count)

    def weighted(self, terms: Iterable[tuple[float, int]]) -> int:
        """The sum of some multiples of formulas."""
        return self.build("sum", [self.build("mul", (self.constant(a), term)) for a, term in terms])

    def between(
        self, name: str, lower: float, body: int, upper: float, place: Place | None = None
    ) -> list[Constraint]:
        """The links of ``lower <= body <= upper`` whose numbers are finite."""
        if lower == upper:
            return [Constraint(name, body, "==", self.constant(lower), place)]
        if upper == math.inf:
            return [Constraint(name, body, ">=", self.constant(lower), place)] if lower > -math.inf else []
        first = [Constraint(name, self.constant(lower), "<=", body, place)] if lower > -math.inf else []
        return [*first, Constraint(name, body, "<=", self.constant(upper), place)]

    def scope(self, constraints: Iterable[Constraint], statements: Sequence[Proposition]) -> Scope:
        """Statements that compare nothing are its logic."""
        below = (self.below((each.formula,)) for each in statements)
        compares = [any(self.nodes[k].op in COMPARISONS for k in positions) for positions in below]
        logic = [each for each, does in zip(statements, compares, strict=True) if not does]
        return Scope(tuple(constraints), tuple(logic), (), tuple(compress(statements, compares)))

    def uncross(self, variables: list[Variable]) -> list[Constraint]:
        """Crossed bounds are infeasible elsewhere, and an error here, so the upper becomes a constraint."""
        constraints = []
        for index, each in enumerate(variables):
            if each.lower > each.upper:
                variables[index] = replace(each, upper=each.lower, start=None)
                name = f"the bounds of {each.name}"
                constraints += self.between(name, -math.inf, self.variable(index), each.upper, each.place)
        return constraints

    def _sum(self, operands: Sequence[int]) -> int:
        nodes = self.nodes
        first, *others = [operand for operand in operands if nodes[operand] != ("const", (), 0)]
        others = [self._as_subtracted(term) if nodes[term].op == "mul" else term for term in others]
        return self.add("sum", (first, *others)) if others else first

    def _as_subtracted(self, term: int) -> int:
        """``a + -3*x`` is written ``a - 3*x``."""
        operands = self.nodes[term].operands
        op, _, factor = self.nodes[operands[0]]
        if op == "const" and factor < 0:
            return self.add("neg", (self.add("mul", (self.constant(-factor), operands[1])),))
        return term
