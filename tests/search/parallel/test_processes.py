import json
import multiprocessing
import os
import signal
import subprocess
import sys

import psutil
import pytest

import gdpcli
from gdpcli.search.parallel import coordinator, processes
from gdpcli.supervision.processes import CAN_FORK
from tests.search.long_solves import ENDLESS, MODEL, OPTIMUM, ROOT, assert_proven, has_ended, start, wait_for


@pytest.mark.parametrize("threads", [2, 3])
def test_workers_prove_the_same_optimum(eager, midway, threads):
    reports = midway(lambda: None)
    assert_proven(gdpcli.solve(MODEL, threads=threads))
    assert len(reports) > 4
    assert not multiprocessing.active_children()


@pytest.mark.parametrize("name", ["separation", "job_shop", "reactor_series", "water_treatment"])
def test_workers_agree_with_one_process(eager, name):
    path = ROOT / "problems" / f"{name}.yaml"
    alone, shared = gdpcli.solve(path), gdpcli.solve(path, threads=2)
    assert shared.status == "optimal"
    assert shared.objective == pytest.approx(alone.objective, rel=2e-4)


def test_workers_need_no_fork(eager, monkeypatch):
    monkeypatch.setattr(processes, "START_METHOD", "spawn")
    assert_proven(gdpcli.solve(MODEL, threads=2))


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGSTOP], ids=["killed", "hung"])
def test_a_lost_worker_costs_no_subtree(eager, midway, monkeypatch, number):
    monkeypatch.setattr(coordinator, "PATIENCE", 1.0)
    reports = midway(lambda: [os.kill(each.pid, number) for each in multiprocessing.active_children()])
    assert_proven(gdpcli.solve(MODEL, threads=2))
    assert len(reports) > 4
    assert not multiprocessing.active_children()


def test_workers_that_always_die_leave_a_valid_bound(eager, monkeypatch):
    monkeypatch.setattr(processes, "perform", lambda *_: os._exit(1))
    result = gdpcli.solve(MODEL, threads=2)
    assert (result.status, "dying" in result.message) == ("unproven", True)
    assert result.bound > OPTIMUM


def test_a_checkpoint_passes_between_any_numbers_of_workers(eager, tmp_path):
    for threads in (2, 1, 3):
        result = gdpcli.solve(MODEL, threads=threads, checkpoint=tmp_path / "search", node_limit=10)
        assert result.status == "node_limit"
        assert result.bound > OPTIMUM
    assert_proven(gdpcli.solve(MODEL, threads=2, checkpoint=tmp_path / "search"))


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL], ids=["interrupted", "killed"])
def test_no_process_is_left_behind(tmp_path, number):
    process = start(tmp_path, ENDLESS, "--threads", "2", "--time-limit", "200")
    count = 3 if CAN_FORK else 2  # the supervised process and its workers
    wait_for(lambda: len(psutil.Process(process.pid).children(recursive=True)) == count)
    workers = psutil.Process(process.pid).children(recursive=True)
    process.send_signal(number)
    out, err = process.communicate()
    assert wait_for(lambda: all(map(has_ended, workers)))
    if number == signal.SIGINT:
        assert (process.returncode, json.loads(out)["status"], err) == (130, "interrupted", "")


def test_an_easy_file_starts_no_workers_and_does_not_even_import_them():
    solve = "gdpcli.solve('problems/separation.yaml', threads=2)"
    script = f"import sys, gdpcli; print({solve}.status, *sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, check=True
    )
    status, *modules = done.stdout.split()
    assert status == "optimal"
    assert "gdpcli.search.parallel.processes" not in modules
