"""The object that ``SolverFactory("gdpsolve")`` gives."""

import logging
import sys
from collections.abc import Mapping
from typing import Any, Self

from pyomo.common.collections import Bunch
from pyomo.opt import SolverFactory

from gdpcli import __version__
from gdpcli.api import Request, load_solver, solve_problem, stopped_early
from gdpcli.events import Outcome
from gdpcli.exchange.pyomo import results as pyomo_results
from gdpcli.exchange.pyomo.translation import translate
from gdpcli.limits import Limits, Stop
from gdpcli.options import Options
from gdpcli.reading import Problem
from gdpcli.reporting.answer import show_answer, show_headline, show_warnings
from gdpcli.reporting.progress import PlainDisplay
from gdpcli.reporting.summary import show_model
from gdpcli.reporting.terminal import Terminal
from gdpcli.result import Result

_WITHOUT_EFFECT = frozenset(("keepfiles", "symbolic_solver_labels", "warmstart"))
"""Keywords that scripts give any solver. We write no files, keep the names, and always use the starts."""


def register() -> None:
    SolverFactory.register("gdpsolve", doc="Global solver for generalized disjunctive programs")(Solver)


class Solver:
    """Pyomo's usual solver interface. `options` holds solver options for every solve."""

    name = "gdpsolve"

    def __init__(self, options: Mapping[str, Any] | None = None, **more: Any) -> None:
        self.options = Bunch(**(options or {}), **more)

    def solve(
        self,
        model: Any,
        *,
        tee: bool = False,
        load_solutions: bool = True,
        timelimit: float | None = None,
        options: Mapping[str, Any] | None = None,
        **keywords: Any,
    ) -> Any:
        """Solve a model as it is, and load the best point into it. Any other keyword is a solver option."""
        settings = {**self.options, **(options or {})}
        settings |= {} if timelimit is None else {"time_limit": timelimit}
        settings |= {key: each for key, each in keywords.items() if key not in _WITHOUT_EFFECT}
        request = Request(settings)
        limits = request.limits()
        load_solver()
        try:
            translation = translate(model, limits)
        except Stop as stop:
            return pyomo_results.solver_results(stopped_early(model.name, stop), None)
        problem = Problem(translation.model, translation.model.name, {}, None, ())
        result, outcome = (_solve_aloud if tee else solve_problem)(problem, request.options(problem), limits)
        for warning in () if tee else result.warnings:
            logging.getLogger("pyomo.solvers").warning("gdpsolve: %s", warning)
        results = pyomo_results.solver_results(result, problem.model)
        if outcome.point is not None:
            values = translation.variables.values(outcome.point)
            if load_solutions:
                pyomo_results.load(values)
            else:
                pyomo_results.attach(results, values, result)
        return results

    def available(self, exception_flag: bool = True) -> bool:
        return True

    def license_is_valid(self) -> bool:
        return True

    def warm_start_capable(self) -> bool:
        return True

    def version(self) -> tuple[int, ...]:
        return tuple(int(part) for part in __version__.split(".") if part.isdigit())

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        """There is nothing to release."""


def _solve_aloud(problem: Problem, options: Options, limits: Limits) -> tuple[Result, Outcome]:
    """With plain lines, which a notebook shows too."""
    terminal = Terminal(sys.stdout)
    display = PlainDisplay(terminal, options.abs_gap)
    show_model(terminal, problem.model)
    result, outcome = solve_problem(problem, options, limits, display.update)
    display.show_stages(outcome.stages)
    terminal.line()
    show_headline(terminal, result)
    show_warnings(terminal, result.warnings)
    show_answer(terminal, result, problem.model, outcome, complete=False)
    return result, outcome
