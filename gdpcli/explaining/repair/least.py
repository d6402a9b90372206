"""Two searches: for the least weighted sum of changes, and then for the best plan under those changes."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from decimal import ROUND_HALF_EVEN, ROUND_UP, Context, Decimal
from typing import NamedTuple

from gdpcli.errors import ProblemError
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
NOISE = 1e-6  # of the largest change
FEW_DIGITS, MORE_DIGITS, ALL_DIGITS = 7, 10, 13  # of a change, as far as the plan stays feasible

NO_REPAIR = "no change of the named parts makes the model feasible"
WITHOUT_BOUNDS = "no moderate move of the bounds is enough, and without them nothing could be proven"
CUT_SHORT = "the search was cut short"


class Plan(NamedTuple):
    """Some changes, the model after them, and a point that its judge accepts."""

    amounts: Amounts
    model: Model
    point: Sequence[float]
    objective: float
    is_strained: bool


def repairs(
    model: Model,
    options: Options,
    limits: Limits,
    listener: Listener | None,
    break_ties: Callable[[Model, Outcome], Outcome] = lambda _, best: best,
) -> Iterator[Repair]:
    """Each is the answer in case the run is ended before the next. `break_ties` is for later objectives."""
    yield Repair("unproven", f"no repair was found: {CUT_SHORT}")
    repairer = Repairer(model, replace(options, checkpoint=None), limits, listener)
    try:
        with _sooner(limits, FOR_THE_PLAN):
            least = repairer.least_change()
    except Stop as stop:
        least = Outcome(stop.status, stop.message)
    except ProblemError as error:  # with wider bounds, the model may have too many branches
        least = Outcome("unproven", error.diagnostics[0].cause)
    if least.point is None:
        why = NO_REPAIR if least.status == "infeasible" else f"no repair was found: {least.message}"
        yield Repair(least.status, "; ".join((why, *least.warnings)))
    elif (plan := repairer.plan_at(least.point)) is None:
        yield Repair("unproven", "no repair was found: the least changes leave no plan within the tolerance")
    else:
        yield repairer.repair(plan, least, Outcome("unproven", CUT_SHORT))
        best = break_ties(plan.model, search(plan.model, repairer.options, limits, listener))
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
        if ends and reach == math.inf and found.status == "unproven":
            return replace(found, message=WITHOUT_BOUNDS)
        if found.objective is None or found.objective <= reach:
            return found
        found = replace(found, bound=min(reach, found.bound or 0.0))
        if found.status != "optimal":
            return found
        further = self._within(2 * (found.objective or 0.0))
        if further.status == "optimal" or (further.objective or math.inf) < (found.objective or 0.0):
            return further
        status = "unproven" if further.status == "infeasible" else further.status
        return replace(found, status=status, message=further.message)

    def plan_at(self, point: Sequence[float]) -> Plan | None:
        """The changes lose the solvers' noise, as far as the point stays feasible without it."""
        exact = self.elastic.amounts(point)
        noise = min(self.options.feas_tol, NOISE * max(map(abs, exact.values()), default=0.0))
        real = {target: x for target, x in exact.items() if abs(x) > noise}
        short = {target: _rounded(x, FEW_DIGITS) for target, x in real.items()}
        for amounts in short, {target: self._ample(target, x) for target, x in real.items()}:
            if (plan := self._plan(amounts, point)) and not plan.is_strained:
                return plan
        return self._plan(real, point) or self._plan(exact, point)

    def repair(self, plan: Plan, least: Outcome, best: Outcome) -> Repair:
        status = best.status if least.status == "optimal" else least.status
        targets = sorted(plan.amounts, key=lambda target: (target.end is not None, target.position))
        steps = tuple(self._change(target, plan.amounts[target]) for target in targets)
        message, point = "; ".join(_doubts(least, best)), self._in_the_model(plan.point)
        return Repair(status, message, steps, least.status == "optimal", plan.objective, point)

    def _within(self, reach: float) -> Outcome:
        elastic = with_disjunctions(self.elastic.model(reach), self.limits)
        return search(elastic, self.options, self.limits, self.listener)

    def _ample(self, target: Target, amount: float) -> float:
        """Rounded away from 0, since a least change leaves no room to spare. An equation needs its digits."""
        amount = _rounded(amount, ALL_DIGITS)
        if not target.end and self.sides[target.position].constraint.relation == "==":
            return amount
        return _rounded(amount, MORE_DIGITS, ROUND_UP)

    def _plan(self, amounts: Amounts, point: Sequence[float]) -> Plan | None:
        """The limits are not heeded, since a repair that was found in time must not be lost."""
        model = with_disjunctions(changed(self.written, amounts, point), Limits())
        values = [each.start or 0.0 for each in model.written.variables]
        whole = completed(model, values, None, self.options, Limits())
        verdict = Judge(model, self.options)(whole)
        return (
            Plan(amounts, model, whole, verdict.objective, verdict.is_strained) if verdict.feasible else None
        )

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


def _rounded(amount: float, digits: int, rounding: str = ROUND_HALF_EVEN) -> float:
    """To so many significant digits, but never fewer than three decimals."""
    exact = Decimal(repr(float(amount)))
    return float(Context(max(digits, exact.adjusted() + 4), rounding).plus(exact))


def _doubts(least: Outcome, best: Outcome) -> Iterator[str]:
    if least.status != "optimal":
        share = max(0.0, least.bound or 0.0) / (least.objective or 1.0)
        lower = f", though none below {math.floor(100 * share)}% of these" if share >= 0.01 else ""
        yield f"smaller changes may be enough{lower} ({least.message or least.status})"
    if best.status == "unbounded":
        yield "under these changes the objective is unbounded"
    elif best.status != "optimal":
        is_known = best.bound is not None and math.isfinite(best.bound)
        bound = f", though none beyond {best.bound:.7g}" if is_known else ""
        yield f"a better plan may exist{bound} ({best.message or best.status})"
    proven = (each for each in (least, best) if each.status == "optimal")
    yield from dict.fromkeys(warning for each in proven for warning in each.warnings)
