"""The machines and the rectangles that the search detects, as they lie at a point."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import permutations

from gdpcli.bounding.learning.encoding import Encoding, Terms
from gdpcli.bounding.learning.orderings import Gap, Gaps, Member, Orderings, Resource, cliques
from gdpcli.events import Layout, Tile
from gdpcli.exact.numbers import nearest
from gdpcli.lifting.lift import lift
from gdpcli.lifting.lifted import Lifted
from gdpcli.lifting.strengthening.big_m import read_back
from gdpcli.limits import Limits
from gdpcli.model.problem import Model

MOST_NODES = 200_000  # of a model; the picture of a larger one would take long, and show little
ANCHORS = (0.0, 0.5, 1.0)
"""A rectangle's variable is at its start, its centre or its end."""


def layouts(model: Model, point: Sequence[float]) -> list[Layout]:
    """They are sought in the program before presolve, whose columns are still the user's variables."""
    if len(model.graph.nodes) > MOST_NODES:
        return []
    read_back(program := lift(model, Limits()))
    encoding = Encoding(Lifted(program, False), [False] * len(program.choices))
    found = _Reader(encoding, program.image(point))
    return found.plans() or list(found.schedule())


class _Reader:
    def __init__(self, encoding: Encoding, columns: Sequence[float]) -> None:
        self.encoding, self.columns = encoding, columns
        self.orderings = Orderings(encoding, encoding.bounds())

    def unit(self, variable: int) -> float:
        return nearest(self.encoding.views[self.encoding.column_of[variable >> 1]].unit)

    def value(self, variable: int) -> float:
        value = self.columns[self.encoding.column_of[variable >> 1]] / self.unit(variable)
        return -value if variable & 1 else value

    def total(self, terms: Terms) -> float:
        return sum(nearest(a) * self.value(variable) for variable, a in terms.items())

    def name(self, variable: int) -> str:
        return self.encoding.program.columns[self.encoding.column_of[variable >> 1]].source[0]

    def is_true(self, guard: int) -> bool:
        return not guard or self.value(guard) + (guard & 1) > 0.5

    def schedule(self) -> Iterator[Layout]:
        machines = [each for each in self.orderings.resources() if each.is_machine]
        rows = [row for machine in machines if (row := self.row(machine))[1]]
        sets = [{tile[1:3] + tile[:1] for tile in tiles} for _, tiles in rows]
        rows = [
            row
            for k, row in enumerate(rows)
            if not any(sets[k] <= s for s in sets[:k]) and not any(sets[k] < s for s in sets)
        ]
        rows.sort(key=lambda row: (len(row[0]), row[0]) if row[0].isdecimal() else (math.inf, ""))
        tiles = [tile._replace(bottom=k, top=k + 1) for k, (_, tiles) in enumerate(rows) for tile in tiles]
        if tiles:
            yield Layout(tiles, [name or str(k + 1) for k, (name, _) in enumerate(rows)])

    def row(self, machine: Resource) -> tuple[str, list[Tile]]:
        """It is named by the subscript that its starts share, or that their presences do."""
        shared, labels = _shared([self.name(task.start) for task in machine.tasks])
        presences = [self.name(task.presence) for task in machine.tasks if task.presence]
        tiles = []
        for task, label in zip(machine.tasks, labels, strict=True):
            start, length = self.value(task.start), nearest(task.size - task.lead) + self.total(task.terms)
            if self.is_true(task.presence) and length > 0:
                unit = self.unit(task.start)
                tiles.append(Tile(label, unit * start, unit * (start + length), 0, 1))
        return (_shared(presences)[0] if presences else "") or shared, tiles

    def plans(self) -> list[Layout]:
        """Either axis of a plan may be taken for the first, and so it is found twice."""
        found: dict[frozenset[int], Layout] = {}
        for clique in sorted(cliques(self.orderings.along), key=lambda each: (-len(each), each)):
            variables = frozenset(variable for member in clique for variable in member)
            if not any(variables & other for other in found):
                names = [self.name(x) for x, _ in clique]
                spans = (
                    self.spans(self.orderings.along, clique, 0),
                    self.spans(self.orderings.across, clique, 1),
                )
                tiles = [Tile(name, *x, *y) for name, x, y in zip(_shared(names)[1], *spans, strict=True)]
                found[variables] = Layout(tiles, [])
        return list(found.values())

    def spans(self, gaps: Gaps, clique: list[Member], axis: int) -> list[tuple[float, float]]:
        """A gap is a far part plus a near one, so i's size is ``gap[i, j] + gap[k, i] - gap[k, j]``."""

        def distance(i: Member, gap: Gap) -> float:
            return self.total(gap.terms) + nearest(gap.constant) - self.value(i[axis])

        gap = {(i, j): distance(i, gaps[i][j]) for i, j in permutations(clique, 2)}
        size = {}
        for i in clique:
            j, k, *_ = (other for other in clique if other != i)
            size[i] = gap[i, j] + gap[k, i] - gap[k, j]
        anchor = min(
            ANCHORS, key=lambda a: sum(abs((1 - a) * size[i] + a * size[j] - d) for (i, j), d in gap.items())
        )
        starts = {i: self.value(i[axis]) - anchor * size[i] for i in clique}
        return [(self.unit(i[axis]) * x, self.unit(i[axis]) * (x + size[i])) for i, x in starts.items()]


def _shared(names: Sequence[str]) -> tuple[str, list[str]]:
    """The parts that all of some names have, but for the stem; and what is left of each."""
    parts = [re.findall(r"[^][,]+" if "[" in name else r"[^_]+", name) for name in names]
    counts = Counter(pair for each in parts for pair in enumerate(each))
    shared = [part for (position, part), count in counts.items() if position and count == len(names)]
    own = [[part for k, part in enumerate(each) if counts[k, part] < len(names)] for each in parts]
    return ",".join(shared), [",".join(each) or name for each, name in zip(own, names, strict=True)]
