"""How far a constraint may be off: a tolerance of its own size, and what rounding explains."""

import math

from gdpcli.model.evaluation import Evaluator, apply
from gdpcli.model.graph import Graph
from gdpcli.model.magnitudes import Magnitudes
from gdpcli.model.problem import Constraint, Model

ROUNDING = 1e-14
"""The share by which a continuous value, or a number that is not whole, may have been rounded."""


def additive_terms(graph: Graph, constraint: Constraint) -> list[int]:
    sides = constraint.left, constraint.right
    terms = (graph.nodes[side].operands if graph.nodes[side].op == "sum" else (side,) for side in sides)
    return [term for each in terms for term in each]


def has_constant(graph: Graph, terms: list[int]) -> bool:
    return any(graph.nodes[term].op == "const" and graph.nodes[term].number for term in terms)


class Allowance:
    """At the point of an evaluator."""

    def __init__(self, model: Model, value: Evaluator, magnitudes: Magnitudes) -> None:
        self.model = model
        self.value = value
        self.magnitudes = magnitudes
        self.blurs: dict[int, float] = {}

    def largest_term(self, constraint: Constraint) -> float:
        return max([abs(self.value(term)) for term in additive_terms(self.model.graph, constraint)])

    def size(self, constraint: Constraint) -> float:
        """The largest additive term, up to 1. Without a constant all may vanish, so their ranges count."""
        size = self.largest_term(constraint)
        graph = self.model.graph
        if size < 1 and not has_constant(graph, terms := additive_terms(graph, constraint)):
            size = max(size, *(self.magnitudes(term)[1] for term in terms))
        return min(1.0, size)

    def rounding(self, constraint: Constraint) -> float:
        return self.blur(constraint.left) + self.blur(constraint.right)

    def blur(self, formula: int) -> float:
        """How far a formula moves if its numbers are rounded, one at a time."""
        for position in self.model.graph.below((formula,), self.blurs):
            self.blurs[position] = self._blur(position)
        return self.blurs[formula]

    def _blur(self, position: int) -> float:
        op, operands, number = self.model.graph.nodes[position]
        value = self.value(position)
        if not operands:
            variables = self.model.variables
            is_exact = value % 1 == 0 if op == "const" else variables[int(number)].kind != "continuous"
            return 0.0 if is_exact else ROUNDING * abs(value)
        if op == "floor":
            return 0.0
        blurs = [self.blurs[operand] for operand in operands]
        if op in ("sum", "neg") or not any(blurs):
            return sum(blurs)
        values = [self.value(operand) for operand in operands]
        return sum(_change(op, values, k, step, value) for k, step in enumerate(blurs) if step)


def _change(op: str, operands: list[float], k: int, step: float, value: float) -> float:
    """By a step of one operand within the domain: up or, since that may be towards a pole, down."""
    moves = (apply(op, [*operands[:k], operands[k] + each, *operands[k + 1 :]]) for each in (step, -step))
    changes = (abs(there - value) for there in moves if not math.isnan(there))
    return min(changes, default=0.0) if op in ("div", "pow") else next(changes, 0.0)
