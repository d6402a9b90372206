"""Several objectives: in their order, and as a front."""

import json
import math

import pytest
from openpyxl import load_workbook

import gdpcli
from gdpcli.limits import Limits, Stop
from gdpcli.studies.searches import Portion
from tests.studies import soak

CIRCLE = {
    "variables": {"x": [0, 2], "y": [0, 2]},
    "minimize": ["x", "y"],
    "constraints": ["x^2 + y^2 >= 1"],
}
FUELS = {
    "sets": {"T": "1..2"},
    "variables": {"gas": [0, 10], "wood": [0, 10]},
    "expressions": {"cost": "gas + 2*wood", "co2": "3*gas + wood"},
    "labels": {"co2": "Emissions (t)"},
    "minimize": ["cost", "co2"],
    "constraints": ["gas + wood >= 10"],
    "disjunctions": {
        "stove": {"terms": {"built": {"cost": 5, "constraints": ["wood >= 4"]}, "not built": ["wood == 0"]}},
        "lamp[t in T]": {"terms": {"lit": [], "dark": []}},
    },
}


@pytest.mark.parametrize("seed", range(24))
def test_a_random_model_agrees_with_its_enumeration(seed):
    finding = soak.examine(seed, {})
    assert finding.verdict == "proven", finding.detail


def test_a_later_objective_may_use_the_gap_and_no_more():
    model = {"variables": {"x": [0, 50]}, "minimize": ["100 + x", "-x"]}
    result = gdpcli.solve(model, gap=0.05)
    assert (result.status, result.bound, result.objective_names) == (
        "optimal",
        pytest.approx(100),
        ["100 + x", "-x"],
    )
    assert 104.5 < result.objective <= 105
    assert result.gap <= 0.05
    assert result.objectives == [result.objective, -result.variables["x"]]


def test_a_first_objective_of_zero_stays_proven():
    model = {
        "variables": {"short": [0, 5], "x": [0, 5]},
        "minimize": ["short", "x"],
        "constraints": ["x + short >= 3"],
    }
    result = gdpcli.solve(model)
    assert (result.status, result.objectives) == ("optimal", pytest.approx([0, 3], abs=1e-5))


def test_a_list_of_one_is_a_plain_objective():
    result = gdpcli.solve({"variables": {"x": [1, 2]}, "minimize": ["x"]})
    assert (result.objective, result.objectives) == (1, None)


def test_a_later_objective_without_a_limit_is_unbounded():
    model = {"variables": {"x": [1, 2], "y": None}, "minimize": ["x", "y"]}
    assert gdpcli.solve(model).status == gdpcli.solve(model, pareto=3).status == "unbounded"


def test_a_later_objective_without_a_value_is_told_of():
    result = gdpcli.solve({"variables": {"x": [-2, 2]}, "minimize": ["x", "sqrt(x)"]})
    assert result.objectives == [-2, None]
    assert any("sqrt(x) has no value" in warning for warning in result.warnings)


def test_a_concave_front_is_evenly_covered():
    front = gdpcli.solve(CIRCLE, pareto=5).front
    assert [point["objectives"][1] for point in front] == pytest.approx([1, 0.75, 0.5, 0.25, 0], abs=1e-3)
    assert [math.hypot(*point["objectives"]) for point in front] == pytest.approx([1] * 5, abs=1e-3)


def test_a_front_with_a_hole_still_has_its_points():
    front = [point["objectives"] for point in gdpcli.solve(FUELS, pareto=5).front]
    assert (len(front), front[0], front[-1]) == (
        5,
        pytest.approx([10, 30]),
        pytest.approx([25, 10], rel=1e-4),
    )
    assert all(cost >= 19 - 1e-6 and cost == pytest.approx(30 - co2 / 2, rel=1e-3) for cost, co2 in front[1:])


def test_a_front_that_is_stopped_says_how_much_is_proven(folder):
    text = (folder / "slow.yaml").read_text().replace("1..19", "1..6")
    (folder / "p.yaml").write_text(text.replace("maximize: d", "maximize: [d, '-sum(x[i] for i in P)']"))
    result = gdpcli.solve("p.yaml", pareto=5, node_limit=3)
    assert result.status == "node_limit"
    assert f"of the front's {len(result.front)} points proven" in result.message


def test_a_portion_ends_before_the_whole_and_with_it():
    whole = Limits(1000)
    portion = Portion(whole, 0.25)
    assert portion.remaining() == pytest.approx(250, abs=5)
    whole.interrupted = True
    with pytest.raises(Stop, match="interrupted"):
        portion.check()


def test_a_front_in_the_terminal_and_in_files(gdpsolve, folder):
    (folder / "p.json").write_text(json.dumps(FUELS))
    done = gdpsolve("p.json", "--pareto", "3", "-o", "r.xlsx", "-o", "r.csv", "--report", "r.html")
    lines = [" ".join(line.split()) for line in done.out.splitlines()]
    assert {"cost + terms' costs Emissions (t) design", "1 10 30 A", "A: not built", "B: built"} <= set(lines)
    assert [row[-2:] for row in load_workbook("r.xlsx")["Front"].values][1:3] == [
        ("A", "not built"),
        ("B", "built"),
    ]
    assert "objectives.co2,30" in (folder / "r.csv").read_text()
    assert "B: built" in (folder / "r.html").read_text()
    assert len(gdpsolve("p.json", "--pareto", "3", "--json").result["front"]) == 3


def test_only_the_distinct_disjunctions_tell_selections_apart():
    model = FUELS | {"minimize": "cost"}
    assert [each["objective"] for each in gdpcli.solve(model, solutions=3).solutions] == pytest.approx(
        [10] * 3
    )
    found = gdpcli.solve(model, solutions=3, distinct="stove").solutions
    assert [each["objective"] for each in found] == pytest.approx([10, 19])
    assert len(gdpcli.solve(model, solutions=9, distinct=["stove", "lamp[2]"]).solutions) == 4


@pytest.mark.parametrize(
    ("model", "keywords", "error"),
    [
        (CIRCLE | {"minimize": "x"}, {"pareto": 3}, "needs two objectives, and the problem has 1"),
        (CIRCLE, {"pareto": 1}, "pareto must be a whole number of at least 2"),
        (CIRCLE, {"pareto": 3, "solutions": 2}, "cannot be used together"),
        (CIRCLE | {"minimize": []}, {}, "expected a formula, or a list of them"),
        (FUELS, {"distinct": "stave"}, "did you mean 'stove'"),
    ],
)
def test_bad_wishes(model, keywords, error):
    with pytest.raises(gdpcli.ProblemError, match=error):
        gdpcli.solve(model, **keywords)


def test_a_front_ends_where_the_first_objective_has_a_value():
    front = gdpcli.solve({"variables": {"x": [-2, 4]}, "minimize": ["-sqrt(x)", "x"]}, pareto=2).front
    assert [point["objectives"][1] for point in front] == pytest.approx([4, 0], abs=1e-3)


def test_a_flat_export_keeps_the_objectives_and_their_labels(gdpsolve, folder):
    expect = {"objectives": [10, [29, 31]], "expressions": {"use[1]": 10}}
    model = FUELS | {"expressions": FUELS["expressions"] | {"use[t in T]": "t*gas"}, "expect": expect}
    (folder / "p.json").write_text(json.dumps(model))
    gdpsolve("p.json", "--export", "flat.yaml")
    result = gdpsolve("flat.yaml", "--check", "--json").result
    assert (result["differences"], result["labels"]) == ([], {"co2": "Emissions (t)"})
    assert "only the first objective, cost" in gdpsolve("p.json", "--export", "p.lp").err
