"""Learning within the whole search: limits, checkpoints, workers and explanations."""

from itertools import combinations
from random import Random

import pytest

import gdpcli
from gdpcli.limits import Limits
from gdpcli.options import Options
from gdpcli.search.policies.auto import Auto
from gdpcli.search.policies.learner import luby
from gdpcli.search.presolving import prepare_model
from gdpcli.search.run import Run
from tests.lifting.support import model_of


def job_shop(jobs, machines, horizon=5000):
    random = Random(3)
    times = [[random.randint(20, 99) for _ in range(machines)] for _ in range(jobs)]
    rows = []
    for j in range(jobs):
        route = random.sample(range(machines), machines)
        names = [*(f"s{j}_{m}" for m in route), "span"]
        rows += [f"{names[k]} + {times[j][m]} <= {names[k + 1]}" for k, m in enumerate(route)]

    def either(i, j, m):
        return {f"t{a}_{b}_{m}": [f"s{a}_{m} + {times[a][m]} <= s{b}_{m}"] for a, b in ((i, j), (j, i))}

    names = [*(f"s{j}_{m}" for j in range(jobs) for m in range(machines)), "span"]
    pairs = [(i, j, m) for i, j in combinations(range(jobs), 2) for m in range(machines)]
    return {
        "variables": {name: [0, horizon] for name in names},
        "minimize": "span",
        "constraints": rows,
        "disjunctions": {f"d{i}_{j}_{m}": {"terms": either(i, j, m)} for i, j, m in pairs},
    }


SHOP = job_shop(11, 10)


@pytest.fixture(scope="module")
def solved():
    return gdpcli.solve(SHOP)


def test_a_job_shop_is_proven_by_conflicts_in_a_few_turns(solved):
    assert (solved.status, solved.bound) == ("optimal", solved.objective)
    assert 2 < solved.nodes < 200
    assert solved.stages[-1]["conflicts"] > 100


def test_a_checkpoint_keeps_the_learnt_bound(solved, tmp_path):
    first = gdpcli.solve(SHOP, node_limit=2, checkpoint=tmp_path / "saved")
    again = gdpcli.solve(SHOP, node_limit=0, checkpoint=tmp_path / "saved")
    assert first.status == "node_limit"
    assert 0.8 * solved.objective < first.bound == again.bound <= solved.objective
    assert gdpcli.solve(SHOP, checkpoint=tmp_path / "saved").objective == solved.objective


def test_workers_prove_the_same(solved, eager):
    shared = gdpcli.solve(SHOP, threads=2)
    assert (shared.status, shared.objective) == ("optimal", solved.objective)


def learning_of(document):
    run = Run(model_of(document), Options(), Limits())
    learning = Auto(run, prepare_model(run)).learning
    assert learning.export_clauses() is None
    return learning


def test_a_clause_is_taken_up_only_under_a_cutoff_as_tight_as_the_one_it_was_learnt_with():
    teacher, pupil = learning_of(SHOP), learning_of(SHOP)
    for _ in range(2):
        teacher.take_turn()
    exported, trail = teacher.export_clauses(), pupil.learner.trail
    pupil.import_clauses([])
    before = list(trail.root), pupil.learner.solver.clauses.count
    pupil.import_clauses([exported])
    assert (list(trail.root), pupil.learner.solver.clauses.count) == before
    pupil.run.incumbent.offer_point(teacher.run.incumbent.point)
    pupil.import_clauses([])
    pupil.import_clauses([exported])
    assert pupil.learner.solver.clauses.count > 0


def test_too_short_a_horizon_is_infeasible():
    best = gdpcli.solve(job_shop(5, 4)).objective
    assert gdpcli.solve(job_shop(5, 4, best)).objective == best
    assert gdpcli.solve(job_shop(5, 4, best - 1)).status == "infeasible"


def test_lubys_sequence():
    assert [luby(index) for index in range(1, 16)] == [1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8]
