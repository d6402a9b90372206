"""--check, --baseline, --junit, --verify and --validate."""

import json

import pytest
from junitparser import Error, Failure, JUnitXml

OPTIMUM = {"objective": 11, "variables": {"x": 2, "n": 2}, "booleans": {"small": False, "large": True}}


def expect(path, text):
    path.write_text(f"{path.read_text()}expect: {text}\n")


@pytest.mark.parametrize(
    ("expectation", "difference"),
    [
        ("{status: optimal, objective: 11, variables: {x: 2, n: 2}, booleans: {large: true}}", None),
        ("{objective: 11.5, tolerance: 0.1}", None),
        ("{objective: 11.01}", "expected 11.01"),
        ("{status: infeasible}", "status is optimal, expected infeasible"),
        ("{variables: {n: 1}}", "n is 2, expected 1"),
        ("{booleans: {large: false}}", "large is true, expected false"),
    ],
)
def test_check_compares_with_expect(gdpsolve, folder, expectation, difference):
    expect(folder / "plant.yaml", expectation)
    done = gdpsolve("plant.yaml", "--check")
    assert done.code == (1 if difference else 0)
    assert (difference or "check passed") in done.out


def test_an_expected_infeasibility_passes(gdpsolve, folder):
    expect(folder / "infeasible.yaml", "{status: infeasible}")
    done = gdpsolve("infeasible.yaml", "--check", "--json")
    assert (done.code, done.result["differences"]) == (0, [])


def test_a_file_without_expect_fails_the_check(gdpsolve, folder):
    expect(folder / "infeasible.yaml", "{status: infeasible}")
    done = gdpsolve("plant.yaml", "infeasible.yaml", "--check")
    assert done.code == 1
    assert "no `expect`" in done.out
    assert "2 files: 1 failed, 1 passed" in done.err


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_a_junit_parser_reads_passes_failures_and_errors(gdpsolve, folder, jobs):
    expect(folder / "plant.yaml", "{objective: 12, variables: {n: 1}}")
    expect(folder / "infeasible.yaml", "{status: infeasible}")
    flags = ["--check", "--junit", "report.xml", "--jobs", jobs]
    assert gdpsolve("plant.yaml", "infeasible.yaml", *flags).code == 1
    assert gdpsolve("plant.yaml", "infeasible.yaml", "broken.yaml", *flags).code == 2
    (suite,) = JUnitXml.fromfile("report.xml")
    assert (suite.tests, suite.failures, suite.errors) == (3, 1, 1)
    wrong, right, broken = suite
    assert [case.name for case in suite] == ["plant.yaml", "infeasible.yaml", "broken.yaml"]
    assert (list(map(type, wrong.result)), right.is_passed, type(broken.result[0])) == (
        [Failure],
        True,
        Error,
    )
    assert "expected 12" in wrong.result[0].message
    assert "n is 2, expected 1" in wrong.result[0].text
    assert broken.result[0].message.startswith("broken.yaml:2:15")


def test_without_check_junit_fails_what_is_not_optimal(gdpsolve):
    gdpsolve("plant.yaml", "infeasible.yaml", "--junit", "report.xml")
    (suite,) = JUnitXml.fromfile("report.xml")
    assert [case.is_passed for case in suite] == [True, False]


def test_a_baseline_stands_in_for_a_missing_expect(gdpsolve, folder):
    files = ["plant.yaml", "infeasible.yaml", "unbounded.yaml"]
    gdpsolve(*files, "-o", "base.json")
    assert gdpsolve(*(f"./{file}" for file in files), "--baseline", "base.json").code == 0

    changed = gdpsolve("plant.yaml", "--baseline", "base.json", "--set", "demand=3")
    assert changed.code == 1
    assert "expected 11" in changed.out

    expect(folder / "plant.yaml", "{objective: 4}")
    assert gdpsolve("plant.yaml", "--baseline", "base.json", "--set", "demand=3").code == 0


@pytest.mark.parametrize(
    ("earlier", "difference"),
    [
        ({"status": "time_limit", "objective": 12, "bound": 9}, None),
        ({"status": "time_limit"}, None),
        ({"file": "moved/plant.yaml", "name": "plant", "status": "optimal", "objective": 11}, None),
        ({"status": "time_limit", "objective": 13, "bound": 12}, "beyond the earlier bound 12"),
        ({"status": "node_limit", "objective": 10, "bound": 9}, "excludes the earlier 10"),
        ({"status": "infeasible"}, "status is optimal, expected infeasible"),
        ({"status": "error"}, "has no answer for it"),
        ({"file": "other.yaml", "status": "optimal", "objective": 11}, "has no answer for it"),
    ],
)
def test_what_a_baseline_allows(gdpsolve, folder, earlier, difference):
    (folder / "base.json").write_text(json.dumps({"file": "plant.yaml", "variables": {}} | earlier))
    done = gdpsolve("plant.yaml", "--baseline", "base.json")
    assert done.code == (1 if difference else 0)
    assert (difference or "check passed") in done.out


def test_verify_accepts_what_the_command_writes(gdpsolve, folder):
    lines = gdpsolve("unbounded.yaml", "plant.yaml", "--json", "-o", "array.json").out
    (folder / "lines.json").write_text(lines)
    gdpsolve("plant.yaml", "-o", "object.json")
    for stored in ("array.json", "lines.json", "object.json"):
        done = gdpsolve("plant.yaml", "--verify", stored)
        assert (done.code, done.out[:22]) == (0, "verified: objective 11")


@pytest.mark.parametrize(
    ("changes", "differences"),
    [
        (
            {"objective": None, "variables": {"x": 0.5, "n": 1.5}},
            ["n is 1.5, not whole", "meet is off by 2 (plant.yaml:7:", "large.floor is off by 0.5"],
        ),
        ({"objective": 10}, ["the objective is 11, but the result says 10"]),
        ({"variables": {"x": 2, "m": 2}}, ["n has no value", "m is not in the model"]),
        ({"objective": 6, "booleans": {"small": False, "large": False}}, ["unit has 0 terms selected"]),
    ],
)
def test_verify_lists_each_violation(gdpsolve, folder, changes, differences):
    (folder / "result.json").write_text(json.dumps(OPTIMUM | changes))
    done = gdpsolve("plant.yaml", "--verify", "result.json", "--json")
    (record,) = done.records
    assert (done.code, record["status"]) == (1, "rejected")
    for found, start in zip(record["differences"], differences, strict=True):
        assert found.startswith(start)


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b"[]",
        b"3",
        b"\xff\x00\x01",
        b"[" * 100_000,
        b'{"variables": 1}',
        b'{"variables": {}}',
        b'{"variables": {"x": "2"}}',
        b'{"variables": {"x": NaN}}',
        b'{"variables": {"x": 1' + b"0" * 400 + b"}}",
    ],
    ids=range(10),
)
def test_verify_refuses_what_is_no_result(gdpsolve, folder, content):
    (folder / "result.json").write_bytes(content)
    done = gdpsolve("plant.yaml", "--verify", "result.json")
    assert done.code == 2
    assert "result.json" in done.err


def test_validate_describes_a_model_without_solving_it(gdpsolve, folder, monkeypatch):
    monkeypatch.delattr("gdpcli.search.pipeline.search")
    (folder / "open.yaml").write_text(
        "parameters: {idle: 1}\nvariables: {x: [0, 1], y: [null, null]}\nconstraints: {mix: x*y == 0}\n"
    )
    done = gdpsolve("open.yaml", "--validate", "--json")
    (record,) = done.records
    assert (done.code, record["status"], record["sizes"]["variables"]) == (0, "valid", 2)
    assert "mix" in record["nonconvex"][0]["text"]
    assert "y" in record["unbounded"][0]["text"]
    assert "idle" in record["warnings"][0]

    out = gdpsolve("open.yaml", "--validate").out
    assert "Nonconvex parts" in out
    assert out.endswith("valid: 1 nonconvex part, 2 warnings\n")


def test_validate_refuses_a_bad_file(gdpsolve):
    assert gdpsolve("broken.yaml", "--validate").code == 2
