"""The values of the columns that a box leaves no room: exact where equations give them, and else balls."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence

from gdpcli.exact.numbers import UNIT, Ball, Number, between, binary, divided, is_sharp
from gdpcli.lifting.forms import ONE
from gdpcli.lifting.program import Program, Row

POINT = 2e-14
"""An interval this narrow, as a share of its size, is all that outward rounding leaves of one value."""
WIDEST = 1e-9
"""A wider interval is shifted to 0 instead, where there are digits enough to narrow it."""


def fixed_values(
    program: Program, lower: Sequence[float], upper: Sequence[float], columns: Iterable[int], rows: list[Row]
) -> dict[int, Number]:
    """Of some columns. The `rows` are those that hold throughout."""
    fixed: dict[int, Number] = {ONE: UNIT}
    narrow = set()
    for index in columns:
        if lower[index] == upper[index]:
            fixed[index] = binary(lower[index])
        elif upper[index] - lower[index] <= POINT * abs(lower[index]) < math.inf:
            narrow.add(index)
    if narrow:
        fixed |= _pinned(program, rows, narrow)
        narrow -= fixed.keys()
        _solve_equations(rows, fixed, narrow)
    for index in sorted(narrow - fixed.keys()):
        if upper[index] - lower[index] <= WIDEST:
            fixed[index] = between(binary(lower[index]), binary(upper[index]))
    return fixed


def _pinned(program: Program, rows: list[Row], narrow: set[int]) -> dict[int, Number]:
    """Those whose own bounds, with the rows that hold nothing else, leave one value."""
    ends = {j: (program.columns[j].floor, program.columns[j].ceiling) for j in narrow}
    for row in rows:
        for j, a in row.form.items() if len(row.form) == 1 and not row.error else ():
            if j in ends and type(a) is not Ball:
                least, most = (row.lower, row.upper) if a > 0 else (-row.upper, -row.lower)
                ends[j] = max(ends[j][0], divided(least, abs(a))), min(ends[j][1], divided(most, abs(a)))
    return {j: least for j, (least, most) in ends.items() if least == most}


def _solve_equations(rows: list[Row], fixed: dict[int, Number], narrow: set[int]) -> None:
    """Each equation that has one unknown, in turn."""
    pending = [
        row for row in rows if row.lower == row.upper and not row.error and not narrow.isdisjoint(row.form)
    ]
    rows_of = defaultdict(list)
    for row in pending:
        for index in narrow.intersection(row.form):
            rows_of[index].append(row)
    while pending:
        row = pending.pop()
        unknown = [j for j in row.form if j not in fixed]
        if len(unknown) == 1 and (index := unknown[0]) in narrow:
            value = (row.lower - sum(a * fixed[j] for j, a in row.form.items() if j != index)) / row.form[
                index
            ]
            if is_sharp(value):
                fixed[index] = value
                pending += rows_of[index]
