"""Connected components of things that share columns."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping


def components(columns_of: Mapping[int, Collection[int]]) -> Iterator[list[int]]:
    """The groups of keys that are linked by shared columns, each in the order of a breadth-first walk."""
    uses = defaultdict(list)
    for key, columns in columns_of.items():
        for column in columns:
            uses[column].append(key)
    seen: set[int] = set()
    for first in columns_of:
        if first not in seen:
            seen.add(first)
            group = [first]
            for key in group:
                fresh = {other for column in columns_of[key] for other in uses.pop(column, ())} - seen
                seen |= fresh
                group += sorted(fresh)
            yield group
