"""Formulas without min, max and the functions that global solvers tend to refuse."""

from collections.abc import Sequence
from functools import partial, reduce

from gdpcli.exchange.minlp.problem import Minlp
from gdpcli.exchange.minlp.ranges import Ranges
from gdpcli.operators.table import FUNCTIONS

ORDINARY = 1e6
"""The size that a formula without bounds is taken to have, when it is compared with a constant."""


def in_common_operators(minlp: Minlp, roots: Sequence[int]) -> list[int]:
    graph, ranges = minlp.graph, Ranges(minlp.graph, minlp.bounds)
    rewritten: dict[int, int] = {}
    for node in graph.below(roots):
        op, operands, count = graph.nodes[node]
        parts = [rewritten[operand] for operand in operands]
        if op in FUNCTIONS and (expansion := FUNCTIONS[op].expansion):
            rewritten[node] = expansion(graph, parts[0], ranges(parts[0]))
        elif op in ("min", "max"):
            rewritten[node] = reduce(partial(_extreme, ranges, 1.0 if op == "max" else -1.0), parts)
        else:
            rewritten[node] = graph.build(op, parts) if parts else graph.add(op, (), count)
    return [rewritten[root] for root in roots]


def _extreme(ranges: Ranges, sign: float, a: int, b: int) -> int:
    """``max(a, b) = a + (d + |d|)/2`` with ``d = b - a``, which keeps all digits of a, the smaller."""
    graph = ranges.graph
    a, b = sorted((a, b), key=lambda node: _size(ranges, node))
    difference = graph.weighted([(sign, b), (-sign, a)])
    least, most = ranges(difference)
    for winner, loser, wins in ((a, b, most <= 0), (b, a, least >= 0)):
        if wins and all(map(ranges.defined, graph.below((loser,)))):
            return winner
    # Each is halved by itself, or a reader would merge the sums and cancel the wrong terms.
    excess = graph.weighted([(0.5, difference), (0.5, graph.build("abs", [difference]))])
    return graph.weighted([(1.0, a), (sign, excess)])


def _size(ranges: Ranges, node: int) -> float:
    lower, upper = ranges(node)
    return max(lower, -upper, min(ORDINARY, max(-lower, upper)))
