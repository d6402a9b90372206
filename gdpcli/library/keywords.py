"""The keywords of `solve`, checked as the command checks its flags."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

from gdpcli.errors import ProblemError
from gdpcli.options import Number
from gdpcli.output import is_same_file
from gdpcli.reading.document.frames import is_frame
from gdpcli.reading.results import StoredResults, read_results
from gdpcli.request import Source
from gdpcli.result import Result

Path = str | os.PathLike[str]


def count_of(keyword: str, value: object, values: Number) -> int | None:
    count = values.parse(value)
    if count is None and value is not None:
        raise ProblemError(f"{keyword} must be {values}, not {value!r}")
    return None if count is None else int(count)


def names_of(keyword: str, value: object) -> tuple[str, ...]:
    """One name or path, or several."""
    items = () if value is None else value if isinstance(value, list | tuple) else (value,)
    if not all(isinstance(each, str | os.PathLike) for each in items):
        raise ProblemError(f"{keyword} must be text, or a list of texts, not {value!r}")
    return tuple(dict.fromkeys(map(os.fspath, items)))


def targets_of(repair: str | Sequence[str] | Mapping[str, float]) -> tuple[str, ...]:
    if isinstance(repair, Mapping):
        return tuple(f"{name}={weight}" for name, weight in repair.items())
    return names_of("repair", repair)


def changes_of(keyword: str, changes: Any) -> Mapping[str, Any]:
    """A `Series` by itself, such as a row of a table of scenarios, has a value for each name."""
    if hasattr(changes, "items"):
        return dict(changes.items())
    if changes:
        raise ProblemError(f"{keyword} must be a mapping of names to values, not {changes!r}")
    return {}


def data_of(data: Any) -> tuple[Source, ...]:
    """A `DataFrame` by itself has a column for each parameter."""
    items = () if data is None else data if isinstance(data, list | tuple) else (data,)
    files = tuple(dict(each.items()) if is_frame(each) else each for each in items)
    if not all(isinstance(each, str | os.PathLike | Mapping) for each in files):
        raise ProblemError("data must be a path, a mapping, a DataFrame, or a list of those")
    return files


def start_of(start: Result | Source | None) -> StoredResults | None:
    if start is None:
        return None
    if isinstance(start, str | os.PathLike):
        return read_results(start)
    return StoredResults("start", [start.to_dict() if isinstance(start, Result) else start])


def at_most_one(**keywords: object) -> None:
    given = [keyword for keyword, value in keywords.items() if value is not None]
    if len(given) > 1:
        raise ProblemError(f"{given[0]} and {given[1]} cannot be used together")


def check_files(checkpoint: Path | None, certify: Path | None, is_batch: bool) -> None:
    if is_batch and (checkpoint is not None or certify is not None):
        raise ProblemError(f"{'certify' if checkpoint is None else 'checkpoint'} takes one case, and no list")
    if (
        checkpoint is not None
        and certify is not None
        and is_same_file(path := os.fspath(checkpoint), os.fspath(certify))
    ):
        raise ProblemError(f"certify needs a file of its own, and checkpoint writes {path} too")
