"""Pyomo's expressions, algebra and logic alike, as formulas of the graph."""

import math
from collections.abc import Callable
from typing import Any

from pyomo.common.numeric_types import native_types
from pyomo.core import expr, value
from pyomo.core.expr.numeric_expr import MaxExpression, MinExpression
from pyomo.core.expr.visitor import StreamBasedExpressionVisitor

from gdpcli.errors import ProblemError
from gdpcli.exchange.formulas import SUPPORTED, Formulas
from gdpcli.exchange.pyomo.refusals import refusal
from gdpcli.model.evaluation import COUNTS
from gdpcli.operators.table import FUNCTIONS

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
}


class Expressions:
    """`variable` gives the formula of a Var or BooleanVar."""

    def __init__(self, graph: Formulas, variable: Callable[[Any], int]) -> None:
        self.graph = graph
        self.variable = variable
        self._owner = ""
        self._named: dict[int, int] = {}
        self._walker = StreamBasedExpressionVisitor(
            initializeWalker=self._enter,
            beforeChild=lambda _parent, child, _index: self._enter(child),
            exitNode=self._leave,
        )

    def __call__(self, expression: Any, owner: str) -> int:
        self._owner = owner
        return int(self._walker.walk_expression(expression))

    def _enter(self, node: Any) -> tuple[bool, int | None]:
        """Whether to walk a node's operands and, if not, its formula."""
        if type(node) in native_types or not hasattr(node, "is_expression_type"):
            return False, self._constant(node)
        if not node.is_expression_type():
            return False, self.variable(node) if node.is_variable_type() else self._constant(node)
        if node.is_named_expression_type():
            return id(node) not in self._named, self._named.get(id(node))
        if _operation(node) is not None:
            return True, None
        if node.is_fixed():  # whatever it is, it is a number
            return False, self._constant(node)
        if isinstance(node, expr.Expr_ifExpression) and _is_fixed(condition := node.args[0]):
            branch = node.args[1 if value(condition) else 2]
            return False, Expressions(self.graph, self.variable)(branch, self._owner)
        raise self._unsupported(node)

    def _leave(self, node: Any, operands: list[int]) -> int:
        if node.is_named_expression_type():
            self._named[id(node)] = operands[0]
            return operands[0]
        op = _operation(node)
        assert op is not None
        if op not in COUNTS:
            return self.graph.imported(op, operands)
        count = self.graph.value(operands[0])
        if count is None or not count.is_integer():
            raise refusal(f"the count of {op} in {self._owner} is not a whole number that is known")
        if count < 0:
            return self.graph.constant(op == "atleast")
        return self.graph.build(op, operands[1:], int(count))

    def _constant(self, node: Any) -> int:
        try:
            number = float(value(node, exception=False))
        except (ArithmeticError, TypeError, ValueError):
            number = math.nan
        if not math.isfinite(number):
            raise refusal(f"{self._owner} uses {node}, which has no finite value")
        return self.graph.constant(number + 0.0)

    def _unsupported(self, node: Any) -> ProblemError:
        if isinstance(node, expr.ExternalFunctionExpression):
            return refusal(f"{self._owner} calls the external function {node.getname()}", SUPPORTED)
        if isinstance(node, expr.RelationalExpression | expr.Expr_ifExpression):
            hint = "put the comparison in a Disjunct, and use its indicator_var"
            return refusal(f"{self._owner} has a condition on variables, which is not supported", hint)
        return refusal(f"{self._owner} uses {node.getname()}, which is not supported", SUPPORTED)


def _operation(node: Any) -> str | None:
    if isinstance(node, expr.UnaryFunctionExpression):
        return node.getname() if node.getname() in FUNCTIONS else None
    return next((_OPERATIONS[kind] for kind in type(node).__mro__ if kind in _OPERATIONS), None)


def _is_fixed(node: Any) -> bool:
    return type(node) in native_types or bool(node.is_fixed())
