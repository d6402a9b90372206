"""The size s of a perspective: its ratios p/s, and where it is positive."""

from gdpcli.exact.rationals import MINUS_ONE, UNIT, ZERO, Side
from gdpcli.lifting.forms import ONE, Form, scaled
from gdpcli.lifting.program import Argument, Operation
from gdpcli.lifting.strengthening.perspectives.incidence import Incidence
from gdpcli.operators.power import power_of
from gdpcli.operators.product import QUOTIENT

RECIPROCAL = power_of(MINUS_ONE)


def divisor_of(operation: Operation) -> Argument | None:
    if operation.operator is QUOTIENT:
        return operation.y
    return operation.x if operation.operator is RECIPROCAL else None


class Size:
    """Operations have it as `operand`, from which lifting may have taken a sign: `form` has that again.

    `ratios` has the columns that are divided by it, each with the form that is its product with the size.
    """

    def __init__(self, incidence: Incidence, operand: Argument) -> None:
        self.incidence, self.operand, columns = incidence, operand, incidence.columns
        self.sign = MINUS_ONE if incidence.program.exact_interval(operand.form())[1] <= 0 else UNIT
        self.form = scaled(incidence.unfolded(operand), self.sign)
        self.ratios: dict[int, Form] = {}
        for index in incidence.users_of(operand.column):
            if (operation := columns[index].operation()) and divisor_of(operation) == operand:
                top = operation.x if operation.operator is QUOTIENT else Argument(ONE, ZERO, UNIT)
                self.ratios[index] = scaled(incidence.unfolded(top), self.sign)
        self.dividing = {columns[index].scope for index in self.ratios}
        self._spans: dict[int, tuple[Side, Side]] = {}

    def span(self, scope: int) -> tuple[Side, Side]:
        if scope not in self._spans:
            self._spans[scope] = self.incidence.span(self.form, scope)
        return self._spans[scope]

    def can_multiply(self, scope: int) -> bool:
        """Whether it exists in a scope, and is not negative there."""
        around = set(self.incidence.program.ancestry(scope))
        return all(self.incidence.columns[j].scope in around for j in self.form) and self.span(scope)[0] >= 0

    def can_divide(self, scope: int) -> bool:
        """Whether it is also not 0 there, by its bounds or because the model divides by it."""
        is_divisor = not self.dividing.isdisjoint(self.incidence.program.ancestry(scope))
        return self.can_multiply(scope) and (is_divisor or self.span(scope)[0] > 0)
