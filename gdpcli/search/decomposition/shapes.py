"""Which of four shapes a program has, if any."""

from random import Random
from typing import Literal, NamedTuple

from gdpcli.search.decomposition.partition import partition
from gdpcli.search.decomposition.structure import Structure

WINDOW = 20  # the least weight of a piece of a chain or a graph
PIECE = 1200  # its nonzeros, in a large model
FEWEST_PARTS = 3
FEWEST_PIECES = 4
LARGEST_PART = 0.5  # of the weight
MOST_SHARED = 0.35  # copies for each column; a graph whose pieces need more is not sparse
MOST_NEIGHBOURS = 2.5  # of a piece of a chain, on average


class Shape(NamedTuple):
    """How many blocks there are, and how many variables and rows link them all."""

    kind: Literal["variables", "rows", "chain", "graph"]
    blocks: int
    variables: int
    rows: int

    def __str__(self) -> str:
        links = [_counted(self.variables, "variable"), _counted(self.rows, "row")]
        linked = " and ".join(filter(None, links))
        if self.kind in ("variables", "rows"):
            return f"{self.blocks:,} blocks, " + (f"linked by {linked}" if linked else "which nothing links")
        what = "a chain" if self.kind == "chain" else "a sparse graph"
        return f"{what} of about {self.blocks:,} blocks" + (f", also linked by {linked}" if linked else "")


def shape_of(structure: Structure) -> Shape | None:
    graph, links = structure.graph, (len(structure.columns), len(structure.rows))
    weights = list(filter(None, map(graph.weight_of, structure.parts)))
    if len(weights) >= FEWEST_PARTS and max(weights) <= LARGEST_PART * sum(weights):
        return Shape("variables" if structure.columns else "rows", len(weights), *links)
    if sum(weights) < FEWEST_PIECES * WINDOW:
        return None
    weight = max(WINDOW, min(graph.weight_for(PIECE), sum(weights) / FEWEST_PIECES / 1.5))
    pieces = [piece for piece in partition(structure.coarse, weight, Random(0)) if graph.weight_of(piece)]
    holders: dict[int, list[int]] = {}
    for number, piece in enumerate(pieces):
        for j in graph.columns_of(piece).difference(structure.columns):
            holders.setdefault(j, []).append(number)
    shared = [tuple(each) for each in holders.values() if len(each) > 1]
    if len(pieces) < FEWEST_PIECES or sum(map(len, shared)) - len(shared) > MOST_SHARED * len(holders):
        return None
    pairs = {(each[0], other) for each in set(shared) for other in each[1:]}
    return Shape("chain" if 2 * len(pairs) <= MOST_NEIGHBOURS * len(pieces) else "graph", len(pieces), *links)


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count > 1)}" if count else ""
