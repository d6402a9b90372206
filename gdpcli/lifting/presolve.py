"""Presolve: build a program anew, with what has been learnt about it put in.

Fixed columns become constants, selected terms join the scope around them, rejected ones vanish, and
columns that an equation defines are substituted, and the others get an origin and a unit that suit
their range. Since everything passes through the exact algebra again, a product with a constant turns
linear, large constants cancel, and expressions that have become equal merge. No feasible
point is lost, and the way back is the same substitution in `Program.variables`.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import partial

from gdpcli.exact import functions
from gdpcli.exact.numbers import UNIT, Number, divided, is_whole, less, nearest, rational
from gdpcli.lifting.algebra import EXP, Algebra
from gdpcli.lifting.builder import Builder
from gdpcli.lifting.differences import as_comparison
from gdpcli.lifting.fixing import fixed_values
from gdpcli.lifting.forms import ONE, Form, combine, constant, is_constant, plus, scaled
from gdpcli.lifting.program import ROOT, Choice, Column, Operation, Origin, Program, Row
from gdpcli.lifting.quadratics import as_squares
from gdpcli.lifting.scaling import UNCHANGED, Coordinates, new_coordinates
from gdpcli.lifting.structure import MANY_PRODUCTS, Polynomials, factored
from gdpcli.limits import Limits


def reduce(program: Program, lower: Sequence[float], upper: Sequence[float], limits: Limits) -> Program:
    """The program within a box that propagation has found consistent."""
    return _Rebuilder(program, lower, upper, limits).rebuild()


class _Rebuilder:
    def __init__(self, old: Program, lower: Sequence[float], upper: Sequence[float], limits: Limits) -> None:
        self.old, self.lower, self.upper, self.limits = old, lower, upper, limits
        self.builder = Builder()
        self.algebra = Algebra(self.builder)
        self.polynomials = Polynomials(self.algebra)
        self.homes = self.merged_scopes()
        self.images: dict[int, Form] = {ONE: {ONE: UNIT}}
        self.columns: dict[int, list[int]] = defaultdict(list)
        self.rows: dict[int, list[Row]] = defaultdict(list)
        self.choices: dict[int, list[Choice]] = defaultdict(list)
        self.sort_by_home()
        kept = (index for group in self.columns.values() for index in group)
        self.fixed = fixed_values(old, lower, upper, kept, self.rows[ROOT])
        self.coordinates = new_coordinates(old, lower, upper)
        self.substitutes = self.find_substitutes()

    def merged_scopes(self) -> list[int | None]:
        """Where each scope's content goes: to the root if selected, nowhere if rejected."""
        homes: list[int | None] = [ROOT]
        for scope, (indicator, parent) in enumerate(self.old.scopes[1:], 1):
            if self.upper[indicator] < 0.5 or homes[parent] is None:
                homes.append(None)
            else:
                homes.append(ROOT if self.lower[indicator] > 0.5 else scope)
        return homes

    def sort_by_home(self) -> None:
        for index, (column, live) in enumerate(zip(self.old.columns, self.old.live(), strict=True)):
            if live and index != ONE and (home := self.homes[column.scope]) is not None:
                self.columns[home].append(index)
        for row in self.old.rows:
            if (home := self.homes[row.scope]) is not None:
                self.rows[home].append(row)
        for parent, terms in self.old.choices:
            undecided = [term for term in terms if self.homes[term] == term]
            if undecided and (home := self.homes[parent]) is not None:
                self.choices[home].append(Choice(parent, undecided))

    def find_substitutes(self) -> dict[int, Form]:
        """Solve equations of the root for a free column, where that adds no entries to other rows."""
        operands = {
            j for group in self.columns.values() for i in group for j in self.old.columns[i].operands()
        }
        uses = Counter(j for rows in self.rows.values() for row in rows for j in row.form)
        self.uses = uses + Counter(operands) + Counter(self.old.objective.keys())
        kept = {scope.indicator for scope in self.old.scopes}
        substitutes: dict[int, Form] = {}
        for row in self.rows[ROOT]:
            if row.lower != row.upper or row.error or not substitutes.keys().isdisjoint(row.form):
                continue
            form = {j: a for j, a in row.form.items() if j not in self.fixed}
            side = row.lower - sum(a * self.fixed[j] for j, a in row.form.items() if j in self.fixed)
            for j in sorted(form, key=lambda j: (j in operands, -j)):
                if j not in kept and self.solvable(j, form, side, uses[j], j in operands):
                    rest = {k: -a / form[j] for k, a in form.items() if k != j}
                    substitutes[j] = {**rest, **constant(side / form[j])}
                    kept.update(form)
                    break
        return substitutes

    def solvable(self, index: int, form: Form, side: Number, uses: int, is_operand: bool) -> bool:
        columns = self.old.columns
        if columns[index].definition is not None or len(form) < 2:
            return False
        if len(form) > 2:
            return uses == 1 and not is_operand and not columns[index].integer and index in self.old.objective
        (other,) = form.keys() - {index}
        ratio, shift = form[other] / form[index], side / form[index]
        if columns[index].integer and not (columns[other].integer and abs(ratio) == 1 and is_whole(shift)):
            return False
        stable = 1e-3 <= abs(nearest(ratio)) <= 1e3 and abs(nearest(shift)) <= 1e4
        stable = stable and index not in self.coordinates and other not in self.coordinates
        return (stable or uses == 1 > is_operand) and not (is_operand and columns[other].definition)

    def rebuild(self) -> Program:
        self.scope(ROOT)
        program = self.builder.program
        program.variables = [self.image(form) for form in self.old.variables]
        return program

    def scope(self, home: int) -> None:
        columns = self.old.columns
        for index in self.columns[home]:
            if columns[index].definition is None and index not in self.substitutes:
                self.free(index, columns[index])
        for index in self.columns[home]:
            if columns[index].definition is not None:
                self.defined(index, columns[index])
        for index in self.substitutes if home == ROOT else ():
            self.restrict(index, self.image({index: UNIT}))
        for row in self.rows[home]:
            self.row(row)
        if home == ROOT:
            objective = self.structured(self.old.objective)
            self.builder.program.objective = self.builder.sharpened(as_squares(self.algebra, objective, 1))
        for _, terms in self.choices[home]:
            choice = self.builder.choice()
            for term in terms:
                (indicator,) = self.images[self.old.scopes[term].indicator]
                with self.builder.term(choice, indicator):
                    self.scope(term)

    def free(self, index: int, column: Column) -> None:
        if index in self.fixed:
            self.images[index] = constant(self.fixed[index])
            self.restrict(index, self.images[index])
            return
        assert column.origin is not None
        self.builder.source = column.source
        origin, unit = coordinates = self.coordinates.get(index, UNCHANGED)
        floor, ceiling = (divided(less(end, origin), unit) for end in (column.floor, column.ceiling))
        value = column.origin if coordinates is UNCHANGED else partial(_moved, column.origin, coordinates)
        new = self.builder.free(floor, ceiling, value, integer=column.integer)
        self.builder.columns[new].start = None if column.start is None else coordinates.of(column.start)
        self.images[index] = {new: unit, **constant(origin)}
        self.builder.know(self.images[index], self.lower[index], self.upper[index])

    def defined(self, index: int, column: Column) -> None:
        self.limits.check()
        self.builder.source = column.source
        if isinstance(column.definition, Operation):
            operator, x, y = column.definition
            first, second = self.image(x.form()), self.image(y.form())
            form = self.exponential(first) if operator is EXP else self.algebra.apply(operator, first, second)
        else:
            form = self.polynomials.gather(self.image(column.definition or {}))
        self.images[index] = form
        self.restrict(index, form)

    def exponential(self, exponent: Form) -> Form:
        """``e^c exp(x - c)`` with values near 1, since a rate such as exp(-E/RT) drowns in any tolerance."""
        least, most = self.builder.program.interval(exponent)
        c = math.ceil(most) if -300 < most < -7 else math.floor(least) if 7 < least < 300 else 0
        if not c or is_constant(exponent):
            return self.algebra.apply(EXP, exponent)
        return scaled(
            self.algebra.apply(EXP, plus(exponent, constant(rational(-c)))), functions.exp(rational(c))
        )

    def restrict(self, index: int, form: Form) -> None:
        column = self.old.columns[index]
        self.builder.row(form, column.floor, column.ceiling)
        if not is_constant(form):
            known = form if len(form) < 3 or column.definition is None else self.shared(form, index)
            self.builder.know(known, self.lower[index], self.upper[index])

    def shared(self, form: Form, index: int) -> Form:
        """A sum as its own column again, so that what is known of it is kept."""
        is_sum = isinstance(self.old.columns[index].definition, dict)
        return self.builder.argument(form).form() if is_sum else form

    def row(self, row: Row) -> None:
        self.limits.check()
        self.builder.source = row.source
        form = self.structured(row.form)
        if self.builder.is_nonlinear and not row.error:
            form = self.compared(form, row)
        if (row.lower == -math.inf) != (row.upper == math.inf):
            form = as_squares(self.algebra, form, 1 if row.lower == -math.inf else -1)
        if not self.redundant(form, row):
            self.builder.row(form, row.lower, row.upper, row.error)

    def compared(self, form: Form, row: Row) -> Form:
        """The row stays as well if its functions have other uses, which it bounds."""
        comparison = as_comparison(self.algebra, form, row.lower, row.upper)
        if comparison is None:
            return form
        if any(self.uses[j] > 1 for j in row.form):
            self.builder.row(form, row.lower, row.upper)
        return comparison

    def structured(self, form: Form) -> Form:
        image = self.polynomials.gather(self.image(form))
        if len(form) < MANY_PRODUCTS:
            return image
        shared = {j for index in form if self.uses[index] > 1 for j in self.images[index]}
        return factored(self.algebra, image, lambda column: column not in shared)

    def redundant(self, form: Form, row: Row) -> bool:
        """Only bounds that are constraints count: the others may have come from this very row."""
        if row.lower == row.upper:
            return False
        least, most = self.builder.program.exact_interval(form, derived=False)
        return bool(row.lower <= least and most <= row.upper)

    def image(self, form: Form) -> Form:
        for index in form:
            if index not in self.images:
                self.images[index] = self.image(self.substitutes[index])
        return combine([(a, self.images[index]) for index, a in form.items()])


def _moved(origin: Origin, coordinates: Coordinates, point: Sequence[float]) -> float:
    return coordinates.of(origin(point))
