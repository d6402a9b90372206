"""GLPK, CBC, HiGHS and SCIP read our .lp and .mps files alike."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest
from pyscipopt import Model

from tests.exchange.support import export, highs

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
