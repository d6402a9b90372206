"""Rows that keep, of all the points that symmetries map onto each other, the lexicographically first.

The columns have one order for all the rows: binaries descending, and then reals and integers ascending. That
point x is no later than any ``x[permutation]``, which the first columns that a permutation moves decide.
Binaries go first since branching fixes them, so that a row of them excludes whole subtrees.
"""

import hashlib
import math
from collections.abc import Sequence
from functools import partial

from gdpcli.exact.rationals import UNIT, ZERO
from gdpcli.lifting.forms import Form, combine, evaluate
from gdpcli.lifting.program import ROOT, Program, Row, Source
from gdpcli.lifting.symmetry.generators import Generators
from gdpcli.lifting.symmetry.verification import Permutation
from gdpcli.limits import Limits

MOST_BINARIES = 8  # in one row, whose coefficients are powers of 2
LARGEST = 20_000  # columns and rows; the graph of a larger program takes a user's time
SYMMETRY: Source = ("the order of like parts", None)


def break_symmetry(program: Program, limits: Limits) -> str:
    """In place. Returns a digest of the rows, which is empty if there are none."""
    if len(program.columns) + len(program.rows) > LARGEST:
        return ""
    found = [(form, each) for each in Generators(program, limits) if (form := _leading_form(program, each))]
    if not found:
        return ""
    program.rows += [Row(form, -math.inf, ZERO, ROOT, ZERO, SYMMETRY) for form, _ in found]
    _Representatives(program, found).install()
    rows = [[(j, program.columns[j].source[0], str(a)) for j, a in sorted(form.items())] for form, _ in found]
    return hashlib.sha256(ascii(rows).encode()).hexdigest()


def _leading_form(program: Program, permutation: Permutation) -> Form:
    """At most 0 for the first point. Of two columns that change places, the later says nothing new."""
    columns = program.columns
    moved = sorted(
        j for j, k in permutation.items() if columns[j].scope == ROOT and (j < k or permutation[k] != j)
    )
    binaries = [j for j in moved if columns[j].integer and columns[j].upper - columns[j].lower <= 1]
    if moved and not binaries:
        return {moved[0]: UNIT, permutation[moved[0]]: -UNIT}
    leaders = binaries[:MOST_BINARIES][::-1]
    return combine([(UNIT * 2**place, {permutation[j]: UNIT, j: -UNIT}) for place, j in enumerate(leaders)])


class _Representatives:
    """Maps the model's points, and its start values, to ones that meet the rows."""

    def __init__(self, program: Program, found: list[tuple[Form, Permutation]]) -> None:
        self.columns, self.found = program.columns, found
        moved = {j for _, permutation in found for j in permutation}
        self.origins = {j: origin for j in moved if (origin := self.columns[j].origin)}
        self.point: list[float] = []
        self.values: dict[int, float] = {}

    def install(self) -> None:
        starts = {j: self.columns[j].start for j in self.origins}
        sources = self.sources({j: start or 0.0 for j, start in starts.items()})
        for j, source in sources.items():
            self.columns[j].origin, self.columns[j].start = partial(self.value, j), starts[source]

    def value(self, column: int, point: Sequence[float]) -> float:
        if point != self.point:
            own = {j: origin(point) for j, origin in self.origins.items()}
            self.point, self.values = list(point), {j: own[k] for j, k in self.sources(own).items()}
        return self.values[column]

    def sources(self, own: dict[int, float]) -> dict[int, int]:
        """Whose value each column takes. Each step makes the point earlier, so they end."""
        sources = {j: j for j in own}
        for _ in range(len(own)):
            before = dict(sources)
            for form, permutation in self.found:
                if evaluate(form, {j: own[sources[j]] for j in form}) > 0:
                    sources |= {j: sources[k] for j, k in permutation.items()}
            if sources == before:
                break
        return sources
