"""A program's products and squares, by their factors."""

from collections import defaultdict
from collections.abc import Sequence

from gdpcli.lifting.lifted import Lifted
from gdpcli.lifting.program import Argument
from gdpcli.operators.power import SQUARE
from gdpcli.operators.product import PRODUCT


class Products:
    def __init__(self, lifted: Lifted) -> None:
        self.lifted = lifted
        self.factors: dict[int, tuple[Argument, Argument]] = {}
        self.partners: dict[Argument, dict[Argument, list[int]]] = defaultdict(dict)
        """The columns that hold a product. Sibling scopes each have their own."""
        for column in lifted.result:
            operation = lifted.program.columns[column].operation()
            if operation is not None and operation.operator in (PRODUCT, SQUARE):
                x, y = operation.x, operation.y if operation.operator is PRODUCT else operation.x
                self.factors[column] = x, y
                self.partners[y][x] = self.partners[x].setdefault(y, [])
                self.partners[x][y].append(column)

    def find(self, x: Argument, y: Argument, scope: int) -> int | None:
        """A column that is ``x * y`` wherever the scope is selected."""
        columns = self.partners[x].get(y, ()) if x in self.partners else ()
        return next((j for j in columns if self.exists(j, scope)), None)

    def common_scope(self, columns: Sequence[int]) -> int | None:
        """The outermost in which they all exist, if there is one."""
        inner = max(self.lifted.owner[j] for j in columns)
        return inner if all(self.exists(j, inner) for j in columns) else None

    def exists(self, column: int, scope: int) -> bool:
        owner = self.lifted.owner[column]
        return owner <= scope < self.lifted.scope_end[owner]
