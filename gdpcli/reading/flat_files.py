"""The formats of other solvers, which have no parameters."""

import os
from collections.abc import Callable, Mapping, Sequence
from functools import partial

from gdpcli.errors import ProblemError
from gdpcli.limits import Limits
from gdpcli.reading.reader import Problem, ProblemSource
lazy from gdpcli.reading.nl.reader import read_nl

type Reader = Callable[[Sequence[ProblemSource], Mapping[str, object], Mapping[str, object], Limits], Problem]


def reader_of(source: ProblemSource) -> Reader | None:
    if isinstance(source, str | os.PathLike) and os.fspath(source).lower().endswith((".nl", ".nl.gz")):
        return partial(_read, os.fspath(source))
    return None


def _read(
    path: str,
    data: Sequence[ProblemSource],
    overrides: Mapping[str, object],
    fixes: Mapping[str, object],
    limits: Limits,
) -> Problem:
    if data:
        raise ProblemError(f"{path}: error: a .nl file has no parameters for --data")
    return read_nl(path, overrides=overrides, fixes=fixes, limits=limits)
