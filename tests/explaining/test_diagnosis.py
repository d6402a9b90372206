"""What is said of a model before it is solved."""

import pytest

from gdpcli.explaining.diagnosis import diagnose
from gdpcli.limits import Limits
from tests.lifting.support import BINARY, FREE, model_of, problem

VARIABLES = {"x": [-2, 2], "y": [-2, 2], "two": [2, 2], "far": FREE}


def findings(topic, **sections):
    diagnosis = diagnose(model_of({"variables": VARIABLES, **sections}), Limits())
    return [each.text for each in getattr(diagnosis, topic)]


@pytest.mark.parametrize(
    ("constraints", "named"),
    [
        ({"a": "x*y <= 1", "b": "x*y + x >= -1"}, ["a (product)", "b (product)"]),
        ({"inside": "x^2 + y^2 <= 4", "outside": "x^2 + y^2 >= 1"}, ["outside (power)"]),
        ({"both": "y == exp(x)"}, ["both (exp)"]),
        ({"ellipse": "x^2 + x*y + y^2 <= 1"}, []),
        ({"nested": "exp(x^2 + y) <= 3"}, []),
        ({"nested": "exp(y - x^2) <= 3"}, ["nested (power)"]),
        ({"linear": "two*x + two^3 >= y"}, []),
    ],
)
def test_each_constraint_is_named_that_leans_on_a_nonconvex_side(constraints, named):
    assert findings("nonconvex", constraints=constraints) == named


def test_the_objective_and_the_costs_are_judged_in_their_own_sense():
    terms = {"A": {"cost": "x^2"}, "B": {"cost": "sqrt(x + 2)"}, "C": ["x >= 3", "x*y >= 1"]}
    found = findings("nonconvex", maximize="y^2", disjunctions={"choice": {"terms": terms}})
    assert found == ["the objective (power)", "the cost of B (power)"]


def test_a_missing_bound_matters_only_in_a_nonconvex_term_and_if_none_can_be_derived():
    assert findings("unbounded", minimize="x*far") == [
        "far is in a nonconvex term, and has no lower or upper bound"
    ]
    assert findings("unbounded", minimize="x*far", constraints=["far^2 <= 4"]) == []
    assert findings("unbounded", minimize="far^2") == []


@pytest.mark.parametrize(
    "document",
    [
        problem("k", "k == 3e12*exp(-9e4/(8.314*T))", k=[0, 50], T=[300, 400]),
        problem("x", "x >= 0.1 - 1e12*(1 - y)", x=[0, 1], y=BINARY),
        problem("R", "R/1000 + 1e9*C <= 5", R=[100, 1e4], C=[3e-12, 1e-7]),
        problem("x*y", x=[-1e20, 1e20], y=[1700000000, 1700000010]),
    ],
)
def test_what_presolve_scales_draws_no_warning(document):
    assert diagnose(model_of(document), Limits()).scaling == ()


def test_a_range_with_too_few_doubles_is_named():
    (found,) = diagnose(model_of(problem("t", t=[1e15, 1e15 + 10])), Limits()).scaling
    assert found.text.startswith("t has a range of 10 at 1e+15")


def test_bad_scaling_is_named():
    (found,) = findings("scaling", constraints={"mixed": "1e-6*x + 1e6*y <= 1"})
    assert found.startswith("mixed has coefficients from 1e-06 to 1e+06")


def zero_by_zero(**sections):
    diagnosis = diagnose(
        model_of({"variables": {"a": [1, 3], "b": [2, 4], "x": [0, 1], "y": [0, 1]}, **sections}), Limits()
    )
    return [each.cause.partition(" is 0/0")[0] for each in diagnosis.undefined]


@pytest.mark.parametrize(
    "formula", ["(exp(a) - exp(b))/(a - b)", "a/(a - b)*(exp(-b) - exp(-a))", "(a - b)/log(a/b)", "x/(x + y)"]
)
def test_a_zero_by_zero_within_the_bounds_is_found(formula):
    assert zero_by_zero(minimize=formula) == ["the objective"]


@pytest.mark.parametrize(
    "sections",
    [
        {"minimize": "1/(a - b)"},
        {"minimize": "(a - b)/(a + b)"},
        {"minimize": "x/(x + y) if x + y > 0 else 0"},
        {"minimize": "x/y", "constraints": ["y >= 0.1"]},
        {"minimize": "(exp(a) - exp(b))/(a - b)", "constraints": ["b - a >= 0.5"]},
        {"disjunctions": {"d": {"terms": {"on": ["y >= 0.1", "x/y <= a"], "off": ["y == 0"]}}}},
    ],
)
def test_a_pole_or_a_quotient_that_is_kept_from_zero_is_no_zero_by_zero(sections):
    assert zero_by_zero(**sections) == []


def test_validate_folds_a_line_and_gives_each_finding_its_place(gdpsolve, folder):
    (folder / "mix.yaml").write_text(
        "sets: {I: 1..30}\n"
        "variables:\n"
        "  x[i in I]: [0, 1]\n"
        "  y: [0, 1]\n"
        "expressions:\n"
        "  part[i in I]: x[i]/(x[i] + y)\n"
        "maximize: y^2\n"
        "constraints:\n"
        "  mix[i in I]: part[i] <= 0.5\n"
    )
    lines = [" ".join(line.split()) for line in gdpsolve("mix.yaml", "--validate").out.splitlines()]
    assert "the objective (power) mix.yaml:7:11" in lines
    assert "mix (quotient), 30 times mix.yaml:9:16" in lines
    assert "mix.yaml:6:3: warning: part[1] is 0/0 within the bounds, as at x[1] = 0, y = 0" in lines
    assert lines[-1] == "valid: 2 nonconvex parts, 1 warning"
    (record,) = gdpsolve("mix.yaml", "--validate", "--json").records
    assert (len(record["nonconvex"]), len(record["warnings"])) == (31, 1)
    assert record["nonconvex"][1] == {"text": "mix[1] (quotient)", "place": "mix.yaml:9:16"}
