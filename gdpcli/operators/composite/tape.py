"""An expression's nodes as flat arrays, evaluated in doubles or in intervals."""

from typing import Any

import cython

from gdpcli.exact.numbers import above, below, nearest
from gdpcli.numerics.vectors import integers, real_zeros, reals
from gdpcli.operators.base import Cell

if not cython.compiled:
    from gdpcli.numerics.arithmetic import down, finite, inf, up
    from gdpcli.operators.product import multiply


class Tape:
    """Node k has its terms at 2k and 2k + 1. Each pass stops at the last node that is wanted."""

    def __init__(self, nodes: list[Any]) -> None:
        terms = [term for node in nodes for term in (node.x, node.y)]
        self.operators = [node.operator for node in nodes]
        self.operand = integers([term.node for term in terms])
        self.scale = reals([nearest(term.scale) for term in terms])
        self.shift = reals([nearest(term.shift) for term in terms])
        self.ends = reals([end(c) for term in terms for c in term[1:] for end in (below, above)])
        self.values, self.lower, self.upper = [real_zeros(len(nodes)) for _ in range(3)]
        self.cell = Cell()

    def evaluate(self, x: float, last: int) -> float:
        self.values[0] = x
        for node in range(1, last + 1):
            operator = self.operators[node]
            first = self.term(2 * node)
            second = self.term(2 * node + 1)
            self.values[node] = first + second if operator is None else operator.value(first, second)
        return self.values[last]

    def term(self, position: int) -> float:
        return self.scale[position] * self.values[self.operand[position]] + self.shift[position]

    def enclose(self, lower: float, upper: float, last: int) -> bool:
        """False unless each node is defined and finite on all of the interval."""
        cell = self.cell
        self.lower[0], self.upper[0] = lower, upper
        for node in range(1, last + 1):
            operator = self.operators[node]
            xl, xu = self.interval(2 * node)
            yl, yu = self.interval(2 * node + 1)
            if operator is None:
                cell.zl, cell.zu = down(xl + yl), up(xu + yu)
            else:
                cell.xl, cell.xu, cell.yl, cell.yu, cell.zl, cell.zu = xl, xu, yl, yu, -inf, inf
                operator.forward(cell)
                if cell.xl != xl or cell.xu != xu:
                    return False
            if not (finite(xu - xl + yu - yl) and cell.zl <= cell.zu and finite(cell.zu - cell.zl)):
                return False
            self.lower[node], self.upper[node] = cell.zl, cell.zu
        return True

    def interval(self, position: int) -> tuple[float, float]:
        node, k = self.operand[position], 4 * position
        least, most = multiply(self.lower[node], self.upper[node], self.ends[k], self.ends[k + 1])
        return down(least + self.ends[k + 2]), up(most + self.ends[k + 3])
