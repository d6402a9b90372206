"""Whole numbers beyond what the trail keeps, and a store that cannot grow."""

import pytest

import gdpcli
from gdpcli.bounding.learning import solver as ends
from gdpcli.bounding.learning.trail import Literals
from gdpcli.numerics import vectors
from tests.bounding.learning.test_solver import engine_of, minimum
from tests.lifting.support import BINARY, problem, whole

WEIGHTS = {
    426: [83, 47, 91, 29, 65, 73, 38, 57, 99, 21, 44, 86, 52, 68],
    416: [35, 92, 18, 77, 54, 61, 89, 26, 43, 95, 71, 33, 58, 80],
}


def market_split(row, n):
    """The least miss s is 1, and takes learning to prove. So the optimum is -9, where k is 1e8."""
    sums = [" + ".join(f"{a}*y{i}" for i, a in enumerate(each)) + f" - {b}" for b, each in WEIGHTS.items()]
    binaries = {f"y{i}": BINARY for i in range(14)}
    rows = [f"-s <= {each} <= s" for each in sums]
    return problem("s - k/1e7", *rows, row, s=[0, 500], n=n, k=whole(0, 1e8), **binaries)


@pytest.mark.parametrize(
    ("row", "n"),
    [
        ("n >= k^2", whole(0, None)),
        ("n >= k^2", whole(None, None)),
        ("n >= k^2", whole(2e15, 3e16)),
        ("n <= -k^2", whole(None, 0)),
        ("n <= -k^2", whole(None, -2e15)),
    ],
)
def test_an_integer_of_the_best_point_may_be_too_large_to_decide_on(row, n):
    result = gdpcli.solve(market_split(row, n), node_limit=20_000)
    assert (result.status, result.objective) == ("optimal", pytest.approx(-9, rel=1e-4))


@pytest.mark.parametrize("guide", [-1e18, -1e15, 1e15, 1e18])
def test_each_decision_narrows_a_range_wherever_the_guide_lies(guide):
    engine = engine_of(problem("x", "x >= sin(n*k)", x=[-5, 5], n=whole(None, None), k=whole(None, None)))
    engine.guide([guide] * engine.trail.variables)
    assert engine.solver.search(100, 1e6) != ends.PAUSED
    assert engine.trail.level <= 2 * len(engine.integers)


def test_a_cycle_of_large_whole_differences_is_a_conflict():
    terms = {"A": ["m - 399999999999999 <= n"], "B": ["n >= 1"]}
    rows = ("n + 400000000000000 <= m",)
    engine = engine_of(problem("B", *rows, terms=terms, n=whole(0, 9e14), m=whole(0, 9e14)))
    assert minimum(engine) == 1
    assert engine.trail.work < 1e6


def test_a_store_that_cannot_grow_raises(monkeypatch):
    monkeypatch.setattr(vectors, "LONGEST", 64)
    literals = Literals()
    for variable in range(64):
        literals.add(variable, 0)
    with pytest.raises(MemoryError):
        literals.add(64, 0)
    assert literals.size == 64


def test_the_search_passes_on_a_lack_of_memory(monkeypatch):
    engine = engine_of(market_split("n >= k", whole(0, 1e9)))
    monkeypatch.setattr(vectors, "LONGEST", 64)
    with pytest.raises(MemoryError):
        minimum(engine)
