# cython: boundscheck=True, wraparound=True, cdivision=False, cpow=False
"""The sections ``variables`` and ``booleans``."""

import math

from gdpcli.model.problem import Kind, Variable
from gdpcli.reading import ceilings
from gdpcli.reading.findings import Fault, TooLarge
from gdpcli.reading.formulas.lookup_errors import instance_note
from gdpcli.reading.formulas.scalars import Formulas, Heading
from gdpcli.reading.formulas.symbols import Bindings, Key, Symbol, declare, instance_name, show
from gdpcli.reading.formulas.syntax import Syntax, is_throughout
from gdpcli.reading.nodes import Node

_KINDS: dict[str, Kind] = {"continuous": "continuous", "integer": "integer", "binary": "integer"}


class Variables:
    def __init__(self, formulas: Formulas) -> None:
        self.formulas = formulas
        self.declared: list[tuple[Symbol, Heading, Node]] = []

    def declare(self, document: Node) -> None:
        for node in document.take("variables"):
            with self.formulas.findings:
                heading = self.formulas.heading(node.label)
                symbol = declare(self.formulas.symbols, heading.name, "variable", heading.node)
                self.declared.append((symbol, heading, node))
        for node in document.section("booleans"):
            with self.formulas.findings:
                heading = self.formulas.heading(node)
                symbol = declare(self.formulas.symbols, heading.name, "Boolean", node)
                self.declared.append((symbol, heading, node))

    def define(self) -> None:
        """Each declaration is forgotten once it is read, so that its memory serves the model."""
        self.declared.reverse()
        while self.declared:
            symbol, heading, node = self.declared.pop()
            self.formulas.define([symbol], self._instances, symbol, heading, node)

    def add_boolean(self, symbol: Symbol, key: Key) -> int:
        name = instance_name(symbol.name, key)
        return self._add(symbol, key, Variable(name, 0.0, 1.0, "boolean", None, symbol.node.place))

    def _instances(self, symbol: Symbol, heading: Heading, node: Node) -> None:
        for bindings, key in self.formulas.instances(heading, {}):
            if symbol.kind == "Boolean":
                self.add_boolean(symbol, key)
            else:
                self._add(symbol, key, self._variable(instance_name(symbol.name, key), node, bindings))

    def _add(self, symbol: Symbol, key: Key, variable: Variable) -> int:
        expander = self.formulas.expander
        index = len(expander.variables)
        if index >= ceilings.INSTANCES:
            cause = f"the model has more than the limit of {ceilings.INSTANCES:,} variables and Booleans"
            raise TooLarge(cause, node=symbol.node)
        expander.spend(1, None)
        expander.variables.append(variable)
        symbol.values[key] = expander.graph.variable(index)
        return index

    def _variable(self, name: str, node: Node, bindings: Bindings) -> Variable:
        kind, bounds, start = "continuous", None, None
        if isinstance(node.value, dict):
            written = node.get("type")
            kind, bounds, start = written.text if written else kind, node.get("bounds"), node.get("start")
        elif node.text in _KINDS:
            kind = node.text
        elif node.value is not None:
            bounds = node
        lower, upper = self._bounds(bounds, bindings) if bounds else (-math.inf, math.inf)
        _check_bounds(name, lower, upper, bounds or node)
        if kind == "binary":
            if lower > 1 or upper < 0:
                raise Fault(f"'{name}' is binary, but its bounds exclude 0 and 1", node=bounds)
            lower, upper = max(lower, 0.0), min(upper, 1.0)
        guess = min(max(self._start(start, bindings), lower), upper) if start else None
        return Variable(name, lower, upper, _KINDS[kind], guess, node.label.place)

    def _bounds(self, node: Node, bindings: Bindings) -> tuple[float, float]:
        if not isinstance(node.value, list):
            return self.formulas.expand(node, bindings, self._range)
        lower, upper = node.value
        least = -math.inf if lower.value is None else self.formulas.number(lower, bindings, "a bound")
        return least, math.inf if upper.value is None else self.formulas.number(upper, bindings, "a bound")

    def _range(self, tree: Syntax, bindings: Bindings) -> tuple[float, float]:
        if tree.op == "conditional" and not is_throughout(tree, lambda branch: branch.op == "range"):
            raise Fault(
                "this 'if' takes in both bounds", "put it in brackets: 0 .. (a if c else b)", at=tree.at
            )
        tree = self.formulas.expander.branch(tree, bindings)
        if tree.op != "range":
            hint = "write [lower, upper] or lower .. upper, or one of continuous, integer and binary"
            raise Fault("expected the two bounds of a variable", hint)
        lower, upper = (self.formulas.expander.number(end, bindings, "a bound") for end in tree.operands)
        return lower, upper

    def _start(self, node: Node, bindings: Bindings) -> float:
        start = self.formulas.number(node, bindings, "a start")
        if math.isinf(start):
            raise Fault(f"a start must be finite{instance_note(bindings)}", node=node)
        return start


def _check_bounds(name: str, lower: float, upper: float, node: Node) -> None:
    if lower > upper:
        cause = f"the bounds of '{name}' are crossed: {show(lower)} is above {show(upper)}"
        raise Fault(cause, "the lower bound comes first", node=node)
    if lower == math.inf or upper == -math.inf:
        raise Fault(f"both bounds of '{name}' are {show(lower)}", "a free variable is [-inf, inf]", node=node)
