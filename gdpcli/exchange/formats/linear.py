"""A linear MINLP in the LP format of CPLEX, or in free MPS."""

import math
import re
from collections.abc import Iterator, Mapping

from gdpcli.exchange.formats.spelling import Names, number
from gdpcli.exchange.minlp.problem import Minlp, Row, combined
from gdpcli.model.problem import Variable

_TERMS_IN_A_LINE = 4  # readers of the LP format limit a line's length
_LONGEST_NAME = 100  # characters; well within what readers of the format take
_MPS_KINDS = {"<=": "L", ">=": "G", "==": "E"}
# What a reader would take for a number or for a word of the format.
_MISLEADING = re.compile(
    r"[0-9]|inf|nan|e([0-9]|$)|(min|max)(imi[sz]e|imum)?$|(bound|general|integer|semi|so)s?$|bin(ary|aries)?$"
    r"|(subject|such|to|that|st|gen|int|free|end|name|rows|columns|rhs|ranges|objsense|marker|endata)$",
    re.IGNORECASE,
)


def portable(minlp: Minlp, suffix: str) -> None:
    """Readers differ on a constant in the objective, on a model without rows, and on the sense in MPS."""
    if (constant := minlp.constant(minlp.objective)) or not minlp.rows:
        one = minlp.add_variable(Variable("one", 1.0, 1.0))
        minlp.objective = {**minlp.objective, minlp.graph.one: 0.0, one: constant}
        minlp.add_row(Row("one", {one: 1.0, minlp.graph.one: -1.0}, "=="))
    if suffix == ".mps" and minlp.maximize:
        minlp.objective = combined((-1.0, minlp.objective))


def lp_lines(minlp: Minlp) -> Iterator[str]:
    columns, (*rows, objective) = _names(minlp)
    yield f"\\ {_plain(minlp.name)}"
    yield "Maximize" if minlp.maximize else "Minimize"
    yield f" {objective}: {_lp_sum(minlp.linear(minlp.objective), columns)}"
    yield "Subject To"
    for name, row in zip(rows, minlp.rows, strict=True):
        side = f"{row.relation.replace('==', '=')} {number(-minlp.constant(row.body))}"
        yield f" {name}: {_lp_sum(minlp.linear(row.body), columns)} {side}"
    yield "Bounds"
    for name, variable in zip(columns, minlp.variables, strict=True):
        yield f" {number(variable.lower)} <= {name} <= {number(variable.upper).replace('inf', '+inf')}"
    whole = [name for name, each in zip(columns, minlp.variables, strict=True) if each.kind != "continuous"]
    yield from ("Generals", *(f" {name}" for name in whole)) if whole else ()
    yield "End"


def mps_lines(minlp: Minlp) -> Iterator[str]:
    columns, rows = _names(minlp)
    bodies = [*(row.body for row in minlp.rows), minlp.objective]
    entries: list[dict[str, float]] = [{} for _ in columns]
    for name, body in zip(rows, bodies, strict=True):
        for index, a in minlp.linear(body).items():
            entries[index][name] = a
    yield from ["* The objective is the negative of the one to maximise."] * minlp.maximize
    yield f"NAME {_plain(minlp.name)} FREE"  # without that word, CBC reads by columns
    yield from ("ROWS", f" N  {rows[-1]}")
    yield from (f" {_MPS_KINDS[row.relation]}  {name}" for name, row in zip(rows, minlp.rows, strict=False))
    yield "COLUMNS"
    for name, variable, column in zip(columns, minlp.variables, entries, strict=True):
        yield from _mps_column(name, variable, column or {rows[-1]: 0.0})
    yield "RHS"
    for name, body in zip(rows, bodies, strict=True):
        if constant := minlp.constant(body):
            yield f"    RHS  {name}  {number(-constant)}"
    yield "BOUNDS"
    for name, variable in zip(columns, minlp.variables, strict=True):
        yield from _mps_bounds(name, variable)
    yield "ENDATA"


def _lp_sum(coefficients: Mapping[int, float], columns: list[str]) -> str:
    """Readers limit the length of a line, and take no sum without a variable."""
    terms = [f"{_signed(a)} {columns[index]}" for index, a in (coefficients or {0: 0.0}).items()]
    starts = range(0, len(terms), _TERMS_IN_A_LINE)
    return "\n   ".join(" ".join(terms[start : start + _TERMS_IN_A_LINE]) for start in starts)


def _signed(value: float) -> str:
    return f"{'-' if value < 0 else '+'} {number(abs(value))}"


def _mps_column(name: str, variable: Variable, entries: Mapping[str, float]) -> Iterator[str]:
    lines = [f"    {name}  {row}  {number(a)}" for row, a in entries.items()]
    if variable.kind != "continuous":
        lines = ["    MARKER  'MARKER'  'INTORG'", *lines, "    MARKER  'MARKER'  'INTEND'"]
    yield from lines


def _mps_bounds(name: str, variable: Variable) -> Iterator[str]:
    """Both are always given, since readers differ on the defaults for integers and after a negative bound."""
    for bound, finite, infinite in ((variable.lower, "LO", "MI"), (variable.upper, "UP", "PL")):
        kind, value = (finite, f"  {number(bound)}") if math.isfinite(bound) else (infinite, "")
        yield f" {kind} BOUNDS  {name}{value}"


def _names(minlp: Minlp) -> tuple[list[str], list[str]]:
    """Of the columns, and of the rows with the objective last."""
    columns = Names(_plain).all([variable.name for variable in minlp.variables])
    return columns, Names(_plain).all([*(row.name for row in minlp.rows), "objective"])


def _plain(name: str) -> str:
    """``flow[north,1]`` as ``flow_north_1``, in ASCII: another letter is spelled by its code."""
    spelled = "".join(c if c.isascii() or not c.isalnum() else f"u{ord(c):04x}" for c in name)
    plain = "_".join(re.findall(r"\w+", spelled, re.ASCII))[:_LONGEST_NAME]
    return f"_{plain}" if not plain or _MISLEADING.match(plain) else plain
