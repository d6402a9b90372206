"""Brings ``x*y*cos(a)`` and ``x*y*sin(a)`` to one form, ``(x*y)*cos(a)``, in which they are seen as a pair.

They may be written in any association, with a common factor outside a sum, and with the angle negated or
shifted by a constant.
"""

from collections import Counter
from typing import NamedTuple

from gdpcli.exact.numbers import Number, is_sharp
from gdpcli.exact.rationals import UNIT, ZERO
from gdpcli.lifting.forms import ONE, Form, combine, is_constant
from gdpcli.lifting.presolve.step import Step, Workspace
from gdpcli.lifting.program import Argument, Operation
from gdpcli.operators.product import PRODUCT
from gdpcli.operators.trigonometric import COS, SIN

WAVES = COS, SIN
MOST_TERMS = 200  # of a product that is multiplied out
DEEPEST = 6  # sums and products around a sinusoid; a long recursion is no pair


class Term(NamedTuple):
    """The coefficient, times the factors, times the sine or cosine if there is one."""

    coefficient: Number
    factors: tuple[Form, ...]
    wave: Operation | None


class Phasors(Step):
    """An angle with a single sinusoid has no pair, and is left as it is written."""

    def __init__(self, work: Workspace) -> None:
        super().__init__(work)
        operations = (work.old.columns[j].operation() for j in work.kept)
        waves = Counter(each.x.column for each in operations if each is not None and each.operator in WAVES)
        self.old_angles = {column for column, count in waves.items() if count > 1}
        self.angles: set[int] = set()
        """Their new columns."""
        self.expansions: dict[tuple[int, int], list[Term]] = {}
        """By column and depth, since shared sums would be visited exponentially often."""

    def is_idle(self) -> bool:
        return not self.old_angles

    def rewrite_operation(self, operation: Operation, x: Form, y: Form) -> Form | None:
        if operation.operator in WAVES and operation.x.column in self.old_angles and not is_constant(x):
            self.angles.add(self.work.builder.argument(x).column)
        terms = self.product(x, y, DEEPEST) if operation.operator is PRODUCT else []
        if not terms or any(len(term.factors) != 2 for term in terms if term.wave is not None):
            return None
        return combine((term.coefficient, self.rebuilt(term)) for term in terms)

    def product(self, x: Form, y: Form, depth: int) -> list[Term]:
        """Multiplied out, if just one side has sinusoids. Else nothing."""
        left, right = self.expanded(x, depth), self.expanded(y, depth)
        if bool(left) == bool(right):
            return []
        factors = self.factors(y if left else x)
        return [Term(a, (*others, *factors), wave) for a, others, wave in left or right]

    def factors(self, form: Form) -> tuple[Form, ...]:
        """Of a form without sinusoids: the two of a product, or else itself."""
        if len(form) == 1:
            ((column, a),) = form.items()
            inner = self.work.builder.columns[column].operation()
            if inner is not None and inner.operator is PRODUCT:
                return combine([(a, inner.x.form())]), inner.y.form()
        return (form,)

    def expanded(self, form: Form, depth: int) -> list[Term]:
        """A form's terms. Nothing if it has no sinusoids, or too many terms."""
        terms: list[Term] = []
        for column, a in form.items() if depth and len(form) <= MOST_TERMS else ():
            plain = Term(UNIT, () if column == ONE else ({column: UNIT},), None)
            if (column, depth) not in self.expansions:
                self.expansions[column, depth] = self.of_column(column, depth - 1)
            parts = self.expansions[column, depth] or [plain]
            terms += [Term(a * b, factors, wave) for b, factors, wave in parts]
        has_wave = any(term.wave is not None for term in terms)
        return terms if has_wave and len(terms) <= MOST_TERMS else []

    def of_column(self, column: int, depth: int) -> list[Term]:
        definition = self.work.builder.columns[column].definition
        if not isinstance(definition, Operation):
            return self.expanded(definition, depth) if definition else []
        if definition.operator is PRODUCT:
            return self.product(definition.x.form(), definition.y.form(), depth)
        is_wave = definition.operator in WAVES and definition.x.column in self.angles
        return [Term(UNIT, (), definition)] if is_wave and is_sharp(definition.x.scale) else []

    def rebuilt(self, term: Term) -> Form:
        algebra = self.work.algebra
        amplitude: Form = {ONE: UNIT}
        for factor in term.factors:
            amplitude = algebra.multiply(amplitude, factor)
        if term.wave is None:
            return amplitude
        return combine((a, algebra.multiply(amplitude, wave)) for a, wave in self.unshifted(term.wave))

    def unshifted(self, wave: Operation) -> list[tuple[Number, Form]]:
        """By the addition theorems, in the cosine and sine of a positive multiple of the angle's column."""
        column, scale, shift = wave.x
        sign = UNIT if scale > 0 else -UNIT
        cos, sin = (COS.exact(shift, ZERO), SIN.exact(shift, ZERO)) if shift else (UNIT, ZERO)
        weights = (cos, -sign * sin) if wave.operator is COS else (sin, sign * cos)
        angle = Argument(column, sign * scale)
        parts = zip(weights, WAVES, strict=True)
        return [(a, self.work.algebra.unary(operator, angle)) for a, operator in parts if a]
