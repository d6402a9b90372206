"""How members compare: numbers by size, dates by time, and names by the order of their set."""

from itertools import product

from gdpcli.model.moments import moment_of
from gdpcli.reading.findings import Fault
from gdpcli.reading.formulas.moments import Spellings, seconds_between
from gdpcli.reading.formulas.symbols import Key, Member, Members, show

_QUOTE_A_MOMENT = "in a formula, a date or a time needs quotes, as in '2026-01-13' or '08:00'"
MATCH_MOMENTS = "give both a date or neither, and both a time zone or neither"


class Ordering:
    """A comparison that may not mean what it seems to is added to `cautions`."""

    def __init__(self, spellings: Spellings, cautions: list[Fault]) -> None:
        self.spellings, self.cautions = spellings, cautions
        self.orders: list[dict[Member, int]] = []

    def add(self, members: Members) -> None:
        self.orders.append({key[0]: rank for rank, key in enumerate(members.keys)})

    def are_equal(self, left: Member | Key, right: Member | Key, at: int) -> bool:
        if left == right:
            return True
        if isinstance(left, tuple) or isinstance(right, tuple):
            return self.spellings.are_same(left, right)
        start, end = moment_of(left), moment_of(right)
        if start is None and end is None:
            return False
        if start is None or end is None or seconds_between(start, end) is None:
            self._doubt_equality(left, right, at)
        return start == end and self.spellings.are_same(left, right)

    def _doubt_equality(self, left: Member, right: Member, at: int) -> None:
        """A moment is never a number, and a time of day is never a date, so the test is likely a slip."""
        is_number = isinstance(left, float) or isinstance(right, float)
        are_moments = moment_of(left) is not None and moment_of(right) is not None
        if (is_number or are_moments) and self.listed_ranks(left, right) is None:
            cause = f"'{show(left)}' and '{show(right)}' are of different kinds, and so never equal"
            self.cautions.append(Fault(cause, _QUOTE_A_MOMENT if is_number else MATCH_MOMENTS, at=at))

    def ranks(self, left: Member, right: Member, at: int) -> tuple[float, float]:
        """Two numbers that compare as the members do."""
        start, end = moment_of(left), moment_of(right)
        if start is not None and end is not None:
            return self._ranks_in_time(left, right, seconds_between(start, end), at)
        if listed := self.listed_ranks(left, right):
            return listed
        if isinstance(left, str) and isinstance(right, str):
            return left > right, right > left
        hint = "" if start is None and end is None else _QUOTE_A_MOMENT
        raise Fault(f"'{show(left)}' and '{show(right)}' have no order: no set lists both", hint, at=at)

    def _ranks_in_time(
        self, left: Member, right: Member, seconds: float | None, at: int
    ) -> tuple[float, float]:
        """Of two moments that are `seconds` apart. Times of day follow their set, which may pass midnight."""
        listed = self.listed_ranks(left, right)
        if seconds is None:
            if listed is None:
                raise Fault(f"'{left}' and '{right}' have no order", MATCH_MOMENTS, at=at)
            return listed
        if listed is None or (listed[1] - listed[0]) * seconds >= 0:
            return 0, seconds
        is_dated = "-" in show(left)
        rule = (
            "by time, against the order of their set"
            if is_dated
            else "in the order of their set, against the clock"
        )
        hint = "to compare by the order of a set S, write ord(t, S)"
        self.cautions.append(Fault(f"'{left}' and '{right}' are compared {rule}", hint, at=at))
        return (0, seconds) if is_dated else listed

    def listed_ranks(self, left: Member, right: Member) -> tuple[float, float] | None:
        """Their positions in the first set that lists both."""
        for order in self.orders:
            if left in order and right in order:
                return order[left], order[right]
        pairs = product(self.spellings.of(left), self.spellings.of(right))
        for (first, second), order in product(pairs, self.orders):
            if first in order and second in order:
                return order[first], order[second]
        return None
