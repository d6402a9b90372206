"""Warns where a formula without a value, and nothing else, rules something out."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from gdpcli.events import Outcome
from gdpcli.limits import Limits, Stop
from gdpcli.model.checking.domains import is_partial
from gdpcli.model.conditions.rewriting import with_disjunctions
from gdpcli.model.graph import Graph
from gdpcli.model.problem import Constraint, Model, Scope, Term
from gdpcli.options import Options
from gdpcli.search.caveats import listing
from gdpcli.search.presolving import prepare_model
from gdpcli.search.run import Run

MOST_TERMS = 5  # with a warning each


def warnings(model: Model, outcome: Outcome, limits: Limits) -> Iterator[str]:
    written = model.written
    if names := list(_spelled_means(written)):
        yield (
            f"(a - b)/log(a/b) is undefined where a = b, which rules such points out, in {listing(names)}; "
            "lmtd(a, b) has the value a there"
        )
    with suppress(Stop):
        yield from _of_terms(written, outcome.ruled_out, limits) if outcome.ruled_out else ()


def _spelled_means(model: Model) -> Iterator[str]:
    graph = model.graph
    quotients = (k for k, node in enumerate(graph.nodes) if node.op == "div")
    if means := {k for k in quotients if _is_mean(graph, *graph.nodes[k].operands)}:
        terms = (term for scope in model.scopes() for choice in scope.disjunctions for term in choice.terms)
        named = [("the objective", [model.objective])]
        named += [(row.name, [row.left, row.right]) for scope in model.scopes() for row in scope.constraints]
        named += [(f"the cost of {term.name}", [term.cost]) for term in terms if term.cost is not None]
        yield from (name for name, formulas in named if not means.isdisjoint(graph.below(formulas)))


def _is_mean(graph: Graph, top: int, bottom: int) -> bool:
    """Whether it divides by the logarithm of a ratio of what a difference above is made of."""
    op, operands, _ = graph.nodes[bottom]
    if op == "sum" and len(operands) == 2 and graph.nodes[operands[1]].op == "neg":
        logs = operands[0], graph.nodes[operands[1]].operands[0]
        is_ratio = all(graph.nodes[k].op == "log" for k in logs)
    else:
        is_ratio = op == "log" and graph.nodes[operands[0]].op == "div"
    if not is_ratio or all(graph.nodes[k].op != "sum" for k in graph.below((top,))):
        return False
    return set(graph.variables_in((bottom,))) <= set(graph.variables_in((top,)))


def _of_terms(model: Model, ruled_out: frozenset[str], limits: Limits) -> Iterator[str]:
    """Presolve rejects such a term if its formulas need only be defined, and not if they are left out."""
    terms = (term for scope in model.scopes() for choice in scope.disjunctions for term in choice.terms)
    suspects = {
        term.name: rows for term in terms if term.name in ruled_out and (rows := _partial(model, term))
    }

    def rejected(are_defined: bool) -> frozenset[str]:
        variant = with_disjunctions(replace(model, root=_without(model.root, suspects, are_defined)), limits)
        prepare_model(run := Run(variant, Options(basic_steps="off"), limits), thorough=False)
        return run.ruled_out

    found = suspects and (undefined := rejected(True) & suspects.keys()) and undefined - rejected(False)
    for name in [name for name in suspects if name in (found or ())][:MOST_TERMS]:
        names = listing(row.name for row in suspects[name])
        yield f"the term {name} is ruled out only because a formula is undefined there: see {names}"


def _partial(model: Model, term: Term) -> list[Constraint]:
    """What may be undefined in a term. Its cost is given as ``cost == cost``."""
    graph, rows = model.graph, list(term.scope.constraints)
    rows += [] if term.cost is None else [Constraint("its cost", term.cost, "==", term.cost)]
    return [r for r in rows if any(is_partial(graph, graph.nodes[k]) for k in graph.below((r.left, r.right)))]


def _without(scope: Scope, suspects: dict[str, list[Constraint]], are_defined: bool) -> Scope:
    def changed(term: Term) -> Term:
        inner, rows = _without(term.scope, suspects, are_defined), suspects.get(term.name, [])
        kept = [row for row in inner.constraints if row not in rows]
        kept += [
            Constraint(r.name, side, "==", side) for r in rows if are_defined for side in (r.left, r.right)
        ]
        return replace(term, scope=replace(inner, constraints=tuple(kept)), cost=None)

    choices = [replace(choice, terms=tuple(map(changed, choice.terms))) for choice in scope.disjunctions]
    return replace(scope, disjunctions=tuple(choices))
