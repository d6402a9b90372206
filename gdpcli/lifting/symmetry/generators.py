"""Finds permutations by individualisation and refinement, with as little moved as possible, as saucy does."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator
from functools import cached_property
from itertools import count, pairwise
from operator import neg

from gdpcli.lifting.forms import ONE
from gdpcli.lifting.program import ROOT, Operation, Program
from gdpcli.lifting.symmetry.refinement import Refinement, mixed
from gdpcli.lifting.symmetry.verification import COMMUTATIVE, Permutation, Verifier, has_bare_sums
from gdpcli.limits import Limits
from gdpcli.numerics.vectors import Integers, integers

MOST_WORK = 10_000_000  # edges visited, a tenth of a second
CHECKING = 300  # such visits cost as much as one term does in exact numbers
MOST_FAILURES = 5


class Generators:
    """The graph's vertices are the columns and then the rows.

    It leaves out the signs that a form may lose.
    """

    def __init__(self, program: Program, limits: Limits) -> None:
        self.program, self.limits = program, limits
        self.free = [j for j, column in enumerate(program.columns) if j != ONE and column.definition is None]
        self.tails: list[int] = []
        self.heads: list[int] = []
        self.labels: list[int] = []
        numbers: dict[Hashable, int] = defaultdict(count().__next__)
        self.colours = integers([numbers[kind] for kind in (*self.add_columns(), *self.add_rows())])
        self.refinement = Refinement(len(self.colours), self.tails, self.heads, self.labels)
        self.refinement.refine(self.colours)

    @cached_property
    def verifier(self) -> Verifier:
        return Verifier(self.program)

    def link(self, vertex: int, scope: int, columns: Collection[int], labels: Iterable[Hashable]) -> None:
        self.tails += [vertex] * (len(columns) + (scope != ROOT))
        self.heads += columns
        self.labels += map(hash, labels)
        if scope != ROOT:
            self.heads.append(self.program.scopes[scope].indicator)
            self.labels.append(0)

    def add_columns(self) -> Iterator[Hashable]:
        for j, column in enumerate(self.program.columns):
            definition, kind = column.definition, None
            if isinstance(definition, Operation):
                operator, x, y = definition
                kind, operands = operator.key, (x.column, y.column)[: operator.arity]
                self.link(
                    j, column.scope, operands, (1, 1 + (operator.name not in COMMUTATIVE))[: operator.arity]
                )
            elif definition or column.scope != ROOT:
                self.link(j, column.scope, definition or (), map(abs, (definition or {}).values()))
            yield kind, column.integer, column.floor, column.ceiling, self.program.objective.get(j)

    def add_rows(self) -> Iterator[Hashable]:
        for vertex, (form, lower, upper, scope, _, _) in enumerate(
            self.program.rows, len(self.program.columns)
        ):
            if type(lower) is float:
                self.link(vertex, scope, form, form.values())
                yield upper
            elif type(upper) is float:
                self.link(vertex, scope, form, map(neg, form.values()))
                yield -lower
            else:
                self.link(vertex, scope, form, map(abs, form.values()))
                yield abs(lower + upper), upper - lower

    def __iter__(self) -> Iterator[Permutation]:
        """Those that take each column of a colour to the next, unless earlier ones do.

        Small colours go first.
        """
        cells = [cell for cell in _cells(self.colours, self.free).values() if len(cell) > 1]
        orbits, failures = {j: {j} for cell in cells for j in cell}, 0
        if not cells or has_bare_sums(self.program):
            return
        for first, second in (pair for cell in sorted(cells, key=len) for pair in pairwise(cell)):
            if failures >= MOST_FAILURES or self.refinement.work + CHECKING * self.verifier.work > MOST_WORK:
                return
            if orbits[first] is not orbits[second]:
                permutation = self.propose(first, second)
                if permutation and self.verifier.keeps(permutation):
                    _merge(orbits, permutation)
                    yield permutation
                else:
                    failures += 1

    def propose(self, first: int, second: int) -> Permutation | None:
        """Mark the two in copies of the colouring, and refine.

        A column whose colours agree stays where it is.
        """
        left, right = integers(self.colours), integers(self.colours)
        while self.refinement.work <= MOST_WORK:
            self.limits.check()
            left[first] = right[second] = mixed(left[first], 1)
            self.refinement.refine(left)
            self.refinement.refine(right)
            moved = [j for j in self.free if left[j] != right[j]]
            sources, targets = _cells(left, moved), _cells(right, moved)
            if any(len(cell) != len(targets.get(colour, ())) for colour, cell in sources.items()):
                return None
            colour = next((colour for colour, cell in sources.items() if len(cell) > 1), None)
            if colour is None:
                return {cell[0]: targets[colour][0] for colour, cell in sources.items()}
            first, second = sources[colour][0], targets[colour][0]
        return None


def _cells(colours: Integers, columns: list[int]) -> dict[int, list[int]]:
    cells = defaultdict(list)
    for j in columns:
        cells[colours[j]].append(j)
    return cells


def _merge(orbits: dict[int, set[int]], permutation: Permutation) -> None:
    for j, k in permutation.items():
        large, small = sorted([orbits.setdefault(j, {j}), orbits.setdefault(k, {k})], key=len, reverse=True)
        if large is not small:
            large |= small
            orbits.update(dict.fromkeys(small, large))
