# cython: boundscheck=True, wraparound=True, infer_types=False, cdivision=False, cpow=False
"""Sets, loops and subscripts: the part of a formula that is settled while the file is read."""

from collections.abc import Collection, Iterator, Sequence

from gdpcli.limits import Limits
from gdpcli.reading import ceilings
from gdpcli.reading.findings import Consequence, Fault, TooLarge, counted
from gdpcli.reading.formulas import filters, strangers
from gdpcli.reading.formulas.lookup_errors import (
    NO_MEMBER,
    missing_instance,
    unknown_name,
    unknown_set_operation,
)
from gdpcli.reading.formulas.moments import Spellings
from gdpcli.reading.formulas.ordering import Ordering
from gdpcli.reading.formulas.positions import POSITIONS, check_arguments, member_at, whole_steps
from gdpcli.reading.formulas.symbols import Bindings, Key, Member, Members, Symbol, is_member, show
from gdpcli.reading.formulas.syntax import Syntax

SET_OPERATIONS = ("union", "inter", "diff")

_STEPS_BETWEEN_CHECKS = 2000  # of the limits: a few milliseconds

# A loop is given up early when its pace so far would take it far past the ceiling.
_STEPS_TO_JUDGE_BY = 200_000  # after these, the pace of a loop is known
_HOPELESS = 10 * ceilings.STEPS


class Indexer:
    def __init__(self, symbols: dict[str, Symbol], limits: Limits) -> None:
        self.symbols = symbols
        self.limits = limits
        self.member_names: set[Member] = set()
        self.spellings = Spellings()
        self.cautions: list[Fault] = []
        self.ordering = Ordering(self.spellings, self.cautions)
        self._last_range = range(0), Members({})
        self._filters: set[Syntax] = set()  # the last clauses of the loops whose filters were looked at
        self._steps = 0
        self._next_check = 0

    def constant(self, tree: Syntax, bindings: Bindings, purpose: str) -> Member:
        """The value of a formula that may hold no variable, because it is `purpose`."""
        raise NotImplementedError

    def condition(self, tree: Syntax, bindings: Bindings) -> bool:
        """Whether a filter holds."""
        raise NotImplementedError

    def is_built_in(self, call: Syntax) -> bool:
        symbol = self.symbols.get(call.text)
        return symbol is None or symbol.kind != "function"

    def branch(self, tree: Syntax, bindings: Bindings) -> Syntax:
        """The one that a conditional on data takes."""
        while tree.op == "conditional":
            tree = tree.operands[0 if self.condition(tree.operands[1], bindings) else 2]
        return tree

    def spend(self, steps: int, at: int | None) -> None:
        self._steps += steps
        if self._steps >= self._next_check:
            self._next_check = self._steps + _STEPS_BETWEEN_CHECKS
            self.checkpoint(at)

    def checkpoint(self, at: int | None) -> None:
        self.limits.check()
        if self._steps > ceilings.STEPS:
            raise _too_much_work(at)

    def symbol(self, tree: Syntax, bindings: Bindings) -> Symbol:
        symbol = self.symbols.get(tree.text)
        if symbol is None:
            raise unknown_name(tree, self.symbols, bindings)
        if symbol.state == "broken":
            raise Consequence
        symbol.used = True
        return symbol

    def key(self, subscripts: Sequence[Syntax], bindings: Bindings) -> Key:
        """The members that subscripts stand for, with any tuples spread out."""
        key: list[Member] = []
        for tree in subscripts:
            part = self.subscript(tree, bindings)
            if isinstance(part, tuple):
                key += part
            else:
                key.append(part)
        return tuple(key)

    def subscript(self, tree: Syntax, bindings: Bindings) -> Member | Key:
        if tree.op == "name" and not tree.operands:
            if tree.text in bindings:
                value = bindings[tree.text]
                return self.constant(tree, bindings, "an index") if type(value) is int else value
            symbol = self.symbols.get(tree.text)
            if symbol is None or (symbol.kind != "parameter" and tree.text in self.member_names):
                return tree.text
        if tree.op == "tuple":
            return self.key(tree.operands, bindings)
        if tree.op == "conditional":
            return self.subscript(self.branch(tree, bindings), bindings)
        if tree.op == "call" and tree.text in POSITIONS and self.is_built_in(tree):
            return self.position(tree, bindings)
        if tree.op == "number" and tree.text in self.member_names:  # true or false
            return tree.text
        return self.constant(tree, bindings, "an index")

    def position(self, call: Syntax, bindings: Bindings) -> Member | Key:
        check_arguments(call)
        name, arguments = call.text, call.operands[:2]
        word = arguments[0].text
        symbol = self.symbols.get(word) if arguments[1:] else None
        if symbol and symbol.kind == "set" and word not in bindings and word not in self.member_names:
            raise Fault("the member comes first", f"write it like {name}(member, {word})", at=call.at)
        key = self.key(arguments[:-1], bindings)
        try:
            members = self.members(arguments[-1], bindings)
            if key and key not in members.keys:
                key = self.spellings.as_in(members.keys, key)
            steps = 1
            for tree in call.operands[2:]:
                steps = whole_steps(self.constant(tree, bindings, "a number of steps"), tree)
            return member_at(name, key, members, steps, call.at)
        except Fault as fault:
            raise fault.under(bindings) from None

    def members(self, tree: Syntax, bindings: Bindings) -> Members:
        """The set that a formula stands for."""
        tree = self.branch(tree, bindings)
        if tree.op == "call":
            return self.combined(tree, bindings)
        if tree.op == "range":
            numbers = self.range(tree, bindings)
            self.spend(len(numbers) // 8, tree.at)  # making a member is much quicker than a turn
            return Members(dict.fromkeys(zip(map(float, numbers))))
        if tree.op == "generator":
            return self.comprehension(tree, bindings)
        if tree.op == "list":
            return self.written_out(tree, bindings)
        if tree.op != "name" or tree.text in bindings:
            hint = "write a set's name or a range such as 1..N; under 'sets', also a list such as [a, b]"
            raise Fault("expected a set here", hint, at=tree.at)
        symbol = self.symbol(tree, bindings)
        if symbol.kind != "set":
            hint = f"for a range, write 1..{symbol.name}" if symbol.kind == "parameter" else ""
            raise Fault(f"'{symbol.name}' is {symbol.described}, not a set", hint, at=tree.at)
        key = self.key(tree.operands, bindings)
        if key not in symbol.sets and (key := self.spellings.as_in(symbol.sets, key)) not in symbol.sets:
            raise missing_instance(symbol, key, tree).under(bindings)
        return symbol.sets[key]

    def combined(self, call: Syntax, bindings: Bindings) -> Members:
        if call.text not in SET_OPERATIONS:
            raise unknown_set_operation(call, SET_OPERATIONS)
        if len(call.operands) < 2:
            raise Fault(f"{call.text} takes two sets or more", f"write it like {call.text}(A, B)", at=call.at)
        sets = [self.members(operand, bindings) for operand in call.operands]
        self.spend(sum(len(each.keys) for each in sets), call.at)
        if len({each.arity for each in sets} - {0}) > 1:
            raise Fault("the members of these sets differ in length", at=call.at)
        first, *others = (each.keys for each in sets)
        keys = dict(first)
        for other in others:
            if call.text == "union":
                keys.update(dict.fromkeys([self.spellings.as_in(keys, key) for key in other]))
            else:
                is_kept = call.text == "inter"
                keys = {key: None for key in keys if (self.spellings.as_in(other, key) in other) == is_kept}
        if len(keys) > ceilings.INSTANCES:
            raise TooLarge(f"this set has more members than the limit of {ceilings.INSTANCES:,}", at=call.at)
        return Members(keys)

    def contains(self, tree: Syntax, bindings: Bindings, member: Member | Key) -> bool:
        if tree.op == "range" and isinstance(member, float):
            return member % 1 == 0 and int(member) in self.range(tree, bindings)
        members, key = self.members(tree, bindings), member if isinstance(member, tuple) else (member,)
        if members.arity not in (0, len(key)):
            raise Fault(f"the members of this set have {counted(members.arity, 'part')}", at=tree.at)
        return key in members.keys or self.spellings.as_in(members.keys, key) in members.keys

    def range(self, tree: Syntax, bindings: Bindings) -> range:
        ends = []
        for end in tree.operands:
            value = self.constant(end, bindings, "the end of a range")
            if isinstance(value, str) or value % 1 != 0 or abs(value) >= 1e15:
                cause = f"a range needs whole numbers of at most 15 digits, and this end is {show(value)}"
                raise Fault(cause, at=end.at)
            ends.append(int(value))
        numbers = range(ends[0], ends[1] + 1)
        if len(numbers) > ceilings.INSTANCES:
            cause = f"this range has {len(numbers):,} members, more than the limit of {ceilings.INSTANCES:,}"
            raise TooLarge(cause, at=tree.at)
        return numbers

    def comprehension(self, tree: Syntax, bindings: Bindings) -> Members:
        item, *clauses = tree.operands
        members = Members({})
        for inner, _ in self.loop(clauses, bindings, ceilings.INSTANCES):
            _enter(members, self.key((item,), inner), item)
        return members

    def written_out(self, tree: Syntax, bindings: Bindings) -> Members:
        if len(tree.operands) == 1 and tree.operands[0].op in ("range", "generator"):
            return self.members(tree.operands[0], bindings)
        members = Members({})
        for item in tree.operands:
            _enter(members, self.key((item,), bindings), item)
        return members

    def loop(
        self, clauses: Sequence[Syntax], bindings: Bindings, most: int
    ) -> Iterator[tuple[Bindings, Key]]:
        """Each turn of some loops and filters: the indices bound, and the members that they stand at."""
        self._refuse_hopeless(clauses, bindings, most)
        if len(clauses) > 1 and clauses[-1] not in self._filters:
            self._filters.add(clauses[-1])
            self.cautions += strangers.cautions(self, clauses, bindings)
        for count, turn in enumerate(self._turns(clauses, bindings, ())):
            if count == most:
                raise _too_many_turns(most, clauses[0].at)
            yield turn

    def _turns(
        self, clauses: Sequence[Syntax], bindings: Bindings, key: Key
    ) -> Iterator[tuple[Bindings, Key]]:
        if not clauses:
            yield bindings, key
            return
        clause, rest = clauses[0], clauses[1:]
        if clause.op == "if":
            if self.condition(clause.operands[0], bindings):
                yield from self._turns(rest, bindings, key)
            return
        members = self.loop_set(clause, bindings)
        candidates: Collection[Key] = members.keys
        if rest and rest[0].op == "if":
            names = [name.text for name in clause.operands[1:]]
            candidates = filters.candidates(self, members, names, rest[0].operands[0], bindings)
        start = self._steps
        for done, member in enumerate(candidates):
            self.spend(1, clause.at)
            spent = self._steps - start
            if spent > _STEPS_TO_JUDGE_BY and spent * len(candidates) > _HOPELESS * done:
                raise _too_much_work(clause.at)
            if rest:
                yield from self._turns(rest, bind(clause, member, bindings), key + member)
            else:
                yield bind(clause, member, bindings), key + member

    def loop_set(self, clause: Syntax, bindings: Bindings) -> Members:
        """The set of a ``for`` clause, checked against the names that are to take its members."""
        domain, *names = clause.operands
        members = self.loop_domain(domain, bindings)
        if len(names) == 1:
            return members
        if members.arity not in (0, len(names)):
            cause = f"{len(names)} names cannot take a member with {counted(members.arity, 'part')}"
            raise Fault(cause, at=clause.at)
        fresh = {name.text for name in names} - bindings.keys()
        if 0 < len(fresh) < len(names):
            # Some languages would match the outer index here and others hide it, so do neither.
            again = next((name for name in names if name.text not in fresh), names[-1])
            hint = f"take a new name and a filter, as in: for (a, b) in SET if a == {again.text}"
            raise Fault(f"the index '{again.text}' is already in use", hint, at=again.at)
        return members

    def loop_domain(self, domain: Syntax, bindings: Bindings) -> Members:
        """An inner loop meets the same range at each turn of the outer ones."""
        if domain.op != "range":
            return self.members(domain, bindings)
        numbers = self.range(domain, bindings)
        if numbers != self._last_range[0]:
            self._last_range = numbers, self.members(domain, bindings)
        return self._last_range[1]

    def _refuse_hopeless(self, clauses: Sequence[Syntax], bindings: Bindings, most: int) -> None:
        """Refuse at once, and not after minutes, loops whose sets multiply to more than is allowed."""
        if len(clauses) == 1:
            return
        turns = 1
        bound: set[str] = set()
        for clause, after in zip(clauses, [*clauses[1:], clauses[-1]], strict=True):
            # A filter may spare its loop most turns, which only the loop's pace will tell.
            if after.op == "if" or not turns or filters.mentions(clause.operands[0], bound):
                break
            turns *= len(self.loop_domain(clause.operands[0], bindings).keys)
            bound.update(name.text for name in clause.operands[1:])
        else:
            if turns > most:
                raise _too_many_turns(most, clauses[0].at)
        if turns > ceilings.STEPS:
            raise _too_much_work(clauses[0].at)

    def add_listed(self, members: Members) -> None:
        """Note the names in a set that is written out, and the order that it gives them."""
        names = [part for key in members.keys for part in key if isinstance(part, str)]
        self.member_names.update(names)
        if names:
            self.spellings.add(members.keys)
        if names and members.arity == 1:
            self.ordering.add(members)


def _enter(members: Members, key: Key, item: Syntax) -> None:
    if not all(map(is_member, key)):
        raise Fault(f"{NO_MEMBER}, and this one is {show(key)}", at=item.at)
    if members.arity not in (0, len(key)):
        raise Fault("the members of a set must all have the same length", at=item.at)
    members.keys[key] = None


def bind(clause: Syntax, member: Key, bindings: Bindings) -> Bindings:
    inner = bindings.copy()
    if len(clause.operands) == 2:
        inner[clause.operands[1].text] = member[0] if len(member) == 1 else member
    else:
        inner.update(zip((name.text for name in clause.operands[1:]), member, strict=True))
    return inner


def _too_many_turns(most: int, at: int) -> Fault:
    return TooLarge(f"these loops run more often than the limit of {most:,} times", at=at)


def _too_much_work(at: int | None) -> Fault:
    cause = f"expanding the model takes more than the limit of {ceilings.STEPS:,} steps"
    return TooLarge(cause, "loop over a set of just the tuples that matter", at=at)
