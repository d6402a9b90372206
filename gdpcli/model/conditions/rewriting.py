"""Turns conditions and curves into disjunctions, each in the scope where its formula is needed.

``a if x >= 1 else b`` becomes ``case(Y, a, Z, b)`` with the choice ``[Y: x >= 1, case == a] or [Z: x < 1,
case == b]``. The judge evaluates a `case`, and the solver gives it a column that those rows define. A curve
gets a term for each piece, whose hull is the multiple-choice model (Jeroslow and Lowe, 1984).
"""

from collections import ChainMap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from gdpcli.errors import Diagnostic, Place, ProblemError
from gdpcli.limits import Limits
from gdpcli.model.checking.domains import is_partial
from gdpcli.model.checking.magnitudes import Magnitudes
from gdpcli.model.checking.rounding import ROUNDING, additive_terms
from gdpcli.model.constants import constant
from gdpcli.model.curves import pieces, stretches
from gdpcli.model.graph import EITHER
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

COMPARISONS: dict[str, Relation] = {"le": "<=", "lt": "<=", "ge": ">=", "gt": ">=", "eq": "=="}
STRICT = ("lt", "gt")
CONDITIONAL = frozenset(("if", "piecewise", "sign", "floor", *COMPARISONS))
DEEPEST = 50  # choices in each other's branches
MOST_TERMS = 500_000
NESTED = 3
"""A branch keeps this many levels of choices to itself, if they could as well be made outside it."""


def with_disjunctions(written: Model, limits: Limits) -> Model:
    """The written formulas keep their positions."""
    if CONDITIONAL.isdisjoint(written.graph.kinds()):
        return written
    return Rewriter(written, limits).model()


@dataclass(slots=True)
class Draft:
    """A scope in the making. `formulas` has what stands for a written formula here."""

    formulas: ChainMap[int, int]
    boolean: int = -1
    depth: int = 0
    constraints: list[Constraint] = field(default_factory=list)
    logic: list[Proposition] = field(default_factory=list)
    choices: list[list[Draft]] = field(default_factory=list)
    splits: dict[int, list[Draft]] = field(default_factory=dict)
    """The terms for true and for false, by a proposition."""


class Rewriter:
    def __init__(self, written: Model, limits: Limits) -> None:
        self.written, self.limits = written, limits
        self.graph = written.graph.copy()
        self.nodes = self.graph.nodes
        self.variables = list(written.variables)
        self.branchings: list[Branching] = []
        self.grids = Grids(self.graph, self.variables)
        self.magnitudes = Magnitudes(self.graph, self.variables)
        self.owner: tuple[str, Place | None] = ("the objective", None)
        self.height: list[int] = []
        """Of each written formula, the levels of choices in it."""
        self.is_partial: list[bool] = []
        for node in self.nodes:
            below = max([self.height[k] for k in node.operands], default=0)
            self.height.append(below + (node.op in CONDITIONAL))
            self.is_partial.append(
                is_partial(self.graph, node) or any(self.is_partial[k] for k in node.operands)
            )

    def model(self) -> Model:
        draft = Draft(ChainMap())
        objective = self.formula(self.written.objective, draft)
        objectives = [
            each._replace(formula=self.formula(each.formula, draft)) for each in self.written.objectives
        ]
        root, variables = self.scope(self.written.root, draft), tuple(self.variables)
        model = replace(
            self.written,
            graph=self.graph,
            variables=variables,
            root=root,
            objective=objective,
            objectives=tuple(objectives),
            original=self.written,
            branchings=tuple(self.branchings),
        )
        return replace(model, root=replace(root, logic=(*root.logic, *self.links(model.curves))))

    def links(self, curves: Mapping[int, list[range]]) -> Iterator[Proposition]:
        """A curve that several scopes use has one value: all take a piece between the same jumps."""
        for curve, uses in curves.items():
            if len(uses) > 1 and len(parts := stretches(self.points(curve))) > 1:
                taken = [[self.graph.variable(use[k]) for use in uses for k in part] for part in parts]
                link = self.graph.add("atmost", tuple([self.graph.add("or", tuple(y)) for y in taken]), 1)
                first = self.variables[uses[0][0]]
                yield Proposition(first.name.rpartition("#")[0], link, first.place)

    def scope(self, scope: Scope, draft: Draft) -> Scope:
        for each in scope.constraints:
            self.owner = each.name, each.place
            left, right = self.formula(each.left, draft), self.formula(each.right, draft)
            draft.constraints.append(replace(each, left=left, right=right))
        draft.logic += scope.logic
        for statement in scope.conditional:
            self.owner = statement.name, statement.place
            self.require(statement.formula, draft)
        own = [
            replace(each, terms=tuple([self.term(t, draft) for t in each.terms]))
            for each in scope.disjunctions
        ]
        return self.finished(draft, own)

    def term(self, term: Term, outer: Draft) -> Term:
        draft, self.owner = Draft(outer.formulas.new_child()), (f"the cost of {term.name}", term.place)
        cost = None if term.cost is None else self.formula(term.cost, draft)
        return replace(term, cost=cost, scope=self.scope(term.scope, draft))

    def finished(self, draft: Draft, own: Sequence[Disjunction] = ()) -> Scope:
        hidden = []
        for drafts in draft.choices:
            booleans = [self.variables[each.boolean] for each in drafts]
            pairs = zip(booleans, drafts, strict=True)
            terms = tuple(
                [Term(y.name, each.boolean, self.finished(each), place=y.place) for y, each in pairs]
            )
            hidden.append(Disjunction(booleans[0].name.rpartition("#")[0], terms, place=booleans[0].place))
        return Scope(tuple(draft.constraints), tuple(draft.logic), (*own, *hidden))

    def choice(self, draft: Draft, size: int) -> list[Draft]:
        self.limits.check()
        (name, place), first = self.owner, len(self.variables)
        if draft.depth >= DEEPEST or first + size > len(self.written.variables) + MOST_TERMS:
            limit = f"{DEEPEST} levels" if draft.depth >= DEEPEST else f"{MOST_TERMS:,} branches"
            cause = f"with {name}, the conditions and curves pass the limit of {limit}"
            raise ProblemError(Diagnostic(cause, place, "give the inner ones variables of their own"))
        self.variables += [Variable(f"{name}#{first + k}", 0, 1, "boolean", None, place) for k in range(size)]
        draft.choices.append(
            [Draft(draft.formulas.new_child(), first + k, draft.depth + 1) for k in range(size)]
        )
        return draft.choices[-1]

    def tested(self, terms: list[Draft], formula: int | None = None) -> list[Draft]:
        """What the terms of a new choice hold so far decides between them."""
        tests = tuple([Scope(tuple(each.constraints), tuple(each.logic)) for each in terms])
        self.branchings.append(Branching(range(terms[0].boolean, terms[-1].boolean + 1), tests, formula))
        return terms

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

    def require(self, statement: int, root: Draft) -> None:
        """A comparison that need only hold, and never fail, is a constraint of some term."""
        pending = [(statement, root)]
        while pending:
            formula, draft = pending.pop()
            op, operands, _ = self.nodes[formula]
            if op in COMPARISONS and op not in STRICT:
                left, right = (self.formula(side, draft) for side in operands)
                draft.constraints.append(
                    Constraint(self.owner[0], left, COMPARISONS[op], right, self.owner[1])
                )
            elif not self.height[formula] or op not in ("and", "or", "if", "implies"):
                self.state(draft, self.formula(formula, draft))
            else:
                pending += reversed(list(self.parts(op, operands, draft)))

    def parts(self, op: str, operands: Sequence[int], draft: Draft) -> Iterable[tuple[int, Draft]]:
        if op in ("if", "implies"):
            return zip(operands[1:], self.split(draft, self.formula(operands[0], draft)), strict=False)
        if op == "or" and (plain := [k for k in operands if not self.height[k]]):
            _, draft = self.split(draft, self.graph.add("or", tuple(plain)) if plain[1:] else plain[0])
            operands = [k for k in operands if self.height[k]]
        is_choice = op == "or" and len(operands) > 1
        return zip(
            operands, self.choice(draft, len(operands)) if is_choice else [draft] * len(operands), strict=True
        )

    def formula(self, root: int, draft: Draft) -> int:
        """Only branches recurse, so that a long chain of named formulas needs no deep stack."""
        needed, stack = set(), [root]
        while stack:
            position = stack.pop()
            if self.height[position] and position not in needed and position not in draft.formulas:
                needed.add(position)
                stack += self.prerequisites(position)
        for position in sorted(needed):
            draft.formulas[position] = self.rewritten(position, draft)
        return draft.formulas[root] if self.height[root] else root

    def prerequisites(self, position: int) -> Sequence[int]:
        """What is rewritten in a formula's own scope, and not in a branch."""
        op, operands, _ = self.nodes[position]
        if op != "if":
            return operands[: self.unguarded(op, operands)]
        first, second = map(self.outermost, operands[1:])
        tall = [k for k in first ^ second if self.height[k] > NESTED and not self.is_partial[k]]
        return [operands[0], *(first & second), *tall]

    def unguarded(self, op: str, operands: Sequence[int]) -> int:
        """How many operands are always read. In ``x > 0 and log(x) > 1``, the second is not."""
        guarded = (k for k in range(1, len(operands)) if self.is_partial[operands[k]])
        return next(guarded, len(operands)) if op in ("and", "or", "implies") else len(operands)

    def outermost(self, root: int) -> set[int]:
        """The choices that a formula always needs, and that lie in no other."""
        seen, stack = {root}, [root]
        while stack:
            op, operands, _ = self.nodes[stack.pop()]
            fresh = {k for k in operands if self.height[k] and op not in CONDITIONAL} - seen
            seen |= fresh
            stack += fresh
        return {k for k in seen if self.nodes[k].op in CONDITIONAL}

    def rewritten(self, position: int, draft: Draft) -> int:
        op, operands, number = self.nodes[position]
        count = 1 if op == "if" else self.unguarded(op, operands)
        known = [draft.formulas[k] if self.height[k] else k for k in operands[:count]]
        if op in COMPARISONS:
            return self.comparison(position, known[0], known[1], draft)
        if op == "if":
            branches = zip(self.split(draft, known[0]), operands[1:], strict=True)
            return self.case(position, draft, [(term, self.formula(value, term)) for term, value in branches])
        if op == "piecewise":
            return self.case(position, draft, self.curve(position, known[0], draft))
        if op == "sign":
            terms = self.trichotomy(position, known[0], self.graph.constant(0), draft)
            return self.case(position, draft, [(t, self.graph.constant(k)) for k, t in enumerate(terms, -1)])
        if op == "floor":
            return self.floor(known[0], draft)
        for operand in operands[count:]:
            so_far = self.graph.add(op, tuple(known)) if known[1:] else known[0]
            known.append(self.formula(operand, self.split(draft, so_far)[op == "or"]))
        return self.graph.add(op, tuple(known), number)

    def comparison(self, position: int, left: int, right: int, draft: Draft) -> int:
        op, is_either = self.nodes[position].op, self.nodes[position].number == EITHER
        if op == "eq" and not is_either:
            return self.graph.variable(self.trichotomy(position, left, right, draft)[1].boolean)
        self.need(draft, left)
        self.need(draft, right)
        yes, no = terms = self.choice(draft, 2)
        self.compare(yes, left, COMPARISONS[op], right, strict=op in STRICT)
        if op != "eq":
            self.compare(no, right, COMPARISONS[op], left, strict=not (is_either or op in STRICT))
        draft.splits[truth := self.graph.variable(yes.boolean)] = self.tested(terms, position)
        return truth

    def trichotomy(self, position: int, left: int, right: int, draft: Draft) -> list[Draft]:
        self.need(draft, left)
        self.need(draft, right)
        less, equal, more = terms = self.choice(draft, 3)
        self.compare(less, left, "<=", right, strict=True)
        self.compare(equal, left, "==", right)
        self.compare(more, left, ">=", right, strict=True)
        return self.tested(terms, position)

    def points(self, curve: int) -> list[tuple[float, float]]:
        numbers = [self.nodes[k].number for k in self.nodes[curve].operands[1:]]
        return list(zip(numbers[::2], numbers[1::2], strict=True))

    def curve(self, position: int, x: int, draft: Draft) -> list[tuple[Draft, int]]:
        add, number = self.graph.add, self.graph.constant
        parts = pieces(self.points(position))
        self.need(draft, x)
        terms, values = self.choice(draft, len(parts)), []
        for term, (left, right, height, slope) in zip(terms, parts, strict=True):
            self.add_row(term, x, ">=", number(left))
            self.add_row(term, x, "<=", number(right))
            rise = add("mul", (number(slope), add("sum", (x, number(-left)))))
            values.append(add("sum", (number(height), rise)))
        return list(zip(self.tested(terms, position), values, strict=True))

    def case(self, position: int, draft: Draft, values: Sequence[tuple[Draft, int]]) -> int:
        pairs = [k for term, value in values for k in (self.graph.variable(term.boolean), value)]
        case = self.graph.add("case", tuple(pairs), position)
        self.need(draft, case)
        for term, value in values:
            self.add_row(term, case, "==", value, defining=True)
        return case

    def floor(self, x: int, draft: Draft) -> int:
        floor = self.graph.add("floor", (x,))
        above = self.graph.add("sum", (floor, self.graph.constant(1)))
        self.compare(draft, floor, "<=", x, defining=True)
        self.compare(draft, x, "<=", above, defining=True, strict=True)
        return floor
