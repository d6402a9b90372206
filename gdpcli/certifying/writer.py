"""Takes steps by the checker's rules, writes them down, and mirrors the box in doubles."""

import json
import math
from collections.abc import Callable
from typing import Any

from flint import fmpq

from gdpcheck.derivation import Derivation
from gdpcheck.intervals import End
from gdpcheck.program import Program
from gdpcheck.proof import rational

Terms = list[tuple[int, float]]


def approximate(x: End) -> float:
    try:
        return float(x)
    except OverflowError:
        return math.inf if x > 0 else -math.inf


def spelled(x: fmpq) -> float | str:
    """As a double if it is one."""
    value = approximate(x)
    return value if math.isfinite(value) and rational(value) == x else f"{x.p}/{x.q}"


class Writer:
    """`changed` collects the columns whose bounds have moved by a fair share."""

    def __init__(self, program: Program, write: Callable[[str], object]) -> None:
        self.program, self.state, self.write = program, Derivation(program), write
        self.lower = [approximate(lower) for lower, _ in self.state.box]
        self.upper = [approximate(upper) for _, upper in self.state.box]
        self.changed = dict.fromkeys(range(len(self.lower)))
        self.rows: list[tuple[Terms, float]] = []
        """Each row's terms, and the most that they may add up to."""
        self.estimators: set[int] = set()
        self._mirror(len(self.state.trail), [])

    def is_true(self, guard: int) -> bool:
        return self.lower[guard] >= 1

    def enforced(self) -> list[int]:
        """The operations."""
        return [k for k, each in enumerate(self.program.operations) if self.is_true(each.guard)]

    def operands(self) -> list[int]:
        operations = [self.program.operations[k] for k in self.enforced()]
        return sorted({j for each in operations for j in (each.x, each.y)})

    def clipped(self, column: int, value: float) -> float:
        return min(max(value, self.lower[column]), self.upper[column])

    def is_idle(self, k: int) -> bool:
        """Whether a row holds throughout the box."""
        terms, limit = self.rows[k]
        most = sum([a * (self.upper[j] if a > 0 else self.lower[j]) for j, a in terms])
        return most <= limit and abs(most) < 1e9 and not self.state.rows[k].is_equation

    def take(self, name: str, *arguments: Any) -> None:
        """The arguments are exact."""
        state = self.state
        first, undone = len(state.trail), []
        if name == "next":
            first, rows = state.splits[-1].changes, state.splits[-1].rows
            undone = state.trail[first:]
            self.estimators.difference_update(range(rows, len(self.rows)))
            del self.rows[rows:]
        elif name in ("line", "corner"):
            self.estimators.add(len(self.rows))
        getattr(state, name)(*arguments)
        self._mirror(first, undone)
        if name == "line":
            arguments = (arguments[0], (arguments[1] + 1) // 2, *arguments[2:])
        elif name == "terms":
            arguments = (arguments[0], [list(form.items()) for form in arguments[1]])
        elif name == "times":
            arguments = (arguments[0], list(arguments[1].items()))
        self.write(json.dumps([name, *arguments], default=spelled, separators=(",", ":")) + "\n")

    def _mirror(self, first: int, undone: list[Any]) -> None:
        box, lower, upper = self.state.box, self.lower, self.upper
        if undone:
            self.changed.clear()
        for column, old in undone[::-1]:
            lower[column], upper[column] = approximate(old[0]), approximate(old[1])
        for column, _ in self.state.trail[first:]:
            least, most = approximate(box[column][0]), approximate(box[column][1])
            if is_progress(lower[column], upper[column], least, most):
                self.changed[column] = None
            lower[column], upper[column] = least, most
        for row in self.state.rows[len(self.rows) :]:
            terms = [(column, approximate(a)) for column, a in row.form.items() if column]
            self.rows.append((terms, -approximate(row.form.get(0, 0))))


PROGRESS = 0.02  # of a range; smaller steps may go on for ever


def is_progress(lower: float, upper: float, least: float, most: float) -> bool:
    """Whether some new bounds are worth a step."""
    if upper - lower < math.inf:
        return max(least - lower, upper - most) > PROGRESS * (upper - lower)
    rises = least > lower and not least - lower < PROGRESS * (1 + abs(least))
    return rises or (most < upper and not upper - most < PROGRESS * (1 + abs(most)))
