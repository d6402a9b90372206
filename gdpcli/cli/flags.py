"""The flags, and which of them go together."""

import re
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import click
lazy from click.shell_completion import BashComplete, FishComplete, ZshComplete

from gdpcli import __version__
from gdpcli.cli.batch.sweep import Sweep, parse_sweep
from gdpcli.cli.help import GroupedCommand
from gdpcli.errors import ProblemError
from gdpcli.options import DECLARATIONS, PARETO, SOLUTIONS, Choice, Number
from gdpcli.reporting.terminal import Terminal
from gdpcli.schema import schema_text
from gdpcli.techniques import SWITCHES, switched_off
lazy from gdpcli.numerics import arithmetic
lazy from gdpcli.reading.sections.cases import ALL

COMPLETION_VARIABLE = "_GDPSOLVE_COMPLETE"

Decorator = Callable[[Any], Any]


@dataclass(frozen=True, slots=True, kw_only=True)
class Flags:
    """`settings` holds the solver's options, with None for those that are not given."""

    files: tuple[str, ...]
    settings: dict[str, object]
    data: tuple[str, ...]
    overrides: dict[str, str]
    fixes: dict[str, str]
    start: str | None
    as_json: bool
    output: tuple[str, ...]
    report: tuple[str, ...]
    solutions: int | None
    quiet: bool
    verbose: bool
    jobs: int | None
    sweep: Sweep
    validate: bool
    check: bool
    baseline: str | None
    junit: tuple[str, ...]
    verify: str | None
    export: str | None
    ampl: bool
    certify: str | None
    checkpoint: str | None
    cluster: str | None
    stats: bool
    without: tuple[str, ...]
    repair: tuple[str, ...]
    cases: tuple[str, ...]
    pareto: int | None
    distinct: tuple[str, ...]

    @property
    def solving(self) -> bool:
        return not self.validate and self.verify is None and self.export is None

    @property
    def compares_cases(self) -> bool:
        return len(self.cases) > 1 or ALL in self.cases


class _Value(click.ParamType):  # type: ignore[type-arg]  # it is generic only in the newest click
    """A number or a word, judged just as the same option is in a file."""

    name = "value"

    def __init__(self, values: Number | Choice) -> None:
        self.values = values

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> object:
        parsed = self.values.parse(value)
        if parsed is None:
            self.fail(f"it must be {self.values}, not {value!r}", param, ctx)
        return parsed


def _value_flag(*names: str, values: Number | Choice, **attributes: Any) -> Decorator:
    def complete(_: click.Context, __: click.Parameter, begun: str) -> list[str]:
        return [word for word in values.words if word.startswith(begun)] if isinstance(values, Choice) else []

    attributes |= {"type": _Value(values), "metavar": values.metavar, "shell_complete": complete}
    repeats = {} if "callback" in attributes else _LAST_WINS
    return click.option(*names, **attributes, **repeats)


def _path_flag(*names: str, metavar: str, help: str, repeatable: bool = False) -> Decorator:
    callback = _without_repeats if repeatable else _only_path
    return click.option(*names, metavar=metavar, type=_PATH, help=help, multiple=True, callback=callback)


def _without_repeats(_: click.Context, __: click.Parameter, texts: Sequence[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(texts))


def _only_path(context: click.Context, flag: click.Parameter, paths: Sequence[str]) -> str | None:
    if len(set(paths)) > 1:
        raise click.UsageError(f"{flag.opts[0]} takes one file, and is given {' and '.join(paths)}", context)
    return paths[0] if paths else None


def _last_value[T](context: click.Context, name: str, values: Sequence[T]) -> T:
    """A script may lay its own value over that of a wrapper, so a second one is no error."""
    if len(set(values)) > 1 and not context.resilient_parsing:
        warning = f"warning: {name} is given more than once; the last value, {values[-1]}, is used"
        Terminal(sys.stderr).line(warning, "warning")
    return values[-1]


def _last_of_flag[T](context: click.Context, flag: click.Parameter, values: Sequence[T]) -> T | None:
    return _last_value(context, flag.opts[0], values) if values else None


def _printing_flag(*names: str, text: Callable[[click.Context, Any], str], **attributes: Any) -> Decorator:
    def show(context: click.Context, _: click.Parameter, value: Any) -> None:
        if value and not context.resilient_parsing:
            Terminal(sys.stdout, essential=True).write(text(context, value).rstrip("\n") + "\n")
            context.exit()

    flag = _value_flag if "values" in attributes else partial(click.option, is_flag=True)
    return flag(*names, is_eager=True, expose_value=False, callback=show, **attributes)


def _solver_flags(function: Callable[..., Flags]) -> Callable[..., Flags]:
    """A flag for each option. None has a default here, since a file's `options` come between."""
    for name, declaration in reversed(list(DECLARATIONS.items())):
        default = "" if declaration.default is None else f"  [default: {declaration.default}]"
        flag = f"--{name.replace('_', '-')}"
        function = _value_flag(flag, values=declaration.values, help=declaration.help + default)(function)
    return function


def _version(*_: object) -> str:
    slow = "interpreted kernels, which are slow: no C compiler built them"
    kernels = "compiled kernels" if arithmetic.COMPILED else slow
    return f"gdpsolve {__version__} ({kernels})"


def _completion(context: click.Context, shell: str) -> str:
    kind = {"bash": BashComplete, "zsh": ZshComplete, "fish": FishComplete}[shell]
    return kind(context.command, {}, "gdpsolve", COMPLETION_VARIABLE).source()


def _assignments(context: click.Context, flag: click.Parameter, texts: Sequence[str]) -> dict[str, str]:
    values: dict[str, list[str]] = {}
    for text in texts:
        name, _equals, value = (part.strip() for part in text.partition("="))
        if not (name and value):
            raise click.BadParameter(f"write NAME=VALUE, not {text!r}")
        values[name] = [*values.pop(name, ()), value]  # the order of the changes counts
    return {name: _last_value(context, f"{flag.opts[0]} {name}", given) for name, given in values.items()}


def _sweep(_: click.Context, __: click.Parameter, texts: Sequence[str]) -> Sweep:
    try:
        return parse_sweep(texts)
    except ValueError as error:
        raise click.BadParameter(str(error)) from error


def _techniques(_: click.Context, __: click.Parameter, names: Sequence[str]) -> tuple[str, ...]:
    try:
        return switched_off(names)
    except ProblemError as error:
        raise click.BadParameter(str(error)) from error


_PATH = click.Path(readable=False)  # only for completion: a bad path is explained where it is used
_LAST_WINS: dict[str, Any] = {"multiple": True, "callback": _last_of_flag}
_ASSIGNMENT: dict[str, Any] = {"metavar": "NAME=VALUE", "multiple": True, "callback": _assignments}


@click.command(cls=GroupedCommand, add_help_option=False, context_settings={"max_content_width": 100})
@click.argument("files", nargs=-1, metavar="FILE...", type=_PATH)
@click.option(
    "--data",
    metavar="FILE",
    type=_PATH,
    multiple=True,
    help="Take sets and parameters from a file. Repeatable.",
)
@click.option(
    "--set", "overrides", **_ASSIGNMENT, help="Override a parameter, or scale it with *= or +=. Repeatable."
)
@click.option("--fix", "fixes", **_ASSIGNMENT, help="Fix a variable or a Boolean. Repeatable.")
@click.option(
    "--case",
    "cases",
    metavar="NAME",
    multiple=True,
    callback=_without_repeats,
    help="Solve one of the file's cases, or all of them side by side. Repeatable.",
)
@_path_flag("--start", metavar="RESULT.json", help="Begin from the point of an earlier result.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON result a line, and nothing else.")
@_path_flag(
    "-o",
    "--output",
    metavar="PATH",
    repeatable=True,
    help="Also write the results to a .json, .csv or .xlsx file. Repeatable.",
)
@_path_flag("--report", metavar="PATH.html", repeatable=True, help="Also write a page that works offline.")
@_value_flag("--solutions", values=SOLUTIONS, help="Find the K best selections of terms.")
@_value_flag("--pareto", values=PARETO, help="Find up to N points of the front between two objectives.")
@click.option(
    "--distinct",
    metavar="NAME",
    multiple=True,
    help="Tell selections apart by this disjunction alone. Repeatable.",
)
@click.option(
    "--repair",
    metavar="NAME[=WEIGHT]",
    multiple=True,
    help="If infeasible, find the least change of a constraint, a variable's bounds, or all. Repeatable.",
)
@click.option("-q", "--quiet", is_flag=True, help="Print one line for each file, and no progress.")
@click.option("-v", "--verbose", is_flag=True, help="Print every value, slack and multiplier.")
@_value_flag("--jobs", values=Number("N", 1, 1024, whole=True), help="Solve N files at once.  [default: 1]")
@click.option(
    "--sweep",
    metavar="NAME=VALUES",
    multiple=True,
    callback=_sweep,
    help="Solve for each of a parameter's values, given as 1,2,5 or START..STOP:STEP. Repeatable.",
)
@click.option("--validate", is_flag=True, help="Read, check and describe the model; solve nothing.")
@click.option("--check", is_flag=True, help="Solve, and compare with the file's `expect`.")
@_path_flag(
    "--baseline", metavar="RESULTS.json", help="As --check, with earlier results where `expect` lacks."
)
@_path_flag(
    "--junit", metavar="PATH.xml", repeatable=True, help="Also write the report that CI servers read."
)
@_path_flag(
    "--verify", metavar="RESULT.json", help="Check a result's point against the model; solve nothing."
)
@_path_flag("--certify", metavar="PROOF", help="Also write a proof, which gdpcheck checks.")
@_solver_flags
@click.option("--stats", is_flag=True, help="Print what each technique cost and gained.")
@click.option(
    "--without",
    metavar="NAME",
    multiple=True,
    callback=_techniques,
    shell_complete=lambda _, __, begun: [name for name in SWITCHES if name.startswith(begun)],
    help="Switch a technique off, for study. Repeatable.",
)
@click.option("--cluster", metavar="ADDRESS", **_LAST_WINS, help="Use the workers of a Dask scheduler.")
@_path_flag("--checkpoint", metavar="PATH", help="Save the search as it goes, and resume from it.")
@_path_flag(
    "--export",
    metavar="PATH",
    help="Write the MINLP as .nl, .lp or .mps, or the flat model as .yaml or .json; solve nothing.",
)
@click.option(
    "-AMPL", "-s", "ampl", is_flag=True, help="Act as an AMPL solver: read STUB.nl, and write STUB.sol."
)
@_printing_flag(
    "--schema", text=lambda *_: schema_text("problem"), help="Print the JSON Schema of problem files."
)
@_printing_flag(
    "--completion",
    text=_completion,
    values=Choice(("bash", "zsh", "fish")),
    help="Print the script that completes flags in a shell.",
)
@_printing_flag("--version", text=_version, help="Print the version, and whether the kernels are compiled.")
@_printing_flag("-h", "--help", text=lambda context, _: context.get_help(), help="Print this help.")
def gdpsolve(**given: Any) -> Flags:
    """Find the global optimum of a generalized disjunctive program, and prove it.

    A FILE is YAML, JSON, .nl, .mps or .lp, perhaps packed as .gz. A folder stands for the problem
    files in it, and - for standard input.
    """
    settings = {name: given.pop(name) for name in DECLARATIONS}
    given["ampl"] |= any(re.fullmatch(r"wantsol=\d+", word) for word in given["files"][1:])
    flags = Flags(settings=settings, **given)
    _check_combination(flags)
    return flags


def _check_combination(flags: Flags) -> None:
    if not flags.files:
        raise click.UsageError("name a problem file, as in: gdpsolve problem.yaml")
    no_solve = {"--validate": flags.validate, "--verify": flags.verify, "--export": flags.export}
    _at_most_one({**no_solve, "--check": flags.check, "-AMPL": flags.ampl})
    _at_most_one({**no_solve, "--baseline": flags.baseline, "-AMPL": flags.ampl})
    for flag, value in (("-o", flags.output), ("--report", flags.report), ("--solutions", flags.solutions)):
        _at_most_one({**no_solve, flag: value})
    _at_most_one({**no_solve, "--certify": flags.certify, "-AMPL": flags.ampl})
    _at_most_one({**no_solve, "--stats": flags.stats})
    _at_most_one({**no_solve, "--repair": flags.repair})
    _at_most_one({"--export": flags.export, "--junit": flags.junit})
    _at_most_one(
        {
            **no_solve,
            "--checkpoint": flags.checkpoint,
            "--solutions": flags.solutions,
            "--pareto": flags.pareto,
        }
    )
    _at_most_one({**no_solve, "--distinct": flags.distinct})
    _at_most_one({"-q": flags.quiet, "-v": flags.verbose})
    if both := flags.sweep.keys() & flags.overrides.keys():
        raise click.UsageError(f"{min(both)} is given to both --set and --sweep")
    if flags.sweep and "-" in flags.files:
        raise click.UsageError("--sweep reads the problem once for each point, so save it to a file")
    if flags.compares_cases and "-" in flags.files:
        raise click.UsageError("--case reads the problem once for each case, so save it to a file")


def _at_most_one(flags: Mapping[str, object]) -> None:
    given = [flag for flag, value in flags.items() if value not in (None, False, ())]
    if len(given) > 1:
        raise click.UsageError(f"{given[0]} and {given[1]} cannot be used together")
