"""GLPK, CBC, HiGHS and SCIP read our .lp and .mps files alike."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest
from pyscipopt import Model

from tests.exchange.support import export, highs
from tests.lifting.support import whole

TERMS = {"small": {"cost": 1, "constraints": ["x <= 2"]}, "large": {"cost": 4, "constraints": ["x >= 6"]}}
VARIABLES = {"x": [-3, 8], "free_to_roam": None, "n": {"bounds": [-2, None], "type": "integer"}}
CHOICE = {
    "variables": VARIABLES,
    "constraints": ["free_to_roam == x - 9", "2*n <= 7"],
    "disjunctions": {"d": {"terms": TERMS}},
}
MODELS = [
    (CHOICE | {"maximize": "free_to_roam + n + 100"}, 98),
    (CHOICE | {"minimize": "free_to_roam + n - 100"}, -113),
    ({"variables": {"x": [1, 2]}, "minimize": "x"}, 1),
    ({"variables": {"n": whole(-2.5, 3.7), "k": whole(0.2, None)}, "maximize": "n - k"}, 2),
    ({"variables": {"n": whole(-2.5, 3.7)}, "minimize": "n"}, -2),
]


def output(*command):
    if not shutil.which(command[0]):
        pytest.skip(f"{command[0]} is not installed")
    subprocess.run(command, check=True, capture_output=True, timeout=60)
    return Path("out.txt").read_text()


def glpk(path):
    text = output("glpsol", "--lp" if path.suffix == ".lp" else "--freemps", path, "-o", "out.txt")
    return float(re.search(r"OPTIMAL\s+Objective: .* = (\S+)", text)[1])


def cbc(path):
    return float(
        re.match(r"Optimal - objective value (\S+)", output("cbc", path, "solve", "solution", "out.txt"))[1]
    )


def scip(path):
    model = Model()
    model.hideOutput()
    model.readProblem(str(path))
    model.optimize()
    return model.getObjVal()


@pytest.mark.parametrize("reader", [glpk, cbc, highs, scip])
@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize(("problem", "best"), MODELS)
def test_the_constant_and_the_sense_survive(problem, best, suffix, reader):
    is_negated = suffix == ".mps" and "maximize" in problem
    assert reader(export(problem, f"model{suffix}")) == pytest.approx(-best if is_negated else best)


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
def test_an_integer_with_no_whole_value_stays_infeasible(suffix):
    nl = "g3 1 1 0\n 1 0 1\n 0 0\n 0 0\n 0 0\n 0 0\n 0 1\n 0 1\n 0 0\n 0 0 0 0 0\n"
    (source := Path("empty.nl")).write_text(nl + "O0 0\nn0\nb\n0 0.2 0.8\nG0 1\n0 1\n")
    assert highs(export(source, f"model{suffix}")) is None
