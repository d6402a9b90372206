"""An expression of one variable on a bounded interval, as a curve.

Bisection shows the sign of each derivative on all but a few slivers. What the function can do within
those is added to its error, so that the estimators hold whatever their signs are.
"""

from typing import Any

import cython

from gdpcli.exact.numbers import nearest
from gdpcli.operators.base import Cell
from gdpcli.operators.composite.expression import Expression, Node, Term, walk
from gdpcli.operators.composite.tape import Tape
from gdpcli.operators.curve import Curve

if not cython.compiled:
    from gdpcli.numerics.arithmetic import inf, middle

MOST_INTERVALS = 5000  # in one bisection; with more, terms cancel too much for intervals to tell a sign
DEEPEST = 60  # halvings; there the derivative is infinite
MOST_BREAKS = 12  # each estimator walks through the pieces
SLIVER = 1e-13  # what the function may do on an interval of unknown sign, as a share of its size
LARGEST = 1e5
"""Its error is a share of its largest value. That may be this many times its least, or 1."""
BLURRED = 1e-10  # the most that this share may be


class UnknownShapeError(ArithmeticError):
    """The expression is not smooth on the interval, or cannot be told accurately enough."""


class Composite(Curve):
    """Its value is that of the last node, and its domain the interval."""

    def __init__(self, nodes: tuple[Node, ...], lower: float, upper: float) -> None:
        named = tuple([(node.operator and node.operator.key, node.x, node.y) for node in nodes])
        Curve.__init__(self, "curve", (named, lower, upper))
        self.nodes, self.lower, self.upper = nodes, lower, upper
        expression = Expression(nodes)
        self.result = len(nodes) - 1
        self.first = expression.node(None, expression.derivative(Term(self.result))).node
        second = expression.node(None, expression.derivative(Term(self.first))).node
        self.tape = Tape(expression.nodes)
        samples = [lower + k * (upper - lower) / 16 for k in range(16)] + [upper]
        self.size = max([abs(self.at(x)) for x in samples])
        self.blur = 0.0
        turns = self.signs(self.first, 1.0)
        self.bends = self.signs(second, 2 * (upper - lower))
        self.breaks = sorted({start for start, _ in turns[1:] + self.bends[1:]})
        if len(self.breaks) > MOST_BREAKS or not self.is_accurate(samples + self.breaks):
            raise UnknownShapeError

    def is_accurate(self, samples: list[float]) -> bool:
        values = [self.at(x) for x in samples]
        least = max(1.0, min(values), -max(values))
        return self.size <= LARGEST * least and max([self.error(x) for x in samples]) <= BLURRED * self.size

    def signs(self, node: int, lever: float) -> list[tuple[float, float]]:
        """Where each stretch of one sign begins, and the sign. A sliver's integral counts `lever` times."""
        found: list[tuple[float, float]] = []
        pending = [(self.lower, self.upper)]
        for _ in range(MOST_INTERVALS):
            a, b = pending.pop()
            least, most = -inf, inf
            if self.tape.enclose(a, b, node):
                least, most = self.tape.lower[node], self.tape.upper[node]
            effect = lever * (b - a) * (most - least)
            if least >= 0 or most <= 0:
                sign = 1.0 if least >= 0 else -1.0
                found += [] if found and found[len(found) - 1][1] == sign else [(a, sign)]
            elif effect <= SLIVER * self.size < inf:
                self.blur += 2 * effect
            else:
                pending += [(middle(a, b), b), (a, middle(a, b))]
            if not pending or len(found) > MOST_BREAKS or len(pending) > DEEPEST:
                break
        if pending or not found:
            raise UnknownShapeError
        return found

    def at(self, x: float) -> float:
        return self.tape.evaluate(x, self.result)

    def slope(self, x: float) -> float:
        return self.tape.evaluate(x, self.first)

    def bend(self, x: float) -> float:
        sign = self.bends[0][1]
        for start, each in self.bends:
            sign = each if start <= x else sign
        return sign

    def next_break(self, x: float) -> float:
        for place in self.breaks:
            if place > x:
                return place
        return inf

    def error(self, x: float) -> float:
        """With that of the slope, as far as a tangent reaches."""
        tape = self.tape
        if not tape.enclose(x, x, self.first):
            return inf
        tilt = (tape.upper[self.first] - tape.lower[self.first]) * (self.upper - self.lower)
        return 2 * (tape.upper[self.result] - tape.lower[self.result] + tilt) + self.blur

    def shave(self, cell: Cell, end: float, other: float) -> float:
        """The error costs several values, so the bisection does without it, and its result is checked."""
        too_low = self.above(end) < cell.zl
        if not too_low and self.below(end) <= cell.zu:
            return end
        inner = end
        for _ in range(36):
            x = middle(min(inner, other), max(inner, other))
            if self.at(x) < cell.zl if too_low else self.at(x) > cell.zu:
                inner = x
            else:
                other = x
        retreat = 1e-9
        while retreat < 1:
            x = inner + retreat * (end - inner)
            if self.above(x) < cell.zl if too_low else self.below(x) > cell.zu:
                return x
            retreat *= 100
        return end

    def regular(self, cell: Cell) -> bool:
        cell.narrow_x(self.lower, self.upper)
        return cell.xl <= cell.xu

    def total(self, cell: Cell) -> bool:
        return self.lower <= cell.xl and cell.xu <= self.upper

    def forward(self, cell: Cell) -> None:
        if self.regular(cell):
            Curve.forward(self, cell)
        else:
            cell.empty()

    def symbolic(self, library: Any, x: Any, y: Any) -> Any:
        return walk(
            self.nodes,
            x,
            lambda terms: sum([nearest(scale) * u + nearest(shift) for u, scale, shift in terms]),
            lambda operator, u, v: operator.symbolic(library, u, v),
        )

    def exact(self, x: Any, y: Any) -> Any:
        return walk(
            self.nodes,
            x,
            lambda terms: sum([scale * u + shift for u, scale, shift in terms]),
            lambda operator, u, v: operator.exact(u, v),
        )
