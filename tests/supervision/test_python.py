"""What holds within the caller's own program, and the snapshots on which all of it rests."""

import math
import os
import signal
import threading

import pytest

import gdpcli
from gdpcli import api
from gdpcli.limits import GRACE_SECONDS, Limits, Overrun, Stop, Terms
from gdpcli.model.checking.check import check
from gdpcli.options import Options
from gdpcli.search.pipeline import search
from gdpcli.supervision.guard import guarded
from gdpcli.supervision.processes import CAN_FORK
from gdpcli.supervision.timer import enforced
from gdpcli.supervision.watch import Watch
from tests.lifting.support import model_of
from tests.search.support import SPREAD, SPREAD_OPTIMUM, TRAP, TRAP_OPTIMUM

faults = pytest.importorskip("tests.supervision.faults")
needs_fork = pytest.mark.skipif(not CAN_FORK, reason="there is no safe fork")

BRANCHING = "gdpcli.search.policies.auto.Auto.branch"


def assert_stopped_with_an_answer(result, status):
    assert (faults.STRUCK.exists(), result.status) == (True, status)
    assert result.objective - 1e-6 <= SPREAD_OPTIMUM <= result.bound
    assert result.variables


@pytest.fixture
def large(monkeypatch):
    monkeypatch.setattr(api, "QUICK_NODES", 0)
    monkeypatch.setattr(threading, "active_count", lambda: 1)  # the test runner may have threads


@pytest.mark.parametrize("strategy", ["auto", "two-level"])
@pytest.mark.parametrize(("document", "optimum"), [(SPREAD, SPREAD_OPTIMUM), (TRAP, TRAP_OPTIMUM)])
def test_every_snapshot_has_a_checked_point_and_a_valid_bound(monkeypatch, document, optimum, strategy):
    monkeypatch.setattr("gdpcli.search.monitor.INTERVAL", 0.0)
    model, options, reports = model_of(document), Options(strategy=strategy, node_limit=200), []
    watched = search(model, options, Limits(), reports.append)
    bounds = [each.outcome.bound for each in reports if each.outcome.bound is not None]
    points = {each.outcome.point: each.outcome.objective for each in reports if each.outcome.point}
    assert (len(bounds) > 3, len(points) > 0) == (True, True)
    assert all(model.sign * (bound - optimum) <= 1e-5 for bound in bounds)
    for point, objective in points.items():
        verdict = check(model, point, options)
        assert (verdict.feasible, verdict.objective) == (True, objective)
    alone = search(model, options, Limits())
    assert (alone.nodes, alone.work, alone.point) == (watched.nodes, watched.work, watched.point)


def test_a_timer_ends_python_code_and_is_then_given_back(monkeypatch):
    faults.put(monkeypatch, BRANCHING, faults.loop)
    assert_stopped_with_an_answer(gdpcli.solve(SPREAD, time_limit=2), "time_limit")
    assert (signal.getsignal(signal.SIGALRM), signal.getitimer(signal.ITIMER_REAL)) == (
        signal.SIG_DFL,
        (0, 0),
    )


def test_a_timer_ends_the_reader(monkeypatch):
    faults.put(monkeypatch, "gdpcli.reading.reader._model", faults.loop)
    assert gdpcli.solve(SPREAD, time_limit=0.5).status == "time_limit"


def test_the_command_without_a_supervisor_has_the_timer(monkeypatch, gdpsolve):
    faults.put(monkeypatch, BRANCHING, faults.loop)
    done = gdpsolve("slow.yaml", "--time-limit", "3", "--json")
    assert (done.code, done.result["status"], faults.STRUCK.exists()) == (5, "time_limit", True)
    assert done.result["objective"] <= done.result["bound"]


def test_ctrl_c_ends_a_step_that_never_looks_at_it(monkeypatch):
    faults.put(monkeypatch, BRANCHING, lambda: (os.kill(os.getpid(), signal.SIGINT), faults.loop()))
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        assert_stopped_with_an_answer(gdpcli.solve(SPREAD), "interrupted")
    finally:
        signal.signal(signal.SIGINT, before)


def test_memory_that_the_system_refuses_does_not_cost_the_point(monkeypatch):
    faults.put(monkeypatch, BRANCHING, faults.refuse)
    assert_stopped_with_an_answer(gdpcli.solve(SPREAD), "memory_limit")


@needs_fork
def test_a_large_model_is_ended_even_in_native_code(monkeypatch, large):
    faults.put(monkeypatch, BRANCHING, faults.hang)
    assert_stopped_with_an_answer(gdpcli.solve(SPREAD, time_limit=3), "time_limit")


@needs_fork
def test_a_child_gives_the_same_answer_and_the_same_errors(large, folder):
    here, apart = (gdpcli.solve(SPREAD, node_limit=40, time_limit=limit) for limit in (None, 600))
    assert (apart.variables, apart.bound, apart.constraints) == (here.variables, here.bound, here.constraints)
    with pytest.raises(gdpcli.ProblemError, match="not a checkpoint"):
        gdpcli.solve(SPREAD, time_limit=600, checkpoint="plant.yaml")


@needs_fork
def test_the_work_is_done_here_if_the_system_refuses_a_child(monkeypatch):
    def fork():
        raise BlockingIOError

    monkeypatch.setattr(os, "fork", fork)
    assert guarded(lambda _: os.getpid(), Limits(), apart=True) == os.getpid()


def test_nothing_counts_that_follows_a_swallowed_overrun():
    def work(send):
        send("sound")
        try:
            faults.loop()
        except Overrun:
            send("torn")
        return "torn"

    received = []
    with pytest.raises(Stop, match="time limit"):
        guarded(work, Limits(0), received.append, apart=False)
    assert received == ["sound"]


def test_a_programs_own_timer_is_left_alone():
    signal.setitimer(signal.ITIMER_REAL, 1000)
    try:
        with enforced(Limits(0)):
            pass
        assert signal.getitimer(signal.ITIMER_REAL)[0] > 900
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)


def test_work_gets_its_grace_from_the_moment_that_the_limit_is_noticed(monkeypatch):
    looks = iter([0.0, 100.0, 100.5, 101.0])
    monkeypatch.setattr("gdpcli.supervision.watch.perf_counter", lambda: next(looks))
    watch = Watch(Terms(deadline=10, megabytes=math.inf, grace=1))
    assert [watch.overrun(False), watch.overrun(False)] == [None, None]
    assert watch.overrun(False).status == "time_limit"


def test_a_slow_save_makes_the_search_stop_sooner(monkeypatch):
    clock = [0.0]
    monkeypatch.setattr("gdpcli.limits.perf_counter", lambda: clock[0])
    limits = Limits(100, 500)
    with limits.saving():
        clock[0] += 5
    assert limits.terms() == pytest.approx((90 + GRACE_SECONDS, 500, 10))


def test_only_slow_outputs_take_time_from_the_search(monkeypatch, gdpsolve):
    monkeypatch.setattr("gdpcli.writing_time.WORKBOOK_SECONDS", 1000.0)
    assert gdpsolve("plant.yaml", "--time-limit", "600", "-o", "out.json").code == 0
    assert gdpsolve("plant.yaml", "-o", "out.xlsx").code == 0
    assert gdpsolve("plant.yaml", "--time-limit", "600", "-o", "out.xlsx").code == 5
