"""The formats of other solvers, which have no parameters."""

import math
import os
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

from gdpcli.errors import ProblemError
from gdpcli.hints import did_you_mean
from gdpcli.limits import Limits
from gdpcli.model.conditions.rewriting import with_disjunctions
from gdpcli.model.problem import Variable
from gdpcli.reading.findings import Fault, Findings
from gdpcli.reading.nodes import Node, Source
from gdpcli.reading.reader import Problem, ProblemSource
lazy from gdpcli.reading.linear.reader import linear_model
lazy from gdpcli.reading.nl.reader import nl_model

type Reader = Callable[[Sequence[ProblemSource], Mapping[str, object], Mapping[str, object], Limits], Problem]

_ENDING = re.compile(r"(\.nl|\.lp|\.mps)(\.gz)?\Z", re.IGNORECASE)
_TRUTHS = {"true": "1", "false": "0"}


def reader_of(source: ProblemSource) -> Reader | None:
    if isinstance(source, str | os.PathLike) and (ending := _ENDING.search(os.fspath(source))):
        return partial(_read, os.fspath(source), ending[1].lower())
    return None


def _read(
    file: str,
    suffix: str,
    data: Sequence[ProblemSource],
    overrides: Mapping[str, object],
    fixes: Mapping[str, object],
    limits: Limits,
) -> Problem:
    """Bad input raises `ProblemError`. Each line's meaning rests on those before, so one error ends it."""
    if data:
        raise ProblemError(f"{file}: error: a {suffix} file has no parameters for --data")
    findings = Findings(file)
    with findings:
        for name in overrides:
            raise Fault(
                f"a {suffix} file has no parameters", "--fix holds a variable", node=_flag("--set", name)
            )
        model = (nl_model if suffix == ".nl" else linear_model)(file, findings, limits)
        model = replace(model, variables=_fixed(model.variables, fixes))
    findings.stop_on_errors()
    warnings, cautions = findings.sorted_warnings(), tuple(findings.cautions)
    files = tuple(dict.fromkeys((file, *findings.files)))
    return Problem(with_disjunctions(model, limits), file, {}, None, warnings, cautions, files)


def _fixed(variables: Sequence[Variable], fixes: Mapping[str, object]) -> tuple[Variable, ...]:
    """A name without its subscripts fixes every instance, as in a problem file."""
    instances: dict[str, list[int]] = {}
    for index, variable in enumerate(variables if fixes else ()):
        for name in {variable.name, variable.name.partition("[")[0]}:
            instances.setdefault(name, []).append(index)
    narrowed = list(variables)
    for name, value in fixes.items():
        flag = _flag("--fix", name)
        if name not in instances:
            hint = did_you_mean(str(name), instances)
            raise Fault(f"the problem has no variable '{name}'", hint, node=flag)
        for index in instances[name]:
            narrowed[index] = _narrowed(narrowed[index], str(value), flag)
    return tuple(narrowed)


def _narrowed(variable: Variable, text: str, flag: Node) -> Variable:
    cannot = f"cannot fix '{variable.name}' at {text}"
    try:
        value = float(_TRUTHS.get(text.lower(), text))
    except ValueError:
        raise Fault(f"{cannot}: that is not a number", node=flag) from None
    if not (math.isfinite(value) and variable.lower <= value <= variable.upper):
        raise Fault(f"{cannot}: its bounds are {variable.lower:.15g} and {variable.upper:.15g}", node=flag)
    if variable.kind == "integer" and not value.is_integer():
        raise Fault(f"{cannot}: it is an integer", node=flag)
    return replace(variable, lower=value, upper=value, start=value)


def _flag(flag: str, name: str) -> Node:
    return Node(None, "", Source(f"{flag} {name}"))
