"""Python data to nodes. With no lines to point at, each node is labelled by its path."""

import json
import math
from collections.abc import Iterable, Mapping, Sequence
from functools import reduce
from os import PathLike
from typing import Any, SupportsFloat

from gdpcli.reading import ceilings
from gdpcli.reading.document.faults import duplicate_key, too_deep, too_many_values
from gdpcli.reading.document.frames import (
    Series,
    frame_node,
    has_labels,
    is_frame,
    is_missing,
    moment_text,
    plain_values,
)
from gdpcli.reading.files import tidy
from gdpcli.reading.findings import Fault
from gdpcli.reading.nodes import Node, Source

TUPLE_PART = "tuple"
"""The style of a mapping that the first parts of tuple keys make."""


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


def labelled(series: Node, indices: Sequence[str]) -> Node | None:
    """A `Series` as a mapping. If its levels are named as the `indices` are, they are put in that order."""
    source = series.source
    assert isinstance(source, Series)
    is_named = 1 < len(set(indices)) == len(indices) and sorted(source.levels) == sorted(indices)
    if source.by_label is None or not is_named:
        return source.by_label
    order, whole = [source.levels.index(name) for name in indices], Node({}, "", source.by_label.source)
    for parts in source.labels:
        node = reduce(lambda mapping, part: mapping.entries[part], parts, source.by_label)
        *outer, text = (parts[k] for k in order)
        _insert(whole, outer, text, Node(node.value, node.text, node.source))
    return whole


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
        if is_frame(data):
            return self.mapping([("csv", data)], path, depth)
        if has_labels(data):
            return self.series(data, path, depth)
        if hasattr(data, "tolist"):
            data = plain_values(data)
        if isinstance(data, Mapping | _Pairs):
            return self.mapping(data.items() if isinstance(data, Mapping) else data, path, depth)
        if isinstance(data, list | tuple | range):
            if len(data[: ceilings.DOCUMENT_VALUES]) == ceilings.DOCUMENT_VALUES:
                raise too_many_values(self.whole)
            items = [self.convert(item, f"{path}[{k}]", depth + 1) for k, item in enumerate(data)]
            return Node(items, "", Source(path))
        return _scalar(data, Source(path))

    def series(self, data: Any, path: str, depth: int) -> Node:
        """Labels that repeat name nothing."""
        by_label = self.mapping(data.items(), path, depth) if data.index.is_unique else None
        labels = [self.texts(key, path, depth) for key in data.index]
        source = Series(path, by_label=by_label, levels=tuple(map(str, data.index.names)), labels=labels)
        return Node(self.convert(data.tolist(), path, depth).value, "", source)

    def texts(self, key: object, path: str, depth: int) -> list[str]:
        parts = key if isinstance(key, tuple) and key else (key,)
        return [self.convert(part, path, depth + 1).text for part in parts]

    def mapping(self, pairs: Iterable[tuple[object, object]], path: str, depth: int) -> Node:
        """A tuple as a key stands for a mapping in a mapping."""
        whole = Node({}, "", Source(path))
        for key, data in pairs:
            *outer, text = self.texts(key, path, depth)
            inner = f"{path}[{','.join((*outer, text))[:60]!r}]"
            is_table = key == "csv" and is_frame(data)
            node = frame_node(data, path) if is_table else self.convert(data, inner, depth + len(outer) + 1)
            _insert(whole, outer, text, node)
        return whole


def _insert(mapping: Node, outer: Sequence[str], text: str, node: Node) -> None:
    for part in outer:
        level = Node({}, "", node.source, style=TUPLE_PART)
        level.key = Node(part, part, node.source)
        if not isinstance((mapping := mapping.entries.setdefault(part, level)).value, dict):
            raise duplicate_key(level, mapping)
    node.key = Node(text, text, node.source)
    if (first := mapping.entries.setdefault(text, node)) is not node:
        raise duplicate_key(node, first)


def _scalar(data: object, source: Source) -> Node:
    data = None if is_missing(data) else moment_text(data) or data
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
