"""A column without bounds that only one equation holds merely reports a value. The equation goes."""

import math
from collections import Counter, defaultdict

from gdpcli.exact.numbers import is_sharp
from gdpcli.lifting.forms import constant
from gdpcli.lifting.presolve.step import Step, Workspace
from gdpcli.lifting.program import ROOT, Row

LONGEST_CHAIN = 6  # of such columns; each link lengthens the forms and the fractions of the others


class Singletons(Step):
    def __init__(self, work: Workspace) -> None:
        super().__init__(work)
        if not any(map(self.is_loose, [j for j in work.columns[ROOT] if work.uses[j] == 1])):
            return
        equations: dict[int, list[Row]] = defaultdict(list)
        for row in work.rows[ROOT]:
            for index in row.form if row.is_equation() and not row.error else ():
                equations[index].append(row)
        pending = [(index, 0) for index in equations]
        depths: Counter[int] = Counter()
        while pending:
            index, depth = pending.pop()
            depths[index] = max(depths[index], depth)
            if depths[index] < LONGEST_CHAIN and self.is_loose(index):
                for row in equations[index]:
                    if work.substitutes.keys().isdisjoint(row.form) and is_sharp(a := row.form[index]):
                        rest = {j: -b / a for j, b in row.form.items() if j != index}
                        work.substitutes[index] = {**rest, **constant(row.lower / a)}
                        for j in rest:
                            work.uses[j] -= 1
                            work.row_uses[j] -= 1
                        pending += [(j, depths[index] + 1) for j in rest]

    def is_loose(self, index: int) -> bool:
        work, column = self.work, self.work.old.columns[index]
        is_open = column.floor == -math.inf and column.ceiling == math.inf and index not in work.fixed
        return is_open and work.uses[index] == 1 and column.definition is None and not column.integer
