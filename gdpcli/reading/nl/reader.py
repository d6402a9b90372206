"""From AMPL's .nl file, and the names in the .col and .row files beside it, to a `Model`."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from gdpcli.limits import Limits
from gdpcli.model.problem import Constraint, Kind, Model, Proposition, Variable
from gdpcli.reading.building.formulas import Formulas
from gdpcli.reading.building.statements import complementarity, numbered_sets, special_ordered_set
from gdpcli.reading.building.truths import is_binary
from gdpcli.reading.files import load_file
from gdpcli.reading.findings import Fault, Findings, counted
from gdpcli.reading.nl.lines import Header, opened
from gdpcli.reading.nl.segments import Content, Segments, whole_formula
from gdpcli.reading.nodes import Node, Source

_ENDING = re.compile(r"\.nl(\.gz)?$", re.IGNORECASE)


def header_of(file: str) -> Header:
    findings = Findings(file)
    with findings:
        header, _ = opened(file, findings, Limits())
    findings.stop_on_errors()
    return header


def stub_of(file: str) -> str:
    return _ENDING.sub("", file)


def nl_model(file: str, findings: Findings, limits: Limits) -> Model:
    (header, lines), stub = opened(file, findings, limits), stub_of(file)
    columns = _names(f"{stub}.col", [f"v{index}" for index in range(header.variables)], findings)
    rows = [f"c{index}" for index in range(header.constraints + header.logical)]
    rows = _names(f"{stub}.row", rows + [f"o{index}" for index in range(header.objectives)], findings)
    segments = Segments(lines, header, Formulas(), rows, nonbinary=())
    variables = list(_variables(header, segments.read(), columns))
    # Only now are the bounds known. If they show that a number was taken for a binary, it is read again.
    if nonbinary := {k for k in segments.expressions.presumed_binary if not is_binary(variables[k])}:
        segments = Segments(opened(file, findings, limits)[1], header, Formulas(), rows, nonbinary)
        segments.read()
    graph, content = segments.graph, segments.content
    constraints = (*graph.uncross(variables), *_constraints(graph, content, rows, limits))
    root = graph.scope(constraints, list(_statements(graph, content, rows, variables)))
    goal = content.objectives[0] if content.objectives else None
    if header.objectives > 1:
        cause = f"of the {header.objectives:,} objectives only the first, {rows[-header.objectives]}, is used"
        findings.caution(Fault(cause, node=Node(None, "", Source(file))))
    objective = whole_formula(graph, goal) if goal else graph.constant(0)
    maximize = bool(goal and goal.maximize)
    return Model(Path(stub).name, graph, tuple(variables), root, objective, maximize)


def _names(file: str, numbered: list[str], findings: Findings) -> list[str]:
    """The lines of a file of names, unless there is none or it belongs to another model."""
    try:
        if not Path(file).is_file():
            return numbered
    except OSError:
        return numbered
    text = load_file(Path(file), findings).text.strip()
    names = [line.strip() for line in text.split("\n")] if text else []
    if len(names) == len(numbered) == len(set(names) - {""}):
        return names
    cause = f"expected {counted(len(numbered), 'different name')}, so this file is not used"
    findings.caution(Fault(cause, "it may be left from another model", node=Node(None, "", Source(file))))
    return numbered


def _variables(header: Header, content: Content, names: Sequence[str]) -> Iterator[Variable]:
    for index, (name, bounds) in enumerate(zip(names, content.bounds, strict=True)):
        lower, upper = bounds.lower, bounds.upper
        if index in header.binaries:
            lower, upper = max(lower, 0.0), min(upper, 1.0)
        kind: Kind = "integer" if header.is_integer(index) else "continuous"
        start = min(max(content.starts[index], lower), upper) if index in content.starts else None
        yield Variable(name, lower, upper, kind, start, bounds.place)


def _constraints(
    graph: Formulas, content: Content, names: Sequence[str], limits: Limits
) -> Iterator[Constraint]:
    for name, function, sides in zip(names, content.constraints, content.sides, strict=False):
        limits.check()
        body = whole_formula(graph, function)
        yield from graph.between(name, sides.lower, body, sides.upper, function.place)


def _statements(
    graph: Formulas, content: Content, names: Sequence[str], variables: Sequence[Variable]
) -> Iterator[Proposition]:
    for name, function in zip(names[len(content.constraints) :], content.logical, strict=False):
        yield Proposition(name, function.formula or 0, function.place)
    for name, function, sides in zip(names, content.constraints, content.sides, strict=False):
        if (index := sides.complements) is not None:
            bounds, body = content.bounds[index], whole_formula(graph, function)
            formula = complementarity(graph, body, bounds.lower, graph.variable(index), bounds.upper)
            yield Proposition(name, formula, function.place)
    suffixes = content.suffixes
    sets = numbered_sets(suffixes.get("sosno", {}), suffixes.get("ref", {}))
    # AMPL marks the weights of its own curves with `sos`, and also writes the binaries that enforce that.
    if all(each.kind == "continuous" for each in variables):
        sets += numbered_sets(
            {k: -abs(n) for k, n in suffixes.get("sos", {}).items()}, suffixes.get("sosref", {})
        )
    for number, (level, indices) in enumerate(sets):
        members = [(graph.variable(index), variables[index].lower >= 0) for index in indices]
        yield Proposition(f"sos{number}", special_ordered_set(graph, members, level))
