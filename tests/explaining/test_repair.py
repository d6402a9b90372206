"""`--repair`: what it names, the least changes, and the best plan under them."""

import math
from dataclasses import replace

import pytest

import gdpcli
from gdpcli.errors import ProblemError
from gdpcli.events import Outcome
from gdpcli.explaining.repair import least

PLOT = {
    "variables": {"x": [0, 10], "y": [0, 10]},
    "minimize": "x + 2*y",
    "constraints": {"area": "x*y >= 36", "fence": "x + y <= 10"},
}
HOURS = {
    "sets": {"T": ["2026-01-16 05:00", "2026-01-16 06:00", "2026-01-16 07:00"], "S": ["a=b", "Portland, OR"]},
    "variables": {"q[s in S, t in T]": [0, 4], "free": "continuous"},
    "booleans": ["flag"],
    "constraints": {"heat[s in S, t in T]": "q[s, t] >= (5 if s == first(S) and t == last(T) else 3)"},
    "logic": {"rule": "flag"},
    "disjunctions": {"pick": {"terms": {"up": {"constraints": {"cap": "free <= 1"}}, "down": ["free <= 0"]}}},
}


def repaired(document, repair, **settings):
    result = gdpcli.solve(document, repair=repair, **settings)
    assert (result.status, result.objective, result.variables) == ("infeasible", None, {})
    return result.repair


def small(constraints, objective="x", **variables):
    return {"variables": {"x": [0, 10]} | variables, "minimize": objective, "constraints": constraints}


@pytest.mark.parametrize(
    ("repair", "changes"),
    [
        ("area", {"area": -11}),
        (["area", "fence"], {"fence": 2}),
        ({"area": 1, "fence": 10}, {"area": -11}),
        ("all", {"fence": 2}),
        (["fence=1", "all"], {"area": -11}),
        (["x", "y.lower"], {"x.lower": -6, "y.lower": -6}),
    ],
)
def test_the_weights_decide_what_changes(repair, changes):
    found = repaired(PLOT, repair)
    assert (found["status"], found["changes"]) == ("optimal", pytest.approx(changes, rel=1e-2))


def test_under_all_a_change_counts_by_the_size_of_its_constraint():
    document = small({"need": "100*x >= 800", "cap": "x <= 6", "pair": "x <= y"}, y=[0, 1000])
    assert repaired(document, "all")["changes"] == {"need": -200}
    assert repaired(document, ["need", "cap"])["changes"] == {"cap": 2}


@pytest.mark.parametrize(
    ("constraints", "name", "changes"),
    [
        ({"c": "x == 12"}, "c", {"c": -2}),
        ({"c": "12 == x"}, "c", {"c": 2}),
        ({"c": "11 <= x <= 20"}, "c", {"c#1": 1}),
        ({"c": "8 <= x <= 5"}, "c#2", {"c#2": 3}),
        ({"c": "x <= -1 or x >= 13"}, "c", {"c#1": 1}),
        ({"c": "x <= 20 and x >= 12"}, "c", {"c#2": -2}),
        ({"c": "(x if x >= 4 else 20) <= 3"}, "c", {"c": 1}),
        (["x >= 0", "x >= 8 + k for k in 1..3"], "constraints[2]", {"constraints[2][3]": -1}),
        ({"c": "x >= 123456789"}, "x", {"x.upper": 123456779}),
        ({"c": "3*x >= 31"}, "x", {"x.upper": 0.3333333334}),
    ],
)
def test_a_change_is_added_to_the_right_side_as_written(constraints, name, changes):
    found = repaired(small(constraints), name)
    assert (found["status"], found["changes"]) == ("optimal", changes)


def test_the_plan_is_the_best_under_the_changes_and_has_its_terms():
    terms = {
        "small": {"cost": 1, "constraints": {"cap": "x <= 3"}},
        "large": {"cost": 5, "constraints": {"cap": "x <= 6"}},
    }
    document = small({"need": "x >= 7"}, "x - y", y=[0, 2]) | {"disjunctions": {"size": {"terms": terms}}}
    found = repaired(document, ["small.cap", "large.cap"])
    assert (found["changes"], found["objective"], found["variables"]) == (
        {"large.cap": 1},
        10,
        {"x": 7, "y": 2},
    )
    assert found["booleans"] == {"small": False, "large": True}
    assert repaired(document, ["small.cap", "large.cap=5"])["changes"] == {"small.cap": 4}
    assert repaired(document, "all")["changes"] == {"need": -1}


def test_a_bound_moves_far_if_that_is_cheaper_than_a_repair_nearby():
    document = small({"c": "0.001*x >= 1"})
    assert repaired(document, ["x", "c=10000"])["changes"] == {"x.upper": 990}


def test_a_repair_keeps_the_objective_defined():
    assert repaired(small({"c": "x <= -1"}, "sqrt(x - 2)"), "c")["changes"] == {"c": 3}


def test_it_says_when_the_named_parts_cannot_help():
    found = repaired(small({"need": "x >= 12", "other": "y <= 1"}, y=[0, 2]), ["other", "y"])
    assert (found["status"], found["changes"], found["objective"]) == ("infeasible", {}, None)
    assert found["message"] == "no change of the named parts makes the model feasible"


def test_it_says_when_the_plan_is_unbounded():
    found = repaired(small({"c": "x >= 12"}, "-y", y=[0, "inf"]), "c")
    assert (found["status"], found["changes"]) == ("unbounded", {"c": -2})


def test_changes_that_are_not_proven_least_are_not_called_so(monkeypatch):
    def stopped(repairer, reach, within=least.Repairer._within):
        return replace(within(repairer, reach), status="node_limit", message="it stopped", bound=1.0)

    monkeypatch.setattr(least.Repairer, "_within", stopped)
    found = repaired(small({"c": "x >= 12"}), "c")
    assert (found["status"], found["changes"]) == ("node_limit", {"c": -2})
    assert found["message"] == "smaller changes may be enough, though none below 50% of these (it stopped)"


def test_a_search_that_fails_for_want_of_bounds_proves_nothing(monkeypatch):
    def stuck(_repairer, reach):
        return Outcome("unproven", "x has no upper bound") if reach == math.inf else Outcome("infeasible")

    monkeypatch.setattr(least.Repairer, "_within", stuck)
    found = repaired(small({"c": "x >= 12"}), "x")
    assert (found["status"], found["message"]) == ("unproven", f"no repair was found: {least.WITHOUT_BOUNDS}")


def test_on_a_feasible_model_it_does_nothing():
    result = gdpcli.solve(small({"c": "x >= 2"}), repair="all")
    assert (result.status, result.objective, result.repair) == ("optimal", 2, None)


@pytest.mark.parametrize(
    ("name", "status"),
    [
        ("heat[a=b, 2026-01-16T07:00:00]", "optimal"),
        ("heat[a=b,2026-01-16 07:00]=2", "optimal"),
        ("heat[*, 2026-01-16 06:00..2026-01-16T07:00]", "optimal"),
        ("heat[*, 2026-01-16 05:00..2026-01-16 06:00]", "infeasible"),
        ("heat['Portland, OR', *]", "infeasible"),
        ("heat[Portland, OR, 2026-01-16 07:00]", "infeasible"),
    ],
)
def test_subscripts_may_be_spelt_in_any_way(name, status):
    found = repaired(HOURS, name)
    changes = {"heat[a=b,2026-01-16 07:00]": -1} if status == "optimal" else {}
    assert (found["status"], found["changes"]) == (status, changes)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("haet", "did you mean 'heat'?"),
        ("cap", "did you mean 'up.cap'?"),
        ("heat[a=b, 2026-01-16 08:00]", "has no instance"),
        ("up.cap[1]", "it has no subscripts"),
        ("flag", "it is a Boolean"),
        ("free", "a variable without such a bound"),
        ("rule", "logic, which has no right side"),
        ("pick", "it is a disjunction"),
        ("heat=0", "a number above 0"),
        ("heat=nan", "a number above 0"),
    ],
)
def test_a_bad_name_is_an_error(name, text):
    with pytest.raises(ProblemError) as caught:
        gdpcli.solve(HOURS, repair=name)
    assert str(caught.value).startswith(f"--repair {name}: error: ")
    assert text in str(caught.value)


def test_the_suggested_flags_work_and_the_result_stays_infeasible(gdpsolve, folder):
    (folder / "list.yaml").write_text(
        "variables: {x: [0, 10]}\nminimize: x\nconstraints: [x >= 1, x >= 12]\n"
    )
    assert gdpsolve("list.yaml").out.endswith("  --repair 'constraints[2]'\n")
    done = gdpsolve("list.yaml", "--repair", "constraints[2]", "--report", "page.html")
    assert done.code == 3
    assert "constraints[2]  2 short on the left  12 becomes 10" in done.out
    assert "The best plan after the repair: objective 10" in done.out
    assert "<td>12 becomes 10</td>" in (folder / "page.html").read_text()
    assert gdpsolve("list.yaml", "--repair", "x", "--json").result["repair"]["changes"] == {"x.upper": 2}
