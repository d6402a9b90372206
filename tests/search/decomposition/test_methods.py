"""Points and bounds from the blocks, on one process and on workers."""

import math
import multiprocessing
import os
import signal
from contextlib import closing
from pathlib import Path

import pytest

import gdpcli
from gdpcli.limits import Limits
from gdpcli.options import Options
from gdpcli.reading import read_problem
from gdpcli.search import pipeline
from gdpcli.search.decomposition.multipliers import Multipliers, Splitting
from gdpcli.search.parallel import blocks, processes
from tests.block_models.forcing import forced
from tests.search.decomposition.models import TWO_STAGE, grid, scenarios, store, structure_of, units
from tests.search.parallel.test_cluster import Dask

CAP = "cap", "sum(x[i] for i in I) <= 1.9*card(I)"


def least_cost(count):
    """Of `scenarios`. Each cost is concave in the size between demands, so the best size is one of those."""
    needs = [2.5 + 2 * math.cos(i) for i in range(1, count + 1)]

    def own(i, need, size):
        outputs = [x for x in (1, need, size) if 1 <= x <= size]
        return min([3 * need, *(2 + (1 + math.sin(i) / 3) * x**0.7 + 3 * max(0, need - x) for x in outputs)])

    return min(
        count / 4 * size + sum(own(i, need, size) for i, need in enumerate(needs, 1))
        for size in [0, 1, *needs]
    )


@pytest.mark.parametrize("is_large", [False, True])
@pytest.mark.parametrize("is_benders", [False, True])
def test_the_blocks_alone_prove_a_design(is_benders, is_large, monkeypatch):
    monkeypatch.setattr("gdpcli.search.decomposition.search.LEAD_WORK", math.inf)
    monkeypatch.setattr("gdpcli.search.decomposition.methods.LEADING", 0)
    with forced(is_benders=is_benders, is_large=is_large):
        result = gdpcli.solve(scenarios(12))
    assert (result.status, result.nodes) == ("optimal", 0)
    assert result.bound <= least_cost(12) == pytest.approx(result.objective, rel=1e-4)


def test_a_start_from_fewer_scenarios_is_the_first_design():
    model = read_problem(
        scenarios(30)
        | {"variables": scenarios(30)["variables"] | {"size": {"bounds": [0, 5], "start": 2.25}}}
    ).model
    sizes, place = [], [each.name for each in model.variables].index("size")
    with forced():
        pipeline.search(
            model,
            Options(node_limit=1),
            Limits(),
            lambda at: at.improved and sizes.append(at.outcome.point[place]),
        )
    assert sizes[0] == pytest.approx(2.25)


@pytest.mark.parametrize("document", [store(24), store(40, CAP, is_cyclic=True), grid(5)])
def test_pieces_give_a_point_and_a_valid_bound_without_other_heuristics(document):
    best = gdpcli.solve(document, without="decomposition")
    with forced() as bounds:
        result = gdpcli.solve(document, without=["heuristics", "learning"], stats=True)
    assert result.statistics["relax-and-fix"]["successes"] == 1
    assert 0.6 * best.objective < max(bounds) <= best.objective + 1e-9
    assert result.objective == pytest.approx(best.objective, rel=2e-4)


def test_a_multiplier_that_cancels_a_cost_leaves_an_exact_one():
    document = units(
        6, ("need", "sum(x[i] for i in I) + bought >= 9"), variables={"bought": [0, 4]}, minimize="2.3*bought"
    )
    structure = structure_of(document)
    splitting = Splitting(structure.graph, structure.parts, structure.rows)
    (bought,) = structure.graph.housed
    total = Multipliers(
        splitting,
        dict.fromkeys(
            structure.rows,
            math.copysign(2.3, structure.graph.constraints[structure.rows[0]].rows[0].form[bought]),
        ),
        (),
    ).total
    assert 0 < total[bought] < 1e-15


def test_a_checkpoint_keeps_the_blocks_bound_and_point(tmp_path):
    model, file = read_problem(TWO_STAGE).model, str(tmp_path / "design.checkpoint")
    limits = Limits()

    def stop_at_first_bound(progress):
        limits.interrupted |= progress.bound is not None

    with forced():
        first = pipeline.search(model, Options(checkpoint=file), limits, stop_at_first_bound)
    second = pipeline.search(model, Options(checkpoint=file), Limits(0))
    assert (first.status, first.nodes, second.status) == ("interrupted", 0, "time_limit")
    assert (second.objective, second.bound) == pytest.approx((first.objective, first.bound))
    assert first.objective < first.bound


def test_progress_tells_of_the_blocks():
    seen = []
    with forced():
        outcome = pipeline.search(read_problem(scenarios(8)).model, Options(), Limits(), seen.append)
    assert seen[-1].blocks == "8 blocks, linked by 1 variable"
    assert sum(stage.counts.get("blocks", 0) for stage in outcome.stages) >= 8


@pytest.fixture
def after_reports(monkeypatch):
    """Give it an action, which is done once, when the workers have sent a few reports of blocks."""

    def arrange(action):
        absorb, reports = blocks.PooledSolver.absorb, []

        def counting(self, report):
            reports.append(report)
            if len(reports) == 4:
                action()
            return absorb(self, report)

        monkeypatch.setattr(blocks.PooledSolver, "absorb", counting)
        return reports

    return arrange


def assert_workers_prove(reports, **settings):
    with forced():
        result = gdpcli.solve(scenarios(12), **settings)
    assert (result.status, result.objective) == ("optimal", pytest.approx(least_cost(12), rel=1e-4))
    assert len(reports) > 8


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGSTOP], ids=["killed", "hung"])
def test_a_lost_worker_loses_no_block(after_reports, monkeypatch, number):
    monkeypatch.setattr(blocks, "PATIENCE", 1.0)
    reports = after_reports(lambda: [os.kill(each.pid, number) for each in multiprocessing.active_children()])
    assert_workers_prove(reports, threads=2)
    assert not multiprocessing.active_children()


def test_workers_that_are_not_forked_find_the_same_blocks(after_reports, monkeypatch):
    monkeypatch.setattr(processes, "START_METHOD", "spawn")
    assert_workers_prove(after_reports(lambda: None), threads=2)


def test_blocks_run_on_a_cluster_that_loses_a_worker(after_reports, tmp_path):
    with closing(Dask(tmp_path)) as dask:
        assert_workers_prove(after_reports(dask.add_workers(2)[0].kill), cluster=dask.address)


def test_doing_nothing_is_a_plan_before_the_first_lp():
    balance = "store[i in I]", "level[i] == 0.9*(0 if i == 1 else level[i - 1]) + x[i] + bought[i] - 2"
    variables = {"level[i in I]": [0, 6], "bought[i in I]": [0, 2]}
    document = units(24, balance, variables=variables, minimize="5*sum(bought[i] for i in I)")
    model, reports = read_problem(document).model, []
    with forced():
        outcome = pipeline.search(
            model, Options(node_limit=1, stats=True), Limits(), lambda at: at.improved and reports.append(at)
        )
    assert (reports[0].objective, reports[0].bound) == (pytest.approx(240), None)
    assert outcome.objective < 100
    assert outcome.statistics["relax-and-fix"].successes == 1


def test_the_master_over_the_blocks_points_comes_near_their_bound():
    family = Path(__file__).parents[3] / "benchmarks/families/retrofit.yaml"
    without = ["fix-and-optimise", "lagrangean-cuts", "learning", "local-search", "term-moves", "lns"]
    without.append("perspectives")  # with them, the root is enough
    with forced():
        result = gdpcli.solve(family, set={"n": 30}, gap=0.01, node_limit=3, without=without)
    assert result.status == "optimal"
