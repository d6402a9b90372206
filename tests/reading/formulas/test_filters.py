"""A filter in an inner loop keeps its meaning, and its work grows in step with the set."""

from random import Random

import pytest

from gdpcli import ProblemError
from gdpcli.model.evaluation import Evaluator
from gdpcli.reading import ceilings, read_problem
from gdpcli.reading.formulas import filters

FILTERS = [
    "t - 3 <= u <= t",
    "u > t and u < t + 2.5",
    "t - u <= 2 and 0 < t - u",
    "-2*u >= -2*t - 4 and u >= t",
    "u == t + 1",
    "ord(t, T) - 3 <= ord(u, T) < ord(t, T)",
    "(t, u) in ARCS",
    "(u, t) in ARCS and u != 7",
    "u in NEXT[t]",
]
NOT_MONOTONE = [
    "u*u <= t",
    "10/u <= t",
    "mod(u, 7) <= 2 and u <= t",
    "u != t",
    "u <= t or u >= 2*t",
    "d[u] <= t",
]


def document(formula, members):
    return {
        "sets": {
            "T": members,
            "ARCS": "(a, a + k) for a in T for k in 1..2",
            "NEXT[a in T]": "a + k for k in 1..2",
        },
        "parameters": {"d[t in T]": "mod(37*t, 11) + 1"},
        "variables": {"x": [0, 1]},
        "expressions": {"e[t in T]": formula},
    }


def values(formula, members):
    model = read_problem(document(formula, members)).model
    value = Evaluator(model.graph, [0.5])
    return [value(formula) for _, formula in model.expressions], model.graph.nodes, model.sequences


@pytest.mark.parametrize("members", ["1..60", Random(0).sample(range(1, 99), 60)], ids=["rising", "shuffled"])
@pytest.mark.parametrize("test", FILTERS + NOT_MONOTONE)
def test_the_model_is_that_of_trying_every_member(monkeypatch, test, members):
    formula = f"sum(u*d[u]*x for u in T if {test})"
    narrowed = values(formula, members)
    monkeypatch.setattr(filters, "FEWEST_MEMBERS", 10**9)
    assert narrowed == values(formula, members)
    assert any(narrowed[0])


@pytest.mark.parametrize(
    "formula",
    [
        *(f"sum(d[u] for u in T if {test})" for test in FILTERS),
        "sum(d[u] for u in 1..2000 if t - 1 <= u <= t)",
        "d[t]/sum(d[u] for u in T)",
    ],
)
def test_the_steps_of_expansion_are_far_fewer_than_the_square(monkeypatch, formula):
    monkeypatch.setattr(ceilings, "STEPS", 200_000)
    assert len(values(formula, "1..2000")[0]) == 2000


def test_a_sum_that_is_remembered_tells_a_variable_from_an_equal_number():
    functions = {"f(a, unused)": "sum(a for k in 1..2)"}
    expressions = {
        f"e{k}": f"f({argument}, 0)" for k, argument in enumerate(["0", "x", "1", "y", "1/3", "2"])
    }
    variables = {"x": [0, 9], "y": [0, 9]}
    model = read_problem({"variables": variables, "functions": functions, "expressions": expressions}).model
    value = Evaluator(model.graph, [5, 7])
    assert [value(formula) for _, formula in model.expressions] == pytest.approx([0, 10, 2, 14, 2 / 3, 4])


def test_a_fault_in_a_filter_keeps_its_place():
    with pytest.raises(ProblemError, match=r"d\[0\]"):
        values("sum(x for u in T if u <= d[t - 1])", "1..60")
