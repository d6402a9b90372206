"""The one name space of sets, parameters, variables, Booleans and expressions."""

import math
import re
from collections.abc import Container, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from gdpcli.reading.findings import Fault
from gdpcli.reading.nodes import Node

Member = float | str
"""A name or a number. Numbers are floats throughout, so that an index can be computed with."""

Key = tuple[Member, ...]
"""A member of a set, or the subscripts of an instance; a set of single members has keys of length 1."""

Bindings = dict[str, Member | Key]
"""The indices that the loops around a formula have bound, or a function's arguments, which may be terms."""

Term = float | int
"""An expanded formula: a float is a constant, and an int is a position in the graph."""

Kind = Literal["set", "parameter", "variable", "Boolean", "expression", "function"]
State = Literal["declared", "defining", "defined", "broken"]

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,14}")
_DECIMAL = re.compile(r"[-+]?[0-9]{1,15}(?:\.[0-9]*)?(?:[eE][-+]?[0-9]{1,2})?")


@dataclass
class Members:
    """An ordered set, whose keys all have one length."""

    keys: dict[Key, None]
    _slices: dict[int, dict[Member, list[Key]]] = field(default_factory=dict)
    is_ordered: bool = False
    """Whether some formula has asked for a position in it."""

    @property
    def arity(self) -> int:
        """0 for an empty set, which fits any pattern."""
        return len(next(iter(self.keys), ()))

    @cached_property
    def listing(self) -> list[Key]:
        return list(self.keys)

    @cached_property
    def positions(self) -> dict[Key, int]:
        return {key: k for k, key in enumerate(self.keys)}

    @cached_property
    def is_rising(self) -> bool:
        """Whether its members are numbers in rising order."""
        return all(type(key[0]) is float for key in self.keys) and self.listing == sorted(self.listing)

    def rank(self, key: Key) -> int | None:
        self.is_ordered = bool(self.keys)
        return self.positions.get(key)

    def at(self, rank: int) -> Key | None:
        self.is_ordered = bool(self.keys)
        return self.listing[rank] if 0 <= rank < len(self.listing) else None

    def having(self, position: int, member: Member) -> list[Key]:
        """The keys with a given member in one position, found without a search."""
        if position not in self._slices:
            groups = self._slices[position] = {}
            for key in self.keys:
                groups.setdefault(key[position], []).append(key)
        return self._slices[position].get(member, [])


@dataclass(slots=True, eq=False)
class Symbol:
    """A declared name and its instances; one without indices has the single key ``()``.

    `values` holds the instances of anything but a set: terms, or for a parameter also members.
    """

    name: str
    kind: Kind
    node: Node
    state: State = "declared"
    values: dict[Key, Term | str] = field(default_factory=dict)
    sets: dict[Key, Members] = field(default_factory=dict)
    used: bool = False
    varies: bool = False  # an expression or a function that holds a variable

    @property
    def instances(self) -> Iterable[Key]:
        return self.sets or self.values

    @property
    def described(self) -> str:
        return f"{'an' if self.kind == 'expression' else 'a'} {self.kind}"


def declare(symbols: dict[str, Symbol], name: str, kind: Kind, node: Node) -> Symbol:
    first = symbols.get(name)
    if first is not None:
        where = f" (line {first.node.line})" if first.node.line else ""
        hint = "sets, parameters, variables, Booleans, terms and expressions share one name space"
        if first.kind == kind == "Boolean":
            hint = "a term's name declares its Boolean, so it is neither listed in 'booleans' nor used twice"
        first.state = "broken"
        raise Fault(f"'{name}' is already {first.described}{where}", hint, node=node)
    symbol = symbols[name] = Symbol(name, kind, node)
    return symbol


def member_from(text: str) -> Member:
    """JSON's keys are always text, so '7' is the number; but '007' is a name."""
    text = text.strip()
    return float(text) if _INTEGER.fullmatch(text) else text


def is_member(value: Member) -> bool:
    """A number must have a name of its own."""
    return isinstance(value, str) or (math.isfinite(value) and float(show(value)) == value)


def member_among(text: str, names: Container[Member]) -> Member:
    """A label in data. Unless it is one of the names, 07 and 7.0 are the number 7 too."""
    text = text.strip()
    return float(text) if text not in names and _DECIMAL.fullmatch(text) else text


def labels_in(text: str) -> list[str]:
    """The parts of ``north, 1`` or ``(north, 1)``."""
    return [part.strip(" '\"") for part in text.strip("()[]").split(",")]


def show(value: Member | Key) -> str:
    if isinstance(value, tuple):
        return show(value[0]) if len(value) == 1 else f"({', '.join(map(show, value))})"
    return value if isinstance(value, str) else f"{value + 0:.15g}"


def instance_name(name: str, key: Key) -> str:
    """``flow[north,1]``. A member with a comma is quoted, so that no two instances share a name."""
    if not key:
        return name
    return f"{name}[{','.join(repr(part) if ',' in part else part for part in map(show, key))}]"
