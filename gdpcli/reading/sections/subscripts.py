"""The instances that subscripts from outside the file stand for: members, ``*``, and ranges ``a..b``."""

import math
from collections.abc import Collection
from functools import cached_property

from gdpcli.model.moments import meaning
from gdpcli.reading.findings import Fault, counted
from gdpcli.reading.formulas.lookup_errors import member_hint
from gdpcli.reading.formulas.scalars import Formulas
from gdpcli.reading.formulas.symbols import Key, Member, instance_name, member_among, member_from, show
from gdpcli.reading.nodes import Node

EVERY = "*"


def is_pattern(key: Key) -> bool:
    return any(part == EVERY or ".." in show(part) for part in key)


class Instances:
    """The keys of one name. A member that is itself spelt ``*`` or ``1..3`` wins over the pattern."""

    def __init__(self, formulas: Formulas, name: str, keys: Collection[Key]) -> None:
        self.formulas, self.name, self.keys = formulas, name, keys

    def named_by(self, given: Key, mention: Node) -> Collection[Key]:
        """All of them without subscripts, and none for plain subscripts that name no instance."""
        if not given:
            return self.keys
        if (found := self._spelt_as(given)) or not is_pattern(given):
            return found
        if len(given) != len(self._columns):
            has = counted(len(self._columns), "subscript")
            raise Fault(f"'{self.name}' has {has}, not {len(given)}", node=mention)
        allowed = [self._members(part, position, mention) for position, part in enumerate(given)]
        if found := [key for key in self.keys if all(map(set.__contains__, allowed, key, strict=True))]:
            return found
        raise Fault(f"no instance matches {instance_name(self.name, given)}", node=mention)

    def _spelt_as(self, given: Key) -> list[Key]:
        if given in self.keys:
            return [given]
        are_same = self.formulas.expander.spellings.are_same
        return [key for key in self._by_meaning.get(meaning(given), ()) if are_same(given, _as_typed(key))]

    @cached_property
    def _by_meaning(self) -> dict[tuple[object, ...], list[Key]]:
        found: dict[tuple[object, ...], list[Key]] = {}
        for key in self.keys:
            found.setdefault(meaning(_as_typed(key)), []).append(key)
        return found

    @cached_property
    def _columns(self) -> list[list[Member]]:
        """The members at each position, in their set's order, which a filter may hide."""
        columns = [list(dict.fromkeys(column)) for column in zip(*self.keys, strict=False)]
        is_filtered = math.prod(map(len, columns)) != len(self.keys)
        return list(map(self._in_order, columns)) if is_filtered else columns

    def _in_order(self, members: list[Member]) -> list[Member]:
        if not any(isinstance(each, str) for each in members):
            return sorted(members)
        sets = (each for symbol in self.formulas.symbols.values() for each in symbol.sets.values())
        holders = [each for each in sets if all((member,) in each.keys for member in members)]
        if not holders:
            return members
        positions = min(holders, key=lambda each: len(each.keys)).positions
        return sorted(members, key=lambda member: positions[member,])

    def _members(self, part: Member, position: int, mention: Node) -> set[Member]:
        column = self._columns[position]
        if part not in column and part == EVERY:
            return set(column)
        ends = [part] if part in column else show(part).split("..", 1)
        first, last = (self._rank(end, column, mention) for end in (ends[0], ends[-1]))
        if first > last:
            hint = f"write {show(column[last])}..{show(column[first])}"
            raise Fault(f"the range {show(part)} runs against its set's order", hint, node=mention)
        return set(column[first : last + 1])

    def _rank(self, end: Member, column: list[Member], mention: Node) -> int:
        member = member_among(show(end).strip(" '\""), column)
        are_same = self.formulas.expander.spellings.are_same
        for rank, each in enumerate(column):
            if are_same(member, each):
                return rank
        cause = f"'{show(member)}' is no member at this subscript of '{self.name}'"
        raise Fault(cause, member_hint(member, dict.fromkeys(column)), node=mention)


def _as_typed(key: Key) -> Key:
    """On the command line a decimal member is text."""
    return tuple([member_from(show(member)) for member in key])
