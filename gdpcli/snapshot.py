"""What a solve has found so far. It is taken only where the state is whole, so it can outlive the solve."""

from collections.abc import Sequence
from dataclasses import replace
from time import perf_counter
from typing import Any, NamedTuple

from gdpcli.events import UNFINISHED, Outcome, Progress
from gdpcli.limits import Limits, Stop
from gdpcli.model.problem import Model
from gdpcli.options import Options
from gdpcli.result import Result, result_of, solution_of
from gdpcli.supervision.processes import CrashError
lazy from gdpcli.explaining import undefined
lazy from gdpcli.explaining.prices import Prices, prices_at, without_prices

EARLIER_SAVE = "the search had to be ended by force, so the checkpoint may be that of an earlier moment"


class Snapshot(NamedTuple):
    """`started` is the clock at the start of the search, and `progress` the report that gave the outcome.

    `selections` are the best ones, or the points of a front.
    """

    started: float
    outcome: Outcome = Outcome(UNFINISHED)
    progress: Progress | None = None
    selections: Sequence[Outcome] | None = None
    constraints: dict[str, dict[str, Any]] | None = None
    reduced_costs: dict[str, float] | None = None
    owes_prices: bool = False

    def with_prices(self, prices: Prices) -> Snapshot:
        outcome = replace(self.outcome, warnings=(*prices.warnings, *self.outcome.warnings))
        return self._replace(
            outcome=outcome,
            constraints=prices.constraints,
            reduced_costs=prices.reduced_costs,
            owes_prices=False,
        )

    def result(self, model: Model, file: str, options: Options) -> Result:
        result = result_of(self.outcome, model, file, perf_counter() - self.started, options)
        listed = None if self.selections is None else [solution_of(each, model) for each in self.selections]
        result = replace(result, constraints=self.constraints, reduced_costs=self.reduced_costs)
        if options.pareto:  # a point's bound would speak of its own cap
            return replace(
                result, front=[{k: x for k, x in each.items() if k != "bound"} for each in listed or ()]
            )
        return replace(result, solutions=listed)

    def ended_by(self, cause: Stop | CrashError, model: Model, options: Options) -> Snapshot:
        """As the last word of a solve that did not come back. A crash that left nothing is raised."""
        ended, point = self._ended_by(cause, model, options), self.outcome.point
        if point is None or not self.owes_prices:
            return ended
        # Nothing guards this process, so it does not retry what may have hung, crashed or taken the memory.
        if self.outcome.status == UNFINISHED and ended.outcome.status in ("time_limit", "interrupted"):
            return ended.with_prices(prices_at(model, point, options, Limits(0)))
        return ended.with_prices(without_prices("the solve had to be ended before they were found"))

    def _ended_by(self, cause: Stop | CrashError, model: Model, options: Options) -> Snapshot:
        outcome = self.outcome
        status, message = (
            (cause.status, cause.message) if isinstance(cause, Stop) else ("unproven", str(cause))
        )
        warnings = list(undefined.warnings(model, Outcome(status), Limits()))
        if isinstance(cause, CrashError):
            if outcome.status == UNFINISHED and outcome.point is None and outcome.bound is None:
                raise cause
            warnings.append(_of_crash(cause))
        if outcome.status == UNFINISHED:
            outcome = replace(self._timed(), status=status, message=message + outcome.message)
            warnings += [] if options.checkpoint is None else [EARLIER_SAVE]
        outcome = replace(outcome, warnings=tuple(dict.fromkeys((*outcome.warnings, *warnings))))
        if self.selections is None:
            return self._replace(outcome=outcome)
        selections = [
            replace(each, status=status) if each.status == UNFINISHED else each for each in self.selections
        ]
        return self._replace(outcome=outcome, selections=selections)

    def _timed(self) -> Outcome:
        """The outcome, with the time since it was reported added to the stage that was running."""
        if self.progress is None:
            return self.outcome
        name, since = self.progress.stage, perf_counter() - self.started - self.progress.seconds
        stages = (
            replace(stage, seconds=stage.seconds + since) if stage.name == name else stage
            for stage in self.outcome.stages
        )
        return replace(self.outcome, stages=tuple(stages))


def _of_crash(crash: CrashError) -> str:
    advice = "the system may have run out of memory" if crash.was_killed else "please report this bug"
    return f"the result is what had been found when {crash}; {advice}"
