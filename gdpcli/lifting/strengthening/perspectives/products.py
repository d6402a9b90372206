"""The size times any intensive form, in columns and perspectives that are added to the program."""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache, partial

from gdpcli.exact.numbers import is_sharp
from gdpcli.exact.rationals import UNIT, ZERO
from gdpcli.lifting.algebra import Algebra
from gdpcli.lifting.builder import Builder
from gdpcli.lifting.forms import ONE, Form, combine, evaluate, offset, plus, scaled, variable_part
from gdpcli.lifting.presolve.nonlinear.curves import MOST_OPERATIONS, composite_of, nodes_of
from gdpcli.lifting.program import Operation, Origin, Program, Row, Source
from gdpcli.lifting.strengthening.perspectives.family import HOMOGENEOUS, Family
from gdpcli.lifting.strengthening.perspectives.ranges import Ranges
from gdpcli.operators.base import Cell
from gdpcli.operators.composite.expression import VARIABLE, Term, is_smooth
from gdpcli.operators.curve import Curve
from gdpcli.operators.perspectives import Perspective

perspective_of = lru_cache(maxsize=1024)(Perspective)


class NoPerspectiveError(Exception):
    """A product or a quotient of members is no curve whose shape can be told, or a curve has a pole."""


class Products:
    """If the members are to be replaced, a free one's product is a free column, and else an operation."""

    def __init__(self, family: Family, replaces: bool) -> None:
        self.family, self.size, self.replaces = family, family.size, replaces
        self.program, self.columns = family.incidence.program, family.columns
        self.ranges = Ranges(family)
        self.source: Source = ("", None)
        self.absorbed: set[int] = set()
        """The operations whose domains a perspective has taken over."""
        self._known = dict(self.size.ratios)
        self._algebras: dict[int, Algebra] = {}

    def algebra(self, scope: int) -> Algebra:
        """Each scope has its own, so that none uses a sibling's columns. Presolve merges equal ones."""
        if scope not in self._algebras:
            self._algebras[scope] = Algebra(Builder(self.program))
        builder = self._algebras[scope].builder
        builder.scope, builder.source = scope, self.source
        return self._algebras[scope]

    def of_form(self, form: Form, scope: int) -> Form:
        """The operations that rest on the same leaves become one curve, whose envelope is tighter."""
        form = self.expanded(form)
        parts = [(offset(form), self.size.form)]
        groups: dict[frozenset[int], Form] = defaultdict(dict)
        for index, a in variable_part(form).items():
            if self.is_leaf(index):
                parts.append((a, self.of_leaf(index)))
            else:
                groups[self.family.members[index]][index] = a
        for leaves, group in groups.items():
            if (whole := self.of_group(group, leaves, scope)) is not None:
                parts.append((UNIT, whole))
            else:
                parts += [(a, self.of_operation(index)) for index, a in group.items()]
        return combine(parts)

    def is_leaf(self, index: int) -> bool:
        return index in self.family.members[index]

    def expanded(self, form: Form) -> Form:
        sums = {j: inner for j in form if isinstance(inner := self.columns[j].definition, dict)}
        if not sums:
            return form
        return self.expanded(combine((a, sums.get(j, {j: UNIT})) for j, a in form.items()))

    def of_leaf(self, index: int) -> Form:
        if index not in self._known:
            algebra = self.algebra(self.columns[index].scope)
            if self.replaces:
                origin = origin_of(self.program, self.size.form, {index: UNIT})
                self._known[index] = {algebra.builder.free(-math.inf, math.inf, origin): UNIT}
            else:
                self._known[index] = algebra.multiply(self.size.form, {index: UNIT})
        return self._known[index]

    def of_operation(self, index: int) -> Form:
        if index not in self._known:
            scope, operation = self.columns[index].scope, self.columns[index].operation()
            assert operation is not None
            operator, *arguments = operation
            if not (operator in HOMOGENEOUS or isinstance(operator, Curve)):
                raise NoPerspectiveError
            x, y = (self.of_form(argument.form(), scope) for argument in arguments)
            if isinstance(operator, Curve):
                lower, upper = self.ranges.of_form(operation.x.form(), scope)
                if _may_have_pole(operator, lower, upper):
                    raise NoPerspectiveError
                operator, y = perspective_of(operator, lower, upper), self.size.form
            self._known[index] = self.algebra(scope).apply(operator, x, y)
            self.absorbed.add(index)
        return self._known[index]

    def of_group(self, group: Form, leaves: frozenset[int], scope: int) -> Form | None:
        """None if it is just one function of a linear form, or cannot be made one curve."""
        inner = self.inner_columns(group)
        operations = [operation for j in inner if (operation := self.columns[j].operation())]
        if len(operations) == 1 and isinstance(operations[0].operator, Curve):
            return None
        if len(inner) > MOST_OPERATIONS or not all(is_smooth(each.operator) for each in operations):
            return None
        if len(leaves) == 1:
            whole = self.of_curve(group, inner, min(leaves), {}, scope)
        else:
            whole = self.of_pieces(group, inner, leaves, scope)
        if whole is not None:
            self.absorbed.update(j for j in inner if self.columns[j].scope == scope)
        return whole

    def inner_columns(self, group: Form) -> list[int]:
        found = list(group)
        for index in found:
            operands = set(self.columns[index].operands()) - {ONE, *found}
            found += [j for j in operands if not self.is_leaf(j)]
            if len(found) > MOST_OPERATIONS:
                break
        return sorted(found)

    def of_curve(
        self, group: Form, inner: list[int], base: int, lines: dict[int, Term], scope: int
    ) -> Form | None:
        """As a function of one leaf, of which any other is the linear function that `lines` gives."""
        lead, (lower, upper) = group[max(group)], self.ranges.of_column(base, scope)
        if not (0 < upper - lower < math.inf and all(map(is_sharp, group.values()))):
            return None
        nodes = nodes_of(self.columns, inner, scaled(group, 1 / lead), {base: VARIABLE, **lines})
        if (curve := composite_of(nodes, lower, upper)) is None:
            return None
        x = self.of_leaf(base)
        return scaled(self.algebra(scope).apply(perspective_of(curve, lower, upper), x, self.size.form), lead)

    def of_pieces(self, group: Form, inner: list[int], leaves: frozenset[int], scope: int) -> Form | None:
        """A function of a leaf and a piecewise function of it, as ``r/eff(r)``, has a curve on each piece."""
        case = max((j for j in leaves if j in self.family.cases), default=None)
        if case is None or len(leaves) != 2 or self.columns[case].scope != scope:
            return None
        (base,) = leaves - {case}
        pieces: list[tuple[int, Form]] = []
        for row in self.family.cases[case]:
            line = _solved(row, case, base)
            piece = None if line is None else self.of_curve(group, inner, base, {case: line}, row.scope)
            if piece is None:
                return None
            pieces.append((row.scope, piece))
        origin = origin_of(self.program, self.size.form, group)
        whole = {self.algebra(scope).builder.free(-math.inf, math.inf, origin): UNIT}
        for term, piece in pieces:
            self.algebra(term).builder.row(plus(whole, piece, -UNIT), ZERO, ZERO)
        return whole


def _may_have_pole(curve: Curve, lower: float, upper: float) -> bool:
    """Within a range. The perspective's pole is a slanting line, at which no split of a box can cut."""
    cell = Cell()
    cell.xl, cell.xu = lower, upper
    curve.forward(cell)
    has_shape = curve.trend(cell, 0) or curve.convex(cell, 1) or curve.convex(cell, -1)
    return not (has_shape or curve.total(cell)) and cell.zu - cell.zl == math.inf


def _solved(row: Row, index: int, base: int) -> Term | None:
    """An equation of two columns, as the first in terms of the second."""
    if row.error or not row.form.keys() <= {index, base}:
        return None
    return VARIABLE.times(-row.form.get(base, ZERO) / row.form[index], row.lower / row.form[index])


def origin_of(program: Program, *factors: Form) -> Origin:
    """The product of some forms at a point of the model, by their columns as those are defined now."""
    needed = {j for form in factors for j in form}
    pending = list(needed)
    while pending:
        fresh = set(program.columns[pending.pop()].operands()) - needed
        needed |= fresh
        pending += fresh
    steps = [(j, program.columns[j].definition, program.columns[j].origin) for j in sorted(needed)]
    return partial(_product_at, steps, factors)


def _product_at(
    steps: list[tuple[int, Form | Operation | None, Origin | None]],
    factors: tuple[Form, ...],
    point: Sequence[float],
) -> float:
    """0 where it is undefined, as it may be in a term that is not selected."""
    values = {ONE: 1.0}
    for index, definition, origin in steps:
        if isinstance(definition, Operation):
            operator, x, y = definition
            values[index] = operator.value(evaluate(x.form(), values), evaluate(y.form(), values))
        else:
            values[index] = origin(point) if origin else evaluate(definition or {}, values)
    product = math.prod(evaluate(form, values) for form in factors)
    return product if math.isfinite(product) else 0.0
