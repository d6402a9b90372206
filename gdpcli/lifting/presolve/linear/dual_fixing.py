"""Dual fixing: a column goes to a bound if neither a row nor the objective resists a move that way."""

from gdpcli.lifting.presolve.linear.dual import DOWN, UP, DualStep


class DualFixing(DualStep):
    def reduce(self) -> None:
        for index in list(self.columns.entries):
            if ways := [way for way in (DOWN, UP) if self.is_unlocked(index, way)]:
                self.columns.fix(index, min(ways, key=lambda way: abs(self.columns.bound(index, way))))

    def is_unlocked(self, index: int, way: int) -> bool:
        columns = self.columns
        return (
            not columns.locks[way][index] and way * columns.cost(index) <= 0 and columns.can_rest(index, way)
        )
