"""The work list of a propagator."""

from gdpcli.numerics.vectors import integer_zeros


class Stack:
    """Of the numbers below a capacity. Each is in it at most once."""

    def __init__(self, capacity: int) -> None:
        self.items, self.holds = integer_zeros(capacity), integer_zeros(capacity)
        self.size = 0

    def push(self, item: int) -> None:
        if not self.holds[item]:
            self.holds[item] = True
            self.items[self.size] = item
            self.size += 1

    def pop(self) -> int:
        self.size -= 1
        self.holds[self.items[self.size]] = False
        return self.items[self.size]

    def clear(self) -> None:
        while self.size:
            self.pop()
