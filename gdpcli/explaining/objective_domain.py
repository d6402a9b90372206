"""What a point must give a value to for the objectives' sake, whichever constraints hold."""

from gdpcli.model.checking.domains import domain_rows
from gdpcli.model.conditions.rewriting import CONDITIONAL
from gdpcli.model.graph import Graph
from gdpcli.model.problem import Constraint, Model


def objective_domain(written: Model, graph: Graph) -> list[Constraint]:
    """The first objective, and the conditions, curves and tables of the later ones.

    Those become disjunctions of the model, so they hold from the first search on.
    """
    later = [each.formula for each in written.objectives[1:]]
    choices = {k for k in graph.below(later) if graph.nodes[k].op in CONDITIONAL}
    outermost = [k for k in graph.below(later, leaves=choices) if k in choices]
    return [row for k in (written.objective, *outermost) for row in domain_rows(graph, k, "the objective")]
