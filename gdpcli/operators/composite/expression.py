"""An expression of one variable as a list of nodes, to which its derivatives can be added."""

from collections.abc import Callable
from functools import reduce
from typing import NamedTuple

from gdpcli.exact.numbers import Number
from gdpcli.exact.rationals import UNIT, ZERO
from gdpcli.operators.base import Operator
from gdpcli.operators.exponential import ENTROPY, EXP, LOG
from gdpcli.operators.polynomial import Polynomial
from gdpcli.operators.power import Power, power_of
from gdpcli.operators.product import PRODUCT, QUOTIENT
from gdpcli.operators.table import FUNCTIONS

SIN, COS, TANH = (FUNCTIONS[name].operator for name in ("sin", "cos", "tanh"))


class Term(NamedTuple):
    """``scale * node + shift``. Node 0 is the variable."""

    node: int
    scale: Number = UNIT
    shift: Number = ZERO

    def times(self, factor: Number, addend: Number = ZERO) -> Term:
        return Term(self.node if factor else 0, self.scale * factor, self.shift * factor + addend)


VARIABLE, NOTHING, UNITY = Term(0), Term(0, ZERO), Term(0, ZERO, UNIT)


class Node(NamedTuple):
    """Without an operator it is the sum of its terms."""

    operator: Operator | None
    x: Term
    y: Term = NOTHING


class Expression:
    def __init__(self, nodes: tuple[Node, ...] = (Node(None, NOTHING),)) -> None:
        self.nodes = list(nodes)
        self.numbers = {node: number for number, node in enumerate(nodes) if number}
        self.slopes = {0: UNITY}

    def node(self, operator: Operator | None, x: Term, y: Term = NOTHING) -> Term:
        if (node := Node(operator, x, y)) not in self.numbers:
            self.numbers[node] = len(self.nodes)
            self.nodes.append(node)
        return Term(self.numbers[node])

    def add(self, x: Term, y: Term) -> Term:
        if x.scale and y.scale and x.node != y.node:
            return self.node(None, x, y)
        return Term(x.node if x.scale else y.node, x.scale + y.scale, x.shift + y.shift)

    def multiply(self, x: Term, y: Term) -> Term:
        if x.scale and y.scale:
            return self.power(x, 2 * UNIT) if x == y else self.node(PRODUCT, x, y)
        return x.times(y.shift) if x.scale else y.times(x.shift)

    def power(self, x: Term, exponent: Number) -> Term:
        return x if exponent == 1 else self.node(power_of(exponent), x)

    def apply(self, operator: Operator, x: Term, y: Term) -> Term:
        """For one that `is_smooth`."""
        if isinstance(operator, Polynomial):
            return reduce(lambda total, c: self.multiply(total, x).times(UNIT, c), operator.key[1], NOTHING)
        return self.node(operator, x, y if operator.arity == 2 else NOTHING)

    def derivative(self, term: Term) -> Term:
        if not term.scale:
            return NOTHING
        if term.node not in self.slopes:
            self.slopes[term.node] = self.chain_rule(Term(term.node), *self.nodes[term.node])
        return self.slopes[term.node].times(term.scale)

    def chain_rule(self, z: Term, operator: Operator | None, x: Term, y: Term) -> Term:
        dx, dy = self.derivative(x), self.derivative(y)
        if operator is None:
            return self.add(dx, dy)
        if operator is PRODUCT:
            return self.add(self.multiply(dx, y), self.multiply(x, dy))
        if operator is QUOTIENT:
            return self.node(QUOTIENT, self.add(dx, self.multiply(z, dy).times(-UNIT)), y)
        if isinstance(operator, Power):
            (p,) = operator.key[1]
            return self.multiply(self.power(x, p - 1).times(p), dx)
        return self.multiply(SLOPES[operator](self, x, z), dx)


SLOPES: dict[Operator, Callable[[Expression, Term, Term], Term]] = {
    EXP: lambda _, x, z: z,
    LOG: lambda expression, x, z: expression.power(x, -UNIT),
    ENTROPY: lambda expression, x, z: expression.node(LOG, x).times(UNIT, UNIT),
    SIN: lambda expression, x, z: expression.node(COS, x),
    COS: lambda expression, x, z: expression.node(SIN, x).times(-UNIT),
    TANH: lambda expression, x, z: expression.multiply(z, z).times(-UNIT, UNIT),
}
"""From the argument x and the value z."""


def walk[Value](
    nodes: tuple[Node, ...],
    variable: Value,
    total: Callable[[list[tuple[Value, Number, Number]]], Value],
    apply: Callable[[Operator, Value, Value], Value],
) -> Value:
    """The last node, in any arithmetic. `total` adds up values, each with its scale and its shift."""
    values = [variable]
    for operator, first, second in nodes[1:]:
        x, y = ((values[term.node], term.scale, term.shift) for term in (first, second))
        values.append(total([x, y]) if operator is None else apply(operator, total([x]), total([y])))
    return values[-1]


def is_smooth(operator: Operator) -> bool:
    """Whether an expression can differentiate it."""
    return operator in (PRODUCT, QUOTIENT, *SLOPES) or isinstance(operator, Power | Polynomial)
