"""Small problems on which solvers go wrong, and the published example, under every setting."""

from pathlib import Path

import pytest

import gdpcli
from gdpcli.cli.tasks.expectation import differences
from gdpcli.reading import read_problem
from gdpcli.request import Request

TESTS = Path(__file__).parent
PROVEN = ("optimal", "infeasible", "unbounded")
CASES = sorted(path for folder in ("cases", "language", "forms") for path in TESTS.glob(f"{folder}/*.yaml"))
every_case = pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)


def unmet(path, result):
    problem = read_problem(path)
    assert problem.expect
    return differences(result, problem, Request(), None)


@every_case
@pytest.mark.parametrize("relaxation", ["auto", "hull", "bigm"])
def test_a_case_meets_its_expectation(path, relaxation):
    assert unmet(path, gdpcli.solve(path, relaxation=relaxation, node_limit=20_000)) == []


@every_case
@pytest.mark.parametrize("relaxation", ["hull", "bigm"])
def test_the_published_algorithm_contradicts_no_case(path, relaxation):
    result = gdpcli.solve(path, strategy="two-level", relaxation=relaxation, node_limit=500)
    problem = read_problem(path)
    if result.status in PROVEN:
        assert unmet(path, result) == []
    elif problem.expect["status"] == "optimal":
        optimum, sign = problem.expect["objective"], problem.model.sign
        slack = 1e-4 * max(1, abs(optimum))
        assert result.bound is None or sign * (result.bound - optimum) <= slack
        assert result.objective is None or sign * (optimum - result.objective) <= slack
    else:
        assert (result.objective if problem.expect["status"] == "infeasible" else result.bound) is None


@pytest.mark.parametrize("relaxation", ["hull", "bigm"])
@pytest.mark.parametrize("strategy", ["auto", "two-level"])
def test_the_published_example(strategy, relaxation):
    result = gdpcli.solve(TESTS.parent / "problems/separation.yaml", strategy=strategy, relaxation=relaxation)
    values = result.variables
    assert result.status == "optimal"
    assert result.objective == pytest.approx(-510.08, abs=0.01)
    assert (values["F1"], values["F2"]) == pytest.approx((8, 25), abs=1e-3)
    splits = [value for name, value in values.items() if name.startswith("E[")]
    assert splits == pytest.approx([0.108, 0.758, 0, 0.134], abs=1e-3)
    assert (result.booleans["YF"], result.booleans["YD"]) == (True, True)
