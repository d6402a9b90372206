"""``x in SET`` and ``(x, y) in PAIRS``, where x or y holds variables."""

from collections.abc import Callable, Collection, Iterator, Sequence
from typing import Any

from gdpcli.model.graph import BY_VALUE
from gdpcli.model.grids import Grids
from gdpcli.reading.findings import Fault, counted
from gdpcli.reading.formulas.folding import Folder
from gdpcli.reading.formulas.lookup_errors import CONSTANTS
from gdpcli.reading.formulas.symbols import Key, Member, Term, show
from gdpcli.reading.formulas.syntax import Syntax

Parts = Sequence[Term | Member]


def membership(
    folder: Folder, sought: Parts, keys: Collection[Key], are_same: Callable[[Any, Any], bool], test: Syntax
) -> Term:
    """An equation for each member that agrees with the parts that are data."""
    graph, at, alternatives = folder.graph, test.operands[1].at, []
    for key in keys:
        if len(key) != len(sought):
            raise Fault(f"the members of this set have {counted(len(key), 'part')}", at=at)
        pairs = list(zip(sought, key, strict=True))
        if all(are_same(*pair) for pair in pairs if int not in map(type, pair)):
            sides = [[_position(folder, x, at) for x in pair] for pair in pairs if int in map(type, pair)]
            equations = [graph.add("eq", tuple(each), BY_VALUE) for each in sides]
            alternatives.append(_joined(folder, "and", equations, at))
    return _joined(folder, "or", alternatives, at)


def _joined(folder: Folder, op: str, truths: Sequence[Term], at: int) -> Term:
    return truths[0] if len(truths) == 1 else folder.combine(op, truths, at)


def _position(folder: Folder, part: Term | Member, at: int) -> int:
    if isinstance(part, str):
        if part in CONSTANTS:  # in a list, a bare word is first taken for a member
            return folder.position(CONSTANTS[part], at)
        hint = "to choose among names, write a disjunction with a term for each"
        raise Fault(f"a variable is a number, and cannot be the member '{part}'", hint, at=at)
    return folder.position(part, at)


def between(folder: Folder, x: int, numbers: range, at: int) -> Term:
    """An integer is in a range if it lies between its ends."""
    first, last = (folder.position(float(end), at) for end in (numbers.start, numbers.stop - 1))
    return folder.graph.add("and", (folder.graph.add("le", (first, x)), folder.graph.add("le", (x, last))))


def doubts(grids: Grids, x: int, keys: Sequence[Key], domain: Syntax) -> Iterator[Fault]:
    """``[0, 5]`` and ``0..5`` are also how bounds are written, so an interval may be meant."""
    is_pair = domain.op == "list" and domain.text != "{" and len(keys) == 2
    ends = [key[0] for key in (*keys[:1], *keys[-1:]) if isinstance(key[0], float)]
    if len(ends) < 2 or not (is_pair or domain.op == "range"):
        return
    if ends[1] - ends[0] > grids.is_whole(x):
        first, last = map(show, ends)
        taken = f"{first} or {last}" if is_pair else f"a whole number from {first} to {last}"
        plainly = f"write {{{first}, {last}}}" if is_pair else "give the set a name"
        hint = f"for any value between them, write {first} <= x <= {last}; if it is meant, {plainly}"
        yield Fault(f"this says that the value is {taken}, and is no interval", hint, at=domain.at)
