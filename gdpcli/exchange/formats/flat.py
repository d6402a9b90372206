"""A model as a flat problem file: without sets, parameters or indices."""

import json
import math
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import yaml

from gdpcli.exchange.formats.infix import Infix
from gdpcli.exchange.formats.spelling import Names
from gdpcli.model.conditions.rewriting import STRICT
from gdpcli.model.constants import spelled
from gdpcli.model.graph import Folded
from gdpcli.model.grids import Grids
from gdpcli.model.names import stem_of
from gdpcli.model.problem import Constraint, Disjunction, Model, Scope, Term, Variable
from gdpcli.reading.formulas.tokens import is_name, tokenize

SUFFIXES = (".yaml", ".yml", ".json")

Document = dict[str, Any]

_NO_FOLDING = 2**30  # characters in a line


def flat_text(
    model: Model,
    suffix: str,
    options: Mapping[str, Any] | None = None,
    expect: Mapping[str, Any] | None = None,
) -> str:
    flattener = _Flattener(replace(model.written, variables=model.variables[: len(model.written.variables)]))
    document = flattener.document()
    document |= _present(options=dict(options or {}), expect=flattener.renamed(expect or {}))
    if suffix == ".json":
        return json.dumps(document, indent=2, ensure_ascii=False, allow_nan=False) + "\n"
    return yaml.dump(document, Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=_NO_FOLDING)


class _Inline(dict[str, Any]):
    """A mapping that is written on one line, as tuples are."""


class _Dumper(yaml.SafeDumper):
    def ignore_aliases(self, data: object) -> bool:
        return True


_Dumper.add_representer(tuple, lambda to, data: to.represent_sequence("tag:yaml.org,2002:seq", data, True))
_Dumper.add_representer(_Inline, lambda to, data: to.represent_mapping("tag:yaml.org,2002:map", data, True))


class _Flattener:
    def __init__(self, model: Model) -> None:
        self.model, self.grids = model, Grids(model.graph, model.variables)
        symbols = Names(_identifier)
        self.names = symbols.all([variable.name for variable in model.variables])
        names = symbols.all([name for name, _ in model.expressions])
        self.expressions = dict(zip(names, (formula for _, formula in model.expressions), strict=True))
        self.objectives = [model.objective, *(each.formula for each in model.objectives[1:])]
        roots = [*self.objectives, *_formulas(model), *self.expressions.values()]
        given = {k: name for name, k in reversed(self.expressions.items()) if model.graph.nodes[k].operands}
        self.text = Infix(model.graph, roots, self.names, symbols, given)

    def document(self) -> Document:
        model = self.model
        of_terms = {term.boolean for scope in model.scopes() for term in _terms(scope)}
        named = list(zip(self.names, model.variables, strict=True))
        booleans = {index: pair for index, pair in enumerate(named) if pair[1].kind == "boolean"}
        # A Boolean has no bounds in a file, so logic holds one that is fixed.
        held = [(name, each.lower) for name, each in booleans.values() if each.lower == each.upper]
        fixed = [(f"{name} is fixed", name if truth else f"not {name}") for name, truth in held]
        head = {"version": 1, **_present(name=model.name, description=model.description)}
        head["variables"] = {name: _declaration(each) for name, each in named if each.kind != "boolean"}
        free = [name for index, (name, _) in booleans.items() if index not in of_terms]
        expressions = {name: self.formula(formula) for name, formula in self.expressions.items()}
        head |= _present(booleans=free, expressions=expressions | self.text.named)
        objectives = list(map(self.formula, self.objectives))
        head["maximize" if model.maximize else "minimize"] = objectives if objectives[1:] else objectives[0]
        return head | self.scope(model.root, "", fixed) | _present(labels=self.labels())

    def labels(self) -> dict[str, str]:
        """Each instance takes that of its family."""
        labels = self.model.labels
        stems = {flat: stem_of(name) for name, flat in self.flat_names().items()} | {"objective": "objective"}
        return {flat: labels[stem] for flat, stem in stems.items() if stem in labels} if labels else {}

    def flat_names(self) -> dict[str, str]:
        written = *(each.name for each in self.model.variables), *(name for name, _ in self.model.expressions)
        return dict(zip(written, (*self.names, *self.expressions), strict=True))

    def renamed(self, expect: Mapping[str, Any]) -> Document:
        flat = self.flat_names()
        sections = {key: value.items() for key, value in expect.items() if isinstance(value, dict)}
        return {**expect, **{key: {flat.get(n, n): x for n, x in pairs} for key, pairs in sections.items()}}

    def scope(self, scope: Scope, prefix: str, more_logic: Sequence[tuple[str, str]] = ()) -> Document:
        logic = [*((each.name, self.text(each.formula)) for each in scope.logic), *more_logic]
        conditional = [(each.name, self.statement(each.formula)) for each in scope.conditional]
        choices = _labels([choice.name for choice in scope.disjunctions], prefix)
        return _present(
            constraints=_section(self.chains(scope.constraints) + conditional, prefix, "constraints"),
            disjunctions=dict(zip(choices, map(self.disjunction, scope.disjunctions), strict=True)),
            logic=_section(logic, prefix, "logic"),
        )

    def statement(self, formula: int) -> str:
        """As a constraint of its own, a strict comparison is only for integers."""
        op, operands, _ = self.model.graph.nodes[formula]
        op, sides, _ = self.model.graph.nodes[operands[0] if op == "not" else formula]
        is_strict = op in (("eq",) if sides != operands else STRICT)
        return (
            f"all({self.text(formula)})"
            if is_strict and not self.grids.spacing(*sides)
            else self.text(formula)
        )

    def chains(self, constraints: Sequence[Constraint]) -> list[tuple[str, str]]:
        """The links of ``0 <= x <= y`` are joined again."""
        chains: list[tuple[str, list[str]]] = []
        last = None
        for link in constraints:
            if last is None or (last.name, last.right) != (link.name, link.left):
                chains.append((link.name, [self.text(link.left)]))
            chains[-1][1].extend((link.relation, self.text(link.right)))
            last = link
        return [(name, " ".join(words)) for name, words in chains]

    def disjunction(self, choice: Disjunction) -> Document:
        terms = {"not " * term.negated + self.names[term.boolean]: self.term(term) for term in choice.terms}
        return {"terms": terms} if choice.exclusive else {"exclusive": False, "terms": terms}

    def term(self, term: Term) -> Document:
        scope = self.scope(term.scope, f"{term.name}.")
        return scope if term.cost is None else {"cost": self.formula(term.cost), **scope}

    def formula(self, formula: int) -> float | str:
        """A number is no text, or YAML would quote it."""
        node = self.model.graph.nodes[formula]
        return _plain_number(node.number) if node.op == "const" else self.text(formula)


def _terms(scope: Scope) -> Iterator[Term]:
    return (term for choice in scope.disjunctions for term in choice.terms)


def _formulas(model: Model) -> Iterator[int]:
    for scope in model.scopes():
        yield from (side for constraint in scope.constraints for side in (constraint.left, constraint.right))
        yield from (proposition.formula for proposition in (*scope.logic, *scope.conditional))
        yield from (term.cost for term in _terms(scope) if term.cost is not None)


def _section(statements: Sequence[tuple[str, str]], prefix: str, title: str) -> list[str] | dict[str, str]:
    """Statements that were a list, and so are named by their positions, stay one."""
    if all(name.startswith(f"{prefix}{title}[") for name, _ in statements):
        return [text for _, text in statements]
    labels = _labels([name for name, _ in statements], prefix)
    return {label: text for label, (_, text) in zip(labels, statements, strict=True)}


def _labels(names: Sequence[str], prefix: str) -> list[str]:
    """A label may be any text without subscripts. The reader puts the term's name before it again."""

    def legal(label: str) -> str:
        return label if re.fullmatch(r"\w[^[]*", label) and label.isprintable() else _identifier(label)

    return Names(legal).all([name.removeprefix(prefix) for name in names])


def _identifier(name: str) -> str:
    """``flow[north,1]`` as ``flow_north_1``."""
    if _is_one_name(name):
        return name
    spaced = "".join(c if _is_one_name(f"a{c}") else " " for c in unicodedata.normalize("NFC", name))
    joined = "_".join(spaced.split())
    return joined if _is_one_name(joined) else f"_{joined}"


def _is_one_name(text: str) -> bool:
    return is_name(text) and (
        text.isascii() or (tokenize(text)[0] == text and unicodedata.is_normalized("NFC", text))
    )


def _declaration(variable: Variable) -> object:
    ends = variable.lower, variable.upper
    bounds = tuple(_plain_number(end) if math.isfinite(end) else None for end in ends)
    if variable.kind == "continuous":
        details: Document = {"bounds": bounds}
    else:
        details = {"type": "binary"} if bounds == (0, 1) else {"bounds": bounds, "type": "integer"}
    if variable.start is not None:
        details["start"] = _plain_number(float(variable.start))
    return _Inline(details) if len(details) > 1 else next(iter(details.values()))


def _plain_number(value: float) -> float | str:
    if type(value) is Folded:
        return spelled(value)
    return int(value) if value % 1 == 0 and abs(value) < 1e15 else value


def _present(**sections: object) -> Document:
    return {key: section for key, section in sections.items() if section}
