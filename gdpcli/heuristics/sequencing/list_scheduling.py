"""List scheduling: start the task that can start first, as early as it can, and propagate."""

from collections import defaultdict

from gdpcli.bounding.learning.engine import Engine
from gdpcli.bounding.learning.orderings import Task
from gdpcli.bounding.learning.trail import truth
from gdpcli.exact.numbers import nearest


def schedule(engine: Engine) -> None:
    """From level 0. It leaves its decisions on the trail, for a search to complete or to repair."""
    solver, bound = engine.solver, engine.trail.bound
    places: dict[int, list[tuple[int, Task]]] = defaultdict(list)
    for number, resource in enumerate(engine.resources):
        for task in resource.tasks:
            places[task.start].append((number, task))
    free_from = [-float("inf")] * len(engine.resources)
    sizes = {start: max(nearest(task.size * task.demand) for _, task in own) for start, own in places.items()}
    while places:
        # Of tasks that can start together, the most urgent goes first, and then the largest.
        start = min(places, key=lambda v: (bound[v], -bound[v + 1], -sizes[v]))
        optional = [(number, task) for number, task in places.pop(start) if task.presence]
        optional.sort(key=lambda place: max(bound[start], free_from[place[0]]) + nearest(place[1].size))
        for number, task in optional:
            if solver.attempt(task.presence, truth(task.presence)):
                free_from[number] = max(bound[start], free_from[number]) + nearest(task.size)
        if bound[start] > -float("inf"):
            solver.attempt(start + 1, -bound[start])
        engine.trail.work += 20 * len(places)
