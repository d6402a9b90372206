# cython: boundscheck=True, wraparound=True, cdivision=False, cpow=False
"""Builds the graph's nodes, and computes at once, and exactly, whatever holds no variable.

Nothing else is simplified: ``x/x`` and ``0*log(x)`` keep the domains that they were written with.
"""

import math
from collections.abc import Callable, Sequence

from gdpcli.model.constants import fold
from gdpcli.model.graph import Graph
from gdpcli.operators.base import Cell
from gdpcli.operators.table import FUNCTIONS
from gdpcli.reading.findings import Fault
from gdpcli.reading.formulas.symbols import Term, show


class Folder:
    """`on_undefined` hears of a constant such as log(0), which then stays in the graph as written."""

    def __init__(self, graph: Graph, on_undefined: Callable[[str, int], None]) -> None:
        self.graph = graph
        self.on_undefined = on_undefined
        self._constants: dict[float, int] = {}

    def combine(self, op: str, terms: Sequence[Term], at: int, count: float = 0) -> Term:
        for term in terms:
            if type(term) is int:
                break
        else:
            value = _computed(op, terms, count, at)
            if not math.isnan(value):
                return value
            self.on_undefined(_spelled(op, terms), at)
        return self.graph.add(op, tuple([self.position(term, at) for term in terms]), count)

    def position(self, term: Term, at: int) -> int:
        if type(term) is int:
            return term
        if type(term) is not float:
            return self.graph.constant(term)
        position = self._constants.get(term)
        if position is None:
            if math.isinf(term):
                hint = "infinity can be a bound, or the whole of the loose side of an inequality"
                raise Fault("a number here is infinite", hint, at=at)
            position = self._constants[term] = self.graph.constant(term)
        return position


def _computed(op: str, values: Sequence[float], count: float, at: int) -> float:
    value = fold(op, values, count)
    if math.isnan(value) and not (_outside_domain(op, values) or any(map(math.isinf, values))):
        raise Fault(f"{_spelled(op, values)} is too large", "the largest number is about 1.8e308", at=at)
    return value


def _outside_domain(op: str, values: Sequence[float]) -> bool:
    if op == "pow":
        base, exponent = values
        return base == 0 or (base < 0 and exponent % 1 != 0)
    return (
        op == "lmtd"
        or (op in FUNCTIONS and not FUNCTIONS[op].operator.total(Cell()))
        or (op == "div" and values[1] == 0)
    )


def _spelled(op: str, values: Sequence[float]) -> str:
    symbol = {"sum": " + ", "mul": "*", "div": "/", "pow": "^"}.get(op)
    if symbol is None:
        return f"{op}({', '.join(map(show, values))})"
    return symbol.join(f"({show(value)})" if value < 0 else show(value) for value in values)
