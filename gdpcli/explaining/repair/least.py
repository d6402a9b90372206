"""Two searches: for the least weighted sum of changes, and then for the best plan under those changes."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

from gdpcli.events import Listener, Outcome
from gdpcli.explaining.repair.elastic import Amounts, Elastic, changed
from gdpcli.explaining.repair.sides import sides_of
from gdpcli.explaining.repair.targets import Target, weights_of
from gdpcli.infeasibility import Change, Repair
from gdpcli.limits import Limits, Stop
from gdpcli.model.checking.check import Judge
from gdpcli.model.conditions.completion import completed, with_branches
from gdpcli.model.conditions.rewriting import with_disjunctions
from gdpcli.model.problem import Model
from gdpcli.options import Options
from gdpcli.search.pipeline import search

REACHES = 10.0, 1e4, math.inf
"""Times the size of the bounds that may move. The relaxations are far better while there is some limit."""
FOR_THE_PLAN = 1 / 3  # of the time that is left
DIGITS = 7, 10, 13  # to which the changes are rounded, if the plan stays feasible

NO_REPAIR = "no change of the named parts makes the model feasible"
CUT_SHORT = "the search was cut short"


class Plan(NamedTuple):
    """Some changes, the model after them, and a point that its judge accepts."""

    amounts: Amounts
    model: Model
    point: Sequence[float]
    objective: float


def repairs(model: Model, options: Options, limits: Limits, listener: Listener | None) -> Iterator[Repair]:
    """Each is the answer in case the run is ended before the next."""
    yield Repair("unproven", f"no repair was found: {CUT_SHORT}")
    repairer = Repairer(model, replace(options, checkpoint=None), limits, listener)
    try:
        with _sooner(limits, FOR_THE_PLAN):
            least = repairer.least_change()
    except Stop as stop:
        least = Outcome(stop.status, stop.message)
    if least.point is None:
        is_proven = least.status == "infeasible"
        yield Repair(least.status, NO_REPAIR if is_proven else f"no repair was found: {least.message}")
    elif (plan := repairer.plan_at(least.point)) is None:
        yield Repair("unproven", "no repair was found: the least changes leave no plan within the tolerance")
    else:
        yield repairer.repair(plan, least, Outcome("unproven", CUT_SHORT))
        best = search(plan.model, repairer.options, limits, listener)
        if best.point and best.objective is not None:
            if best.status == "optimal" or model.sign * best.objective < model.sign * plan.objective:
                plan = plan._replace(point=best.point, objective=best.objective)
        elif best.status == "infeasible":
            best = Outcome("unproven", "the changes leave room only within the tolerance")
        yield repairer.repair(plan, least, best)


@contextmanager
def _sooner(limits: Limits, share: float) -> Iterator[None]:
    """The supervisor is not told, since it would end the whole run at the earlier time."""
    reserve = share * max(0.0, limits.remaining()) if limits.deadline < math.inf else 0.0
    limits.deadline -= reserve
    try:
        yield
    finally:
        limits.deadline += reserve


class Repairer:
    def __init__(self, model: Model, options: Options, limits: Limits, listener: Listener | None) -> None:
        self.model, self.written = model, model.written
        self.options, self.limits, self.listener = options, limits, listener
        self.sides = sides_of(self.written)
        self.elastic = Elastic(self.written, self.sides, weights_of(self.written, self.sides, options.repair))

    def least_change(self) -> Outcome:
        """A search within some reach sees every repair whose weighted sum is no larger.

        So its optimum is the least of all if it is within the reach. Otherwise it is the next reach.
        """
        moving = (self.written.variables[target.position] for target in self.elastic.weights if target.end)
        ends = [abs(end) for each in moving for end in (each.lower, each.upper) if math.isfinite(end)]
        for reach in [factor * max(1.0, *ends) for factor in REACHES] if ends else [math.inf]:
            found = self._within(reach)
            if found.status != "infeasible":
                break
        if found.objective is None or found.objective <= reach:
            return found
        found = replace(found, bound=min(reach, found.bound or 0.0))
        if found.status != "optimal":
            return found
        further = self._within(2 * (found.objective or 0.0))
        if further.status == "optimal" or (further.objective or math.inf) < (found.objective or 0.0):
            return further
        return replace(found, status="unproven" if further.status == "infeasible" else further.status)

    def plan_at(self, point: Sequence[float]) -> Plan | None:
        """The changes lose the solvers' noise, as far as the point stays as feasible without it."""
        exact = self.elastic.amounts(point)
        largest = max(map(abs, exact.values()), default=0.0)
        plans = []
        for digits in (*DIGITS, 17):
            noise = min(self.options.feas_tol, largest * 10.0**-digits)
            amounts = {key: float(f"{x:.{digits}g}") for key, x in exact.items() if abs(x) > noise}
            model = with_disjunctions(changed(self.written, amounts, point), Limits())
            starts = [each.start or 0.0 for each in model.written.variables]
            whole = completed(model, starts, None, self.options, Limits())
            if (verdict := Judge(model, self.options)(whole)).feasible:
                plans.append(Plan(amounts, model, whole, verdict.objective))
                if not verdict.is_strained:
                    break
        return plans[-1] if plans else None

    def repair(self, plan: Plan, least: Outcome, best: Outcome) -> Repair:
        doubts = []
        if least.status != "optimal":
            share = max(0.0, least.bound or 0.0) / (least.objective or 1.0)
            lower = f", though not below {math.floor(100 * share)}% of these" if share >= 0.01 else ""
            doubts.append(f"smaller changes may be enough{lower} ({least.message or least.status})")
        if best.status == "unbounded":
            doubts.append("under these changes the objective is unbounded")
        elif best.status != "optimal":
            bound = (
                f", up to {best.bound:.7g}" if best.bound is not None and math.isfinite(best.bound) else ""
            )
            doubts.append(f"a better plan may exist{bound} ({best.message or best.status})")
        status = best.status if least.status == "optimal" else least.status
        steps = tuple(
            self._change(target, amount) for target, amount in sorted(plan.amounts.items(), key=_order)
        )
        point = self._in_the_model(plan.point)
        return Repair(status, "; ".join(doubts), steps, least.status == "optimal", plan.objective, point)

    def _within(self, reach: float) -> Outcome:
        elastic = with_disjunctions(self.elastic.model(reach), self.limits)
        return search(elastic, self.options, self.limits, self.listener)

    def _change(self, target: Target, amount: float) -> Change:
        if target.end:
            variable = self.written.variables[target.position]
            return Change(f"{variable.name}.{target.end}", amount, getattr(variable, target.end), target.end)
        label, constraint, _ = self.sides[target.position]
        op, _, number = self.written.graph.nodes[constraint.right]
        return Change(label, amount, float(number) if op == "const" else None)

    def _in_the_model(self, point: Sequence[float]) -> tuple[float, ...]:
        """The changed model has hidden Booleans of its own."""
        values = list(point[: len(self.written.variables)])
        if self.model.original is None:
            return tuple(values)
        hidden = [0.0] * (len(self.model.variables) - len(values))
        return tuple(with_branches(Judge(self.model, self.options), values + hidden))


def _order(item: tuple[Target, float]) -> tuple[bool, int]:
    return item[0].end is not None, item[0].position
