"""Finds the members of a loop's set that may pass its filter, without trying each.

A filter inside another loop would otherwise take time with the square of the set. The filter is still
applied to the members that are found, so they need only include all that pass.
"""

from bisect import bisect_left
from collections.abc import Collection, Sequence
from contextlib import suppress
from typing import Protocol

from gdpcli.reading.findings import Fault
from gdpcli.reading.formulas.moments import Spellings
from gdpcli.reading.formulas.symbols import Bindings, Key, Member, Members
from gdpcli.reading.formulas.syntax import Syntax

FEWEST_MEMBERS = 32  # a smaller set is quicker to walk than to search
_HALVES = {"==": ("<=", ">="), "!=": ()}


class Evaluator(Protocol):
    spellings: Spellings

    def constant(self, tree: Syntax, bindings: Bindings, purpose: str) -> Member: ...
    def condition(self, tree: Syntax, bindings: Bindings) -> bool: ...
    def members(self, tree: Syntax, bindings: Bindings) -> Members: ...
    def is_built_in(self, call: Syntax) -> bool: ...


def mentions(tree: Syntax, names: Collection[str]) -> bool:
    return tree.text in names or any(mentions(operand, names) for operand in tree.operands)


def candidates(
    evaluator: Evaluator, members: Members, names: Sequence[str], test: Syntax, bindings: Bindings
) -> Collection[Key]:
    """In the set's order. Only the first parts of an ``and`` count, as the later ones may rely on them."""
    parts = test.operands if test.op == "and" else (test,)
    if len(names) > 1:
        return _matching(evaluator, members, names, parts[0], bindings)
    if len(members.keys) < FEWEST_MEMBERS or members.arity != 1:
        return members.keys
    with suppress(Fault):  # it is raised again, with its place, at the turn that meets it
        if parts[0].op == "in":
            return _listed(evaluator, members, names[0], parts[0], bindings)
        return _Window(evaluator, members, names[0], bindings).narrowed(parts)
    return members.keys


def word_of(tree: Syntax) -> str:
    return tree.text if tree.op == "name" and not tree.operands else ""


def _having(evaluator: Evaluator, members: Members, position: int, wanted: Member) -> list[Key]:
    return [key for each in evaluator.spellings.of(wanted) for key in members.having(position, each)]


def _matching(
    evaluator: Evaluator, members: Members, names: Sequence[str], test: Syntax, bindings: Bindings
) -> Collection[Key]:
    """``for (i, j) in ARCS if j == n``."""
    if test.op == "compare" and test.operands[1].text == "==":
        words = [word_of(test.operands[0]), word_of(test.operands[1].operands[0])]
        for inner, outer in (words, words[::-1]):
            if (
                inner in names
                and outer not in names
                and isinstance(wanted := bindings.get(outer), float | str)
            ):
                return _having(evaluator, members, names.index(inner), wanted)
    return members.keys


def _listed(
    evaluator: Evaluator, members: Members, name: str, test: Syntax, bindings: Bindings
) -> Collection[Key]:
    """``for j in N if (n, j) in ARCS``, and ``for j in N if j in NEXT[n]``."""
    sought, domain = test.operands
    words = [word_of(part) for part in (sought.operands if sought.op == "tuple" else (sought,))]
    known = [
        (k, value)
        for k, word in enumerate(words)
        if word != name and isinstance(value := bindings.get(word), float | str)
    ]
    if (
        words.count(name) != 1
        or len(known) != len(words) - 1
        or domain.op != "name"
        or mentions(domain, [name])
    ):
        return members.keys
    others = evaluator.members(domain, bindings)
    keys = _having(evaluator, others, *known[0]) if known and others.arity == len(words) else others.keys
    if others.arity not in (0, len(words)) or len(keys) >= len(members.keys):
        return members.keys
    own = {(each,) for key in keys for each in evaluator.spellings.of(key[words.index(name)])}
    return sorted(own & members.keys.keys(), key=members.positions.__getitem__)


class _Window:
    """``for u in T if t - 3 <= u <= t``. Bisection finds where a monotone comparison turns."""

    def __init__(self, evaluator: Evaluator, members: Members, name: str, bindings: Bindings) -> None:
        self.evaluator, self.members, self.name, self.bindings = evaluator, members, name, bindings
        self.span = range(len(members.keys))

    def narrowed(self, parts: Sequence[Syntax]) -> Collection[Key]:
        for part in parts:
            if part.op != "compare" or not self.follow(part):
                break
        return self.members.listing[self.span.start : self.span.stop]

    def follow(self, chain: Syntax) -> bool:
        """False at the first link that is not monotone."""
        left = chain.operands[0]
        for link in chain.operands[1:]:
            right = link.operands[0]
            if not self.span or link.text == "!=" or not self.is_comparable(left, right):
                return False
            for relation in _HALVES.get(link.text, (link.text,)):
                self.keep(Syntax("compare", link.at, (left, Syntax(link.op, link.at, (right,), relation))))
            left = right
        return True

    def is_comparable(self, left: Syntax, right: Syntax) -> bool:
        moving = [side for side in (left, right) if mentions(side, [self.name])]
        values = (self.evaluator.constant(side, self.at(self.span[0]), "a filter") for side in (left, right))
        return len(moving) == 1 and self.is_monotone(moving[0]) and all(isinstance(x, float) for x in values)

    def is_monotone(self, tree: Syntax) -> bool:
        if word_of(tree) == self.name:
            return self.members.is_rising
        if tree.op == "call" and tree.text == "ord" and len(tree.operands) == 2:
            member, domain = tree.operands
            is_own = self.evaluator.is_built_in(tree) and word_of(member) == self.name and word_of(domain)
            return bool(is_own) and self.evaluator.members(domain, self.bindings) is self.members
        moving = [operand for operand in tree.operands if mentions(operand, [self.name])]
        return tree.op in ("sum", "neg", "product") and len(moving) == 1 and self.is_monotone(moving[0])

    def at(self, position: int) -> Bindings:
        return {**self.bindings, self.name: self.members.listing[position][0]}

    def keep(self, comparison: Syntax) -> None:
        def holds(position: int) -> bool:
            return self.evaluator.condition(comparison, self.at(position))

        if span := self.span:
            at_first = holds(span[0])
            change = bisect_left(span, True, key=lambda position: holds(position) != at_first)
            self.span = span[:change] if at_first else span[change:]
