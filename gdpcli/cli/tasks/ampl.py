"""`gdpsolve STUB -AMPL`, as AMPL, JuMP and Pyomo call a solver: it reads STUB.nl and writes STUB.sol."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import click

from gdpcli import __version__
from gdpcli.api import stopped_early
from gdpcli.cli import codes
from gdpcli.cli.session import Report, Task
from gdpcli.errors import OutputError, ProblemError
from gdpcli.exchange.formats.sol import sol_text
from gdpcli.limits import Limits, Stop
from gdpcli.options import parse_option
from gdpcli.output import OutputFile
from gdpcli.reading.nl.reader import header_of, stub_of
from gdpcli.request import Request

OPTIONS_VARIABLE = "gdpsolve_options"


def stub_and_settings(
    arguments: Sequence[str], flags: Mapping[str, object]
) -> tuple[tuple[str], dict[str, object], bool]:
    """The .nl file, the options, and whether to print the values.

    Flags win over words after the stub, and those over the environment.
    """
    stub, *words = arguments
    written = dict(_assignments([os.environ.get(OPTIONS_VARIABLE, ""), *words]))
    if not (wanted := written.pop("wantsol", "1")).isdecimal():
        raise click.UsageError(f"wantsol must be a whole number, not {wanted!r}")
    settings = {name: parse_option(name, text) for name, text in written.items()}
    settings |= {name: value for name, value in flags.items() if value is not None}
    return (f"{stub}.nl" if stub_of(stub) == stub else stub,), settings, bool(int(wanted) & 2)


def answer_path(source: str) -> str:
    return f"{stub_of(source)}.sol"


def answering(solve: Task) -> Task:
    """The task that also writes the .sol file. Callers read the status there only after an exit code of 0."""

    def answer(source: str, limits: Limits) -> Report:
        try:
            header = header_of(source)
            file = OutputFile(answer_path(source))
            report = _even_if_stopped(solve, source, limits)
            file.write(sol_text(f"gdpsolve {__version__}", report.record, header).encode())
        except OutputError as error:
            raise ProblemError(f"error: {error}") from error
        return replace(report, code=codes.SUCCESS)

    return answer


def _even_if_stopped(solve: Task, source: str, limits: Limits) -> Report:
    try:
        return solve(source, limits)
    except Stop as stop:
        return Report(codes.STOPPED, stopped_early(Request(), source, stop).to_dict(), lambda: None)


def _assignments(texts: Sequence[str]) -> Iterator[tuple[str, str]]:
    """AMPL's solvers take both ``gap=0.01`` and ``gap 0.01``."""
    words = " ".join(texts).replace("=", " ").split()
    if len(words) % 2:
        raise click.UsageError(f"write each option as NAME=VALUE, not {' '.join(texts).strip()!r}")
    return zip(words[::2], (word.strip("'\"") for word in words[1::2]), strict=True)
