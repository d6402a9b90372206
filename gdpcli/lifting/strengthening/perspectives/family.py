"""Finds the intensive columns of one size, the rows among them, and their products with that size."""

from collections import deque
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

from gdpcli.exact.rationals import UNIT, ZERO
from gdpcli.lifting.forms import ONE
from gdpcli.lifting.program import ROOT, Argument, Operation, Row
from gdpcli.lifting.strengthening.perspectives.size import RECIPROCAL, Size
from gdpcli.operators.curve import Curve
from gdpcli.operators.norms import ABS, HYPOT, MAX
from gdpcli.operators.product import PRODUCT, QUOTIENT
from gdpcli.operators.strict import POSITIVE

HOMOGENEOUS = (ABS, HYPOT, MAX, POSITIVE)
"""For s > 0, these have ``s f(u, v) = f(s u, s v)``."""
UNITY = Argument(ONE, ZERO, UNIT)
MOST_LEAVES = 2  # of a product or a quotient: a ratio, and a piecewise function of it


class Product(NamedTuple):
    """A column that is ``cofactor * size * (left*right or left/right)``, with intensive left and right."""

    cofactor: Argument
    intensive: Operation


class Family:
    """All that follows from some seeds: sums, functions, and free columns that equations define.

    The seeds and the free members are *leaves*, and `members` has the leaves that each one rests on. A free
    member that each term of a choice defines, as a piecewise function is, has those equations in `cases`.
    """

    def __init__(self, size: Size, seeds: Iterable[int]) -> None:
        self.size, self.incidence, self.columns = size, size.incidence, size.incidence.columns
        self.members: dict[int, frozenset[int]] = {}
        self.cases: dict[int, list[Row]] = {}
        self.curved: set[int] = set()
        """The members that are no linear function of the seeds."""
        self._pending: deque[int] = deque()
        for seed in seeds:
            self.join(seed, frozenset((seed,)))
        while self._pending:
            self.spread(self._pending.popleft())
        self.products = dict(sorted(self.find_products()))
        rows = {k: row for index in self.members for k, row in self.incidence.rows_of(index).items()}
        self.rows = {k: row for k, row in sorted(rows.items()) if self.is_intensive(row)}
        self.has_other_rows = len(self.rows) < len(rows)

    def join(self, index: int, leaves: frozenset[int], is_curved: bool = False) -> None:
        is_new = index not in self.members and index != self.size.operand.column
        if is_new and self.size.can_multiply(self.columns[index].scope):
            self.members[index] = leaves
            self._pending.append(index)
            if is_curved:
                self.curved.add(index)

    def spread(self, member: int) -> None:
        for user in self.incidence.users_of(member):
            if user not in self.members:
                self.try_defined(user)
        for row in self.incidence.rows_of(member).values():
            index = self.defined_by(row)
            if index is not None and self.columns[index].scope == row.scope:
                self.join(index, frozenset((index,)), not self.curved.isdisjoint(row.form))
            elif row.scope != ROOT:
                self.try_cases(row.scope)

    def try_defined(self, index: int) -> None:
        column = self.columns[index]
        operands = set(column.operands()) - {ONE}
        if not all(j in self.members for j in operands):
            return
        leaves, operation = frozenset().union(*(self.members[j] for j in operands)), column.operation()
        if operation is None:
            self.join(index, leaves, not self.curved.isdisjoint(operands))
        elif self.has_perspective(operation):
            is_univariate = all(self.is_reciprocal(j) for j in leaves)  # which has its own envelope already
            self.join(index, leaves, not is_univariate)

    def has_perspective(self, operation: Operation) -> bool:
        operator, x, y = operation
        if operator not in (PRODUCT, QUOTIENT):
            return isinstance(operator, Curve) or operator in HOMOGENEOUS
        leaves = self.members.get(x.column, frozenset()) | self.members.get(y.column, frozenset())
        return len(leaves) == 1 or (len(leaves) == MOST_LEAVES and not leaves.isdisjoint(self.cases))

    def is_reciprocal(self, index: int) -> bool:
        operation = self.columns[index].operation()
        return operation is not None and operation.operator is RECIPROCAL

    def defined_by(self, row: Row) -> int | None:
        """The free, continuous column that an equation gives in terms of members, if there is one."""
        if not row.is_equation():
            return None
        others = (j for j in row.form if j not in self.members)
        index, second = next(others, None), next(others, None)
        if index is None or second is not None:
            return None
        return index if self.columns[index].definition is None and not self.columns[index].integer else None

    def try_cases(self, term: int) -> None:
        """Take in the columns that each term of a choice defines, if a product with the size needs them."""
        choice = self.incidence.program.choices[self.incidence.choice_of[term]]
        for index in self.wanted.get(self.incidence.choice_of[term], ()):
            if index in self.members:
                continue
            found = [self.equation_for(index, each) for each in choice.terms]
            if None not in found:
                self.cases[index] = [row for row in found if row is not None]
                self.join(index, frozenset((index,)), is_curved=True)

    def equation_for(self, index: int, scope: int) -> Row | None:
        rows = self.incidence.rows_of(index, scope).values()
        return next((row for row in rows if self.defined_by(row) == index), None)

    @cached_property
    def wanted(self) -> dict[int, list[int]]:
        """For each choice, the free columns around it that its terms use, and that a product rests on."""
        found = [operand.column for operand in self.multiplied()]
        seen, choices = {ONE, self.size.operand.column}, self.incidence.program.choices
        wanted: dict[int, dict[int, None]] = {}
        for index in found:
            if index in seen or index in self.size.ratios:
                continue
            seen.add(index)
            column = self.columns[index]
            found += column.operands()
            for row in self.incidence.rows_of(index).values() if column.definition is None else ():
                choice = self.incidence.choice_of.get(row.scope)
                if choice is not None and choices[choice].parent == column.scope:
                    wanted.setdefault(choice, {})[index] = None
                if row.is_equation():
                    found += [j for j in row.form if not self.incidence.is_variable(j)]
        return {choice: list(columns) for choice, columns in wanted.items()}

    def multiplied(self) -> Iterator[Argument]:
        """The other operands of all that the size multiplies, as itself, in a product, or as a numerator."""
        size = self.size.operand.column
        tops = (j for index in self.size.ratios for j in self.columns[index].operands())
        for extensive in {size, *tops, *self.incidence.users_of(size)} - {ONE}:
            for user in self.incidence.users_of(extensive):
                if (operation := self.columns[user].operation()) and operation.operator in (
                    PRODUCT,
                    QUOTIENT,
                ):
                    yield operation.y if operation.x.column == extensive else operation.x

    def find_products(self) -> Iterator[tuple[int, Product]]:
        numerators = {
            operation.x: index
            for index in self.size.ratios
            if index in self.members
            and (operation := self.columns[index].operation())
            and operation.operator is QUOTIENT
        }
        for user in {user for index in self.members for user in self.incidence.users_of(index)}:
            operation = self.columns[user].operation()
            if user in self.members or operation is None or operation.operator not in (PRODUCT, QUOTIENT):
                continue
            operator, x, y = operation
            if operator is PRODUCT and x.column in self.members:
                x, y = y, x
            if x.column not in self.members and (factors := self.without_size(x, numerators)):
                cofactor, left = factors
                intensive = Operation(operator, left, y)
                if left == UNITY or self.has_perspective(intensive):
                    yield user, Product(cofactor, intensive)

    def without_size(self, x: Argument, numerators: dict[Argument, int]) -> tuple[Argument, Argument] | None:
        """x over the size's operand, as a cofactor and an intensive part."""
        if x == self.size.operand:
            return UNITY, UNITY
        if x in numerators:
            return UNITY, Argument(numerators[x])
        inner = self.columns[x.column].operation()
        if inner is None or inner.operator is not PRODUCT or x != Argument(x.column):
            return None
        if self.size.operand not in (inner.x, inner.y):
            return None
        other = inner.y if inner.x == self.size.operand else inner.x
        return (UNITY, other) if other.column in self.members else (other, UNITY)

    def is_intensive(self, row: Row) -> bool:
        return all(j in self.members for j in row.form)

    def gains(self) -> bool:
        """Whether the size multiplies anything that is curved."""
        return any(
            right.column in self.curved or (left != UNITY and not self.is_reciprocal(right.column))
            for _, (_, left, right) in self.products.values()
        )

    def is_closed(self) -> bool:
        """Whether nothing else uses a member. What a ratio divides is used by more than the family."""
        program = self.incidence.program
        users = {user for index in self.members for user in self.incidence.users_of(index)}
        return (
            not self.has_other_rows
            and not any(
                index in program.objective or index in self.incidence.reported for index in self.members
            )
            and all(user in self.products or user in self.members for user in users)
            and users.isdisjoint(self.size.ratios)
        )

    def is_replaceable(self) -> bool:
        """Whether the members' products with the size can take their place, and lose nothing."""
        scopes = {self.columns[index].scope for index in self.members}
        return self.is_closed() and all(map(self.size.can_divide, scopes))
