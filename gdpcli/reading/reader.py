"""The steps from a source to a `Problem`."""

import math
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from gdpcli.errors import Diagnostic, ProblemError
from gdpcli.limits import Limits, paused_collection
from gdpcli.model.conditions.rewriting import with_disjunctions
from gdpcli.model.problem import Model
from gdpcli.options import parse_option
from gdpcli.reading import ceilings
from gdpcli.reading.document.composer import parse_document
from gdpcli.reading.document.mappings import from_python
from gdpcli.reading.document.structure import check_structure
from gdpcli.reading.files import STANDARD_INPUT, load_file, load_standard_input
from gdpcli.reading.findings import Fault, Findings
from gdpcli.reading.formulas.scalars import Formulas
from gdpcli.reading.formulas.symbols import Bindings, instance_name, show
from gdpcli.reading.formulas.syntax import Syntax
from gdpcli.reading.formulas.tokens import summand_texts
from gdpcli.reading.instances import respelt, split_name
from gdpcli.reading.nodes import Node
from gdpcli.reading.sections.adjustments import Overrides, fixed
from gdpcli.reading.sections.definitions import Definitions
from gdpcli.reading.sections.disjunctions import Disjunctions
from gdpcli.reading.sections.variables import Variables

if TYPE_CHECKING:
    from gdpcli.reading.tables.summaries import Summary

ProblemSource = str | PathLike[str] | Mapping[str, Any]

_MAPPING = "<mapping>"
_NOTHING: Mapping[str, object] = MappingProxyType({})
_FRAMES_PER_LEVEL = 10  # of Python's stack, for each level of nesting in a formula


@dataclass(frozen=True, slots=True)
class Problem:
    """A model, and what else its file says. `options` and `expect` are plain, checked data.

    `cautions` are those `warnings` that suggest a misreading, and so deserve to be shown unasked.
    `files` are the paths of all that was read: the problem, the data files and the tables. `tables` says
    how each of those was understood.
    """

    model: Model
    file: str
    options: Mapping[str, Any]
    expect: Mapping[str, Any] | None
    warnings: tuple[Diagnostic, ...]
    cautions: tuple[Diagnostic, ...] = ()
    files: tuple[str, ...] = ()
    tables: tuple[Summary, ...] = ()


def read_problem(
    source: ProblemSource,
    *,
    data: Sequence[ProblemSource] = (),
    overrides: Mapping[str, object] = _NOTHING,
    fixes: Mapping[str, object] = _NOTHING,
    limits: Limits | None = None,
    on_options: Callable[[Mapping[str, object]], None] | None = None,
) -> Problem:
    """Read a path, standard input (``"-"``) or a mapping. Bad input raises `ProblemError`.

    `data` and then `overrides` replace parameters and sets, and `fixes` narrows variables to one value.
    `on_options` is given the file's options as written, before the model is built, since they may limit that.
    """
    if not isinstance(source, str | PathLike | Mapping):
        raise ProblemError(f"a problem is a path or a mapping, not a {type(source).__name__}")
    limits = limits or Limits()
    path = None if isinstance(source, Mapping) or source == "-" else Path(source)
    findings = Findings(str(path) if path else _MAPPING if isinstance(source, Mapping) else STANDARD_INPUT)
    with _room_to_build(), findings:
        document = _document(source, path, findings, limits)
        if on_options:
            on_options({node.label.text: node.value for node in document.section("options")})
        given = Overrides([_data(each, findings, limits) for each in data], overrides, findings, limits)
        definitions = Definitions(Formulas(findings, limits), given, path.parent if path else Path())
        model = _model(document, path, definitions, fixes)
        tables = definitions.finish_tables()
        options, expect = _options(document, findings), _expectation(document, model)
    findings.stop_on_errors()
    del definitions.formulas.expander.folder  # a cycle, which would keep the symbols until a full collection
    model.graph.compact()
    warnings, cautions = findings.sorted_warnings(), tuple(findings.cautions)
    model = with_disjunctions(model, limits)
    return Problem(model, findings.file, options, expect, warnings, cautions, tuple(findings.files), tables)


@contextmanager
def _room_to_build() -> Iterator[None]:
    """Stack enough for the deepest formula allowed."""
    depth = sys.getrecursionlimit()
    sys.setrecursionlimit(depth + _FRAMES_PER_LEVEL * ceilings.FORMULA_DEPTH)
    try:
        with paused_collection():
            yield
    finally:
        sys.setrecursionlimit(depth)


def _document(source: ProblemSource, path: Path | None, findings: Findings, limits: Limits) -> Node:
    if isinstance(source, Mapping):
        document = from_python(source, _MAPPING)
    else:
        text = load_file(path, findings) if path else load_standard_input(findings, limits)
        document = parse_document(text, findings, limits)
    check_structure(document, findings)
    return document


def _data(source: ProblemSource, findings: Findings, limits: Limits) -> Node:
    if isinstance(source, Mapping):
        return from_python(source, "data")
    return parse_document(
        replace(load_file(Path(source), findings), folder=Path(source).parent), findings, limits
    )


def _model(document: Node, path: Path | None, definitions: Definitions, fixes: Mapping[str, object]) -> Model:
    formulas = definitions.formulas
    variables = Variables(formulas)
    disjunctions = Disjunctions(formulas, variables)
    for section in (definitions, variables, disjunctions):
        section.declare(document)
    definitions.define_constants()
    definitions.overrides.check_names(formulas)
    variables.define()
    disjunctions.define_booleans()
    definitions.define_expressions()
    objective, summands = _objective(document, formulas)
    root = disjunctions.root(document)
    _warn_of_unused(formulas)
    name, description = document.get("name"), document.get("description")
    title, summary = name.text if name else _stem(path), description.text.strip() if description else ""
    graph, declared = formulas.expander.graph, tuple(fixed(formulas, fixes))
    maximize, expressions = "maximize" in document.entries, tuple(_expressions(formulas))
    return Model(
        title,
        graph,
        declared,
        root,
        objective,
        maximize,
        summary,
        expressions,
        summands,
        _sequences(formulas),
    )


def _objective(document: Node, formulas: Formulas) -> tuple[int, tuple[tuple[str, int], ...]]:
    """With its summands, which are named as they were typed."""
    expander, formula = formulas.expander, document.get("minimize") or document.get("maximize")

    def summed(tree: Syntax, bindings: Bindings) -> list[int]:
        terms = [expander.algebra(each, bindings) for each in (tree.operands if tree.op == "sum" else [tree])]
        total = expander.folder.combine("sum", terms, tree.at) if terms[1:] else terms[0]
        return [expander.folder.position(each, tree.at) for each in (total, *terms)]

    if formula:
        with formulas.findings:
            total, *parts = formulas.expand(formula, {}, summed)
            names = summand_texts(formula.text) if parts[1:] else []
            if len(names) != len(parts):  # it is in brackets, or no sum
                names, parts = [" ".join(formula.text.split())], [total]
            return total, tuple(zip(names, parts, strict=True))
    return expander.graph.constant(0), ()


def _expressions(formulas: Formulas) -> Iterator[tuple[str, int]]:
    graph = formulas.expander.graph
    for symbol in formulas.symbols.values():
        for key, term in symbol.values.items() if symbol.kind == "expression" else ():
            if not isinstance(term, str) and math.isfinite(term):
                yield instance_name(symbol.name, key), term if type(term) is int else graph.constant(term)


def _sequences(formulas: Formulas) -> tuple[tuple[str, ...], ...]:
    sets = (members for symbol in formulas.symbols.values() for members in symbol.sets.values())
    return tuple([tuple(map(show, members.keys)) for members in sets if members.is_ordered])


def _warn_of_unused(formulas: Formulas) -> None:
    for symbol in formulas.symbols.values():
        if not symbol.used and symbol.kind != "expression":  # which the result shows
            cause = f"the {symbol.kind} '{symbol.name}' is never used"
            formulas.findings.warn(Fault(cause, node=symbol.node))


def _stem(path: Path | None) -> str:
    if path is None:
        return "problem"
    return Path(path.stem).stem if path.suffix.lower() == ".gz" else path.stem


def _options(document: Node, findings: Findings) -> dict[str, Any]:
    options = {}
    for node in document.section("options"):
        try:
            options[node.label.text] = parse_option(node.label.text, node.value)
        except ProblemError as error:
            findings.error(Fault(str(error), node=node))
    return options


def _expectation(document: Node, model: Model) -> dict[str, Any] | None:
    written = document.get("expect")
    if written is None:
        return None
    expect: dict[str, Any] = {}
    for key, node in written.entries.items():
        if isinstance(node.value, dict):
            values = node.value.items()
            named = {instance_name(*split_name(name)): _expected(entry) for name, entry in values}
            expect[key] = respelt(named, model)
        elif node.value is not None:
            expect[key] = node.text if key == "status" else _expected(node)
    return expect


def _expected(node: Node) -> Any:
    """The schema lets a number be text, as YAML 1.1 tools make of 1e+10."""
    value = float(node.text) if isinstance(node.value, str) else node.value
    if isinstance(value, float) and not math.isfinite(value):
        raise Fault(f"expected a finite number, but found {node.text}", node=node)
    return value
