"""An export keeps every point of the model, however large or small its numbers."""

import math

import pytest

import gdpcli
from gdpcli.limits import Limits
from gdpcli.model.evaluation import Evaluator
from gdpcli.reading import read_problem
from gdpcli.request import Request
from tests.exchange.support import FORMS, ROOT, export
from tests.lifting.support import FREE, problem

FILES = sorted((ROOT / "tests" / "magnitudes").glob("*.yaml"))


@pytest.mark.parametrize(
    ("formula", "x", "value"),
    [
        ("tanh(x)", 1000, 1),
        ("tanh(x)", -1000, -1),
        ("tanh(x)", 0.3, math.tanh(0.3)),
        ("asinh(x)", -1e12, math.asinh(-1e12)),
        ("asinh(x)", 0.3, math.asinh(0.3)),
        ("acosh(x)", 1.5, math.acosh(1.5)),
        ("atanh(x)", -0.3, math.atanh(-0.3)),
        ("log2(x)", 8, 3),
        ("min(x, 1e16)", 0.3, 0.3),
        ("max(-1e16, x)", 0.3, 0.3),
        ("min(x, 1e16)", 3e16, 1e16),
        ("min(x, 2)", 1e17, 2),
    ],
)
@pytest.mark.parametrize("bounds", [FREE, [-1e18, 1e18]])
def test_a_rewritten_function_keeps_its_value_in_doubles(formula, x, value, bounds):
    model = Request().read(export(problem(formula, x=bounds), "model.nl"), Limits()).model
    assert Evaluator(model.graph, [x])(model.objective) == pytest.approx(value, rel=1e-14)


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
@pytest.mark.parametrize(("name", "form"), [("flat.yaml", "auto"), *(("model.nl", form) for form in FORMS)])
def test_the_answer_stays(path, name, form):
    expect, result = read_problem(path).expect, gdpcli.solve(export(path, name, form), node_limit=5000)
    assert result.status == expect["status"]
    assert (result.objective or 0) == pytest.approx(expect.get("objective", 0), rel=2e-4)


def test_a_flat_file_keeps_what_was_folded():
    terms = {"run": ["3*x >= 1"], "idle": {"cost": 1}}
    flat = export(problem("x", "x <= 1/3", terms=terms, x=["1/7", "pi"]), "flat.yaml")
    assert all(text in flat.read_text() for text in ("x <= 1/3", "1/7", "pi"))


@pytest.mark.parametrize("form", FORMS)
def test_a_derived_bound_is_not_rounded_inward(form):
    terms = {"early": ["t <= 5"], "late": ["t >= 6"]}
    document = problem("1700000000000 - t", "t <= 1700000000000.1", terms=terms, t=[0, 1e13])
    assert gdpcli.solve(export(document, "model.nl", form)).objective == pytest.approx(-0.1, rel=1e-3)
