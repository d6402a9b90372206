"""The direct encoding of integers: a choice with a Boolean y_v for each value v, and ``x == sum(v*y_v)``.

A variable has one encoding, at the root, which all its uses share. Any other formula gets one in the scope
that needs it.
"""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from gdpcli.limits import Limits
from gdpcli.model.conditions.drafts import Draft, Drafter, Encoding
from gdpcli.model.conditions.tabulation import Tabulation
from gdpcli.model.problem import Constraint, Model, Proposition, Scope
from gdpcli.model.spans import Spans

Groups = Mapping[Any, Sequence[int]]
"""For each value of a formula, the Booleans of which one is true where it has that value."""


class View(NamedTuple):
    """What something comes to in the terms of an encoding, by their numbers. The others are ruled out."""

    encoding: Encoding
    values: dict[int, Any]


class Encoder(Drafter):
    def __init__(self, written: Model, limits: Limits) -> None:
        super().__init__(written, limits)
        self.spans = Spans(self.grids)
        self.tabulation = Tabulation(self.spans)
        self._tabulated: dict[tuple[int, int], list[Any]] = {}
        self._unions: dict[tuple[int, ...], int] = {}

    def view(self, formula: int, draft: Draft, allowed: Collection[int] | None = None) -> View:
        """In this scope, a written formula must be defined, and take an `allowed` value."""
        variable = self.tabulation.variable_of(formula)
        if variable is None:
            encoding = self.encoding(formula, draft, allowed)
            values = encoding.values
        else:
            is_narrowed = formula == variable and draft is self.root
            encoding = self.encoding(variable, self.root, allowed if is_narrowed else None)
            values = self.tabulated(formula, variable)
        kept = {k: v for k, v in enumerate(values) if v is not None and (allowed is None or v in allowed)}
        self.restrict(draft, encoding, kept)
        return View(encoding, kept)

    def tabulated(self, formula: int, variable: int) -> list[Any]:
        if (formula, variable) not in self._tabulated:
            self.limits.check()
            values = self.encoding(variable, self.root, None).values
            self._tabulated[formula, variable] = [self.tabulation.value(formula, variable, v) for v in values]
        return self._tabulated[formula, variable]

    def encoding(self, formula: int, draft: Draft, allowed: Collection[int] | None) -> Encoding:
        """Without `allowed` values, the formula's span must be finite."""
        if formula not in draft.encodings:
            x = self.formula(formula, draft) if self.nodes[formula].operands else formula
            least, most = self.spans(formula)
            values = self.spans.wholes(formula) if allowed is None else sorted(allowed)
            values = [v for v in values if least <= v <= most] or [0]  # none is left, so `restrict` fails
            draft.encodings[formula] = self.encoded(x, values, draft)
        return draft.encodings[formula]

    def encoded(self, x: int, values: Sequence[float], draft: Draft) -> Encoding:
        terms = self.choice(draft, len(values))
        self.add_row(draft, x, "==", self.weighted(zip(terms, values, strict=True)))
        rows = (Constraint("", x, "==", self.graph.constant(v), hidden=True) for v in values)
        self.decided(terms, [Scope((row,)) for row in rows])
        return Encoding(draft, terms, list(values))

    def restrict(self, draft: Draft, encoding: Encoding, kept: Collection[int]) -> None:
        if len(kept) == len(encoding.terms):
            return
        if draft is encoding.home:
            others = [term for k, term in enumerate(encoding.terms) if k not in kept]
            self.state(draft, self.graph.add("atmost", self.booleans(others), 0))
        else:
            self.state(draft, self.any_of(self.booleans([encoding.terms[k] for k in kept])))

    def groups(self, view: View) -> Groups:
        groups = defaultdict(list)
        for k, value in view.values.items():
            groups[value].append(self.graph.variable(view.encoding.terms[k].boolean))
        return groups

    def joint(self, draft: Draft, groups: Sequence[Groups], keys: Sequence[tuple[Hashable, ...]]) -> Encoding:
        """A term for each of some tuples of values. Those with one value in common add up to its Boolean.

        That is the convex hull of the tuples. Where the scope is not selected they are all false, so the rows
        can stand at the root.
        """
        terms = self.choice(draft, len(keys))
        for position, own in enumerate(groups):
            having = defaultdict(list)
            for key, term in zip(keys, terms, strict=True):
                having[key[position]].append(term)
            for value, booleans in own.items():
                total, whole = self.total(self.booleans(having[value])), self.total(booleans)
                self.add_row(self.root, total, "==" if draft is self.root else "<=", whole)
        parts = ([self.any_of(own[v]) for own, v in zip(groups, key, strict=True)] for key in keys)
        self.decided(terms, [_stating(self.graph.add("and", tuple(each))) for each in parts])
        return Encoding(draft, terms, list(keys))

    def terms_of(self, view: View, draft: Draft) -> list[Draft]:
        """A term for each of a view's values, directly in a scope, so that it may be given constraints."""
        terms = [view.encoding.terms[k] for k in view.values]
        if draft is view.encoding.home:
            return terms
        booleans = self.booleans(terms)
        if booleans not in draft.encodings or draft.encodings[booleans].home is not draft:
            groups = {each: [each] for each in booleans}
            draft.encodings[booleans] = self.joint(draft, [groups], list(zip(booleans)))
        return draft.encodings[booleans].terms

    def union(self, encoding: Encoding, numbers: Collection[int]) -> int:
        """A proposition that one of some terms is selected, of an encoding at the root."""
        inside = self.booleans([encoding.terms[k] for k in numbers])
        outside = self.booleans([term for k, term in enumerate(encoding.terms) if k not in numbers])
        if len(inside) <= 1 or len(outside) <= 1:
            return self.any_of(inside) if len(inside) <= 1 else self.graph.add("not", (self.any_of(outside),))
        if inside not in self._unions:  # an equation is tighter than the clauses of an `or`
            yes, _ = terms = self.choice(self.root, 2)
            self._unions[inside] = self.graph.variable(yes.boolean)
            self.add_row(self.root, self._unions[inside], "==", self.total(inside))
            truth = self.any_of(inside)
            self.decided(terms, [_stating(truth), _stating(self.graph.add("not", (truth,)))])
        return self._unions[inside]

    def any_of(self, truths: Sequence[int]) -> int:
        if len(truths) <= 1:
            return truths[0] if truths else self.graph.constant(0)
        return self.graph.add("or", tuple(truths))

    def total(self, formulas: Sequence[int]) -> int:
        return self.graph.add("sum", tuple(formulas)) if formulas else self.graph.constant(0)

    def weighted(self, weights: Iterable[tuple[Draft, float]]) -> int:
        graph = self.graph
        return self.total(
            [graph.add("mul", (graph.constant(a), graph.variable(term.boolean))) for term, a in weights]
        )


def _stating(truth: int) -> Scope:
    return Scope(logic=(Proposition("", truth),))
