"""Turns conditions and curves into disjunctions, each in the scope where its formula is needed.

``a if x >= 1 else b`` becomes ``case(Y, a, Z, b)`` with the choice ``[Y: x >= 1, case == a] or [Z: x <= 1,
case == b]``. The judge evaluates a `case`, and the solver gives it a column that those rows define. A curve
gets a term for each piece, whose hull is the multiple-choice model (Jeroslow and Lowe, 1984).
"""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from gdpcli.errors import Diagnostic, Place, ProblemError
from gdpcli.limits import Limits
from gdpcli.model.curves import pieces
from gdpcli.model.domains import is_partial
from gdpcli.model.graph import EITHER
from gdpcli.model.problem import Constraint, Disjunction, Model, Proposition, Relation, Scope, Term, Variable

COMPARISONS: dict[str, Relation] = {"le": "<=", "ge": ">=", "eq": "=="}
CONDITIONAL = frozenset(("if", "piecewise", "sign", "floor", *COMPARISONS))
DEEPEST = 50  # choices in each other's branches
MOST_TERMS = 500_000
NESTED = 3
"""A branch keeps this many levels of choices to itself, if they could as well be made outside it."""


def with_disjunctions(written: Model, limits: Limits) -> Model:
    """The written formulas keep their positions."""
    if not any([node.op in CONDITIONAL for node in written.graph.nodes]):  # noqa: C419
        return written
    return _Rewriter(written, limits).model()


@dataclass(slots=True)
class _Draft:
    """A scope in the making. `formulas` has what stands for a written formula here."""

    formulas: ChainMap[int, int]
    boolean: int = -1
    depth: int = 0
    constraints: list[Constraint] = field(default_factory=list)
    logic: list[Proposition] = field(default_factory=list)
    choices: list[list[_Draft]] = field(default_factory=list)
    splits: dict[int, list[_Draft]] = field(default_factory=dict)
    """The terms for true and for false, by a proposition."""


class _Rewriter:
    def __init__(self, written: Model, limits: Limits) -> None:
        self.written, self.limits = written, limits
        self.graph = written.graph.copy()
        self.nodes = self.graph.nodes
        self.variables = list(written.variables)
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
        draft = _Draft(ChainMap())
        objective = self.formula(self.written.objective, draft)
        root, variables = self.scope(self.written.root, draft), tuple(self.variables)
        return replace(
            self.written,
            graph=self.graph,
            variables=variables,
            root=root,
            objective=objective,
            original=self.written,
        )

    def scope(self, scope: Scope, draft: _Draft) -> Scope:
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

    def term(self, term: Term, outer: _Draft) -> Term:
        draft, self.owner = _Draft(outer.formulas.new_child()), (f"the cost of {term.name}", term.place)
        cost = None if term.cost is None else self.formula(term.cost, draft)
        return replace(term, cost=cost, scope=self.scope(term.scope, draft))

    def finished(self, draft: _Draft, own: Sequence[Disjunction] = ()) -> Scope:
        hidden = []
        for drafts in draft.choices:
            booleans = [self.variables[each.boolean] for each in drafts]
            pairs = zip(booleans, drafts, strict=True)
            terms = tuple(
                [Term(y.name, each.boolean, self.finished(each), place=y.place) for y, each in pairs]
            )
            hidden.append(Disjunction(booleans[0].name.rpartition("#")[0], terms, place=booleans[0].place))
        return Scope(tuple(draft.constraints), tuple(draft.logic), (*own, *hidden))

    def choice(self, draft: _Draft, size: int) -> list[_Draft]:
        self.limits.check()
        (name, place), first = self.owner, len(self.variables)
        if draft.depth >= DEEPEST or first + size > len(self.written.variables) + MOST_TERMS:
            limit = f"{DEEPEST} levels" if draft.depth >= DEEPEST else f"{MOST_TERMS:,} branches"
            cause = f"with {name}, the conditions and curves pass the limit of {limit}"
            raise ProblemError(Diagnostic(cause, place, "give the inner ones variables of their own"))
        self.variables += [Variable(f"{name}#{first + k}", 0, 1, "boolean", None, place) for k in range(size)]
        draft.choices.append(
            [_Draft(draft.formulas.new_child(), first + k, draft.depth + 1) for k in range(size)]
        )
        return draft.choices[-1]

    def split(self, draft: _Draft, truth: int) -> list[_Draft]:
        """The terms in which a proposition about Booleans is true, and in which it is false."""
        if self.nodes[truth].op == "not":
            return self.split(draft, self.nodes[truth].operands[0])[::-1]
        if truth not in draft.splits:
            yes, no = draft.splits[truth] = self.choice(draft, 2)
            self.state(yes, truth)
            self.state(no, self.graph.add("not", (truth,)))
        return draft.splits[truth]

    def state(self, draft: _Draft, truth: int) -> None:
        draft.logic.append(Proposition(self.owner[0], truth, self.owner[1]))

    def define(self, draft: _Draft, left: int, relation: Relation, right: int, strict: bool = False) -> None:
        name, place = self.owner
        draft.constraints.append(Constraint(name, left, relation, right, place, strict=strict, hidden=True))

    def need(self, draft: _Draft, formula: int) -> None:
        """It must be defined in this scope, which so gets its columns before any term does."""
        if self.nodes[formula].operands:
            self.define(draft, formula, "==", formula)

    def require(self, statement: int, root: _Draft) -> None:
        """A comparison that need only hold, and never fail, is a constraint of some term."""
        pending = [(statement, root)]
        while pending:
            formula, draft = pending.pop()
            op, operands, _ = self.nodes[formula]
            if op in COMPARISONS:
                left, right = (self.formula(side, draft) for side in operands)
                draft.constraints.append(
                    Constraint(self.owner[0], left, COMPARISONS[op], right, self.owner[1])
                )
            elif not self.height[formula] or op not in ("and", "or", "if", "implies"):
                self.state(draft, self.formula(formula, draft))
            else:
                pending += reversed(list(self.parts(op, operands, draft)))

    def parts(self, op: str, operands: Sequence[int], draft: _Draft) -> Iterable[tuple[int, _Draft]]:
        if op in ("if", "implies"):
            return zip(operands[1:], self.split(draft, self.formula(operands[0], draft)), strict=False)
        if op == "or" and (plain := [k for k in operands if not self.height[k]]):
            _, draft = self.split(draft, self.graph.add("or", tuple(plain)) if plain[1:] else plain[0])
            operands = [k for k in operands if self.height[k]]
        is_choice = op == "or" and len(operands) > 1
        return zip(
            operands, self.choice(draft, len(operands)) if is_choice else [draft] * len(operands), strict=True
        )

    def formula(self, root: int, draft: _Draft) -> int:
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

    def rewritten(self, position: int, draft: _Draft) -> int:
        op, operands, number = self.nodes[position]
        count = 1 if op == "if" else self.unguarded(op, operands)
        known = [draft.formulas[k] if self.height[k] else k for k in operands[:count]]
        if op in COMPARISONS:
            return self.comparison(op, known[0], known[1], number == EITHER, draft)
        if op == "if":
            branches = zip(self.split(draft, known[0]), operands[1:], strict=True)
            return self.case(position, draft, [(term, self.formula(value, term)) for term, value in branches])
        if op == "piecewise":
            return self.case(position, draft, self.curve(known[0], known[1:], draft))
        if op == "sign":
            terms = self.trichotomy(known[0], self.graph.constant(0), draft)
            return self.case(position, draft, [(t, self.graph.constant(k)) for k, t in enumerate(terms, -1)])
        if op == "floor":
            return self.floor(known[0], draft)
        for operand in operands[count:]:
            so_far = self.graph.add(op, tuple(known)) if known[1:] else known[0]
            known.append(self.formula(operand, self.split(draft, so_far)[op == "or"]))
        return self.graph.add(op, tuple(known), number)

    def comparison(self, op: str, left: int, right: int, is_either: bool, draft: _Draft) -> int:
        if op == "eq" and not is_either:
            return self.graph.variable(self.trichotomy(left, right, draft)[1].boolean)
        self.need(draft, left)
        self.need(draft, right)
        yes, no = terms = self.choice(draft, 2)
        self.define(yes, left, COMPARISONS[op], right)
        if op != "eq":
            self.define(no, right, COMPARISONS[op], left, strict=not is_either)
        draft.splits[truth := self.graph.variable(yes.boolean)] = terms
        return truth

    def trichotomy(self, left: int, right: int, draft: _Draft) -> list[_Draft]:
        self.need(draft, left)
        self.need(draft, right)
        less, equal, more = terms = self.choice(draft, 3)
        self.define(less, left, "<=", right, strict=True)
        self.define(equal, left, "==", right)
        self.define(more, left, ">=", right, strict=True)
        return terms

    def curve(self, x: int, coordinates: Sequence[int], draft: _Draft) -> list[tuple[_Draft, int]]:
        add, constant = self.graph.add, self.graph.constant
        numbers = [self.nodes[k].number for k in coordinates]
        parts = pieces(list(zip(numbers[::2], numbers[1::2], strict=True)))
        self.need(draft, x)
        values = []
        for term, (left, right, height, slope) in zip(self.choice(draft, len(parts)), parts, strict=True):
            self.define(term, x, ">=", constant(left))
            self.define(term, x, "<=", constant(right))
            rise = add("mul", (constant(slope), add("sum", (x, constant(-left)))))
            values.append((term, add("sum", (constant(height), rise))))
        return values

    def case(self, position: int, draft: _Draft, values: Sequence[tuple[_Draft, int]]) -> int:
        pairs = [k for term, value in values for k in (self.graph.variable(term.boolean), value)]
        case = self.graph.add("case", tuple(pairs), position)
        self.need(draft, case)
        for term, value in values:
            self.define(term, case, "==", value)
        return case

    def floor(self, x: int, draft: _Draft) -> int:
        floor = self.graph.add("floor", (x,))
        self.define(draft, floor, "<=", x)
        self.define(draft, x, "<=", self.graph.add("sum", (floor, self.graph.constant(1))), strict=True)
        return floor
