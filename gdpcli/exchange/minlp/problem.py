"""A mixed-integer nonlinear program, in the shape that other solvers read."""

import heapq
import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

from gdpcli.errors import Place
from gdpcli.model.constants import added, at_least, fold, times
from gdpcli.model.problem import Model, Relation, Variable
from gdpcli.reading.building.formulas import Formulas

Sum = dict[int, float]
"""The coefficients of nodes: of variables, of nonlinear formulas, and of the constant 1. They are exact."""


@dataclass(frozen=True, slots=True)
class Row:
    """``body <= 0``, ``body >= 0`` or ``body == 0``."""

    name: str
    body: Sum
    relation: Relation
    place: Place | None = None


def combined(*parts: tuple[float, Sum]) -> Sum:
    total: Sum = {}
    for factor, part in parts:
        for node, coefficient in part.items():
            total[node] = added(total.get(node, 0.0), times(factor, coefficient))
    return total


def total(parts: Iterable[Sum]) -> Sum:
    return combined(*((1.0, part) for part in parts))


def _floor(bound: float) -> float:
    return float(math.floor(bound)) if math.isfinite(bound) else bound


class Minlp:
    """It begins with a model's variables, in their order, and its objective without the terms' costs."""

    def __init__(self, model: Model) -> None:
        self.name = model.name
        self.maximize = model.maximize
        self.graph = Formulas(model.graph)
        self.one: Sum = {self.graph.one: 1.0}
        self.variables = [
            replace(v, lower=-at_least(-v.lower), upper=at_least(v.upper)) for v in model.variables
        ]
        self.rows: list[Row] = []
        self.objective = self.expanded((1.0, model.objective))
        self.largest_constant = (0.0, "")
        """The largest number that multiplies an indicator to switch a row off, and that row's name."""

    def add_variable(self, variable: Variable) -> int:
        """Returns its node."""
        self.variables.append(variable)
        return self.graph.variable(len(self.variables) - 1)

    def add_row(self, row: Row) -> None:
        """A row that compares two numbers is left out if it is true. Sides are rounded outward."""
        constant = self.constant(row.body)
        if constant and row.relation != "==":
            constant = at_least(constant) if row.relation == ">=" else -at_least(-constant)
            row = replace(row, body={**row.body, self.graph.one: constant})
        holds = {"<=": constant <= 0, ">=": constant >= 0, "==": constant == 0}[row.relation]
        if not holds or self.linear(row.body) or self.nonlinear(row.body):
            self.rows.append(row)

    def round_integer_bounds(self) -> None:
        """GLPK refuses an integer with other bounds. If they would cross, the upper one becomes a row."""
        for index, each in enumerate(self.variables):
            if each.kind == "integer":
                lower, upper = -_floor(-each.lower) + 0.0, _floor(each.upper)
                self.variables[index] = replace(each, lower=lower, upper=max(lower, upper))
                if lower > upper:
                    body = {self.graph.variable(index): 1.0, self.graph.one: -upper}
                    self.add_row(Row(f"{each.name}.upper", body, "<=", each.place))

    def note_constant(self, value: float, name: str) -> None:
        self.largest_constant = max(self.largest_constant, (abs(value), name))

    def bounds(self, index: int) -> tuple[float, float]:
        return self.variables[index].lower, self.variables[index].upper

    def constant(self, body: Sum) -> float:
        return body.get(self.graph.one, 0.0)

    def linear(self, body: Sum) -> dict[int, float]:
        """The coefficients by the index of their variable, in order."""
        terms = ((self.graph.nodes[node], a) for node, a in body.items() if a)
        return dict(sorted((int(node.number), a) for node, a in terms if node.op == "var"))

    def nonlinear(self, body: Sum) -> Sum:
        """A formula with a coefficient of 0 stays, as it must still be defined."""
        return {node: a for node, a in body.items() if self.graph.nodes[node].operands}

    def formula(self, body: Sum) -> int:
        return self.graph.weighted((a, node) for node, a in body.items())

    def expanded(self, *multiples: tuple[float, int]) -> Sum:
        """Multiplies out sums and constant factors. Each node is met once, however often it is shared."""
        pending = combined(*((a, {node: 1.0}) for a, node in multiples))
        queue = sorted(-node for node in pending)
        body: Sum = {}
        while queue:
            node = -heapq.heappop(queue)
            weight = pending.pop(node)
            parts = self._linear_parts(node)
            if not parts:
                body[node] = added(body.get(node, 0.0), weight)
            for factor, part in parts:
                if part not in pending:
                    heapq.heappush(queue, -part)
                pending[part] = added(pending.get(part, 0.0), times(weight, factor))
        return dict(reversed(body.items()))

    def _linear_parts(self, node: int) -> list[tuple[float, int]]:
        graph = self.graph
        op, operands, number = graph.nodes[node]
        if op == "const" and node != graph.one:
            return [(number, graph.one)]
        if op in ("sum", "neg"):
            return [(1.0 if op == "sum" else -1.0, operand) for operand in operands]
        if op == "div" and (divisor := graph.value(operands[1])):
            return [(fold("div", (1.0, divisor)), operands[0])]
        if op == "pow" and graph.value(operands[1]) == 1:
            return [(1.0, operands[0])]
        for first, second in (operands, operands[::-1]) if op == "mul" else ():
            if (factor := graph.value(first)) is not None:
                return [(factor, second)]
        return []
