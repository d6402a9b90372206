# cython: boundscheck=True, wraparound=True, cdivision=False, cpow=False
"""The reformulation-linearisation technique: linear equations multiplied by a column.

``sum(a_j x_j) = b`` times v is ``sum(a_j x_j v) = b v``, which is linear in the products that the
program has anyway. McCormick's envelopes alone do not imply it, and in a flow network it is the
balance that they lose.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import cython

from gdpcli.exact.rationals import UNIT, ZERO
from gdpcli.lifting.forms import ONE, Form
from gdpcli.lifting.program import ROOT, Argument, Column, Operation, Program, Row
from gdpcli.operators.power import SQUARE
from gdpcli.operators.product import PRODUCT, QUOTIENT

if not cython.compiled:
    from gdpcli.exact.numbers import ball, centre, is_sharp, radius
    from gdpcli.exact.rationals import div, mul, neg
    from gdpcli.lifting.forms import combine, has_ball, plus

LONGEST_ROW = 40  # terms; the products of a longer row are seldom there, and fill the LP
MOST_FACTORS = 5  # of a product whose other groupings are looked for
MOST_ENTRIES = 30_000  # terms of all the multiples to separate; each round goes through them


class Known(NamedTuple):
    """The product of two columns as a linear form, which holds in a scope."""

    form: Form
    scope: int


class Multiple(NamedTuple):
    """A row times a column, in a scope where all its known products hold. None marks the others."""

    row: Row
    multiplier: int
    scope: int
    products: list[Form | None]

    def known(self) -> Form:
        """The sum of the known products, each times its coefficient."""
        return combine(
            [(a, form or {}) for a, form in zip(self.row.form.values(), self.products, strict=True)]
        )


def multiply_rows(program: Program, rows: list[Row], live: list[bool]) -> tuple[list[Row], list[Multiple]]:
    """The multiples of equations whose products are all known, and the root's others, for separation.

    It may add products to the program.
    """
    table = _Table(program, live)
    table.complete([row for row in rows if row.is_equation()], live)
    equations, others, room = list(table.links), [], MOST_ENTRIES
    for multiple in table.multiples(rows) if table.partners else ():
        row, multiplier, scope, products = multiple
        if row.is_equation() and None not in products:
            side = ball(row.lower, row.error) if row.error else row.lower
            equations.append(_equation(plus(multiple.known(), {multiplier: UNIT}, -side), scope))
        elif (
            scope == ROOT
            and not row.error
            and room > 0
            and _is_sharp(row.form)
            and _is_sharp(multiple.known())
        ):
            others.append(multiple)
            room -= len(products)
    return [row for row in equations if row.form and _is_sharp(row.form)], others


def _is_sharp(form: Form) -> bool:
    return not has_ball(form) or False not in [is_sharp(a) for a in form.values()]


def _equation(form: Form, scope: int) -> Row:
    side = -form.pop(ONE, ZERO)
    return Row(form, centre(side), centre(side), scope, radius(side))


def _regroupings(program: Program, live: list[bool]) -> Iterator[tuple[int, int, int]]:
    """Each a factor, a product, and a third column that multiplies the same factors in another order."""
    factors: dict[int, tuple[int, ...]] = {}
    products: dict[tuple[int, ...], list[int]] = defaultdict(list)
    for index, column in enumerate(program.columns):
        operation = column.definition
        is_real = live[index] and not column.integer  # the planes of binaries are exact in any order
        if is_real and isinstance(operation, Operation) and operation.operator is PRODUCT:
            x, y = operation.x.column, operation.y.column
            found = tuple(sorted(factors.get(x, (x,)) + factors.get(y, (y,))))
            if operation == Operation(PRODUCT, Argument(x), Argument(y)) and len(found) <= MOST_FACTORS:
                factors[index] = found
                products[found].append(index)
    for whole, found in factors.items():
        if len(found) <= 2:
            continue
        for k in range(len(found)):
            for rest in products.get(found[:k] + found[k + 1 :], ()):
                if found[k] not in found[:k] and {found[k], rest} != set(program.columns[whole].operands()):
                    yield found[k], rest, whole


class _Table:
    def __init__(self, program: Program, live: list[bool]) -> None:
        self.program = program
        self.partners: dict[int, dict[int, list[Known]]] = {}
        self.links: list[Row] = []
        for index, column in enumerate(program.columns):
            if live[index] and isinstance(column.definition, Operation):
                operator, x, y = column.definition
                if not x.scale or (operator.arity == 2 and not y.scale):
                    continue
                if operator is PRODUCT or operator is SQUARE:
                    self.enter(x, y if operator is PRODUCT else x, {index: UNIT}, column.scope)
                elif operator is QUOTIENT:
                    self.enter(Argument(index), y, x.form(), column.scope)
        self.regrouped: set[tuple[int, int]] = set()
        for factor, rest, whole in _regroupings(program, live):
            scope = max(program.columns[j].scope for j in (rest, whole))
            if all(self.within(scope, program.columns[j].scope) for j in (rest, whole)):
                self.regrouped.add((factor, rest))
                self.enter(Argument(factor), Argument(rest), {whole: UNIT}, scope)

    def enter(self, x: Argument, y: Argument, product: Form, scope: int) -> None:
        """Note ``x * y = product``, for the columns without their scales and shifts."""
        terms = [(UNIT, product), (neg(y.shift), x.form()), (mul(neg(x.shift), y.scale), {y.column: UNIT})]
        form = combine([(div(a, mul(x.scale, y.scale)), part) for a, part in terms if a])
        twin = self.lookup(x.column, y.column, scope)
        if twin is not None:
            self.links.append(_equation(combine([(UNIT, form), (-UNIT, twin)]), scope))
            return
        knowns = self.partners.setdefault(x.column, {}).setdefault(y.column, [])
        knowns.append(Known(form, scope))
        self.partners.setdefault(y.column, {})[x.column] = knowns

    def lookup(self, x: int, y: int, scope: int) -> Form | None:
        for known in self.partners[x].get(y, ()) if x in self.partners else ():
            if self.within(scope, known.scope):
                return known.form
        return None

    def within(self, inner: int, outer: int) -> bool:
        return outer in (0, inner) or outer in self.program.ancestry(inner)

    def multiples(self, rows: list[Row]) -> Iterator[Multiple]:
        """Those in which at least half of the products are known."""
        for row in rows:
            if not 2 <= len(row.form) <= LONGEST_ROW:
                continue
            for multiplier in self.multipliers(row.form):
                for scope in self.scopes(row, multiplier):
                    products = [self.lookup(multiplier, column, scope) for column in row.form]
                    if 2 * products.count(None) <= len(products):
                        yield Multiple(row, multiplier, scope, products)

    def multipliers(self, form: Form) -> list[int]:
        """The columns that have a product with at least half of the form's."""
        counts: dict[int, int] = {}
        for column in form:
            if column in self.partners:
                for multiplier in self.partners[column]:
                    counts[multiplier] = counts.get(multiplier, 0) + 1
        return [multiplier for multiplier, count in counts.items() if 2 * count >= len(form)]

    def scopes(self, row: Row, multiplier: int) -> dict[int, None]:
        own = self.partners[multiplier]
        knowns = [known for column in row.form for known in own.get(column, ())]
        return {scope if self.within(scope, row.scope) else row.scope: None for _, scope in knowns}

    def complete(self, rows: list[Row], live: list[bool]) -> None:
        """Add the products that two multiples of equations both lack, which ties those together.

        One is enough if it has a regrouped product, as ``t (k a - m b)`` has in ``a (k t)``.
        """
        wanted: Counter[tuple[int, int, int]] = Counter()
        for row, multiplier, scope, products in self.multiples(rows):
            if products.count(None) <= 2:
                lacking = (j for j, form in zip(row.form, products, strict=True) if form is None)
                weight = 1 + any((multiplier, j) in self.regrouped for j in row.form)
                wanted.update({(min(j, multiplier), max(j, multiplier), scope): weight for j in lacking})
        columns = self.program.columns
        for (i, j, scope), count in wanted.most_common(len(self.partners)):
            if count > 1 and i != j and self.lookup(i, j, scope) is None:
                self.enter(Argument(i), Argument(j), {len(columns): UNIT}, scope)
                columns.append(Column(scope, columns[i].source, Operation(PRODUCT, Argument(i), Argument(j))))
                live.append(True)
