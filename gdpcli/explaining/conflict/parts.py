"""The members of a model, and the small models that some of them make."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace

from gdpcli.explaining.objective_domain import objective_domain
from gdpcli.infeasibility import End, Member
from gdpcli.model.checking.domains import is_partial
from gdpcli.model.components import components
from gdpcli.model.graph import Graph
from gdpcli.model.problem import Disjunction, Model, Proposition, Scope, Term, Variable

type Edge = tuple[int, End]
"""A bound, by the index of its variable."""


class Parts:
    """Of a model as written. A member is known by its position in `members`."""

    def __init__(self, model: Model) -> None:
        self.model, self.graph = model, model.graph.copy()
        root, scopes = model.root, defaultdict[Member, list[Scope]](list)
        for row in root.constraints:
            scopes[row.name, row.place].append(Scope(constraints=(row,)))
        for statement in root.conditional:
            scopes[statement.name, statement.place].append(Scope(conditional=(statement,)))
        for statement in root.logic:
            scopes[statement.name, statement.place].append(Scope(logic=(statement,)))
        for choice in root.disjunctions:
            scopes[choice.name, choice.place].append(Scope(disjunctions=(choice,)))
        self.members = list(scopes)
        self.scopes = list(map(_joined, scopes.values()))
        self.partial: set[int] = set()
        """The formulas that are undefined somewhere."""
        for position, node in enumerate(self.graph.nodes):
            if node.operands and (is_partial(self.graph, node) or not self.partial.isdisjoint(node.operands)):
                self.partial.add(position)
        self.domain = Scope(tuple(objective_domain(model, self.graph)))
        """The objective must have a value, whichever members are left."""
        self.domains: dict[int, list[int]] | None = None
        """For each variable, the constraints of the domain that are linked to it."""

    def scope(self, members: Iterable[int]) -> Scope:
        scope = _joined([self.scopes[member] for member in members])
        if not self.domain.constraints:
            return scope
        if self.domains is None:
            return _joined([self.domain, scope])
        linked = {k for j in self.variables(scope) for k in self.domains.get(j, ())}
        return _joined([Scope(tuple(self.domain.constraints[k] for k in sorted(linked))), scope])

    def split_domain(self) -> None:
        """Once it is known to have a point, the parts of it that no member touches can be left out."""
        uses = {k: self.graph.variables_in((row.left,)) for k, row in enumerate(self.domain.constraints)}
        self.domains = {j: group for group in components(uses) for k in group for j in uses[k]}

    def formulas(self, scope: Scope) -> Iterator[int]:
        for row in scope.constraints:
            yield from (row.left, row.right)
        yield from (statement.formula for statement in (*scope.logic, *scope.conditional))
        for term in (term for choice in scope.disjunctions for term in choice.terms):
            yield self.graph.variable(term.boolean)
            yield from self.formulas(term.scope)
            if term.cost is not None and term.cost in self.partial:
                yield term.cost

    def variables(self, scope: Scope) -> list[int]:
        return sorted(self.graph.variables_in(list(self.formulas(scope))))

    def edges(self, scope: Scope) -> list[Edge]:
        """The bounds on a scope's variables. A Boolean has one only if it is fixed."""
        ends: tuple[End, End] = "lower", "upper"
        pairs = ((j, self.model.variables[j]) for j in self.variables(scope))
        return [(j, end) for j, each in pairs for end in ends if getattr(each, end) != _open(each, end)]

    def range(self, index: int, edges: Collection[Edge] | None = None) -> tuple[float, float]:
        """Of a variable. If `edges` are given, no other bound holds."""
        variable = self.model.variables[index]
        lower = variable.lower if edges is None or (index, "lower") in edges else _open(variable, "lower")
        upper = variable.upper if edges is None or (index, "upper") in edges else _open(variable, "upper")
        return lower, upper

    def alone(
        self, scope: Scope, edges: Collection[Edge] | None = None, objective: Sequence[int] = ()
    ) -> Model:
        """A scope as a model, with nothing that it does not use.

        The `objective` is the first of two formulas less the second.
        """
        copier = _Copier(self, [*self.formulas(scope), *objective])
        graph, goal = copier.graph, copier.graph.constant(0)
        if objective:
            first, second = (copier.moved[formula] for formula in objective)
            goal = graph.add("sum", (first, graph.add("neg", (second,))))
        ranges = ((self.model.variables[j], self.range(j, edges)) for j in copier.indices)
        variables = [replace(each, lower=lower, upper=upper) for each, (lower, upper) in ranges]
        return Model(self.model.name, graph, tuple(variables), copier.scope(scope), goal)


def _joined(scopes: list[Scope]) -> Scope:
    if len(scopes) == 1:
        return scopes[0]
    return Scope(
        tuple(part for scope in scopes for part in scope.constraints),
        tuple(part for scope in scopes for part in scope.logic),
        tuple(part for scope in scopes for part in scope.disjunctions),
        tuple(part for scope in scopes for part in scope.conditional),
    )


def _open(variable: Variable, end: End) -> float:
    lower, upper = (0.0, 1.0) if variable.kind == "boolean" else (-math.inf, math.inf)
    return lower if end == "lower" else upper


class _Copier:
    """Moves some formulas to a graph of their own, and numbers their variables anew."""

    def __init__(self, parts: Parts, formulas: list[int]) -> None:
        self.graph, self.partial = Graph(), parts.partial
        self.moved: dict[int, int] = {}
        self.indices: dict[int, int] = {}
        for position in parts.graph.below(formulas):
            op, operands, number = parts.graph.nodes[position]
            if op == "var":
                number = self.indices.setdefault(int(number), len(self.indices))
            self.moved[position] = self.graph.add(op, tuple([self.moved[k] for k in operands]), number)

    def scope(self, scope: Scope) -> Scope:
        moved = self.moved
        return Scope(
            tuple(replace(row, left=moved[row.left], right=moved[row.right]) for row in scope.constraints),
            tuple(map(self.proposition, scope.logic)),
            tuple(map(self.disjunction, scope.disjunctions)),
            tuple(map(self.proposition, scope.conditional)),
        )

    def proposition(self, statement: Proposition) -> Proposition:
        return replace(statement, formula=self.moved[statement.formula])

    def disjunction(self, choice: Disjunction) -> Disjunction:
        return replace(choice, terms=tuple(map(self.term, choice.terms)))

    def term(self, term: Term) -> Term:
        """A cost matters only for its domain."""
        cost = self.moved[term.cost] if term.cost is not None and term.cost in self.partial else None
        return replace(term, boolean=self.indices[term.boolean], scope=self.scope(term.scope), cost=cost)
