"""Solve an instance, and hold the outcome against every point that is known to be feasible."""

import math
from dataclasses import dataclass

from gdpcli.bounding.witness import WitnessLostError
from gdpcli.limits import Limits
from gdpcli.model.checking.check import check, check_relatively
from gdpcli.options import Options
from gdpcli.reading import read_problem
from gdpcli.search.pipeline import search

PROVEN = ("optimal", "infeasible", "unbounded")

EXACT = 1e-12
"""A point that is off by more than this is feasible by the tolerance alone, and may rightly be cut off."""

SENSITIVITY = 1e3
"""How much objective a point is taken to gain for each unit of its violation."""


@dataclass(frozen=True)
class Known:
    """A point that has passed the model's check.

    The check lets any constraint be off by 1e-6, which is much if its terms are as small. So
    `violation` is relative to the terms alone.
    """

    point: tuple
    objective: float
    violation: float

    @property
    def margin(self):
        return (1e-6 + SENSITIVITY * self.violation) * max(1, abs(self.objective))


class Trial:
    def __init__(self, instance, candidates=()):
        self.instance = instance
        self.model = read_problem(instance.document()).model
        self.known = [known for known in map(self.checked, candidates) if known]
        if instance.planted:
            planted = self.checked(instance.planted)
            assert planted, "the planted point fails the check, so the file was misread"
            self.known.append(planted)
        self.known.sort(key=lambda known: instance.sign * known.objective)

    def checked(self, values):
        point = tuple(float(values[variable.name]) for variable in self.model.variables)
        verdict = check_relatively(self.model, point)
        return Known(point, verdict.objective, self.instance.violation(values)) if verdict.feasible else None

    def run(self, **settings):
        """The outcome, and what is wrong with it or None. The best exact point is the debug solution."""
        options = Options().updated(settings)
        witness = next((known.point for known in self.known if known.violation <= EXACT), None)
        try:
            outcome = search(self.model, options, Limits(options.time_limit), witness=witness)
        except WitnessLostError as error:
            names = [variable.name for variable in self.model.variables]
            return None, f"{error}; the witness is {dict(zip(names, witness, strict=True))}"
        return outcome, self.fault(outcome, options)

    def fault(self, outcome, options):
        return (
            self.fault_of_point(outcome)
            or self.fault_of_status(outcome, options)
            or self.fault_of_bound(outcome)
        )

    def fault_of_point(self, outcome):
        if outcome.point is None:
            return f"{outcome.status} without a point" if outcome.status in ("optimal", "unbounded") else None
        if violations := check(self.model, outcome.point).violations:
            return f"the point is infeasible: {violations[0].name} {violations[0].cause}"
        values = {variable.name: x for variable, x in zip(self.model.variables, outcome.point, strict=True)}
        actual = self.instance.value(values)
        if outcome.objective is not None and not math.isclose(
            actual, outcome.objective, rel_tol=1e-7, abs_tol=1e-7
        ):
            return f"the point is worth {actual}, not {outcome.objective}"
        return None

    def fault_of_status(self, outcome, options):
        if outcome.status == "infeasible" and self.known:
            return f"infeasible, but {self.known[0]} is feasible"
        if outcome.status == "unbounded" and not self.instance.unbounded:
            return "unbounded, but the objective is bounded by construction"
        if outcome.status == "optimal":
            allowed = max(options.abs_gap, options.gap * abs(outcome.objective))
            if outcome.bound is None or abs(outcome.objective - outcome.bound) > allowed * (1 + 1e-9):
                return f"optimal, but {outcome.objective} is far from the bound {outcome.bound}"
        return None

    def fault_of_bound(self, outcome):
        if outcome.bound is None or self.instance.sign * outcome.bound == -math.inf:
            return None
        if self.instance.unbounded:
            return f"the bound is {outcome.bound}, but the objective is unbounded"
        for known in self.known:
            if self.instance.sign * (outcome.bound - known.objective) > known.margin:
                return f"the bound {outcome.bound} excludes {known}"
        return None
