"""Matches the nested lists and mappings of a parameter, or of an indexed set, with its instances."""

import re
from collections.abc import Iterator, Sequence

from gdpcli.hints import listing
from gdpcli.reading.document.frames import Series
from gdpcli.reading.document.mappings import TUPLE_PART, labelled
from gdpcli.reading.findings import Fault, counted
from gdpcli.reading.formulas.indexing import bind
from gdpcli.reading.formulas.lookup_errors import member_hint, placed
from gdpcli.reading.formulas.scalars import Formulas, Heading
from gdpcli.reading.formulas.symbols import (
    Bindings,
    Key,
    Members,
    instance_name,
    labels_in,
    member_among,
    show,
)
from gdpcli.reading.formulas.syntax import Syntax
from gdpcli.reading.nodes import Node

Leaf = tuple[Key, Bindings, Node]
"""An instance, and the value written for it."""

TABLE_USAGE = "a table is written {csv: FILE} or {xlsx: FILE}"

_DEFAULT = "default"
_FILE = re.compile(r"\.(csv|tsv|txt|xls[xm]?|ods)$", re.IGNORECASE)


class Surplus(Fault):
    """There is data for a member that the set does not have."""


def fill(formulas: Formulas, heading: Heading, body: Node) -> Iterator[Leaf]:
    """Each index takes one level of the data; a formula stands for all the instances below it."""
    for _ in formulas.instances(heading, {}):
        break  # this has the loops checked against the ceilings before any data is matched
    return _Filler(formulas, heading).leaves(heading.clauses, body, {}, (), None)


def table_reference(body: Node) -> bool:
    """``{csv: rates.csv}``, as opposed to a number for a member that is called csv."""
    csv, xlsx = body.entries.get("csv"), body.entries.get("xlsx")
    return bool((csv and isinstance(csv.value, str)) or (xlsx and _FILE.search(xlsx.text)))


def missing_data(name: str, keys: Sequence[Key], node: Node) -> Fault:
    cause = f"no value for {listing([instance_name(name, key) for key in keys], most=4)}"
    return Fault(cause, f"add what is missing, or give the rest one value with '{_DEFAULT}: 0'", node=node)


class _Filler:
    def __init__(self, formulas: Formulas, heading: Heading) -> None:
        self.formulas = formulas
        self.heading = heading

    def leaves(
        self, clauses: Sequence[Syntax], node: Node, bindings: Bindings, key: Key, default: Node | None
    ) -> Iterator[Leaf]:
        if not clauses or not isinstance(node.value, list | dict):
            rest = Heading(self.heading.name, tuple(clauses), self.heading.node)
            for inner, tail in self.formulas.instances(rest, bindings):
                if node.value is None and default is None:
                    raise missing_data(self.heading.name, [key + tail], node.label)
                yield key + tail, inner, default if default and node.value is None else node
            return
        depth = next((k for k in range(1, len(clauses)) if clauses[k].op == "for"), len(clauses))
        members, kept = self.level(clauses[:depth], bindings)
        if isinstance(node.source, Series):
            indices = [name.text for each in clauses if each.op == "for" for name in each.operands[1:]]
            node = self.aligned(node, labelled(node, indices), members, kept)
        if isinstance(node.value, list):
            parts = self.from_list(node, members, kept)
        else:
            parts, default = self.from_mapping(node, members, default)
        absent = Node(None, "", node.source, node.label.line, node.label.column)
        missing = [key + member for member in kept if member not in parts]
        if missing and default is None and depth == len(clauses):
            raise missing_data(self.heading.name, missing, absent)
        for member, inner in kept.items():
            yield from self.leaves(clauses[depth:], parts.get(member, absent), inner, key + member, default)

    def level(self, clauses: Sequence[Syntax], bindings: Bindings) -> tuple[Members, dict[Key, Bindings]]:
        """The set of one loop, and those of its members that pass the filters after it."""
        expander = self.formulas.expander
        try:
            members = expander.loop_set(clauses[0], bindings)
            expander.spend(len(members.keys), clauses[0].at)
            turns = ((member, bind(clauses[0], member, bindings)) for member in members.keys)
            filters = [clause.operands[0] for clause in clauses[1:]]
            passing = {m: inner for m, inner in turns if all(expander.condition(f, inner) for f in filters)}
            return members, passing
        except Fault as fault:
            raise placed(fault, self.heading.node, bindings) from None

    def aligned(
        self, series: Node, by_label: Node | None, members: Members, kept: dict[Key, Bindings]
    ) -> Node:
        """A `Series` goes by its labels. If one is no member and its length fits, it is a list."""
        fits = len(series.children) in (len(members.keys), len(kept))
        reason = "it has a label twice"
        if by_label is not None:
            try:
                self.from_mapping(by_label, members, None)
                return by_label
            except Surplus as surplus:
                if not fits:
                    raise
                reason = surplus.cause
        if fits:
            cause = f"this Series is read in order, whatever its labels say, as {reason}"
            hint = "index it by the members or, if the order is meant, pass its .tolist()"
            self.formulas.findings.caution(Fault(cause, hint, node=series))
        return series

    def from_list(self, node: Node, members: Members, kept: dict[Key, Bindings]) -> dict[Key, Node]:
        items = node.children
        for keys in (members.keys, kept):
            if len(items) == len(keys):
                return dict(zip(keys, items, strict=True))
        given, needed = counted(len(items), "value"), counted(len(kept), "member")
        cause = f"this list has {given}, but its set has {needed}"
        hint = f"'{self.heading.name}' needs one for each of {listing([show(member) for member in kept])}"
        raise (Surplus if len(items) > len(kept) else Fault)(cause, hint if kept else "", node=node)

    def from_mapping(
        self, node: Node, members: Members, default: Node | None
    ) -> tuple[dict[Key, Node], Node | None]:
        parts: dict[Key, Node] = {}
        if not members.keys:
            return parts, default
        for text, entry in node.entries.items():
            if text == _DEFAULT and (_DEFAULT,) not in members.keys and entry.style != TUPLE_PART:
                default = entry
                continue
            for written, part in self.unnested(entry, (), members.arity):
                member = self.formulas.expander.spellings.as_in(members.keys, written)
                if member not in members.keys:
                    cause = f"'{show(member)}' is outside the set of '{self.heading.name}'"
                    hint = member_hint(member, members.keys)
                    if part.value is None and part.label.style == ",":
                        hint = "inside {...} a comma ends the entry; write decimals with a point"
                    if any(_FILE.search(each.text) for each in node.children) or text == "xlsx":
                        raise Fault(cause, TABLE_USAGE, node=part.label)
                    raise Surplus(cause, hint, node=part.label)
                if parts.setdefault(member, part) is not part:
                    raise Fault(f"'{show(member)}' is given twice", "remove one", node=part.label)
        return parts, default

    def unnested(self, entry: Node, prefix: Key, arity: int) -> Iterator[tuple[Key, Node]]:
        """A tuple is one key, ``north,south``, or a mapping in a mapping."""
        labels = labels_in(entry.label.text) if arity > 1 else [entry.label.text]
        member = prefix + tuple(member_among(label, self.formulas.expander.member_names) for label in labels)
        if len(member) < arity and entry.entries:
            for inner in entry.children:
                yield from self.unnested(inner, member, arity)
        else:
            yield member, entry
