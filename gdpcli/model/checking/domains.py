"""Operations whose argument is within rounding of the end of its domain, where doubles cannot judge.

For n = 3, ``0.1*n - 0.3`` is 0, and 5.6e-17 in doubles: its logarithm is undefined, and not -37.
"""

import math
from collections.abc import Iterator
from contextlib import suppress

from gdpcli.exact.numbers import nearest
from gdpcli.model.checking.allowance import Allowance
from gdpcli.model.checking.rounding import additive_terms
from gdpcli.model.evaluation import apply
from gdpcli.model.graph import Graph, Node
from gdpcli.model.problem import Constraint, Model
from gdpcli.operators.base import Cell
from gdpcli.operators.table import FUNCTIONS

NOISE = 1e-13
"""Only an argument below this share of the model's largest value can be all rounding error."""


def is_partial(graph: Graph, node: Node) -> bool:
    """Whether an operation is undefined for some values of its operands."""
    op, operands, _ = node
    if op in ("div", "mod", "pow"):
        last, _, number = graph.nodes[operands[1]]
        return last != "const" or (number < 0 or number % 1 != 0 if op == "pow" else number == 0)
    if op in FUNCTIONS:
        return not FUNCTIONS[op].operator.total(Cell())
    return op in ("lmtd", "piecewise", "element")


class Domains:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.graph = graph = model.graph
        self.operations = [
            (position, k)
            for position, (op, operands, _) in enumerate(graph.nodes)
            if (op in FUNCTIONS or op in ("div", "pow"))
            and graph.nodes[operands[k := int(op == "div")]].operands
        ]
        """Each with the number of its critical operand, if that is computed."""

    def corrections(self, allowance: Allowance, largest: float) -> dict[int, float]:
        """Their exact values. Continuous values are rounded themselves, and so may not come near a pole."""
        found = {}
        for position, at_pole in self._doubtful(allowance, largest):
            kinds = {self.model.variables[index].kind for index in self.graph.variables_in((position,))}
            if at_pole or "continuous" not in kinds:
                found[position] = math.nan
                with suppress(ArithmeticError):
                    if "continuous" not in kinds:
                        found[position] = nearest(allowance.value.exact(position))
        return found

    def _doubtful(self, allowance: Allowance, largest: float) -> Iterator[tuple[int, bool]]:
        for position, k in self.operations:
            op, operands, _ = self.graph.nodes[position]
            x, is_huge = allowance.value(operands[k]), not abs(allowance.value(position)) < 1 / NOISE
            end = math.copysign(1.0, x) if op in ("acosh", "atanh") else 0.0
            if (is_huge or abs(x - end) <= NOISE * largest) and (
                blur := allowance.value.blur(operands[k])
            ) > 0:
                values = [allowance.value(operand) for operand in operands]
                moves = ([*values[:k], moved, *values[k + 1 :]] for moved in (x - blur, x + blur, end))
                below, above, at_end = (apply(op, each) for each in moves)
                at_pole = (abs(x - end) <= blur and math.isnan(at_end)) or (is_huge and below * above < 0)
                if at_pole or math.isnan(below) != math.isnan(above):
                    yield position, at_pole


def domain_rows(graph: Graph, cost: int | None, name: str) -> list[Constraint]:
    """Rows which say that a cost has a value, for a model in which it is not counted."""
    terms = [] if cost is None else additive_terms(graph, cost)
    partial = (k for k in terms if any(is_partial(graph, graph.nodes[j]) for j in graph.below((k,))))
    return [Constraint(name, term, "==", term) for term in partial]
