"""A looped pipe network, whose flows are split before its sizes."""

import itertools

import pytest

import gdpcli
from gdpcli.limits import Limits
from gdpcli.options import Options
from gdpcli.search.pipeline import search
from gdpcli.search.policies.reduced_space import ReducedSpace
from tests.lifting.support import model_of

DEMANDS = [3, 1, 4, 2, 5, 1]
LENGTHS = [2, 1, 3, 1, 2, 1, 4]
SIZES = [1, 2, 3, 4]
HEAD = 4


def ring():
    """Pipe k leads from node k to the next. Node 0 is the source."""
    count = len(LENGTHS)

    def sizes(k):
        loss = f"h{k} - h{(k + 1) % count} == {LENGTHS[k]}*q{k}*abs(q{k})"
        return {f"S{k}_{d}": {"cost": LENGTHS[k] * d * d, "constraints": [f"{loss}/{d**5}"]} for d in SIZES}

    return {
        "variables": {
            f"{x}{k}": ends for x, ends in (("q", [-16, 16]), ("h", [0, HEAD])) for k in range(count)
        },
        "constraints": [f"h0 == {HEAD}", *(f"q{k} - q{k + 1} == {d}" for k, d in enumerate(DEMANDS))],
        "disjunctions": {f"pipe{k}": {"terms": sizes(k)} for k in range(count)},
    }


def falls(sizes, first):
    flows = itertools.accumulate(DEMANDS, lambda flow, demand: flow - demand, initial=first)
    return list(
        itertools.accumulate(n * q * abs(q) / d**5 for n, q, d in zip(LENGTHS, flows, sizes, strict=True))
    )


def is_enough(sizes):
    """The heads fall by nothing around the ring, which fixes the flows."""
    low, high = 0, sum(DEMANDS)
    for _ in range(30):
        middle = (low + high) / 2
        low, high = (low, middle) if falls(sizes, middle)[-1] > 0 else (middle, high)
    return max(falls(sizes, low)) <= HEAD


def cost(sizes):
    return sum(n * d * d for n, d in zip(LENGTHS, sizes, strict=True))


@pytest.fixture(scope="module")
def optimum():
    return cost(next(filter(is_enough, sorted(itertools.product(SIZES, repeat=len(LENGTHS)), key=cost))))


def test_the_flow_is_split_and_the_optimum_is_that_of_enumeration(monkeypatch, optimum):
    offered, splits = [], ReducedSpace.splits
    monkeypatch.setattr(ReducedSpace, "splits", lambda *given: offered.append(splits(*given)) or offered[-1])
    result = gdpcli.solve(ring())
    assert (result.status, result.objective) == ("optimal", optimum)
    assert any(offered)


def test_its_trials_lose_no_witness(optimum):
    model = model_of(ring())
    witness = search(model, Options(), Limits()).point
    assert search(model, Options(), Limits(), witness=witness).objective == optimum
