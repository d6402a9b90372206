# cython: boundscheck=True, wraparound=True, cdivision=False, cpow=False
"""YAML or JSON text to nodes.

The tree is built from the parser's events. That keeps positions, needs no recursion, sees duplicate
keys, and leaves the typing of scalars to us.
"""

import re
from typing import Any, NamedTuple

import yaml
from yaml import MappingEndEvent, MappingStartEvent, ScalarEvent, SequenceEndEvent, SequenceStartEvent

from gdpcli.limits import Limits
from gdpcli.reading import ceilings
from gdpcli.reading.document.bare_scalars import BareScalars, typed
from gdpcli.reading.document.faults import duplicate_key, too_deep, too_many_values
from gdpcli.reading.document.plain_yaml import parse_plain
from gdpcli.reading.findings import Fault, Findings, TooLarge
from gdpcli.reading.nodes import Node, Source

_Loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)

_CORE_TAGS = {f"tag:yaml.org,2002:{name}" for name in ("str", "int", "float", "bool", "null", "seq", "map")}
_MERGE = "<<"


def parse_document(source: Source, findings: Findings, limits: Limits) -> Node:
    if (plain := parse_plain(source, limits)) is not None:
        return plain
    try:
        return _Composer(source, findings, limits).compose()
    except yaml.YAMLError as error:
        from gdpcli.reading.document.mappings import parse_strict_json
        from gdpcli.reading.document.yaml_traps import explain

        document = parse_strict_json(source)
        if document is None:
            raise explain(error, source) from None
        return document


class _Open:
    """A list or mapping whose end is still to come, and the document's size when it began."""

    def __init__(self, node: Node, anchor: str | None, bracketed: bool, values: int, characters: int) -> None:
        self.node, self.anchor, self.bracketed = node, anchor, bracketed
        self.values, self.characters, self.deepest = values, characters, 0
        self.key: Node | None = None
        self.cut: Node | None = None
        """The start of a key such as ``f(x, y)``, which YAML has ended at the comma."""


class _Anchor(NamedTuple):
    node: Node
    values: int
    characters: int
    depth: int


class _Composer:
    def __init__(self, source: Source, findings: Findings, limits: Limits) -> None:
        self.source = source
        self.findings = findings
        self.limits = limits
        self.anchors: dict[str, _Anchor] = {}
        self.values = 0
        self.characters = 0
        self.open = [_Open(Node([], "", source, 1, 1), None, False, 0, 0)]
        self.most_values, self.most_depth = ceilings.DOCUMENT_VALUES, ceilings.DOCUMENT_DEPTH
        self.scalars = BareScalars()

    def compose(self) -> Node:
        for event in iter(_Loader(self.source.text).get_event, None):
            kind = type(event)
            if kind is ScalarEvent:
                self.scalar(event)
            elif kind is SequenceStartEvent or kind is MappingStartEvent:
                self.begin(event, {} if kind is MappingStartEvent else [])
            elif kind is SequenceEndEvent or kind is MappingEndEvent:
                self.end()
            elif kind is yaml.AliasEvent:
                self.alias(event)
        documents = [node for node in self.open[0].node.children if node.value is not None]
        if not documents:
            hint = "a problem needs at least 'variables', such as: variables: {x: [0, 1]}"
            raise Fault("the file is empty", hint, node=self.open[0].node)
        if len(documents) > 1:
            hint = "remove the '---' above this line, or give each problem a file of its own"
            raise Fault("a second YAML document begins here", hint, node=documents[1])
        return documents[0]

    def scalar(self, event: Any) -> None:
        text, style = event.value, event.style
        node = self.node_at(event, text)
        node.text = text
        if style:
            node.style = style
        else:
            node.style = "," if self.open[-1].bracketed else ""
            self.scalars.give_value(node)
        if event.tag:
            self.check_tag(event.tag, node)
        if event.anchor:
            self.anchors[event.anchor] = _Anchor(node, 1, len(text), 0)
        self.characters += len(text)
        self.attach(node)

    def alias(self, event: Any) -> None:
        here = self.node_at(event, None)
        anchor = self.anchors.get(event.anchor)
        if anchor is None:
            if any(outer.anchor == event.anchor for outer in self.open):
                raise Fault(f"the alias *{event.anchor} stands inside what it refers to", node=here)
            hint = f"YAML reads * here as a reference to an earlier &{event.anchor}; no formula starts with *"
            raise Fault(f"*{event.anchor} refers to no anchor", hint, node=here)
        self.values += anchor.values
        self.characters += anchor.characters
        if self.values > ceilings.DOCUMENT_VALUES or self.characters > ceilings.FILE_BYTES:
            limit = f"{ceilings.DOCUMENT_VALUES:,} values or {ceilings.FILE_BYTES >> 20} MB"
            raise TooLarge(f"aliases expand the file beyond the limit of {limit}", node=here)
        self.reach(len(self.open) - 1 + anchor.depth, here)
        first = anchor.node
        self.attach(Node(first.value, first.text, first.source, first.line, first.column, first.style))

    def begin(self, event: Any, container: list[Node] | dict[str, Node]) -> None:
        node = self.node_at(event, container)
        if event.tag:
            self.check_tag(event.tag, node)
        self.open.append(_Open(node, event.anchor, bool(event.flow_style), self.values, self.characters))
        self.reach(len(self.open) - 1, node)

    def end(self) -> None:
        done = self.open.pop()
        if done.cut:
            raise Fault("this '(' is never closed", "add the ')'", node=done.cut)
        if isinstance(done.node.value, dict) and _MERGE in done.node.value:
            _merge(done.node)
        if done.anchor:
            size = self.values - done.values, self.characters - done.characters
            self.anchors[done.anchor] = _Anchor(done.node, *size, done.deepest - len(self.open) + 1)
        self.reach(done.deepest, done.node)
        self.attach(done.node)

    def reach(self, depth: int, node: Node) -> None:
        if depth > self.most_depth:
            raise too_deep(node)
        if depth > self.open[-1].deepest:
            self.open[-1].deepest = depth

    def attach(self, node: Node) -> None:
        self.values += 1
        if not self.values % 1024:
            self.limits.check()
        if self.values > self.most_values:
            raise too_many_values(node)
        parent = self.open[-1]
        container = parent.node.value
        if isinstance(container, list):
            container.append(node)
        elif parent.key is None:
            parent.key = _as_key(node) if parent.cut is None else _rejoined(parent.cut, node)
            parent.cut = None
        elif node.value is None and parent.key.style == "," and _is_unclosed(parent.key.text):
            parent.cut, parent.key = parent.key, None
        elif isinstance(container, dict):
            node.key, parent.key = parent.key, None
            first = container.setdefault(node.key.text, node)
            if first is not node:
                self.findings.error(duplicate_key(node, first))

    def check_tag(self, tag: str, node: Node) -> None:
        if tag not in _CORE_TAGS:
            raise Fault(f"YAML reads '{tag}' as a tag", "for negation, write 'not'", node=node)
        if tag.endswith("str"):
            node.value = node.text
        elif isinstance(node.value, str):
            node.value = typed(node.text)

    def node_at(self, event: Any, value: str | list[Node] | dict[str, Node] | None) -> Node:
        mark = event.start_mark
        node = Node(value, "", self.source, mark.line, mark.column)
        node.line += 1
        node.column += 1
        return node


def _as_key(node: Node) -> Node:
    if isinstance(node.value, list):
        node.text = ",".join(item.text for item in node.value)  # [north, south]: 3 is data for a tuple
    if isinstance(node.value, (list, dict)) and not node.text:
        raise Fault("a key must be a name", "put the key in quotes, or remove the brackets", node=node)
    return node


def _is_unclosed(key: str) -> bool:
    return key.count("(") > key.count(")") and re.fullmatch(r"\w*\([\w, ]*", key) is not None


def _rejoined(start: Node, rest: Node) -> Node:
    start.value = start.text = f"{start.text}, {rest.text}"
    return start


def _merge(node: Node) -> None:
    """Put in the entries that ``<<`` refers to. The mapping's own entries win, then the earlier ones."""
    own = node.entries
    reference = own.pop(_MERGE)
    merged: dict[str, Node] = {}
    for other in reference.value if isinstance(reference.value, list) else [reference]:
        if not isinstance(other.value, dict):
            raise Fault("'<<' merges mappings only", "write it as '<<: *anchor'", node=reference.label)
        for key, entry in other.value.items():
            merged.setdefault(key, entry)
    node.value = merged | own
