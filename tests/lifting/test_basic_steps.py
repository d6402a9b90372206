"""Basic steps tighten the hull, and change no answer."""

import math
from pathlib import Path

import pytest

import gdpcli
from gdpcli.limits import Limits
from gdpcli.options import Options
from gdpcli.search.presolving import prepare_model
from gdpcli.search.run import Run
from tests.exchange.support import export, scip
from tests.lifting.support import model_of, problem
from tests.random_models.soak import examine


def discs(name, *centres):
    return {"terms": {f"{name}{k}": [f"(x - {a})^2 + (y - {b})^2 <= 1"] for k, (a, b) in enumerate(centres)}}


DISCS = {
    "variables": {"x": [-1, 7], "y": [-1, 7]},
    "minimize": "y",
    "disjunctions": {"first": discs("A", (0, 3), (6, 2)), "second": discs("B", (0, 2), (6, 3))},
}
"""The hulls cross at y near 1.5, but the discs themselves meet no lower than 2."""
CORNERS = problem("-x - y", "x - y == 0", terms={"A": ["y <= 1"], "B": ["x <= 1"]}, x=[0, 9], y=[0, 9])
CASES = sorted((Path(__file__).parents[1] / "cases").glob("*.yaml"))


def root_bound(document, which):
    run = Run(model_of(document), Options(basic_steps=which, relaxation="hull"), Limits())
    return prepare_model(run, thorough=False).bounder.relax(math.inf, 60, 1e-9)


def test_an_intersection_closes_the_gap_between_two_hulls():
    assert root_bound(DISCS, "off") < 1.6
    assert root_bound(DISCS, "auto") == pytest.approx(2, abs=1e-4)


def test_the_exported_hull_has_the_global_constraint_in_its_terms(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    without, stepped = (
        export(CORNERS, f"{each}.lp", "hull", "--basic-steps", each) for each in ("off", "all")
    )
    assert ["+ 1 A_x - 1 A_y = 0" in path.read_text() for path in (without, stepped)] == [False, True]
    assert scip(stepped)[0] == pytest.approx(-2)


@pytest.mark.parametrize("form", ["bigm", "hull"])
def test_an_exported_intersection_has_the_optimum(form, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert scip(export(DISCS, "discs.nl", form, "--basic-steps", "all"))[0] == pytest.approx(2, abs=1e-3)


@pytest.mark.parametrize("strategy", ["auto", "two-level"])
@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_the_cases_keep_their_answers(path, strategy):
    without, stepped = (gdpcli.solve(path, basic_steps=which, strategy=strategy) for which in ("off", "all"))
    assert (stepped.status, stepped.booleans.keys()) == (without.status, without.booleans.keys())
    if without.status == "optimal":
        assert stepped.objective == pytest.approx(without.objective, rel=2e-4, abs=2e-6)


@pytest.mark.parametrize("seed", range(30))
def test_random_models_keep_their_witness(seed):
    finding = examine(seed, {"time_limit": 20, "basic_steps": "all"})
    assert finding.verdict in ("proven", "unproven"), finding.detail
