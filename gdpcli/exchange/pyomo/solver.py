"""The object that ``SolverFactory("gdpsolve")`` gives."""

import shlex
import sys
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from typing import Any, Self

from pyomo.common.collections import Bunch
lazy from pyomo.scripting.solve_config import default_config_block

from gdpcli import __version__
from gdpcli.exchange.pyomo import solutions
from gdpcli.exchange.pyomo.refusals import refusal
from gdpcli.exchange.pyomo.results import solver_results
from gdpcli.exchange.pyomo.solving import Solved, solve

_WITHOUT_EFFECT = frozenset(
    (
        *(
            "keepfiles",
            "symbolic_solver_labels",
            "file_determinism",
            "solnfile",
            "warmstart",
            "warmstart_file",
        ),
        *("solver_io", "executable", "validate", "io_options", "select", "skip_trivial_constraints"),
    )
)
"""Keywords that scripts give any solver. We write no files, keep the names, and always use the starts."""
_CAPABILITIES = ("linear", "integer", "quadratic_objective", "quadratic_constraint", "sos1", "sos2")


def version() -> tuple[int, ...]:
    return tuple(int(part) for part in __version__.split(".") if part.isdigit())


class Solver:
    """Pyomo's usual solver interface. `options` holds solver options for every solve."""

    name = "gdpsolve"

    def __init__(self, options: Mapping[str, Any] | str | None = None, **more: Any) -> None:
        self.options = Bunch(**_parsed(options), **_effective(more))
        self._log_file: str | None = None  # `pyomo solve` looks here

    def solve(
        self,
        model: Any,
        *,
        tee: bool = False,
        load_solutions: bool = True,
        timelimit: float | None = None,
        options: Mapping[str, Any] | str | None = None,
        options_string: str = "",
        logfile: str | None = None,
        report_timing: bool | None = None,
        suffixes: Iterable[str] = (),
        **keywords: Any,
    ) -> Any:
        """Solve a model as it is, and load the best point into it. Any other keyword is a solver option."""
        settings = {**_parsed(self.options), **_parsed(options), **_parsed(options_string)}
        # `pyomo solve`, which always says whether to report the timing, gives 0 for no limit.
        is_unlimited = timelimit is None or (timelimit == 0 and report_timing is not None)
        settings |= ({} if is_unlimited else {"time_limit": timelimit}) | _effective(keywords)
        with ExitStack() as stack:
            self._log_file = logfile
            log = [stack.enter_context(open(logfile, "w", encoding="utf-8"))] if logfile else []
            solved = solve(model, settings, [sys.stdout] * tee + log)
        if report_timing:
            print(f"{solved.seconds:12.2f} seconds required to translate the model")
            print(f"{solved.result.seconds:12.2f} seconds required for solver")
        return _results(model, solved, bool(list(suffixes)), load_solutions)

    def set_options(self, options: Mapping[str, Any] | str) -> None:
        self.options.update(_parsed(options))

    def config_block(self, init: bool = False) -> Any:
        """The flags of `pyomo solve`."""
        return default_config_block(self, init)[0]

    def available(self, exception_flag: bool = True) -> bool:
        return True

    def license_is_valid(self) -> bool:
        return True

    def warm_start_capable(self) -> bool:
        return True

    def has_capability(self, name: str) -> bool:
        return name in _CAPABILITIES

    def default_variable_value(self) -> None:
        """Every variable that matters gets a value of its own."""

    def version(self) -> tuple[int, ...]:
        return version()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        """There is nothing to release."""


def _results(model: Any, solved: Solved, wants_suffixes: bool, load: bool) -> Any:
    result, translation, values, _ = solved
    results, suffixes = (
        solver_results(result, translation.model if translation else None),
        list(solutions.import_suffixes(model)),
    )
    for suffix in suffixes if load else ():
        suffix.clear()
    if translation and values is not None:
        wants_suffixes = wants_suffixes or any(each.local_name in solutions.SUFFIXES for each in suffixes)
        point = solutions.point_of(translation, values, result.feas_tol or 0.0, wants_suffixes)
        solutions.attach(results, model, point, result, translation.objective)
        if load:
            solutions.load(results, model, point)
    return results


def _effective(keywords: Mapping[str, Any]) -> dict[str, Any]:
    return {key: each for key, each in keywords.items() if key not in _WITHOUT_EFFECT}


def _parsed(options: Mapping[str, Any] | str | None) -> dict[str, Any]:
    """From a mapping, or from words such as ``gap=0.01``. Pyomo's name for the time limit is taken too."""
    if isinstance(options, str):
        pairs = [word.partition("=") for word in shlex.split(options)]
        if not all(equals for _, equals, _ in pairs):
            raise refusal(f"write each option as NAME=VALUE, not {options!r}")
        options = {name: value for name, _, value in pairs}
    return {"time_limit" if name == "timelimit" else name: value for name, value in (options or {}).items()}
