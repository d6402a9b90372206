"""One solve of a Pyomo model, for both of Pyomo's interfaces."""

import logging
import sys
from collections.abc import Mapping, Sequence
from time import perf_counter
from typing import Any, NamedTuple, TextIO

from gdpcli.api import load_solver, solve_problem, stopped_early
from gdpcli.events import Outcome
from gdpcli.exchange.pyomo.translation import Translation, translate
from gdpcli.limits import Limits, Stop
from gdpcli.options import Options
from gdpcli.reading import Problem
from gdpcli.reporting.answer import show_answer, show_headline, show_warnings
from gdpcli.reporting.progress import PlainDisplay
from gdpcli.reporting.summary import show_model
from gdpcli.reporting.terminal import Terminal
from gdpcli.request import Request
from gdpcli.result import Result
from gdpcli.supervision.timer import enforced


class Solved(NamedTuple):
    """There is no translation if a limit was reached before it was made. `seconds` are what it took."""

    result: Result
    translation: Translation | None
    point: Sequence[float] | None
    seconds: float


class _Streams(Terminal):
    """Plain lines, which a notebook and a log show too."""

    def __init__(self, streams: Sequence[TextIO]) -> None:
        super().__init__(streams[0])
        self.streams = streams
        self.coloured = self.coloured and list(streams) == [sys.stdout]

    def write(self, text: str) -> None:
        for stream in self.streams:
            Terminal(stream).write(text)


def solve(model: Any, settings: Mapping[str, Any], streams: Sequence[TextIO]) -> Solved:
    request = Request(settings)
    limits = request.limits()
    load_solver()
    started = perf_counter()
    try:
        with enforced(limits):
            translation = translate(model, limits)
    except Stop as stop:
        return Solved(stopped_early(request, str(model.name), stop), None, None, perf_counter() - started)
    seconds, problem = (
        perf_counter() - started,
        Problem(translation.model, translation.model.name, {}, None, (), inputs=request.inputs()),
    )
    if streams:
        result, outcome = _solve_aloud(problem, request.options(problem), limits, _Streams(streams))
    else:
        result, outcome = solve_problem(problem, request.options(problem), limits)
    for warning in () if sys.stdout in streams else result.warnings:
        logging.getLogger("pyomo.solvers").warning("gdpsolve: %s", warning)
    return Solved(result, translation, outcome.point, seconds)


def _solve_aloud(
    problem: Problem, options: Options, limits: Limits, terminal: Terminal
) -> tuple[Result, Outcome]:
    display = PlainDisplay(terminal, options.abs_gap)
    show_model(terminal, problem.model)
    result, outcome = solve_problem(problem, options, limits, display.update)
    display.show_stages(outcome.stages)
    terminal.line()
    show_headline(terminal, result)
    show_warnings(terminal, result.warnings)
    show_answer(terminal, result, problem.model, outcome, complete=False)
    return result, outcome
