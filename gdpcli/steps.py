"""The steps of a solve: the search, and then what explains it. Each leaves a snapshot behind."""

from collections.abc import Sequence
from dataclasses import replace

from gdpcli.events import UNFINISHED, Outcome, Progress
from gdpcli.explaining import undefined
from gdpcli.limits import Limits, Send
from gdpcli.model.problem import Model
from gdpcli.options import Options
from gdpcli.search import pipeline
from gdpcli.snapshot import Snapshot
lazy from gdpcli.explaining import conflict, repair
lazy from gdpcli.explaining.prices import seconds_to_price
lazy from gdpcli.explaining.tied_prices import prices_near
lazy from gdpcli.studies import pareto
lazy from gdpcli.studies.lexicographic import in_order
lazy from gdpcli.studies.searches import Searches
lazy from gdpcli.studies.solution_pool import best_selections


class Steps:
    """It sends each `Progress` and each `Snapshot`. `solutions` is the number of selections to list, or 0."""

    def __init__(
        self, model: Model, options: Options, limits: Limits, solutions: int, first: Snapshot, send: Send
    ) -> None:
        self.model = model
        self.options = options
        self.limits = limits
        self.solutions = solutions
        self.snapshot = first
        self.send = send

    def take(self, explain: bool) -> Snapshot:
        model, options, limits = self.model, self.options, self.limits
        self.snapshot = self.snapshot._replace(owes_prices=explain)
        self.send(self.snapshot)
        with limits.reserving(seconds_to_price(model) if explain else 0.0):
            outcome, selections = self._go_on(first := self._first_search())
        self._keep(outcome, selections)
        if explain and outcome.point is not None:
            optimum = first.point if model.objectives and first.point else outcome.point
            prices = prices_near(model, outcome.point, optimum, options, limits)
            self.snapshot = self.snapshot.with_prices(prices)
        return self.snapshot

    def _first_search(self) -> Outcome:
        model, options, limits = self.model, self.options, self.limits
        own = pareto.share_for(limits, options.pareto) if options.pareto else limits
        outcome = pipeline.search(model, options, own, self._keep_progress)
        is_in_vain = options.pareto and outcome.status == "time_limit" and outcome.point is None
        if is_in_vain and limits.remaining() > 0:
            outcome = pipeline.search(model, options, limits, self._keep_progress)  # a front needs a start
        self._keep_search(outcome)
        if outcome.status == "infeasible":
            outcome = replace(outcome, conflict=conflict.explain(model, outcome, options, limits))
            self._keep_search(outcome)
        if outcome.status == "infeasible" and options.repair:
            for found in repair.repairs(model, options, limits, self._pass_on, self._break_ties):
                outcome = replace(outcome, repair=found)
                self._keep_search(outcome)
        warnings = (*outcome.warnings, *undefined.warnings(model, outcome, limits))
        return replace(outcome, warnings=warnings, searched=None)

    def _go_on(self, first: Outcome) -> tuple[Outcome, list[Outcome] | None]:
        """The searches that follow the first. Returns how the whole ended, and its selections or front."""
        model, options = self.model, self.options
        if not (self.solutions or model.objectives):
            return first, None
        searches = Searches(first, options, self.limits, self._pass_on)
        if options.pareto:
            return pareto.Front(searches, model, options.pareto, self._keep).trace()
        best = searches.summed(in_order(searches, model, first, keep=self._keep_search))
        if not self.solutions:
            return best, None
        return best_selections(searches, model, best, self.solutions, self._keep)

    def _break_ties(self, model: Model, best: Outcome) -> Outcome:
        return in_order(Searches(best, self.options, self.limits, self._pass_on), model, best)

    def _keep_progress(self, progress: Progress) -> None:
        if progress.outcome is not None:
            self._keep_search(progress.outcome, replace(progress, outcome=None))
        self._pass_on(progress)

    def _pass_on(self, progress: Progress) -> None:
        self.send(replace(progress, outcome=None))

    def _keep_search(self, outcome: Outcome, progress: Progress | None = None) -> None:
        """Of the first search. While more are due, its optimum is not the end."""
        if outcome.status == "optimal" and self.model.objectives:
            outcome = replace(outcome, status=UNFINISHED)
        selections = [] if outcome.point is None or outcome.status == "unbounded" else [outcome]
        if outcome.status == "optimal" and self.solutions > 1:
            outcome = replace(outcome, status=UNFINISHED)
        self._keep(outcome, selections if self.solutions or self.options.pareto else None, progress)

    def _keep(
        self, outcome: Outcome, selections: Sequence[Outcome] | None, progress: Progress | None = None
    ) -> None:
        """The outcomes go without their models, which would take long to send."""
        listed = None if selections is None else [replace(each, searched=None) for each in selections]
        outcome = replace(outcome, searched=None)
        self.snapshot = self.snapshot._replace(outcome=outcome, progress=progress, selections=listed)
        self.send(self.snapshot)
