"""Variables in place of the operations that other solvers lack, with the constraints that define them."""

import math
from collections.abc import Iterator
from dataclasses import replace

from gdpcli.exchange.minlp.ranges import Ranges, rounded_up
from gdpcli.lifting.lift import IMPLICIT
from gdpcli.model.problem import Constraint, Model, Scope, Term, Variable
from gdpcli.reading.building.formulas import Formulas


def with_variables(model: Model) -> Model:
    """A `case` and a `floor` have their constraints already. A strict one loses its strictness here."""
    if not any(node.op in (*IMPLICIT, "lmtd") for node in model.graph.nodes):
        return model
    graph, variables = Formulas(model.graph), list(model.variables)
    root = _with_means(graph, model.root, [model.objective])
    rows = (row for scope in replace(model, root=root).scopes() for row in scope.constraints)
    ranges = Ranges(graph, lambda index: (variables[index].lower, variables[index].upper))
    for position in graph.below([side for row in rows for side in (row.left, row.right)]):
        op, operands, _ = graph.nodes[position]
        if op in (*IMPLICIT, "lmtd"):
            ends = [ranges(k) for k in (operands[1::2] if op == "case" else operands)]
            lower, upper = -rounded_up(-min(end for end, _ in ends)), rounded_up(max(end for _, end in ends))
            lower = max(lower, 0.0) if op == "lmtd" else lower
            lower = float(math.floor(lower)) if op == "floor" and math.isfinite(lower) else lower
            lower, upper = (lower, upper) if lower <= upper else (0.0, 0.0)  # it is nowhere defined
            graph.nodes[position] = graph.nodes[position]._replace(
                op="var", operands=(), number=len(variables)
            )
            variables.append(
                Variable(f"{op}#{len(variables)}", lower, upper, "integer" if op == "floor" else "continuous")
            )
    return replace(model, graph=graph, variables=tuple(variables), root=root)


def _with_means(graph: Formulas, scope: Scope, costs: list[int]) -> Scope:
    def within(term: Term) -> Term:
        return replace(term, scope=_with_means(graph, term.scope, [] if term.cost is None else [term.cost]))

    formulas = [*costs, *(side for row in scope.constraints for side in (row.left, row.right))]
    cases = {k for k in graph.below(formulas) if graph.nodes[k].op == "case"}
    means = [k for k in graph.below(formulas, leaves=cases) if graph.nodes[k].op == "lmtd"]
    rows = [row for mean in means for row in _log_mean(graph, mean)]
    choices = [replace(choice, terms=tuple(map(within, choice.terms))) for choice in scope.disjunctions]
    return replace(scope, constraints=(*scope.constraints, *rows), disjunctions=tuple(choices))


def _log_mean(graph: Formulas, mean: int) -> Iterator[Constraint]:
    """Where a = b the equation says nothing, but the geometric and the arithmetic mean meet."""
    a, b = graph.nodes[mean].operands
    log_a, log_b = (graph.build("log", [each]) for each in (a, b))
    product = graph.build("mul", (mean, graph.weighted([(1.0, log_a), (-1.0, log_b)])))
    yield Constraint(f"lmtd#{mean}", product, "==", graph.weighted([(1.0, a), (-1.0, b)]))
    yield Constraint(f"lmtd#{mean}.least", graph.build("mul", (mean, mean)), ">=", graph.build("mul", (a, b)))
    yield Constraint(f"lmtd#{mean}.most", mean, "<=", graph.weighted([(0.5, a), (0.5, b)]))
