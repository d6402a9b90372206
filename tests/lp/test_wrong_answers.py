"""Whatever an LP solver answers, a bound stays true and a result stays right or unproven."""

import math
import random

import pytest

import gdpcli
from gdpcli.lp import simplex, solver
from gdpcli.lp.fallback import Answer, Fallback
from gdpcli.numerics.arithmetic import COMPILED
from tests.bounding.support import bounder_of
from tests.lp.linear_programs import random_linear
from tests.search.support import TRAP, TRAP_OPTIMUM, assert_right_or_unproven

interpreted_only = pytest.mark.skipif(
    COMPILED, reason="compiled kernels cannot be patched; see GDPCLI_INTERPRETED"
)


def noise(rng, count):
    return [rng.choice((0.0, rng.gauss(0, 1), rng.gauss(0, 1e3))) for _ in range(count)]


LIES = {
    "failure": lambda rng, matrix, true: Answer("failed", [], [], []),
    "infeasible with no ray": lambda rng, matrix, true: Answer("infeasible", [], [], []),
    "infeasible with a false ray": lambda rng, matrix, true: Answer(
        "infeasible", [], noise(rng, matrix.rows), []
    ),
    "unbounded": lambda rng, matrix, true: Answer("unbounded", noise(rng, matrix.columns), [], []),
    "any point": lambda rng, matrix, true: Answer(
        "optimal", noise(rng, matrix.columns), noise(rng, matrix.rows), []
    ),
    "not a number": lambda rng, matrix, true: Answer(
        "optimal", [math.nan] * matrix.columns, [math.nan] * matrix.rows, []
    ),
    "inexact duals": lambda rng, matrix, true: true._replace(
        duals=[y * rng.gauss(1, 0.1) for y in true.duals]
    ),
}


def tell(monkeypatch, lie, share):
    """Make HiGHS lie about a share of its LPs. Returns the list of the lies that it has told."""
    run, rng, told = Fallback.run, random.Random(lie), []

    def lying(highs, matrix):
        answer = run(highs, matrix)
        if rng.random() < share:
            answer = LIES[lie](rng, matrix, answer)
            told.append(answer)
        return answer

    monkeypatch.setattr(Fallback, "run", lying)
    return told


@pytest.mark.parametrize("lie", LIES)
def test_no_lie_gives_an_unbounded_program_a_bound(monkeypatch, lie):
    told, rng = tell(monkeypatch, lie, 1.0), random.Random(8)
    for linear in (random_linear(rng, "open") for _ in range(60)):
        assert bounder_of(linear.program()).relax(math.inf, 0) <= linear.optimum() + 1e-9
    assert told


@interpreted_only
@pytest.mark.parametrize("kind", ["plain", "infeasible"])
def test_true_answers_of_highs_are_taken(monkeypatch, kind):
    monkeypatch.setattr(solver, "LARGEST", 0)
    rng = random.Random(9)
    for linear in (random_linear(rng, kind) for _ in range(40)):
        bounder = bounder_of(linear.program())
        bound = bounder.relax(math.inf, 0) if bounder.begin(0) else math.inf
        assert bound == pytest.approx(linear.optimum(), abs=1e-6)


@interpreted_only
@pytest.mark.parametrize("share", [0.3, 1.0])
@pytest.mark.parametrize("lie", LIES)
def test_a_search_survives_the_lies_of_highs(monkeypatch, lie, share):
    monkeypatch.setattr(solver, "LARGEST", 0)
    told = tell(monkeypatch, lie, share)
    assert_right_or_unproven(gdpcli.solve(TRAP, node_limit=60), TRAP_OPTIMUM)
    assert told


@interpreted_only
@pytest.mark.parametrize("claim", ["OPTIMAL", "INFEASIBLE", "CUT_OFF", "FAILED"])
def test_a_search_survives_a_simplex_that_stops_with_any_claim(monkeypatch, claim):
    solve, rng, told = simplex.Simplex.solve, random.Random(claim), []

    def lying(self, cutoff, budget):
        if rng.random() < 0.5:
            return solve(self, cutoff, budget)
        self.price()
        self.unmet = 0
        told.append(claim)
        return getattr(simplex, claim)

    monkeypatch.setattr(simplex.Simplex, "solve", lying)
    assert_right_or_unproven(gdpcli.solve(TRAP, node_limit=60), TRAP_OPTIMUM)
    assert told
