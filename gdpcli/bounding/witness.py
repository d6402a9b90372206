"""The debug solution: a feasible point that no step may lose while it could still be the best."""

import math
from collections.abc import Sequence

from gdpcli.bounding.box import Branch
from gdpcli.bounding.relaxation import Cut, Relaxation
from gdpcli.lifting.forms import evaluate
from gdpcli.lifting.lifted import Lifted

TOLERANCE = 1e-6  # relative; the witness is itself only feasible to about that
ROUNDING = 1e-12  # relative; how far the witness may be from an exactly feasible point


class WitnessLostError(AssertionError):
    """A step of the solver cut off a feasible point."""


class Witness:
    """A point of the model, in the columns of one program. It is `present` while in the node at hand."""

    def __init__(self, point: Sequence[float], lifted: Lifted) -> None:
        self.point = point
        self.lifted = lifted
        values = lifted.program.image(point)
        self.selected = [values[lifted.indicator[scope]] > 0.5 for scope in range(lifted.scopes)]
        self.entries = [e for e in range(lifted.entries) if self.matters(e)]
        self.values = [0.0] * lifted.entries
        for entry in self.entries:
            self.values[entry] = values[lifted.column_of[entry]]
        self.objective = evaluate(lifted.program.objective, values)
        self.present = False

    def is_sharp(self) -> bool:
        """False if presolve has magnified a narrow range so much that the point's own rounding shows."""
        columns = (column for column in self.lifted.program.columns if not column.integer)
        nudged = [x + ROUNDING * max(1.0, abs(x)) for x in self.point]
        ends = ((each.origin(self.point), each.origin(nudged)) for each in columns if each.origin)
        return not any(abs(b - a) > TOLERANCE * max(1.0, abs(a)) for a, b in ends)

    def matters(self, entry: int) -> bool:
        return self.selected[self.lifted.owner[entry]] and self.lifted.live[self.lifted.column_of[entry]]

    def outside(self, lower: Sequence[float], upper: Sequence[float]) -> int | None:
        """An entry whose bounds exclude the point."""
        for entry in self.entries:
            slack = TOLERANCE * max(1.0, abs(self.values[entry]))
            if not lower[entry] - slack <= self.values[entry] <= upper[entry] + slack:
                return entry
        return None

    def follow(self, branches: Sequence[Branch], exclusions: Sequence[Cut]) -> None:
        """Go from a node that holds the point to a child."""
        self.present = all(b.lower <= self.values[b.column] <= b.upper for b in branches) and all(
            evaluate(dict(zip(cut.columns, cut.values, strict=True)), self.values) <= cut.limit
            for cut in exclusions
        )

    def cut_off(self, objective: float) -> None:
        self.present = self.present and self.objective < objective - TOLERANCE * max(1.0, abs(self.objective))

    def check_box(self, step: str, lower: Sequence[float], upper: Sequence[float]) -> None:
        if self.present and (entry := self.outside(lower, upper)) is not None:
            name, _ = self.lifted.program.columns[self.lifted.column_of[entry]].source
            bounds = f"[{lower[entry]}, {upper[entry]}]"
            raise WitnessLostError(f"{step} puts a column of {name} in {bounds}, not {self.values[entry]}")

    def check_bound(self, step: str, bound: float) -> None:
        if self.present and bound > self.objective + 10 * TOLERANCE * max(1.0, abs(self.objective)):
            claim = "no point" if bound == math.inf else f"a bound of {bound}"
            raise WitnessLostError(f"{step} finds {claim}, but the point has {self.objective}")

    def check_rows(self, relaxation: Relaxation) -> None:
        if not self.present:
            return
        matrix = relaxation.matrix
        for row in range(matrix.rows):
            places = range(matrix.start[row], matrix.start[row + 1])
            entries = [matrix.entry_at[matrix.index[k]] for k in places]
            scaled = [matrix.value[k] / matrix.unit[e] for k, e in zip(places, entries, strict=True)]
            activity = sum(a * self.values[e] for a, e in zip(scaled, entries, strict=True))
            size = sum(abs(a) * max(1.0, abs(self.values[e])) for a, e in zip(scaled, entries, strict=True))
            slack = TOLERANCE * size + matrix.row_error[row]
            if not matrix.row_lower[row] - slack <= activity <= matrix.row_upper[row] + slack:
                operation = relaxation.operation_of(row)
                operators = self.lifted.operators
                what = f"an estimator of {operators[operation].name}" if operation >= 0 else "a row"
                raise WitnessLostError(f"{what} in the relaxation cuts off the point")
