"""A stream that shows users' text as text: nothing in a name can move the cursor or change a colour."""

import io
import os
import textwrap
import unicodedata
from collections.abc import Iterable, Sequence
from typing import Literal, TextIO

from gdpcli.errors import OutputError, harmless

Style = Literal["", "bold", "dim", "good", "warning", "bad"]

_ESCAPE_CODES = {"bold": "1", "dim": "2", "good": "1;32", "warning": "1;33", "bad": "1;31"}
_PIPED_WIDTH = 80
VERDICT_WIDTH = len("memory_limit")


def cell_width(text: str) -> int:
    """The columns that a terminal gives to the text."""
    if text.isascii():
        return len(text)
    letters = (letter for letter in text if not unicodedata.combining(letter))
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in letters)


class Terminal:
    """Failing to write raises `OutputError` on an `essential` stream, and is ignored on any other."""

    def __init__(self, stream: TextIO, *, essential: bool = False) -> None:
        self.stream = stream
        self._essential = essential
        self.interactive = stream.isatty() and os.environ.get("TERM") != "dumb" and not os.environ.get("CI")
        self.coloured = self.interactive and not os.environ.get("NO_COLOR")

    @property
    def width(self) -> int:
        try:
            return os.get_terminal_size(self.stream.fileno()).columns or _PIPED_WIDTH
        except OSError, ValueError:
            return _PIPED_WIDTH

    def line(self, text: str = "", style: Style = "", rest: str = "") -> None:
        """Write one line: `text` in the style, then the `rest` plain."""
        text = harmless(text)
        if style and self.coloured:
            text = f"\x1b[{_ESCAPE_CODES[style]}m{text}\x1b[0m"
        self.write(f"{text}{harmless(rest)}\n")

    def verdict(self, word: str, style: Style, file: str, details: Sequence[str]) -> None:
        """How a file ended, in one line. A batch names the `file`, and its lines align."""
        rest = f": {', '.join(details)}" if details else ""
        self.line(word, style, f"{' ' * (VERDICT_WIDTH - len(word))} {file}{rest}" if file else rest)

    def wrapped(self, text: str) -> None:
        """Write indented prose."""
        for line in textwrap.wrap(text, self.width, initial_indent="  ", subsequent_indent="  "):
            self.line(line)

    def paragraph(self, text: str, style: Style = "") -> None:
        """Write text of several lines, the first of them in the style."""
        first, *others = text.split("\n")
        self.line(first, style)
        for line in others:
            self.line(line)

    def table(self, lines: Iterable[str]) -> None:
        """Write aligned lines, of which the first holds the headings."""
        for position, line in enumerate(lines):
            self.line(line, "" if position else "dim")

    def remainder(self, count: int, indent: int = 2) -> None:
        """Say how many entries of a list are left out, if any."""
        if count > 0:
            self.line(f"{' ' * indent}... and {count:,} more; -v shows all", "dim")

    def write(self, text: str) -> None:
        try:
            self.stream.write(text)
            self.stream.flush()
        except OSError as error:
            if self._essential:
                cause = "the pipe is closed" if isinstance(error, BrokenPipeError) else error.strerror
                raise OutputError(f"cannot write to standard output: {cause}") from error


class Recording(Terminal):
    """Keeps text as it would look on another terminal, for a worker to hand to the process that has it."""

    def __init__(self, model: Terminal) -> None:
        self._buffer = io.StringIO()
        super().__init__(self._buffer)
        self.coloured = model.coloured
        self._width = model.width

    @property
    def width(self) -> int:
        return self._width

    @property
    def text(self) -> str:
        return self._buffer.getvalue()
