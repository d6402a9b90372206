"""What a report page shows beyond the result: the model, and the course of the search."""

from typing import NamedTuple

from gdpcli.events import Outcome, Progress
from gdpcli.limits import Limits
from gdpcli.model.problem import Model
from gdpcli.result import Result

MOST_SAMPLES = 1000  # of the search's course; about one for each pixel of the chart


class Sample(NamedTuple):
    seconds: float
    objective: float | None
    bound: float | None


class History:
    """The best objective and the bound over time. A long search is thinned, so that this stays small."""

    def __init__(self) -> None:
        self.samples: list[Sample] = []
        self.ended_at: float | None = None
        self._pause = 0.0

    def update(self, progress: Progress) -> None:
        last = self.samples[-1] if self.samples else Sample(0.0, None, None)
        if self.ended_at is None and last.objective is not None and progress.objective is None:
            self.ended_at = progress.seconds  # the search for a further selection has begun
        is_due = progress.improved or progress.seconds >= last.seconds + self._pause
        if self.ended_at is not None or not is_due:
            return
        self.samples.append(Sample(progress.seconds, progress.objective, progress.bound))
        if len(self.samples) > MOST_SAMPLES:
            del self.samples[1::2]
            self._pause = 2 * progress.seconds / MOST_SAMPLES

    def ending_in(self, result: Result) -> list[Sample]:
        return [*self.samples, Sample(self.ended_at or result.seconds, result.objective, result.bound)]


class Details(NamedTuple):
    result: Result
    model: Model
    outcome: Outcome
    history: History
    limits: Limits | None = None
    """What is left of them for making the page."""
