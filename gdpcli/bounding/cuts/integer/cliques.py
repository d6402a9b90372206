"""Clique cuts: of literals that exclude each other in pairs, at most one holds.

Literal 2j + v says that binary j is v. Probing finds each literal's conflicts when it is first met.
"""

from collections.abc import Iterator

from gdpcli.bounding.solution import Solution

REACH = 200  # constraints that a probe may wake
VIOLATED = 1.02  # the sum of a clique's literals in the solution
MOST_ZEROS = 20  # literals that the solution has at 0; they strengthen a cut, but each costs a probe


class Cliques:
    """The conflicts hold within the box in which they were found, so that may only shrink."""

    def __init__(self, solution: Solution) -> None:
        self.solution, self.box = solution, solution.relaxation.box
        self.matrix = solution.relaxation.matrix
        self.conflicts: dict[int, set[int]] = {}

    def excluded_by(self, literal: int) -> set[int]:
        if literal not in self.conflicts:
            fixed = self.box.integers_fixed_by(literal >> 1, literal & 1, REACH)
            self.conflicts[literal] = {2 * j + (x == 0) for j, x in fixed.items() if self.box.is_binary(j)}
        return self.conflicts[literal]

    def value(self, literal: int) -> float:
        value = self.matrix.point[literal >> 1]
        return value if literal & 1 else 1 - value

    def violated(self, budget: float) -> Iterator[list[int]]:
        """Greedily, from each fractional literal that no earlier clique has."""
        box, position = self.box, self.matrix.position
        binaries = [j for j in self.solution.fractional() if box.is_binary(j) and position[j] >= 0]
        values = {literal: self.value(literal) for j in binaries for literal in (2 * j, 2 * j + 1)}
        end, covered = box.work + budget, set[int]()
        for first in sorted(values, key=values.__getitem__, reverse=True):
            if first not in covered and box.work < end and (clique := self.grown(first, values)):
                covered.update(clique)
                yield clique

    def grown(self, first: int, values: dict[int, float]) -> list[int]:
        clique, rest = [first], self.excluded_by(first)
        near = rest & values.keys()
        if values[first] + sum(map(values.__getitem__, near)) < VIOLATED:
            return []
        while near:
            clique.append(max(sorted(near), key=values.__getitem__))
            near &= self.excluded_by(clique[-1])
        if sum(map(values.__getitem__, clique)) < VIOLATED:
            return []
        rest = rest.intersection(*map(self.excluded_by, clique))
        rest = {literal for literal in rest if self.matrix.position[literal >> 1] >= 0}
        for _ in range(MOST_ZEROS):
            if rest:
                clique.append(min(rest))
                rest &= self.excluded_by(clique[-1])
        return clique
