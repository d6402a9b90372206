"""Slacks and multipliers. A multiplier is checked by moving its constraint and solving again."""

import math
from dataclasses import replace
from pathlib import Path

import pytest

import gdpcli
from gdpcli.explaining.linearisation import PARTIALS
from gdpcli.explaining.sensitivity import sensitivities
from gdpcli.limits import Limits
from gdpcli.model.evaluation import apply
from gdpcli.operators.table import FUNCTIONS
from gdpcli.options import Options
from gdpcli.reading import read_problem
from gdpcli.search.pipeline import search

PROBLEMS = Path(__file__).parents[2] / "problems"
BOX = {"x": [-5, 5], "y": [-5, 5]}
STEP = 1e-2


@pytest.mark.parametrize("op", sorted({*FUNCTIONS, *PARTIALS} - {"abs"}))
def test_each_derivative_matches_a_difference(op):
    at = [0.7 + (op == "acosh"), 1.3][: len(PARTIALS[op])]
    for k, partial in enumerate(PARTIALS[op]):
        up, down = (apply(op, [x + h * (j == k) for j, x in enumerate(at)]) for h in (1e-6, -1e-6))
        assert partial(*at) == pytest.approx((up - down) / 2e-6, rel=1e-6)


@pytest.mark.parametrize(
    ("objective", "row"),
    [
        ({"minimize": "x^2 + 2*y^2"}, "x + y >= 3 + t"),
        ({"minimize": "x^2 + 2*y^2"}, "3 <= x + y + t"),
        ({"maximize": "x*y + x"}, "x^2 + y^2 <= 4 + t"),
        ({"maximize": "-exp(x) - y^2"}, "x + y == 1 + t"),
        ({"minimize": "exp(x) + y^2"}, "1 == x + y + t"),
        ({"minimize": "3*abs(x - 1) + 2*y"}, "x + y >= 3 + t"),
        ({"minimize": "max(x, 2*y)"}, "x + y >= 3 + t"),
        ({"maximize": "min(x, 2*y)"}, "1000*x + 1000*y <= 3000 + t"),
        ({"minimize": "(x - 1)^2 + (y - 2)^2"}, "x + y <= 9 + t"),
    ],
)
def test_a_multiplier_is_the_rate_of_change_in_the_users_sense(objective, row):
    problem = {"parameters": {"t": 0}, "variables": BOX, **objective, "constraints": {"row": row}}
    here, up, down = (gdpcli.solve(problem, set={"t": t}, gap=1e-7, abs_gap=1e-7) for t in (0, STEP, -STEP))
    rate = (up.objective - down.objective) / (2 * STEP)
    assert here.constraints["row"]["multiplier"] == pytest.approx(rate, rel=5e-3, abs=2e-5)


def shifted(scope, row, graph, amount):
    """The scope with an amount added to the right side of one constraint, wherever that is."""
    moved = replace(row, right=graph.add("sum", (row.right, graph.constant(amount))))
    disjunctions = [
        replace(
            choice, terms=tuple(replace(t, scope=shifted(t.scope, row, graph, amount)) for t in choice.terms)
        )
        for choice in scope.disjunctions
    ]
    rows = tuple(moved if each is row else each for each in scope.constraints)
    return replace(scope, constraints=rows, disjunctions=tuple(disjunctions))


@pytest.mark.parametrize("name", ["process_synthesis", "batch_plant", "warehouses"])
def test_in_real_models_each_multiplier_lies_between_the_rates_up_and_down(name):
    model, exact = read_problem(PROBLEMS / f"{name}.yaml").model, Options(gap=1e-7)
    best = search(model, exact, Limits())
    design = [
        variable if variable.kind == "continuous" else replace(variable, lower=x, upper=x)
        for variable, x in zip(model.variables, best.point, strict=True)
    ]

    def rate(row, amount):
        moved = replace(model, variables=tuple(design), root=shifted(model.root, row, model.graph, amount))
        objective = search(moved, exact, Limits()).objective
        return ((model.sign * math.inf if objective is None else objective) - best.objective) / amount

    found = [each for each in sensitivities(model, best.point, 1e-6, Limits()) if each.binding]
    assert sum(bool(each.multiplier) for each in found) >= 4
    for row, _, _, multiplier in found:
        low, high = sorted((rate(row, STEP), rate(row, -STEP)))
        margin = 0.01 * abs(multiplier) + 2e-7 * abs(best.objective) / STEP
        assert low - margin <= multiplier <= high + margin, row.name


def test_only_enforced_constraints_are_listed_by_the_users_names(gdpsolve):
    constraints = gdpsolve("plant.yaml", "--json", "--gap", "1e-8").result["constraints"]
    assert constraints == {
        "meet": {
            "slack": pytest.approx(0, abs=1e-5),
            "binding": True,
            "multiplier": pytest.approx(4, rel=1e-3),
        },
        "large.floor": {"slack": pytest.approx(1, abs=1e-3), "binding": False, "multiplier": 0},
    }
    rows = [line.split() for line in gdpsolve("plant.yaml", "-v", "--gap", "1e-8").out.splitlines()]
    assert ["meet", "0", "4"] in rows
    assert "multiplier" not in gdpsolve("plant.yaml").out


def test_the_links_of_a_chain_are_numbered():
    result = gdpcli.solve({"variables": BOX, "maximize": "2*x", "constraints": {"span": "1 <= x <= 3"}})
    figures = {name: (row["slack"], row["multiplier"]) for name, row in result.constraints.items()}
    assert figures == {"span#1": pytest.approx((2, 0)), "span#2": pytest.approx((0, 2))}


def multipliers_at(point, **sections):
    model = read_problem({"variables": {"x": [0, 5], "y": [0, 5]}, **sections}).model
    return [each.multiplier for each in sensitivities(model, point, 1e-6, Limits())]


def test_a_point_that_is_no_local_optimum_has_no_multipliers():
    problem = {"minimize": "1e6 + x^2 + y^2", "constraints": ["x + y >= 2"]}
    assert multipliers_at([1, 1], **problem) == [pytest.approx(2)]
    assert multipliers_at([1.5, 0.5], **problem) == [None]


def test_an_infinite_slope_costs_only_the_multipliers_that_it_touches():
    assert multipliers_at([0, 1], minimize="sqrt(x) + 3*y", constraints=["x == 0", "y >= 1"]) == [None, 3]
