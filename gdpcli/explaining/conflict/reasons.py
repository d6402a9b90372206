"""Bound propagation (FBBT) that keeps its reasons, and so names the members behind a contradiction.

It goes in rounds, each of which sees only the bounds of those before. So the first contradiction has the
shortest derivation, however the file is ordered.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gdpcli.explaining.conflict.rows import Box, Choice, Linear, Row, Statement
from gdpcli.limits import Limits
from gdpcli.model.checking.magnitudes import Range

PASSES = 8  # over all the statements; a contradiction that takes longer is left to the LP
LEAST_VISITS = 1000
LEAST_GAIN = 1e-3  # of a range; smaller steps can go on for ever
MOST_COMPARED = 20  # contradictions of one round, of which the smallest is taken
EMPTY = math.inf, -math.inf

type Narrowing = tuple[int, Range]
"""A variable and its new range. With the range `EMPTY`, the variable means nothing."""


class Reason(NamedTuple):
    member: int
    premises: list[Reason]


class Propagation:
    def __init__(self, linear: Linear, statements: Sequence[Statement], tolerance: float) -> None:
        self.linear, self.statements, self.tolerance = linear, statements, tolerance
        self.variables = linear.model.variables
        self.box = [(each.lower, each.upper) for each in self.variables]
        self.reasons: dict[tuple[int, bool], Reason] = {}
        """For each bound that has moved, by its variable and whether it is the upper one."""
        self.reads = [self._variables_of(statement) for statement in statements]
        self.readers = defaultdict[int, list[int]](list)
        for member, variables in enumerate(self.reads):
            for j in variables:
                self.readers[j].append(member)

    def conflict(self, limits: Limits) -> list[int] | None:
        awake = list(range(len(self.statements)))
        visits = LEAST_VISITS + PASSES * sum(map(len, self.reads))
        while awake and visits > 0:
            found, failures = [], []
            for member in awake:
                limits.check()
                visits -= len(self.reads[member])
                for (j, ends), reason in self._deductions(member):
                    if ends == EMPTY:
                        failures.append(reason)
                    else:
                        found.append((j, ends, reason))
            if failures:
                return min(map(_members_behind, failures[:MOST_COMPARED]), key=len)
            moved = {j for j, ends, reason in found if self._narrow(j, ends, reason)}
            awake = sorted({member for j in moved for member in self.readers[j]})
        return None

    def _variables_of(self, statement: Statement) -> set[int]:
        terms = [pair for choice in statement.choices for pair in choice.terms]
        rows = [*statement.rows, *(row for _, rows in terms for row in rows)]
        atoms = {atom for row in rows for atom in row.form}
        return {j for atom in atoms for j in self.linear.variables(atom)} | {t.boolean for t, _ in terms}

    def _deductions(self, member: int) -> Iterator[tuple[Narrowing, Reason]]:
        rows, choices = self.statements[member]
        for row in rows:
            if found := self._of_row(row, self.box.__getitem__):
                read = [(atom, a > 0) for atom, a in row.form.items() if atom >= 0]
                read += _both_ends([j for atom in row.form if atom < 0 for j in self.linear.variables(atom)])
                reason = self._reason(member, read)
                yield from ((each, reason) for each in found)
        for choice in choices:
            if found := self._of_choice(choice):
                reason = self._reason(member, _both_ends(list(self.reads[member])))
                yield from ((each, reason) for each in found)

    def _reason(self, member: int, bounds: list[tuple[int, bool]]) -> Reason:
        return Reason(member, [self.reasons[bound] for bound in bounds if bound in self.reasons])

    def _narrow(self, j: int, ends: Range, reason: Reason) -> bool:
        """Bounds may cross. The rows that made them then fail in the next round."""
        lower, upper = before = self.box[j]
        least = LEAST_GAIN * min(max(upper - lower, 0.0), 1.0 + min(abs(lower), abs(upper), 1e6))
        if ends[0] > lower + least:
            lower, self.reasons[j, False] = ends[0], reason
        if ends[1] < upper - least:
            upper, self.reasons[j, True] = ends[1], reason
        self.box[j] = lower, upper
        return self.box[j] != before

    def _of_row(self, row: Row, box: Box) -> list[Narrowing]:
        ranges = [box(atom) if atom >= 0 else self.linear.range(atom, box) for atom in row.form]
        most = [a * ends[a > 0] for a, ends in zip(row.form.values(), ranges, strict=True)]
        finite = [each for each in most if each < math.inf]
        unbounded, room = len(most) - len(finite), sum(finite) - row.side
        if unbounded > 1:
            return []
        room += self.tolerance + 1e-12 * sum(map(abs, finite))
        if not unbounded and room < 0:
            return [(0, EMPTY)]
        found = []
        for (atom, a), (lower, upper), own in zip(row.form.items(), ranges, most, strict=True):
            if atom >= 0 and (own == math.inf or not unbounded):
                end = ((0.0 if unbounded else own) - room) / a
                if self.variables[atom].kind != "continuous" and math.isfinite(end):
                    end = math.ceil(end) if a > 0 else math.floor(end)
                if end > lower if a > 0 else end < upper:
                    found.append((atom, (end, upper) if a > 0 else (lower, end)))
        return found

    def _of_choice(self, choice: Choice) -> list[Narrowing]:
        """Each variable lies in the union of what the possible terms leave it."""
        boxes, found = [], list[Narrowing]()
        for term, rows in choice.terms:
            truth = float(not term.negated)
            box = self._within(rows, {term.boolean: (truth, truth)})
            lower, upper = self.box[term.boolean]
            if lower == upper == truth:
                return [(0, EMPTY)] if box is None else list(box.items())
            if box is None:
                found.append((term.boolean, (1 - truth, 1 - truth)))
            elif lower <= truth <= upper:
                boxes.append(box)
        if not boxes:
            return [(0, EMPTY)]
        shared = [j for j in boxes[0] if all(j in box for box in boxes)]
        return found + [(j, (min(b[j][0] for b in boxes), max(b[j][1] for b in boxes))) for j in shared]

    def _within(self, rows: list[Row], box: dict[int, Range]) -> dict[int, Range] | None:
        for row in (*rows, *rows):
            for j, ends in self._of_row(row, lambda j: box.get(j) or self.box[j]):
                if ends == EMPTY:
                    return None
                box[j] = ends
        return box


def _both_ends(variables: list[int]) -> list[tuple[int, bool]]:
    return [(j, is_upper) for j in variables for is_upper in (False, True)]


def _members_behind(failure: Reason) -> list[int]:
    found, seen = [failure], {id(failure)}
    for reason in found:
        for premise in reason.premises:
            if id(premise) not in seen:
                seen.add(id(premise))
                found.append(premise)
    return sorted({reason.member for reason in found})
