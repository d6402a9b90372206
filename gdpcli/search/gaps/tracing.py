"""From a relaxation's flaws up to the statements that hold them, and down to the variables beneath them."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property
from heapq import heapify, heappop, heappush

import numpy as np

from gdpcli.bounding.bounder import Bounder
from gdpcli.exact.numbers import nearest
from gdpcli.lifting.forms import ONE
from gdpcli.lifting.program import ROOT, Operation, Row
from gdpcli.search.gaps.faults import Flaw
from gdpcli.search.gaps.names import Names, Statement

type Weights[T] = dict[T, float]

NEAREST = 0.002  # of a range; a variable on which the solution and the best point agree still counts a little


class Tracer:
    """For one presolved program, in whichever box its bounder has loaded."""

    def __init__(self, bounder: Bounder, names: Names) -> None:
        self.bounder, self.names = bounder, names
        self.lifted, self.box, self.columns = bounder.lifted, bounder.box, bounder.program.columns

    @cached_property
    def rows(self) -> dict[int, Row]:
        """By their numbers in the flat arrays, where each scope has the program's own rows first."""
        numbers, found = list(self.lifted.first_row), {}
        numbers[ROOT] += 1  # the objective
        for row in self.bounder.program.rows:
            found[numbers[row.scope]] = row
            numbers[row.scope] += 1
        return found

    @cached_property
    def substituted(self) -> dict[frozenset[int], int]:
        """The variables that presolve has replaced by sums, by the columns of those."""
        forms = self.bounder.program.variables
        sums = ((forms[k], k) for k in self.names.variables.values() if len(forms[k]) > 1)
        return {frozenset(form.keys() - {ONE}): k for form, k in sums}

    def statement_of_row(self, number: int) -> Statement | None:
        if number == 0:
            return self.names.objective
        return self.names.statement(row.source) if (row := self.rows.get(number)) else None

    def pulls(self, columns: Collection[int]) -> dict[int, Weights[int]]:
        """How hard each row pulls at each of some columns in the LP: its dual times its coefficient."""
        matrix, entries = self.bounder.matrix, self.lifted.entries
        rows = min(matrix.rows, len(self.bounder.lp.duals))
        start, duals = np.asarray(matrix.start)[: rows + 1], np.asarray(self.bounder.lp.duals)[:rows]
        numbers = (np.asarray(matrix.row_key)[:rows] - entries) // 2
        is_pulling = (duals != 0) & (numbers > 0) & (numbers < self.lifted.rows)
        row_at = np.repeat(np.arange(rows), np.diff(start))
        column_at = np.asarray(matrix.entry_at)[np.asarray(matrix.index)[: start[-1]]]
        found = {
            j: {0: abs(matrix.cost[matrix.position[j]])} if matrix.position[j] >= 0 else {} for j in columns
        }
        for k in np.flatnonzero(is_pulling[row_at] & np.isin(column_at, list(columns))).tolist():
            found[int(column_at[k])][int(numbers[row_at[k]])] = abs(float(duals[row_at[k]]) * matrix.value[k])
        return found

    def statements(self, flaw: Flaw, pulls: Mapping[int, float]) -> Weights[Statement]:
        """Those that share the blame for a flaw, by the `pulls` on its column.

        Equal terms are one column, which is named after the first statement that has it. If no row of that
        name holds the column, presolve has substituted the statement into rows that are not to blame.
        """
        lifted, column = self.lifted, flaw.column
        source = self.columns[column].source
        own = self.names.statement(source)
        watchers = lifted.watchers[lifted.watcher_start[column] : lifted.watcher_start[column + 1]]
        holders = filter(None, (self.statement_of_row(k) for k in watchers if k < lifted.rows))
        if own and (flaw.fault == "terms" or (flaw.fault == "nonlinear" and own not in holders)):
            return {own: 1.0}
        weights: Weights[Statement] = defaultdict(float)
        for number, pull in pulls.items():
            # The objective is lifted first, so a term of its own would be named after it.
            is_written = number > 0 or own == self.names.objective or flaw.fault == "integers"
            if pull and is_written and (statement := self.statement_of_row(number)):
                weights[statement] += pull
        if weights:
            return _shares(weights)
        is_named = own is not None and flaw.fault == "nonlinear"
        return {own if own and is_named else next(holders, self.names.objective): 1.0}

    def operands(self, flaw: Flaw) -> Weights[int]:
        """The columns whose ranges leave room for a flaw, by how much of those the search has left."""
        lifted, columns = self.lifted, self.columns[flaw.column].operands()
        if flaw.fault == "integers":
            return {flaw.column: 1.0}
        if flaw.fault == "terms":
            choice = lifted.choice_of[lifted.scope_of_indicator[flaw.column]]
            support = lifted.support[lifted.support_start[choice] : lifted.support_start[choice + 1]]
            columns = [j for j in support if not lifted.scope_of_indicator[j]]
        return _shares({j: self.remaining(j) for j in columns})

    def variables(self, weights: Mapping[int, float], best: Sequence[float] | None) -> Weights[int]:
        """Hand the weights of columns down their definitions, to the model's variables."""
        pending, found = dict(weights), defaultdict[int, float](float)
        heapify(order := [-j for j in pending])  # a column's operands come before it
        while order:
            weight = pending.pop(column := -heappop(order))
            if (variable := self.variable_of(column)) is not None:
                found[variable] += weight * self.distance(variable, best)
                continue
            for j, share in _shares(self.widening(column)).items():
                if j not in pending:
                    heappush(order, -j)
                pending[j] = pending.get(j, 0.0) + share * weight
        return found

    def distance(self, variable: int, best: Sequence[float] | None) -> float:
        """From the best point to the LP's solution, as a share of a variable's range.

        A narrower range still holds the best point, so it cuts off only a solution that is far from there.
        """
        declared = self.names.model.variables[variable]
        if best is None or not 0 < (whole := declared.upper - declared.lower) < math.inf:
            return 1.0
        form, point = self.bounder.program.variables[variable], self.bounder.matrix.point
        value = sum(nearest(a) * (1.0 if j == ONE else point[j]) for j, a in form.items())
        return min(1.0, NEAREST + abs(value - best[variable]) / whole)

    def variable_of(self, column: int) -> int | None:
        definition, source = self.columns[column].definition, self.columns[column].source
        if definition is None:
            return self.names.variables.get(source[0])
        return self.substituted.get(frozenset(definition)) if isinstance(definition, dict) else None

    def widening(self, column: int) -> Weights[int]:
        """How much the range of each operand adds to that of a column."""
        definition = self.columns[column].definition
        if not isinstance(definition, Operation):
            return {j: abs(nearest(a)) * self.width(j) for j, a in (definition or {}).items()}
        operator, x, y = definition
        lower, upper = self.box.lower, self.box.upper
        (x0, x1), (y0, y1) = ((each.at(lower), each.at(upper)) for each in (x, y))
        if math.isfinite(x0 + x1 + y0 + y1):
            xm, ym, value = (x0 + x1) / 2, (y0 + y1) / 2, operator.value
            along_x, along_y = abs(value(x1, ym) - value(x0, ym)), abs(value(xm, y1) - value(xm, y0))
            if 0 < along_x + along_y < math.inf:
                return {x.column: along_x, y.column: along_y} if x.column != y.column else {x.column: 1.0}
        return {j: self.remaining(j) for j in (x.column, y.column)}

    def width(self, column: int) -> float:
        return float(self.box.upper[column] - self.box.lower[column])

    def remaining(self, column: int) -> float:
        """A column's width, as a share of what it was before the search."""
        width, whole = self.width(column), self.columns[column].upper - self.columns[column].lower
        return width / whole if 0 < whole < math.inf else math.inf if width == math.inf else float(width > 0)

    def missing(self, variable: int) -> tuple[str, ...]:
        """The sides on which a variable has no bound, and presolve has derived none."""
        declared = self.names.model.variables[variable]
        if math.isfinite(declared.upper - declared.lower):
            return ()
        lower, upper = self.bounder.program.interval(self.bounder.program.variables[variable])
        sides = ("lower", max(lower, declared.lower)), ("upper", min(upper, declared.upper))
        return tuple(side for side, end in sides if math.isinf(end))


def _shares[T](weights: Mapping[T, float]) -> Weights[T]:
    """They add up to 1. If some are infinite, those take all."""
    endless: Iterable[T] = [key for key, weight in weights.items() if weight == math.inf]
    kept = dict.fromkeys(endless, 1.0) or {key: weight for key, weight in weights.items() if weight > 0}
    total = sum(kept.values())
    return {key: weight / total for key, weight in kept.items()}
