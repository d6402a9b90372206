"""Multiplies out a binary that switches several sums of the same products, so that those sums share them.

Relaxed apart, ``b*(x^2 - x*y)`` and ``b*(y^2 - x*y)`` lose all that is known of x^2, y^2 and x*y together.
"""

from collections import Counter, defaultdict

from gdpcli.exact.rationals import UNIT
from gdpcli.lifting.forms import Form, combine, is_constant
from gdpcli.lifting.presolve.step import Step, Workspace
from gdpcli.lifting.program import Operation
from gdpcli.operators.power import SQUARE
from gdpcli.operators.product import PRODUCT

LONGEST_SUM = 12  # terms; each becomes a product with its envelope


class Distribution(Step):
    def __init__(self, work: Workspace) -> None:
        super().__init__(work)
        uses: dict[int, Counter[int]] = defaultdict(Counter)
        for index in work.kept:
            if (operation := work.old.columns[index].operation()) and (found := self.switched(operation)):
                uses[found[0]].update(found[1].keys())
        self.binaries = {binary for binary, terms in uses.items() if self.is_worthwhile(terms)}

    def is_idle(self) -> bool:
        return not self.binaries

    def switched(self, operation: Operation) -> tuple[int, Form] | None:
        """The binary and the sum, if it is a product of those and the sum has only products and squares."""
        if operation.operator is not PRODUCT:
            return None
        columns = self.work.old.columns
        for x, y in ((operation.x, operation.y), (operation.y, operation.x)):
            binary, terms = columns[x.column], columns[y.column].definition
            is_binary = binary.integer and (binary.lower, binary.upper) == (0, 1)
            if is_binary and isinstance(terms, dict) and len(terms) <= LONGEST_SUM:
                inner = [columns[j].operation() for j in terms]
                if all(each is not None and each.operator in (PRODUCT, SQUARE) for each in inner):
                    return x.column, terms
        return None

    def is_worthwhile(self, terms: Counter[int]) -> bool:
        """A cone needs squares, and nothing is gained unless two sums have a term in common."""
        inner = (self.work.old.columns[j].operation() for j in terms)
        return max(terms.values()) > 1 and any(each and each.operator is SQUARE for each in inner)

    def rewrite_operation(self, operation: Operation, x: Form, y: Form) -> Form | None:
        found = self.switched(operation)
        if found is None or found[0] not in self.binaries or is_constant(x) or is_constant(y):
            return None
        binary, total = (x, y) if operation.x.column == found[0] else (y, x)
        terms = self.work.builder.unfolded(self.work.builder.argument(total))
        return combine((a, self.work.algebra.multiply(binary, {j: UNIT})) for j, a in terms.items())
