"""What is wrong with a user's input, and where."""

import unicodedata
from dataclasses import dataclass
from typing import Literal, NamedTuple

_EXCERPT_WIDTH = 100  # characters of a line that are shown, to fit a terminal
_LONGEST_SENTENCE = 600  # characters; a huge name must not flood the screen


class Place(NamedTuple):
    """A position in a file. Lines and columns count from 1; 0 means that there is none."""

    file: str
    line: int = 0
    column: int = 0

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}" if self.line else self.file


@dataclass(frozen=True, slots=True)
class Diagnostic:
    """One error or warning. `caret` is the offset in `excerpt`, the source line, that it points at."""

    cause: str
    place: Place | None = None
    hint: str = ""
    excerpt: str = ""
    caret: int = 0
    severity: Literal["error", "warning"] = "error"

    def __str__(self) -> str:
        where = f"{self.place}: " if self.place else ""
        lines = [f"{where}{self.severity}: {_abridged(self.cause)}"]
        if self.excerpt.strip():
            lines += self._pointer()
        if self.hint:
            lines.append(f"  hint: {_abridged(self.hint)}")
        return "\n".join(map(harmless, lines))

    def _pointer(self) -> list[str]:
        start = max(0, min(self.caret - _EXCERPT_WIDTH // 2, len(self.excerpt) - _EXCERPT_WIDTH))
        end = start + _EXCERPT_WIDTH
        before = harmless(("..." if start else "") + self.excerpt[start : self.caret])
        after = self.excerpt[self.caret : end] + ("..." if end < len(self.excerpt) else "")
        number = str(self.place.line) if self.place and self.place.line else ""
        return [f"  {number} | {before}{after}", f"  {' ' * len(number)} | {' ' * _columns(before)}^"]


class ProblemError(ValueError):
    """Bad input: a problem file, an option or a stored result. Its text lists every error found."""

    def __init__(self, *errors: str | Diagnostic) -> None:
        super().__init__(*errors)
        self.diagnostics = tuple(Diagnostic(error) if isinstance(error, str) else error for error in errors)

    def __str__(self) -> str:
        return "\n".join(harmless(error) if isinstance(error, str) else str(error) for error in self.args)


def harmless(text: str) -> str:
    """The text with its control characters spelled out, so that it cannot drive a terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def _abridged(sentence: str) -> str:
    half = _LONGEST_SENTENCE // 2
    return sentence if len(sentence) <= _LONGEST_SENTENCE else f"{sentence[:half]} ... {sentence[-half:]}"


def _columns(text: str) -> int:
    """How many cells of a terminal the text fills."""
    visible = (c for c in text if unicodedata.category(c) != "Mn")
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in visible)


class OutputError(Exception):
    """A result cannot be delivered: the disk is full, the pipe is closed, or the path is no good."""
