"""From an untransformed Pyomo.GDP model, which is only read, to a `Model`."""

from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import pyomo.environ as pyo
from pyomo.core.base.block import BlockData
from pyomo.core.kernel.block import IBlock

from gdpcli.exchange.pyomo import choices
from gdpcli.exchange.pyomo.expressions import Expressions
from gdpcli.exchange.pyomo.layout import Choice, Region, lay_out
from gdpcli.exchange.pyomo.refusals import refusal
from gdpcli.exchange.pyomo.variables import Variables, sides_of
from gdpcli.limits import Limits, paused_collection
from gdpcli.model.conditions.rewriting import with_disjunctions
from gdpcli.model.problem import Constraint, Disjunction, Model, Proposition, Scope, Term
from gdpcli.reading.building.formulas import Formulas


@dataclass(frozen=True, slots=True)
class Translation:
    model: Model
    variables: Variables
    constraints: dict[str, Any]
    """Pyomo's, by the names that they have here."""
    objective: Any


def translate(model: Any, limits: Limits) -> Translation:
    """Raises `ProblemError` for whatever cannot be expressed."""
    if not isinstance(model, BlockData | IBlock):
        raise refusal(f"expected a Pyomo model, not a {type(model).__name__}")
    if isinstance(model, BlockData) and not model.is_constructed():
        raise refusal(f"the model {model.name} is abstract", "solve what its create_instance() returns")
    if not model.active:
        raise refusal(f"the model {model.name} is deactivated")
    with paused_collection():
        return _Translator(model, limits).translation()


class _Translator:
    def __init__(self, model: Any, limits: Limits) -> None:
        self.limits = limits
        self.regions = lay_out(model)
        self.root = self.regions[0]
        self.graph = Formulas()
        self.variables = Variables(self.graph, model, self.regions[1:])
        self.constraints: dict[Region, list[Constraint]] = {}
        self.logic: dict[Region, list[Proposition]] = {}
        self.components: dict[str, Any] = {}

    def translation(self) -> Translation:
        goal = self.objective()
        objective = self.graph.constant(0) if goal is None else self.formulas(self.root)(goal.expr, goal.name)
        for region in self.regions:
            self.fill(region)
        self.constraints[self.root] += self.graph.uncross(self.variables.all)
        block, root = self.root.block, self.scope(self.root)
        maximize = goal is not None and goal.sense == pyo.maximize
        name = (block.name or "unknown").strip("'")  # Pyomo quotes a name that has spaces
        model = Model(
            name,
            self.graph,
            tuple(self.variables.all),
            root,
            objective,
            maximize,
            getattr(block, "doc", "") or "",
        )
        return Translation(with_disjunctions(model, self.limits), self.variables, self.components, goal)

    def objective(self) -> Any:
        for region in self.regions[1:]:
            for goal in region.active(pyo.Objective):
                raise refusal(f"the objective {goal.name} is in a Disjunct", "move it to the model")
        goals = list(self.root.active(pyo.Objective))
        if len(goals) > 1:
            raise refusal(f"both {goals[0].name} and {goals[1].name} are active objectives", "keep only one")
        return goals[0] if goals else None

    def formulas(self, region: Region) -> Expressions:
        return Expressions(self.graph, partial(self.variables.formula, region=region), self.variables.all)

    @cached_property
    def all_variables(self) -> dict[int, Any]:
        return {id(each): each for each in self.root.block.component_data_objects(pyo.Var, descend_into=True)}

    def fill(self, region: Region) -> None:
        formula = self.formulas(region)
        self.constraints[region], self.logic[region] = [], []
        for constraint in region.active(pyo.Constraint):
            self.limits.check()
            if choices.is_marked(constraint):
                self.logic[region].append(choices.marked(constraint, formula, self.all_variables))
                continue
            name, (lower, body, upper) = self.variables.name_of(constraint), sides_of(constraint)
            self.components[name] = constraint
            self.constraints[region] += self.graph.between(name, lower, formula(body, name), upper)
        self.logic[region] += choices.statements(region, formula)
        for proposition in region.active(pyo.LogicalConstraint):
            self.limits.check()
            name = proposition.name
            self.logic[region].append(Proposition(name, formula.truth(formula(proposition.expr, name))))

    def scope(self, region: Region) -> Scope:
        terms = (term for choice in region.choices for term in choice.terms)
        ties = [tie for term in terms for tie in self.variables.ties(term)]
        disjunctions = tuple(map(self.disjunction, region.choices))
        return replace(
            self.graph.scope(self.constraints[region], [*self.logic[region], *ties]),
            disjunctions=disjunctions,
        )

    def disjunction(self, choice: Choice) -> Disjunction:
        booleans = self.variables.booleans
        terms = [
            Term(self.variables.name_of(term.block), booleans[term], self.scope(term))
            for term in choice.terms
        ]
        if choice.optional:
            terms.append(Term(f"not {terms[0].name}", terms[0].boolean, Scope(), negated=True))
        return Disjunction(choice.name, tuple(terms), choice.exclusive)
