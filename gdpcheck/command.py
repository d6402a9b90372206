"""``gdpcheck PROBLEM PROOF``."""

import argparse
import json
import sys
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NoReturn

from gdpcli.errors import ProblemError, harmless
from gdpcli.options import Options
from gdpcli.reading import read_problem

CODES = {"proved": 0, "rejected": 1, "error": 2, "bounded": 5}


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
    return parser


def _checked(flags: argparse.Namespace) -> dict[str, Any]:
    if find_spec("flint") is None:
        raise ProblemError("error: gdpcheck needs python-flint: pip install python-flint")
    from gdpcheck.proof import UnreadableError, verify

    problem = read_problem(flags.problem, data=flags.data, overrides=dict(flags.set), fixes=dict(flags.fix))
    options = Options().updated(problem.options).updated({"feas_tol": flags.feas_tol})
    try:
        return verify(problem.model, flags.proof, options)._asdict()
    except UnreadableError as error:
        raise ProblemError(f"{flags.proof}: error: {error}") from None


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
    try:
        verdict = _checked(flags)
    except ProblemError as error:
        verdict = {"status": "error", "objective": None, "bound": None, "message": str(error)}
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
