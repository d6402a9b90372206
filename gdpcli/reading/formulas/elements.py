"""Subscripts that hold variables, as in ``price[pick]``, and ``element``, which spells such a table out."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from gdpcli.model.graph import BY_VALUE, Graph
from gdpcli.model.spans import Spans
from gdpcli.reading.findings import Fault
from gdpcli.reading.formulas.integers import check_whole
from gdpcli.reading.formulas.lookup_errors import member_hint, missing_instance
from gdpcli.reading.formulas.moments import Spellings
from gdpcli.reading.formulas.symbols import Key, Member, Symbol, Term, instance_name, show
from gdpcli.reading.formulas.syntax import Syntax

USAGE = "write it like element(n, (1, 7.5), (2, x)); for an indexed name, just write price[n]"

Part = tuple[Term | Member, Syntax]
"""A subscript's value, with the formula that it came from."""


class Elements:
    """A table keeps the members that the bounds rule out, so that it means the same under other bounds."""

    def __init__(self, graph: Graph, spans: Spans, spellings: Spellings) -> None:
        self.graph, self.spans, self.spellings = graph, spans, spellings
        self._slices: dict[tuple[Symbol, tuple[int, ...]], dict[Key, list[Key]]] = {}

    def table(self, symbol: Symbol, parts: Sequence[Part], tree: Syntax) -> dict[Key, Term]:
        """The instances that the other subscripts leave, by the members that the variable ones must equal."""
        if symbol.state == "defining":
            hint = "a subscript that holds variables may mean any instance"
            raise Fault(f"circular definition: '{symbol.name}' uses itself", hint, at=tree.at)
        free = [k for k, (part, _) in enumerate(parts) if type(part) is int]
        for k in free:
            check_whole(self.spans.grids, int(parts[k][0]), parts[k][1], "a subscript must be an integer")
        keys = self._matching(symbol, [part for part, _ in parts], tree)
        for k in free:
            self._check_reach(symbol, *parts[k], list(dict.fromkeys(key[k] for key in keys)))
        table: dict[Key, Term] = {}
        for key in keys:
            if isinstance(value := symbol.values[key], str) or math.isinf(value):
                cause = f"{instance_name(symbol.name, key)} is '{show(value)}', and no finite number"
                hint = "a subscript that holds variables picks among numbers; leave this one out by a filter"
                raise Fault(cause, hint, at=tree.at)
            if all(_is_whole(key[k]) for k in free):
                table[tuple([key[k] for k in free])] = value
        if not table:
            raise Fault(f"no instance of '{symbol.name}' has whole numbers for these subscripts", at=tree.at)
        return table

    def _matching(self, symbol: Symbol, parts: Sequence[Term | Member], tree: Syntax) -> list[Key]:
        first = next(iter(symbol.values), ())
        if len(first) != len(parts):
            raise missing_instance(symbol, tuple(["..." if type(x) is int else x for x in parts]), tree)
        given = tuple([k for k, part in enumerate(parts) if type(part) is not int])
        if (symbol, given) not in self._slices:
            slices = self._slices[symbol, given] = {}
            for key in symbol.values:
                slices.setdefault(tuple([key[k] for k in given]), []).append(key)
        slices = self._slices[symbol, given]
        keys = slices.get(self.spellings.as_in(slices, tuple([parts[k] for k in given])))
        if keys is None:
            example = tuple([parts[k] if k in given else first[k] for k in range(len(parts))])
            raise missing_instance(symbol, example, tree)
        return keys

    def _check_reach(self, symbol: Symbol, subscript: Any, tree: Syntax, members: Sequence[Any]) -> None:
        least, most = self.spans(subscript)
        wholes = [member for member in members if _is_whole(member)]
        cause = f"this subscript of '{symbol.name}' can be no member"
        if not wholes:
            hint = "number them, as in cost[k in 1..card(S)], or choose among them with a disjunction"
            raise Fault(f"{cause}: it is an integer, and {member_hint(0.0, members)}", hint, at=tree.at)
        if not any(least <= member <= most for member in wholes):
            cause += f": it lies between {show(float(least))} and {show(float(most))}"
            raise Fault(cause, f"check the bounds; {member_hint(0.0, members)}", at=tree.at)

    def element(self, subscripts: Sequence[int], table: Mapping[Key, Term]) -> int:
        """With several subscripts, an element of elements."""
        rows: dict[Any, dict[Key, Term]] = defaultdict(dict)
        for key, entry in table.items():
            rows[key[0]][key[1:]] = entry
        operands = [subscripts[0]]
        for member, row in rows.items():
            entry = self.element(subscripts[1:], row) if subscripts[1:] else row[()]
            operands += [
                self.graph.constant(float(member)),
                entry if type(entry) is int else self.graph.constant(entry),
            ]
        return self.graph.add("element", tuple(operands))

    def spelled_out(self, subscript: Term, pairs: Sequence[tuple[float, Term]], call: Syntax) -> Term:
        table: dict[Key, Term] = {(member,): entry for member, entry in pairs}
        if not table or len(table) < len(pairs) or not all(_is_whole(member) for member, _ in pairs):
            raise Fault("the members of an element are whole numbers, each listed once", USAGE, at=call.at)
        if any(map(math.isinf, table.values())):
            raise Fault("an entry of this element is infinite", at=call.at)
        check_whole(self.spans.grids, subscript, call.operands[0], "a subscript must be an integer")
        if type(subscript) is int:
            return self.element([subscript], table)
        if (subscript,) not in table:
            raise Fault(f"this element has no entry for {show(subscript)}", at=call.at)
        return table[subscript,]

    def as_proposition(self, element: int, truths: Sequence[int]) -> int:
        """``open[site]`` is ``site == k -> open[k]`` for each k, and undefined where `site` is no member."""
        add, one = self.graph.add, self.graph.constant(1)
        subscript, *pairs = self.graph.nodes[element].operands
        ones = add("element", (subscript, *(each for member in pairs[::2] for each in (member, one))))
        cases = zip([add("eq", (subscript, member), BY_VALUE) for member in pairs[::2]], truths, strict=True)
        return add("and", (add("ge", (ones, one)), *(add("implies", case) for case in cases)))


def _is_whole(member: Member) -> bool:
    return not isinstance(member, str) and member % 1 == 0
