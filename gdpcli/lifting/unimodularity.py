"""Real columns that may be taken as multiples of a step, because their rows are differences.

With the integers fixed, rows ``u - v <= b`` are totally unimodular. If all their sides and bounds are
multiples of a step, then rounding each ``u + t`` down to one keeps every row, and for some t in
[0, step) it does not raise a linear objective. So an optimum lies on the lattice, though other points do not.
"""

from collections import defaultdict
from collections.abc import Iterable

from gdpcli.exact.numbers import Ball, Number
from gdpcli.exact.rationals import UNIT, ZERO, Rational, common_step
from gdpcli.lifting.program import Program, Row

FINEST = 10**12  # steps in a side; with more, sums of them are not exact in doubles


def lattice_steps(program: Program, columns: Iterable[int]) -> dict[int, Rational]:
    """For those of some columns that have one, and for all that rows link them to. A step may be negative."""
    seeds = [j for j in columns if not program.columns[j].integer]
    nonlinear = {j for column in program.columns for j in column.operands()}
    if all(j in nonlinear or program.columns[j].definition is not None for j in seeds):
        return {}
    rows_of: dict[int, list[Row]] = defaultdict(list)
    for row in program.rows:
        for j in row.form:
            rows_of[j].append(row)
    steps: dict[int, Rational] = {}
    for seed in seeds:
        if seed not in steps and seed not in nonlinear:
            units = {seed: UNIT}
            step = _component_step(program, rows_of, nonlinear, units)
            steps.update({j: unit * step for j, unit in units.items()})
    return {j: step for j, step in steps.items() if step}


def _component_step(
    program: Program, rows_of: dict[int, list[Row]], nonlinear: set[int], units: dict[int, Rational]
) -> Rational:
    """Gives each linked column the unit in which its rows are differences. 0 if they are not."""
    columns, pending = program.columns, list(units)
    data: set[Number] = set()
    while pending:
        j = pending.pop()
        if j in nonlinear or columns[j].definition is not None:
            return ZERO
        data.update(
            end / units[j] for end in (columns[j].floor, columns[j].ceiling) if type(end) is not float
        )
        for row in rows_of[j]:
            others = [k for k in row.form if k != j and not columns[k].integer]
            if row.error or len(others) > 1 or Ball in map(type, row.form.values()):
                return ZERO
            size = row.form[j] * units[j]
            for k in others:
                if k not in units:
                    units[k] = -size / row.form[k]
                    pending.append(k)
                elif units[k] * row.form[k] != -size:
                    return ZERO
            data.update(side / size for side in (row.lower, row.upper) if type(side) is not float)
            data.update(a / size for k, a in row.form.items() if columns[k].integer)
    if Ball in map(type, data):
        return ZERO
    step = common_step(data) or UNIT
    return step if max(map(abs, data), default=ZERO) <= FINEST * step else ZERO
