"""Members by their place in a set: `first`, `last`, `ord`, and the steps `prev`, `next`, `prevw`, `nextw`."""

from gdpcli.reading.findings import Fault, counted
from gdpcli.reading.formulas.lookup_errors import member_hint
from gdpcli.reading.formulas.symbols import Key, Member, Members, show
from gdpcli.reading.formulas.syntax import Syntax

_DIRECTIONS = {"prev": -1, "next": 1, "prevw": -1, "nextw": 1}
POSITIONS = {"first": 1, "last": 1, "ord": 2, **dict.fromkeys(_DIRECTIONS, 2)}
"""With the numbers of their arguments, of which the last is the set. A step may have its length after it."""


def check_arguments(call: Syntax) -> None:
    name, given = call.text, len(call.operands)
    least, is_step = POSITIONS[name], name in _DIRECTIONS
    if not least <= given <= least + is_step:
        usage = f"write it like {name}({'member, ' * (least - 1)}SET)"
        usage += f" or {name}(member, SET, steps)" * is_step
        takes = "2 or 3 arguments" if is_step else counted(least, "argument")
        raise Fault(f"{name} takes {takes}, not {given}", usage, at=call.at)


def whole_steps(steps: Member, tree: Syntax) -> int:
    if isinstance(steps, str) or steps % 1 != 0:
        hint = "steps count members; round it with floor(...) or ceil(...)"
        raise Fault(f"a number of steps is whole, and this is {show(steps)}", hint, at=tree.at)
    return int(steps)


def member_at(name: str, key: Key, members: Members, steps: int, at: int) -> Member | Key:
    rank = members.rank(key) if key else 0 if name == "first" else len(members.keys) - 1
    if rank is None:
        raise Fault(f"'{show(key)}' is not in this set", member_hint(key, members.keys), at=at)
    if name == "ord":
        return rank + 1.0
    rank += _DIRECTIONS.get(name, 0) * steps
    found = members.at(rank % len(members.keys) if name in ("prevw", "nextw") else rank)
    if found is None:
        raise _past_the_end(name, key, steps, rank < 0, at)
    return found[0] if len(found) == 1 else found


def _past_the_end(name: str, key: Key, steps: int, is_before: bool, at: int) -> Fault:
    if not key:
        return Fault(f"an empty set has no {name} member", at=at)
    end, side = ("first", "before") if is_before else ("last", "after")
    around = f"{name}w goes around the ends"
    if steps == 1:
        hint = f"filter it out, or give it a value, as in (0 if m == {end}(S) else x[{name}(m, S)]); {around}"
        return Fault(f"nothing comes {side} '{show(key)}', the {end} member", hint, at=at)
    test = f"ord(m, S) > {abs(steps)}" if is_before else f"ord(m, S) <= card(S) - {abs(steps)}"
    cause = f"nothing comes {counted(abs(steps), 'step')} {side} '{show(key)}'"
    return Fault(cause, f"filter it out with 'if {test}'; {around}", at=at)
