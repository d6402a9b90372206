"""No cut for economies of scale loses a point, in any units, and they close most of the secants' gap."""

import math
from random import Random

import pytest

import gdpcli
from gdpcli.limits import Limits
from gdpcli.options import Options
from gdpcli.reading import read_problem
from gdpcli.search.pipeline import search
from gdpcli.search.presolving import prepare_model
from gdpcli.search.run import Run

SITES, CUSTOMERS = range(3), range(6)


def network(seed, unit=1, origin=0):
    """A flow is `unit` times its variable less `origin`, so a negative unit turns it round."""
    random, variables, costs, constraints, disjunctions = Random(seed), {}, [], [], {}
    needs = [random.randint(1, 9) for _ in CUSTOMERS]
    flow = [[f"({unit})*(f{i}_{c} - {origin})" for c in CUSTOMERS] for i in SITES]
    constraints += [" + ".join(flow[i][c] for i in SITES) + f" == {needs[c]}" for c in CUSTOMERS]
    for i in SITES:
        variables |= {f"f{i}_{c}": sorted([origin, origin + needs[c] / unit]) for c in CUSTOMERS}
        variables |= {f"s{i}": [0, random.choice((20, 60))], f"c{i}": [0, 500]}
        costs += [f"{random.randint(1, 30) / 10}*{each}" for each in flow[i]] + [f"c{i}"]
        constraints.append(f"s{i} {random.choice(('>=', '=='))} {' + '.join(flow[i])}")
        curves = [
            f"{random.randint(3, 9)}*{random.choice((f's{i}^0.6', f'log(1 + s{i})', f'sqrt(2*s{i} + 3)'))}"
            for _ in "ab"
        ]
        small = {"cost": random.randint(0, 5), "constraints": [f"2 <= s{i} <= 12", f"c{i} >= {curves[0]}"]}
        large = {"cost": f"4 + {curves[1]}" if seed % 3 else 9, "constraints": [f"s{i} >= 8"]}
        if seed % 3 == 0:
            large["constraints"].append(f"2*c{i} >= 1 + {curves[1]}")
        if seed % 4 == 3:
            costs.append(curves[0])
        else:
            disjunctions[f"site{i}"] = {
                "terms": {f"small{i}": small, f"large{i}": large, f"none{i}": [f"s{i} == 0"]}
            }
    sections = {"minimize": " + ".join(costs), "constraints": constraints, "disjunctions": disjunctions}
    return {"variables": variables} | sections


@pytest.mark.parametrize(("unit", "origin"), [(1, 0), (-0.25, 100), (1000, 0)])
def test_the_optimum_is_kept_under_the_witness_in_any_units(unit, origin):
    with_cuts = 0
    for seed in range(12):
        best = gdpcli.solve(network(seed), without="polymatroids").objective
        model = read_problem(network(seed, unit, origin)).model
        witness = search(model, Options(without=("polymatroids",)), Limits()).point
        outcome = search(model, Options(without=("diving",), stats=True), Limits(), witness=witness)
        assert outcome.bound - 1e-9 <= best == pytest.approx(outcome.objective, rel=2e-4)
        with_cuts += outcome.statistics["polymatroids"].successes > 0
    assert with_cuts >= 10


def test_they_close_most_of_the_roots_gap():
    def root(*without):
        bounder = prepare_model(
            Run(read_problem(network(3)).model, Options(without=without), Limits())
        ).bounder
        return bounder.relax(math.inf, 30)

    best = gdpcli.solve(network(3)).objective
    assert -1e-9 <= best - root() < 0.2 * (best - root("polymatroids"))


@pytest.mark.parametrize("origin", [0, 1, 100])
def test_they_are_as_strong_wherever_the_flows_begin(origin):
    flows = [f"(f{j} - {origin})" for j in range(6)]
    problem = {
        "variables": {"s": [0, 20]} | {f"f{j}": [origin, origin + 1] for j in range(6)},
        "minimize": "2*s^0.6 - " + " - ".join(f"{3 + j}/10*{flow}" for j, flow in enumerate(flows)),
        "constraints": ["s >= " + " + ".join(flows)],
    }
    bounder = prepare_model(Run(read_problem(problem).model, Options(), Limits())).bounder
    assert -1e-6 <= bounder.relax(math.inf, 30) <= 0
