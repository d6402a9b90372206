"""A program that is being rewritten in place: what uses each column, and what holds in each scope."""

import math
from collections import defaultdict
from collections.abc import Iterator

from gdpcli.exact.numbers import high, low
from gdpcli.exact.rationals import Side, less
from gdpcli.lifting.builder import Builder
from gdpcli.lifting.forms import Form, multiple, offset, variable_part
from gdpcli.lifting.program import Argument, Program, Row


class Incidence:
    """Rows keep their numbers until `finish`."""

    def __init__(self, program: Program) -> None:
        self.program, self.columns = program, program.columns
        self.users: dict[int, list[int]] = defaultdict(list)
        self.reported: set[int] = set()
        """The defined columns that stand for variables of the model."""
        self.removed: set[int] = set()
        self.choice_of = {term: k for k, choice in enumerate(program.choices) for term in choice.terms}
        self._rows_of: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        self._rows_in: dict[int, list[int]] = defaultdict(list)
        self._dropped: set[int] = set()
        self._columns = self._rows = 0
        self.update()

    def update(self) -> None:
        """Take in the columns and rows that have been added."""
        for index in range(self._columns, len(self.columns)):
            for operand in set(self.columns[index].operands()):
                self.users[operand].append(index)
        for number in range(self._rows, len(self.program.rows)):
            row = self.program.rows[number]
            self._rows_in[row.scope].append(number)
            for index in row.form:
                self._rows_of[index][row.scope].append(number)
        self._columns, self._rows = len(self.columns), len(self.program.rows)

    def roll_back(self) -> None:
        """Take away what has been added since the last `update`."""
        del self.columns[self._columns :], self.program.rows[self._rows :]

    def drop(self, number: int) -> None:
        self._dropped.add(number)

    def finish(self) -> None:
        self.program.rows = [row for k, row in enumerate(self.program.rows) if k not in self._dropped]

    def users_of(self, index: int) -> list[int]:
        return [user for user in self.users[index] if self.columns[user].definition is not None]

    def rows_of(self, index: int, scope: int | None = None) -> dict[int, Row]:
        """By their numbers; of one scope, or of all."""
        by_scope = self._rows_of[index]
        groups = by_scope.values() if scope is None else [by_scope.get(scope, [])]
        return {k: self.program.rows[k] for group in groups for k in group if k not in self._dropped}

    def rows_in(self, scope: int) -> list[Row]:
        return [self.program.rows[k] for k in self._rows_in[scope] if k not in self._dropped]

    def rows_around(self, index: int, scope: int) -> Iterator[Row]:
        """Those of a column's rows that hold in a scope."""
        for outer in self.program.ancestry(scope):
            yield from self.rows_of(index, outer).values()

    def is_variable(self, index: int) -> bool:
        return 0 < index <= len(self.program.variables)

    def unfolded(self, argument: Argument) -> Form:
        return Builder(self.program).unfolded(argument)

    def span(self, form: Form, scope: int) -> tuple[Side, Side]:
        """What its columns' bounds, and the rows that are parallel to it, say of a form in a scope."""
        (least, most), part = self.program.exact_interval(form), variable_part(form)
        for row in self.rows_around(min(part), scope) if part else ():
            if factor := multiple(part, row.form):
                lower, upper = widened(row) if factor > 0 else widened(row)[::-1]
                least = max(least, -math.inf if type(lower) is float else low(factor * lower + offset(form)))
                most = min(most, math.inf if type(upper) is float else high(factor * upper + offset(form)))
        return least, most


def widened(row: Row) -> tuple[Side, Side]:
    """Its sides, with their error."""
    return less(row.lower, row.error), less(row.upper, -row.error)
