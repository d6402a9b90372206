"""Local solvers and start values only propose points. A good one is used, and a bad one does no harm."""

import math
import random

import numpy as np
import pytest

import gdpcli
from gdpcli.heuristics.local.ipopt import Ipopt
from gdpcli.limits import Limits
from gdpcli.options import Options
from gdpcli.search.pipeline import search
from tests.lifting.support import model_of, problem
from tests.search.support import TRAP, TRAP_OPTIMUM, assert_right_or_unproven

LIES = {
    "failure": lambda rng, start: (start, False),
    "the start is optimal": lambda rng, start: (start, True),
    "any point": lambda rng, start: (np.array([rng.uniform(-20, 20) for _ in start]), True),
    "not a number": lambda rng, start: (np.full(len(start), np.nan), True),
    "infinity": lambda rng, start: (np.full(len(start), np.inf), True),
}


@pytest.mark.parametrize("lie", LIES)
def test_a_search_survives_the_lies_of_ipopt(monkeypatch, lie):
    solve, rng, told = Ipopt.solve, random.Random(3), []

    def lying(ipopt, start, *others):
        _, multipliers, _ = solve(ipopt, start, *others)
        told.append(LIES[lie](rng, start))
        return told[-1][0], multipliers, told[-1][1]

    monkeypatch.setattr(Ipopt, "solve", lying)
    for strategy in ("auto", "two-level"):
        assert_right_or_unproven(gdpcli.solve(TRAP, strategy=strategy, node_limit=500), TRAP_OPTIMUM)
    assert told


def started(bounds, start, **more):
    return {"bounds": bounds, "start": start, **more}


def crossings(x, y):
    """Hundreds of isolated points are feasible, and each is as good as any other."""
    terms = {"near": ["x <= 2"], "far": ["x >= 6", "sin(x) == sin(y) + 1"]}
    return problem(
        0, "sin(x) + sin(y) == 0", "cos(x) >= 0", terms=terms, x=started([3, 99], x), y=started([3, 99], y)
    )


def before_the_tree(document):
    return search(model_of(document), Options(node_limit=0), Limits())


@pytest.mark.parametrize("error", [0, 0.1], ids=["used", "repaired"])
def test_a_start_leads_to_its_own_point_before_the_first_node(error):
    x, y = 20 * math.pi + math.pi / 6, 8 * math.pi - math.pi / 6
    assert before_the_tree(crossings(x + error, y + error)).point[:2] == pytest.approx((x, y), abs=1e-5)


def test_integers_of_a_start_that_cannot_hold_together_give_way():
    counts = {name: started([0, 5], 5, type="integer") for name in "abc"}
    outcome = before_the_tree(problem("-a*b - c", "2*a + 3*b + 4*c <= 17", **counts))
    assert outcome.point is not None
    assert outcome.max_violation == 0


def test_a_start_at_a_local_optimum_does_not_hide_the_global_one():
    result = gdpcli.solve(TRAP, start={"variables": {"x": 2.55, "y": 2.45}, "booleans": {"B": True}})
    assert (result.status, result.booleans["A"]) == ("optimal", True)
    assert result.objective == pytest.approx(TRAP_OPTIMUM, rel=1e-4)
