"""Formulas multiplied out: a polynomial maps each monomial, a sorted tuple of factors, to its coefficient."""

import itertools
from functools import reduce

from tests.exact_models.formulas import call, fold, formula, square, total


def collected(pairs):
    result = {}
    for monomial, coefficient in pairs:
        result[monomial] = result.get(monomial, 0) + coefficient
    return {monomial: coefficient for monomial, coefficient in result.items() if coefficient}


def plus(*polynomials):
    return collected(pair for polynomial in polynomials for pair in polynomial.items())


def minus(polynomial):
    return {monomial: -coefficient for monomial, coefficient in polynomial.items()}


def times(first, second):
    pairs = itertools.product(first.items(), second.items())
    return collected((tuple(sorted(m + n, key=str)), a * b) for (m, a), (n, b) in pairs)


ARITHMETIC = {
    "+": plus,
    "-": minus,
    "*": lambda *factors: reduce(times, factors),
    "square": lambda base: times(base, base),
}


def of_leaf(leaf):
    return {(leaf,): 1} if isinstance(leaf, str) else collected([((), leaf)])


def fixed(polynomial, name, number):
    return collected(
        (tuple(factor for factor in monomial if factor != name), coefficient * number ** monomial.count(name))
        for monomial, coefficient in polynomial.items()
    )


def derivative(polynomial, name):
    return collected(
        (monomial[:place] + monomial[place + 1 :], coefficient)
        for monomial, coefficient in polynomial.items()
        for place, factor in enumerate(monomial)
        if factor == name
    )


def expanded(tree, keep=()):
    """`abs`, `min`, `max` and the operators in `keep` become factors, expanded inside."""

    def combine(operator, operands):
        if operator in ARITHMETIC and operator not in keep:
            return ARITHMETIC[operator](*operands)
        return {(call(operator, *map(written, operands)),): 1}

    return fold(tree, of_leaf, combine)


def written(polynomial):
    monomials = sorted(polynomial, key=len, reverse=True)
    return total(polynomial[each] * product(each) if each else polynomial[each] for each in monomials)


def product(factors):
    if len(factors) == 2 and factors[0] == factors[1]:
        return square(factors[0])
    return call("*", *factors) if len(factors) > 1 else formula(factors[0])


def pieces(tree):
    """Pairs of a polynomial and the conditions (polynomials <= 0) under which the formula equals it."""

    def combine(operator, operands):
        return [
            (polynomial, conditions + [condition for _, earlier in picked for condition in earlier])
            for picked in itertools.product(*operands)
            for polynomial, conditions in branches(operator, [polynomial for polynomial, _ in picked])
        ]

    return fold(tree, lambda leaf: [(of_leaf(leaf), [])], combine)


def branches(operator, operands):
    if operator in ARITHMETIC:
        return [(ARITHMETIC[operator](*operands), [])]
    if operator == "abs":
        return branches("max", [operands[0], minus(operands[0])])
    if operator == "min":
        return [(minus(best), rest) for best, rest in branches("max", list(map(minus, operands)))]
    return [(best, [plus(other, minus(best)) for other in operands]) for best in operands]
