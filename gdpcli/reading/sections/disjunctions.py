"""The tree of scopes. A formula may use any term's Boolean, so all are laid out before any is filled."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from gdpcli.model.problem import Disjunction, Scope, Term
from gdpcli.reading import ceilings
from gdpcli.reading.findings import Fault, TooLarge
from gdpcli.reading.formulas.lookup_errors import instance_note
from gdpcli.reading.formulas.scalars import Formulas, Heading
from gdpcli.reading.formulas.symbols import Bindings, Key, Symbol, declare, instance_name
from gdpcli.reading.nodes import Node
from gdpcli.reading.sections.statements import Statements
from gdpcli.reading.sections.variables import Variables

_NEGATION = re.compile(r"(?:not\s+|¬\s*)(.*)")


class _WrittenTerm(NamedTuple):
    heading: Heading
    body: Node
    symbol: Symbol
    negated: bool
    choices: list[_WrittenChoice]


class _WrittenChoice(NamedTuple):
    heading: Heading
    exclusive: bool
    terms: list[_WrittenTerm]

    def symbols(self) -> Iterator[Symbol]:
        for term in self.terms:
            yield term.symbol
            for choice in term.choices:
                yield from choice.symbols()


class _TermInstance(NamedTuple):
    written: _WrittenTerm
    name: str
    boolean: int
    bindings: Bindings
    choices: list[_ChoiceInstance]


class _ChoiceInstance(NamedTuple):
    written: _WrittenChoice
    name: str
    terms: list[_TermInstance]


class Disjunctions:
    def __init__(self, formulas: Formulas, variables: Variables) -> None:
        self.formulas = formulas
        self.variables = variables
        self.statements = Statements(formulas)
        self.written: list[_WrittenChoice] = []
        self.laid_out: list[_ChoiceInstance] = []

    def declare(self, document: Node) -> None:
        self.written = self._declare_choices(document.take("disjunctions"), 1)

    def define_booleans(self) -> None:
        for choice in self.written:
            self.formulas.define(list(choice.symbols()), self._lay_out, choice, {}, (), "", self.laid_out)
        self.written.clear()

    def root(self, document: Node) -> Scope:
        return self._scope(document, {}, "", self.laid_out)

    def _declare_choices(self, nodes: list[Node], depth: int) -> list[_WrittenChoice]:
        choices = []
        for node in nodes:
            if depth > ceilings.DISJUNCTION_DEPTH:
                cause = f"disjunctions nest deeper than the limit of {ceilings.DISJUNCTION_DEPTH}"
                raise TooLarge(cause, node=node.label)
            terms: list[_WrittenTerm] = []
            bodies = node.section("terms")
            # A tool that sorts keys may have put `not Y` before `Y`.
            for body in sorted(bodies, key=lambda body: bool(_NEGATION.fullmatch(body.label.text))):
                with self.formulas.findings:
                    terms.append(self._declare_term(body, bodies, terms, depth))
            if not terms:  # each had a fault, which is reported
                continue
            with self.formulas.findings:
                exclusive = node.get("exclusive")
                heading = self.formulas.heading(node.label, label=True)
                choices.append(_WrittenChoice(heading, exclusive is None or bool(exclusive.value), terms))
        return choices

    def _declare_term(
        self, body: Node, siblings: list[Node], earlier: list[_WrittenTerm], depth: int
    ) -> _WrittenTerm:
        negation = _NEGATION.fullmatch(body.label.text)
        if negation is None:
            heading = self.formulas.heading(body.label)
            symbol = declare(self.formulas.symbols, heading.name, "Boolean", heading.node)
            symbol.used = True
        else:
            first = earlier[0] if len(siblings) == 2 and earlier else None
            if first is None or first.heading.clauses or negation[1] != first.heading.name:
                cause = f"'{body.label.text}' must be the second of two terms, beside '{negation[1]}'"
                hint = "neither may have indices of its own; or give this term a name"
                raise Fault(cause, hint, node=body.label)
            heading, symbol = Heading(f"not {first.symbol.name}", (), body.label), first.symbol
        return _WrittenTerm(
            heading,
            body,
            symbol,
            bool(negation),
            self._declare_choices(body.section("disjunctions"), depth + 1),
        )

    def _lay_out(
        self, written: _WrittenChoice, outer: Bindings, indices: Key, prefix: str, into: list[_ChoiceInstance]
    ) -> None:
        for bindings, key in self.formulas.instances(written.heading, outer):
            choice = _ChoiceInstance(written, prefix + instance_name(written.heading.name, key), [])
            for term in written.terms:
                for inner, last in self.formulas.instances(term.heading, bindings):
                    choice.terms.append(self._term_instance(term, inner, indices + key + last, choice))
            if not choice.terms:
                cause = f"this disjunction has no terms{instance_note(bindings)}"
                raise Fault(cause, "check the sets and filters of its terms", node=written.heading.node)
            into.append(choice)

    def _term_instance(
        self, written: _WrittenTerm, bindings: Bindings, key: Key, choice: _ChoiceInstance
    ) -> _TermInstance:
        add = self.variables.add_boolean
        boolean = choice.terms[0].boolean if written.negated else add(written.symbol, key)
        term = _TermInstance(written, instance_name(written.heading.name, key), boolean, bindings, [])
        for nested in written.choices:
            self._lay_out(nested, bindings, key, f"{term.name}.", term.choices)
        return term

    def _scope(self, body: Node, bindings: Bindings, prefix: str, choices: list[_ChoiceInstance]) -> Scope:
        constraints = body if isinstance(body.value, list) else body.get("constraints")
        stated = self.statements.scope(constraints, body.get("logic"), bindings, prefix)
        if not choices:
            return stated
        # Each is forgotten once it is read, so that its memory serves the model.
        choices.reverse()
        return replace(
            stated, disjunctions=tuple([self._disjunction(choices.pop()) for _ in range(len(choices))])
        )

    def _disjunction(self, choice: _ChoiceInstance) -> Disjunction:
        terms = tuple([self._term(term) for term in choice.terms])
        return Disjunction(choice.name, terms, choice.written.exclusive, choice.written.heading.node.place)

    def _term(self, term: _TermInstance) -> Term:
        written, cost = term.written, None
        if formula := written.body.get("cost"):
            with self.formulas.findings:
                cost = self.formulas.algebra(formula, term.bindings)
        scope = self._scope(written.body, term.bindings, f"{term.name}.", term.choices)
        return Term(term.name, term.boolean, scope, cost, written.negated, written.heading.node.place)
