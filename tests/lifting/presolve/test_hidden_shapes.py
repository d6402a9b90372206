"""Models that are convex, or curves of one variable, in disguise. Each is many copies of a solved case."""

import math
import re

import pytest

import gdpcli
from gdpcli.exact.rationals import UNIT
from gdpcli.lifting.lifted import Lifted
from gdpcli.limits import Limits
from gdpcli.operators.exponential import SOFTPLUS
from gdpcli.options import Options
from gdpcli.search.pipeline import search
from tests.lifting.presolve.test_presolve import assert_kept, presolved
from tests.lifting.support import model_of, problem, program_of

COPIES = 12
CASES = {
    "Cobb-Douglas": ("x + y - 4*x^0.25*y^0.25", [], {"x": [0, 50], "y": [0, 50]}, -2),
    "reciprocal monomial": ("x + y + 1/(x*y)", [], {"x": [0.1, 50], "y": [0.1, 50]}, 3),
    "posynomial": ("x^0.5/y + y/x^0.5 + x*y + 1/(x*y)", [], {"x": [0.1, 9], "y": [0.1, 9]}, 4),
    "saturation": ("x - y", ["y*(1 + x) <= 4*x"], {"x": [0, 50], "y": [0, 9]}, -1),
    "cone": ("t - 0.6*x", ["x^2 + 16 <= t^2"], {"x": [-50, 50], "t": [0, 90]}, 3.2),
    "rotated cone": ("t + y", ["x^2 + 9 <= t*y"], {"x": [-9, 9], "y": [0, 50], "t": [0, 50]}, 6),
    "square over": ("x^2/y + y", [], {"x": [2, 9], "y": [0.1, 50]}, 4),
    "norm": ("sqrt(2*x^2 + 2*x*y + y^2)", ["x + y >= 1"], {"x": [-9, 9], "y": [-9, 9]}, 1),
    "softplus": ("log(1 + exp(x)) - x/2", [], {"x": [-40, 40]}, math.log(2)),
    "log-sum-exp": ("log(exp(x) + exp(y) + exp(-x - y))", [], {"x": [-9, 9], "y": [-9, 9]}, math.log(3)),
    "revenue": ("-x*exp(-x)", [], {"x": [0, 20]}, -1 / math.e),
}


def copies(objective, constraints, variables):
    def numbered(text, k):
        return re.sub(r"\b([xyt])\b", rf"\g<1>{k}", text)

    return problem(
        " + ".join(f"({1 + k / 100})*({numbered(objective, k)})" for k in range(COPIES)),
        *(numbered(row, k) for row in constraints for k in range(COPIES)),
        **{f"{name}{k}": ends for name, ends in variables.items() for k in range(COPIES)},
    )


@pytest.mark.parametrize("name", CASES)
def test_fewer_nodes_than_copies_close_the_gap(name):
    *parts, optimum = CASES[name]
    result = gdpcli.solve(copies(*parts), node_limit=COPIES - 1)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(optimum * sum(1 + k / 100 for k in range(COPIES)), rel=1e-4)


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize(("unit", "origin"), [(1e-4, 0), (1e5, 0), (-1, 0), (1, 1000)])
def test_the_answer_is_the_same_in_other_units_and_no_step_loses_it(name, unit, origin):
    objective, constraints, variables, optimum = CASES[name]

    def moved(text):
        return re.sub(r"\b([xyt])\b", rf"((\1 - {origin})/({unit}))", text)

    ranges = {x: sorted(origin + unit * end for end in ends) for x, ends in variables.items()}
    model = model_of(problem(moved(objective), *map(moved, constraints), **ranges))
    outcome = search(model, Options(), Limits())
    assert (outcome.status, outcome.objective) == ("optimal", pytest.approx(optimum, rel=1e-4))
    assert outcome.bound <= optimum + 1e-9
    assert search(model, Options(), Limits(), witness=outcome.point).status == "optimal"


def test_the_largest_box_is_a_cube():
    sides = [f"x{k}" for k in range(COPIES)]
    document = problem(f"-{'*'.join(sides)}", f"{' + '.join(sides)} <= 24", **{x: [0, 9] for x in sides})
    result = gdpcli.solve(document, node_limit=50)
    assert (result.status, result.objective) == ("optimal", pytest.approx(-(2**COPIES), rel=1e-4))


def test_a_covariance_whose_digits_are_cut_is_all_but_convex():
    loads = [math.sin(k) + 2 for k in range(COPIES)]
    risk = " + ".join(f"{a * b:.5f}*x{i}*x{j}" for i, a in enumerate(loads) for j, b in enumerate(loads))
    shares = {f"x{k}": [0, 1] for k in range(COPIES)}
    result = gdpcli.solve(problem(risk, f"{' + '.join(shares)} == 3", **shares), node_limit=3)
    assert (result.status, result.objective) == (
        "optimal",
        pytest.approx(sum(sorted(loads)[:3]) ** 2, rel=1e-4),
    )


def operators(document):
    return sorted(operator.name for operator in Lifted(presolved(program_of(document))).operators)


def test_a_sum_of_functions_of_one_variable_is_one_curve():
    assert operators(problem("sin(x) + exp(x/3) + y", "x*y >= 1", x=[0, 5], y=[0, 3])) == ["curve", "product"]


def test_a_piece_that_something_else_uses_stays():
    document = problem("x*exp(-x) + y", "y*exp(-x) >= 0.1", x=[0, 5], y=[0, 30])
    assert operators(document) == ["exp", "product", "product"]


@pytest.mark.parametrize("formula", ["x*sin(x^2)", "sqrt(x)*exp(-x)", "exp(x)/(x - 1)"])
def test_too_many_turns_an_infinite_slope_or_a_pole_leave_the_pieces(formula):
    assert "curve" not in operators(problem(formula, x=[0, 30]))


def test_a_softplus_far_out_is_not_undefined():
    terms = {"A": ["x == -800", "y == 0"], "B": ["x >= 1", "y >= 1"]}
    program = program_of(problem("log(exp(x) + exp(y))", terms=terms, x=[-800, 5], y=[0, 5]))
    assert SOFTPLUS.exact(800 * UNIT, 0) > 799
    assert_kept(presolved(presolved(program)), [-800, 0, 1, 0], 0)


@pytest.mark.parametrize(
    ("document", "optimum"),
    [
        (
            problem(
                "x + y",
                "sqrt(2)*sqrt(3)*x*y - sqrt(6)*z*y + x + y >= 1",
                "x == z",
                x=[0, 3],
                y=[0, 3],
                z=[0, 3],
            ),
            1,
        ),
        (problem("log(exp(-1e8*x) + exp(y)) + y", x=[0.5, 1], y=[0, 5]), 0),
        (
            problem(
                "sqrt(0.3333333333333333*x^2 - 0.6666666666666666*x*y + 0.3333333333333334*y^2)",
                "x + y >= 1",
                x=[0, 1000],
                y=[0, 1000],
            ),
            0,
        ),
    ],
)
def test_numbers_that_cancel_are_left_alone(document, optimum):
    result = gdpcli.solve(document, node_limit=20_000)
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum, abs=1e-6))
