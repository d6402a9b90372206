"""Scopes in the making, and the hidden choices and rows that are added to them."""

from collections import ChainMap
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from gdpcli.errors import Diagnostic, Place, ProblemError
from gdpcli.limits import Limits
from gdpcli.model.checking.magnitudes import Magnitudes
from gdpcli.model.checking.rounding import ROUNDING, additive_terms
from gdpcli.model.constants import constant
from gdpcli.model.grids import Grids
from gdpcli.model.problem import (
    Branching,
    Constraint,
    Disjunction,
    Model,
    Proposition,
    Relation,
    Scope,
    Term,
    Variable,
)

DEEPEST = 50  # choices in each other's branches
MOST_TERMS = 500_000


@dataclass(slots=True, eq=False)
class Draft:
    """A scope in the making. `formulas` has what stands for a written formula here."""

    formulas: ChainMap[int, int] = field(default_factory=ChainMap)
    encodings: ChainMap[Hashable, Encoding] = field(default_factory=ChainMap)
    boolean: int = -1
    depth: int = 0
    constraints: list[Constraint] = field(default_factory=list)
    logic: list[Proposition] = field(default_factory=list)
    choices: list[list[Draft]] = field(default_factory=list)
    splits: dict[int, list[Draft]] = field(default_factory=dict)
    """The terms for true and for false, by a proposition."""

    @property
    def is_empty(self) -> bool:
        return not (self.constraints or self.logic or self.choices)

    def child(self, boolean: int = -1, depth: int = 0) -> Draft:
        return Draft(self.formulas.new_child(), self.encodings.new_child(), boolean, depth)


class Encoding(NamedTuple):
    """A choice in the scope `home`, with a term for each of some values."""

    home: Draft
    terms: list[Draft]
    values: list[Any]


class Drafter:
    def __init__(self, written: Model, limits: Limits) -> None:
        self.written, self.limits = written, limits
        self.graph = written.graph.copy()
        self.nodes = self.graph.nodes
        self.variables = list(written.variables)
        self.branchings: list[Branching] = []
        self.grids = Grids(self.graph, self.variables)
        self.magnitudes = Magnitudes(self.graph, self.variables)
        self.owner: tuple[str, Place | None] = ("the objective", None)
        self.root = Draft()

    def formula(self, root: int, draft: Draft) -> int:
        """What stands for a written formula in a scope."""
        raise NotImplementedError

    def finished(self, draft: Draft, own: Sequence[Disjunction] = ()) -> Scope:
        hidden, logic = [], list(draft.logic)
        decided = {each.booleans[0] for each in self.branchings} if draft is self.root else set()
        for drafts in draft.choices:
            booleans = [self.variables[each.boolean] for each in drafts]
            name, place = booleans[0].name.rpartition("#")[0], booleans[0].place
            if drafts[0].boolean in decided and all(each.is_empty for each in drafts):
                # As plain binaries they spare propagation a trial of each term, and presolve can merge them.
                logic.append(Proposition(name, self.graph.add("exactly", self.booleans(drafts), 1), place))
                continue
            pairs = zip(booleans, drafts, strict=True)
            terms = tuple(
                [Term(y.name, each.boolean, self.finished(each), place=y.place) for y, each in pairs]
            )
            hidden.append(Disjunction(name, terms, place=place))
        return Scope(tuple(draft.constraints), tuple(logic), (*own, *hidden))

    def booleans(self, terms: Iterable[Draft]) -> tuple[int, ...]:
        return tuple([self.graph.variable(term.boolean) for term in terms])

    def choice(self, draft: Draft, size: int) -> list[Draft]:
        self.limits.check()
        (name, place), first = self.owner, len(self.variables)
        if draft.depth >= DEEPEST or first + size > len(self.written.variables) + MOST_TERMS:
            limit = f"{DEEPEST} levels" if draft.depth >= DEEPEST else f"{MOST_TERMS:,} branches"
            cause = f"with {name}, the conditions and curves pass the limit of {limit}"
            raise ProblemError(Diagnostic(cause, place, "give the inner ones variables of their own"))
        self.variables += [Variable(f"{name}#{first + k}", 0, 1, "boolean", None, place) for k in range(size)]
        draft.choices.append([draft.child(first + k, draft.depth + 1) for k in range(size)])
        return draft.choices[-1]

    def tested(self, terms: list[Draft], formula: int | None = None) -> list[Draft]:
        """What the terms of a new choice hold so far decides between them."""
        self.decided(terms, [Scope(tuple(each.constraints), tuple(each.logic)) for each in terms], formula)
        return terms

    def decided(self, terms: list[Draft], tests: Sequence[Scope], formula: int | None = None) -> None:
        booleans = range(terms[0].boolean, terms[-1].boolean + 1)
        self.branchings.append(Branching(booleans, tuple(tests), formula))

    def split(self, draft: Draft, truth: int) -> list[Draft]:
        """The terms in which a proposition about Booleans is true, and in which it is false."""
        if self.nodes[truth].op == "not":
            return self.split(draft, self.nodes[truth].operands[0])[::-1]
        if truth not in draft.splits:
            yes, no = draft.splits[truth] = self.choice(draft, 2)
            self.state(yes, truth)
            self.state(no, self.graph.add("not", (truth,)))
            self.tested([yes, no])
        return draft.splits[truth]

    def state(self, draft: Draft, truth: int) -> None:
        draft.logic.append(Proposition(self.owner[0], truth, self.owner[1]))

    def constrain(self, draft: Draft, left: int, relation: Relation, right: int, *, strict: bool) -> None:
        """With the tolerance of any constraint. A strict one is between integers."""
        if strict:
            right = self.graph.add("sum", (right, self.graph.constant(-1 if relation == "<=" else 1)))
        draft.constraints.append(Constraint(self.owner[0], left, relation, right, self.owner[1]))

    def add_row(self, draft: Draft, left: int, relation: Relation, right: int, **kind: Any) -> None:
        name, place = self.owner
        draft.constraints.append(Constraint(name, left, relation, right, place, hidden=True, **kind))

    def compare(self, draft: Draft, left: int, relation: Relation, right: int, **kind: Any) -> None:
        """Between formulas on a grid, a strict inequality is a closed one with a step between its sides."""
        if (spacing := self.grids.spacing(left, right)) is None:
            terms = additive_terms(self.graph, left, right)
            kind["tie"] = ROUNDING * (
                1.0 if "defining" in kind else max(self.magnitudes(k)[0] for k in terms)
            )
        elif kind.pop("strict", False):
            step = self.graph.constant(constant(-spacing if relation == "<=" else spacing))
            right = self.graph.add("sum", (right, step))
        self.add_row(draft, left, relation, right, **kind)

    def need(self, draft: Draft, formula: int) -> None:
        """It must be defined in this scope, which so gets its columns before any term does."""
        if self.nodes[formula].operands:
            self.add_row(draft, formula, "==", formula, defining=True)

    def trichotomy(self, position: int | None, left: int, right: int, draft: Draft) -> list[Draft]:
        self.need(draft, left)
        self.need(draft, right)
        less, equal, more = terms = self.choice(draft, 3)
        self.compare(less, left, "<=", right, strict=True)
        self.compare(equal, left, "==", right)
        self.compare(more, left, ">=", right, strict=True)
        return self.tested(terms, position)

    def case(self, position: int, draft: Draft, values: Sequence[tuple[Draft, int]]) -> int:
        pairs = [k for term, value in values for k in (self.graph.variable(term.boolean), value)]
        case = self.graph.add("case", tuple(pairs), position)
        self.need(draft, case)
        for term, value in values:
            self.add_row(term, case, "==", value, defining=True)
        return case
