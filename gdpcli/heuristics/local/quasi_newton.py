"""Limited-memory BFGS within bounds, by projection."""

import cython

from gdpcli.numerics.vectors import Reals, real_zeros

if not cython.compiled:
    from gdpcli.numerics.arithmetic import clamp, finite

MEMORY = 8  # pairs of a step and its change of the gradient
MOST_BACKTRACKS = 25  # each takes a quarter of the step


class Objective:
    def value(self, x: Reals) -> float:
        raise NotImplementedError

    def gradient(self, slopes: Reals) -> None:
        """At the last point whose value was asked for."""


class QuasiNewton:
    """The variables should be of a size near 1. Pair m lies in `steps` and `changes` from ``m * n`` on."""

    def __init__(self, n: int) -> None:
        self.n = n
        self.x, self.lower, self.upper, self.trial = [real_zeros(n) for _ in range(4)]
        self.slopes, self.new_slopes, self.direction = [real_zeros(n) for _ in range(3)]
        self.steps, self.changes = real_zeros(MEMORY * n), real_zeros(MEMORY * n)
        self.curvature, self.share = real_zeros(MEMORY), real_zeros(MEMORY)
        self.pairs = self.evaluations = 0
        self.stretch = self.height = 0.0

    def minimise(self, objective: Objective, most_steps: int, tolerance: float) -> None:
        """From `x`, until three steps in a row gain less than the tolerance."""
        self.height = objective.value(self.x)
        objective.gradient(self.slopes)
        self.pairs, self.stretch, stalls = 0, 0.1, 0
        if not finite(self.height):
            return
        for _ in range(most_steps):
            before = self.height
            self.find_direction()
            if self.search_line(objective):
                objective.gradient(self.new_slopes)
                self.remember()
            elif self.pairs == 0:
                return
            else:
                self.pairs = 0
            stalls = stalls + 1 if before - self.height < tolerance else 0
            if stalls == 3:
                return

    def is_held(self, k: int) -> bool:
        return self.x[k] <= self.lower[k] if self.slopes[k] > 0 else self.x[k] >= self.upper[k]

    def dot(self, vectors: Reals, m: int) -> float:
        total = 0.0
        for k in range(self.n):
            total += vectors[m * self.n + k] * self.direction[k]
        return total

    def add(self, vectors: Reals, m: int, factor: float) -> None:
        for k in range(self.n):
            self.direction[k] += factor * vectors[m * self.n + k]

    def find_direction(self) -> None:
        """The two loops of Nocedal, for the variables that no bound holds."""
        for k in range(self.n):
            self.direction[k] = 0.0 if self.is_held(k) else -self.slopes[k]
        first = max(0, self.pairs - MEMORY)
        for pair in range(self.pairs - 1, first - 1, -1):
            m = pair % MEMORY
            self.share[m] = self.dot(self.steps, m) / self.curvature[m]
            self.add(self.changes, m, -self.share[m])
        for k in range(self.n):
            self.direction[k] *= self.stretch
        for pair in range(first, self.pairs):
            m = pair % MEMORY
            self.add(self.steps, m, self.share[m] - self.dot(self.changes, m) / self.curvature[m])

    def search_line(self, objective: Objective) -> bool:
        """Armijo's rule along the projected path. No variable moves by more than 1 or its own size."""
        length = 1.0
        for k in range(self.n):
            self.direction[k] = 0.0 if self.is_held(k) else self.direction[k]
            if length * abs(self.direction[k]) > 1 + abs(self.x[k]):
                length = (1 + abs(self.x[k])) / abs(self.direction[k])
        for _ in range(MOST_BACKTRACKS):
            promise = 0.0
            for k in range(self.n):
                self.trial[k] = clamp(self.x[k] + length * self.direction[k], self.lower[k], self.upper[k])
                promise += self.slopes[k] * (self.trial[k] - self.x[k])
            if promise < 0:
                self.evaluations += 1
                height = objective.value(self.trial)
                if height <= self.height + 1e-4 * promise and finite(height):
                    self.height = height
                    return True
            length *= 0.25
        return False

    def remember(self) -> None:
        """Go to the trial point. A step of negative curvature makes the next ones longer instead."""
        curvature = square = 0.0
        for k in range(self.n):
            change = self.new_slopes[k] - self.slopes[k] if self.trial[k] != self.x[k] else 0.0
            curvature += (self.trial[k] - self.x[k]) * change
            square += change * change
        if not (curvature > 1e-300 and finite(square) and square > 0):
            self.stretch *= 2
            return
        m = self.pairs % MEMORY
        for k in range(self.n):
            self.steps[m * self.n + k] = self.trial[k] - self.x[k]
            self.changes[m * self.n + k] = (
                self.new_slopes[k] - self.slopes[k] if self.trial[k] != self.x[k] else 0.0
            )
        self.curvature[m], self.stretch = curvature, curvature / square
        self.pairs += 1
        self.x[:] = self.trial
        self.slopes[:] = self.new_slopes
