"""What-ifs: relative changes, patterns, cases, and what a result records of them."""

import hashlib
import json
from datetime import datetime

import pytest
import yaml
from openpyxl import load_workbook

import gdpcli

STUDY = """\
sets:
  T: ['2026-01-12T23:00', '2026-01-13T00:00', '2026-01-13T01:00']
  U: [GT-1, GT-2]
parameters:
  price[t in T]: [1, 2, 3]
  rate[u in U]: [1, 5]
variables:
  p[u in U, t in T]: [0, 4]
expressions:
  fuel: sum(rate[u]*p[u, t] for u in U for t in T)
minimize: sum(price[t]*rate[u]*p[u, t] for u in U for t in T)
constraints:
  serve[t in T]: sum(p[u, t] for u in U) == 2
disjunctions:
  unit[u in U, t in T]: {terms: {on: ["p[u, t] >= 1"], not on: ["p[u, t] == 0"]}}
labels: {p: Power (MW), fuel: Fuel (t), T: Hour}
cases:
  dear: {set: {price*: 2}, expect: {objective: 24}}
  outage: {fix: {"on[GT-1, 2026-01-13..2026-01-13 01:00]": false}, expect: {objective: 52}}
  cheap: {set: {rate: 1}, expect: {objective: 12}}
expect: {objective: [11, 13], gap: 0.01, expressions: {fuel: [null, 6]}}
"""


@pytest.fixture(autouse=True)
def study(folder):
    (folder / "study.yaml").write_text(STUDY)


def data_after(changes, heading="a[i in 1..4]", definition="i"):
    index = heading.partition("[")[2]
    key = ", ".join(loop.split()[0] for loop in index.partition(" if ")[0].split(","))
    model = {
        "parameters": {heading: definition, "k": 3},
        "booleans": [],
        "expressions": {f"e[{index}": f"a[{key}]"},
    }
    return list(gdpcli.solve(model, set=changes).expressions.values())


@pytest.mark.parametrize(
    ("changes", "values"),
    [
        ({"a*": 1.1}, [1.1, 2.2, 3.3, 4.4]),
        ({"a[2] +=": 10}, [1, 12, 3, 4]),
        ({"a[2..3]": 0}, [1, 0, 0, 4]),
        ({"a[*]": "2*i"}, [2, 4, 6, 8]),
        ({"a*": 2, "a[1]": 7, "a[1..2]-": 1}, [6, 3, 6, 8]),
        ({"a/": 2, "a": [2, 4, 6, 8]}, [1, 2, 3, 4]),
        ({"a*": "k"}, [3, 6, 9, 12]),
    ],
)
def test_changes_are_exact_and_made_in_their_order(changes, values):
    assert data_after(changes) == values


def test_a_factor_is_not_compounded_by_a_recurrence():
    assert data_after({"a*": 2}, definition="1 if i == 1 else a[i - 1] + 1") == [2, 4, 6, 8]


def test_a_range_follows_the_sets_order_under_a_filter():
    assert data_after({"a[*, 1..2]": 0}, "a[i in 1..3, j in 1..3 if i != j]", "1") == [0, 1, 0, 1, 0, 0]


def test_a_member_that_looks_like_a_pattern_wins():
    model = {
        "sets": {"S": ["*", "b"]},
        "variables": {"x[s in S]": [0, 1]},
        "minimize": "sum(x[s] for s in S)",
    }
    assert gdpcli.solve(model, fix={"x[*]": 1}).variables == {"x[*]": 1, "x[b]": 0}


def test_a_later_fix_wins():
    result = gdpcli.solve("study.yaml", fix={"on[GT-1, *]": False, "on[GT-1, 2026-01-13]": True})
    assert result.objective == pytest.approx(10 + 4 + 30)


@pytest.mark.parametrize(
    ("arguments", "error"),
    [
        (("--set", "T*=2"), "'T' is a set, so '*=' has no meaning"),
        (("--set", "price/=0"), "would be 1 / 0, which has no value"),
        (("--set", "price*=[1, 2]"), "'*=' takes one number"),
        (("--set", "prize*=2"), "did you mean 'price'?"),
        (("--set", "rate[GT-3]*=2"), "GT-3"),
        (("--fix", "on[*]=true"), "'on' has 2 subscripts, not 1"),
        (("--fix", "on[GT-2..GT-1, *]=true"), "write GT-1..GT-2"),
        (("--fix", "on[GT-3, *]=true"), "'GT-3' is no member"),
        (("--case", "deer"), "did you mean 'dear'?"),
        (("--case", "all", "--certify", "proof"), "takes one problem file"),
    ],
)
def test_bad_changes(gdpsolve, arguments, error):
    done = gdpsolve("study.yaml", *arguments)
    assert (done.code, error in done.err) == (2, True), done.err


@pytest.mark.parametrize(
    ("section", "error"),
    [
        ({"cases": {"base": {}}}, "'base' cannot name a case"),
        ({"cases": {"a": {"sets": {}}}}, "did you mean 'set'"),
        ({"expect": {"objective": [2, 1]}}, "this range holds no number"),
    ],
)
def test_bad_sections(section, error):
    with pytest.raises(gdpcli.ProblemError, match=error):
        gdpcli.solve(yaml.safe_load(STUDY) | section)


def test_a_label_of_nothing_draws_a_warning():
    (warning,) = gdpcli.solve({"variables": {"size": [0, 1]}, "labels": {"sise": "Size"}}).warnings
    assert "did you mean 'size'?" in warning


def test_a_result_records_its_inputs(gdpsolve, folder):
    (folder / "rates.yaml").write_text("rate: [2, 5]")
    flags = "--set", "price*=1.5", "--fix", "on[GT-2,*]=false", "--data", "rates.yaml", "--gap", "0.01"
    result = gdpsolve("study.yaml", *flags, "--json", "--report", "r.html").result
    digests = {
        name: hashlib.sha256((folder / name).read_bytes()).hexdigest()
        for name in ("study.yaml", "rates.yaml")
    }
    assert result["inputs"] == {
        "set": {"price*": 1.5},
        "fix": {"on[GT-2,*]": False},
        "data": ["rates.yaml"],
        "options": {"gap": 0.01},
        "release": gdpcli.__version__,
        "files": digests,
    }
    assert "set price*=1.5; fix on[GT-2,*]=false; data=rates.yaml" in (folder / "r.html").read_text()
    assert gdpsolve("broken.yaml", "--set", "a=inf", "--json").result["inputs"]["set"] == {"a": "inf"}


def test_cases_stand_side_by_side(gdpsolve, folder):
    done = gdpsolve("study.yaml", "--case", "all", "--check", "-o", "r.xlsx", "--report", "r.html")
    lines = [" ".join(line.split()) for line in done.out.splitlines()]
    assert done.code == 0
    assert {"base dear outage cheap", "objective 12 24 52 12", "Fuel (t) 6 6 22 6"} <= set(lines)
    assert any(line.startswith("unit[GT-1,2026-01-13T01:00] on on not on") for line in lines)
    book = load_workbook("r.xlsx")
    assert ("objective", 12, 24, 52, 12) in book["Cases"].values
    assert list(book["p long"].values)[:2] == [
        ("case", "u", "Hour", "Power (MW)"),
        ("base", "GT-1", datetime(2026, 1, 12, 23), 2),
    ]
    assert "+333.33%" in (folder / "r.html").read_text()


def test_each_case_finds_its_own_stored_result(gdpsolve):
    gdpsolve("study.yaml", "--case", "all", "-o", "r.json")
    records = gdpsolve("study.yaml", "--case", "all", "--verify", "r.json", "--json").records
    assert [(each["status"], each["objective"]) for each in records] == [
        ("verified", x) for x in (12, 24, 52, 12)
    ]
    assert gdpsolve("study.yaml", "--verify", "r.json").code == 0


def test_a_flag_wins_over_a_case_but_not_over_its_factor():
    assert gdpcli.solve("study.yaml", case="dear", set={"price": 1}).objective == pytest.approx(12)
    result = gdpcli.solve("study.yaml", case="cheap", set={"rate": 2})
    assert (result.objective, result.case) == (pytest.approx(24), "cheap")
    assert "--set rate wins over what the case 'cheap' sets" in result.warnings[0]


def test_a_sweep_may_scale_and_its_page_has_the_named_expressions(gdpsolve, folder):
    done = gdpsolve("study.yaml", "--sweep", "rate*=1,2", "--case", "dear", "--json", "--report", "r.html")
    assert [(each["case"], each["objective"]) for each in done.results] == [("dear", 24), ("dear", 48)]
    assert "<h2>Fuel (t)</h2>" in (folder / "r.html").read_text()


@pytest.mark.parametrize(
    ("expect", "difference"),
    [
        ({"objective": [None, 11.9]}, "objective is 12, expected at most 11.9"),
        ({"expressions": {"fuel": [7, 8]}}, "fuel is 6, expected at least 7 and at most 8"),
        ({"expressions": {"fool": 1}}, "fool is not an expression of the model"),
        (
            {"variables": {"p[GT-1, 2026-01-13]": [3, None]}},
            "p[GT-1,2026-01-13T00:00] is 2, expected at least 3",
        ),
    ],
)
def test_a_value_outside_its_range_is_a_difference(gdpsolve, folder, expect, difference):
    (folder / "p.yaml").write_text(f"{STUDY.rpartition('expect:')[0]}expect: {json.dumps(expect)}")
    assert gdpsolve("p.yaml", "--check", "--json").result["differences"] == [difference]


@pytest.mark.parametrize(("gap", "code"), [(1000, 0), (1e-3, 1)])
def test_a_stopped_run_passes_within_the_expected_gap(gdpsolve, folder, gap, code):
    text = (folder / "slow.yaml").read_text().replace("1..19", "1..7")
    (folder / "p.yaml").write_text(f"{text}expect: {{gap: {gap}}}")
    done = gdpsolve("p.yaml", "--check", "--node-limit", "3", "--json")
    assert (done.result["status"], done.code) == ("node_limit", code)
