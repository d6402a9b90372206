"""Whether a permutation of the free columns maps a program onto itself, in exact numbers."""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable
from itertools import count

from gdpcli.lifting.forms import ONE, Form, scaled
from gdpcli.lifting.program import Argument, Column, Operation, Program, Row

type Permutation = dict[int, int]
"""For the columns that it moves."""

COMMUTATIVE = frozenset(["product", "max"])
EVEN = frozenset(["abs", "cos", "cosh"])


def is_even(operation: Operation) -> bool:
    name, parameters = operation.operator.key
    return name in EVEN or (name == "power" and parameters[0] in (2, 4, 6))


class Verifier:
    """Each column gets a *name*: a free one its number, and a defined one that of its formula."""

    def __init__(self, program: Program) -> None:
        self.program = program
        self.numbers: dict[Hashable, int] = defaultdict(count(len(program.columns)).__next__)
        self.indicators = [scope.indicator for scope in program.scopes]
        self.users: dict[int, list[int]] = defaultdict(list)
        self.rows_of: dict[int, list[int]] = defaultdict(list)
        self.names = list(range(len(program.columns)))
        for j, column in enumerate(program.columns):
            for other in (*column.operands(), self.indicators[column.scope]):
                self.users[other].append(j)
            if column.definition is not None:
                self.names[j] = self.name(column, self.names)
        for number, row in enumerate(program.rows):
            for j in (*row.form, self.indicators[row.scope]):
                self.rows_of[j].append(number)
        self.work = 0
        self.choices = {self.choice(*each, self.names) for each in program.choices}

    def has_twins(self) -> bool:
        """Whether two operations have the same formula, up to the sign of an even function's argument."""
        columns = enumerate(self.program.columns)
        names = [self.names[j] for j, column in columns if isinstance(column.definition, Operation)]
        return len(set(names)) < len(names)

    def keeps(self, permutation: Permutation) -> bool:
        """What the moved columns are part of must be the same afterwards."""
        program, names, columns = self.program, self.names.copy(), self.above(permutation)
        for j in sorted(columns, key=lambda j: (j not in permutation, j)):
            is_free = program.columns[j].definition is None
            names[j] = permutation.get(j, j) if is_free else self.name(program.columns[j], names)
        rows = [program.rows[number] for number in {number for j in columns for number in self.rows_of[j]}]
        self.work += (
            len(columns) + len(program.choices) + len(program.objective) + sum([len(r.form) for r in rows])
        )

        def content(names: list[int]) -> tuple[object, ...]:
            own = Counter([(names[j], self.kind(program.columns[j], names)) for j in columns])
            return own, {self.row(row, names) for row in rows}, self.form(program.objective, names)

        choices = (self.choice(*each, names) for each in program.choices)
        return content(names) == content(self.names) and self.choices.issuperset(choices)

    def above(self, columns: Iterable[int]) -> set[int]:
        found = set(pending := list(columns))
        while pending:
            fresh = [j for j in self.users[pending.pop()] if j not in found]
            found.update(fresh)
            pending += fresh
        return found

    def name(self, column: Column, names: list[int]) -> int:
        """A sum is named only to be told from others, since operations look through it."""
        definition, scope = column.definition, names[self.indicators[column.scope]]
        if not isinstance(definition, Operation):
            return self.numbers[scope, self.either_sign(definition or {}, names)]
        x, y = self.argument(definition.x), self.argument(definition.y)
        first = self.either_sign(x, names) if is_even(definition) else self.form(x, names)
        both = first, self.form(y, names)
        is_commutative = definition.operator.name in COMMUTATIVE
        return self.numbers[scope, definition.operator.key, frozenset(both) if is_commutative else both]

    def kind(self, column: Column, names: list[int]) -> Hashable:
        return column.integer, column.floor, column.ceiling, names[self.indicators[column.scope]]

    def argument(self, argument: Argument) -> Form:
        definition = self.program.columns[argument.column].definition
        if not isinstance(definition, dict):
            return argument.form()
        return {**scaled(definition, argument.scale), ONE: argument.shift}

    def form(self, form: Form, names: list[int]) -> Hashable:
        """Two columns may have one name, as ``cos(u)`` and ``cos(-u)`` do, and then both count."""
        terms = [(names[j], a) for j, a in form.items()]
        distinct = frozenset(terms)
        return distinct if len(distinct) == len(terms) else frozenset(Counter(terms).items())

    def either_sign(self, form: Form, names: list[int]) -> Hashable:
        return frozenset([self.form(form, names), self.form(scaled(form, -1), names)])

    def row(self, row: Row, names: list[int]) -> Hashable:
        form, lower, upper, scope, error, _ = row
        ways = (self.form(form, names), lower, upper), (self.form(scaled(form, -1), names), -upper, -lower)
        return frozenset(ways), names[self.indicators[scope]], error

    def choice(self, parent: int, terms: list[int], names: list[int]) -> Hashable:
        return names[self.indicators[parent]], frozenset([names[self.indicators[term]] for term in terms])


def has_bare_sums(program: Program) -> bool:
    """Whether a sum is used other than as an argument, where its sign would matter to its name."""
    sums = {j for j, column in enumerate(program.columns) if isinstance(column.definition, dict)}
    forms = (
        program.objective,
        *(row.form for row in program.rows),
        *(program.columns[j].operands() for j in sums),
    )
    is_bounded = (program.columns[j].floor > -math.inf or program.columns[j].ceiling < math.inf for j in sums)
    return bool(sums) and (any(is_bounded) or not all(map(sums.isdisjoint, forms)))
