"""Every operator with its true function, and seeded boxes to try it on."""

import math
import os
import random
from functools import partial, reduce

import mpmath

from gdpcli.exact.rationals import UNIT
from gdpcli.operators.base import Cell
from gdpcli.operators.composite.curve import Composite
from gdpcli.operators.composite.expression import SIN, TANH, VARIABLE, Expression, Node
from gdpcli.operators.divided_difference import ExpDifference
from gdpcli.operators.exponential import EXP, LOG, Entropy, Softplus
from gdpcli.operators.mean import GeometricMean, LogMean
from gdpcli.operators.norms import Hypot, Max
from gdpcli.operators.perspectives import Perspective, RelativeEntropy, SquareOver
from gdpcli.operators.polynomial import Polynomial
from gdpcli.operators.power import Power, SignedPower, VariablePower
from gdpcli.operators.product import QUOTIENT, Product, Quotient
from gdpcli.operators.rectified import RECTIFIED
from gdpcli.operators.strict import POSITIVE
from gdpcli.operators.table import FUNCTIONS
from gdpcli.operators.trigonometric import Sin

mpmath.mp.dps = 50


class OvereagerSin(Sin):
    """Its facets are moved inward by a little, on purpose, for the tests of the tests."""

    def __init__(self):
        Sin.__init__(self, "sin")

    def facet(self, cell, side, number):
        found = Sin.facet(self, cell, side, number)
        cell.rhs -= 1e-3
        return found


def power(x, p):
    undefined = (x < 0 and p != int(p)) or (x == 0 and p < 0)
    return None if undefined else mpmath.power(x, p)


def by_mpmath(name):
    """The function of that name, which is None where it is not real and finite."""

    def function(x, _):
        z = mpmath.log(x, 2) if name == "log2" else getattr(mpmath, name, abs)(x)
        return z if isinstance(z, mpmath.mpf | float) and mpmath.isfinite(z) else None

    return function


def mean(w, x, y):
    return x**w * y ** (1 - w) if min(x, y) >= 0 else None


def polynomial(*coefficients):
    return Polynomial(coefficients), lambda x, _: reduce(
        lambda total, a: total * x + a, coefficients, mpmath.mpf(0)
    )


def composite(build, function, lower, upper):
    expression = Expression()
    result = Node(None, build(expression, VARIABLE))
    curve = Composite((*expression.nodes, result), lower, upper)
    return curve, lambda x, _: function(mpmath.mpf(x)) if lower <= x <= upper else None


def perspective(curve, function, lower, upper):
    def value(x, y):
        if y <= 0:
            return mpmath.mpf(0) if x == y == 0 else None
        z = function(mpmath.mpf(x) / y, None) if lower <= mpmath.mpf(x) / y <= upper else None
        return None if z is None else y * z

    return Perspective(curve, lower, upper), value


TABLE = [
    *(
        (Power(p), lambda x, _, p=p: power(x, p))
        for p in (2.0, 3.0, 4.0, 7.0, -1.0, -2.0, -3.0, 0.6, 1.5, -0.7)
    ),
    (VariablePower(), lambda x, y: power(x, y) if abs(y) < 1e4 else None),
    (Product(), lambda x, y: x * y),
    (POSITIVE, lambda x, _: mpmath.mpf(0) if x > 0 else None),
    (Quotient(), lambda x, y: x / y if y else None),
    *((function.operator, by_mpmath(name)) for name, function in FUNCTIONS.items() if function.factor == 1),
    (Entropy(), lambda x, _: x * mpmath.log(x) if x > 0 else None),
    *((SignedPower(p), lambda x, _, p=p: mpmath.sign(x) * abs(x) ** mpmath.mpf(p)) for p in (2.0, 1.852)),
    *((each, lambda x, _, name=name: abs(getattr(mpmath, name)(x))) for name, each in RECTIFIED.items()),
    (RelativeEntropy(), lambda x, y: x * mpmath.log(x / y) if x > 0 and y > 0 else None),
    (SquareOver(), lambda x, y: x * x / y if y > 0 else None),
    perspective(Power(2.0), lambda x, _: x * x, -math.inf, math.inf),
    perspective(Power(0.6), lambda x, _: power(x, 0.6), -1.0, 6.0),
    perspective(Power(-1.0), lambda x, _: power(x, -1), -math.inf, math.inf),
    perspective(LOG, by_mpmath("log"), 0.0, math.inf),
    perspective(*polynomial(1.0, 0.0, -3.0, 0.0), -2.0, 1.0),
    (Softplus(), lambda x, _: mpmath.log1p(mpmath.exp(x))),
    composite(
        lambda e, x: e.multiply(x, e.node(EXP, x.times(-UNIT))), lambda x: x * mpmath.exp(-x), -3.0, 9.0
    ),
    composite(
        lambda e, x: e.power(e.node(EXP, x.times(-2 * UNIT, UNIT)).times(UNIT, UNIT), -UNIT),
        lambda x: 1 / (1 + mpmath.exp(1 - 2 * x)),
        -6.0,
        6.0,
    ),
    composite(
        lambda e, x: e.add(
            e.node(QUOTIENT, e.node(SIN, x), e.power(x, 2 * UNIT).times(UNIT, 3)), e.node(TANH, x)
        ),
        lambda x: mpmath.sin(x) / (3 + x**2) + mpmath.tanh(x),
        -4.0,
        5.0,
    ),
    composite(
        lambda e, x: e.node(LOG, e.power(x, 4 * UNIT).times(UNIT, 1)), lambda x: mpmath.log1p(x**4), -2.0, 6.0
    ),
    (Max(), max),
    (Hypot(), mpmath.hypot),
    *((GeometricMean(w, 1 - w), partial(mean, w)) for w in (0.5, 2 / 3, 0.002)),
    (LogMean(), lambda x, y: None if min(x, y) <= 0 else x if x == y else (x - y) / mpmath.log(x / y)),
    (
        ExpDifference(),
        lambda x, y: mpmath.exp(x) if x == y else mpmath.exp(y) * mpmath.expm1(x - y) / (x - y),
    ),
    polynomial(1.0, 0.0, -3.0, 0.0),
    polynomial(1.0, -4.0, 6.0, -4.0, 1.0),
    polynomial(1.0, 0.0, -3.0, 1.0, 0.0),
    polynomial(1 / 32, 0.0, 0.0, -1.5, 0.0),  # its second derivative touches 0
    polynomial(-1.0, 0.0, 0.0, 0.0, 0.0),
    polynomial(1.0, 0.0, 0.0, 0.0, -1.0, 0.0),  # a triple inflection
    polynomial(1.0, 0.0, -2.0, 0.0, 1.0),  # (x - 1)^2 (x + 1)^2
    polynomial(1.0, 0.0, -6.0, 4.0, 9.0, -12.0, 4.0),  # (x - 1)^4 (x + 2)^2
    polynomial(1.0, -0.5, 0.1, -0.01, 0.0005, -0.00001),  # (x - 0.1)^5, split by rounding
    polynomial(-0.1, 0.5, 2.0, -7.0, 0.0, 3.0, 1.0),
]
ENDS = [0.0, 0.0, 1.0, 2.0, 1e-12, 1e-5, 1e5, 1e12, math.inf, math.pi / 2, math.pi, 1 / math.e]


def interval(rng):
    a, b = (
        rng.choice((-1, 1)) * (rng.choice(ENDS) if rng.random() < 0.4 else rng.uniform(0, 6)) for _ in "ab"
    )
    if math.isfinite(a) and rng.random() < 0.25:
        b = a + rng.choice((0, 1e-13, 1e-7, 1e-2)) * max(1, abs(a))
    return (min(a, b), max(a, b)) if a != b or math.isfinite(a) else (-math.inf, math.inf)


def inside(rng, lower, upper):
    low, high = (
        max(lower, min(upper, 0) - 10 ** rng.uniform(0, 8)),
        min(upper, max(lower, 0) + 10 ** rng.uniform(0, 8)),
    )
    drawn = rng.uniform(low, high)
    return min(max(rng.choice((low, high, 0.0, float(round(drawn)), drawn, drawn, drawn)), lower), upper)


def cell_of(x, y, z=(-math.inf, math.inf)):
    cell = Cell()
    (cell.xl, cell.xu), (cell.yl, cell.yu), (cell.zl, cell.zu) = x, y, z
    return cell


BOXES = 40 if os.environ.get("GDPCLI_INTERPRETED") else 150
"""The interpreted run looks for where Python differs from C, and the compiled one at the mathematics."""


def samples(function, boxes=BOXES):
    """Boxes, each with points (x, y, z) of the function's graph that floating point can hold."""
    rng = random.Random(7)
    for _ in range(boxes):
        x, y = interval(rng), interval(rng)
        points = [(mpmath.mpf(inside(rng, *x)), mpmath.mpf(inside(rng, *y))) for _ in range(10)]
        graph = [(a, b, function(a, b)) for a, b in points]
        graph = [(a, b, z) for a, b, z in graph if z is not None and (z == 0 or 1e-290 < abs(z) < 1e290)]
        if graph:
            yield rng, x, y, graph
