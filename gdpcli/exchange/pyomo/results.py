"""A result in Pyomo's terms."""

import math
from typing import Any

import pyomo.environ as pyo
from pyomo.opt import SolverResults, SolverStatus, TerminationCondition

from gdpcli import __version__
from gdpcli.model.problem import Model
from gdpcli.reporting.summary import sizes
from gdpcli.result import Result

_ENDINGS = {
    "optimal": (TerminationCondition.optimal, SolverStatus.ok),
    "infeasible": (TerminationCondition.infeasible, SolverStatus.warning),
    "unbounded": (TerminationCondition.unbounded, SolverStatus.warning),
    "time_limit": (TerminationCondition.maxTimeLimit, SolverStatus.aborted),
    "node_limit": (TerminationCondition.maxIterations, SolverStatus.aborted),
    "memory_limit": (TerminationCondition.resourceInterrupt, SolverStatus.aborted),
    "interrupted": (TerminationCondition.userInterrupt, SolverStatus.aborted),
    "unproven": (TerminationCondition.other, SolverStatus.warning),
}


def solver_results(result: Result, model: Model | None) -> Any:
    """There is no model if a limit was reached before it was translated."""
    results = SolverResults()
    solver = results.solver
    solver.name = f"gdpsolve {__version__}"
    solver.termination_condition, solver.status = _ENDINGS[result.status]
    if result.status == "unproven" and result.objective is not None:
        solver.termination_condition = TerminationCondition.feasible
    conflict = f": {', '.join(result.conflict)}" if result.conflict else ""
    message = "; ".join([(result.message or result.status) + conflict, *result.warnings])
    solver.message = solver.termination_message = message
    solver.wallclock_time = solver.time = result.seconds
    solver.statistics.branch_and_bound.number_of_bounded_subproblems = result.nodes
    if model is not None:
        _describe(results.problem, result, model)
    return results


def _describe(problem: Any, result: Result, model: Model) -> None:
    size, worst = sizes(model), model.sign * math.inf
    problem.name = model.name
    problem.sense = pyo.maximize if model.maximize else pyo.minimize
    problem.number_of_variables = len(model.written.variables)
    problem.number_of_constraints = size["constraints"]
    problem.number_of_disjunctions = size["disjunctions"]
    best = worst if result.objective is None else result.objective
    bound = -worst if result.bound is None else result.bound
    problem.lower_bound, problem.upper_bound = (best, bound) if model.maximize else (bound, best)
