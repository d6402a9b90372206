"""The YAML that programs write, straight to nodes, without PyYAML's three objects for each value.

That is mappings, lists and bare scalars in ASCII, with each scalar and each pair of brackets on one line. At
anything else, and at any mistake, it gives up, and `composer` reads the file and words the errors.
"""

from gdpcli.limits import Limits
from gdpcli.reading import ceilings
from gdpcli.reading.document.bare_scalars import BareScalars
from gdpcli.reading.nodes import Node, Source

_DEEPEST = 40  # levels; well within the limits of both parsers
_LONGEST_KEY = 1000  # characters; YAML allows 1024 up to the colon


class _NotPlainError(Exception):
    pass


def parse_plain(source: Source, limits: Limits) -> Node | None:
    """The same nodes as `composer` would make, or None."""
    try:
        return _Parser(source, limits).document()
    except _NotPlainError:
        return None


class _Parser:
    """`at` is the offset of the next character. `indent` is that of its line, and -1 at the end."""

    def __init__(self, source: Source, limits: Limits) -> None:
        self.source, self.limits, self.text = source, limits, source.text
        self.scalars = BareScalars()
        self.at = self.line_start = self.indent = self.values = 0
        self.line, self.most_values = 1, ceilings.DOCUMENT_VALUES

    def document(self) -> Node:
        self.skip_to_content()
        _require(self.indent == 0)
        node = self.block(1)
        _require(self.indent < 0)
        return node

    def block(self, depth: int) -> Node:
        """The list or the mapping whose items start in this column."""
        indent, is_list = self.indent, self.is_at_dash()
        node = self.node([] if is_list else {}, depth)
        while self.indent == indent and self.is_at_dash() == is_list:
            if is_list:
                self.at += 1
                _append(node, self.rest_of_line(depth))
            else:
                key = self.key(False)
                _enter(node, key, self.block_value(indent, depth))
        _require(self.indent <= indent)
        return node

    def block_value(self, indent: int, depth: int) -> Node:
        if self.peek(0) != "\n":
            return self.rest_of_line(depth)
        empty = self.node(None, depth)
        self.skip_to_content()
        if self.indent > indent or (self.indent == indent and self.is_at_dash()):
            return self.block(depth + 1)
        return empty

    def rest_of_line(self, depth: int) -> Node:
        node = self.value(False, depth)
        _require(self.next_visible() == "\n")
        self.skip_to_content()
        return node

    def value(self, bracketed: bool, depth: int) -> Node:
        opening = self.next_visible()
        if opening not in "[{":
            return self.scalar(bracketed)
        node = self.node([] if opening == "[" else {}, depth + 1)
        self.at += 1
        is_open = self.next_visible() not in "]}"
        while is_open:
            if opening == "[":
                _append(node, self.value(True, depth + 1))
            else:
                key = self.key(True)
                _enter(node, key, self.value(True, depth + 1))
            is_open = self.next_visible() == ","
            self.at += is_open
        _require(self.peek(0) == "]" if opening == "[" else self.peek(0) == "}")
        self.at += 1
        return node

    def key(self, bracketed: bool) -> Node:
        self.next_visible()
        node = self.scalar(bracketed)
        _require(self.peek(0) == ":" and self.peek(1) in " \n" and len(node.text) <= _LONGEST_KEY)
        self.at += 1
        return node

    def scalar(self, bracketed: bool) -> Node:
        """It ends at a character that may have a meaning, which the caller must expect."""
        node, start, first = self.node(None, 0), self.at, self.peek(0)
        _require(first.isalnum() or first in "_(+" or (first in "-." and self.peek(1).isalnum()))
        end = start
        while " " <= (c := self.peek(0)) <= "~" and c not in ":#?" and not (bracketed and c in ",[]{}"):
            self.at += 1
            end = end if c == " " else self.at
        node.text, node.style, self.at = self.text[start:end], "," if bracketed else "", end
        _require(end > start)
        self.scalars.give_value(node)
        return node

    def node(self, value: list[Node] | dict[str, Node] | None, depth: int) -> Node:
        self.values += 1
        _require(depth <= _DEEPEST and self.values <= self.most_values)
        if not self.values % 1024:
            self.limits.check()
        node = Node(value, "", self.source)
        node.line, node.column = self.line, self.at - self.line_start + 1
        return node

    def skip_to_content(self) -> None:
        """From the start or the end of a line, past empty lines and lines that are comments."""
        while self.next_visible() in "\n#" and self.at < len(self.text):
            while self.peek(0) != "\n":
                _require(" " <= self.peek(0) <= "~")
                self.at += 1
            self.at = self.line_start = self.at + 1
            self.line += 1
        self.indent = self.at - self.line_start if self.at < len(self.text) else -1

    def is_at_dash(self) -> bool:
        return self.peek(0) == "-" and self.peek(1) == " "

    def next_visible(self) -> str:
        while self.peek(0) == " ":
            self.at += 1
        return self.peek(0)

    def peek(self, ahead: int) -> str:
        return self.text[self.at + ahead] if self.at + ahead < len(self.text) else "\n"


def _require(holds: bool) -> None:
    if not holds:
        raise _NotPlainError


def _append(node: Node, item: Node) -> None:
    assert isinstance(node.value, list)
    node.value.append(item)


def _enter(node: Node, key: Node, value: Node) -> None:
    value.key = key
    _require(isinstance(node.value, dict) and node.value.setdefault(key.text, value) is value)
