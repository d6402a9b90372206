"""Carries open nodes over to a program that another presolve has made, through the model's variables.

Bounds on other columns are dropped, so each node grows. Its bound is then too high for the part that
it gains, but every point there either lies in another node too or has been ruled out, so nothing is lost.
"""

import math
from collections.abc import Iterator, Sequence

from gdpcli.bounding.box import Branch
from gdpcli.search.frontier import Node
from gdpcli.search.serialisation import Layout, SerialisedNode, layout_of

Ranges = dict[int, tuple[float, float]]
OPEN = (-math.inf, math.inf)


def translate(open_nodes: list[SerialisedNode], top: Layout, root: Node) -> list[Node]:
    """`top` is the old layout of the whole model, and `root` a node for all of the new one."""
    legend = layout_of(root.subproblem).legend
    box = root.bounder.box
    bounds: dict[tuple[tuple[int, float, float], ...], float] = {}
    for node in open_nodes:
        ranges = _variables(node, top)
        columns = ((j, *_image(*ranges[v], 1 / a, -b / a)) for j, v, a, b in legend if v in ranges)
        lower, upper = box.base_lower, box.base_upper
        narrowed = tuple(each for each in columns if each[1] > lower[each[0]] or each[2] < upper[each[0]])
        bounds[narrowed] = min(bounds.get(narrowed, math.inf), node.bound)
    return [
        Node(root.subproblem, root.state, bound, 1, tuple(Branch(*each) for each in narrowed))
        for narrowed, bound in bounds.items()
    ]


def _variables(node: SerialisedNode, top: Layout) -> Ranges:
    """The range of each variable that the node's own box, or its subproblem's restriction, speaks of."""
    layout = node.layout
    columns = dict(_halves(layout.base))
    changes = memoryview(node.state.box).cast("d")
    columns.update((int(changes[k]), (changes[k + 1], changes[k + 2])) for k in range(0, len(changes), 3))
    for branch in node.branches:
        columns[branch.column] = _meet(columns[branch.column], (branch.lower, branch.upper))
    sources = [(layout, columns)]
    if layout.restriction:
        sources.append((top, dict(_halves(layout.restriction.lineage()[0].bounds))))
    ranges: Ranges = {}
    for source, known in sources:
        for column, variable, scale, shift in source.legend:
            ranges[variable] = _meet(ranges.get(variable, OPEN), _image(*known[column], scale, shift))
    return ranges


def _halves(packed: bytes) -> Iterator[tuple[int, tuple[float, float]]]:
    bounds: Sequence[float] = memoryview(packed).cast("d")
    return enumerate(zip(bounds[: len(bounds) // 2], bounds[len(bounds) // 2 :], strict=True))


def _meet(first: tuple[float, float], second: tuple[float, float]) -> tuple[float, float]:
    return max(first[0], second[0]), min(first[1], second[1])


def _image(lower: float, upper: float, scale: float, shift: float) -> tuple[float, float]:
    """Rounded outward."""
    if (scale, shift) == (1, 0):
        return lower, upper
    low, high = sorted((scale * lower + shift, scale * upper + shift))
    return low - 1e-14 * (abs(low) + abs(shift)), high + 1e-14 * (abs(high) + abs(shift))
