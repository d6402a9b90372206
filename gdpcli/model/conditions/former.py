"""The model that proofs of version 1, and checkpoints of versions 1 and 2, speak of.

In it a condition of a problem file may take either branch where its sides are equal, and a curve may have
both values of a jump at once. It holds every point of the model, so its bounds hold for that too.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from gdpcli.limits import Limits
from gdpcli.model.conditions.drafts import Draft
from gdpcli.model.conditions.rewriting import COMPARISONS, Rewriter
from gdpcli.model.graph import EITHER, Graph
from gdpcli.model.problem import Constraint, Model, Proposition, Relation, Scope, Term

_CLOSED = {"lt": "le", "gt": "ge"}


def former_model(model: Model, limits: Limits, *, from_problem_file: bool = True) -> Model:
    """The comparisons of Pyomo and of .nl files have always had their plain meaning."""
    if model.original is None:
        return model
    written = _with_loose_ties(model.original) if from_problem_file else model.original
    return _FormerRewriter(written, limits).model()


class _FormerRewriter(Rewriter):
    def add_row(self, draft: Draft, left: int, relation: Relation, right: int, **kind: Any) -> None:
        """It has the tolerance of any constraint."""
        name, place = self.owner
        draft.constraints.append(
            Constraint(name, left, relation, right, place, strict=kind.get("strict", False))
        )

    def compare(self, draft: Draft, left: int, relation: Relation, right: int, **kind: Any) -> None:
        self.add_row(draft, left, relation, right, **kind)

    def links(self, curves: Mapping[int, list[range]]) -> Iterator[Proposition]:
        return iter(())


def _with_loose_ties(written: Model) -> Model:
    """``x > 1`` and ``x >= 1`` become one node, which moves the later ones. Digests hold their positions."""
    graph, moved = Graph(), list[int]()
    for op, operands, number in written.graph.nodes:
        new = tuple([moved[k] for k in operands])
        moved.append(graph.add(_CLOSED.get(op, op), new, EITHER if op in COMPARISONS else number))
    root = _renumbered(written.root, moved)
    return replace(
        written, graph=graph, root=root, objective=moved[written.objective], expressions=(), summands=()
    )


def _renumbered(scope: Scope, moved: Sequence[int]) -> Scope:
    def statements(old: Sequence[Proposition]) -> tuple[Proposition, ...]:
        return tuple([replace(each, formula=moved[each.formula]) for each in old])

    def term(old: Term) -> Term:
        cost = None if old.cost is None else moved[old.cost]
        return replace(old, cost=cost, scope=_renumbered(old.scope, moved))

    rows = [replace(row, left=moved[row.left], right=moved[row.right]) for row in scope.constraints]
    choices = [replace(choice, terms=tuple(map(term, choice.terms))) for choice in scope.disjunctions]
    return Scope(tuple(rows), statements(scope.logic), tuple(choices), statements(scope.conditional))
