"""The command as a function: from its arguments to its exit code."""

import os
import sys
from collections.abc import Sequence

import click
lazy from click.shell_completion import shell_complete

from gdpcli.cli import codes
from gdpcli.cli.flags import COMPLETION_VARIABLE, gdpsolve
from gdpcli.cli.signals import Interrupts
from gdpcli.errors import OutputError, ProblemError
from gdpcli.options import DECLARATIONS
from gdpcli.reporting.terminal import Terminal
lazy from gdpcli.cli.dispatch import dispatch
lazy from gdpcli.cli.session import Wrapper
lazy from gdpcli.cli.tasks.attempt import bug_report


def run(arguments: Sequence[str], interrupts: Interrupts, wrap: Wrapper | None = None) -> int:
    errors = Terminal(sys.stderr)
    if instruction := os.environ.get(COMPLETION_VARIABLE):
        return shell_complete(gdpsolve, {}, "gdpsolve", COMPLETION_VARIABLE, instruction)
    if list(arguments) == ["-v"]:  # how AMPL and Pyomo ask a solver for its version
        arguments = ["--version"]
    try:
        if list(arguments) == ["-="]:  # and for its options
            Terminal(sys.stdout, essential=True).write(_keywords())
            return codes.SUCCESS
        with gdpsolve.make_context("gdpsolve", list(arguments)) as context:
            flags = gdpsolve.invoke(context)

        return dispatch(flags, interrupts, wrap)
    except click.exceptions.Exit as done:
        return done.exit_code
    except click.UsageError as error:
        errors.line("error:", "bad", f" {error.format_message()}")
        errors.line("See gdpsolve --help.")
    except (OutputError, ProblemError) as error:
        errors.paragraph(f"error: {error}", "bad")
    except Exception as error:
        errors.paragraph(bug_report("gdpsolve", error, "-v" in arguments), "bad")
        return codes.OUR_FAULT
    return codes.BAD_INPUT


def _keywords() -> str:
    helps = {name: declaration.help for name, declaration in DECLARATIONS.items()}
    helps["wantsol"] = "Write STUB.sol, even without -AMPL. Add 2 to print the values."
    return "".join(f"{name:24}{text}\n" for name, text in sorted(helps.items()))
