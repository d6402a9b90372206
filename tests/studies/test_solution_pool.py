"""--solutions, against the enumeration of all selections."""

import csv
import itertools
import random

import pytest

import gdpcli
import gdpcli.studies.solution_pool  # now, or it might keep a `search` that a test has replaced
from gdpcli.search.pipeline import search

# Nested, negated and inclusive terms, and a Boolean that is free to take either value.
TERMS = ("open", "fast", "slow", "a", "b")


def model(seed):
    rng = random.Random(seed)
    sense, sign = rng.choice([("minimize", ""), ("maximize", "-")])

    def term(**more):
        low = rng.uniform(0, 6)
        return {
            "cost": rng.uniform(0, 3),
            "constraints": [f"{low} <= x <= {low + rng.uniform(2, 5)}"],
            **more,
        }

    return {
        "variables": {"x": [0, 10]},
        "booleans": ["helper"],
        sense: f"{sign}(sin(x) + 0.1*x)",
        "disjunctions": {
            "site": {
                "terms": {
                    "open": term(disjunctions={"mode": {"terms": {"fast": term(), "slow": term()}}}),
                    "not open": term(),
                }
            },
            "cover": {"exclusive": False, "terms": {"a": term(), "b": term()}},
        },
    }


@pytest.mark.parametrize("seed", range(6))
def test_the_solutions_are_the_best_of_all_selections(seed):
    problem, enumerated = model(seed), {}
    for truths in itertools.product([False, True], repeat=len(TERMS)):
        fixed = gdpcli.solve(problem, fix=dict(zip(TERMS, truths, strict=True)))
        if fixed.status == "optimal":
            enumerated[truths] = fixed.objective
    ranked = sorted(enumerated.values(), reverse="maximize" in problem)

    result = gdpcli.solve(problem, solutions=100)
    found = {tuple(each["booleans"][name] for name in TERMS): each["objective"] for each in result.solutions}
    assert (result.status, len(result.solutions)) == ("optimal", len(enumerated))
    assert found == pytest.approx(enumerated, abs=2e-3)
    assert (result.objective, result.variables) == tuple(
        result.solutions[0][k] for k in ("objective", "variables")
    )

    best = gdpcli.solve(problem, solutions=2).solutions
    assert [each["objective"] for each in best] == pytest.approx(ranked[:2], abs=2e-3)


def test_a_table_shows_how_they_differ(gdpsolve, folder):
    done = gdpsolve("plant.yaml", "--set", "demand=3", "--solutions", "5", "-o", "out.csv")
    rows = [line.split() for line in done.out.partition("Best selections\n")[2].splitlines()]
    assert rows[1:] == [["1", "4"], ["2", "8", "4", "unit", "large"]]
    with (folder / "out.csv").open(encoding="utf-8-sig") as file:
        assert ["booleans.large", "false", "true"] in csv.reader(file)


@pytest.mark.parametrize(("file", "count"), [("infeasible.yaml", 0), ("unbounded.yaml", 0), ("free.yaml", 1)])
def test_a_model_without_disjunctions_has_at_most_one_selection(gdpsolve, folder, file, count):
    (folder / "free.yaml").write_text("booleans: [a, b]\nminimize: a + b\n")
    assert len(gdpsolve(file, "--solutions", "3", "--json").result["solutions"]) == count


def test_a_list_that_a_limit_cuts_short_is_not_called_optimal(gdpsolve, monkeypatch):
    def search_then_expire(model, options, limits, listener):
        outcome = search(model, options, limits, listener)
        limits.impose(0, None)
        return outcome

    monkeypatch.setattr("gdpcli.search.pipeline.search", search_then_expire)
    done = gdpsolve("plant.yaml", "--set", "demand=3", "--solutions", "2", "--json")
    assert (done.code, done.result["status"]) == (5, "time_limit")
    assert "1 of the 2 selections proven" in done.result["message"]
    assert [(each["status"], round(each["objective"])) for each in done.result["solutions"]] == [
        ("optimal", 4)
    ]
