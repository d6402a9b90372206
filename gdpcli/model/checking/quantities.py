"""What a point makes of the named expressions, and of the parts of the objective."""

import math
from collections import defaultdict
from collections.abc import Sequence

from gdpcli.model.checking.rounding import RoundingEvaluator
from gdpcli.model.checking.selection import selection_at
from gdpcli.model.problem import Model


def quantities(model: Model, point: Sequence[float]) -> tuple[dict[str, float], dict[str, float]]:
    """The expressions, which are NaN where undefined; and the costs, which add up to the objective."""
    written, value = model.written, _evaluator(model, point)
    costs: dict[str, float] = defaultdict(float)
    for name, formula in written.summands or [("objective", written.objective)]:
        if written.graph.nodes[formula] != ("const", (), 0):
            costs[name] += value(formula)
    for choice in selection_at(written, point):
        for term in choice.terms:
            if term.cost is not None:
                costs[term.name] += model.sign * value(term.cost)
    return {name: value(formula) for name, formula in written.expressions}, dict(costs)


def objective_values(model: Model, point: Sequence[float]) -> list[float]:
    """Of a model with several objectives. One that is undefined is NaN."""
    value = RoundingEvaluator(model, point)
    return [value(each.formula) for each in model.objectives]


def _evaluator(model: Model, point: Sequence[float]) -> RoundingEvaluator:
    """Each condition and curve that is in force has the value of the branch that the solver took."""
    value, nodes = RoundingEvaluator(model, point), model.graph.nodes
    if model.branchings:
        value.evaluate(range(len(nodes)))
        cases = ((int(node.number), value(k)) for k, node in enumerate(nodes) if node.op == "case")
        if taken := {position: x for position, x in cases if not math.isnan(x)}:
            value.correct(taken)
    return value
