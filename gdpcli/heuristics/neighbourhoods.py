"""Large neighbourhood search (LNS): keep most of the incumbent's integers, and search a tree for the rest."""

from collections import deque
from functools import cache

from gdpcli.bounding.box import Branch
from gdpcli.heuristics.base import Context, Focus, Heuristic

FEWEST_INTEGERS = 12  # with fewer, a neighbourhood is the whole tree
LONGEST_LINK = 30
"""A longer row says little of which columns belong together."""


class LinkedNeighbourhood(Heuristic):
    """Frees integers that are linked to one at random: more when the tree is exhausted, else fewer."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.neighbours = cache(lambda column: frozenset(self.next_to(column)))

    def applies(self, focus: Focus) -> bool:
        return bool(self.context.followed) and len(self.designs.integers) >= FEWEST_INTEGERS

    def seeds(self, focus: Focus) -> list[int]:
        return []

    def run(self, focus: Focus) -> None:
        context, integers = self.context, self.designs.integers
        free = self.linked(self.seeds(focus) or [self.random.choice(integers)], context.neighbourhood_size)
        exhausted = context.search(self.kept(free, context.centre))
        size = context.neighbourhood_size * (1.25 if exhausted else 0.8)
        context.neighbourhood_size = min(max(size, 3), 0.8 * len(integers))

    def kept(self, free: set[int], centre: list[float]) -> list[Branch]:
        """The other integers, at a point's values. One free term frees its whole choice."""
        lifted = self.bounder.lifted
        choices = {lifted.choice_of[lifted.scope_of_indicator[j]] for j in free} - {-1}
        return [
            Branch(j, round(centre[j]), round(centre[j]))
            for j in self.designs.integers
            if j not in free and lifted.choice_of[lifted.scope_of_indicator[j]] not in choices
        ]

    def linked(self, seeds: list[int], size: float) -> set[int]:
        """The first integers that a breadth-first walk from some columns meets."""
        integers = set(self.designs.integers)
        queue, seen, found = deque(seeds), {0, *seeds}, set[int]()
        while queue and len(found) < size:
            column = queue.popleft()
            if column in integers:
                found.add(column)
            fresh = sorted(self.neighbours(column) - seen)
            seen.update(fresh)
            queue += self.random.sample(fresh, len(fresh))
        self.bounder.effort.work += 10 * len(seen)
        rest = sorted(integers - found)
        return found.union(self.random.sample(rest, min(len(rest), max(0, int(size) - len(found)))))

    def next_to(self, column: int) -> list[int]:
        lifted = self.bounder.lifted
        found: list[int] = []
        for k in lifted.watchers[lifted.watcher_start[column] : lifted.watcher_start[column + 1]]:
            operation, choice = k - lifted.rows, k - lifted.rows - lifted.operations
            if choice >= 0:
                found += lifted.support[lifted.support_start[choice] : lifted.support_start[choice + 1]]
                terms = lifted.terms[lifted.term_start[choice] : lifted.term_start[choice + 1]]
                found += [lifted.indicator[term] for term in terms]
            elif operation >= 0:
                found += [lifted.result[operation], *lifted.operand[2 * operation : 2 * operation + 2]]
            elif k and lifted.row_start[k + 1] - lifted.row_start[k] <= LONGEST_LINK:
                found += lifted.row_column[lifted.row_start[k] : lifted.row_start[k + 1]]
        return found


class RelaxationNeighbourhood(LinkedNeighbourhood):
    """From the integers in which the relaxation differs."""

    repeats = False

    def applies(self, focus: Focus) -> bool:
        return super().applies(focus) and focus.designs is self.designs

    def seeds(self, focus: Focus) -> list[int]:
        seeds = [j for j in self.designs.integers if abs(focus.point[j] - self.context.centre[j]) > 0.1]
        self.random.shuffle(seeds)
        return seeds
