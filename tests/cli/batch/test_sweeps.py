"""--sweep, and the --start that it is built on."""

import csv
import json

import pytest

import gdpcli
from gdpcli.cli.batch.sweep import parse_sweep, points
from gdpcli.search.pipeline import search


@pytest.fixture
def starts(folder, monkeypatch):
    """Gives the start values of each search so far, also of those in workers."""
    log = folder / "starts.log"

    def logged_search(model, *arguments):
        with log.open("a") as file:
            print(json.dumps({variable.name: variable.start for variable in model.variables}), file=file)
        return search(model, *arguments)

    monkeypatch.setattr("gdpcli.search.pipeline.search", logged_search)
    return lambda: [json.loads(line) for line in log.read_text().splitlines()]


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("1,2,5", [1, 2, 5]),
        ("0..0.3:0.1", [0, 0.1, 0.2, 0.3]),
        ("1..3", [1, 2, 3]),
        ("-1 .. 4 : 2", [-1, 1, 3]),
        ("9..1:4", [9, 5, 1]),
        ("9..1:-4", [9, 5, 1]),
        ("2..2", [2]),
        ("1..2, 1e3, 2", [1, 2, 1000]),
        ("north, inf", ["north", "inf"]),
    ],
)
def test_the_values_of_a_sweep(text, values):
    assert parse_sweep([f"cap[a,1]={text}"]) == {"cap[a,1]": values}


def test_the_last_parameter_changes_fastest():
    grid = [tuple(point.values()) for point in points(parse_sweep(["a=1,2", "b=3,4"]))]
    assert grid == [(1, 3), (1, 4), (2, 3), (2, 4)]


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["demand"], "NAME=1,2,5"),
        (["demand=1,,2"], "a value is missing"),
        (["demand=1..x"], "is no range"),
        (["demand=1...5"], "is no range"),
        (["demand=1..5:0"], "is no range"),
        (["demand=0..1e300:1e-300"], "limit of 100,000 points"),
        (["demand=1..1000", "--sweep", "other=1..1000"], "limit of 100,000 points"),
        (["demand=1", "--sweep", "demand=2"], "swept twice"),
        (["demand=1", "--set", "demand=2"], "both --set and --sweep"),
        (["demand=1", "-"], "save it to a file"),
        (["demnad=1,2,3"], "did you mean 'demand'?"),
    ],
)
def test_a_bad_sweep_is_explained_once(gdpsolve, arguments, complaint):
    done = gdpsolve("plant.yaml", "--sweep", *arguments)
    assert (done.code, done.err.count(complaint)) == (2, 1)


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_a_sweep_shows_where_the_selection_changes(gdpsolve, folder, jobs):
    done = gdpsolve("plant.yaml", "--sweep", "demand=2..4,13", "--jobs", jobs, "-o", "out.json")
    results = json.loads((folder / "out.json").read_text())
    assert [result["sweep"] for result in results] == [{"demand": demand} for demand in (2, 3, 4, 13)]
    assert [result["objective"] for result in results[:3]] == pytest.approx([3, 4, 11], rel=1e-4)
    assert done.code == 3
    assert done.out.partition("Where the best selection changes\n")[2] == (
        "  demand from 3 to 4\n    unit  small  ->  large\n"
        "  demand from 4 to 13\n    status  optimal  ->  infeasible\n"
    )


def test_a_swept_csv_leads_with_the_parameters(gdpsolve, folder):
    done = gdpsolve("plant.yaml", "--sweep", "demand=4,5", "-o", "out.csv")
    with (folder / "out.csv").open(encoding="utf-8-sig") as file:
        assert [row[0] for row in csv.reader(file)] == ["sweep.demand", "4", "5"]
    assert "The best selection is the same throughout" in done.out


def test_a_sweep_is_compared_and_verified_point_by_point(gdpsolve):
    sweep = ["plant.yaml", "--sweep", "demand=3,4"]
    gdpsolve(*sweep, "-o", "base.json")
    assert [gdpsolve(*sweep, flag, "base.json").code for flag in ("--baseline", "--verify")] == [0, 0]


def test_each_point_starts_from_the_one_before(gdpsolve, starts):
    first, _ = gdpsolve("plant.yaml", "--sweep", "demand=3,4", "--json").results
    cold, warm = starts()
    assert set(cold.values()) == {None}
    assert warm == first["variables"] | first["booleans"]


def test_start_takes_values_by_name_and_fits_them_to_the_model(gdpsolve, folder, starts):
    earlier = {"variables": {"x": 99, "n": 0.9, "gone": 1}, "booleans": {"large": True}}
    (folder / "earlier.json").write_text(json.dumps(earlier))
    done = gdpsolve("plant.yaml", "--start", "earlier.json", "-v")
    assert starts() == [{"x": 10, "n": 1, "small": None, "large": 1}]
    assert done.out.startswith("optimal: objective 11")
    assert "ignored, as not in the model: gone" in done.err
    assert "no start: small" in done.err


def test_start_takes_a_result_its_fields_or_its_file_from_python(gdpsolve, folder, starts):
    result = gdpcli.solve("plant.yaml")
    (folder / "earlier.json").write_text(json.dumps(result.to_dict()))
    for start in (result, result.to_dict(), folder / "earlier.json"):
        gdpcli.solve("plant.yaml", start=start)
    assert starts()[1:] == [result.variables | result.booleans] * 3


def test_a_batch_starts_each_file_from_its_own_result_or_afresh(gdpsolve, starts):
    gdpsolve("infeasible.yaml", "plant.yaml", "-o", "both.json")
    done = gdpsolve("plant.yaml", "infeasible.yaml", "--start", "both.json")
    assert starts()[2]["large"] == 1
    assert "holds no point for infeasible.yaml" in done.err


@pytest.mark.parametrize(
    ("start", "complaint"),
    [
        ("absent.json", "cannot read absent.json"),
        ("plant.yaml", "plant.yaml:1:1: this is not JSON"),
        ("other.json", "none of its names is in plant.yaml"),
    ],
)
def test_a_start_that_is_no_use_is_an_error(gdpsolve, folder, start, complaint):
    (folder / "other.json").write_text('{"variables": {"q": 1}}')
    done = gdpsolve("plant.yaml", "--start", start)
    assert done.code == 2
    assert complaint in done.err
