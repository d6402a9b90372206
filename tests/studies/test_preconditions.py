"""Studies at their edges: objectives without a value, wide gaps, early ends, and labels out of order."""

import pandas
import pytest

import gdpcli
from gdpcli import steps
from gdpcli.events import UNFINISHED, Outcome
from gdpcli.limits import Limits
from gdpcli.options import Options
from gdpcli.reading import read_problem
from gdpcli.snapshot import Snapshot
from gdpcli.studies.searches import Portion

WHOLE = {"type": "integer", "bounds": [0, 3]}
BLEND = {
    "variables": {"x": [0, 10], "y": [0, 10]},
    "minimize": ["x + 2*y", "3*x + y"],
    "constraints": {"need": "x + y >= 10"},
}
SQUARE = {
    "sets": {"N": "1..2"},
    "parameters": {"p[i in N, j in N]": 0},
    "variables": {"x[i in N, j in N]": [0, 9]},
    "minimize": "sum(x[i, j] for i in N for j in N)",
    "constraints": ["x[i, j] >= p[i, j] for i in N for j in N"],
}


def data_of(members, value, heading="i in I", **keywords):
    model = {
        "sets": {"I": members},
        "parameters": {f"p[{heading}]": 1},
        "booleans": [],
        "expressions": {f"e[{heading}]": f"p[{heading.removesuffix(' in I').strip('()')}]"},
        "cases": {"dear": {"set": {"p*": 2, "p[a]": 7, "p[a]+": 1}}},
    }
    return list(gdpcli.solve(model, set=value, **keywords).expressions.values())


def test_a_front_whose_ends_are_within_the_gap():
    result = gdpcli.solve({"variables": {"x": [0, 5]}, "maximize": ["-x", "10 + x"]}, pareto=4, gap=0.1)
    assert (result.status, result.front[0]["objectives"]) == ("optimal", pytest.approx([0, 10], abs=1e-6))


def test_a_front_begins_where_the_second_objective_has_a_value():
    result = gdpcli.solve({"variables": {"n": WHOLE}, "minimize": ["n", "6/n"]}, pareto=4)
    assert [each["objectives"] for each in result.front] == [[1, 6], [2, 3], [3, 2]]
    assert (result.status, result.objective, result.bound) == ("optimal", 1, pytest.approx(1, rel=1e-4))


def test_no_front_is_proven_without_a_point():
    result = gdpcli.solve({"variables": {"n": WHOLE}, "minimize": ["n", "sqrt(n - 5)"]}, pareto=4)
    assert (result.status, result.front) == ("unproven", [])


def test_the_first_point_is_not_optimal_until_its_ties_are_broken():
    sent = []
    steps.Steps(read_problem(BLEND).model, Options(pareto=2), Limits(), 0, Snapshot(0), sent.append).take(
        False
    )
    points = [point for each in sent if isinstance(each, Snapshot) for point in each.selections or ()]
    assert {each.status for each in points if each.point == (10, 0)} == {UNFINISHED}


def test_a_front_takes_more_than_its_share_for_a_first_point(monkeypatch):
    search = steps.pipeline.search

    def slow(model, options, limits, listener):
        is_shared = isinstance(limits, Portion)
        return Outcome("time_limit") if is_shared else search(model, options, limits, listener)

    monkeypatch.setattr(steps.pipeline, "search", slow)
    assert len(gdpcli.solve(BLEND, pareto=3).front) == 3


def test_the_multipliers_are_those_of_the_first_objective():
    result = gdpcli.solve(BLEND)
    assert (result.warnings, result.constraints["need"]["multiplier"]) == ([], pytest.approx(1))


@pytest.mark.parametrize(
    "objective", ["c[k]", "mod(7, k - 4)", ["y", "c[k]"], ["y", "sqrt(3 - k) if y < 5 else sqrt(2 - k)"]]
)
def test_a_conflict_and_its_repair_heed_the_objectives_domain(objective):
    model = {
        "sets": {"I": "1..3"},
        "parameters": {"c[i in I]": [9, 8, 1]},
        "variables": {"k": {"type": "integer", "bounds": [1, 4]}, "y": [0, 9]},
        "minimize": objective,
        "constraints": {"high": "k >= 4", "other": "y >= 1"},
    }
    result = gdpcli.solve(model, repair="high")
    assert (result.conflict, result.conflict_is_minimal) == (["high"], True)
    assert (result.repair["status"], result.repair["changes"]) == ("optimal", {"high": -1})


def test_a_repairs_plan_heeds_the_later_objectives():
    model = {"variables": {"x": [0, 1], "y": [0, 9]}, "minimize": ["x", "-y"], "constraints": {"a": "x >= 2"}}
    assert gdpcli.solve(model, repair="a").repair["variables"] == pytest.approx({"x": 1, "y": 9})


def test_a_case_does_not_scale_what_it_goes_on_to_set():
    assert data_of(["a", "b"], None, case="dear") == [8, 2]


def test_the_levels_of_a_series_go_by_their_names():
    table = pandas.DataFrame({"j": [1, 1, 2, 2], "i": [1, 2, 1, 2], "p": [1, 3, 2, 4]})
    series = table.set_index(["j", "i"])["p"]
    for keywords in ({"set": {"p": series}}, {"fix": {"x": series}}):
        assert list(gdpcli.solve(SQUARE, **keywords).variables.values()) == pytest.approx([1, 2, 3, 4])


@pytest.mark.parametrize(("labels", "error"), [("baX", "'X' is outside the set"), ("baa", "a label twice")])
def test_a_series_that_is_read_in_order_says_why(labels, error):
    model = {"sets": {"I": ["a", "b", "c"]}, "parameters": {"p[i in I]": 1}, "variables": {"x": [0, 1]}}
    (warning,) = gdpcli.solve(model, set={"p": pandas.Series([2, 1, 3], index=list(labels))}).warnings
    assert error in warning


def test_a_tuple_key_may_begin_with_default():
    values = {("default", "a"): 1, ("b", "default"): 2}
    assert data_of(list(map(list, values)), {"p": values}, "(i, j) in I") == [1, 2]


def test_changes_may_be_a_row_of_a_table():
    assert data_of(["a", "b"], pandas.Series({"p*": 3})) == [3, 3]
    with pytest.raises(gdpcli.ProblemError, match="set must be a mapping"):
        data_of(["a"], ["p"])
    with pytest.raises(gdpcli.ProblemError, match="not labelled by their members"):
        gdpcli.solve(SQUARE, fix={"x": pandas.DataFrame({"i": [1], "j": [1], "x": [2]})})


def test_the_values_keep_their_columns_in_a_sweep(gdpsolve, folder):
    terms = "{small: [x <= 1], large: {cost: 1, constraints: [x >= 2]}}"
    (folder / "size.yaml").write_text(
        "parameters: {d: 0}\nvariables: {x: [0, 5]}\nminimize: x\nconstraints: [x >= d]\n"
        f"disjunctions: {{size: {{terms: {terms}}}}}\n"
    )
    gdpsolve("size.yaml", "--sweep", "d=0,3", "-o", "sweep.csv")
    headings = (folder / "sweep.csv").read_text().partition("\n")[0].split(",")
    assert headings[-3:] == ["costs.large", "reduced_costs.x", "set.d"]


def test_a_binary_that_logic_uses_keeps_its_bounds():
    model = {"variables": {"b": "binary"}, "constraints": ["b >= 3"], "logic": ["b or not b"]}
    with pytest.raises(gdpcli.ProblemError, match="'b' cannot change: it is a Boolean"):
        gdpcli.solve(model, repair="b")


def test_a_model_without_variables_has_no_warning():
    assert gdpcli.solve({"booleans": [], "minimize": 3}).warnings == []


def test_the_inputs_have_both_the_factor_of_a_case_and_that_of_a_flag():
    model = {"parameters": {"p": 1}, "booleans": [], "minimize": "p", "cases": {"c": {"set": {"p*": 2}}}}
    result = gdpcli.solve(model, case="c", set={"p*": 3})
    assert (result.objective, result.inputs["set"]) == (6, {"p*": 3, "p* (case)": 2})


def test_a_brief_result_still_tells_of_its_repair(gdpsolve):
    assert "The least repair: 1 change" in gdpsolve("infeasible.yaml", "--repair", "fence", "-q").out
