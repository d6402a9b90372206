"""What the user lays over a problem, how it is read with that, and the record of it that results keep."""

import contextlib
import json
import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from gdpcli import __version__
from gdpcli.errors import ProblemError
from gdpcli.limits import Limits
from gdpcli.options import Options
from gdpcli.reading import Problem, read_problem
from gdpcli.reading.contents import Contents
from gdpcli.reading.document.frames import is_frame
from gdpcli.reading.document.mappings import from_python
from gdpcli.reading.findings import Fault
from gdpcli.reading.flat_files import reader_of
from gdpcli.reading.reader import read_cases
from gdpcli.reading.results import StoredResults
from gdpcli.reading.sections.cases import ALL, BASE
lazy from gdpcli.reading.starts import started_from, with_starts

Source = str | os.PathLike[str] | Mapping[str, Any]

_WISHES = ("without", "repair", "pareto", "distinct")


@dataclass(frozen=True, slots=True)
class Request:
    """`settings` are options by name, `overrides` parameters to set, and `fixes` variables to fix.

    `sweep` holds the parameters of a sweep's point, and `warm` the values found at an earlier one.
    `contents` are the files of a problem that is read more than once.
    """

    settings: Mapping[str, object] = field(default_factory=dict)
    overrides: Mapping[str, Any] = field(default_factory=dict)
    fixes: Mapping[str, Any] = field(default_factory=dict)
    start: StoredResults | None = None
    sweep: Mapping[str, float | str] = field(default_factory=dict)
    warm: Mapping[str, float] = field(default_factory=dict)
    jobs: int = 1
    checkpoint: str | None = None
    cluster: str | None = None
    data: Sequence[Source] = ()
    stats: bool = False
    without: tuple[str, ...] = ()
    repair: tuple[str, ...] = ()
    case: str | None = None
    pareto: int | None = None
    distinct: tuple[str, ...] = ()
    contents: Contents | None = None

    def limits(self) -> Limits:
        """Start the clock for one file."""
        options = Options().updated(self.settings)
        return Limits(options.time_limit, options.memory_limit, self.jobs)

    def options(self, problem: Problem) -> Options:
        own = {name: getattr(self, name) for name in ("checkpoint", "cluster", "stats", *_WISHES)}
        return Options(**own).updated(problem.options).updated(self.settings)

    def read(self, source: Source, limits: Limits) -> Problem:
        """Read a file, and hold `limits` to its own options too, as soon as they are known."""
        with (self.contents or Contents()).in_use() as digests:
            problem = self._as_written(source, limits)
        problem = replace(problem, case=self.case, inputs=self.inputs(problem, digests))
        problem = started_from(problem, self.start, self.sweep) if self.start else problem
        return with_starts(problem, self.warm) if self.warm else problem

    def cases(self, source: Source, wanted: Sequence[str]) -> list[str]:
        """The names that were asked for, with a problem's own in place of ``all``."""
        if ALL not in wanted:
            return list(wanted)
        with (self.contents or Contents()).in_use():
            names = [BASE] if reader_of(source) else read_cases(source)
        return list(dict.fromkeys(name for each in wanted for name in (names if each == ALL else [each])))

    def inputs(
        self, problem: Problem | None = None, digests: Mapping[str, str] | None = None
    ) -> dict[str, Any]:
        """A result's `inputs`. Without a problem, they are what is known before it is read."""
        of_case, of_file = (problem.inputs, problem.options) if problem else ({}, {})
        options = [
            *of_file.items(),
            *self.settings.items(),
            *((name, getattr(self, name) or None) for name in _WISHES),
        ]
        start = {self.start.origin: self.start.digest} if self.start and self.start.digest else {}
        return {
            "set": _recorded(_both(of_case.get("set", {}), {**self.overrides, **self.sweep})),
            "fix": _recorded({**of_case.get("fix", {}), **self.fixes}),
            "data": [_name_of(each) for each in self.data],
            "options": _recorded({name: value for name, value in options if value is not None}),
            "release": __version__,
            "files": {**(digests or {}), **start},
        }

    def _as_written(self, source: Source, limits: Limits) -> Problem:
        overrides = {**self.overrides, **self.sweep}
        if (reader := reader_of(source)) is not None:
            if self.case not in (None, BASE):
                raise ProblemError(
                    f"{source}: error: only a YAML or JSON file can have the case '{self.case}'"
                )
            return reader(self.data, overrides, self.fixes, limits)
        impose = partial(self._impose, limits)
        return read_problem(
            source,
            data=self.data,
            overrides=overrides,
            fixes=self.fixes,
            case=self.case,
            limits=limits,
            on_options=impose,
        )

    def _impose(self, limits: Limits, written: Mapping[str, object]) -> None:
        with contextlib.suppress(ProblemError):  # the reader tells of it, with its place
            options = Options().updated(written).updated(self.settings)
            limits.impose(options.time_limit, options.memory_limit)


def _both(of_case: Mapping[str, Any], given: Mapping[str, Any]) -> dict[str, Any]:
    """A new value replaces that of the case, but two factors both apply."""
    is_relative = {name for name in given if str(name).rstrip("= ").endswith(("*", "/", "+", "-"))}
    return {**{f"{name} (case)" if name in is_relative else name: x for name, x in of_case.items()}, **given}


def _name_of(data: Source) -> str:
    return f"<mapping of {', '.join(map(str, data))}>" if isinstance(data, Mapping) else os.fspath(data)


def _recorded(values: Mapping[str, Any]) -> dict[str, Any]:
    return {str(name): _strict(_plain(value)) for name, value in values.items()}


def _plain(value: Any) -> Any:
    """Text from the command line is the number or the truth that it spells."""
    if is_frame(value):
        return f"<DataFrame of {len(value):,} rows>"
    try:
        return json.loads(value) if isinstance(value, str) else from_python(value, "").plain()
    except ValueError, RecursionError, Fault:
        return str(value)


def _strict(value: Any) -> Any:
    """JSON has no infinity."""
    if isinstance(value, dict):
        return {key: _strict(each) for key, each in value.items()}
    if isinstance(value, list):
        return list(map(_strict, value))
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value
