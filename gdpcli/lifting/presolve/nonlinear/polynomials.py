# cython: boundscheck=True, wraparound=True, cdivision=False, cpow=False
"""A polynomial in one column relaxes far better as a whole than term by term."""

from functools import lru_cache

import cython

from gdpcli.exact.numbers import Number
from gdpcli.exact.rationals import UNIT, ZERO, rational
from gdpcli.lifting.algebra import Algebra
from gdpcli.lifting.forms import ONE, Form
from gdpcli.lifting.presolve.step import Step, Workspace
from gdpcli.lifting.program import Argument, Column, Operation
from gdpcli.operators.polynomial import Polynomial
from gdpcli.operators.power import Power
from gdpcli.operators.product import PRODUCT

if not cython.compiled:
    from gdpcli.exact.numbers import is_sharp, nearest
    from gdpcli.exact.rationals import add, mul
    from gdpcli.lifting.forms import combine

HIGHEST_DEGREE = 64  # beyond it, the turns cannot be found in doubles
_ITSELF = [ZERO, UNIT]
_polynomial = lru_cache(maxsize=1024)(Polynomial)  # each period of a model tends to have the same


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
        self.bases: list[int] = []
        self.coefficients: list[list[Number]] = []
        """Each column as a polynomial in its base, which may be itself. The constant comes first."""

    def gather(self, form: Form) -> Form:
        if len(form) < 2 or not self.algebra.builder.is_nonlinear:
            return form
        for column in range(len(self.bases), len(self.algebra.columns)):
            base, coefficients = self.expand(self.algebra.columns[column]) or (column, _ITSELF)
            self.bases.append(base)
            self.coefficients.append(coefficients)
        if len({self.bases[j] for j in form}) == len(form):
            return form
        groups: dict[int, Form] = {}
        for j, a in form.items():
            groups.setdefault(self.bases[j], {})[j] = a
        return combine([(UNIT, self.whole(base, terms)) for base, terms in groups.items()])

    def whole(self, base: int, terms: Form) -> Form:
        if len(terms) < 2:
            return terms
        coefficients = self.total(terms)
        if False in [is_sharp(c) and (not c or 1e-100 < abs(nearest(c)) < 1e100) for c in coefficients]:
            return terms
        if len(coefficients) < 4:
            # What is left when the higher powers cancel. A plain quadratic is best as it is written.
            if max([len(self.coefficients[j]) for j in terms]) <= len(coefficients):
                return terms
            powers = [self.algebra.power({base: UNIT}, rational(k)) for k in range(len(coefficients))]
            return combine(zip(coefficients, powers, strict=True))
        return self.algebra.unary(_polynomial(tuple(coefficients[::-1])), Argument(base))

    def total(self, terms: Form) -> list[Number]:
        by_power = combine([(a, dict(enumerate(self.coefficients[j]))) for j, a in terms.items()])
        return [by_power.get(k, ZERO) for k in range(max(by_power, default=0) + 1)]

    def expand(self, column: Column) -> tuple[int, list[Number]] | None:
        if column.definition is None:
            return None
        bases = {self.bases[j] for j in column.operands() if j != ONE}
        if len(bases) != 1:
            return None
        if not isinstance(column.definition, Operation):
            return bases.pop(), self.total(column.definition)
        operator, x, y = column.definition
        if operator is PRODUCT:
            factors = [x, y]
        elif isinstance(operator, Power) and operator.whole and 0 < operator.exponent <= HIGHEST_DEGREE:
            factors = [x] * int(operator.exponent)
        else:
            return None
        return self.multiplied(bases.pop(), factors)

    def multiplied(self, base: int, factors: list[Argument]) -> tuple[int, list[Number]] | None:
        product = [UNIT]
        for x in factors:
            factor = [mul(x.scale, c) for c in self.coefficients[x.column]]
            factor[0] = add(factor[0], x.shift)
            if len(product) + len(factor) > HIGHEST_DEGREE + 2:
                return None
            terms = [ZERO] * (len(product) + len(factor) - 1)
            for i, a in enumerate(product):
                for j, b in enumerate(factor):
                    terms[i + j] = add(terms[i + j], mul(a, b))
            product = terms
        # Multiplied out, a power of x - 1000 would lose all its digits near 1000.
        return (base, product) if max(map(abs, product)) <= 10_000 * abs(product[-1]) else None
