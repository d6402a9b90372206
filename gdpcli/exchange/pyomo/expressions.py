"""Pyomo's expressions, algebra and logic alike, as formulas of the graph."""

import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from pyomo.common.numeric_types import native_types
from pyomo.core import expr, value
from pyomo.core.expr.logical_expr import AllDifferentExpression, CountIfExpression
from pyomo.core.expr.numeric_expr import MaxExpression, MinExpression

from gdpcli.errors import ProblemError
from gdpcli.exchange.pyomo.refusals import refusal
from gdpcli.model.evaluation import CONNECTIVES, COUNTS
from gdpcli.model.problem import Variable
from gdpcli.operators.table import FUNCTIONS
from gdpcli.reading.building.formulas import SUPPORTED, Formulas
from gdpcli.reading.building.statements import all_different, compared, counted
from gdpcli.reading.building.truths import as_truth, is_binary, is_logic

_OPERATIONS = {
    expr.SumExpression: "sum",
    expr.ProductExpression: "mul",
    expr.DivisionExpression: "div",
    expr.PowExpression: "pow",
    expr.NegationExpression: "neg",
    MinExpression: "min",
    MaxExpression: "max",
    expr.NotExpression: "not",
    expr.AndExpression: "and",
    expr.OrExpression: "or",
    expr.XorExpression: "xor",
    expr.ImplicationExpression: "implies",
    expr.EquivalenceExpression: "iff",
    expr.ExactlyExpression: "exactly",
    expr.AtLeastExpression: "atleast",
    expr.AtMostExpression: "atmost",
    expr.Expr_ifExpression: "if",
    expr.RelationalExpression: "compare",
    CountIfExpression: "count",
    AllDifferentExpression: "alldiff",
    expr.UnaryFunctionExpression: "function",
}
_EVALUATED_IF_FIXED = ("asinh", "acosh", "atanh")
"""Stored checkpoints know these, of a fixed argument, as the number that Pyomo makes of them."""


class Expressions:
    """`variable` gives the formula of a Var or BooleanVar, and adds it to `variables` if it is new."""

    def __init__(
        self, graph: Formulas, variable: Callable[[Any], int], variables: Sequence[Variable]
    ) -> None:
        self.graph = graph
        self.variable = variable
        self.variables = variables
        self._owner = ""
        self._monomials: dict[tuple[float, int], int] = {}
        self._known: dict[int, tuple[Any, int]] = {}
        """The components and named expressions so far. Each is kept, so that no other takes its `id`."""

    def __call__(self, expression: Any, owner: str) -> int:
        """With a stack of its own, so that it may be of any depth."""
        self._owner, result = owner, list[int]()
        stack: list[tuple[Any, Any, list[int]]] = [(None, iter([expression]), result)]
        while True:
            parent, children, operands = stack[-1]
            for node in children:
                if known := self._known.get(id(node)):
                    operands.append(known[1])
                elif node.__class__ is expr.MonomialTermExpression and type(node.arg(0)) in (int, float):
                    operands.append(self._monomial(*node.args))
                elif arguments := self._arguments(node):
                    stack.append((node, iter(arguments), []))
                    break
                else:
                    operands.append(self._leaf(node))
            else:
                if parent is None:
                    return result[0]
                stack.pop()
                stack[-1][2].append(self._joined(parent, operands))

    def truth(self, formula: int) -> int:
        return as_truth(self.graph, formula, lambda index: is_binary(self.variables[index]))

    def _arguments(self, node: Any) -> Sequence[Any]:
        """Those that must be walked. Of a condition that is known, only one branch is."""
        op = _operation(node.__class__)
        if op == "if" and _is_fixed(node.args[0]):
            return [node.args[1 if value(node.args[0]) else 2]]
        if op is None or (op == "function" and node.getname() not in (*FUNCTIONS, "floor", "ceil")):
            return ()
        if op == "function" and node.getname() in _EVALUATED_IF_FIXED and node.is_fixed():
            return ()
        return node.args  # type: ignore[no-any-return]

    def _monomial(self, factor: float, variable: Any) -> int:
        """A large model is mostly these."""
        if (key := (factor, id(variable))) not in self._monomials:
            formula = known[1] if (known := self._known.get(id(variable))) else self._leaf(variable)
            self._monomials[key] = self.graph.build("mul", (self._constant(factor), formula))
        return self._monomials[key]

    def _leaf(self, node: Any) -> int:
        if type(node) in native_types or not hasattr(node, "is_expression_type"):
            return self._constant(node)
        if node.is_expression_type() and not node.is_fixed():  # otherwise, whatever it is, it is a number
            raise self._unsupported(node)
        formula = self.variable(node) if node.is_variable_type() else self._constant(node)
        self._known[id(node)] = node, formula
        return formula

    def _joined(self, node: Any, operands: list[int]) -> int:
        graph, op = self.graph, _operation(node.__class__) or ""
        if op in ("sum", "mul"):
            return graph.build(op, operands)
        if op == "named":
            self._known[id(node)] = node, operands[0]
            return operands[0]
        if op == "if":
            return (
                graph.build(op, [self._condition(operands[0]), *operands[1:]])
                if operands[1:]
                else operands[0]
            )
        if op == "compare":
            links = zip(_relations(node), operands, operands[1:], strict=False)
            return graph.build("and", [compared(graph, *link) for link in links])
        if op == "alldiff":
            return all_different(graph, operands)
        if op in COUNTS:
            return self._count(op, [operands[0], *map(self.truth, operands[1:])])
        if op in CONNECTIVES or op == "count":
            truths = [self.truth(operand) for operand in operands]
            return counted(graph, truths) if op == "count" else graph.build(op, truths)
        return graph.imported(node.getname() if op == "function" else op, operands)

    def _condition(self, formula: int) -> int:
        """As `truth`, but stored checkpoints know even a binary here as a comparison with 0."""
        graph = self.graph
        return formula if is_logic(graph, formula) else compared(graph, "!=", formula, graph.constant(0))

    def _count(self, op: str, operands: list[int]) -> int:
        count = self.graph.value(operands[0])
        if count is None:
            relation = {"exactly": "==", "atleast": ">=", "atmost": "<="}[op]
            return compared(self.graph, relation, counted(self.graph, operands[1:]), operands[0])
        if not count.is_integer():
            raise refusal(f"the count of {op} in {self._owner} is not a whole number")
        return (
            self.graph.constant(op == "atleast")
            if count < 0
            else self.graph.build(op, operands[1:], int(count))
        )

    def _constant(self, node: Any) -> int:
        try:
            number = float(node if type(node) in (int, float) else value(node, exception=False))
        except ArithmeticError, TypeError, ValueError:
            number = math.nan
        if not math.isfinite(number):
            raise refusal(f"{self._owner} uses {node}, which has no finite value")
        return self.graph.constant(number + 0.0)

    def _unsupported(self, node: Any) -> ProblemError:
        if isinstance(node, expr.ExternalFunctionExpression):
            return refusal(f"{self._owner} calls the external function {node.getname()}", SUPPORTED)
        return refusal(f"{self._owner} uses {node.getname()}, which is not supported", SUPPORTED)


@cache
def _operation(kind: Any) -> str | None:
    if (
        kind not in native_types
        and hasattr(kind, "is_named_expression_type")
        and kind.is_named_expression_type(None)
    ):
        return "named"
    return next((_OPERATIONS[each] for each in kind.__mro__ if each in _OPERATIONS), None)


def _relations(node: Any) -> list[str]:
    if not hasattr(node, "strict"):
        return ["==" if isinstance(node, expr.EqualityExpression) else "!="]
    strict = node.strict if isinstance(node.strict, tuple) else (node.strict,)
    return ["<" if each else "<=" for each in strict]


def _is_fixed(node: Any) -> bool:
    return type(node) in native_types or bool(node.is_fixed())
