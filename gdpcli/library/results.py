"""Results as a Python program has them: with tables, files, and a view of their own in a notebook."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import fields
from pathlib import PurePath
from typing import TYPE_CHECKING, Any, Self

from gdpcli.errors import OutputError, ProblemError
from gdpcli.library.keywords import Path
from gdpcli.output import Destinations, OutputFile
from gdpcli.reporting.files import Record
from gdpcli.reporting.history import Details
from gdpcli.result import Result as Fields
lazy from gdpcli.library.frames import frame_of
lazy from gdpcli.outputs import FORMATS, PAGES, PART_OF_PROBLEM, Outputs
lazy from gdpcli.reporting.pages import notebook

if TYPE_CHECKING:
    from pandas import DataFrame


class Result(Fields):
    """The fields of `schemas/result.schema.json`. What is unknown or infinite is None."""

    _details: Details | None = None
    """For the page. It is no field, so copies and pickles do without it."""

    @classmethod
    def of(cls, plain: Fields, details: Details | None = None) -> Self:
        made = cls(**{each.name: getattr(plain, each.name) for each in fields(plain)})
        object.__setattr__(made, "_details", details)
        return made

    def table(self, name: str) -> DataFrame:
        """A variable, Boolean, expression or disjunction, with a column for each index and one for itself."""
        return frame_of([self.to_dict()], name)

    def write(self, path: Path) -> None:
        """What ``-o`` would write to a .json, .csv or .xlsx file, or ``--report`` to an .html file."""
        _write(os.fspath(path), [self.to_dict()], False, self._details)

    def _repr_html_(self) -> str:
        return notebook.result_view(self.to_dict())


class Results(list[Result]):
    """A list of the results of several cases, in which a case's name also serves as an index."""

    def __getitem__(self, index: Any) -> Any:
        if not isinstance(index, str):
            return super().__getitem__(index)
        return {each.case: each for each in self}[index]

    def table(self, name: str) -> DataFrame:
        """As `Result.table`, with the column ``case`` first. Cases without a point have no rows."""
        return frame_of(self._records(), name, by_case=True)

    def write(self, path: Path) -> None:
        """As `Result.write`, with the cases side by side."""
        _write(os.fspath(path), self._records(), True, None)

    def _repr_html_(self) -> str:
        return notebook.cases_view(self._records())

    def _records(self) -> list[Record]:
        return [each.to_dict() for each in self]


def check_paths(paths: Sequence[str]) -> None:
    """A path that cannot be written is told of before any time is spent."""
    with _as_bad_input():
        for path in paths:
            OutputFile(path, (*FORMATS, *PAGES))


def _write(path: str, records: Sequence[Record], batch: bool, details: Details | None) -> None:
    check_paths([path])
    read = [file for record in records for file in (record["file"], *record["inputs"].get("files", ()))]
    results, pages = ([], [path]) if PurePath(path).suffix.lower() in PAGES else ([path], [])
    with _as_bad_input():
        Destinations([("the result", path)]).spare(read, PART_OF_PROBLEM)
        Outputs(results, (), pages, len(records)).write(records, batch=batch, details=details)


@contextmanager
def _as_bad_input() -> Iterator[None]:
    try:
        yield
    except OutputError as error:
        raise ProblemError(str(error)) from None
