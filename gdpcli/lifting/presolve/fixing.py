"""The values of the columns that a box leaves no room: exact where equations give them, and else balls."""

import math
from collections import defaultdict

from gdpcli.exact.numbers import Ball, Number, between, is_sharp
from gdpcli.exact.rationals import UNIT, binary, divided
from gdpcli.lifting.forms import ONE
from gdpcli.lifting.presolve.step import Step, Workspace
from gdpcli.lifting.program import ROOT, Program, Row

POINT = 2e-14
"""An interval this narrow, as a share of its size, is all that outward rounding leaves of one value."""
WIDEST = 1e-9
"""A wider interval is shifted to 0 instead, where there are digits enough to narrow it."""


class Fixing(Step):
    def __init__(self, work: Workspace) -> None:
        super().__init__(work)
        lower, upper, fixed = work.lower, work.upper, work.fixed
        fixed |= {ONE: UNIT} | {j: binary(lower[j]) for j in work.kept if lower[j] == upper[j]}
        if narrow := {j for j in work.kept if 0 < upper[j] - lower[j] <= POINT * abs(lower[j]) < math.inf}:
            fixed |= _pinned(work.old, work.rows[ROOT], narrow)
            _solve_equations(work.rows[ROOT], fixed, narrow - fixed.keys())
        for index in sorted(narrow - fixed.keys()):
            if upper[index] - lower[index] <= WIDEST:
                fixed[index] = between(binary(lower[index]), binary(upper[index]))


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
    equations = (row for row in rows if row.lower == row.upper and not row.error)
    pending = [row for row in equations if not narrow.isdisjoint(row.form)]
    rows_of = defaultdict(list)
    for row in pending:
        for index in narrow.intersection(row.form):
            rows_of[index].append(row)
    while pending:
        row = pending.pop()
        unknown = [j for j in row.form if j not in fixed]
        if len(unknown) == 1 and (index := unknown[0]) in narrow:
            rest = sum(a * fixed[j] for j, a in row.form.items() if j != index)
            if is_sharp(value := (row.lower - rest) / row.form[index]):
                fixed[index] = value
                pending += rows_of[index]
