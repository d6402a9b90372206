"""An operation on a binary y and a column x that is a constant x0 when y is off.

``f(x, y) = f(x, on) + (f(x0, off) - f(x0, on)) [y is off]``. So a cost times its unit's binary loses its
product, and a hull's ``(y + eps) g(x/(y + eps))`` becomes g again, to which perspective cuts apply.
"""

from collections import defaultdict
from functools import cached_property

from gdpcli.exact.numbers import Number, is_sharp, nearest
from gdpcli.exact.rationals import UNIT, ZERO, rational
from gdpcli.lifting.forms import ONE, Form, constant, plus
from gdpcli.lifting.presolve.step import Step
from gdpcli.lifting.program import ROOT, Argument, Operation

DEEPEST = 12  # operations and sums between x and the free columns
LARGEST_JUMP = 1e6  # of the constant; a larger one would cancel most digits of a value

Values = dict[int, Number | None]


class Semicontinuous(Step):
    @cached_property
    def cases(self) -> dict[tuple[int, int], Values]:
        """For a binary and its value, the columns that a row of the two then pins to a bound."""
        found: dict[tuple[int, int], Values] = defaultdict(dict)
        for row in self.work.rows[ROOT]:
            if len(row.form) != 2 or row.error or not all(map(is_sharp, row.form.values())):
                continue
            first, second = row.form.items()
            for (y, b), (x, a) in ((first, second), (second, first)):
                column = self.work.old.columns[x]
                least, most = (column.floor, column.ceiling) if a > 0 else (column.ceiling, column.floor)
                for value in (0, 1) if self.is_binary(y) else ():
                    for end, side in ((least, row.upper), (most, row.lower)):
                        if type(end) is not float and a * end + b * value == side:
                            found[y, value] |= {ONE: UNIT, y: rational(value), x: end}
        return found

    def is_idle(self) -> bool:
        return not any(map(self.is_binary, self.work.operands))

    def is_binary(self, index: int) -> bool:
        column = self.work.old.columns[index]
        return column.integer and (column.floor, column.ceiling) == (0, 1) and index not in self.work.fixed

    def rewrite_operation(self, operation: Operation, x: Form, y: Form) -> Form | None:
        operator, *arguments = operation
        for position in range(2) if operator.arity == 2 else ():
            switch, other = arguments[position], arguments[1 - position]
            for off in (0, 1) if self.is_binary(switch.column) else ():
                if (jump := self.jump(operation, switch, other, off)) is not None:
                    on = constant(switch.scale * (1 - off) + switch.shift)
                    form = self.work.algebra.apply(operator, *((x, on) if position else (on, y)))
                    binary = self.work.image({switch.column: UNIT})
                    return plus(form, binary if off else plus(constant(UNIT), binary, -UNIT), jump)
        return None

    def jump(self, operation: Operation, switch: Argument, other: Argument, off: int) -> Number | None:
        """``f(x0, off) - f(x0, on)``, if there is an x0 and both are defined."""
        values = self.cases.get((switch.column, off))
        if not values or other.column == switch.column or (x0 := self.total(other.form(), values)) is None:
            return None
        ends = [switch.scale * value + switch.shift for value in (off, 1 - off)]
        try:
            at_off, at_on = (
                operation.operator.exact(*((end, x0) if switch is operation.x else (x0, end))) for end in ends
            )
        except ArithmeticError:
            return None
        return at_off - at_on if abs(nearest(at_on)) + abs(nearest(at_off)) < LARGEST_JUMP else None

    def total(self, form: Form, values: Values, depth: int = 0) -> Number | None:
        total = ZERO
        for index, a in form.items():
            if index not in values:
                values[index] = self.value(index, values, depth + 1) if depth < DEEPEST else None
            if values[index] is None:
                return None
            total += a * values[index]
        return total

    def value(self, index: int, values: Values, depth: int) -> Number | None:
        definition = self.work.old.columns[index].definition
        if not isinstance(definition, Operation):
            return self.total(definition, values, depth) if definition else self.work.fixed.get(index)
        x, y = (self.total(argument.form(), values, depth) for argument in definition[1:])
        try:
            return None if x is None or y is None else definition.operator.exact(x, y)
        except ArithmeticError:
            return None
