"""What was stored while either branch could be taken at a tie opens, and is judged again.

The release with checkpoints of version 2 and proofs of version 1 wrote all of `released/conditions/` but the
models and the workbook.
"""

from pathlib import Path

import pytest

import gdpcli
from gdpcli.reading import read_problem
from gdpcli.search.checkpoint import file
from gdpcli.search.checkpoint.identity import identity
from tests.proofs.support import checked
from tests.stored import resumer, verifier

STORED = Path(__file__).parent / "released" / "conditions"
OPTIMA = {
    "bill": 5,
    "branches": 1,
    "cosines": -3.5625,
    "discount": 10,
    "hosts": 7,
    "no_limit": 5,
    "routes": 90,
    "shifts": 18,
    "tariffs": 0.9164737,
}
FORMER = {"bill": 0, "hosts": 6, "no_limit": 1, "routes": 35}
"""The optima that owed their value to the other branch."""


def model(name):
    return STORED / (f"{name}.nl" if name == "branches" else f"{name}.yaml")


def assert_solved(result, name):
    assert (result.status, result.objective) == ("optimal", pytest.approx(OPTIMA[name], rel=2e-4))


@pytest.fixture
def verify(capsys):
    return verifier(STORED, model, capsys)


@pytest.fixture
def resume(tmp_path):
    return resumer(STORED, model, tmp_path)


@pytest.mark.parametrize("name", ["branches", "discount", "shifts", "tariffs"])
def test_a_sound_result_verifies(verify, name):
    code, record = verify(name)
    assert (code, record["warnings"]) == (0, [])


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("routes", "the condition q[1] >= 5 in the objective is true here"),
        ("hosts", "the condition host[1] == 1 in room"),
        ("no_limit", "the comparison of x with infinity"),
        ("bill", "the objective is 5, but the result says 0"),
    ],
)
def test_a_result_that_took_the_other_branch_is_rejected(verify, name, words):
    code, record = verify(name)
    assert code == 1
    assert any(words in difference for difference in record["differences"])


@pytest.mark.parametrize("name", sorted(OPTIMA.keys() - {"cosines"}))
def test_a_result_is_a_start(name):
    assert_solved(gdpcli.solve(model(name), start=STORED / f"{name}.result.json"), name)


@pytest.mark.parametrize("name", ["branches", "discount", "shifts"])
def test_a_sound_checkpoint_needs_no_more_search(resume, name):
    result = resume(name, node_limit=0)
    assert_solved(result, name)
    assert result.warnings == []


@pytest.mark.parametrize("name", [*FORMER, "tariffs"])
def test_a_checkpoint_whose_point_took_the_other_branch_is_searched_again(resume, name):
    result = resume(name)
    assert_solved(result, name)
    assert ["other branch" in warning for warning in result.warnings] == [True]
    assert resume(name).warnings == []


def test_its_bound_is_kept_through_stops_before_and_in_the_tree(resume, tmp_path):
    for _ in range(2):
        assert resume("tariffs", node_limit=0).bound == pytest.approx(1.423527)
    assert resume("tariffs", time_limit=0).status == "time_limit"
    assert file.read(tmp_path / "tariffs").model == identity(read_problem(model("tariffs")).model)
    assert_solved(resume("tariffs"), "tariffs")


def test_open_nodes_are_kept_where_no_tie_matters(resume, tmp_path):
    result = resume("spacing", node_limit=0)
    assert (result.nodes, result.bound, result.warnings) == (60, pytest.approx(1.219), [])
    assert len(file.read(tmp_path / "spacing").open_nodes) > 10


def test_a_bound_that_rests_on_a_false_symmetry_is_dropped(resume):
    result = resume("cosines")
    assert_solved(result, "cosines")
    assert "false symmetry" in result.warnings[0]


@pytest.mark.parametrize("name", ["discount", "shifts"])
def test_a_sound_proof_proves(name):
    verdict = checked(model(name), STORED / f"{name}.proof")
    assert (verdict.status, verdict.objective) == ("proved", OPTIMA[name])


@pytest.mark.parametrize("name", FORMER)
def test_a_proof_whose_point_took_the_other_branch_keeps_its_bound(name):
    verdict = checked(model(name), STORED / f"{name}.proof")
    assert (verdict.status, verdict.bound) == ("bounded", pytest.approx(FORMER[name], rel=2e-4, abs=2e-6))
    assert "other branch" in verdict.message
    assert verdict.objective is None or verdict.objective >= OPTIMA[name]


def test_the_steps_of_a_proof_with_every_kind_of_condition_still_follow():
    verdict = checked(model("tariffs"), STORED / "tariffs.proof")
    assert verdict.status == "bounded"
    assert verdict.steps > 100
