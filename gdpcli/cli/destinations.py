"""Keeps all that a run writes apart from all that it reads."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from gdpcli.cli.flags import Flags
from gdpcli.errors import OutputError, ProblemError
from gdpcli.limits import Limits
from gdpcli.output import Destinations
from gdpcli.outputs import PART_OF_PROBLEM
from gdpcli.reading import Problem
from gdpcli.request import Request, Source
lazy from gdpcli.cli.tasks.ampl import answer_path
lazy from gdpcli.cli.tasks.export import exported_paths

_STANDARD_INPUT = 0


def destinations_of(flags: Flags, problems: Sequence[str]) -> Destinations:
    """Raises `OutputError` if the command line itself shows that a file would be lost."""
    destinations = Destinations(_written(flags))
    sources = [_STANDARD_INPUT if path == "-" else path for path in problems]
    destinations.spare(sources, "the problem file" if flags.export else "one of the problem files")
    destinations.spare(flags.data, "one of the problem files, read by --data")
    for flag, path in (("--start", flags.start), ("--baseline", flags.baseline), ("--verify", flags.verify)):
        if path is not None:
            destinations.spare([path], f"read by {flag}")
    return destinations


def _written(flags: Flags) -> Iterator[tuple[str, str]]:
    for flag, paths in (("-o", flags.output), ("--report", flags.report), ("--junit", flags.junit)):
        yield from ((flag, path) for path in paths)
    for flag, path in (("--checkpoint", flags.checkpoint), ("--certify", flags.certify)):
        if path is not None:
            yield flag, path
    if flags.export is not None:
        yield from (("--export", path) for path in exported_paths(flags.export))
    if flags.ampl:
        yield "-AMPL", answer_path(flags.files[0])


@dataclass(frozen=True, slots=True)
class GuardedRequest(Request):
    """Only reading a problem shows which tables it has, so those are compared with the outputs then."""

    destinations: Destinations = field(default_factory=Destinations)

    def read(self, source: Source, limits: Limits) -> Problem:
        problem = Request.read(self, source, limits)
        try:
            self.destinations.spare(problem.files, PART_OF_PROBLEM)
        except OutputError as error:
            raise ProblemError(f"error: {error}") from None
        return problem
