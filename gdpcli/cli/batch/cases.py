"""`--case`: each file, in each of the cases that are asked for."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gdpcli.cli.sources import Listed
from gdpcli.errors import ProblemError
from gdpcli.reading.sections.cases import BASE
from gdpcli.request import Request


class Variant(NamedTuple):
    file: Listed
    case: str | None


def variants_of(files: Sequence[Listed], wanted: Sequence[str]) -> Iterator[Variant]:
    for file in files:
        try:
            names: Sequence[str | None] = Request().cases(file.path, wanted) or [None]
        except ProblemError:  # its one job will tell of that
            names = [BASE]
        yield from (Variant(file, name) for name in names)
