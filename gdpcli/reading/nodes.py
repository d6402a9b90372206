# cython: boundscheck=True, wraparound=True, cdivision=False, cpow=False
"""A document as a tree of values that remember where they were written."""

import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from gdpcli.errors import Place

# The styles of a table's cells.
LABEL = "label"  # a member's name
NUMBER = "number"  # a workbook's number
UNCOMPUTED = "uncomputed"  # a formula without a stored value
ERROR = "error"  # such as #N/A
SPREAD = "spread"  # text that is merged into this cell from the left

_ESCAPE_LENGTHS = {"x": 4, "u": 6, "U": 10}
_new: Any = tuple.__new__  # a named tuple's own constructor is three times as slow


@dataclass(frozen=True)
class Source:
    """A file's name and text, or just a label for values that were never text."""

    name: str
    text: str = ""
    folder: Path | None = None
    """Where the tables are that a data file names."""

    @cached_property
    def lines(self) -> list[str]:
        return self.text.split("\n")

    def line(self, number: int) -> str:
        return self.lines[number - 1] if 0 < number <= len(self.lines) else ""


class Node:
    """A scalar, a list of nodes or a mapping of text to nodes.

    `text` is a scalar as it was spelled, and `key` is the node that names this one in its mapping.
    `style` is YAML's mark for a scalar (a quote, ``|`` or ``>``), or ``,`` for a bare one inside brackets.
    """

    def __init__(
        self,
        value: bool | float | str | list[Node] | dict[str, Node] | None,
        text: str,
        source: Source,
        line: int = 0,
        column: int = 0,
        style: str = "",
    ) -> None:
        self.value, self.text, self.source = value, text, source
        self.line, self.column, self.style = line, column, style
        self.key: Node | None = None

    @property
    def place(self) -> Place:
        place: Place = _new(Place, (self.source.name, self.line, self.column))
        return place

    @property
    def label(self) -> Node:
        """The key that names this value or, failing that, the value itself."""
        return self if self.key is None else self.key

    @property
    def entries(self) -> dict[str, Node]:
        return self.value if isinstance(self.value, dict) else {}

    @property
    def children(self) -> list[Node]:
        return self.value if isinstance(self.value, list) else list(self.entries.values())

    def get(self, key: str) -> Node | None:
        """An entry of this mapping. One that is left empty counts as absent."""
        entry = self.value.get(key) if isinstance(self.value, dict) else None
        return None if entry is None or entry.value is None else entry

    def section(self, key: str) -> list[Node]:
        """The items of the list or mapping under a key."""
        entry = self.get(key)
        return entry.children if entry else []

    def take(self, key: str) -> list[Node]:
        """As `section`, which this mapping then gives up, so that each item is freed once it is read."""
        items = self.section(key)
        self.entries.pop(key, None)
        return items

    def plain(self) -> Any:
        """The same data in Python's own lists and dictionaries."""
        if isinstance(self.value, dict):
            return {key: entry.plain() for key, entry in self.value.items()}
        if isinstance(self.value, list):
            return [item.plain() for item in self.value]
        return self.value

    def place_of(self, offset: int) -> Place:
        """Where the character at an offset in this scalar's text stands in the file.

        Folding and indentation change only white space, so it is enough to count what is visible.
        """
        text = self.source.text
        at_end = offset >= len(self.text.rstrip())
        remaining = len("".join(self.text[:offset].split()))
        position = self._content_start()
        while position < len(text) and (remaining or not at_end):
            length, visible = self._character(position)
            if visible and not remaining:
                break
            remaining -= visible
            position += length
        column = position - text.rfind("\n", 0, position)
        return Place(self.source.name, text.count("\n", 0, position) + 1, column)

    def _content_start(self) -> int:
        start = sum(len(line) + 1 for line in self.source.lines[: self.line - 1]) + self.column - 1
        opening = {"'": "'", '"': '"', "|": r".*\n", ">": r".*\n"}.get(self.style, "")
        prefix = re.compile(r"(?:[&!]\S*\s+)*" + opening).match(self.source.text, start)
        return prefix.end() if prefix else start

    def _character(self, position: int) -> tuple[int, bool]:
        """The length in the file of the character spelled there, and whether it is visible."""
        first, second = self.source.text[position], self.source.text[position + 1 : position + 2]
        if self.style == '"' and first == "\\":
            return _ESCAPE_LENGTHS.get(second, 2), second not in "nrt_ \n"
        return 2 if self.style == first == second == "'" else 1, not first.isspace()
