"""Turns conditions and curves into disjunctions, each in the scope where its formula is needed.

``a if x >= 1 else b`` becomes ``case(Y, a, Z, b)`` with the choice ``[Y: x >= 1, case == a] or [Z: x < 1,
case == b]``. The judge evaluates a `case`, and the solver gives it a column that those rows define. A curve
gets a term for each piece, whose hull is the multiple-choice model (Jeroslow and Lowe, 1984).
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from gdpcli.limits import Limits
from gdpcli.model.checking.domains import is_partial
from gdpcli.model.conditions.drafts import Draft
from gdpcli.model.conditions.integers import Integers
from gdpcli.model.curves import pieces, stretches
from gdpcli.model.evaluation import CONNECTIVES
from gdpcli.model.graph import BY_VALUE, EITHER
from gdpcli.model.problem import Model, Proposition, Relation, Scope, Term

COMPARISONS: dict[str, Relation] = {"le": "<=", "lt": "<=", "ge": ">=", "gt": ">=", "eq": "=="}
STRICT = ("lt", "gt")
CONDITIONAL = frozenset(("if", "piecewise", "sign", "floor", "element", "alldiff", "mod", *COMPARISONS))
NESTED = 3
"""A branch keeps this many levels of choices to itself, if they could as well be made outside it."""


def with_disjunctions(written: Model, limits: Limits) -> Model:
    """The written formulas keep their positions."""
    if CONDITIONAL.isdisjoint(written.graph.kinds()):
        return written
    return Rewriter(written, limits).model()


class Rewriter(Integers):
    def __init__(self, written: Model, limits: Limits) -> None:
        super().__init__(written, limits)
        count = len(self.nodes)
        self.settled = set(self.catalogues())
        """The statements that are taken care of already."""
        self.height: list[int] = []
        """Of each written formula, the levels of choices in it."""
        self.is_partial: list[bool] = []
        self.is_plain: list[bool] = []
        """Whether it is about Booleans alone, once integers are encoded."""
        for position, node in enumerate(self.nodes[:count]):
            op, operands, _ = node
            below = max([self.height[k] for k in operands], default=0)
            self.height.append(below + (op in CONDITIONAL or position in self.tables))
            is_own = (
                self.may_be_undefined(position) if op in ("element", "mod") else is_partial(self.graph, node)
            )
            self.is_partial.append(is_own or any(self.is_partial[k] for k in operands))
            self.is_plain.append(not self.height[-1] or self.is_about_values(position))

    def is_about_values(self, position: int) -> bool:
        op, operands, _ = self.nodes[position]
        if op in CONNECTIVES or op == "var":
            return all(self.is_plain[k] for k in operands)
        return not self.is_partial[position] and self.is_by_value(position)

    def model(self) -> Model:
        self.owner = "the objective", None
        objective = self.formula(self.written.objective, self.root)
        objectives = [
            each._replace(formula=self.formula(each.formula, self.root)) for each in self.written.objectives
        ]
        root, variables = self.scope(self.written.root, self.root), tuple(self.variables)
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
            if each.relation == "==" and left != each.left:
                self.channel(each.left, each.right, draft)
        draft.logic += scope.logic
        for statement in scope.conditional:
            self.owner = statement.name, statement.place
            if statement not in self.settled:
                self.require(statement.formula, draft)
        own = [
            replace(each, terms=tuple([self.term(t, draft) for t in each.terms]))
            for each in scope.disjunctions
        ]
        return self.finished(draft, own)

    def term(self, term: Term, outer: Draft) -> Term:
        draft, self.owner = outer.child(), (f"the cost of {term.name}", term.place)
        cost = None if term.cost is None else self.formula(term.cost, draft)
        return replace(term, cost=cost, scope=self.scope(term.scope, draft))

    def require(self, statement: int, root: Draft) -> None:
        """A comparison that need only hold, and never fail, is a constraint of some term."""
        pending = [(statement, root)]
        while pending:
            formula, draft = pending.pop()
            op, operands, _ = self.nodes[formula]
            if (listed := self.listed(formula)) and self.grids.is_whole(listed[0]):
                self.confine(*listed, draft)
            elif self.is_plain[formula]:
                self.state(draft, self.formula(formula, draft))
            elif op in COMPARISONS and (op not in STRICT or self.are_whole(operands)):
                left, right = (self.formula(side, draft) for side in operands)
                self.constrain(draft, left, COMPARISONS[op], right, strict=op in STRICT)
            elif apart := self.kept_apart(formula, draft):
                self.keep_apart(apart, draft)
            elif op in ("and", "or", "if", "implies"):
                pending += reversed(list(self.parts(op, operands, draft)))
            else:
                self.state(draft, self.formula(formula, draft))

    def kept_apart(self, statement: int, draft: Draft) -> Sequence[int]:
        """The sides of ``x != y`` or the operands of an `alldiff`, if their values are too many to encode."""
        op, operands, _ = self.nodes[statement]
        if op == "alldiff":
            return () if self.are_narrow(operands, draft) else operands
        inner, sides, mark = self.nodes[operands[0]]
        return sides if (op, inner, mark) == ("not", "eq", BY_VALUE) and self.are_whole(sides) else ()

    def parts(self, op: str, operands: Sequence[int], draft: Draft) -> Iterable[tuple[int, Draft]]:
        if op in ("if", "implies"):
            return zip(operands[1:], self.split(draft, self.formula(operands[0], draft)), strict=False)
        if op == "or" and (plain := [self.formula(k, draft) for k in operands if self.is_plain[k]]):
            _, draft = self.split(draft, self.graph.add("or", tuple(plain)) if plain[1:] else plain[0])
            operands = [k for k in operands if not self.is_plain[k]]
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
        if op == "element":
            subscripts, entries = self.entries(position)
            own = [k for k in subscripts if self.tabulation.variable_of(k) is None]
            return own + [k for k in entries.values() if not self.is_partial[k]]
        if self.is_by_value(position) or (op == "mod" and self.tabulation.variable_of(position) is not None):
            return ()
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
        op, operands, _ = self.nodes[position]
        if op in ("element", "mod"):
            return self.element(position, draft) if op == "element" else self.remainder(position, draft)
        if op == "alldiff":
            return self.all_different(operands, draft)
        return (
            self.by_value(position, draft) if self.is_by_value(position) else self.composed(position, draft)
        )

    def composed(self, position: int, draft: Draft) -> int:
        """From what stands for its operands."""
        op, operands, number = self.nodes[position]
        count = 1 if op == "if" else self.unguarded(op, operands)
        known = [draft.formulas[k] if self.height[k] else k for k in operands[:count]]
        if op in COMPARISONS:
            return self.comparison(position, known[0], known[1], draft)
        if op == "if" and (linear := self.indicator(operands, known[0])) is not None:
            return linear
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
        made = self.distributed(position, known, draft) if self.tables else None
        return self.graph.add(op, tuple(known), number) if made is None else made

    def indicator(self, operands: Sequence[int], truth: int) -> int | None:
        """``a if x == 3 else b`` for numbers a and b is linear in the Boolean of that value."""
        add, (test, *values) = self.graph.add, operands
        if self.nodes[truth].op == "not":
            (truth,), values = self.nodes[truth].operands, values[::-1]
        are_numbers = all(self.nodes[k].op == "const" for k in values)
        if not (self.height[test] and self.is_plain[test] and are_numbers and self.nodes[truth].op == "var"):
            return None
        otherwise = add("sum", (self.graph.constant(1), add("neg", (truth,))))
        return add("sum", (add("mul", (values[0], truth)), add("mul", (values[1], otherwise))))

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

    def floor(self, x: int, draft: Draft) -> int:
        floor = self.graph.add("floor", (x,))
        above = self.graph.add("sum", (floor, self.graph.constant(1)))
        self.compare(draft, floor, "<=", x, defining=True)
        self.compare(draft, x, "<=", above, defining=True, strict=True)
        return floor
