"""The oracle reads the manual's examples rightly, and catches results that disagree with the text."""

from dataclasses import replace

import pytest

import gdpcli
from tests.conditions import oracle
from tests.conditions.oracle import Fraction


def values(formula, x):
    point = {"x": Fraction(x)}
    return [objective for _, objective in oracle.readings({"minimize": formula}, point)]


@pytest.mark.parametrize(
    ("formula", "x", "expected"),
    [
        ("-x^2 + 2*x - 1/2", 3, [-3.5]),
        ("1 if x > 5 else 2 if x == 5 else 3", 5, [2]),
        ("1 if 0.1 + 0.2 <= x < inf else 0", "0.3", [1]),
        ("1 if x > 0 and log(x) > 1 else 0", 0, [0]),
        ("1 if sqrt(x)^2 == 2 else 0", 2, [1]),
        ("floor(x) + ceil(x) + sign(x)", "-1.5", [-4]),
        ("piecewise(x, (0, 0), (4, 8), (4, 2)) + piecewise(x, (0, 0), (4, 8), (4, 2))", 4, [16, 4]),
        ("piecewise(x, (0, 0), (4, 8))", 5, []),
        ("1/x", 0, []),
    ],
)
def test_a_formula_has_its_values(formula, x, expected):
    assert values(formula, x) == expected


def test_a_result_that_differs_from_the_text_is_caught():
    document = {
        "variables": {"x": [0, 9]},
        "expressions": {"fee": "7 if x >= 5 else 0"},
        "minimize": "fee + x",
        "constraints": ["x >= 5"],
    }
    result = gdpcli.solve(document)
    assert oracle.misreported(document, result) == ""
    assert "objective is 12" in oracle.misreported(document, replace(result, objective=5))
    assert "expression fee" in oracle.misreported(document, replace(result, expressions={"fee": 0}))
    assert "not feasible" in oracle.misreported(document, replace(result, variables={"x": 4.9999999}))
