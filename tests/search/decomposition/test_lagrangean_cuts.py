"""Units that only a demand links, or nothing at all, are bounded one by one."""

import functools
import itertools
import math

import pytest

import gdpcli
from gdpcli.limits import Limits
from gdpcli.options import Options
from gdpcli.search.decomposition import lagrangean_cuts
from gdpcli.search.decomposition.incidence import Incidence
from gdpcli.search.decomposition.structure import few_linking_rows
from gdpcli.search.pipeline import search
from gdpcli.search.presolving import prepare_model
from gdpcli.search.run import Run
from tests.lifting.support import model_of, problem, whole

UNITS = range(8)
MOST = 4
DEMAND = 41


def cost(k, lines, size):
    return lines * (3 + k % 3 + size ** (1.3 + k / 20)) + math.cos(lines * size + k)


def plant(*links, twins=False):
    """Each unit has some lines of a whole size, or is off."""

    def terms(k, kind):
        formula = f"n{k}*({3 + kind % 3} + s{k}^{1.3 + kind / 20}) + cos(n{k}*s{k} + {kind})"
        on = {"cost": formula, "constraints": [f"q{k} == n{k}*s{k}"]}
        return {f"on{k}": on, f"off{k}": [f"q{k} == 0"]}

    sizes = {f"{x}{k}": whole(1, MOST) for x in "ns" for k in UNITS}
    document = problem("0", *links, **sizes, **{f"q{k}": [0, MOST**2] for k in UNITS})
    document["disjunctions"] = {f"unit{k}": {"terms": terms(k, k // 2 if twins else k)} for k in UNITS}
    return document


TOTAL = " + ".join(f"q{k}" for k in UNITS)
SETTINGS = list(itertools.product(range(1, MOST + 1), repeat=2))


@functools.cache
def least(k, demand):
    """By dynamic programming, for the units from k on."""
    if k == len(UNITS):
        return math.inf if demand else 0
    return min(least(k + 1, demand), *(cost(k, n, s) + least(k + 1, demand - n * s) for n, s in SETTINGS))


@pytest.fixture
def found(monkeypatch):
    """The decompositions of a search, which begin at once."""
    monkeypatch.setattr(lagrangean_cuts, "HEAD_START", -(10**9))
    begun, relax = [], lagrangean_cuts.LagrangeanCuts.relax
    monkeypatch.setattr(
        lagrangean_cuts.LagrangeanCuts, "relax", lambda self: begun.append(self) or relax(self)
    )
    return begun


def blocks_of(document):
    return few_linking_rows(Incidence(prepare_model(Run(model_of(document), Options(), Limits())).bounder))


@pytest.mark.parametrize("twins", [False, True])
def test_each_unit_is_a_block_even_if_rows_order_the_like_ones(twins):
    rows, blocks = blocks_of(plant(f"{TOTAL} == {DEMAND}", twins=twins))
    assert (len(rows), len(blocks)) == (1, len(UNITS))


def test_many_short_rows_leaves_no_blocks():
    pairs = itertools.combinations(UNITS, 2)
    assert blocks_of(plant(*(f"q{i} + q{j} >= 3" for i, j in pairs))) == ([], [])


def test_the_optimum_is_that_of_dynamic_programming_and_no_cut_loses_it(found):
    model = model_of(plant(f"{TOTAL} == {DEMAND}"))
    outcome = search(model, Options(), Limits())
    assert (outcome.status, outcome.objective) == ("optimal", pytest.approx(least(0, DEMAND), rel=1e-4))
    assert found[0].cuts
    assert search(model, Options(), Limits(), witness=outcome.point).status == "optimal"


@pytest.mark.parametrize("demand", [7, 23, 90])
def test_the_bound_holds_for_any_demand(found, demand):
    result = gdpcli.solve(plant(f"{TOTAL} == {demand}"))
    assert result.objective == pytest.approx(least(0, demand), rel=1e-4)
    assert result.bound <= least(0, demand) + 1e-9


def test_units_that_nothing_links_add_up(found):
    result = gdpcli.solve(plant(*(f"q{k} >= 5" for k in UNITS)), node_limit=100)
    optimum = sum(min(cost(k, n, s) for n, s in SETTINGS if n * s >= 5) for k in UNITS)
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum, rel=1e-4))


def test_workers_reach_the_same_optimum(found, eager):
    result = gdpcli.solve(plant(f"{TOTAL} == {DEMAND}"), threads=2)
    assert (result.status, result.objective) == ("optimal", pytest.approx(least(0, DEMAND), rel=1e-4))


def test_a_block_may_lose_a_term_that_has_operations(found):
    def sites(members):
        return {
            "sets": {"I": members},
            "variables": {"x[i in I]": [-2, 3], "y[i in I]": [-2, 2]},
            "minimize": "sum(sin(3*x[i] + i*y[i])*y[i] for i in I)",
            "disjunctions": {
                "d[i in I]": {"terms": {"A": ["x[i]*y[i] >= 1"], "B": ["x[i]^2 + y[i]^2 <= 1"]}}
            },
        }

    result, apart = gdpcli.solve(sites("1..8")), [gdpcli.solve(sites([i])).objective for i in range(1, 9)]
    assert (result.status, result.objective) == ("optimal", pytest.approx(sum(apart), rel=2e-4))


def test_a_checkpoint_amid_the_cuts_resumes_to_the_optimum(found, tmp_path):
    document, file = plant(f"{TOTAL} == {DEMAND}"), tmp_path / "plant.checkpoint"
    nodes = gdpcli.solve(document).nodes
    found.clear()
    assert gdpcli.solve(document, node_limit=nodes * 3 // 4, checkpoint=file).status == "node_limit"
    assert found[0].cuts
    result = gdpcli.solve(document, checkpoint=file)
    assert (result.status, result.objective) == ("optimal", pytest.approx(least(0, DEMAND), rel=1e-4))
