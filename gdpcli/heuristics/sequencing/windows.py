"""Large neighbourhoods of a schedule: the tasks of a time window, of some machines, or at random."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from random import Random

from gdpcli.bounding.learning.engine import Engine

GROWTH = 1.08  # of a neighbourhood that was exhausted; one that was not shrinks as much


class Windows:
    """Keeps the incumbent's value of each Boolean that has nothing to do with the free tasks."""

    def __init__(self, engine: Engine, random: Random) -> None:
        self.engine, self.random = engine, random
        self.starts = sorted({task.start for resource in engine.resources for task in resource.tasks})
        self.kinds: list[Callable[[Sequence[float], int], list[int]]] = [self.in_time, self.at_random]
        self.kinds += [self.on_machines] * (len(engine.resources) > 2)
        self.sizes = [max(3.0, min(20.0, len(self.starts) / 3))] * len(self.kinds)
        self.kind = 0
        self.booleans: dict[int, set[int]] = defaultdict(set)
        """For each start, the quantities that order it or make its task present."""
        self.link()

    def link(self) -> None:
        orderings = self.engine.orderings
        for guard, starts in orderings.starts_of.items():
            for start in starts:
                self.booleans[start].add(guard >> 1)
        for task in (task for resource in self.engine.resources for task in resource.tasks):
            self.booleans[task.start].update(v >> 1 for v in (task.presence, *task.terms))
        self.kept = sorted(set(self.engine.integers) & set().union(*self.booleans.values()))

    def in_time(self, point: Sequence[float], size: int) -> list[int]:
        first = self.random.randint(-size // 2, len(self.starts) - size // 2)
        first = max(0, min(first, len(self.starts) - size))
        return sorted(self.starts, key=lambda start: point[start >> 1])[first : first + size]

    def on_machines(self, point: Sequence[float], size: int) -> list[int]:
        resources = self.random.sample(self.engine.resources, len(self.engine.resources))
        return list(dict.fromkeys(task.start for each in resources for task in each.tasks))[:size]

    def at_random(self, point: Sequence[float], size: int) -> list[int]:
        return self.random.sample(self.starts, size)

    def assume(self, point: Sequence[float]) -> None:
        """The next neighbourhood of the quantities' values. A term that is false may become true."""
        self.kind = self.random.randrange(len(self.kinds))
        tasks = self.kinds[self.kind](point, min(len(self.starts), round(self.sizes[self.kind])))
        free = set().union(*[self.booleans[start] for start in tasks])
        assumptions, guards = self.engine.solver.assumptions, self.engine.orderings.starts_of
        for quantity in self.kept:
            if quantity not in free and point[quantity] > 0.5:
                assumptions.add(2 * quantity, point[quantity])
            elif quantity not in free and 2 * quantity + 1 in guards:
                assumptions.add(2 * quantity + 1, 0)
        self.engine.trail.work += 20 * len(self.kept)

    def settle(self, is_exhausted: bool) -> None:
        size = self.sizes[self.kind] * (GROWTH if is_exhausted else 1 / GROWTH)
        self.sizes[self.kind] = max(2.0, min(size, len(self.starts)))
