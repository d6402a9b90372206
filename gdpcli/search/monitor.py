"""Keeps each stage's time and counts, and tells the listener how the search stands."""

import math
from collections import defaultdict
from collections.abc import Callable
from time import perf_counter
from typing import NamedTuple

from gdpcli.events import Listener, Outcome, Progress, Stage, StageName

INTERVAL = 0.1  # seconds between reports; often enough for a live table


class Standing(NamedTuple):
    """The objective and the bound are in the sense of minimisation."""

    nodes: int
    open_nodes: int
    objective: float
    bound: float


class Monitor:
    def __init__(self, sign: int, standing: Callable[[], Standing], listener: Listener | None) -> None:
        self.sign = sign
        self.standing = standing
        self.listener = listener
        self.outcome_so_far: Callable[[], Outcome] | None = None
        self.reported_bound = -math.inf
        self.blocks = ""
        """What the model has been found to fall into."""
        self.started = self.entered = self.reported = perf_counter()
        self.stage: StageName = "presolve"
        self.seconds: dict[StageName, float] = {"presolve": 0.0}
        self.counts: dict[StageName, dict[str, float]] = defaultdict(dict)
        self.left_at: dict[StageName, Standing] = {}

    def enter(self, stage: StageName) -> None:
        if stage != self.stage:
            self.close()
            self.stage = stage
            if stage not in self.seconds:
                self.seconds[stage] = 0.0
                self.report()

    def close(self) -> None:
        now = perf_counter()
        self.seconds[self.stage] += now - self.entered
        self.entered = now
        self.left_at[self.stage] = self.standing()

    def count(self, name: str, amount: float = 1) -> None:
        counts = self.counts[self.stage]
        counts[name] = counts.get(name, 0) + amount

    def tick(self) -> None:
        if self.listener and perf_counter() > self.reported + INTERVAL:
            self.report()

    def note_bound(self, is_at_root: bool) -> None:
        """The next step may never return, so the first bound and those of the root are reported at once."""
        is_urgent = self.listener and (is_at_root or self.reported_bound == -math.inf)
        if is_urgent and self.standing().bound > self.reported_bound:
            self.report()
        else:
            self.tick()

    def report(self, improved: bool = False) -> None:
        if self.listener:
            stages = self.stages()
            nodes, open_nodes, objective, bound = self.left_at[self.stage]
            self.reported, self.reported_bound = perf_counter(), bound
            elapsed = self.reported - self.started
            values = self.for_user(objective), self.for_user(bound)
            outcome = self.outcome_so_far() if self.outcome_so_far else None
            self.listener(
                Progress(
                    self.stage, elapsed, nodes, open_nodes, *values, improved, stages, outcome, self.blocks
                )
            )

    def stages(self) -> tuple[Stage, ...]:
        """They take turns, so a later one may have run less recently. The last has the present figures."""
        self.close()
        now, objective, bound, stages = self.left_at[self.stage], math.inf, -math.inf, []
        for number, (name, seconds) in enumerate(self.seconds.items(), 1):
            last = now if number == len(self.seconds) else self.left_at[name]
            objective = max(min(objective, last.objective), now.objective)
            bound = min(max(bound, last.bound), now.bound)
            figures = self.for_user(objective), self.for_user(bound)
            stages.append(Stage(name, seconds, *figures, dict(self.counts[name])))
        return tuple(stages)

    def for_user(self, value: float) -> float | None:
        return self.sign * value + 0.0 if math.isfinite(value) else None
