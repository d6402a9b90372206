"""The solver for Pyomo's newer interface, ``pyomo.contrib.solver``."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from pyomo.common.collections import ComponentMap
from pyomo.contrib.solver.common import solution_loader, util
from pyomo.contrib.solver.common.base import Availability, SolverBase
from pyomo.contrib.solver.common.config import BranchAndBoundConfig
from pyomo.contrib.solver.common.results import Results, SolutionStatus, TerminationCondition
from pyomo.core.staleflag import StaleFlagManager

from gdpcli.exchange.pyomo import solutions
from gdpcli.exchange.pyomo.solver import version
from gdpcli.exchange.pyomo.solving import Solved, solve

_ENDINGS = {
    "optimal": TerminationCondition.convergenceCriteriaSatisfied,
    "infeasible": TerminationCondition.provenInfeasible,
    "unbounded": TerminationCondition.unbounded,
    "time_limit": TerminationCondition.maxTimeLimit,
    "node_limit": TerminationCondition.iterationLimit,
    "interrupted": TerminationCondition.interrupted,
}
_SETTINGS = {"time_limit": "time_limit", "threads": "threads", "rel_gap": "gap", "abs_gap": "abs_gap"}


class Solver(SolverBase):  # type: ignore[misc]
    CONFIG = BranchAndBoundConfig()

    def available(self) -> Any:
        return Availability.FullLicense

    def version(self) -> tuple[int, ...]:
        return version()

    def solve(self, model: Any, **keywords: Any) -> Any:
        config = self.config(value=keywords, preserve_implicit=True)
        settings = {ours: config[theirs] for theirs, ours in _SETTINGS.items()}
        solved = solve(model, settings | dict(config.solver_options.items()), config.tee)
        results = self._results(solved)
        results.solver_config, results.solution_loader = config, _Loader(model, solved)
        if config.raise_exception_on_nonoptimal_result and solved.result.status != "optimal":
            raise util.NoOptimalSolutionError
        if config.load_solutions:
            StaleFlagManager.mark_all_as_stale()
            results.solution_loader.load_solution()
        return results

    def _results(self, solved: Solved) -> Any:
        result, results = solved.result, Results()
        results.solver_name, results.solver_version = self.name, version()
        results.termination_condition = _ENDINGS.get(result.status, TerminationCondition.unknown)
        if solved.point is not None:
            results.solution_status = (
                SolutionStatus.optimal if result.status == "optimal" else SolutionStatus.feasible
            )
        unknown = -solved.translation.model.sign * math.inf if solved.translation else None
        results.incumbent_objective = result.objective
        results.objective_bound = unknown if result.bound is None else result.bound
        results.timing_info.wall_time = solved.seconds + result.seconds
        results.extra_info.message, results.extra_info.nodes = result.message, result.nodes
        return results


class _Loader(solution_loader.SolutionLoader):  # type: ignore[misc]
    def __init__(self, model: Any, solved: Solved) -> None:
        self._pyomo_model, self._solved = model, solved

    def _point(self, is_explained: bool) -> solutions.Point:
        result, translation, values, _ = self._solved
        if translation is None or values is None:
            raise util.NoSolutionError
        return solutions.point_of(translation, values, result.feas_tol or 0.0, is_explained)

    @cached_property
    def _explained(self) -> solutions.Point:
        return self._point(True)

    def get_number_of_solutions(self) -> int:
        return int(self._solved.point is not None)

    def get_vars(self, vars_to_load: Sequence[Any] | None = None) -> Any:
        return _chosen(self._point(False).value, vars_to_load)

    def get_duals(self, cons_to_load: Sequence[Any] | None = None) -> Any:
        return dict(_chosen(self._explained.dual, cons_to_load).items())

    def get_reduced_costs(self, vars_to_load: Sequence[Any] | None = None) -> Any:
        return _chosen(self._explained.rc, vars_to_load)


def _chosen(pairs: solutions.Pairs, wanted: Sequence[Any] | None) -> Any:
    identities = None if wanted is None else set(map(id, wanted))
    return ComponentMap([pair for pair in pairs if identities is None or id(pair[0]) in identities])
