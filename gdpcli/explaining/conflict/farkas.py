"""The LP relaxation of some members, with the hull of each disjunction, and its Farkas certificate."""

import math
from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from gdpcli.explaining.conflict.parts import Edge
from gdpcli.explaining.conflict.rows import Box, Choice, Form, Linear, Row, Statement
from gdpcli.limits import Limits
from gdpcli.lp.minimax import NOISE, Minimax
from gdpcli.model.checking.magnitudes import ANYTHING, Range

MOST_COPIES = 2000  # in the hull of one disjunction; a larger one is left out


class Certificate(NamedTuple):
    """The rows, times their multipliers, add up to one that no point within the `edges` meets.

    Each share is what a member or a bound adds to the contradiction, in the units of the row that adds most.
    There are none if the range of a nonlinear formula or of a Boolean has one.
    """

    edges: set[Edge]
    shares: dict[int | Edge, float]


class Relaxation:
    def __init__(self, linear: Linear, statements: Mapping[int, Statement], box: Box, limits: Limits) -> None:
        self.linear, self.statements, self.box = linear, statements, box
        self.columns: dict[int, int] = {}
        """By atom. The other columns belong to the hulls."""
        self.ranges: list[Range] = []
        self.rows: list[Row] = []
        self.owners: list[int] = []
        self.rows_of: dict[int, range] = {}
        self.copied: dict[int, list[Edge]] = {}
        """For each row of a hull, the bounds that it repeats."""
        for member, (rows, choices) in statements.items():
            limits.check()
            first = len(self.rows)
            for form, side in rows:
                self.rows.append(Row({self._column(atom): a for atom, a in form.items()}, side))
            for choice in choices:
                self._add_hull(choice)
            self.rows_of[member] = range(first, len(self.rows))
            self.owners += [member] * (len(self.rows) - first)
        self.lp = Minimax(self.rows, self.ranges, limits)

    def support(self, multipliers: dict[int, float]) -> list[int]:
        return sorted({self.owners[row] for row in multipliers})

    def certificate(self, multipliers: dict[int, float]) -> Certificate:
        plain = [row for row in multipliers if row not in self.copied] or multipliers
        unit = multipliers[max(plain, key=lambda row: _rank(multipliers[row] * self.rows[row].side))]
        shares, terms = defaultdict[int | Edge, float](float), defaultdict[int, list[float]](list)
        for row, y in multipliers.items():
            shares[self.owners[row]] += y / unit * self.rows[row].side
            for column, a in self.rows[row].form.items():
                terms[column].append(y / unit * a)
        edges = {edge for row in multipliers for edge in self.copied.get(row, ())}
        is_plain = True
        for atom, column in self.columns.items():
            if abs(slope := math.fsum(terms[column])) > NOISE * sum(map(abs, terms[column])):
                edges.update(self._edges(atom, slope > 0))
                share = -slope * self.ranges[column][slope > 0]
                if atom >= 0 and self.linear.model.variables[atom].kind != "boolean":
                    shares[atom, "upper" if slope > 0 else "lower"] = share
                elif share:
                    is_plain = False
        is_plain = is_plain and 0 < sum(shares.values()) < math.inf
        return Certificate(edges, {key: share for key, share in shares.items() if share and is_plain})

    def _edges(self, atom: int, is_upper: bool) -> list[Edge]:
        if atom >= 0:
            return [(atom, "upper" if is_upper else "lower")]
        return [edge for j in self.linear.variables(atom) for edge in ((j, "lower"), (j, "upper"))]

    def _new_column(self, ends: Range) -> int:
        self.ranges.append(ends)
        return len(self.ranges) - 1

    def _column(self, atom: int) -> int:
        if atom not in self.columns:
            self.columns[atom] = self._new_column(self.linear.range(atom, self.box))
        return self.columns[atom]

    def _add_hull(self, choice: Choice) -> None:
        """Each term has a weight, and a copy of each atom that is scaled by it (Balas, 1985)."""
        atoms = dict.fromkeys(atom for _, rows in choice.terms for row in rows for atom in row.form)
        if len(atoms) * len(choice.terms) > MOST_COPIES:
            return
        ranges = {atom: self.linear.range(atom, self.box) for atom in atoms}
        totals = {atom: {self._column(atom): -1.0} for atom in atoms if atom >= 0}
        weights = [self._new_column((0.0, math.inf)) for _ in choice.terms]
        for (term, rows), weight in zip(choice.terms, weights, strict=True):
            copies = {atom: self._copy(atom, ends, weight) for atom, ends in ranges.items()}
            for atom, total in totals.items():
                total[copies[atom]] = 1.0
            for form, side in rows:
                self._add({copies[atom]: a for atom, a in form.items()} | {weight: -side}, 0.0)
            truth = {self._column(term.boolean): -1.0 if term.negated else 1.0, weight: -1.0}
            self._add(truth, -float(term.negated), is_equation=choice.exclusive)
            if choice.exclusive and self.box(term.boolean) == (0, 1):
                self.ranges[self._column(term.boolean)] = ANYTHING  # the weights imply its range
        for total in totals.values():
            self._add(total, 0.0, is_equation=True)
        self._add(dict.fromkeys(weights, 1.0), 1.0, is_equation=True)

    def _copy(self, atom: int, ends: Range, weight: int) -> int:
        copy = self._new_column(ANYTHING)
        for sign, end in zip((1.0, -1.0), ends, strict=True):
            if math.isfinite(end):
                self._add({copy: sign, weight: -sign * end}, 0.0)
                self.copied[len(self.rows) - 1] = self._edges(atom, sign < 0)
        return copy

    def _add(self, form: Form, side: float, *, is_equation: bool = False) -> None:
        for sign in (1.0, -1.0) if is_equation else (1.0,):
            self.copied[len(self.rows)] = []
            self.rows.append(Row({column: sign * a for column, a in form.items() if a}, sign * side))


def _rank(share: float) -> tuple[bool, float]:
    return share > 0, abs(share)
