"""Multiplies the rows and functions of intensive columns by their size.

A piece ``l <= r <= u, c = a + b r`` of a curve of r = p/s becomes ``l s <= p <= u s, s c = a s + b p``, whose
hull is exact. Where s > 0 and nothing else uses r and c, the new rows take the place of the old ones, and
otherwise they are added as redundant rows.
"""

import math
from collections import defaultdict
from collections.abc import Iterator

from gdpcli.exact.rationals import MINUS_ONE, UNIT, ZERO, less
from gdpcli.lifting.forms import ONE, Form, combine, lost_digits, plus, scaled
from gdpcli.lifting.program import ROOT, Argument, Column, Operation, Program, Row
from gdpcli.lifting.strengthening.perspectives.family import UNITY, Family, Product
from gdpcli.lifting.strengthening.perspectives.incidence import Incidence
from gdpcli.lifting.strengthening.perspectives.products import NoPerspectiveError, Products, origin_of
from gdpcli.lifting.strengthening.perspectives.size import RECIPROCAL, Size, divisor_of
from gdpcli.limits import Limits
from gdpcli.operators.product import PRODUCT
from gdpcli.operators.strict import POSITIVE


def rewrite_perspectives(program: Program, limits: Limits) -> int:
    """In place, on a program as it is lifted. Returns for how many sizes it has been rewritten."""
    if not (operands := _possible_sizes(program)):
        return 0
    incidence, count = Incidence(program), 0
    for operand in operands:
        limits.check()
        if operand.column in incidence.removed or not (family := _family_of(Size(incidence, operand))):
            continue
        try:
            _Rewriter(family).rewrite()
            count += 1
        except NoPerspectiveError:
            incidence.roll_back()
        incidence.update()
    incidence.finish()
    return count


def _possible_sizes(program: Program) -> list[Argument]:
    """Divisors, and what multiplies both a variable and something else.

    A binary is left out: its products are exact as they are, and presolve undoes a hull's ``y + eps``.
    """
    found: dict[Argument, None] = {}
    partners: dict[Argument, set[bool]] = defaultdict(set)
    for column in program.columns:
        if (operation := column.operation()) is None:
            continue
        if (divisor := divisor_of(operation)) is not None:
            found[divisor] = None
        elif operation.operator is PRODUCT:
            partners[operation.x].add(operation.y.column <= len(program.variables))
            partners[operation.y].add(operation.x.column <= len(program.variables))
    found |= {x: None for x, kinds in partners.items() if len(kinds) == 2}
    return [x for x in found if x.scale == 1 and not _has_two_values(program.columns[x.column])]


def _has_two_values(column: Column) -> bool:
    return column.integer and column.upper - column.lower <= 1


def _family_of(size: Size) -> Family | None:
    """That of the ratios or else, as with ``p == r*s``, that of the fractions which the size multiplies."""
    if size.ratios and (family := Family(size, size.ratios)).gains():
        return family
    family = Family(size, _fractions(size))
    return family if family.gains() and (family.cases or family.is_closed()) else None


def _fractions(size: Size) -> Iterator[int]:
    """The variables that it multiplies, and that a function or a term's bounds take."""
    incidence, columns = size.incidence, size.incidence.columns
    for user in incidence.users_of(size.operand.column):
        product = columns[user].operation()
        if product is None or product.operator is not PRODUCT or size.operand not in (product.x, product.y):
            continue
        index = (product.y if product.x == size.operand else product.x).column
        if incidence.is_variable(index) and not columns[index].integer:
            operations = (columns[j].operation() for j in incidence.users_of(index))
            rows = incidence.rows_of(index).values()
            if any(each and each.operator.arity == 1 for each in operations) or any(
                row.scope != ROOT and len(row.form) == 1 for row in rows
            ):
                yield index


class _Rewriter:
    """Nothing is taken out of the program until all that replaces it has been added."""

    def __init__(self, family: Family) -> None:
        self.family, self.size, self.incidence = family, family.size, family.incidence
        self.program, self.columns = family.incidence.program, family.columns
        self.replaces = family.is_replaceable()
        self.products = Products(family, self.replaces)
        self.helpers: list[int] = []
        """Members that were added only to be multiplied."""

    def rewrite(self) -> None:
        images = {index: self.image(index, product) for index, product in self.family.products.items()}
        for row in [*self.family.rows.values(), *self.bounds()]:
            self.multiply(row)
        if self.replaces:
            self.keep_domains()
            self.replace(images)
        else:
            for index, image in images.items():
                self.equate(index, image)
        for index in self.helpers:
            self.remove(index)

    def image(self, index: int, product: Product) -> Form:
        scope, self.products.source = self.columns[index].scope, self.columns[index].source
        cofactor, operation = product
        if operation.x != UNITY:
            form = self.helper(operation, scope)
        elif operation.operator is PRODUCT:
            form = operation.y.form()
        else:
            form = self.helper(Operation(RECIPROCAL, operation.y), scope)
        image = scaled(self.products.of_form(form, scope), self.size.sign)
        return self.products.algebra(scope).multiply(cofactor.form(), image)

    def helper(self, operation: Operation, scope: int) -> Form:
        index, members = len(self.columns), self.family.members
        self.columns.append(Column(scope, self.products.source, operation))
        members[index] = frozenset().union(*(members[j] for j in self.columns[index].operands() if j != ONE))
        self.helpers.append(index)
        return {index: UNIT}

    def bounds(self) -> Iterator[Row]:
        for index in self.family.members:
            if (column := self.columns[index]).is_confined():
                yield Row({index: UNIT}, column.floor, column.ceiling, column.scope, ZERO, column.source)

    def multiply(self, row: Row) -> None:
        """The error of a side grows with the size. If that has no bound, the error joins the side."""
        self.products.source = row.source
        form, most = self.products.of_form(row.form, row.scope), self.size.span(row.scope)[1]
        lower, upper, error = row.lower, row.upper, row.error + lost_digits(row.lower, row.upper)
        if most == math.inf:
            lower, upper, error = less(lower, error), less(upper, -error), ZERO
        sides = (
            [(lower, ZERO, ZERO)] if lower == upper else [(lower, ZERO, math.inf), (upper, -math.inf, ZERO)]
        )
        for side, least, greatest in sides:
            if type(side) is not float:
                homogeneous = plus(form, self.size.form, -side)
                self.products.algebra(row.scope).builder.row(
                    homogeneous, least, greatest, error and error * most
                )

    def keep_domains(self) -> None:
        """A perspective is undefined where its function is, and a ratio where the size is 0."""
        for index in sorted(self.family.members, reverse=True):
            column = self.columns[index]
            self.products.source, operation = column.source, column.operation()
            if index in self.size.ratios:
                if self.size.span(column.scope)[0] <= 0:
                    self.products.algebra(column.scope).apply(POSITIVE, self.size.form)
            elif operation and index not in self.products.absorbed and not self.program.is_total(operation):
                self.products.of_form({index: UNIT}, column.scope)

    def replace(self, images: dict[int, Form]) -> None:
        for index in filter(self.incidence.is_variable, self.family.members):
            self.report(index)
        needed = {index: origin_of(self.program, {index: UNIT}) for index in images if self.is_needed(index)}
        self.substitute({index: image for index, image in images.items() if index not in needed})
        for index, origin in needed.items():
            self.columns[index].definition, self.columns[index].origin = None, origin
            self.equate(index, images[index])
        for number in self.family.rows:
            self.incidence.drop(number)
        for index in [*self.family.members, *(images.keys() - needed.keys())]:
            self.remove(index)

    def report(self, index: int) -> None:
        """A variable of the model is its product over the size."""
        self.products.source = self.columns[index].source
        product = self.products.of_leaf(index)
        self.program.variables[index - 1] = form = self.products.algebra(ROOT).divide(product, self.size.form)
        self.incidence.reported.update(form)

    def is_needed(self, index: int) -> bool:
        """Whether a product must stay a column: an operand comes before its user, and its image does not."""
        is_operand = any(user not in self.family.products for user in self.incidence.users_of(index))
        return is_operand or self.columns[index].is_confined()

    def substitute(self, images: dict[int, Form]) -> None:
        def image(form: Form) -> Form:
            return combine((a, images.get(j, {j: UNIT})) for j, a in form.items())

        rows = {k: row for index in images for k, row in self.incidence.rows_of(index).items()}
        for number, row in sorted(rows.items()):
            self.incidence.drop(number)
            self.products.source = row.source
            self.products.algebra(row.scope).builder.row(image(row.form), row.lower, row.upper, row.error)
        if not images.keys().isdisjoint(self.program.objective):
            self.program.objective = self.products.algebra(ROOT).builder.sharpened(
                image(self.program.objective)
            )

    def equate(self, index: int, image: Form) -> None:
        self.products.source = self.columns[index].source
        builder = self.products.algebra(self.columns[index].scope).builder
        builder.row(plus({index: UNIT}, image, MINUS_ONE), ZERO, ZERO)

    def remove(self, index: int) -> None:
        """It keeps its place as a column that is 0, which presolve drops."""
        old = self.columns[index]
        self.columns[index] = Column(old.scope, old.source, None, lambda _: 0.0)
        self.columns[index].confine(ZERO, ZERO)
        self.incidence.removed.add(index)
