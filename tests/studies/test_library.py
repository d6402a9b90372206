"""From a notebook: pandas in and out, problems that are loaded once, and what results can do."""

import dataclasses
import datetime
import json
import pickle

import numpy
import pandas
import pytest

import gdpcli

HOURS = pandas.date_range("2026-01-12 23:00", periods=3, freq="h")
MODEL = {
    "sets": {"T": HOURS, "U": ["a", "b"]},
    "parameters": {"need[u in U, t in T]": 0, "base[t in T]": 0},
    "variables": {"p[u in U, t in T]": "need[u, t] + base[t] .. 99"},
    "minimize": "sum(p[u, t] for u in U for t in T)",
}
WIDE = pandas.DataFrame({"b": [4, 5, 6], "a": [1, 2, 3.0]}, index=HOURS)
LONG = WIDE.rename_axis("t").melt(var_name="u", value_name="need", ignore_index=False).reset_index()


def values(**data):
    result = gdpcli.solve(MODEL, data=data)
    return list(result.variables.values()), result.warnings


@pytest.mark.parametrize(
    "need",
    [
        WIDE,
        WIDE.T,
        LONG,
        LONG.sort_values("need"),
        LONG.set_index(["u", "t"]),
        LONG.set_index(["u", "t"])["need"],
        LONG.set_index(["u", "t"])["need"].to_dict(),
        {unit: WIDE[unit][::-1] for unit in WIDE},
        {"csv": pandas.concat([LONG, LONG.assign(u="c")[:3]]), "others": "ignore"},
    ],
    ids=range(9),
)
def test_data_goes_by_its_labels_in_any_shape(need):
    assert values(need=need) == ([1, 2, 3, 4, 5, 6], [])


def test_a_frame_by_itself_has_a_column_for_each_parameter():
    assert gdpcli.solve(MODEL, data=WIDE[["a"]].set_axis(["base"], axis=1)).objective == 12


def test_a_series_without_members_is_read_in_order():
    assert values(base=pandas.Series([1, 2, 3])) == ([1, 2, 3] * 2, [])
    found, (warning,) = values(base=pandas.Series([1, 2, 3], index=HOURS + pandas.Timedelta(hours=1)))
    assert (found, "this Series is read in order" in warning) == ([1, 2, 3] * 2, True)


@pytest.mark.parametrize(
    ("data", "error"),
    [
        ({"need": WIDE.where(WIDE != 2)}, r"no value for need\[a,2026-01-13\]"),
        ({"need": pandas.concat([LONG, LONG[:1].assign(need=9)])}, "already given"),
        ({"base": WIDE["a"][:2]}, r"no value for base\[2026-01-13 01:00:00\]"),
        ({"base": WIDE["a"].where(WIDE["a"] != 2)}, "not a number|NaN|nan"),
        ({"base": pandas.Series([1, None, 3], index=HOURS, dtype="Int64")}, "no value for base"),
    ],
)
def test_bad_data(data, error):
    with pytest.raises(gdpcli.ProblemError, match=error):
        gdpcli.solve(MODEL, data=data)


@pytest.mark.parametrize(
    "members",
    [
        HOURS,
        HOURS.tz_localize("Europe/Berlin"),
        HOURS.to_numpy().astype("datetime64[ns]"),
        [datetime.time(23), datetime.time(0, 30)],
        [3, 1, 2],
        [0.5, 2.0],
        ["007", 7, "a,b"],
    ],
    ids=range(7),
)
def test_a_table_has_the_members_own_types(members):
    table = gdpcli.solve(MODEL, data={"T": members}).table("p")
    assert list(table.columns) == ["u", "t", "p"]
    assert list(table["t"]) == 2 * list(
        pandas.Index(members) if isinstance(members, numpy.ndarray) else members
    )


def test_tables_of_tuples_choices_and_scalars():
    model = {
        "sets": {"ARCS": [[1, 2], [2, 3]], "K": "1..2"},
        "variables": {"f[a in ARCS]": [1, 2], "g[(i, j) in ARCS]": [1, 2]},
        "expressions": {"total": "sum(f[a] for a in ARCS)"},
        "minimize": "total",
        "disjunctions": {"pipe[(i, j) in ARCS]": {"terms": {"size[k in K]": {"cost": "k"}}}},
    }
    result = gdpcli.solve(model)
    assert [list(result.table(name).columns) for name in ("f", "g")] == [["a_1", "a_2", "f"], ["i", "j", "g"]]
    assert result.table("size").to_dict("records")[0] == {"i": 1, "j": 2, "k": 1, "size": True}
    assert list(result.table("pipe")["pipe"]) == ["size[1]"] * 2
    assert result.table("total").to_dict("list") == {"total": [2]}
    with pytest.raises(gdpcli.ProblemError, match="did you mean 'total'"):
        result.table("totel")
    with pytest.raises(gdpcli.ProblemError, match="the status is infeasible"):
        gdpcli.solve("infeasible.yaml").table("x")


def test_a_table_serves_as_data_and_to_fix():
    table = gdpcli.solve(MODEL, data={"need": WIDE}).table("p")
    assert values(need=table)[0] == [1, 2, 3, 4, 5, 6]
    assert gdpcli.solve(MODEL, fix={"p": table.set_index(["u", "t"])["p"]}).objective == 21


def test_a_loaded_problem_reads_its_files_once(folder):
    (folder / "d.csv").write_text("i,d\n1,2\n2,3\n")
    text = "parameters: {'d[i in 1..2]': {csv: d.csv}}\nvariables: {x: 'd[2] .. 9'}\nminimize: x\n"
    (folder / "p.yaml").write_text(text + "cases: {more: {set: {d+: 1}}}")
    problem = gdpcli.load("p.yaml")
    for name in ("p.yaml", "d.csv"):
        (folder / name).unlink()
    assert (problem.cases, problem.validate()["sizes"]["variables"]) == (["base", "more"], 1)
    assert problem.solve(set={"d*": 2}).objective == 6
    results = problem.solve(case="all")
    assert (results[0].objective, results["more"].objective, list(results[0].inputs["files"])) == (
        3,
        4,
        ["p.yaml", "d.csv"],
    )
    assert results.table("x").to_dict("list") == {"case": ["base", "more"], "x": [3, 4]}
    assert "+33.33%" in results._repr_html_()
    with pytest.raises(gdpcli.ProblemError, match="unknown name 'why'"):
        gdpcli.load("broken.yaml")


def test_a_result_writes_what_the_command_would(gdpsolve, folder):
    gdpsolve("plant.yaml", "-o", "command.json")
    result = gdpcli.solve("plant.yaml", output=["r.json", folder / "r.html"])
    ours, theirs = (json.loads((folder / name).read_text()) for name in ("r.json", "command.json"))
    timeless = {"seconds": 0, "stages": []}
    assert ours | timeless == theirs | timeless
    assert "Time by stage" in (folder / "r.html").read_text()
    pickle.loads(pickle.dumps(result)).write("copy.html")
    assert "large" in (folder / "copy.html").read_text()
    assert json.loads(json.dumps(dataclasses.asdict(result)))["objective"] == result.objective


def test_a_result_spares_what_was_read(folder):
    (folder / "p.json").write_text('{"booleans": ["a"]}')
    with pytest.raises(gdpcli.ProblemError, match="it is read as a part of the problem"):
        gdpcli.solve("p.json").write("p.json")
    with pytest.raises(gdpcli.ProblemError, match="the name must end in"):
        gdpcli.solve("slow.yaml", output="r.txt")


def test_a_result_shows_itself_and_users_text_stays_text():
    view = gdpcli.solve(MODEL | {"name": "<b>", "labels": {"p": "<i>"}}, data={"U": [*"abc"]})._repr_html_()
    assert "&lt;b&gt;: optimal" in view
    assert "p: &lt;i&gt;</td><td class=\"number\">9 values, in .table('p')" in view


def test_progress_is_shown_when_it_is_asked_for(capsys):
    gdpcli.solve("plant.yaml", progress=True)
    assert "optimal: objective 11" in capsys.readouterr().err
