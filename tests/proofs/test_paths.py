"""Flow path inequalities close lot sizing at the root of a proof."""

import itertools
import math
import random
from functools import cache

import pytest

import gdpcli
from tests.proofs.support import checked, overreach, records_of


def lot_sizing(seed, weeks, idle="{made} == 0", unit=1):
    """With its optimum, by Wagner and Whitin's recursion. Stock is measured in the `unit`."""
    rng, span = random.Random(seed), range(weeks)
    demand = [rng.choice([0, 1, 1, 1]) * rng.randint(20, 120) for _ in span]
    set_up, price = [rng.randint(200, 600) for _ in span], [rng.randint(1, 6) for _ in span]

    @cache
    def least(first):
        def lot(end):
            cost = sum((price[first] + t - first) * demand[t] for t in range(first, end))
            return cost + set_up[first] * any(demand[first:end]) + least(end)

        return min(map(lot, range(first + 1, weeks + 1)), default=0)

    stocks = ["0", *(f"{unit}*stock{t}" for t in span)]
    document = {
        "variables": {f"made{t}": [0, sum(demand)] for t in span}
        | {f"stock{t}": [0, math.inf] for t in span},
        "minimize": " + ".join(f"{price[t]}*made{t} + {stocks[t + 1]}" for t in span),
        "constraints": [
            f"{a} + made{t} == {demand[t]} + {b}" for t, (a, b) in enumerate(itertools.pairwise(stocks))
        ],
        "disjunctions": {
            f"week{t}": {
                "terms": {f"run{t}": {"cost": set_up[t]}, f"idle{t}": [idle.format(made=f"made{t}")]}
            }
            for t in span
        },
    }
    return document, least(0)


@pytest.mark.parametrize(("idle", "unit"), [("{made} == 0", 1), ("3*{made} <= 0", 0.7)])
def test_36_weeks_are_proved_in_a_few_nodes(idle, unit, tmp_path):
    (document, optimum), proof = lot_sizing(1, 36, idle, unit), tmp_path / "proof"
    gdpcli.solve(document, certify=proof, time_limit=60)
    verdict = checked(document, proof)
    assert verdict.status == "proved"
    assert optimum * (1 - 1.001e-4) <= verdict.bound <= optimum
    branchings = [step for step in records_of(proof)[1:-1] if step[0] == "terms" and not step[2]]
    assert len(branchings) < 10


@pytest.mark.parametrize("seed", range(4))
def test_aiming_beyond_the_optimum_proves_no_more(seed):
    document, optimum = lot_sizing(seed, 10)
    assert 0.999 * optimum < overreach(document, optimum + 50) <= optimum
