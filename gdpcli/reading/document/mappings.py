"""Python data to nodes. With no lines to point at, each node is labelled by its path."""

import json
import math
from collections.abc import Iterable, Mapping
from os import PathLike
from typing import SupportsFloat

from gdpcli.reading import ceilings
from gdpcli.reading.document.faults import duplicate_key, too_deep, too_many_values
from gdpcli.reading.files import tidy
from gdpcli.reading.findings import Fault
from gdpcli.reading.nodes import Node, Source


class _Pairs(list[tuple[str, object]]):
    """A JSON object, with any duplicate keys still in it."""


def from_python(data: object, label: str) -> Node:
    return _Converter(label).convert(data, label, 0)


def parse_strict_json(source: Source) -> Node | None:
    """The little JSON that is no YAML, such as surrogate pairs; None if the text is no JSON either."""
    try:
        data = json.loads(source.text, object_pairs_hook=_Pairs)
    except ValueError, RecursionError:
        return None
    return from_python(data, source.name)


class _Converter:
    def __init__(self, label: str) -> None:
        self.whole = Node(None, "", Source(label))
        self.values = 0

    def convert(self, data: object, path: str, depth: int) -> Node:
        self.values += 1
        if depth > ceilings.DOCUMENT_DEPTH:
            raise too_deep(self.whole)
        if self.values > ceilings.DOCUMENT_VALUES:
            raise too_many_values(self.whole)
        if hasattr(data, "tolist"):  # NumPy's arrays and scalars
            data = data.tolist()
        if isinstance(data, Mapping | _Pairs):
            return self.mapping(data.items() if isinstance(data, Mapping) else data, path, depth)
        if isinstance(data, list | tuple | range):
            if len(data[: ceilings.DOCUMENT_VALUES]) == ceilings.DOCUMENT_VALUES:
                raise too_many_values(self.whole)
            items = [self.convert(item, f"{path}[{k}]", depth + 1) for k, item in enumerate(data)]
            return Node(items, "", Source(path))
        return _scalar(data, Source(path))

    def mapping(self, pairs: Iterable[tuple[object, object]], path: str, depth: int) -> Node:
        entries: dict[str, Node] = {}
        for key, data in pairs:
            parts = key if isinstance(key, tuple) else (key,)
            text = ",".join(self.convert(part, path, depth + 1).text for part in parts)
            node = self.convert(data, f"{path}[{text[:60]!r}]", depth + 1)
            node.key = Node(text, text, node.source)
            if entries.setdefault(text, node) is not node:
                raise duplicate_key(node, entries[text])
        return Node(entries, "", Source(path))


def _scalar(data: object, source: Source) -> Node:
    if data is None or isinstance(data, bool):
        return Node(data, json.dumps(data), source)
    if isinstance(data, str | PathLike):
        text = tidy(str(data)).encode(errors="replace").decode()
        return Node(text, text, source)
    if not isinstance(data, SupportsFloat):
        hint = "use numbers, text, lists and dictionaries"
        raise Fault(f"a {type(data).__name__} has no meaning here", hint, node=Node(None, "", source))
    try:
        value = float(data)
    except OverflowError, TypeError, ValueError:
        raise Fault("this number does not fit a float", node=Node(None, "", source)) from None
    number = int(data) if isinstance(data, int) and math.isfinite(value) else value
    return Node(number, repr(number), source)
