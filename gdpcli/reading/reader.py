"""The steps from a source to a `Problem`."""

import math
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from gdpcli.errors import Diagnostic, ProblemError
from gdpcli.limits import Limits, paused_collection
from gdpcli.model.conditions.rewriting import with_disjunctions
from gdpcli.model.indicators import with_costs
from gdpcli.model.problem import Model, Objective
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
from gdpcli.reading.nodes import Node
from gdpcli.reading.sections.adjustments import Overrides
from gdpcli.reading.sections.cases import case_names, chosen_case
from gdpcli.reading.sections.definitions import Definitions
from gdpcli.reading.sections.disjunctions import Disjunctions
from gdpcli.reading.sections.expectation import expectation
from gdpcli.reading.sections.fixes import fixed
from gdpcli.reading.sections.labels import Labels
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
    how each of those was understood. `inputs` is what results record of the changes and of the files.
    """

    model: Model
    file: str
    options: Mapping[str, Any]
    expect: Mapping[str, Any] | None
    warnings: tuple[Diagnostic, ...]
    cautions: tuple[Diagnostic, ...] = ()
    files: tuple[str, ...] = ()
    tables: tuple[Summary, ...] = ()
    case: str | None = None
    inputs: Mapping[str, Any] = field(default_factory=dict)


def read_problem(
    source: ProblemSource,
    *,
    data: Sequence[ProblemSource] = (),
    overrides: Mapping[str, object] = _NOTHING,
    fixes: Mapping[str, object] = _NOTHING,
    case: str | None = None,
    limits: Limits | None = None,
    on_options: Callable[[Mapping[str, object]], None] | None = None,
) -> Problem:
    """Read a path, standard input (``"-"``) or a mapping. Bad input raises `ProblemError`.

    `data` and then `overrides` replace parameters and sets, and `fixes` narrows variables to one value.
    `case` names one of the file's cases, which may do both.
    `on_options` is given the file's options as written, before the model is built, since they may limit that.
    """
    limits, (path, findings) = limits or Limits(), _origin(source)
    with _room_to_build(), findings:
        document = _document(source, path, findings, limits)
        if on_options:
            on_options({node.label.text: node.value for node in document.section("options")})
        chosen = chosen_case(document, case)
        given = Overrides(
            [_data(each, findings, limits) for each in data], chosen, overrides, findings, limits
        )
        definitions = Definitions(Formulas(findings, limits), given, path.parent if path else Path())
        model = _model(document, path, definitions, chosen, fixes)
        tables, options = definitions.finish_tables(), _options(document, findings)
        expect = expectation(chosen.get("expect") or document.get("expect"), model)
    findings.stop_on_errors()
    del definitions.formulas.expander.folder  # a cycle, which would keep the symbols until a full collection
    model.graph.compact()
    notes = findings.sorted_warnings(), tuple(findings.cautions)
    inputs = {key: node.plain() for key in ("set", "fix") if (node := chosen.get(key))}
    model = with_disjunctions(model, limits)
    return Problem(
        model, findings.file, options, expect, *notes, tuple(findings.files), tables, inputs=inputs
    )


def read_cases(source: ProblemSource) -> list[str]:
    """The names of a problem's cases, the base first. Its model is not built."""
    path, findings = _origin(source)
    with findings:
        names = case_names(_document(source, path, findings, Limits()))
    findings.stop_on_errors()
    return names


def _origin(source: ProblemSource) -> tuple[Path | None, Findings]:
    if not isinstance(source, str | PathLike | Mapping):
        raise ProblemError(f"a problem is a path or a mapping, not a {type(source).__name__}")
    path = None if isinstance(source, Mapping) or source == "-" else Path(source)
    return path, Findings(str(path) if path else _MAPPING if isinstance(source, Mapping) else STANDARD_INPUT)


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


def _model(
    document: Node, path: Path | None, definitions: Definitions, case: Node, fixes: Mapping[str, object]
) -> Model:
    formulas = definitions.formulas
    labels = Labels(formulas, document)
    variables = Variables(formulas)
    disjunctions = Disjunctions(formulas, variables)
    for section in (definitions, variables, disjunctions):
        section.declare(document)
    definitions.define_constants()
    definitions.overrides.check_names(formulas)
    variables.define()
    disjunctions.define_booleans()
    definitions.define_expressions()
    goals = _objectives(document)
    objective, summands = _objective(goals[0] if goals else None, formulas)
    root, graph, maximize = (
        disjunctions.root(document),
        formulas.expander.graph,
        "maximize" in document.entries,
    )
    several = [with_costs(graph, root, objective, maximize)] if goals[1:] else []
    several += [_objective(each, formulas)[0] for each in goals[1:]]
    _warn_of_unused(formulas)
    name, description = document.get("name"), document.get("description")
    names, indices = [" ".join(each.text.split()) for each in goals], labels.indices()
    return Model(
        name.text if name else _stem(path),
        graph,
        tuple(fixed(formulas, case, fixes, indices)),
        root,
        objective,
        maximize,
        description.text.strip() if description else "",
        tuple(_expressions(formulas)),
        summands,
        _sequences(formulas),
        objectives=tuple(map(Objective, names, several, strict=False)),
        labels=labels.texts(indices, names),
        indices=indices,
        objective_place=goals[0].place if goals else None,
        expression_places=tuple(
            (name, each.node.place) for name, each in formulas.symbols.items() if each.kind == "expression"
        ),
    )


def _objectives(document: Node) -> list[Node]:
    written = document.get("minimize") or document.get("maximize")
    return [] if written is None else written.children or [written]


def _objective(formula: Node | None, formulas: Formulas) -> tuple[int, tuple[tuple[str, int], ...]]:
    """With its summands, which are named as they were typed."""
    expander = formulas.expander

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
