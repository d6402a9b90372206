"""Several searches that count as one run: they share its limits and its progress, and add up their effort."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from time import perf_counter

from gdpcli.events import Listener, Outcome, Progress, Stage, StageName
from gdpcli.limits import Limits
from gdpcli.model.problem import Model
from gdpcli.options import Options
from gdpcli.search.pipeline import search


class Searches:
    """Those that follow the `first`, which is of the model itself."""

    def __init__(self, first: Outcome, options: Options, limits: Limits, listener: Listener | None) -> None:
        self.done = [first]
        self.options, self.limits, self.listener = options, limits, listener
        self._started = perf_counter() - sum(stage.seconds for stage in first.stages)

    @property
    def nodes(self) -> int:
        return sum(each.nodes for each in self.done)

    def run(self, model: Model, limits: Limits | None = None) -> Outcome:
        """A variant is widened only if the model itself had to be."""
        seconds, nodes, most = perf_counter() - self._started, self.nodes, self.options.node_limit
        options = replace(self.options, node_limit=most and max(0, most - nodes), checkpoint=None)

        def follow(progress: Progress) -> None:
            if self.listener:
                self.listener(
                    replace(progress, seconds=seconds + progress.seconds, nodes=nodes + progress.nodes)
                )

        outcome = search(model, options, limits or self.limits, follow, widen=self.done[0].is_widened)
        self.done.append(replace(outcome, searched=None))
        return self.done[-1]

    def summed(self, outcome: Outcome) -> Outcome:
        """The outcome, with the effort and the warnings of all the searches."""
        warnings = dict.fromkeys(warning for each in (*self.done, outcome) for warning in each.warnings)
        return replace(outcome, warnings=tuple(warnings), nodes=self.nodes, stages=tuple(self._stages()))

    def _stages(self) -> Iterator[Stage]:
        """The objectives, bounds and percentages are those of the first search."""
        runs: dict[StageName, list[Stage]] = {}
        for each in self.done:
            for stage in each.stages:
                runs.setdefault(stage.name, []).append(stage)
        own = {stage.name: stage for stage in self.done[0].stages}
        for name, stages in runs.items():
            first = own.get(name, Stage(name, 0.0, None, None))
            totals: Counter[str] = Counter()
            for stage in stages:
                totals.update({key: value for key, value in stage.counts.items() if isinstance(value, int)})
            seconds = sum(stage.seconds for stage in stages)
            yield replace(first, seconds=seconds, counts={**first.counts, **totals})


class Portion(Limits):
    """A share of the time that is left. Its end stops one search, and only the whole's ends work by force."""

    def __init__(self, whole: Limits, share: float) -> None:
        super().__init__(share * whole.remaining(), whole.megabytes)
        self.whole = whole

    def check(self) -> None:
        self.whole.check()
        super().check()

    def remaining(self) -> float:
        return min(self.whole.remaining(), super().remaining())
