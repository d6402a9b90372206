"""Selections that hold only with a strict inequality at equality, such as x + y >= 5, x <= 2 and y < 3.

No LP in doubles can refute one. Where the LP's solution meets a strict inequality with equality, the rows
that are tight around it are solved in rationals, for the most room that it can have. If that is none, the
bounds on integers that the proof uses are a conflict (Codato and Fischetti's combinatorial Benders cut).
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator
from typing import NamedTuple

from gdpcli.bounding.bounder import Bounder
from gdpcli.bounding.box import Box, Branch
from gdpcli.bounding.rational_lp import OBJECTIVE, Tableau
from gdpcli.bounding.relaxation import Cut
from gdpcli.exact.numbers import Ball, Number
from gdpcli.exact.rationals import UNIT, ZERO, Side, binary, less, rational
from gdpcli.lifting.forms import ONE, combine, in_doubles, offset, plus, scaled, variable_part
from gdpcli.lifting.program import ROOT, Operation, Row
from gdpcli.operators.product import QUOTIENT
from gdpcli.operators.strict import POSITIVE

TIGHT = 1e-6  # of a row's size; the LP's own tolerance is less
NOISE = 1e-12  # of the largest value, whose rounding may have moved the others
ROOM = -2
"""The variable of the exact LP that no strict inequality's room is below. Its rows come after it."""

Conflict = list[Branch]
"""Bounds on integers that no point of the box meets together."""


class _Link(NamedTuple):
    """A row, or ``form > 0``."""

    row: Row
    is_strict: bool
    doubles: dict[int, float]


class Ties:
    def __init__(self, bounder: Bounder) -> None:
        self.bounder, self.box, self.program = bounder, bounder.box, bounder.program
        self.links: list[_Link] = []
        self.links_of: dict[int, list[int]] = defaultdict(list)
        for row, is_strict in self.rows():
            for column in row.form:
                self.links_of[column].append(len(self.links))
            self.links.append(_Link(row, is_strict, in_doubles(row.form)))
        self.strict = [number for number, link in enumerate(self.links) if link.is_strict]
        self.point: list[float] = []
        self.noise = 0.0
        self.learnt: set[Hashable] = set()

    def rows(self) -> Iterator[tuple[Row, bool]]:
        program, live = self.program, self.bounder.lifted.live
        rows = [(row, False) for row in program.rows]
        for j, column in enumerate(program.columns):
            if live[j] and isinstance(column.definition, dict):
                rows.append((Row({**column.definition, j: -UNIT}, ZERO, ZERO, column.scope), False))
            elif live[j] and isinstance(column.definition, Operation):
                operator, x, y = column.definition
                pieces = [combine([(int(a), x.form()), (int(b), y.form())]) for a, b in operator.pieces()]
                rows += [
                    (Row(plus({j: UNIT}, each, -UNIT), ZERO, math.inf, column.scope), False)
                    for each in pieces
                ]
                if operator is POSITIVE:
                    rows.append((Row(x.form(), ZERO, math.inf, column.scope), True))
                elif operator is QUOTIENT:
                    rows.append((Row({j: UNIT}, column.floor, column.ceiling, column.scope), False))
        yield from rows
        yield from ((each, is_strict) for row, is_strict in rows for each in self.cleared(row))

    def cleared(self, row: Row) -> Iterator[Row]:
        """A limit on ``x/y``, times a y of known sign, is linear."""
        if len(part := variable_part(row.form)) != 1:
            return
        ((j, a),) = part.items()
        quotient = self.program.columns[j].definition
        if not (isinstance(quotient, Operation) and quotient.operator is QUOTIENT):
            return
        least, most = self.program.reach(quotient.y)
        for sign, side in ((1, row.lower), (-1, row.upper)):
            if type(side) is not float and not least < 0 < most:
                room = combine([(a, quotient.x.form()), (offset(row.form) - side, quotient.y.form())])
                yield Row(scaled(room, UNIT * (sign if least >= 0 else -sign)), ZERO, math.inf, row.scope)

    def conflicts(self) -> list[Conflict]:
        """Those that the LP's solution shows. The ones that hold in all the tree join the pool of cuts."""
        self.point = self.bounder.point()
        self.noise = NOISE * max(0.0, *map(abs, self.point))  # NaN is never the larger
        found, seen = [], set[int]()
        for first in self.strict:
            if first not in seen and self.is_tight(self.links[first]):
                seen.update(numbers := self.tight_around(first))
                links = [self.links[number] for number in sorted(numbers)]
                if (conflict := self.refute(links, everywhere=True)) is not None:
                    self.learn(conflict)
                elif (conflict := self.refute(links, everywhere=False)) is None:
                    continue
                found.append(conflict)
        return found

    def is_tight(self, link: _Link) -> bool:
        if not self.point[self.program.scopes[link.row.scope].indicator] > 1 - TIGHT:
            return False
        terms = [a * self.point[j] for j, a in link.doubles.items()]
        total, near = sum(terms), TIGHT * max([1.0, *map(abs, terms)]) + self.noise
        return any(abs(total - side) <= near for side in link.row.sides())

    def is_held(self, column: int) -> bool:
        """Whether it is an integer at a whole value, which the exact LP keeps."""
        value = self.point[column]
        is_free = self.program.columns[column].definition is None
        return is_free and self.program.columns[column].integer and abs(value - round(value)) <= TIGHT

    def tight_around(self, first: int) -> set[int]:
        """The tight links that columns which can move join to one."""
        found, columns, pending = {first}, {ONE}, [first]
        while pending:
            for column in self.links[pending.pop()].row.form.keys() - columns:
                columns.add(column)
                if not self.is_held(column):
                    fresh = [
                        k for k in self.links_of[column] if k not in found and self.is_tight(self.links[k])
                    ]
                    found.update(fresh)
                    pending += fresh
                    self.bounder.effort.work += 3 * len(self.links_of[column])
        return found

    def refute(self, links: list[_Link], *, everywhere: bool) -> Conflict | None:
        tableau = Tableau(self.bounder.limits)
        for j in {j for link in links for j in link.row.form}:
            tableau.add_column(j, *self.bounds(j, everywhere))
        tableau.add_column(ROOM, -math.inf, UNIT)
        for number, (row, is_strict, _) in enumerate(links, 1):
            form, error = tableau.centred(row.form)
            if error < math.inf:
                # The row's own error is rounding, and room that it alone would give is a tie.
                form |= {ROOM: -UNIT} if is_strict else {}
                tableau.add_row(ROOM - number, form, less(row.lower, error), less(row.upper, -error))
        tableau.add_row(OBJECTIVE, {ROOM: -UNIT}, -math.inf, math.inf)
        is_refuted = tableau.find_point() and tableau.descend() and tableau.value[ROOM] <= 0
        self.bounder.effort.work += 20 * len(links) + tableau.work
        return self.conflict(links, tableau) if is_refuted else None

    def bounds(self, j: int, everywhere: bool) -> tuple[Side, Side]:
        if self.is_held(j):
            return (rational(round(self.point[j])),) * 2
        box, column = self.box, self.program.columns[j]
        lower, upper = (box.base_lower, box.base_upper) if everywhere else (box.lower, box.upper)
        least, most = max(column.floor, binary(lower[j])), min(column.ceiling, binary(upper[j]))
        return min(least, most), max(least, most)

    def conflict(self, links: list[_Link], tableau: Tableau) -> Conflict:
        """The objective's row holds the multiplier of each link that the proof uses."""
        used = [(links[ROOM - name - 1].row, y) for name, y in tableau.rows[OBJECTIVE].items() if name < ROOM]
        scopes = sorted({row.scope for row, _ in used} - {ROOT})
        conflict = [Branch(self.program.scopes[scope].indicator, 1, math.inf) for scope in scopes]
        slopes = defaultdict[int, Number](lambda: ZERO)
        for row, multiplier in used:
            for j in filter(self.is_held, row.form.keys() - {ONE}):
                slopes[j] += multiplier * row.form[j]
        return conflict + [
            _held(j, round(self.point[j]), slope) for j, slope in sorted(slopes.items()) if slope
        ]

    def learn(self, conflict: Conflict) -> None:
        """If each bound is an end of its column's range, some column must leave that end."""
        lower, upper = self.box.base_lower, self.box.base_upper
        terms, limit = defaultdict[int, float](float), -1.0
        for each in conflict:
            j = each.column
            if each.lower == upper[j] > lower[j]:
                terms[j], limit = terms[j] + 1, limit + upper[j]
            elif each.upper == lower[j] < upper[j]:
                terms[j], limit = terms[j] - 1, limit - lower[j]
            elif each.lower > lower[j] or each.upper < upper[j]:
                return
        cut = tuple(terms), tuple(terms.values()), limit
        if terms and cut not in self.learnt and all(self.program.columns[j].scope == ROOT for j in terms):
            self.learnt.add(cut)
            self.bounder.relaxation.pool.append(Cut(*cut, ROOT, -1))


def around(conflict: Conflict, box: Box) -> list[tuple[Branch, ...]]:
    """The branches to the parts of a box in which a first bound of the conflict fails."""
    parts, kept = [], list[Branch]()
    for each in conflict:
        if box.lower[each.column] < each.lower:
            parts.append((*kept, Branch(each.column, -math.inf, each.lower - 1)))
        if box.upper[each.column] > each.upper:
            parts.append((*kept, Branch(each.column, each.upper + 1, math.inf)))
        kept.append(each)
    return parts


def _held(column: int, value: float, slope: Number) -> Branch:
    """The values of an integer at which the room, which grows with it by some slope, is no larger."""
    if type(slope) is Ball:
        return Branch(column, value, value)
    return Branch(column, -math.inf, value) if slope > 0 else Branch(column, value, math.inf)
