"""A polynomial in one column relaxes far better as a whole than term by term."""

from collections import defaultdict

from gdpcli.exact.numbers import Number, is_sharp
from gdpcli.exact.rationals import UNIT, ZERO, rational
from gdpcli.lifting.algebra import Algebra
from gdpcli.lifting.forms import ONE, Form, combine
from gdpcli.lifting.presolve.step import Step, Workspace
from gdpcli.lifting.program import Argument, Operation
from gdpcli.operators.polynomial import Polynomial
from gdpcli.operators.power import Power
from gdpcli.operators.product import PRODUCT

HIGHEST_DEGREE = 64  # beyond it, the turns cannot be found in doubles


class Gathering(Step):
    is_nonlinear = True

    def __init__(self, work: Workspace) -> None:
        super().__init__(work)
        self.polynomials = Polynomials(work.algebra)

    def rewrite_sum(self, form: Form) -> Form:
        return self.polynomials.gather(form)


class Polynomials:
    """Gathers the powers of one column, from the cube up, into one operation."""

    def __init__(self, algebra: Algebra) -> None:
        self.algebra = algebra
        self.known: list[tuple[int, list[Number]]] = []
        """Each column as a polynomial in some column, if only in itself. The constant comes first."""

    def gather(self, form: Form) -> Form:
        if len(form) < 2 or not self.algebra.builder.is_nonlinear:
            return form
        while len(self.known) < len(self.algebra.columns):
            self.known.append(self.expand(len(self.known)) or (len(self.known), [ZERO, UNIT]))
        groups: dict[int, Form] = defaultdict(dict)
        for column, a in form.items():
            groups[self.known[column][0]][column] = a
        if len(groups) == len(form):
            return form
        return combine([(UNIT, self.whole(base, terms)) for base, terms in groups.items()])

    def whole(self, base: int, terms: Form) -> Form:
        if len(terms) < 2:
            return terms
        coefficients = self.total(terms)
        if not all(is_sharp(c) and (not c or 1e-100 < abs(c) < 1e100) for c in coefficients):
            return terms
        if len(coefficients) < 4:
            # What is left when the higher powers cancel. A plain quadratic is best as it is written.
            cancelled = any(len(self.known[column][1]) > len(coefficients) for column in terms)
            powers = (self.algebra.power({base: UNIT}, rational(k)) for k in range(len(coefficients)))
            return combine(zip(coefficients, powers, strict=True)) if cancelled else terms
        return self.algebra.unary(Polynomial(tuple(reversed(coefficients))), Argument(base))

    def total(self, terms: Form) -> list[Number]:
        by_power = combine((a, dict(enumerate(self.known[column][1]))) for column, a in terms.items())
        return [by_power.get(k, ZERO) for k in range(max(by_power, default=0) + 1)]

    def expand(self, column: int) -> tuple[int, list[Number]] | None:
        definition = self.algebra.columns[column].definition
        if definition is None:
            return None
        operands = [j for j in self.algebra.columns[column].operands() if j != ONE]
        base = self.known[operands[0]][0] if operands else ONE
        if base == ONE or any(self.known[j][0] != base for j in operands):
            return None
        if not isinstance(definition, Operation):
            return base, self.total(definition)
        operator, x, y = definition
        if operator is PRODUCT:
            factors = [x, y]
        elif isinstance(operator, Power) and operator.whole and 0 < operator.exponent <= HIGHEST_DEGREE:
            factors = [x] * int(operator.exponent)
        else:
            return None
        return self.multiplied(base, factors)

    def multiplied(self, base: int, factors: list[Argument]) -> tuple[int, list[Number]] | None:
        product = [UNIT]
        for column, scale, shift in factors:
            factor = [scale * c for c in self.known[column][1]]
            factor[0] += shift
            if len(product) + len(factor) > HIGHEST_DEGREE + 2:
                return None
            terms = [ZERO] * (len(product) + len(factor) - 1)
            for i, a in enumerate(product):
                for j, b in enumerate(factor):
                    terms[i + j] += a * b
            product = terms
        # Multiplied out, a power of x - 1000 would lose all its digits near 1000.
        return (base, product) if max(map(abs, product)) <= 10_000 * abs(product[-1]) else None
