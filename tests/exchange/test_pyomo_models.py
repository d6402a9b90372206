"""Pyomo's own test models: those that it gives every solver, and its GDPs."""

import inspect
import re
import unittest
from pathlib import Path

import pyomo.environ as pyo
import pytest
from pyomo.core.kernel.block import IBlock
from pyomo.gdp import Disjunction
from pyomo.gdp.tests import models as gdps
from pyomo.solvers.tests.models.base import _test_models
from pyscipopt import Model

import gdpcli.pyomo  # noqa: F401

GDPS = [
    name
    for name, make in inspect.getmembers(gdps, inspect.isfunction)
    if make.__module__ == gdps.__name__ and not inspect.signature(make).parameters
]
OPTIMA = {
    "fourCircles": 9,
    "grossmann_oneDisj": 22,
    "grossmann_twoDisj": 18,
    "localVar": 2,
    "makeAnyIndexedDisjunctionOfDisjunctDatas": 2,
    "makeBetweenStepsPaperExample": 2**0.5,
    "makeBetweenStepsPaperExample_DeclareVarOnDisjunct": 2**0.5,
    "makeBetweenStepsPaperExample_Nested": 2**0.5,
    "makeBooleanVarsOnDisjuncts": 8,
    "makeDisjunctionOfDisjunctDatas": 2,
    "makeLogicalConstraintsOnDisjuncts": 8,
    "makeLogicalConstraintsOnDisjuncts_NonlinearConvex": 4,
    "makeNestedDisjunctions_FlatDisjuncts": 1.1,
    "makeNestedDisjunctions_NestedDisjuncts": 1.1,
    "makeNestedNonlinearModel": 2**0.5,
    "makeNonQuadraticNonlinearGDP": 2**0.75,
    "makeTwoTermDisj_boxes": 5,
    "make_indexed_equality_model": 2,
    "make_non_nested_model_declaring_Disjuncts_on_each_other": 1020,
    "oneVarDisj_2pts": 0,
    "to_break_constraint_tolerances": 256,
    "twoDisj_twoCircles_easy": 9,
    "twoSegments_SawayaGrossmann": 0,
    "why_indicator_vars_are_not_always_local": 9,
}
"""Of the GDPs that have an objective. SCIP finds the same on their big-M forms."""
INFEASIBLE_GDP = "make_infeasible_gdp_model"


def by_scip(model):
    model.write("model.lp")
    path = Path("model.lp")
    path.write_text(re.sub(r"(\S) \^ 2", r"\1^2", path.read_text()).replace("] / 2", "]/2"))
    scip = Model()
    scip.hideOutput()
    scip.readProblem("model.lp")
    scip.optimize()
    return scip.getObjVal()


def assert_met(block):
    for row in block.component_data_objects(pyo.Constraint, active=True):
        body = pyo.value(row.body, exception=False) or 0
        assert row.lb is None or body >= row.lb - 1e-6
        assert row.ub is None or body <= row.ub + 1e-6


def assert_selection_met(block):
    assert_met(block)
    for disjunction in block.component_data_objects(Disjunction, active=True):
        selected = [each for each in disjunction.disjuncts if each.indicator_var.value]
        assert len(selected) == 1 if disjunction.xor else selected
        for disjunct in selected:
            assert_selection_met(disjunct)


@pytest.mark.parametrize("name", sorted(_test_models))
def test_a_generic_model_is_solved(name):
    case = _test_models[name]()
    case.generate_model([] if "integer" in case.capabilities else ["dual", "rc", "slack"])
    case.warmstart_model()
    solver, results = case.solve("gdpsolve", "python", {}, {"gap": 1e-9}, False, False)
    case.post_solve_test_validation(unittest.TestCase(), results)
    status = next((word for word in ("infeasible", "unbounded") if word in name), "optimal")
    assert results.solver.termination_condition.name == status
    if status != "optimal":
        return
    if isinstance(case.model, IBlock):
        case.model.load_solution(results.Solution)
    else:
        case.model.solutions.load_from(results, default_variable_value=solver.default_variable_value())
    (goal,) = case.model.component_data_objects(pyo.Objective, active=True)
    assert pyo.value(goal) == pytest.approx(by_scip(case.model), rel=1e-5, abs=1e-5)
    assert_met(case.model)


@pytest.mark.parametrize("name", sorted({*GDPS} - {INFEASIBLE_GDP}))
def test_a_gdp_has_its_optimum_at_a_point_that_meets_the_selected_disjuncts(name):
    model = getattr(gdps, name)()
    results = pyo.SolverFactory("gdpsolve").solve(model, timelimit=60)
    assert results.solver.termination_condition.name == "optimal"
    assert_selection_met(model)
    if name in OPTIMA:
        (goal,) = model.component_data_objects(pyo.Objective, active=True)
        assert pyo.value(goal) == pytest.approx(OPTIMA[name], rel=1e-4, abs=1e-6)


def test_the_infeasible_gdp_is_proven_so():
    results = pyo.SolverFactory("gdpsolve").solve(getattr(gdps, INFEASIBLE_GDP)())
    assert results.solver.termination_condition.name == "infeasible"
