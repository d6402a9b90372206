"""``gdpcheck PROBLEM PROOF``."""

import argparse
import contextlib
import json
import sys
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NoReturn

from gdpcheck.progress import ProgressLine
from gdpcli.errors import ProblemError, harmless
from gdpcli.limits import Limits, Stop
from gdpcli.options import Options, parse_option
from gdpcli.reading import read_problem
from gdpcli.reading.flat_files import reader_of
from gdpcli.supervision.timer import enforced

CODES = {"proved": 0, "rejected": 1, "error": 2, "bounded": 5, "stopped": 6}

LEAST_SECONDS, SECONDS_PER_KILOBYTE = 20.0, 0.25
"""Without `--time-limit`, what the steps may take. A real proof needs 0.01 to 0.1 s for each kilobyte."""


def _assignment(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"write NAME=VALUE, not {text!r}")
    return name.strip(), value.strip()


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("gdpcheck", description="Check a proof that gdpsolve --certify wrote.")
    parser.add_argument("problem", metavar="PROBLEM")
    parser.add_argument("proof", metavar="PROOF", type=Path)
    parser.add_argument("--json", action="store_true", help="print the verdict as JSON")
    parser.add_argument("--data", action="append", default=[], metavar="FILE", help="as for gdpsolve")
    for flag in ("--set", "--fix"):
        parser.add_argument(
            flag, action="append", default=[], type=_assignment, metavar="NAME=VALUE", help="likewise"
        )
    parser.add_argument("--feas-tol", metavar="AMOUNT", help="how far the point may be off")
    parser.add_argument(
        "--time-limit", metavar="SECONDS", help="when to give up; the default grows with the proof's size"
    )
    return parser


def _checked(flags: argparse.Namespace, limits: Limits, progress: ProgressLine) -> dict[str, Any]:
    if find_spec("flint") is None:
        raise ProblemError("error: gdpcheck needs python-flint: pip install python-flint")
    from gdpcheck.proof import UnreadableError, verify

    def listen(step: int, share: float) -> None:
        if step == 1 and flags.time_limit is None:
            allowed = LEAST_SECONDS + SECONDS_PER_KILOBYTE * flags.proof.stat().st_size / 1000
            limits.impose(limits.elapsed() + allowed, None)
        limits.check()
        progress.show(step, share)

    overrides, fixes = dict(flags.set), dict(flags.fix)
    if (reader := reader_of(flags.problem)) is not None:
        problem = reader(flags.data, overrides, fixes, limits)
    else:
        problem = read_problem(
            flags.problem, data=flags.data, overrides=overrides, fixes=fixes, limits=limits
        )
    options = Options().updated(problem.options).updated({"feas_tol": flags.feas_tol})
    try:
        return verify(problem.model, flags.proof, options, listen)._asdict()
    except UnreadableError as error:
        raise ProblemError(f"{flags.proof}: error: {error}") from None


def _verdict(flags: argparse.Namespace) -> dict[str, Any]:
    try:
        limits = Limits(parse_option("time_limit", flags.time_limit))
        with contextlib.closing(ProgressLine(sys.stderr)) as progress, enforced(limits):
            return _checked(flags, limits, progress)
    except ProblemError as error:
        status, message = "error", str(error)
    except Stop as stop:
        advice = "; give a longer --time-limit" if stop.status == "time_limit" else ""
        status, message = "stopped", f"{stop.message}, so nothing is proved{advice}"
    return {"status": status, "objective": None, "bound": None, "message": message}


def _line(verdict: dict[str, Any]) -> str:
    """The bound has all its digits, since a rounded one might be false."""
    objective, bound = verdict["objective"], verdict["bound"]
    parts = [f"objective {objective:.10g}"] if objective is not None else []
    parts += [] if bound is None else [f"bound {bound}"]
    if objective is not None and bound is not None:
        distance = abs(objective - bound)
        parts.append(f"gap {100 * distance / abs(objective):.3g}%" if objective else f"gap {distance:.2g}")
    parts += [verdict["message"]] if verdict["message"] else []
    return f"{verdict['status']}: {', '.join(parts) or 'no finite bound'}"


def run(arguments: Sequence[str]) -> int:
    flags = _parser().parse_args(arguments)
    verdict = _verdict(flags)
    if flags.json:
        print(json.dumps(verdict))
    elif verdict["status"] == "error":
        print(verdict["message"], file=sys.stderr)
    else:
        print(harmless(_line(verdict)))
    return CODES[verdict["status"]]


def main() -> NoReturn:
    try:
        sys.exit(run(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
