"""Finds the columns and rows that link a program's blocks."""

import heapq
from dataclasses import dataclass
from functools import cached_property

from gdpcli.lifting.forms import ONE
from gdpcli.lifting.program import ROOT
from gdpcli.model.components import components
from gdpcli.search.decomposition.coarsening import CoarseGraph
from gdpcli.search.decomposition.incidence import Incidence

FEWEST_JOINED = 3  # hard parts that a link joins; any column of a chain joins two
DENSE = 2
"""A row or a column is dense if the square of its length is this many times the program's nonzeros."""
FEW_ROWS = 6  # each is one more dimension in which a block's hull must be found
FEWEST_HARD = 2  # the weight of a part that is worth a cut; the LP has the hull of a lighter one
LARGEST_SHARE = 0.7  # of the weight; a heavier part is nearly as hard as the whole
DESIGN_SHARE = 0.25  # of a typical part's size; a smaller part belongs to the design


@dataclass
class Structure:
    """Without the linking `columns` and `rows`, the other constraints fall into `parts`.

    The `design` constraints are those that speak of the linking columns, and of little else.
    """

    graph: Incidence
    columns: list[int]
    rows: list[int]
    design: list[int]
    parts: list[list[int]]

    @cached_property
    def coarse(self) -> CoarseGraph:
        return CoarseGraph(self.graph, (k for part in self.parts for k in part), set(self.columns))


def find_structure(graph: Incidence) -> Structure:
    columns, rows = _links(graph)
    parts = _parts(graph, columns, rows)
    owner = {k: number for number, part in enumerate(parts) if graph.weight_of(part) for k in part}

    def is_wide(constraints: list[int], length: int) -> bool:
        return len({owner[k] for k in constraints if k in owner}) >= FEWEST_JOINED or _is_dense(graph, length)

    wide = {j for j in columns if is_wide(graph.uses[j], len(graph.uses[j]))}
    for k in list(rows):
        own = [j for j in graph.constraints[k].columns if j not in wide]
        if not is_wide([other for j in own for other in graph.uses[j]], len(own)):
            rows.remove(k)
    parts = _parts(graph, wide, rows)
    if _is_lopsided(graph, parts):
        wide = {j for j in wide if _is_dense(graph, len(graph.uses[j]))}
        rows = {k for k in rows if _is_dense(graph, len(graph.constraints[k].columns))}
        parts = _parts(graph, wide, rows)
    for j, column in enumerate(graph.program.columns):
        if j != ONE and column.scope == ROOT and column.definition is None and rows.issuperset(graph.uses[j]):
            wide.discard(j)
            parts.append([len(graph.constraints)])
            graph.house(j)
    design, parts = _design(graph, wide, parts)
    return Structure(graph, sorted(wide), sorted(rows), design, parts)


def few_linking_rows(graph: Incidence) -> tuple[list[int], list[list[int]]]:
    """The fewest of the longest rows without which it falls into hard parts, and those; or nothing."""
    rows = [k for k, each in enumerate(graph.constraints) if each.is_row()]
    longest = heapq.nlargest(FEW_ROWS, rows, key=graph.size.__getitem__)

    def hard_parts(count: int) -> list[list[int]]:
        parts = [p for p in _parts(graph, set(), set(longest[:count])) if graph.weight_of(p) >= FEWEST_HARD]
        weights = list(map(graph.weight_of, parts))
        return parts if max(weights, default=0) <= LARGEST_SHARE * sum(weights) else []

    for count in range(len(longest) + 1) if hard_parts(len(longest)) else ():
        if len(parts := hard_parts(count)) > max(1, count):
            return longest[:count], parts
    return [], []


def _is_lopsided(graph: Incidence, parts: list[list[int]]) -> bool:
    """Whether the links only chip small parts off a large one, as some rows of any sparse graph do."""
    weights = sorted(filter(None, map(graph.weight_of, parts)))
    return bool(weights) and weights[-1] > max(sum(weights) / 4, 10 * weights[len(weights) // 2])


def _is_dense(graph: Incidence, length: int) -> bool:
    return length**2 > DENSE * graph.nonzeros


def _links(graph: Incidence) -> tuple[set[int], set[int]]:
    """As in Kruskal's algorithm, columns and rows join the program's parts, the shortest first.

    One is held back if it is dense, or if it would join several hard parts into much of the program.
    """
    constraints, count = graph.constraints, len(graph.constraints)
    sets = _DisjointSets([*graph.weight, *[0] * len(graph.uses)])
    neighbours = [[count + j for j in each.columns] for each in constraints] + graph.uses
    is_in = [not each.is_row() for each in constraints] + [False] * len(graph.uses)
    total, held = sum(graph.weight), set()
    waiting = [node for node, each in enumerate(neighbours) if each and not is_in[node]]
    for node in sorted(waiting, key=lambda node: len(neighbours[node])):
        roots = {sets.find(other) for other in neighbours[node] if is_in[other]}
        if len(roots) >= FEWEST_JOINED:
            weights = sorted(filter(None, map(sets.weight.__getitem__, roots)))
            is_link = len(weights) >= FEWEST_JOINED and FEWEST_JOINED * sum(weights[:-1]) > total / 4
        else:
            is_link = False
        if is_link or _is_dense(graph, len(neighbours[node])):
            held.add(node)
        else:
            is_in[node] = True
            sets.join(node, roots)
    return {node - count for node in held if node >= count}, {node for node in held if node < count}


class _DisjointSets:
    def __init__(self, weights: list[int]) -> None:
        self.parent, self.weight = list(range(len(weights))), weights

    def find(self, node: int) -> int:
        parent = self.parent
        while (above := parent[node]) != node:
            parent[node] = parent[above]
            node = parent[above]
        return node

    def join(self, node: int, roots: set[int]) -> None:
        top = max(roots, key=self.weight.__getitem__, default=node)
        for root in (node, *roots):
            if root != top:
                self.parent[root] = top
                self.weight[top] += self.weight[root]


def _parts(graph: Incidence, columns: set[int], rows: set[int]) -> list[list[int]]:
    ties = {
        k: [j for j in each.columns if j not in columns] if columns else each.columns
        for k, each in enumerate(graph.constraints)
        if k not in rows
    }
    return list(components(ties))


def _design(graph: Incidence, columns: set[int], parts: list[list[int]]) -> tuple[list[int], list[list[int]]]:
    """The design's constraints, and the other parts."""
    sizes = [graph.size_of(part) for part in parts]
    total = sum(sizes)
    half, typical = total / 2, 0
    for typical in sorted(sizes, reverse=True):
        if (half := half - typical) <= 0:
            break
    definers = {graph.definer.get(j) for j in columns}
    design, others = [], []
    for part, size in zip(parts, sizes, strict=True):
        is_small = size < DESIGN_SHARE * typical and not columns.isdisjoint(graph.columns_of(part))
        if is_small or (size < total / 4 and not definers.isdisjoint(part)):
            design += part
        else:
            others.append(part)
    return design, others
