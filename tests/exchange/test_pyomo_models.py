"""Pyomo's own test models: those that it gives every solver, and its GDPs."""

import inspect
import re
import unittest
from pathlib import Path

import pyomo.environ as pyo
import pytest
from pyomo.core.kernel.block import IBlock
from pyomo.gdp.tests import models as gdps
from pyomo.solvers.tests.models.base import _test_models
from pyscipopt import Model

import gdpcli.pyomo  # noqa: F401

GDPS = [
    name
    for name, make in inspect.getmembers(gdps, inspect.isfunction)
    if make.__module__ == gdps.__name__ and not inspect.signature(make).parameters
]


def by_scip(model):
    model.write("model.lp")
    path = Path("model.lp")
    path.write_text(re.sub(r"(\S) \^ 2", r"\1^2", path.read_text()).replace("] / 2", "]/2"))
    scip = Model()
    scip.hideOutput()
    scip.readProblem("model.lp")
    scip.optimize()
    return scip.getObjVal()


@pytest.mark.parametrize("name", sorted(_test_models))
def test_a_generic_model_is_solved(name):
    case = _test_models[name]()
    case.generate_model([] if "integer" in case.capabilities else ["dual", "rc", "slack"])
    case.warmstart_model()
    solver, results = case.solve("gdpsolve", "python", {}, {"gap": 1e-9}, False, False)
    case.post_solve_test_validation(unittest.TestCase(), results)
    if not pyo.check_optimal_termination(results):
        return
    if isinstance(case.model, IBlock):
        case.model.load_solution(results.Solution)
    else:
        case.model.solutions.load_from(results, default_variable_value=solver.default_variable_value())
    (goal,) = case.model.component_data_objects(pyo.Objective, active=True)
    assert pyo.value(goal) == pytest.approx(by_scip(case.model), rel=1e-5, abs=1e-5)
    for row in case.model.component_data_objects(pyo.Constraint, active=True):
        body = pyo.value(row.body, exception=False) or 0
        assert (row.lb is None or body >= row.lb - 1e-6) and (row.ub is None or body <= row.ub + 1e-6)  # noqa: PT018


@pytest.mark.parametrize("name", GDPS)
def test_a_gdp_ends_in_a_proof(name):
    results = pyo.SolverFactory("gdpsolve").solve(getattr(gdps, name)(), timelimit=60)
    assert results.solver.termination_condition.name in ("optimal", "infeasible", "unbounded")
