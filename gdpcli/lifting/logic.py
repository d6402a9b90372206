"""Propositions as linear rows on binary columns.

Everything is said as a *demand*: a formula has a given truth value, unless one of some literals is
true. Conjunctions split, and a disjunction moves its operands into the exceptions, so that clauses
and counting rows come out directly. A helper Boolean, equivalent to its formula, is made only
where a second compound operand would multiply the rows.
"""

import math
from collections.abc import Sequence
from functools import partial

from gdpcli.exact.numbers import Number
from gdpcli.exact.rationals import UNIT, ZERO, rational
from gdpcli.lifting.builder import Builder
from gdpcli.lifting.forms import ONE, Form, combine, constant, plus
from gdpcli.model.evaluation import CONNECTIVES, COUNTS, Evaluator
from gdpcli.model.graph import Graph

LONGEST_EXCEPTION = 12
"""Past this many literals a clause is ended with helpers, so that the rows stay linear in size."""


def negation(literal: Form) -> Form:
    return plus({ONE: UNIT}, literal, -UNIT)


class Logic:
    """All its rows and helpers belong to the root scope, since a proposition is defined everywhere."""

    def __init__(self, graph: Graph, builder: Builder) -> None:
        self.graph = graph
        self.builder = builder
        self.helpers: dict[int, Form] = {}
        self.pending: list[tuple[int, bool, Form]] = []
        self.seen: set[tuple[int, bool, frozenset[tuple[int, Number]]]] = set()

    def require(self, formula: int, indicator: int) -> None:
        self.pending.append((formula, True, negation({indicator: UNIT})))
        self.settle()

    def truth(self, formula: int) -> Form:
        """A form that is 1 where the formula is true, and 0 elsewhere."""
        with self.builder.at_root():
            literal = self.literal(formula, True)
        self.settle()
        return literal

    def settle(self) -> None:
        with self.builder.at_root():
            while self.pending:
                formula, wanted, unless = self.pending.pop()
                key = (formula, wanted, frozenset(unless.items()))
                if key not in self.seen:
                    self.seen.add(key)
                    self.demand(*self.stripped(formula, wanted), unless)

    def stripped(self, formula: int, wanted: bool) -> tuple[int, bool]:
        while self.graph.nodes[formula].op == "not":
            formula, wanted = self.graph.nodes[formula].operands[0], not wanted
        return formula, wanted

    def literal(self, formula: int, wanted: bool) -> Form:
        formula, wanted = self.stripped(formula, wanted)
        op, _, number = self.graph.nodes[formula]
        if op == "const":
            truth = constant(UNIT if number else ZERO)
        elif op == "var":
            truth = self.builder.program.variables[int(number)]
        else:
            truth = self.helper(formula)
        return truth if wanted else negation(truth)

    def helper(self, formula: int) -> Form:
        if formula not in self.helpers:
            origin = partial(_value, self.graph, formula)
            truth = self.helpers[formula] = {self.builder.free(ZERO, UNIT, origin, integer=True): UNIT}
            self.pending += [(formula, True, negation(truth)), (formula, False, truth)]
        return self.helpers[formula]

    def demand(self, formula: int, wanted: bool, unless: Form) -> None:
        op, operands, number = self.graph.nodes[formula]
        if op in COUNTS:
            self.count(op, operands, number, wanted, unless)
        elif op in ("iff", "xor"):
            same = wanted == (op == "iff")
            self.equal(self.literal(operands[0], True), self.literal(operands[1], same), unless)
        elif op in CONNECTIVES:
            parts = self.parts(formula, wanted)
            if wanted == (op == "and"):
                self.pending += [(part, value, unless) for part, value in reversed(parts)]
            else:
                self.clause(parts, unless)
        else:
            self.builder.row(plus(self.literal(formula, wanted), unless), UNIT, math.inf)

    def parts(self, formula: int, wanted: bool) -> list[tuple[int, bool]]:
        op, operands, _ = self.graph.nodes[formula]
        return [(part, wanted != (op == "implies" and k == 0)) for k, part in enumerate(operands)]

    def alternatives(self, parts: list[tuple[int, bool]]) -> list[tuple[int, bool]]:
        """A clause with the clauses in it opened up: ``a and b -> c or d`` is one of four literals."""
        is_clause: dict[tuple[int, bool], bool] = {}
        stack = parts[::-1]
        while stack:
            formula, wanted = part = self.stripped(*stack.pop())
            if part not in is_clause:
                is_clause[part] = self.graph.nodes[formula].op in (("or", "implies") if wanted else ("and",))
                stack += reversed(self.parts(*part)) if is_clause[part] else ()
        return [part for part, opened in is_clause.items() if not opened]

    def clause(self, parts: list[tuple[int, bool]], unless: Form) -> None:
        parts = self.alternatives(parts)
        compound = [part for part in parts if self.graph.nodes[part[0]].op in CONNECTIVES]
        kept = compound[-1] if compound and len(unless) + len(parts) <= LONGEST_EXCEPTION else None
        others = (self.literal(*part) for part in parts if part != kept)
        unless = combine((UNIT, form) for form in (unless, *others))
        if kept:
            self.pending.append((*kept, unless))
        else:
            self.builder.row(unless, UNIT, math.inf)

    def equal(self, left: Form, right: Form, unless: Form) -> None:
        self.between(plus(left, right, -UNIT), (0, 0), (-1, 1), unless)

    def count(self, op: str, operands: Sequence[int], number: float, wanted: bool, unless: Form) -> None:
        if op == "exactly" and not wanted:
            sides = (self.graph.add(side, tuple(operands), number) for side in ("atleast", "atmost"))
            self.clause([(side, False) for side in sides], unless)
            return
        least = math.ceil(number) if op != "atmost" else 0
        most = math.floor(number) if op != "atleast" else len(operands)
        if not wanted:
            least, most = (0, least - 1) if op == "atleast" else (most + 1, len(operands))
        total = combine((UNIT, self.literal(operand, True)) for operand in operands)
        self.between(total, (least, most), (0, len(operands)), unless)

    def between(self, form: Form, wanted: tuple[int, int], reach: tuple[int, int], unless: Form) -> None:
        """A form that always lies within `reach` lies within `wanted`, unless a literal is true."""
        if not unless:
            self.builder.row(form, *map(rational, wanted))
            return
        if wanted[0] > reach[0]:
            self.builder.row(plus(form, unless, wanted[0] - reach[0]), rational(wanted[0]), math.inf)
        if wanted[1] < reach[1]:
            self.builder.row(plus(form, unless, wanted[1] - reach[1]), -math.inf, rational(wanted[1]))


def _value(graph: Graph, formula: int, point: Sequence[float]) -> float:
    return Evaluator(graph, point)(formula)
