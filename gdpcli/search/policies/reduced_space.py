"""Branching in the reduced space (Epperly and Pistikopoulos): the few columns behind all nonconvexity.

While their ranges are wide, the hull of each choice takes another value of them in each term. The solution
then violates no operation, and one split gains nothing, so neither would single them out.
"""

import math
from collections import Counter

from gdpcli.bounding.bounder import Bounder
from gdpcli.bounding.box import Branch
from gdpcli.search.frontier import Node
from gdpcli.search.splits import Split

MOST_COLUMNS = 6  # the tree grows with this power of the splits of each
CHOICES_PER_COLUMN = 2  # with fewer, it is cheaper to fix them all first
MANY_CHOICES = 8  # that share a column; with fewer, likewise
SHRINK = 0.05  # the share of each range that a trial keeps
NARROW = 0.03  # of its range at the top; such a column competes with the integers as usual
TO_BLAME = 0.3  # of the node's gap


class ReducedSpace:
    def __init__(self, bounder: Bounder) -> None:
        self.bounder = bounder
        self.technique = bounder.techniques["reduced-space"]
        most = min(MOST_COLUMNS, bounder.lifted.choices / CHOICES_PER_COLUMN) if self.technique.is_on else 0
        found = (_behind(bounder, find(bounder)) for find in (_nonconvex, _shared) if most)
        self.columns = next((columns for columns in found if 0 < len(columns) <= most), [])
        self.first_widths: dict[int, float] = {}

    def splits(self, node: Node, cutoff_bound: float, gap: float) -> list[Split]:
        """The halves of the widest, if narrowing them all would raise the bound by much."""
        box, splitter = self.bounder.box, node.subproblem.splitter
        widths = {j: box.upper[j] - box.lower[j] for j in self.columns if splitter.can_split(j)}
        shares = {j: w / self.whole_width(j, w) for j, w in widths.items() if w < math.inf}
        widest = max(shares.values(), default=0.0)
        wanted = node.bound + TO_BLAME * gap if node.bound > -math.inf else math.inf
        if widest < NARROW:
            return []
        with self.technique:
            if self.narrowed_bound(node, list(shares), cutoff_bound) <= wanted:
                return []
        self.technique.successes += 1
        return [splitter.at(j, box.lower[j] + widths[j] / 2, s) for j, s in shares.items() if s > widest / 2]

    def whole_width(self, column: int, width: float) -> float:
        """At the top or, if it is open there, the first finite one."""
        whole = self.bounder.box.base_upper[column] - self.bounder.box.base_lower[column]
        return whole if whole < math.inf else self.first_widths.setdefault(column, width)

    def narrowed_bound(self, node: Node, columns: list[int], cutoff_bound: float) -> float:
        """Around the solution. It proves nothing. Of the node's LP it leaves only the bound."""
        bounder, box, point = self.bounder, self.bounder.box, self.bounder.matrix.point
        ends = ((j, point[j], box.lower[j], box.upper[j]) for j in columns)
        branches = [Branch(j, x + SHRINK * (low - x), x + SHRINK * (high - x)) for j, x, low, high in ends]
        relaxed = bounder.last_bound
        bounder.restore(node.state)
        bound = bounder.relax(cutoff_bound, 0) if box.follow(branches) and box.propagate() else math.inf
        bounder.enter(node.state)
        bounder.last_bound = relaxed
        return bound


def _nonconvex(bounder: Bounder) -> set[int]:
    return {bounder.lifted.result[operation] for operation in bounder.nonconvex()}


def _shared(bounder: Bounder) -> set[int]:
    """The columns that many choices use, as each period's curve does the size of its unit.

    None if a nonconvex operation has nothing to do with them, since its gap would stay.
    """
    shared = {j for j, count in Counter(bounder.lifted.support).items() if count >= MANY_CHOICES}
    reached = set(shared)
    for index, column in enumerate(bounder.program.columns if shared else ()):
        if not reached.isdisjoint(column.operands()):
            reached.add(index)
    return shared if shared and _nonconvex(bounder) <= reached else set()


def _behind(bounder: Bounder, needed: set[int]) -> list[int]:
    """The free continuous columns on which some columns depend."""
    columns = bounder.program.columns
    for index in range(len(columns) - 1, 0, -1):
        if index in needed:
            needed.update(columns[index].operands())
    return [j for j in sorted(needed) if columns[j].definition is None and not columns[j].integer]
