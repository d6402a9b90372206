"""The arrays of the kernels. Compiled, they are C arrays; interpreted, they index to plain numbers."""

from array import array
from collections.abc import Iterable
from itertools import accumulate

type Reals = memoryview[float]
type Integers = memoryview[int]

LONGEST = 2**29
"""Of an array that grows. The kernels' indices are C ints, which must hold four times such a length."""


def reals(values: Iterable[float]) -> Reals:
    return memoryview(array("d", values))


def integers(values: Iterable[int]) -> Integers:
    return memoryview(array("i", values))


def grouped(lists: list[list[int]]) -> tuple[Integers, Integers]:
    """Where each list starts, and the lists end to end."""
    return integers(accumulate(map(len, lists), initial=0)), integers([j for items in lists for j in items])


def real_zeros(count: int) -> Reals:
    return memoryview(bytearray(8 * count)).cast("d")


def integer_zeros(count: int) -> Integers:
    return memoryview(bytearray(4 * count)).cast("i")


def longer_reals(values: Reals, count: int) -> Reals:
    return _padded(values, count, 8).cast("d")


def longer_integers(values: Integers, count: int) -> Integers:
    return _padded(values, count, 4).cast("i")


def _padded(values: Reals | Integers, count: int, width: int) -> memoryview:
    if count > LONGEST:
        raise MemoryError
    return memoryview(bytearray(values).ljust(width * count, b"\0"))
