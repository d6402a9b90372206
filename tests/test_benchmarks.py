"""Each benchmark runs, on the least input that it can take. No time is judged here."""

import csv
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]


def output_of(benchmark, *arguments):
    command = [sys.executable, "-m", f"benchmarks.{benchmark}", *map(str, arguments)]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout


def test_the_race_gives_both_solvers_the_same_model(tmp_path):
    output_of("compare", "problems/separation.yaml", "--output", tmp_path)
    with (tmp_path / "runs.csv").open() as file:
        runs = [(row["status"], round(float(row["objective"]), 1)) for row in csv.DictReader(file)]
    assert runs == [("optimal", -510.1)] * 2
    assert "<svg" in (tmp_path / "proven.svg").read_text()


def test_the_cost_of_a_batch_is_tabulated():
    assert output_of("batch", 2).splitlines()[1].split()[0] == "2"


def test_the_cost_of_reading_is_tabulated():
    rows = [line.split()[:2] for line in output_of("reading", 20).splitlines()[1:]]
    assert rows == [["flat", "20"], ["indexed", "20"]]


def test_the_simulation_is_labelled_as_one():
    lines = output_of("scaling", "problems/layout.yaml", "--set", "N=5").splitlines()
    assert [line.split(":")[0] for line in lines[2:]] == [f"simulated, {n} workers" for n in (2, 16, 64, 256)]


def test_the_overruns_are_tabulated():
    lines = output_of("limits", "problems/separation.yaml", "--limits", 600).splitlines()
    assert lines[1].split()[1:] == ["pb", "separation.yaml"]


def test_the_ablation_solves_again_where_a_technique_has_succeeded():
    lines = output_of("ablation", "problems/separation.yaml", "--seeds", 1, "--only", "diving", "annealing")
    rows = [
        (name, files, proofs)
        for name, files, _, proofs, *_ in (line.rsplit(maxsplit=6) for line in lines.splitlines()[1:])
    ]
    assert rows == [("diving", "1", "+0"), ("annealing", "0", "-"), ("(other seeds)", "1", "+0")]
