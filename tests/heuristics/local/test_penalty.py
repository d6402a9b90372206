"""The quadratic penalty method, on programs whose answers are known."""

import casadi
import numpy as np
import pytest

import gdpcli
from gdpcli.heuristics.local import nlp
from gdpcli.heuristics.local.penalty import Penalty
from gdpcli.limits import Limits
from tests.search.support import TRAP, TRAP_OPTIMUM

X = casadi.SX.sym("x", 2)


def solve(objective, rows, sides, start, upper):
    sides = np.array(sides, float)
    penalty = Penalty(X, objective, casadi.vertcat(casadi.SX(0, 1), *rows), (sides, sides), Limits())
    return penalty.solve(np.array(start, float), np.zeros(2), np.array(upper, float), 300)


def test_redundant_equations_in_units_far_apart_are_solved():
    rows = [X[0] * X[1], 1e6 * X[0] * X[1], (X[0] * X[1]) ** 2]
    values, _, converged = solve(1e-4 * X[0] + 1e4 * X[1], rows, [4, 4e6, 16], [5e4, 5e-4], [1e5, 1e-3])
    assert converged
    assert values == pytest.approx([2e4, 2e-4], rel=1e-4)


def test_the_multipliers_are_those_of_the_program_as_given():
    # At (2, 2) the objective's gradient is (30, 30), and the row's is (1000, 1000).
    _, multipliers, _ = solve(30 * (X[0] + X[1]), [500 * X[0] * X[1]], [2000], [5, 1], [10, 10])
    assert multipliers == pytest.approx([-0.03], rel=1e-3)


def test_an_infeasible_program_does_not_converge():
    values, _, converged = solve(X[0], [X[0] * X[1]], [5], [1, 1], [2, 2])
    assert not converged
    assert values == pytest.approx([2, 2], abs=1e-3)


def test_a_trace_that_must_vanish_leaves_no_residual():
    # The barrier holds the second variable off its bound, and the first equation would pay for that.
    values, _, converged = solve(X[0], [X[0] + 1e3 * X[1], X[0] ** 2], [2, 4], [1, 1], [10, 10])
    assert converged
    assert values == pytest.approx([2, 0], abs=1e-12)


def test_a_program_without_constraints_is_solved():
    values, _, converged = solve((X[0] - 1) ** 2 + (X[1] - 3) ** 2, [], [], [5, 5], [10, 10])
    assert converged
    assert values == pytest.approx([1, 3], abs=1e-3)


@pytest.mark.parametrize("strategy", ["auto", "two-level"])
def test_a_search_that_takes_every_design_for_large_finds_the_optimum(monkeypatch, strategy):
    monkeypatch.setattr(nlp, "LARGE", 0)
    result = gdpcli.solve(TRAP, strategy=strategy)
    assert (result.status, result.objective) == ("optimal", pytest.approx(TRAP_OPTIMUM, rel=1e-4))
