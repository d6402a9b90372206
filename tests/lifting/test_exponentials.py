"""A difference of exponentials over a difference of rates has no pole, however it is written."""

import math
from itertools import product
from random import Random

import mpmath
import pytest

import gdpcli
from gdpcli.limits import Limits
from gdpcli.operators.base import Cell
from gdpcli.operators.divided_difference import EXP_DIFFERENCE
from gdpcli.options import Options
from gdpcli.reading import read_problem
from gdpcli.search.pipeline import search
from tests.lifting.support import problem, program_of

SPELLINGS = [
    "f*p/(p - q)*(exp(-q*t) - exp(-p*t))",
    "f*p*(exp(-p*t) - exp(-q*t))/(q - p)",
    "(exp(-3*q) - exp(-3*p))*(p/(2*p - 2*q))",
    "(exp(p) - exp(q))/(p - q)",
    "(2*exp(p*t) - 2*exp(t*q))*(1/(q - p))/f",
    "(exp(1 - p) - exp(1 - q))/((p - q)*f)",
    "(f - 2)*q/(p - 2*q)*(exp(-2*q*t) - exp(-p*t))",
]
RANGES = {"f": [1, 3], "p": [0, 2], "q": [0.5, 1.5], "t": [0, 2]}


def value(formula, point):
    return eval(formula, {"exp": math.exp}, point)


def operators(formula):
    columns = program_of(problem(formula, **RANGES)).columns
    return {operation.operator.name for column in columns if (operation := column.operation())}


@pytest.mark.parametrize("formula", SPELLINGS)
@pytest.mark.parametrize("sign", [1, -1])
def test_no_point_is_lost_and_the_optimum_is_proven(formula, sign):
    random, objective = Random(1), f"{sign}*({formula}) + (p - 1.7)**2 + (q - 0.6)**2"
    points = [{name: random.uniform(*ends) for name, ends in RANGES.items()} for _ in range(2000)]
    best = min(points, key=lambda point: value(objective, point))
    model = read_problem(problem(objective, **RANGES)).model
    outcome = search(model, Options(gap=0.01), Limits(), witness=list(best.values()))
    assert "divided difference" in operators(formula)
    assert outcome.status == "optimal"
    assert outcome.bound <= value(objective, best)
    assert outcome.objective == pytest.approx(value(objective, dict(zip(RANGES, outcome.point, strict=True))))


@pytest.mark.parametrize("formula", ["(exp(p) - exp(q))/(p + q)", "(exp(p) - 2*exp(q))/(p - q)"])
def test_a_true_pole_stays(formula):
    assert "divided difference" not in operators(formula)


def test_equal_rates_are_still_outside_the_domain():
    assert gdpcli.solve(problem(SPELLINGS[3], p=[1, 1], q=[1, 1])).status == "infeasible"


def test_a_tubular_reactor_makes_no_more_than_it_is_fed():
    made = "f*p/(p - q)*(exp(-q*t) - exp(-p*t)) + f*exp(-p*t)"
    wide = {"f": [0, 5], "p": [0, 100], "q": [0, 100], "t": [0, 100]}
    assert gdpcli.solve(problem(f"f - ({made})", **wide), node_limit=1).bound >= -1e-6


@pytest.mark.parametrize("box", [(-1e180, 0, -1, 0), (-1.4e12, -691.3, -698.7, -691.7)])
def test_a_tangent_holds_where_its_slope_overflows_or_underflows(box):
    cell = Cell()
    cell.xl, cell.xu, cell.yl, cell.yu = box
    with mpmath.workprec(1000):
        xs, ys = map(mpmath.mpf, (box[0], box[1] - 3)), map(mpmath.mpf, box[2:])
        points = [(x, y, (mpmath.exp(x) - mpmath.exp(y)) / (x - y)) for x, y in product(xs, ys)]
        for number in range(3):
            if EXP_DIFFERENCE.facet(cell, 1, number):
                assert all(cell.cx * x + cell.cy * y + cell.cz * z <= cell.rhs for x, y, z in points)
