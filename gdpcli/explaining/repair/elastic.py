"""The elastic model, whose sides and bounds give way at a price, and the model after some changes."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import count

from gdpcli.explaining.objective_domain import objective_domain
from gdpcli.explaining.repair.sides import Side, with_right_sides
from gdpcli.explaining.repair.targets import ENDS, Target
from gdpcli.infeasibility import End, decimal_sum
from gdpcli.model.checking.domains import domain_rows
from gdpcli.model.checking.rounding import additive_terms
from gdpcli.model.graph import Graph
from gdpcli.model.problem import Constraint, Disjunction, Model, Scope, Variable

DIRECTIONS = {"<=": (1.0,), ">=": (-1.0,), "==": (1.0, -1.0), "upper": (1.0,), "lower": (-1.0,)}
"""The signs of the changes that can help."""

type Amounts = dict[Target, float]


class Elastic:
    """Each target has a slack variable for each of its directions. These follow the model's own variables."""

    def __init__(self, written: Model, sides: Sequence[Side], weights: Mapping[Target, float]) -> None:
        self.written = written
        least = min(weights.values(), default=1.0)
        self.weights = {target: weight / least for target, weight in weights.items()}
        """The least is 1, so that the absolute gap is never more than that much of a change."""
        self.slacks = [
            (target, sign)
            for target in weights
            for sign in DIRECTIONS[target.end or sides[target.position].constraint.relation]
        ]

    def model(self, reach: float) -> Model:
        """It has every repair in which no change of a bound, times its weight, exceeds the `reach`."""
        written, graph, variables = self.written, self.written.graph.copy(), list(self.written.variables)
        shifts, costs = dict[Target, list[int]](), list[int]()
        for target, sign in self.slacks:
            slack, most = graph.variable(len(variables)), reach / self.weights[target]
            variables.append(Variable(f"change {len(costs) + 1}", 0.0, most if target.end else math.inf))
            shifts.setdefault(target, []).append(slack if sign > 0 else graph.add("neg", (slack,)))
            costs.append(graph.add("mul", (graph.constant(self.weights[target]), slack)))
        rows = objective_domain(written, graph)
        for target, shift in shifts.items():
            if target.end:
                rows.append(self._loosen(target, shift[0], reach, graph, variables))
        root = _without_costs(_shifted(written.root, graph, lambda target: shifts.get(target, [])), graph)
        root = replace(root, constraints=(*root.constraints, *rows))
        objective = graph.add("sum", tuple(costs)) if costs else graph.constant(0)
        return Model(written.name, graph, tuple(variables), root, objective, sequences=written.sequences)

    def amounts(self, point: Sequence[float]) -> Amounts:
        """A bound moves just as far as its variable has gone."""
        found: Amounts = {}
        for (target, sign), slack in zip(self.slacks, point[len(self.written.variables) :], strict=False):
            if target.end:
                bound = getattr(self.written.variables[target.position], target.end)
                slack = max(0.0, sign * (point[target.position] - bound))
            found[target] = found.get(target, 0.0) + sign * slack
        return {target: amount for target, amount in found.items() if amount}

    def _loosen(
        self, target: Target, shift: int, reach: float, graph: Graph, variables: list[Variable]
    ) -> Constraint:
        """The bound becomes a constraint."""
        variable, most = variables[target.position], reach / self.weights[target]
        if target.end == "upper":
            bound, variables[target.position] = variable.upper, replace(variable, upper=variable.upper + most)
        else:
            bound, variables[target.position] = variable.lower, replace(variable, lower=variable.lower - most)
        x, right = graph.variable(target.position), graph.add("sum", (graph.constant(bound), shift))
        return Constraint(f"{variable.name}.{target.end}", x, "<=" if target.end == "upper" else ">=", right)


def changed(written: Model, amounts: Amounts, start: Sequence[float]) -> Model:
    graph, variables = written.graph.copy(), []
    for j, (each, x) in enumerate(zip(written.variables, start, strict=False)):
        lower, upper = (_moved(each, j, end, amounts) for end in ENDS)
        variables.append(replace(each, lower=lower, upper=upper, start=min(max(x, lower), upper)))
    root = _shifted(written.root, graph, lambda key: [graph.constant(amounts[key])] if key in amounts else [])
    return replace(written, graph=graph, variables=tuple(variables), root=root)


def _moved(variable: Variable, index: int, end: End, amounts: Amounts) -> float:
    bound: float = getattr(variable, end)
    amount = amounts.get(Target(index, end))
    return decimal_sum(bound, amount) if amount else bound


def _shifted(root: Scope, graph: Graph, shift: Callable[[Target], list[int]]) -> Scope:
    positions = count()

    def right_side(row: Constraint, _is_global: bool) -> int:
        terms = shift(Target(next(positions)))
        return graph.add("sum", (*additive_terms(graph, row.right), *terms)) if terms else row.right

    return with_right_sides(root, graph, right_side)


def _without_costs(scope: Scope, graph: Graph) -> Scope:
    def disjunction(choice: Disjunction) -> Disjunction:
        terms = []
        for term in choice.terms:
            inner = _without_costs(term.scope, graph)
            rows = (*inner.constraints, *domain_rows(graph, term.cost, f"the cost of {term.name}"))
            terms.append(replace(term, scope=replace(inner, constraints=rows), cost=None))
        return replace(choice, terms=tuple(terms))

    return replace(scope, disjunctions=tuple(map(disjunction, scope.disjunctions)))
