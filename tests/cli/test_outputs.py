"""No output replaces an input or another output, and none is dropped."""

import gzip
import json
import os
import subprocess
from pathlib import Path

import pytest

import gdpcli

MODEL = """\
sets: {I: [a, b]}
parameters:
  cap[i in I]: {csv: d.csv, column: cap}
variables:
  x[i in I]: [0, 9]
constraints:
  most[i in I]: x[i] <= cap[i]
maximize: sum(x[i] for i in I)
"""


@pytest.fixture(autouse=True)
def inputs(folder, gdpsolve):
    Path("m.yaml").write_text(MODEL)
    Path("d.csv").write_text("i,cap\na,1\nb,2\n")
    Path("data.json").write_text('{"demand": 3}')
    assert gdpsolve("plant.yaml", "-o", "r.json").code == 0


def contents():
    return {path: path.read_bytes() for path in Path().iterdir() if path.is_file()}


def assert_refused(gdpsolve, line, words):
    before = contents()
    done = gdpsolve(*line.split())
    assert (done.code, words in done.err) == (2, True), done.err
    assert contents() == before


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("m.yaml -o d.csv", "cannot write d.csv: it is read as a part of the problem"),
        ("m.yaml -o ./d.csv --json", "give -o another path"),
        ("plant.yaml m.yaml -o d.csv --jobs 2", "cannot write d.csv"),
        ("m.yaml --sweep cap[a]=1,2 -o d.csv", "cannot write d.csv"),
        ("m.yaml --checkpoint d.csv", "cannot write d.csv"),
        ("m.yaml --certify d.csv", "cannot write d.csv"),
        ("plant.yaml --data data.json --export data.json", "read by --data"),
        ("plant.yaml --data data.json -o data.json", "read by --data"),
        ("plant.yaml --export plant.yaml", "it is the problem file"),
        ("plant.yaml --start r.json -o r.json", "it is read by --start"),
        ("plant.yaml --start r.json --export r.json", "it is read by --start"),
        ("plant.yaml --baseline r.json -o r.json", "it is read by --baseline"),
        ("plant.yaml -o new.json --checkpoint ./new.json", "--checkpoint needs a file of its own"),
        ("plant.yaml --checkpoint new --certify ./new", "--certify needs a file of its own"),
        ("plant.yaml -o new.csv -o ./new.csv", "-o needs a file of its own"),
        ("stub -AMPL --checkpoint stub.sol", "-AMPL needs a file of its own"),
    ],
)
def test_an_output_that_would_replace_a_file_of_the_run_is_refused(gdpsolve, line, words):
    assert_refused(gdpsolve, line, words)


@pytest.mark.parametrize("link", [os.link, os.symlink])
@pytest.mark.parametrize(
    ("target", "line"),
    [
        ("d.csv", "m.yaml -o link.csv"),
        ("d.csv", "m.yaml --report link.html"),
        ("d.csv", "m.yaml --validate --junit link.xml"),
        ("d.csv", "m.yaml --export link.lp"),
        ("r.json", "plant.yaml --verify r.json --junit link.xml"),
    ],
)
def test_a_link_is_the_file_that_it_names(gdpsolve, link, target, line):
    link(target, line.split()[-1])
    assert_refused(gdpsolve, line, f"cannot write {line.split()[-1]}")


def test_the_files_beside_an_export_count_too(gdpsolve):
    assert gdpsolve("plant.yaml", "--export", "p.nl").code == 0
    Path("p.nl.gz").write_bytes(gzip.compress(Path("p.nl").read_bytes()))
    assert_refused(gdpsolve, "p.nl.gz --export p.nl", "cannot write p.col")


def test_standard_input_may_be_a_file(command):
    Path("p.json").write_text(text := '{"variables": {"x": [0, 1]}}')
    with Path("p.json").open() as problem:
        done = subprocess.run([*command, "-", "-o", "p.json"], stdin=problem, capture_output=True)
    assert (done.returncode, Path("p.json").read_text()) == (2, text)


def test_earlier_results_that_serve_as_a_table_are_kept(gdpsolve):
    Path("d.csv").write_text("field,value\na,1\nb,2\n")
    Path("m.yaml").write_text(MODEL.replace("column: cap", "column: value"))
    assert_refused(gdpsolve, "plant.yaml m.yaml -o d.csv", "cannot write d.csv")


@pytest.mark.parametrize("line", ["bad.yaml", "plant.yaml bad.yaml", "m.yaml --time-limit 0"])
def test_a_problem_that_is_not_read_in_full_keeps_its_table(gdpsolve, line):
    Path("bad.yaml").write_text(MODEL + "}")
    assert_refused(gdpsolve, f"{line} -o d.csv", "d.csv is left as it is")


@pytest.mark.parametrize("path", ["out.csv", "out.xlsx"])
@pytest.mark.parametrize("earlier", ["", "infeasible.yaml", "--sweep demand=1,2", "--solutions 2"])
def test_an_error_still_replaces_earlier_results(gdpsolve, path, earlier):
    gdpsolve("plant.yaml", *earlier.split(), "-o", path)
    before = Path(path).read_bytes()
    assert path not in gdpsolve("broken.yaml", "-o", path).err
    assert Path(path).read_bytes() != before


@pytest.mark.parametrize(
    "paths", [{"checkpoint": "d.csv"}, {"certify": "d.csv"}, {"checkpoint": "new", "certify": "./new"}]
)
def test_python_loses_no_file_either(paths):
    before = contents()
    with pytest.raises(gdpcli.ProblemError):
        gdpcli.solve("m.yaml", **paths)
    assert contents() == before


def test_each_of_several_outputs_is_written(gdpsolve):
    flags = {
        "-o": ["a.json", "b.json", "a.csv", "a.xlsx"],
        "--report": ["a.html", "b.html"],
        "--junit": ["a.xml", "b.xml"],
    }
    words = [word for flag, paths in flags.items() for path in paths for word in (flag, path)]
    assert gdpsolve("plant.yaml", *words, "-o", "a.json").code == 0
    assert all(Path(path).stat().st_size for path in words[1::2])
    assert json.loads(Path("a.json").read_text()) == json.loads(Path("b.json").read_text())


@pytest.mark.parametrize(
    "flag", ["--export", "--certify", "--checkpoint", "--start", "--verify", "--baseline"]
)
def test_a_second_file_for_a_flag_that_takes_one_is_refused(gdpsolve, flag):
    assert_refused(gdpsolve, f"plant.yaml {flag} r.json {flag} s.json", f"{flag} takes one file")


def test_the_last_of_several_values_is_used_with_a_warning(gdpsolve):
    repeats = "--node-limit", "0", "--node-limit", "99", "--set", "demand=9", "--set", "demand=4"
    done = gdpsolve("plant.yaml", "--json", *repeats)
    assert done.result["objective"] == pytest.approx(11)
    assert "--node-limit is given more than once; the last value, 99, is used" in done.err
    assert "--set demand is given more than once" in done.err
    assert "warning" not in gdpsolve("plant.yaml", "--gap", "0.1", "--gap", "0.10").err


@pytest.mark.parametrize("members", [2, 5000])
def test_a_workbook_that_cannot_be_written_is_no_bug_of_ours(command, members):
    resource = pytest.importorskip("resource")
    Path("wide.yaml").write_text(f"sets: {{I: 1..{members}}}\nvariables:\n  x[i in I]: [0, 1]\n")
    done = subprocess.run(
        [*command, "wide.yaml", "-q", "-o", "out.xlsx"],
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500)),
    )
    assert (done.returncode, done.stderr.count("\n")) == (2, 1), done.stderr
    assert done.stderr.startswith("error: cannot write out.xlsx: ")
