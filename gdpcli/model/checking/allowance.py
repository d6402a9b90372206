"""How far a constraint may be off: a tolerance of its own size, and what rounding explains."""

from gdpcli.model.checking.magnitudes import Magnitudes
from gdpcli.model.checking.rounding import RoundingEvaluator, additive_terms
from gdpcli.model.graph import Graph
from gdpcli.model.problem import Constraint, Model


def has_constant(graph: Graph, terms: list[int]) -> bool:
    return any(graph.nodes[term].op == "const" and graph.nodes[term].number for term in terms)


class Allowance:
    """At the point of an evaluator."""

    def __init__(self, model: Model, value: RoundingEvaluator, magnitudes: Magnitudes) -> None:
        self.model = model
        self.value = value
        self.magnitudes = magnitudes

    def largest_term(self, constraint: Constraint) -> float:
        return max([abs(self.value(term)) for term in self.terms(constraint)])

    def terms(self, constraint: Constraint) -> list[int]:
        return additive_terms(self.model.graph, constraint.left, constraint.right)

    def size(self, constraint: Constraint) -> float:
        """The largest additive term, up to 1. Without a constant all may vanish, so their ranges count."""
        size = self.largest_term(constraint)
        if size < 1 and not has_constant(self.model.graph, terms := self.terms(constraint)):
            size = max(size, *(self.magnitudes(term)[1] for term in terms))
        return min(1.0, size)

    def rounding(self, constraint: Constraint) -> float:
        return self.value.blur(constraint.left) + self.value.blur(constraint.right)
