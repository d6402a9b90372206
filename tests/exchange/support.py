"""The command, and the other solvers that read what it writes."""

import contextlib
import io
import json
from pathlib import Path
from typing import NamedTuple

import highspy
import pyomo.environ as pyo
import pyscipopt

from gdpcli.cli.command import run
from gdpcli.cli.signals import Interrupts
from gdpcli.operators.table import FUNCTIONS

ROOT = Path(__file__).parents[2]
LIBRARY = sorted((ROOT / "problems").glob("*.yaml"))
CASES = sorted((ROOT / "tests" / "cases").glob("*.yaml"))
FORMS = ("bigm", "hull")
PYOMO_FUNCTIONS = [getattr(pyo, name, abs) for name, function in FUNCTIONS.items() if function.nl_code]


class Done(NamedTuple):
    code: int
    out: str
    err: str


def gdpsolve(*arguments):
    """Runs the command in this process."""
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.redirect_stderr(io.StringIO()) as err:
        code = run([str(argument) for argument in arguments], Interrupts())
    return Done(code, out.getvalue(), err.getvalue())


def saved(problem):
    """The path of a problem that is a path, YAML text or a mapping."""
    if isinstance(problem, Path):
        return problem
    Path("source.yaml").write_text(problem if isinstance(problem, str) else json.dumps(problem), "utf-8")
    return Path("source.yaml")


def export(problem, path, form="auto", *flags):
    done = gdpsolve(saved(problem), "--export", path, "--relaxation", form, *flags)
    assert done.code == 0, done.err
    return Path(path)


def refusal(problem, path, form="auto"):
    """The error of an export that must fail, and must write nothing."""
    done = gdpsolve(saved(problem), "--export", path, "--relaxation", form)
    assert done.code == 2
    assert not Path(path).exists()
    return done.err


def scip(path, nodes=-1):
    """SCIP's best objective and its bound. With `nodes` it may stop before they meet."""
    solver = pyscipopt.Model()
    solver.hideOutput()
    solver.readProblem(str(path))
    solver.setParams({"limits/gap": 1e-5, "limits/totalnodes": nodes})
    solver.optimize()
    return solver.getObjVal() if solver.getNSols() else None, solver.getDualbound()


def highs(path):
    """HiGHS's optimum, or None if it finds the model infeasible."""
    solver = highspy.Highs()
    solver.silent()
    assert solver.readModel(str(path)) == highspy.HighsStatus.kOk
    solver.run()
    if solver.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None
    assert solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return solver.getObjectiveValue()
