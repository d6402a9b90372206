"""The boxes of designs that a branch and bound on the linking columns has left, the lowest bound first."""

import heapq
import math
from dataclasses import dataclass


@dataclass(eq=False)
class DesignBox:
    bound: float

    def __lt__(self, other: DesignBox) -> bool:
        return self.bound < other.bound


class Boxes[T: DesignBox]:
    def __init__(self, top: T) -> None:
        self.open = [top]
        self.closed = math.inf
        """The least bound of those that were given up."""

    def __bool__(self) -> bool:
        """Whether work on an open box could raise the bound."""
        return bool(self.open) and self.open[0].bound < self.closed

    def lowest(self) -> T:
        return self.open[0]

    def bound(self) -> float:
        """Of all but the one that has been taken."""
        return min(self.closed, self.open[0].bound) if self.open else self.closed

    def take(self) -> T:
        return heapq.heappop(self.open)

    def replace(self, taken: T, children: list[T]) -> None:
        if not children:
            self.closed = min(self.closed, taken.bound)
        for child in children:
            heapq.heappush(self.open, child)
