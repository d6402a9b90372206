"""Errors and warnings, gathered while reading goes on so that one run reports several."""

from collections.abc import Iterable
from types import TracebackType
from typing import Any, Literal

from gdpcli.errors import Diagnostic, Place, ProblemError
from gdpcli.reading import ceilings
from gdpcli.reading.nodes import Node

_Spot = tuple[Node | str, int | None]


class Fault(Exception):  # noqa: N818 - not to be confused with the public ProblemError
    """A mistake that spoils one declaration. It points at a node, and at a token if that is a formula."""

    def __init__(self, cause: str, hint: str = "", *, node: Node | None = None, at: int | None = None):
        super().__init__(cause)
        self.cause = cause
        self.hint = hint
        self.node = node
        self.at = at
        self.offset: int | None = None
        self.bindings: dict[str, Any] = {}  # the innermost indices bound where it arose

    def under(self, bindings: dict[str, Any]) -> Fault:
        self.bindings = bindings
        return self

    def diagnostic(self, severity: Literal["error", "warning"] = "error") -> Diagnostic:
        node = self.node
        if node is None:
            return Diagnostic(self.cause, None, self.hint, severity=severity)
        if not node.line:
            excerpt = node.text.replace("\n", " ")
            return Diagnostic(self.cause, node.place, self.hint, excerpt, self.offset or 0, severity)
        place = node.place if self.offset is None else node.place_of(self.offset)
        excerpt = node.source.line(place.line)
        return Diagnostic(self.cause, place, self.hint, excerpt, place.column - 1, severity)


class TooLarge(Fault):
    """A ceiling is passed, so reading stops at once."""


class NotData(Fault):
    """A formula holds a variable, and must be known before solving."""


class Consequence(Exception):  # noqa: N818 - no error of its own
    """A declaration rests on one whose fault is already reported."""


class Findings:
    """``with findings:`` records a fault of its block, and carries on after the block."""

    def __init__(self, file: str) -> None:
        self.file = file
        self.errors: dict[_Spot, Diagnostic] = {}
        self.warnings: dict[_Spot, Diagnostic] = {}
        self.cautions: dict[Diagnostic, None] = {}
        self.cautioned: set[_Spot] = set()
        self.unshown: set[_Spot] = set()
        self.files: dict[str, None] = {}
        """The paths of the files that were read, in order."""

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> bool:
        if error is None:
            return False
        if isinstance(error, Fault):
            self.error(error)
        return isinstance(error, Fault | Consequence)

    def error(self, fault: Fault) -> None:
        """Only the first fault at a place counts: the other instances of a formula would repeat it."""
        spot = fault.node or fault.cause, fault.at
        if spot not in self.errors:
            self.errors[spot] = fault.diagnostic()
        if isinstance(fault, TooLarge):
            self.stop_on_errors()
        if len(self.errors) >= ceilings.ERRORS:
            enough = Diagnostic(f"stopped after {ceilings.ERRORS} errors", Place(self.file))
            raise ProblemError(*self._in_order(self.errors.values()), enough, *self.cautions) from None

    def warn(self, fault: Fault) -> None:
        spot = fault.node or fault.cause, fault.at
        if len(self.warnings) >= ceilings.WARNINGS:
            self.unshown.add(spot)
        elif spot not in self.warnings:
            self.warnings[spot] = fault.diagnostic("warning")

    def caution(self, fault: Fault) -> None:
        """A warning that the file may be misread. It is shown beside any errors, as it may be their cause."""
        spot = fault.node or fault.cause, fault.at
        if len(self.cautions) < ceilings.WARNINGS and (fault.at is None or spot not in self.cautioned):
            self.cautioned.add(spot)
            self.cautions[fault.diagnostic("warning")] = None

    def stop_on_errors(self) -> None:
        if self.errors:
            raise ProblemError(*self._in_order(self.errors.values()), *self.cautions) from None

    def sorted_warnings(self) -> tuple[Diagnostic, ...]:
        shown = [*self.cautions, *self._in_order(self.warnings.values())]
        if more := len(self.unshown - self.warnings.keys()):
            shown.append(Diagnostic(f"and {more:,} more", Place(self.file), severity="warning"))
        return tuple(shown)

    def _in_order(self, diagnostics: Iterable[Diagnostic]) -> list[Diagnostic]:
        def position(diagnostic: Diagnostic) -> tuple[bool, int, int]:
            place = diagnostic.place or Place(self.file)
            return place.file != self.file, place.line, place.column

        return sorted(diagnostics, key=position)


def counted(number: int, one: str, several: str = "") -> str:
    return f"{number:,} {one if number == 1 else several or one + 's'}"
