import json
import math
import shutil
import struct

import pytest

import gdpcli
from gdpcli.limits import Limits
from gdpcli.options import Options
from gdpcli.reading import read_problem
from gdpcli.search import serialisation
from gdpcli.search.checkpoint import checkpointer, file
from gdpcli.search.pipeline import search
from tests.search.long_solves import ENDLESS, FIXTURES, MODEL, OPTIMUM, assert_proven, start, wait_for


@pytest.fixture
def path(tmp_path):
    return tmp_path / "search.checkpoint"


def in_instalments(path, nodes, **options):
    results = [gdpcli.solve(MODEL, checkpoint=path, node_limit=nodes, **options)]
    while results[-1].status == "node_limit" and len(results) < 200:
        assert results[-1].bound >= OPTIMUM - 1e-9
        results.append(gdpcli.solve(MODEL, checkpoint=path, node_limit=nodes, **options))
    return results


def test_a_search_in_instalments_goes_on_where_it_stopped(path):
    results = in_instalments(path, 60)
    assert len(results) > 2
    assert [each.nodes for each in results[:2]] == [60, 120]
    bounds = [each.bound for each in results]
    assert bounds == sorted(bounds, reverse=True)
    assert_proven(results[-1])


def test_a_finished_search_is_not_done_again(path):
    first = gdpcli.solve(MODEL, checkpoint=path)
    again = gdpcli.solve(MODEL, checkpoint=path)
    assert_proven(again)
    assert again.nodes == first.nodes


def test_a_tighter_gap_searches_again(path):
    loose = gdpcli.solve(MODEL, checkpoint=path, gap=0.5)
    assert loose.bound > OPTIMUM + 0.01
    assert_proven(gdpcli.solve(MODEL, checkpoint=path))


def test_a_stop_before_the_tree_keeps_the_earlier_nodes(path):
    gdpcli.solve(MODEL, checkpoint=path, node_limit=40)
    before = len(file.read(path).open_nodes)
    outcome = search(read_problem(MODEL).model, Options(checkpoint=str(path)), Limits(0))
    assert outcome.status == "time_limit"
    assert len(file.read(path).open_nodes) == before > 0


@pytest.mark.parametrize("nodes", [1, 5, 40, 150])
def test_another_presolve_resumes_through_the_variables(path, monkeypatch, nodes):
    stopped = gdpcli.solve(MODEL, checkpoint=path, node_limit=nodes)
    for module in (serialisation, checkpointer):
        monkeypatch.setattr(module, "fingerprint", lambda subproblem: "another release")
    resumed = gdpcli.solve(MODEL, checkpoint=path, node_limit=0)
    assert OPTIMUM <= resumed.bound <= stopped.bound
    assert_proven(gdpcli.solve(MODEL, checkpoint=path))


def test_translation_alone_finds_the_optimum(path, monkeypatch):
    """With the stored point taken away, the translated nodes must still hold it."""
    gdpcli.solve(MODEL, checkpoint=path, node_limit=40)
    path.write_bytes(file.content(file.read(path)._replace(point=None)))
    monkeypatch.setattr(checkpointer, "fingerprint", lambda subproblem: "another release")
    assert gdpcli.solve(MODEL, checkpoint=path).bound >= OPTIMUM - 1e-9


def test_the_strategy_may_change_between_runs(path):
    gdpcli.solve(MODEL, checkpoint=path, node_limit=30, strategy="two-level")
    assert_proven(gdpcli.solve(MODEL, checkpoint=path))


def test_a_box_that_many_nodes_share_is_stored_once(path):
    gdpcli.solve(MODEL, checkpoint=path, node_limit=40)
    saved = file.read(path)
    box = max((node.state.box for node in saved.open_nodes), key=len)
    content = file.content(saved._replace(open_nodes=saved.open_nodes * 3))
    assert content.count(box) == 1


@pytest.mark.parametrize("entry", [-1, 1e6, math.nan])
def test_a_box_with_an_entry_outside_its_layout_is_refused(path, entry):
    saved = file.read(FIXTURES / "corners-1.checkpoint")
    first = saved.open_nodes[0]
    stray = first._replace(state=first.state._replace(box=struct.pack("3d", entry, 0, 1)))
    path.write_bytes(file.content(saved._replace(open_nodes=[stray])))
    with pytest.raises(gdpcli.ProblemError, match="damaged"):
        file.read(path)


def test_the_files_of_format_1_still_open(path):
    shutil.copy(FIXTURES / "corners-1.checkpoint", path)
    resumed = gdpcli.solve(MODEL, checkpoint=path, node_limit=0)
    assert resumed.nodes == 12
    assert 0.408753 < resumed.objective < resumed.bound < 1.143404
    assert_proven(gdpcli.solve(MODEL, checkpoint=path))
    started = gdpcli.solve(MODEL, start=FIXTURES / "corners-1.result.json", node_limit=0)
    assert started.objective == pytest.approx(OPTIMUM, abs=1e-4)


@pytest.mark.parametrize(
    ("spoil", "complaint"),
    [
        (lambda content: content[:-30], "damaged"),
        (lambda content: content.replace(b'"nodes":12', b'"nodes":13'), "damaged"),
        (lambda content: content.replace(b"checkpoint 1 ", b"checkpoint 4 "), "later gdpsolve"),
        (lambda content: b"my notes\n", "not a checkpoint"),
        (lambda content: b"", "not a checkpoint"),
    ],
)
def test_a_spoilt_file_is_refused_and_left_untouched(path, spoil, complaint):
    spoilt = spoil((FIXTURES / "corners-1.checkpoint").read_bytes())
    path.write_bytes(spoilt)
    with pytest.raises(gdpcli.ProblemError, match=complaint):
        gdpcli.solve(MODEL, checkpoint=path)
    assert path.read_bytes() == spoilt


def test_that_of_another_model_is_refused_and_left_untouched(path):
    shutil.copy(FIXTURES / "corners-1.checkpoint", path)
    with pytest.raises(gdpcli.ProblemError, match="another model"):
        gdpcli.solve(MODEL, checkpoint=path, fix={"left": True})
    assert path.read_bytes() == (FIXTURES / "corners-1.checkpoint").read_bytes()


def test_a_path_that_cannot_be_written_is_found_before_solving(tmp_path):
    with pytest.raises(gdpcli.ProblemError, match="folder does not exist"):
        gdpcli.solve(ENDLESS, checkpoint=tmp_path / "missing" / "search")


def test_a_problem_file_cannot_name_a_checkpoint(path):
    with pytest.raises(gdpcli.ProblemError, match="checkpoint"):
        gdpcli.solve({**ENDLESS, "options": {"checkpoint": str(path)}})
    assert not path.exists()


def test_a_killed_search_resumes_from_its_last_save(tmp_path, path):
    process = start(tmp_path, ENDLESS, "--checkpoint", path, "--checkpoint-interval", "0.1")
    try:
        wait_for(lambda: path.exists() and file.read(path).nodes > 20)
    finally:
        process.kill()
        process.communicate()
    saved = file.read(path)
    resumed = json.loads(start(tmp_path, ENDLESS, "--checkpoint", path, "--node-limit", "5").communicate()[0])
    assert (resumed["status"], resumed["nodes"]) == ("node_limit", saved.nodes + 5)
