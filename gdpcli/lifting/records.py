# cython: boundscheck=True, wraparound=True, cdivision=False, cpow=False
"""A named tuple whose fields compiled code reaches directly, and not by looking up their names."""

from collections.abc import Iterator
from typing import Any, Self


class Record:
    """It is never changed. A subclass lists the arguments of its `__init__` in `_fields` and `values`."""

    _fields = tuple[str, ...]()

    def values(self) -> tuple[Any, ...]:
        raise NotImplementedError

    def _replace(self, **changes: Any) -> Self:
        return type(self)(**(dict(zip(self._fields, self.values(), strict=True)) | changes))

    def __iter__(self) -> Iterator[Any]:
        return iter(self.values())

    def __getitem__(self, index: int | slice) -> Any:
        return self.values()[index]

    def __eq__(self, other: Any) -> bool:
        return type(other) is type(self) and self.values() == _values(other)

    def __lt__(self, other: Self) -> bool:
        return self.values() < _values(other)

    def __hash__(self) -> int:
        return hash(self.values())

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self.values()

    def __repr__(self) -> str:
        return f"{type(self).__name__}{self.values()!r}"


def _values(record: Record) -> tuple[Any, ...]:
    return record.values()
