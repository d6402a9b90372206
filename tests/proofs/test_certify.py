"""`--certify` and `gdpcheck`, as their users meet them."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

import gdpcli
from gdpcheck.command import run
from gdpcli.operators.function import Function
from gdpcli.operators.table import FUNCTIONS
from gdpcli.operators.trigonometric import Sin
from tests.command import folder, gdpsolve  # noqa: F401
from tests.proofs.support import checked

ROOT = Path(__file__).parents[2]
SLOW = "batch_schedule", "two_stage_design", "week_of_dispatch"  # half a minute, or far more
FILES = [
    path
    for place in ("problems", "tests/cases", "tests/magnitudes", "tests/language")
    for path in sorted((ROOT / place).glob("*.yaml"))
    if path.stem not in (*SLOW, "unbounded")
]


@pytest.fixture
def gdpcheck(capsys):
    def call(*arguments):
        return run([*arguments, "--json"]), json.loads(capsys.readouterr().out)

    return call


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_a_file_is_proved(path):
    result = gdpcli.solve(path, certify="proof")
    verdict = checked(path, Path("proof"))
    assert verdict.status == "proved"
    assert verdict.objective == pytest.approx(result.objective)


def test_an_optimum_is_proved_in_the_users_sense(gdpsolve, gdpcheck):  # noqa: F811
    Path("most.yaml").write_text("variables: {x: [0, 3]}\nmaximize: x*exp(-x)\n")
    done = gdpsolve("most.yaml", "--certify", "proof")
    assert (done.code, "proof written to proof" in done.err) == (0, True)
    code, verdict = gdpcheck("most.yaml", "proof")
    assert (code, verdict["status"]) == (0, "proved")
    assert verdict["objective"] <= 0.36787944118 <= verdict["bound"] <= 0.36792


def test_infeasibility_is_proved(gdpsolve, gdpcheck):  # noqa: F811
    assert gdpsolve("infeasible.yaml", "--certify", "proof").code == 3
    code, verdict = gdpcheck("infeasible.yaml", "proof")
    assert (code, verdict["status"], verdict["objective"], verdict["bound"]) == (0, "proved", None, None)


@pytest.mark.parametrize("limit", [("--node-limit", "3"), ("--time-limit", "1")])
def test_a_proof_cut_short_gives_a_bound(gdpsolve, gdpcheck, limit):  # noqa: F811
    Path("few.yaml").write_text(Path("slow.yaml").read_text().replace("1..19", "1..9"))
    result = gdpsolve("few.yaml", "--certify", "proof", "--json", *limit).result
    assert "the proof shows only the bound" in result["warnings"][-1]
    code, verdict = gdpcheck("few.yaml", "proof")
    assert (code, verdict["status"]) == (5, "bounded")
    assert 0.25 <= verdict["bound"] <= 2


def test_a_proof_of_other_data_proves_nothing_false(gdpsolve, gdpcheck):  # noqa: F811
    gdpsolve("plant.yaml", "--set", "demand=5", "--certify", "proof")
    assert gdpcheck("plant.yaml", "proof", "--set", "demand=5")[1]["status"] == "proved"
    code, verdict = gdpcheck("plant.yaml", "proof")
    assert code == 1 or (code == 5 and verdict["bound"] <= 11)


def test_an_unbounded_model_gets_no_proof(gdpsolve):  # noqa: F811
    done = gdpsolve("unbounded.yaml", "--certify", "proof", "--json")
    assert (done.code, Path("proof").exists()) == (4, False)
    assert "no proof was written" in done.result["warnings"][-1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["plant.yaml", "--certify", "slow.yaml"], "it exists, and is no proof"),
        (["plant.yaml", "--certify", "nowhere/proof"], "its folder does not exist"),
        (["plant.yaml", "slow.yaml", "--certify", "proof"], "takes one problem file"),
        (["plant.yaml", "--validate", "--certify", "proof"], "--certify"),
        (["plant.yaml", "-o", "a.json", "--certify", "a.json"], "a file of its own"),
        (["plant.nl", "--certify", "proof"], "--export it as .yaml"),
    ],
)
def test_what_cannot_be_done_is_refused_before_the_solve(gdpsolve, arguments, message):  # noqa: F811
    before = {path: path.read_bytes() for path in Path().iterdir()}
    done = gdpsolve(*arguments)
    assert (done.code, message in done.err) == (2, True)
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


class RaisedSin(Sin):
    """Its lower estimators are far too high, on purpose."""

    def facet(self, cell, side, number):
        found = Sin.facet(self, cell, side, number)
        cell.rhs -= 0.5
        return found


def test_an_invalid_envelope_cannot_get_its_answer_proved(monkeypatch):
    document = {
        "variables": {"x": [0, 40], "y": [0, 40]},
        "minimize": "x*sin(x) + y*sin(y) + 0.01*x*y",
        "constraints": ["x + y <= 47"],
    }
    true = gdpcli.solve(document).objective
    monkeypatch.setitem(FUNCTIONS, "sin", Function(FUNCTIONS["sin"].value, RaisedSin("sin")))
    wrong = gdpcli.solve(document, certify="proof")
    assert wrong.status == "infeasible" or (wrong.status == "optimal" and wrong.objective > true + 0.1)
    assert "the proof shows" in wrong.warnings[-1]
    verdict = checked(document, Path("proof"))
    assert (verdict.status, verdict.bound <= true) == ("bounded", True)


def test_the_checker_loads_no_solver():
    gdpcli.solve("plant.yaml", certify="proof")
    script = "import sys, gdpcheck.command as c; c.run(sys.argv[1:]); print(*sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", script, "plant.yaml", "proof"], capture_output=True, text=True, check=True
    )
    assert done.stdout.startswith("proved: objective 11,")
    assert not {"casadi", "highspy", "gdpcli.lifting", "gdpcli.search"} & set(done.stdout.split())


def test_a_stored_proof_of_the_first_format_is_proved():
    stored = Path(__file__).parent / "stored"
    assert checked(stored / "tour.yaml", stored / "tour.proof").status == "proved"
