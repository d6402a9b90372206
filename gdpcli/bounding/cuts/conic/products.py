"""A program's products and squares, by their factors."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from gdpcli.bounding.cuts.conic.cone import Cone, Signs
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

    def unswitched(self, column: int) -> int:
        """For a product of an integer and a column, that column. Any other stands for itself."""
        factors = self.factors.get(column, ())
        real = [x.column for x in factors if not self.lifted.integer[x.column]]
        return real[0] if len(real) == 1 else column

    def multiples(self, cone: Cone) -> Iterator[Cone]:
        """A cone times a factor that is never negative is a cone, if all those products exist."""
        first = Argument(next(iter(cone.c)))
        for factor, found in self.partners[first].items() if first in self.partners else ():
            is_positive = self.lifted.program.reach(factor)[0] >= 0
            for scope in [self.lifted.owner[j] for j in found if is_positive]:
                c, s, p, q = parts = [self.times(factor, part, scope) for part in cone.sums()]
                if all(parts) and cone.scope <= scope < self.lifted.scope_end[cone.scope]:
                    yield Cone(c, s, p, q, scope)

    def is_in_rows(self, cone: Cone) -> bool:
        """Whether a constraint or the objective has a term of c or s itself, and not only its products."""
        lifted = self.lifted
        ends = ((lifted.watcher_start[j], lifted.watcher_start[j + 1]) for j in (*cone.c, *cone.s))
        users = (user for first, last in ends for user in lifted.watchers[first:last])
        return any(user < lifted.rows and not lifted.is_implied[user] for user in users)

    def times(self, factor: Argument, part: Signs, scope: int) -> Signs:
        """Nothing if a product is missing."""
        found = {k: a for j, a in part.items() if (k := self.find(factor, Argument(j), scope)) is not None}
        return found if len(found) == len(part) else {}

    def common_scope(self, columns: Sequence[int]) -> int | None:
        """The outermost in which they all exist, if there is one."""
        inner = max(self.lifted.owner[j] for j in columns)
        return inner if all(self.exists(j, inner) for j in columns) else None

    def exists(self, column: int, scope: int) -> bool:
        owner = self.lifted.owner[column]
        return owner <= scope < self.lifted.scope_end[owner]
