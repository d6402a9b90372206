"""The open nodes, and the account of every part of the space that has been closed."""

import heapq
import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count

from gdpcli.bounding.bounder import Bounder, State
from gdpcli.bounding.box import Branch
from gdpcli.bounding.relaxation import Cut
from gdpcli.search.subproblem import Subproblem


@dataclass(slots=True)
class Node:
    """A state of a subproblem's box, which siblings share, narrowed by the branches taken since."""

    subproblem: Subproblem
    state: State
    bound: float = -math.inf
    depth: int = 0
    branches: tuple[Branch, ...] = ()
    exclusions: tuple[Cut, ...] = ()
    urgent: bool = False
    """Goes before all nodes that are not, whatever their bounds."""
    parent_bound: float = math.nan
    """What the relaxation gave before the last branch, until this node's own is known."""
    estimate: float = -math.inf

    @property
    def bounder(self) -> Bounder:
        return self.subproblem.bounder

    def child(
        self, branches: tuple[Branch, ...], exclusions: tuple[Cut, ...] = (), urgent: bool = False
    ) -> Node:
        return Node(self.subproblem, self.state, self.bound, self.depth + 1, branches, exclusions, urgent)

    def observe(self, bound: float, cutoff_bound: float) -> None:
        """Take a new bound, and learn from the first what the last branch was worth."""
        if not math.isnan(self.parent_bound):
            self.subproblem.pseudocosts.record(
                self.branches[-1], min(bound, cutoff_bound) - self.parent_bound
            )
            self.parent_bound = math.nan
        self.bound = max(self.bound, self.subproblem.rounded(bound))


class Frontier:
    """The open nodes. Setting `current` or `global_bound` calls `on_bound`, so `bound` must be valid then."""

    def __init__(self, on_bound: Callable[[], None] = lambda: None) -> None:
        self.on_bound = on_bound
        self.heaps: tuple[list[tuple[float, int, Node]], ...] = ([], [])
        self.order = count(0, -1)
        self.next: Node | None = None
        """The node that a dive goes on with."""
        self.at_hand: Node | None = None
        self.elsewhere = 0
        """How many open nodes a coordinator holds."""
        self.closed = math.inf
        """The least bound of the nodes that are done with."""
        self._current = self._global_bound = -math.inf

    @property
    def current(self) -> float:
        """The bound of the node at hand; of all the space before the first; or of the nodes elsewhere."""
        return self._current

    @current.setter
    def current(self, bound: float) -> None:
        self._current = bound
        self.on_bound()

    @property
    def global_bound(self) -> float:
        """A bound on the whole model, from the search that learns or from the blocks."""
        return self._global_bound

    @global_bound.setter
    def global_bound(self, bound: float) -> None:
        self._global_bound = bound
        self.on_bound()

    def __len__(self) -> int:
        return len(self.heaps[0]) + len(self.heaps[1]) + (self.next is not None) + self.elsewhere

    def nodes(self) -> list[Node]:
        """All that are open here, with one whose processing was cut short."""
        waiting = [node for heap in self.heaps for _, _, node in heap]
        return waiting + [node for node in (self.next, self.at_hand) if node is not None]

    def clear(self) -> None:
        self.heaps, self.next, self.at_hand = ([], []), None, None

    def push(self, node: Node) -> None:
        # Of equal bounds the newest goes first, which makes the search dive on a plateau.
        heapq.heappush(self.heaps[not node.urgent], (node.bound, next(self.order), node))

    def pop(self) -> Node:
        node = self.at_hand = self.next or (self.heaps[0] or self.heaps[1])[0][2]
        self._current = node.bound
        if self.next:
            self.next = None
        else:
            heapq.heappop(self.heaps[0] or self.heaps[1])
        return node

    def finish(self) -> None:
        """The node at hand has been closed, or replaced by its children."""
        self.at_hand, self._current = None, math.inf

    def close(self, bound: float) -> None:
        self.closed = min(self.closed, bound)

    def least_waiting(self) -> float:
        return min([heap[0][0] for heap in self.heaps if heap], default=math.inf)

    def tree_bound(self) -> float:
        diving = self.next.bound if self.next else math.inf
        return min(self.closed, self._current, self.least_waiting(), diving)

    def bound(self) -> float:
        return max(self._global_bound, self.tree_bound())
