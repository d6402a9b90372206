"""What names and their indices are called where a person reads them."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, Self

from gdpcli.model.names import parted, stem_of
from gdpcli.result import Result, distinct_names


class Legend(NamedTuple):
    """A result's `labels` and `indices`."""

    labels: Mapping[str, str] = {}
    indices: Mapping[str, Sequence[Mapping[str, Any]]] = {}

    @classmethod
    def of(cls, *results: Result | Mapping[str, Any]) -> Self:
        def merged(field: str) -> dict[str, Any]:
            parts = (
                getattr(each, field) if isinstance(each, Result) else each.get(field) for each in results
            )
            return {name: value for part in parts for name, value in (part or {}).items()}

        return cls(merged("labels"), merged("indices"))

    def label(self, name: str) -> str | None:
        """That of the name without its subscripts. A nested disjunction may also go by its own part."""
        if not self.labels:
            return None
        stem = stem_of(name)
        return (
            self.labels.get(name)
            or self.labels.get(stem)
            or (self.labels.get(stem.rpartition(".")[2]) if stem in self.indices else None)
        )

    def title(self, name: str) -> str:
        """The label in place of the name, as for an axis."""
        label, key = self.label(name), parted(name)[1]
        return name if label is None else f"{label}: {', '.join(key)}" if key else label

    def named(self, name: str) -> str:
        """The name and its label, where the reader may want to type the name."""
        return f"{name}: {label}" if (label := self.label(name)) else name

    def index_names(self, stem: str, count: int) -> list[str]:
        """As they were declared, or else numbered."""
        declared = [index["name"] for index in self.indices.get(stem, ())]
        if len(declared) == count:
            return list(distinct_names(declared))
        return ["index"] if count == 1 else [f"index {k + 1}" for k in range(count)]

    def index_titles(self, stem: str, count: int) -> list[str]:
        """The label of each index or of its set, or else its name."""
        names = self.index_names(stem, count)
        sets = [index["set"] for index in self.indices.get(stem, ())]
        pairs = zip(names, sets if len(sets) == count else [None] * count, strict=True)
        titles = [self.labels.get(name) or self.labels.get(of or "") or name for name, of in pairs]
        return [
            f"{title} ({name})" if titles.count(title) > 1 else title
            for title, name in zip(titles, names, strict=True)
        ]


def objective_titles(*records: Mapping[str, Any]) -> list[str]:
    """The first is told apart from an expression of its name, which lacks the costs of the terms."""
    names = next(filter(None, (each.get("objective_names") for each in records)), None)
    first, *others = map(Legend.of(*records).title, names or ["objective"])
    points = [
        point
        for each in records
        for point in (each, *each.get("front", ()))
        if point["objective"] is not None
    ]
    plain = ((point["expressions"].get(names[0]), point["objective"]) for point in points) if names else ()
    has_costs = any(
        value is not None and not math.isclose(value, whole, abs_tol=1e-9) for value, whole in plain
    )
    return [f"{first} + terms' costs" if has_costs else first, *others]
