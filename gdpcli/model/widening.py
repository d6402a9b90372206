"""A model whose constraints give way by the tolerance, for one that is infeasible as it is written."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace

from gdpcli.model.checking.allowance import has_constant
from gdpcli.model.checking.magnitudes import Magnitudes
from gdpcli.model.checking.rounding import additive_terms
from gdpcli.model.evaluation import apply
from gdpcli.model.graph import Graph
from gdpcli.model.problem import Constraint, Disjunction, Model, Relation, Scope
from gdpcli.operators.table import FUNCTIONS

USED = 0.998
"""The share of the tolerance that is given. The rest is for the rounding of the point."""
HALVES: dict[Relation, float] = {"<=": USED, ">=": -USED}
CLEARANCE = 10  # tolerances; a few constraints in a chain give no more room than that
LARGEST, LEAST, POINTWISE, CLEARED = range(1, 5)


def widened(model: Model, tolerance: float, sizes: int) -> Model:
    """Each constraint by the tolerance of its size.

    Some sizes depend on the point. By their `LARGEST` the model may gain points that are off by too much,
    and by their `LEAST` it may lose some that are not. `POINTWISE` is exact, but nonconvex.

    The widening may open a branch that holds nowhere. `CLEARED` prevents that: a strict condition must hold
    by a clearance, and the constraints on just its variables stay as they are.
    """
    graph, magnitudes = model.graph.copy(), Magnitudes(model.graph, model.variables)
    poles = {frozenset(graph.variables_in((k,))) for k in _undefined_at_zero(graph) if not magnitudes(k)[0]}
    strict = (row for scope in model.scopes() for row in scope.constraints if row.strict and sizes == CLEARED)
    compared = {frozenset(graph.variables_in((row.left, row.right))) for row in strict}

    def widen(constraint: Constraint) -> Iterable[Constraint]:
        terms = additive_terms(graph, constraint.left, constraint.right)
        if constraint.hidden:
            size = min(1.0, max(magnitudes(term)[1] for term in terms))
            margin = -float(f"{CLEARANCE * tolerance * size:.4g}")
            return [
                replace(constraint, margin=margin) if constraint.strict and sizes == CLEARED else constraint
            ]
        if compared and frozenset(graph.variables_in(terms)) in compared:
            return [constraint]
        if poles and not has_constant(graph, terms) and frozenset(graph.variables_in(terms)) in poles:
            return [constraint]
        least, most = (min(1.0, max(ends)) for ends in zip(*map(magnitudes, terms), strict=True))
        least = least if sizes != LARGEST and has_constant(graph, terms) else most
        if sizes != POINTWISE or least == most:
            return [replace(constraint, margin=float(f"{USED * tolerance * least:.4g}"))]
        largest = graph.add("max", tuple(graph.add("abs", (term,)) for term in terms))
        size = graph.add("min", (largest, graph.constant(1)))
        return [
            replace(constraint, relation=relation, right=shifted(constraint.right, share * tolerance, size))
            for relation, share in HALVES.items()
            if constraint.relation in (relation, "==")
        ]

    def shifted(side: int, factor: float, size: int) -> int:
        return graph.add("sum", (side, graph.add("mul", (graph.constant(float(f"{factor:.4g}")), size))))

    return replace(model, graph=graph, root=_rewritten(model.root, widen))


def _undefined_at_zero(graph: Graph) -> Iterable[int]:
    """``y == 0`` does not give way to ``x/y``: what is undefined is not off by a little."""
    for op, operands, _ in graph.nodes:
        if op == "div" or (op in FUNCTIONS and math.isnan(apply(op, [0.0]))):
            yield operands[-1]
        elif op == "pow" and graph.nodes[operands[1]].number < 0:
            yield operands[0]


def _rewritten(scope: Scope, rewrite: Callable[[Constraint], Iterable[Constraint]]) -> Scope:
    def within(choice: Disjunction) -> Disjunction:
        terms = (replace(term, scope=_rewritten(term.scope, rewrite)) for term in choice.terms)
        return replace(choice, terms=tuple(terms))

    constraints = tuple(made for constraint in scope.constraints for made in rewrite(constraint))
    return Scope(constraints, scope.logic, tuple(map(within, scope.disjunctions)))
