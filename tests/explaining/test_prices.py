"""Reduced costs, and the word that is said when prices are missing."""

import pytest

import gdpcli
from gdpcli.events import UNFINISHED, Outcome
from gdpcli.explaining import prices
from gdpcli.limits import Limits, Stop
from gdpcli.options import Options
from gdpcli.snapshot import Snapshot
from gdpcli.supervision.processes import CrashError
from tests.lifting.support import model_of, problem, whole

VARIABLES = {"x": [1, 400], "y": [0, 30], "z": [0, 1000], "idle": [0, 5], "held": [2, 2], "n": whole(1, 3)}
PLAN = problem("5*x + y^2/100 + 2*z + 7*idle + held^3 + n", "x + y + z + idle + held >= 100", **VARIABLES)
BEST = 1, 30, 67, 0, 2, 1
AT_BOUNDS = {"x": 3, "y": -1.4, "idle": 5, "held": 10}
"""Each one's own slope, less the 2 of the z that it saves."""


def test_each_continuous_variable_at_a_bound_has_the_price_of_that_bound():
    assert gdpcli.solve(PLAN).reduced_costs == pytest.approx(AT_BOUNDS)


def test_they_are_in_the_sense_of_the_users_objective():
    document = {**PLAN, "maximize": f"-({PLAN['minimize']})"}
    del document["minimize"]
    assert gdpcli.solve(document).reduced_costs == pytest.approx({k: -x for k, x in AT_BOUNDS.items()})


def test_a_variable_at_a_kink_has_one_too():
    result = gdpcli.solve(problem("abs(x - y) + x + 2*y/3", x=[1, 4], y=[0, 4]))
    assert result.reduced_costs == pytest.approx({"x": 5 / 3})


def test_a_point_that_is_not_stationary_gets_slacks_and_a_warning():
    found = prices.prices_at(model_of(PLAN), (50, 30, 67, 0, 2, 1), Options(), Limits())
    assert found.constraints == {"constraints[1]": {"slack": 49, "binding": False, "multiplier": None}}
    assert found.reduced_costs is None
    assert "not stationary" in found.warnings[0]


def test_a_constraint_under_an_infinite_slope_has_no_multiplier_and_draws_no_warning():
    found = prices.prices_at(
        model_of(problem("y", "sqrt(x) <= y", x=[0, 1], y=[-1, 1])), (0, 0), Options(), Limits()
    )
    assert (found.constraints["constraints[1]"]["multiplier"], found.warnings) == (None, ())


def test_they_are_found_after_ctrl_c():
    limits = Limits(0)
    limits.interrupted = True
    assert prices.prices_at(model_of(PLAN), BEST, Options(), limits).reduced_costs == pytest.approx(AT_BOUNDS)
    with pytest.raises(Stop):
        limits.check()


def test_a_model_that_is_too_large_for_the_time_left_gets_a_warning(monkeypatch):
    monkeypatch.setattr(prices, "SECONDS", 1.0)
    found = prices.prices_at(model_of(PLAN), BEST, Options(), Limits(1))
    assert (found.constraints, "too little time" in found.warnings[0]) == (None, True)


def test_a_search_that_was_ended_by_force_gets_them_but_one_that_crashed_gets_a_warning():
    snapshot = Snapshot(0.0, Outcome(UNFINISHED, point=BEST), owes_prices=True)
    ended = snapshot.ended_by(Stop("time_limit", ""), model_of(PLAN), Options())
    assert ended.reduced_costs == pytest.approx(AT_BOUNDS)
    crashed = snapshot.ended_by(CrashError(-11), model_of(PLAN), Options())
    assert "no slacks, multipliers or reduced costs" in crashed.outcome.warnings[0]


def test_time_that_is_reserved_is_given_back_and_is_never_most_of_it():
    limits = Limits(1000)
    deadline = limits.deadline
    with limits.reserving(5000):
        assert deadline - limits.deadline == pytest.approx(100, rel=0.1)
    assert limits.deadline == pytest.approx(deadline)
