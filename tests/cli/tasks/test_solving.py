"""One file in, one result out: statuses, exit codes, flags, and what a person reads."""

import io
import json
from pathlib import Path

import pytest

import gdpcli
from gdpcli.numerics.arithmetic import COMPILED
from gdpcli.schema import load_schema


def test_json_is_one_complete_result(gdpsolve):
    done = gdpsolve("plant.yaml", "--json")
    result = done.result
    assert (done.code, result["status"], result["file"], result["name"]) == (
        0,
        "optimal",
        "plant.yaml",
        "plant",
    )
    assert result["objective"] == pytest.approx(11, rel=1e-4)
    assert result["variables"] == {"x": pytest.approx(2, abs=1e-3), "n": 2}
    assert isinstance(result["variables"]["n"], int)
    assert result["booleans"] == {"small": False, "large": True}
    assert result["gap"] <= 1e-4
    assert "message" not in result


@pytest.mark.parametrize(
    ("arguments", "status", "code"),
    [
        (["broken.yaml"], "error", 2),
        (["absent.yaml"], "error", 2),
        (["infeasible.yaml"], "infeasible", 3),
        (["unbounded.yaml"], "unbounded", 4),
        (["slow.yaml", "--time-limit", "0.3"], "time_limit", 5),
        (["plant.yaml", "--time-limit", "0"], "time_limit", 5),
        (["slow.yaml", "--node-limit", "1"], "node_limit", 5),
        (["slow.yaml", "--memory-limit", "1"], "memory_limit", 5),
    ],
)
def test_each_ending_has_its_status_message_and_code(gdpsolve, arguments, status, code):
    done = gdpsolve(*arguments, "--json")
    assert (done.code, done.result["status"]) == (code, status)
    assert done.result["message"]


def test_a_person_gets_the_model_and_stages_on_one_stream_and_the_answer_on_the_other(gdpsolve):
    done = gdpsolve("plant.yaml")
    assert "2 variables (1 integer), 2 Booleans, 3 constraints, 1 disjunction" in done.err
    assert ["stage", "time", "nodes", "best", "bound", "gap"] in map(str.split, done.err.splitlines())
    assert done.out.startswith("optimal: objective 11")
    assert "Selected terms\n  unit  large\n" in done.out
    assert "\n  n  2\n" in done.out
    assert "\x1b" not in done.out + done.err


def test_quiet_is_one_line(gdpsolve):
    done = gdpsolve("plant.yaml", "-q")
    assert (len(done.out.splitlines()), done.err) == (1, "")


def test_many_values_are_shortened_unless_verbose(gdpsolve, folder):
    variables = {f"x{i}": [1, 2] for i in range(500)} | {f"z{i}": [0, 0] for i in range(100)}
    (folder / "wide.json").write_text(json.dumps({"variables": variables}))
    short, full = gdpsolve("wide.json").out, gdpsolve("wide.json", "-v").out
    assert "without the 100 at zero" in short
    assert "more; -v shows all" in short
    assert (short.count("z9"), full.count("z9")) == (0, 11)


@pytest.mark.parametrize("periods", [4, 24])
def test_indexed_names_are_grids_that_fit_the_terminal(gdpsolve, periods):
    problem = Path(__file__).parents[3] / "problems/unit_commitment.yaml"
    lines = gdpsolve(str(problem), "--set", f"periods={periods}").out.splitlines()
    rows = [line.split() for line in lines]
    assert ["state", *map(str, range(1, periods + 1))] in rows
    assert ["coal", *["on" if periods == 4 else "#"] * periods] in rows
    assert max(map(len, lines[1:])) <= 80
    assert len(lines) <= 40


def test_a_long_grid_is_cut_short_unless_verbose(gdpsolve, folder):
    (folder / "long.yaml").write_text("sets: {I: 1..900}\nvariables:\n  x[i in I, j in 1..2]: [7.5, 7.5]\n")
    short, full = gdpsolve("long.yaml").out, gdpsolve("long.yaml", "-v").out
    assert f"... and {1800 - short.count('7.5'):,} more" in short
    assert full.count("7.5") == 1800


def test_the_stages_never_get_worse_and_end_with_the_result(gdpsolve):
    result = gdpsolve("slow.yaml", "--json", "--node-limit", "30").result
    found = [stage["objective"] for stage in result["stages"] if stage["objective"] is not None]
    assert found == sorted(found)
    assert (found[-1], result["stages"][-1]["bound"]) == (result["objective"], result["bound"])


def test_a_conflict_is_shown_with_its_lines(gdpsolve):
    out = gdpsolve("infeasible.yaml").out
    assert "area   needs 30  infeasible.yaml:3:" in out
    assert "fence            infeasible.yaml:5:" in out
    assert "spare" not in out
    assert sorted(gdpsolve("infeasible.yaml", "--json").result["conflict"]) == ["area", "fence"]


def test_a_bad_file_is_explained_on_standard_error(gdpsolve):
    done = gdpsolve("broken.yaml")
    assert (done.code, done.out) == (2, "")
    assert done.err.startswith("broken.yaml:2:15")


def test_set_and_fix_change_the_model(gdpsolve):
    assert gdpsolve("plant.yaml", "--json", "--set", "demand=3").result["objective"] == pytest.approx(
        4, rel=1e-4
    )
    fixed = gdpsolve("plant.yaml", "--json", "--set", "demand=3", "--fix", "large=true", "--fix", "n=0")
    assert fixed.result["objective"] == pytest.approx(14, rel=1e-4)


def test_flags_win_over_the_options_of_a_file(gdpsolve, folder):
    with (folder / "plant.yaml").open("a") as file:
        file.write("options: {time_limit: 1e-9}\n")
    assert gdpsolve("plant.yaml", "--json").result["status"] == "time_limit"
    assert gdpsolve("plant.yaml", "--json", "--time-limit", "600").result["status"] == "optimal"


def test_a_dash_reads_standard_input(gdpsolve, folder, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO((folder / "plant.yaml").read_bytes())))
    result = gdpsolve("-", "--json").result
    assert (result["file"], result["status"]) == ("<stdin>", "optimal")


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ([], "name a problem file"),
        (["plant.yaml", "--gapp", "1"], "--gap"),
        (["plant.yaml", "--gap", "-1"], "at least 0"),
        (["plant.yaml", "--time-limit", "nan"], "at least 0"),
        (["plant.yaml", "--node-limit", "1.5"], "whole number"),
        (["plant.yaml", "--strategy", "best"], "auto or two-level"),
        (["plant.yaml", "--set", "demand"], "NAME=VALUE"),
        (["plant.yaml", "--set", "demnad=1"], "demand"),
        (["plant.yaml", "--jobs", "0"], "from 1 to"),
        (["plant.yaml", "--solutions", "0"], "at least 1"),
        (["plant.yaml", "--solutions", "2", "--validate"], "cannot be used together"),
        (["plant.yaml", "slow.yaml", "--export", "a.nl"], "one problem file"),
        (["plant.yaml", "--check", "--validate"], "cannot be used together"),
        (["plant.yaml", "--validate", "-o", "a.json"], "cannot be used together"),
    ],
)
def test_bad_usage_says_what_to_write(gdpsolve, arguments, complaint):
    done = gdpsolve(*arguments)
    assert (done.code, done.out) == (2, "")
    assert complaint in done.err


def test_our_own_fault_asks_for_a_report_and_spares_the_other_files(gdpsolve, monkeypatch):
    monkeypatch.setattr("gdpcli.search.pipeline.search", lambda *_: 1 / 0)
    done = gdpsolve("plant.yaml", "broken.yaml", "--json")
    assert (done.code, [result["status"] for result in done.results]) == (70, ["error", "error"])
    assert "Please report it" in done.err
    assert "Traceback" not in done.err
    assert "Traceback" in gdpsolve("plant.yaml", "-v").err


def test_a_fault_in_a_report_asks_for_a_report_too_and_spares_the_result(gdpsolve, folder, monkeypatch):
    monkeypatch.setattr("gdpcli.reporting.pages.answer.answer_page", lambda _: 1 / 0)
    done = gdpsolve("plant.yaml", "-o", "out.json", "--report", "out.html")
    assert (done.code, (folder / "out.json").exists()) == (70, True)
    assert "Please report it" in done.err


def test_version_says_whether_the_kernels_are_compiled(gdpsolve):
    kernels = "compiled" if COMPILED else "interpreted"
    assert gdpsolve("--version").out.startswith(f"gdpsolve {gdpcli.__version__} ({kernels} kernels")


def test_interpreted_kernels_are_pointed_out_once(gdpsolve, monkeypatch):
    monkeypatch.setattr("gdpcli.numerics.arithmetic.COMPILED", False)
    assert gdpsolve("plant.yaml", "plant.yaml").err.count("run interpreted") == 1


def test_schema_prints_the_schema_of_problem_files(gdpsolve):
    assert json.loads(gdpsolve("--schema").out) == load_schema("problem")


def test_a_doubt_about_the_reading_is_shown_unasked(gdpsolve, folder):
    (folder / "old.yaml").write_bytes("variables: {größe: [0, 1]}".encode("cp1252"))
    assert "not UTF-8" in gdpsolve("old.yaml", "-q").err


def test_help_has_each_flag_in_its_group(gdpsolve):
    groups = {part.split(":")[0]: part for part in gdpsolve("--help").out.split("\n\n")}
    assert "--sweep" in groups["Batches"]
    assert "--strategy" in groups["The search"]
    assert "gdpsolve plant.yaml" in groups["Examples"]
