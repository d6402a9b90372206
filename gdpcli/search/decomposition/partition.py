"""Cuts a connected set of constraints into pieces that share few columns.

The constraints are ordered by a breadth-first walk from one end, as by Cuthill and McKee. Averaging each
place with its neighbours' then brings that order towards the spectral one. A chain is cut wherever few
columns span the order; any other graph is bisected, and each half is ordered anew.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import chain, pairwise
from random import Random

import numpy as np
from numpy.typing import NDArray

from gdpcli.search.decomposition.coarsening import CoarseGraph

SWEEPS = 20  # of averaging; they need only even out the walk's ragged front
LEEWAY = 0.3  # of a piece's weight, by which a cut may move to a narrower place
CRUMB = 0.25  # of a piece's weight
NARROW = 0.25
"""In a chain, the columns that span a cut are at most this share of a piece's own."""


class Ordering:
    """Of connected nodes. `width[k]` columns span the cut after the k-th."""

    def __init__(self, graph: CoarseGraph, nodes: Sequence[int], first: int) -> None:
        """The walk starts far from the `first`."""
        among = set(nodes)
        level = graph.levels(among, next(reversed(graph.levels(among, first))))
        own = [graph.columns[node] for node in level]
        row = np.repeat(np.arange(len(own)), list(map(len, own)))
        _, column = np.unique(np.fromiter(chain.from_iterable(own), int), return_inverse=True)
        order = np.argsort(_smoothed(np.fromiter(level.values(), float), row, column), kind="stable")
        self.nodes: list[int] = np.fromiter(level, int)[order].tolist()
        self.weight = np.cumsum([graph.weight[node] for node in self.nodes])
        self.width = _widths(np.argsort(order)[row], column, len(own))
        self.columns = int(column.max(initial=-1)) + 1

    def is_chain(self, pieces: float) -> bool:
        return bool(np.median(self.width) <= NARROW * self.columns / pieces)

    def cut(self, weight: float, first: float) -> list[list[int]]:
        """Into pieces of about some weight, after one of about the `first`."""
        ends, aim = [0], first
        while aim + weight / 2 < self.weight[-1]:
            start, stop = np.searchsorted(
                self.weight, [aim - LEEWAY * weight, aim + LEEWAY * weight]
            ).tolist()
            start = max(start, ends[-1])
            near = slice(start, max(stop, start) + 1)
            place = start + int(np.argmin(self.width[near] + np.abs(self.weight[near] - aim) / weight))
            ends.append(place + 1)
            aim = max(aim + weight / 2, self.weight[place] + weight)
        return [self.nodes[a:b] for a, b in pairwise([*ends, len(self.nodes)]) if a < b]


def partition(graph: CoarseGraph, weight: float, random: Random) -> list[list[int]]:
    """The constraints in pieces of about some weight, neighbours near each other. Each call cuts anew."""
    pieces, waiting = [], graph.components(range(len(graph.members)))[::-1]
    while waiting:
        piece, found = waiting.pop(), []
        if (total := graph.weight_of(piece)) > 1.5 * weight:
            ordering = Ordering(graph, piece, random.choice(piece))
            if ordering.is_chain(total / weight):
                parts = ordering.cut(weight, weight * random.uniform(0.5, 1.0))
            else:
                parts = ordering.cut(0.6 * total, total * random.uniform(0.45, 0.55))
            found = [each for part in parts for each in graph.components(part)]
        if len(found) > 1:
            waiting += reversed(found)
        else:
            pieces.append(piece)
    return [graph.constraints_of(piece) for piece in _gathered(graph, pieces, weight)]


def _gathered(graph: CoarseGraph, pieces: list[list[int]], weight: float) -> list[list[int]]:
    """A crumb joins the piece with which it shares the most columns, while that has room."""
    home = {node: number for number, piece in enumerate(pieces) for node in piece}
    for number, piece in enumerate(pieces):
        if graph.weight_of(piece) < CRUMB * weight:
            shared = Counter(
                home[each] for node in piece for j in graph.columns[node] for each in graph.uses[j]
            )
            del shared[number]
            for other, _ in shared.most_common(1):
                if graph.weight_of(pieces[other]) < 2 * weight or not graph.weight_of(piece):
                    home.update(dict.fromkeys(piece, other))
                    pieces[other], pieces[number] = pieces[other] + piece, []
    return list(filter(None, pieces))


def _smoothed(
    place: NDArray[np.float64], row: NDArray[np.intp], column: NDArray[np.intp]
) -> NDArray[np.float64]:
    """The nonzeros are given by their `row` and their `column`."""
    lengths, degrees = np.maximum(np.bincount(row, minlength=len(place)), 1), np.bincount(column)
    for _ in range(SWEEPS):
        centre = np.bincount(column, place[row]) / degrees
        place = np.bincount(row, centre[column], len(place)) / lengths
    return place


def _widths(rank: NDArray[np.intp], column: NDArray[np.intp], count: int) -> NDArray[np.intp]:
    columns = int(column.max(initial=-1)) + 1
    first, last = np.full(columns, count), np.zeros(columns, int)
    np.minimum.at(first, column, rank)
    np.maximum.at(last, column, rank)
    return np.cumsum(np.bincount(first, minlength=count) - np.bincount(last, minlength=count))
