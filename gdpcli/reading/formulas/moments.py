"""Members that are dates or times. Each keeps its spelling, and answers to every other one."""

from collections.abc import Collection, Container, Iterable
from datetime import datetime, timedelta
from itertools import product

from gdpcli.model.moments import Moment, moment_of
from gdpcli.reading.formulas.symbols import Key, Member


def seconds_between(start: Moment, end: Moment) -> float | None:
    """None if only one of them has a date, or only one a time zone."""
    if isinstance(start, timedelta) and isinstance(end, timedelta):
        return (end - start).total_seconds()
    if isinstance(start, datetime) and isinstance(end, datetime) and bool(start.tzinfo) == bool(end.tzinfo):
        return (end - start).total_seconds()
    return None


class Spellings:
    """The ways in which a problem's sets spell each moment.

    Most problems spell each in one way, so nothing is parsed until a look-up by the exact spelling fails.
    """

    def __init__(self) -> None:
        self._unread: list[Collection[Key]] = []
        self._by_moment: dict[Moment, dict[str, None]] = {}
        self._kept_apart: set[tuple[str, str]] = set()

    def add(self, keys: Collection[Key]) -> None:
        self._unread.append(keys)

    def as_in(self, keys: Container[Key], key: Key) -> Key:
        """The key as `keys` spell it, or unchanged if they lack it."""
        if key in keys or not self._has_moments():
            return key
        return next((other for other in product(*map(self.of, key)) if other in keys), key)

    def of(self, member: Member) -> list[Member]:
        """Every spelling of a member, with its own first."""
        moment = moment_of(member) if self._has_moments() else None
        others = () if moment is None else self._by_moment.get(moment, ())
        return [member, *(each for each in others if each != member and self.are_same(member, each))]

    def are_same(self, left: Member | Key, right: Member | Key) -> bool:
        """Two spellings of a moment are one member, unless a set lists both."""
        if left == right:
            return True
        if isinstance(left, tuple) and isinstance(right, tuple):
            return len(left) == len(right) and all(map(self.are_same, left, right, strict=True))
        if not (isinstance(left, str) and isinstance(right, str)):
            return False
        if (moment := moment_of(left)) is None or moment != moment_of(right):
            return False
        return not (self._has_moments() and (left, right) in self._kept_apart)

    def _has_moments(self) -> bool:
        while self._unread:
            for column in zip(*self._unread.pop(0), strict=True):
                self._read(column)
        return bool(self._by_moment)

    def _read(self, members: Iterable[Member]) -> None:
        listed: dict[Moment, list[str]] = {}
        for member in dict.fromkeys(members):
            if isinstance(member, str) and (moment := moment_of(member)) is not None:
                listed.setdefault(moment, []).append(member)
        for moment, spellings in listed.items():
            self._by_moment.setdefault(moment, {}).update(dict.fromkeys(spellings))
            if len(spellings) > 1:
                self._kept_apart.update(product(spellings, spellings))
