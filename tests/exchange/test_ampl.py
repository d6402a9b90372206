"""`gdpsolve STUB -AMPL`, and Pyomo's generic interface as its caller."""

import os
import sys
from pathlib import Path

import pyomo.environ as pyo
import pytest
from pyomo.opt import ReaderFactory, TerminationCondition

from gdpcli.exchange.formats.sol import sol_text
from gdpcli.reading.nl.lines import Header
from tests.exchange.support import export, gdpsolve

CIRCLES = {
    "sets": {"P": "1..9"},
    "variables": {"x[i in P]": [0, 1], "y[i in P]": [0, 1], "d": [0, 2]},
    "maximize": "d",
    "constraints": {"apart[i in P, j in P if i < j]": "(x[i] - x[j])^2 + (y[i] - y[j])^2 >= d"},
}


def answer(problem, *words):
    """The .sol file's code, and the file as Pyomo reads it."""
    export(problem, "stub.nl")
    done = gdpsolve("stub", "-AMPL", *words)
    assert done.code == 0, done.err
    solver = ReaderFactory("sol")("stub.sol").solver
    return solver.id, solver.termination_condition


def test_pyomo_calls_the_command_as_any_ampl_solver(monkeypatch):
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    m = pyo.ConcreteModel()
    m.n, m.x = pyo.Var(within=pyo.Integers, bounds=(0, 5)), pyo.Var(bounds=(-3, 3))
    m.area = pyo.Constraint(expr=m.x**2 * m.n >= 7)
    m.goal = pyo.Objective(expr=m.n + m.x**2 + 0.1 * m.x)
    solver = pyo.SolverFactory("asl:gdpsolve")
    assert solver.available()
    assert pyo.check_optimal_termination(solver.solve(m, options={"gap": 1e-6}))
    assert (m.n.value, m.x.value) == (3, pytest.approx(-((7 / 3) ** 0.5), rel=1e-5))


def test_the_answer_file():
    answer({"variables": {"x": [0, 4], "n": "binary"}, "maximize": "x + n", "constraints": ["x <= 2.5"]})
    message, *lines = Path("stub.sol").read_text().split("\n")
    assert "optimal; objective 3.5" in message
    assert lines == ["", "Options", "3", "1", "1", "0", "1", "0", "2", "2", "2.5", "1", "objno 0 0", ""]


@pytest.mark.parametrize(
    ("problem", "words", "ending"),
    [
        ({"variables": {"x": [0, 1]}, "constraints": ["x >= 2"]}, [], (200, TerminationCondition.infeasible)),
        ({"variables": {"x": None}, "minimize": "x"}, [], (300, TerminationCondition.unbounded)),
        (CIRCLES, ["node_limit=2"], (404, TerminationCondition.maxIterations)),
        (CIRCLES, ["time_limit", "0"], (472, TerminationCondition.maxIterations)),
    ],
)
def test_every_ending_is_told_in_the_file_and_not_by_the_exit_code(problem, words, ending):
    assert answer(problem, *words) == ending


def test_words_win_over_the_environment_and_flags_over_both(monkeypatch):
    monkeypatch.setenv("gdpsolve_options", "node_limit 2 abs_gap=3")
    assert answer(CIRCLES)[0] == 0
    assert answer(CIRCLES, "abs_gap=0")[0] == 404
    assert answer(CIRCLES, "abs_gap=0", "--abs-gap", "3")[0] == 0


@pytest.mark.parametrize(
    ("arguments", "error"),
    [
        (["stub.nl", "timelimit=5"], "did you mean 'time_limit'"),
        (["stub.nl", "gap"], "write each option as NAME=VALUE"),
        (["stud"], "did you mean 'stub.nl'"),
    ],
)
def test_bad_input_leaves_no_answer(arguments, error):
    export(CIRCLES, "stub.nl")
    done = gdpsolve(*arguments, "-AMPL")
    assert (done.code, error in done.err) == (2, True), done.err
    assert not list(Path().glob("*.sol"))


@pytest.mark.parametrize("words", [["-s"], ["wantsol=1"], ["-AMPL", "wantsol=0"]])
def test_the_other_ways_to_ask_for_the_answer_file(words):
    export({"variables": {"x": [1, 4]}, "minimize": "x"}, "stub.nl")
    done = gdpsolve("stub", *words)
    assert (done.code, done.out.count("\n"), done.err) == (0, 1, "")
    assert Path("stub.sol").read_text().endswith("1\nobjno 0 0\n")
    assert "Variables" in gdpsolve("stub", "wantsol=3").out


def test_the_options_are_listed():
    assert {"gap", "time_limit", "wantsol"} <= {line.split()[0] for line in gdpsolve("-=").out.splitlines()}


def test_a_time_limit_with_a_point_has_the_words_that_jump_looks_for():
    header = Header((), 1, 0, 1, 0, (), range(0), range(0), 0, 0, 0, 0, False)
    result = {"status": "time_limit", "objective": 1.0, "bound": 0.0, "variables": {"x": 1.0}}
    assert sol_text("gdpsolve", result, header).startswith("gdpsolve: time limit, feasible solution")


@pytest.mark.parametrize(
    ("status", "codes"),
    [
        ("unbounded", (300, 350)),
        ("unproven", (400, 470)),
        ("interrupted", (401, 471)),
        ("time_limit", (402, 472)),
        ("node_limit", (404, 474)),
        ("memory_limit", (410, 480)),
    ],
)
def test_an_ending_has_the_codes_of_ampls_own_drivers(status, codes):
    header = Header((), 1, 0, 1, 0, (), range(0), range(0), 0, 0, 0, 0, False)
    for variables, code in zip(({"x": 1.0}, {}), codes, strict=True):
        result = {"status": status, "objective": None, "bound": None, "variables": variables}
        assert sol_text("gdpsolve", result, header).endswith(f"objno 0 {code}\n")
