"""Benders cuts from a block's relaxation, which is kept from one design to the next."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from gdpcli.bounding.bounder import Bounder
from gdpcli.lifting.forms import Form
from gdpcli.search.decomposition.extraction import Block, Values
from gdpcli.search.presolving import unpresolved
from gdpcli.search.run import Run

ROUNDS = 1  # of tangents at each design; the earlier designs' stay
MOST_ROWS = 3  # times those that the LP began with; then it gets no more tangents
OUTSIDE = 1e-7  # of a value's size; a design that misses the block's box by less is taken at its edge


class Question(NamedTuple):
    """What does a block's relaxation cost at a design? The cost has no linking column."""

    constraints: Sequence[int]
    cost: Form
    design: Values


class Plane(NamedTuple):
    """``constant + slopes x`` is at most a block's cost or, in a feasibility cut, at most 0."""

    constant: float
    slopes: Values
    is_feasibility: bool = False

    def at(self, design: Mapping[int, float]) -> float:
        return self.constant + sum([slope * design[j] for j, slope in self.slopes.items()])


NO_DESIGN = Plane(1.0, {}, is_feasibility=True)
NOTHING = Plane(-math.inf, {})


class Recourse:
    """A block's relaxation over all designs. Only the LP's column bounds are set to one, so its rows hold."""

    def __init__(self, block: Block, cost: Form, run: Run) -> None:
        program = block.program(cost, {}, {})
        self.run = run
        self.column = {
            j: next(iter(form)) for j, form in zip(block.columns, program.variables, strict=True) if form
        }
        subproblem = unpresolved(program, run)
        self.bounder = subproblem.bounder if subproblem else None
        if self.bounder:
            self.bounder.relaxation.build([])
            self.most_rows = MOST_ROWS * self.bounder.matrix.rows

    def plane(self, design: Values) -> Plane:
        if (bounder := self.bounder) is None:
            return NO_DESIGN
        entries = {j: self.column[j] for j in design if j in self.column}
        for j, entry in entries.items():
            lower, upper, slack = (
                bounder.box.lower[entry],
                bounder.box.upper[entry],
                OUTSIDE * (1 + abs(design[j])),
            )
            if not lower - slack <= design[j] <= upper + slack:
                return Plane(lower, {j: -1.0}, True) if design[j] < lower else Plane(-upper, {j: 1.0}, True)
        values = {entry: design[j] for j, entry in entries.items()}
        for done in range(ROUNDS + 1):
            bound = _solve_at(bounder, values)
            is_full = bounder.matrix.rows > self.most_rows
            if done == ROUNDS or not math.isfinite(bound) or is_full or not bounder.separate():
                break
        return NOTHING if bound == -math.inf else _plane(bounder, entries, bound == math.inf)


def _solve_at(bounder: Bounder, values: Values) -> float:
    matrix = bounder.matrix
    _set_bounds(bounder, {e: (x := min(max(v, matrix.low[e]), matrix.high[e]), x) for e, v in values.items()})
    bounder.limits.check()
    with bounder.techniques["lp"]:
        bound = bounder.lp.solve(math.inf)
    bounder.account()
    return bound


def _set_bounds(bounder: Bounder, bounds: Mapping[int, tuple[float, float]]) -> None:
    matrix = bounder.matrix
    for entry, (lower, upper) in bounds.items():
        if (column := matrix.position[entry]) >= 0:
            matrix.column_lower[column] = lower / matrix.unit[entry]
            matrix.column_upper[column] = upper / matrix.unit[entry]


def _plane(bounder: Bounder, entries: Mapping[int, int], is_feasibility: bool) -> Plane:
    """The slopes are the design's reduced costs. The same duals then bound ``cost - slopes x`` in the box."""
    matrix, proof = bounder.matrix, bounder.lp.proof
    columns = {j: matrix.position[entry] for j, entry in entries.items() if matrix.position[entry] >= 0}
    reduced = {j: proof.sure_cost(column) for j, column in columns.items()}
    _set_bounds(bounder, {entry: (matrix.low[entry], matrix.high[entry]) for entry in entries.values()})
    costs = list(matrix.cost[: matrix.columns])
    for column in range(matrix.columns if is_feasibility else 0):
        matrix.cost[column] = 0
    for j, column in columns.items():
        matrix.cost[column] = -reduced[j]
    least = proof.bound(bounder.lp.duals, 1)
    bounder.note_assumption()
    for column in range(matrix.columns) if is_feasibility else columns.values():
        matrix.cost[column] = costs[column]
    unit = 1.0 if is_feasibility else matrix.cost_unit
    slopes = {j: reduced[j] * unit / matrix.unit[entries[j]] for j in columns if reduced[j]}
    if not is_feasibility:
        least = math.nextafter(matrix.offset + unit * least, -math.inf)
    return Plane(least, slopes, is_feasibility)
