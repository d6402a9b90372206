"""The multipliers of the convex relaxation bound the root with no LP, and wrong ones prove nothing false."""

import math
from random import Random

import pytest

from gdpcli.bounding.cuts.conic.separator import Cones
from gdpcli.bounding.linearisation import Curved, Optimum
from gdpcli.heuristics.local.convex import ConvexNlp
from gdpcli.search.policies import linearising
from tests.bounding.cuts.test_cones import network, solved, top
from tests.lifting.support import BINARY, FREE, POSITIVE, problem

STEPS = range(6)
CONVEX = {
    "free differences": problem(
        " + ".join(f"{k + 1}*(x{k + 1} - x{k})^2 + (x{k} + 2*x{k + 1} - 3)^4 - x{k}/9" for k in STEPS),
        **{f"x{k}": POSITIVE for k in range(7)},
    ),
    "norms at their apex": problem(
        " + ".join(f"{9 if k == 2 else 1}*sqrt((x - {k + 1})^2 + (y - {k * k % 5 + 1})^2)" for k in STEPS),
        x=POSITIVE,
        y=POSITIVE,
    ),
    "a concave side": problem(
        " + ".join(f"x{k} - {k + 2}*log(x{k})" for k in STEPS),
        " + ".join(f"x{k}" for k in STEPS) + " + s == 9",
        "s >= 1",
        s=FREE,
        **{f"x{k}": [0.1, 9] for k in STEPS},
    ),
    "perspectives": problem(
        " + ".join(f"(x{k} - 1)^2 - {k}*x{k} + {3 if k % 2 else -3}*b{k}" for k in STEPS),
        *(f"x{k} <= 9*b{k}" if k % 2 else f"x{k} + 9*b{k} <= 9" for k in STEPS),
        **{f"x{k}": [0, 9] for k in STEPS},
        **{f"b{k}": BINARY for k in STEPS},
    ),
    "polar": network("plain"),
    "rectangular": network("rectangular"),
}


@pytest.fixture
def always(monkeypatch):
    for name in ("FEWEST_OPERATIONS", "FEWEST_CONES"):
        monkeypatch.setattr(linearising, name, 1)
    monkeypatch.setattr(linearising, "LEAST_SWITCHED", 0.1)


def curved_of(document):
    bounder = top(document)
    bounder.relaxation.build([])
    curved = Curved(bounder, Cones(bounder.relaxation).selected())
    curved.find_switches()
    return curved


@pytest.mark.parametrize("name", CONVEX)
def test_the_multipliers_prove_the_optimum_and_assume_nothing(name):
    best, curved = solved(CONVEX[name]).objective, curved_of(CONVEX[name])
    assert best - 2e-4 * abs(best) < curved.linearise(ConvexNlp(curved).solve()) <= best + 1e-9
    assert (curved.bounder.effort.assumed, curved.bounder.lp.solved) == (None, False)


@pytest.mark.parametrize("name", CONVEX)
def test_a_wrong_optimum_proves_nothing_false(name):
    random, best = Random(0), solved(CONVEX[name]).objective
    curved = curved_of(CONVEX[name])
    optimum = ConvexNlp(curved).solve()
    for noise in (1e-12, 1e-9, 1e-6, 1e-3, 1, math.nan) * 3:
        curved.relaxation.build([])
        wrong = Optimum(*([x + noise * random.uniform(-1, 1) for x in part] for part in optimum))
        assert curved.linearise(wrong) <= best + 1e-9


@pytest.mark.usefixtures("always")
@pytest.mark.parametrize("name", CONVEX)
def test_the_search_keeps_its_optimum_under_the_witness(name):
    found = solved(CONVEX[name], "convex-nlp")
    outcome = solved(CONVEX[name], "heuristics", witness=found.point)
    assert outcome.bound <= found.objective + 1e-7
    assert outcome.statistics["convex-nlp"].successes


def test_a_small_model_does_without():
    assert solved(CONVEX["free differences"]).statistics["convex-nlp"].calls == 0
