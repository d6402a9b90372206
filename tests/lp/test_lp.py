"""The simplex and its safe bounds, against HiGHS and against exact arithmetic."""

import math
import random
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from gdpcli.bounding.box import Branch
from gdpcli.lp.descent import steepest_descent
from gdpcli.lp.fallback import Fallback
from gdpcli.lp.stacked import StackedProgram
from gdpcli.numerics.arithmetic import COMPILED
from tests.bounding.support import bounder_of
from tests.lp.linear_programs import Linear, random_linear

KINDS = ["plain", "degenerate", "infeasible", "open"]


def assert_solved(bounder, linear):
    optimum, bound = linear.optimum(), bounder.relax(math.inf, 0)
    assert bound == pytest.approx(optimum, rel=1e-7, abs=1e-7)
    assert bounder.lp.unbounded == (optimum == -math.inf)
    if math.isfinite(optimum):
        point = bounder.point()[1:]
        assert linear.holds(point, 1e-6)
        assert sum(c * x for c, x in zip(linear.costs, point, strict=True)) == pytest.approx(
            optimum, abs=1e-6
        )
    return optimum


def without_fixed_columns(linear):
    """A row of fixed columns alone is left to propagation, which these tests do not run."""
    return replace(linear, bounds=[(lower, max(upper, lower + 1)) for lower, upper in linear.bounds])


@pytest.mark.parametrize("kind", KINDS)
def test_the_bound_is_the_optimum(monkeypatch, kind):
    run, asked = Fallback.run, []
    monkeypatch.setattr(Fallback, "run", lambda highs, matrix: asked.append(matrix) or run(highs, matrix))
    rng, optima, fallbacks = random.Random(kind), [], 0
    for _ in range(120):
        linear = without_fixed_columns(random_linear(rng, kind))
        bounder = bounder_of(linear.program())
        optima.append(assert_solved(bounder, linear))
        fallbacks += bounder.matrix in asked and optima[-1] > -math.inf
    assert fallbacks <= 2, "HiGHS has been compared with itself"
    assert (optima.count(math.inf) > 10) == (kind == "infeasible")
    assert (optima.count(-math.inf) > 10) == (kind == "open")


@pytest.mark.parametrize("kind", ["plain", "degenerate"])
def test_larger_programs(kind):
    rng = random.Random(kind)
    for _ in range(20 if COMPILED else 3):
        linear = without_fixed_columns(random_linear(rng, kind, 120))
        assert_solved(bounder_of(linear.program()), linear)


@pytest.mark.parametrize("kind", ["plain", "degenerate", "open"])
def test_warm_starts_down_a_branch(kind):
    rng = random.Random(kind)
    for _ in range(30):
        linear = without_fixed_columns(random_linear(rng, kind))
        bounder = bounder_of(linear.program())
        for _ in range(6):
            if not math.isfinite(assert_solved(bounder, linear)):
                break
            k = rng.randrange(len(linear.costs))
            (lower, upper), value = linear.bounds[k], bounder.point()[k + 1]
            step = min(upper - lower, 2) / 4
            linear.bounds[k] = (
                (value + step, upper) if upper - value > value - lower else (lower, value - step)
            )
            assert bounder.enter(bounder.save(), [Branch(k + 1, *linear.bounds[k])])


def test_a_solve_that_stops_early_still_has_a_true_bound():
    rng = random.Random(5)
    for _ in range(60):
        linear = without_fixed_columns(random_linear(rng, "plain"))
        optimum = linear.optimum()
        enough = optimum - rng.choice((0.01, 1, 5))
        assert enough <= bounder_of(linear.program()).relax(enough, 0) <= optimum + 1e-9


def test_a_bound_is_safe_in_exact_arithmetic_when_rows_are_all_but_parallel():
    """The costs are the sum of two rows, so the optimum is the sum of their sides, at their crossing."""
    rng = random.Random(6)
    for _ in range(200):
        scale = 2.0 ** rng.randint(-20, 20)
        a, b, tilt = rng.randint(1, 999), rng.randint(1, 999), 2.0 ** -rng.randint(0, 30)
        x, y = rng.uniform(-1, 1), rng.uniform(-1, 1)
        rows = [(row, row[0] * x + row[1] * y, math.inf) for row in ([a * scale, b], [a * scale, b + tilt])]
        linear = Linear([2 * a * scale, 2 * b + tilt], [(-1e3, 1e3)] * 2, rows)
        exact = sum(Fraction(side) for _, side, _ in rows)
        bound = bounder_of(linear.program()).relax(math.inf, 0)
        assert exact - 1e-5 * (a * scale + b) <= bound
        assert Fraction(bound) <= exact


@pytest.mark.parametrize("array", ["cost", "value", "row_upper", "column_lower"])
def test_highs_is_given_no_nan(array):
    bounder = bounder_of(Linear([1, 2], [(0, 3), (0, 3)], [([1, 1], 1, 4)], integers=1).program())
    bounder.relaxation.build([])
    assert bounder.lp.highs.solve(bounder.matrix, False).status == "optimal"
    getattr(bounder.matrix, array)[0] = math.nan
    assert bounder.lp.highs.solve(bounder.matrix, False).status == "failed"
    assert bounder.solve_milp(0.01, 10) is None


@pytest.mark.parametrize("bad", [math.nan, math.inf])
def test_the_other_programs_in_highs_take_finite_coefficients_alone(bad):
    assert not StackedProgram(2, is_strict=False).push([0, 1], [1.0, bad], 0.0, 1.0)
    steps = [(-1.0, 1.0)] * 2
    assert steepest_descent({0: 1.0}, [({0: 1.0, 1: 2.0}, (0.0, math.inf))], steps, 1.0).gain == 1
    with np.errstate(invalid="ignore"):
        assert steepest_descent({0: 1.0}, [({0: 1.0, 1: bad}, (0.0, math.inf))], steps, 1.0) is None
