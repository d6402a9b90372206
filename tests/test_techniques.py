"""Each technique has a switch and counts, and no answer depends on a switch or on the seed."""

import json
import re
from pathlib import Path

import pytest

import gdpcli
from gdpcli.bounding.cuts.separators import SEPARATORS
from gdpcli.heuristics.schedule import HEURISTICS
from gdpcli.lifting.presolve.reduction import STEPS
from gdpcli.search import pipeline
from gdpcli.techniques import KIND_OF, KINDS, SWITCHES, Technique
from tests.command import folder, gdpsolve  # noqa: F401
from tests.test_cases import unmet

ROOT = Path(__file__).parents[1]
SEPARATION, POOLING, CORNERS = (
    ROOT / "problems/separation.yaml",
    ROOT / "problems/pooling.yaml",
    ROOT / "tests/search/fixtures/corners.yaml",
)
MODELS = [
    SEPARATION,
    POOLING,
    ROOT / "problems/job_shop.yaml",
    ROOT / "tests/edges/charge_at_minimum_load.yaml",
]


def test_the_manual_has_each_name():
    rows = re.findall(r"^\| (`[^|]*) \|", (ROOT / "docs/techniques.md").read_text(), re.MULTILINE)
    assert sorted(name for row in rows for name in re.findall("`(.*?)`", row)) == sorted(KIND_OF)


def test_each_listed_part_is_registered_under_its_kind():
    assert {KIND_OF[name] for name in STEPS} == {"core", "presolve"}
    assert {KIND_OF[each.name] for each in SEPARATORS} == {"core", "separator"}
    assert {KIND_OF[name] for name in HEURISTICS} == {"heuristic"}


@pytest.mark.parametrize("name", SWITCHES)
def test_a_technique_that_is_off_is_not_called_and_no_optimum_changes(name):
    for path in MODELS:
        result = gdpcli.solve(path, without=name, stats=True, node_limit=50_000)
        assert unmet(path, result) == []
        assert result.statistics[name] == {"calls": 0, "seconds": 0, "successes": 0}


@pytest.mark.parametrize("strategy", ["auto", "two-level"])
def test_the_core_alone_proves_the_published_example(strategy):
    result = gdpcli.solve(SEPARATION, without=SWITCHES, stats=True, strategy=strategy)
    assert unmet(SEPARATION, result) == []
    assert {KIND_OF[name] for name, counts in result.statistics.items() if counts["calls"]} == {"core"}


def test_a_kind_is_switched_off_by_its_plural():
    statistics = gdpcli.solve(POOLING, without=["heuristics"], stats=True).statistics
    assert [statistics[name]["calls"] for name in KINDS["heuristic"]] == [0] * len(KINDS["heuristic"])
    assert statistics["lp"]["calls"] > 0


def test_counting_changes_no_search_and_only_shows_when_asked():
    plain, counted = gdpcli.solve(SEPARATION), gdpcli.solve(SEPARATION, stats=True)
    assert (plain.nodes, plain.variables) == (counted.nodes, counted.variables)
    assert "statistics" not in plain.to_dict()
    assert counted.statistics.keys() == KIND_OF.keys()
    assert counted.statistics["solution-check"]["successes"] >= 1
    assert all(0 <= counts["seconds"] <= counted.seconds for counts in counted.statistics.values())


def test_a_seed_gives_another_search_and_the_same_one_again():
    results = [gdpcli.solve(CORNERS, seed=seed) for seed in (0, 1, 2, 1)]
    assert [each.objective for each in results] == pytest.approx([0.49] * 4, rel=2e-4)
    assert len({each.nodes for each in results}) > 1
    assert results[1].nodes == results[3].nodes


def test_the_workers_counts_reach_the_result(monkeypatch):
    monkeypatch.setattr(pipeline, "ALONE", 0)
    result = gdpcli.solve(CORNERS, threads=2, stats=True, without="obbt")
    assert result.statistics["fbbt"]["calls"] >= result.nodes > 20
    assert result.statistics["obbt"]["calls"] == 0


def test_time_within_itself_is_counted_once(monkeypatch):
    clock = iter([1.0, 5.0])
    monkeypatch.setattr("gdpcli.techniques.perf_counter", lambda: next(clock))
    with (technique := Technique(is_on=True)), technique:
        pass
    assert technique.counts() == (2, 4.0, 0)


def test_the_command_prints_the_table_or_the_record(gdpsolve):  # noqa: F811
    shown = gdpsolve("plant.yaml", "--stats", "--without", "diving").out
    assert re.search(r"^lifting +core +1 ", shown, re.MULTILINE)
    assert "diving" not in shown
    recorded = gdpsolve("plant.yaml", "--stats", "--json")
    assert recorded.result["statistics"]["lifting"]["calls"] == 1
    assert json.loads(recorded.out) == recorded.result


@pytest.mark.parametrize(
    ("name", "words"),
    [("obt", "did you mean 'obbt'"), ("lp", "no search can do without 'lp'"), ("?", "the names are")],
)
def test_a_wrong_name_is_explained(gdpsolve, name, words):  # noqa: F811
    ran = gdpsolve("plant.yaml", "--without", name)
    assert (ran.code, words in ran.err) == (2, True)
    with pytest.raises(gdpcli.ProblemError, match=words):
        gdpcli.solve("plant.yaml", without=name)
