# cython: boundscheck=True, wraparound=True, cdivision=False, cpow=False
"""Finds permutations by individualisation and refinement, with as little moved as possible, as saucy does."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator
from itertools import chain, pairwise

import cython

from gdpcli.exact.numbers import Number
from gdpcli.exact.rationals import ZERO
from gdpcli.lifting.forms import ONE
from gdpcli.lifting.program import ROOT, Operation, Program
from gdpcli.lifting.symmetry.refinement import Refinement, mixed
from gdpcli.lifting.symmetry.verification import COMMUTATIVE, Permutation, Verifier, has_bare_sums
from gdpcli.limits import Limits
from gdpcli.numerics.vectors import Integers, integers

if not cython.compiled:
    from gdpcli.exact.numbers import exceeds
    from gdpcli.exact.rationals import add, neg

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
        numbers: dict[Hashable, int] = {}
        kinds = chain(self.add_columns(), self.add_rows())
        self.colours = integers([numbers.setdefault(kind, len(numbers)) for kind in kinds])
        self.refinement = Refinement(len(self.colours), self.tails, self.heads, self.labels)
        self.refinement.refine(self.colours)

    def link(self, vertex: int, scope: int, columns: Collection[int], labels: Iterable[Hashable]) -> None:
        for column in columns:
            self.tails.append(vertex)
            self.heads.append(column)
        for label in labels:
            self.labels.append(hash(label))
        if scope != ROOT:
            self.tails.append(vertex)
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
                self.link(j, column.scope, definition or (), [_size(a) for a in (definition or {}).values()])
            yield kind, column.integer, column.floor, column.ceiling, self.program.objective.get(j)

    def add_rows(self) -> Iterator[Hashable]:
        vertex = len(self.program.columns)
        for row in self.program.rows:
            if type(row.lower) is float:
                self.link(vertex, row.scope, row.form, row.form.values())
                yield row.upper
            elif type(row.upper) is float:
                self.link(vertex, row.scope, row.form, [neg(a) for a in row.form.values()])
                yield neg(row.lower)
            else:
                self.link(vertex, row.scope, row.form, [_size(a) for a in row.form.values()])
                yield _size(add(row.lower, row.upper)), add(row.upper, neg(row.lower))
            vertex += 1

    def __iter__(self) -> Iterator[Permutation]:
        """Those that take each column of a colour to the next, unless earlier ones do.

        Small colours go first.
        """
        cells = [cell for cell in _cells(self.colours, self.free).values() if len(cell) > 1]
        orbits, failures = {j: {j} for cell in cells for j in cell}, 0
        if not cells or has_bare_sums(self.program):
            return
        verifier = Verifier(self.program)
        for first, second in (pair for cell in sorted(cells, key=len) for pair in pairwise(cell)):
            if failures >= MOST_FAILURES or self.refinement.work + CHECKING * verifier.work > MOST_WORK:
                return
            if orbits[first] is not orbits[second]:
                permutation = self.propose(first, second)
                if permutation and verifier.keeps(permutation):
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


def _size(a: Number) -> Number:
    """As `abs`, which would make a new number each time, whose hash is slow."""
    return neg(a) if exceeds(ZERO, a) else a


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
