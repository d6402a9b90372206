"""Scripts that were written for another solver, and the process that they share with us."""

import multiprocessing
import os
import signal
import subprocess
import sys
from pathlib import Path

import highspy
import pyomo.environ as pyo
import pytest
from pyomo.contrib.solver.common.factory import SolverFactory as NewFactory
from pyomo.contrib.solver.common.results import SolutionStatus, TerminationCondition

import gdpcli
import gdpcli.pyomo
from gdpcli.heuristics.local import ipopt
from tests.command import FILES


def production(sense=pyo.minimize):
    m = pyo.ConcreteModel()
    m.x, m.y, m.z = (pyo.Var(bounds=(0, 10)) for _ in range(3))
    m.demand = pyo.Constraint(expr=m.x + m.y + m.z >= 4)
    m.band = pyo.Constraint(expr=(1, m.y, 3))
    m.loose = pyo.Constraint(expr=m.x <= 8)
    m.goal = pyo.Objective(expr=sense * (2 * m.x + 3 * m.y + 7 * m.z), sense=sense)
    m.dual, m.rc, m.slack = (pyo.Suffix(direction=pyo.Suffix.IMPORT) for _ in range(3))
    return m


@pytest.mark.parametrize("sense", [pyo.minimize, pyo.maximize])
def test_suffixes_have_the_signs_that_highs_gives(sense):
    m = production(sense)
    pyo.SolverFactory("gdpsolve").solve(m)
    ours = [m.dual[each] for each in (m.demand, m.band, m.loose)], m.rc[m.z]
    assert (m.slack[m.loose], m.slack[m.demand]) == (5, 0)
    theirs = NewFactory("highs").solve(m).solution_loader
    duals = [theirs.get_duals()[each] for each in (m.demand, m.band, m.loose)]
    assert ours == (pytest.approx(duals), pytest.approx(theirs.get_reduced_costs()[m.z]))


def test_a_solve_without_a_point_clears_the_duals():
    m = production()
    pyo.SolverFactory("gdpsolve").solve(m)
    m.impossible = pyo.Constraint(expr=m.x >= 11)
    pyo.SolverFactory("gdpsolve").solve(m)
    assert not m.dual


def test_the_usual_keywords_and_results(capsys):
    m, solver = production(), pyo.SolverFactory("gdpsolve", solver_io="nl", executable="gdpsolve")
    solver.set_options("gap=1e-6 node_limit=1000")
    results = solver.solve(
        m, logfile="run.log", report_timing=True, options_string="abs_gap=0", suffixes=["dual"]
    )
    assert "optimal: objective 9" in Path("run.log").read_text()
    assert "seconds required for solver" in capsys.readouterr().out
    assert results.solver.time >= 0
    m.solutions.store_to(results)
    assert results.solution(0).variable["x"]["Value"] == 3


def test_the_newer_interface():
    m = production()
    results = NewFactory("gdpsolve").solve(m, time_limit=60, rel_gap=1e-6)
    assert (results.solution_status, results.incumbent_objective, m.x.value) == (SolutionStatus.optimal, 9, 3)
    assert m.dual[m.demand] == pytest.approx(2)
    m.impossible = pyo.Constraint(expr=m.x >= 11)
    results = NewFactory("gdpsolve").solve(
        m, load_solutions=False, raise_exception_on_nonoptimal_result=False
    )
    assert results.termination_condition == TerminationCondition.provenInfeasible


def test_the_pyomo_command_finds_the_solver_by_itself():
    Path("model.py").write_text(
        "from pyomo.gdp.tests.models import makeTwoTermDisj_boxes\nmodel = makeTwoTermDisj_boxes()\n"
    )
    command = [Path(sys.executable).with_name("pyomo"), "solve", "--solver=gdpsolve", "model.py"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120, check=False)
    assert "Status: optimal" in done.stdout, done.stdout + done.stderr


def users_highs(threads):
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("threads", threads)
    highs.addVariable(0, 1, 1)
    return highs.run()


def test_highs_is_shared_with_a_user_who_wants_other_threads():
    ray = {"variables": {"x": [0, None], "y": [0, None]}, "maximize": "x + y", "constraints": ["x - y <= 1"]}
    highspy.Highs.resetGlobalScheduler(True)
    try:
        assert gdpcli.solve(ray).status == "unbounded"
        assert users_highs(3) == highspy.HighsStatus.kOk
        assert gdpcli.solve(ray).status == "unbounded"
        assert users_highs(3) == highspy.HighsStatus.kOk
    finally:
        highspy.Highs.resetGlobalScheduler(True)


def test_ctrl_c_within_ipopt_interrupts_the_solve(monkeypatch):
    def press(watch, _):
        os.kill(os.getpid(), signal.SIGINT)
        return [0]

    monkeypatch.setattr(ipopt, "SMALL", 0)
    monkeypatch.setattr(ipopt._Watch, "eval", press)
    Path("slow.yaml").write_text(FILES["slow.yaml"])
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        assert gdpcli.solve("slow.yaml", strategy="two-level", time_limit=60).status == "interrupted"
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)


def test_threads_in_a_daemonic_worker_fall_back_to_one():
    Path("slow.yaml").write_text(FILES["slow.yaml"])
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        result = pool.apply(gdpcli.solve, ("slow.yaml",), {"threads": 2, "node_limit": 5})
    assert (result.status, "daemonic" in result.warnings[0]) == ("node_limit", True)
