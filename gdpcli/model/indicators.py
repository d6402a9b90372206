"""Formulas for whether a term is selected, which hold in every scope."""

from collections.abc import Iterator

from gdpcli.model.graph import Graph
from gdpcli.model.problem import Disjunction, Scope, Term


def indicators(
    graph: Graph, scope: Scope, around: int | None = None
) -> Iterator[tuple[Disjunction, Term, int]]:
    """Each term below a scope, with its disjunction and the proposition that it is selected.

    A Boolean is false under an unselected parent, so only a negated term needs the proposition `around` it.
    """
    for disjunction in scope.disjunctions:
        for term in disjunction.terms:
            truth = graph.variable(term.boolean)
            if term.negated:
                truth = graph.add("not", (truth,))
                truth = truth if around is None else graph.add("and", (around, truth))
            yield disjunction, term, truth
            yield from indicators(graph, term.scope, truth)


def with_costs(graph: Graph, root: Scope, objective: int, maximize: bool) -> int:
    """The objective and the costs of the selected terms, as one formula."""
    costs = [
        _charge(graph, term.cost, truth)
        for _, term, truth in indicators(graph, root)
        if term.cost is not None
    ]
    costs = [graph.add("neg", (cost,)) for cost in costs] if maximize else costs
    return graph.add("sum", (objective, *costs)) if costs else objective


def _charge(graph: Graph, cost: int, truth: int) -> int:
    """A cost that varies need not be defined outside its term, so it cannot be a factor."""
    if graph.nodes[cost].op == "const" and graph.nodes[truth].op == "var":
        return graph.add("mul", (cost, truth))
    return graph.add("if", (truth, cost, graph.constant(0)))
