"""`unbounded` comes with a feasible point and a proof, and never without."""

import pytest

import gdpcli
from gdpcli.search.rays import is_unbounded
from tests.bounding.support import bounder_of
from tests.lifting.support import FREE, POSITIVE, problem, program_of, whole

ARC = 0.3, 0.91**0.5


@pytest.mark.parametrize(
    "document",
    [
        problem("-x - y", "x - y <= 1", "y - x <= 1", x=POSITIVE, y=POSITIVE),
        problem("-n", "n == 2*k", n=whole(0, None), k=whole(0, None)),
        problem("x^3 + x^2", x=FREE),
        problem("x + y", "x*y >= 1", x=FREE, y=FREE),
        problem("-log(x)", x=[1, None]),
        problem("log(x)", x=[0, 1]),
        problem("1/x", x=[-1, 1]),
        problem("x", terms={"A": ["x >= 0"], "B": ["exp(x) <= 1"]}, x=FREE),
    ],
    ids=lambda document: document["minimize"],
)
def test_it_is_proven(document):
    result = gdpcli.solve(document, node_limit=5000)
    assert (result.status, result.bound) == ("unbounded", None)
    assert result.variables
    assert result.max_violation <= 1e-6


@pytest.mark.parametrize(
    ("document", "point"),
    [
        (problem("y*(x^2 + w^2 - 1)", "x^2 + w^2 == 1", y=FREE, x=[0, 2], w=[0, 2]), (1, 0.6, 0.8 + 1e-9)),
        (problem("x*y - w*y", "exp(x) == exp(w)", y=FREE, x=[0, 2], w=[0, 2]), (1, 1, 1 + 1e-8)),
        (
            problem("-log(1 + y*(x^2 + w^2 - 1)^2)", "x^2 + w^2 == 1", y=POSITIVE, x=[0, 1], w=[0, 1]),
            (1, *ARC),
        ),
        *(
            (
                problem("-y", "x^2 + w^2 == 1", f"x^2 + w^2 - 1 {row}", y=[1, None], x=[0, 1], w=[0, 1]),
                (1.5, *ARC),
            )
            for row in ("<= 2/y^2 - 1/y", ">= 1/y - 2/y^2")
        ),
        (problem("x^0.3 - x^0.1*x^0.2", x=[1, None]), (1,)),
        (problem("-x", "sin(x) + x/10 <= 5", x=POSITIVE), (0,)),
        (problem("-x", "sqrt(9 - x) >= 0", x=POSITIVE), (0,)),
        (problem("-tanh(x)", x=FREE), (0,)),
        (problem("x^2 - 1e6*x", x=FREE), (0,)),
        (problem("log(x)", x=[1e-30, 1]), (1e-30,)),
        (problem("-x", "(1/x + y)^x <= 2", x=[0, None], y=[-1, 1]), (0.5, 1)),
    ],
    ids=lambda value: value["minimize"] if isinstance(value, dict) else "",
)
def test_no_curve_is_found_where_the_objective_is_bounded(document, point):
    bounder = bounder_of(program_of(document))
    bounder.lp.rays.append([0.0, 1.0] + [0.0] * bounder.lifted.entries)
    assert not is_unbounded(bounder, list(map(float, point)))


def test_an_unbounded_relaxation_of_an_infeasible_model_proves_nothing():
    result = gdpcli.solve(problem("-z", "x*y >= 4.01", "x + y <= 4", x=[0, 9], y=[0, 9], z=FREE))
    assert result.status == "infeasible"


def test_a_search_that_cannot_decide_ends_and_names_the_variable_to_bound():
    result = gdpcli.solve(problem("-x", "sin(x) >= 0.5", x=POSITIVE), node_limit=50_000)
    assert (result.status, result.bound) == ("unproven", None)
    assert "x has no upper bound" in result.message
