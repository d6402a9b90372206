"""A coarser incidence graph, in which what hangs on one constraint alone is part of that."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence

from gdpcli.search.decomposition.incidence import Incidence

ROUNDS = 3  # each would take one more step off the ends of a chain


class CoarseGraph:
    """Each node has some constraints as its `members`, and the `columns` that it shares with other nodes.

    A node is an *ear* of another if that has all the columns which it shares, as a site's choice is of the
    balance of its flows. No cut should come between them, so they are merged (as in Graham's reduction).
    """

    def __init__(self, graph: Incidence, constraints: Iterable[int], links: Collection[int]) -> None:
        """The `links` are columns that hold nothing together."""
        self.members = [[k] for k in constraints]
        self.columns = [[j for j in graph.constraints[k].columns if j not in links] for (k,) in self.members]
        self.uses: dict[int, list[int]] = {}
        self.index()
        for _ in range(ROUNDS):
            self.merge_ears()
            self.index()
        self.weight = [graph.weight_of(members) for members in self.members]

    def index(self) -> None:
        uses = defaultdict(list)
        for node, columns in enumerate(self.columns):
            for j in columns:
                uses[j].append(node)
        self.uses = {j: nodes for j, nodes in uses.items() if len(nodes) > 1}
        self.columns = [[j for j in columns if j in self.uses] for columns in self.columns]

    def merge_ears(self) -> None:
        members, sets = self.members, list(map(set, self.columns))
        for node, own in enumerate(sets):
            for other in min(map(self.uses.__getitem__, own), key=len, default=()):
                if other != node and members[other] and own <= sets[other]:
                    members[other] += members[node]
                    members[node] = []
                    break
        self.columns = [columns for columns, kept in zip(self.columns, members, strict=True) if kept]
        self.members = list(filter(None, members))

    def weight_of(self, nodes: Iterable[int]) -> int:
        return sum(map(self.weight.__getitem__, nodes))

    def constraints_of(self, nodes: Iterable[int]) -> list[int]:
        return [k for node in nodes for k in self.members[node]]

    def components(self, nodes: Sequence[int]) -> list[list[int]]:
        left, found = set(nodes), []
        for first in nodes:
            if first in left:
                found.append(list(self.levels(left, first)))
                left.difference_update(found[-1])
        return found

    def levels(self, nodes: set[int], first: int) -> dict[int, int]:
        """Those that a breadth-first walk among them reaches, in its order, with their distances."""
        level, seen, queue = {first: 0}, set[int](), [first]
        for node in queue:
            for j in self.columns[node]:
                if j not in seen:
                    seen.add(j)
                    for other in self.uses[j]:
                        if other not in level and other in nodes:
                            level[other] = level[node] + 1
                            queue.append(other)
        return level
