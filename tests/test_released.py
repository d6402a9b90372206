"""What the first release stored verifies, starts and resumes. It wrote all of `released/` but the models."""

from pathlib import Path

import pytest

import gdpcli
from tests.stored import resumer, verifier

STORED = Path(__file__).parent / "released"
OPTIMA = {
    "blend": 1.174412,
    "budget_over_by_five": 6,
    "exact_in_decimal": 16,
    "filter": 1.5,
    "jobs_in_unix_time": 2100,
    "rounded_fractions": 1,
    "spread": 1.1,
    "time_constant_in_farads": 2,
}
LAX = ["budget_over_by_five", "jobs_in_unix_time", "time_constant_in_farads"]


def model(name):
    own = STORED / f"{name}.yaml"
    return own if own.exists() else STORED.parent / "magnitudes" / own.name


def assert_solved(result, name):
    assert result.status == "optimal"
    assert result.objective == pytest.approx(OPTIMA[name], rel=2e-4)


@pytest.fixture
def verify(capsys):
    return verifier(STORED, model, capsys)


@pytest.fixture
def resume(tmp_path):
    return resumer(STORED, model, tmp_path)


def test_a_sound_result_verifies_without_a_word(verify):
    code, record = verify("blend")
    assert (code, record["warnings"]) == (0, [])


@pytest.mark.parametrize("name", LAX)
def test_a_lax_result_verifies_by_its_own_rule_with_a_warning(verify, name):
    code, record = verify(name)
    assert (code, record["status"]) == (0, "verified")
    assert "is off by" in record["warnings"][0]


@pytest.mark.parametrize("name", LAX)
def test_a_tolerance_that_is_given_rejects_it(verify, name):
    code, record = verify(name, "--feas-tol", "1e-6")
    assert (code, record["status"]) == (1, "rejected")


@pytest.mark.parametrize("name", ["blend", *LAX])
def test_a_result_is_a_start(name):
    assert_solved(gdpcli.solve(model(name), start=STORED / f"{name}.result.json"), name)


def test_a_sound_checkpoint_goes_on_where_it_was(resume):
    stopped = resume("blend", node_limit=0)
    assert (stopped.nodes, stopped.warnings) == (40, [])
    assert 0.92448 < stopped.objective < stopped.bound < 2.1417
    assert_solved(resume("blend"), "blend")


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("spread", "violates budget"),
        ("filter", "violates delay"),
        ("jobs_in_unix_time", "point"),
        ("exact_in_decimal", "bound is refuted"),
    ],
)
def test_what_was_pruned_by_a_false_claim_is_searched_again(resume, name, cause):
    result = resume(name)
    assert_solved(result, name)
    (warning,) = result.warnings
    assert cause in warning
    assert "searched again" in warning
    assert resume(name).warnings == []


def test_a_stop_before_the_point_is_judged_again_changes_nothing(resume):
    assert resume("spread", time_limit=0).status == "time_limit"
    assert_solved(resume("spread"), "spread")


def test_a_proof_of_infeasibility_is_followed_by_the_widened_model(resume):
    for _ in range(2):
        result = resume("rounded_fractions")
        assert_solved(result, "rounded_fractions")
        assert "widened" in result.warnings[0]
