"""The lines of a .nl file, taken one at a time, and its header.

The format is that of David Gay's "Writing .nl Files" (2005).
"""

import math
import re
import struct
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from gdpcli.errors import Place
from gdpcli.limits import Limits
from gdpcli.reading import ceilings
from gdpcli.reading.files import load_bytes, source_of, unpacked
from gdpcli.reading.findings import Fault, Findings, TooLarge
from gdpcli.reading.nodes import Node, Source

WRITE_AGAIN = "the file is damaged or cut short; write it again"

_WHOLE = re.compile(r"\+?[0-9]{1,18}")
_NUMBER = re.compile(
    r"[-+]?(?:(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:e[-+]?[0-9]+)?|inf|infinity)", re.IGNORECASE
)
_MOST_OPTIONS = 9


class Lines:
    """`fields` are the words of the present line, without its comment or the letter that `keyed` took."""

    def __init__(self, source: Source, limits: Limits) -> None:
        self.source = source
        self.limits = limits
        self.number = 0
        self.fields: list[str] = []
        self._text = ""
        self._offset = 0
        self._skipped = 0
        self._end = len(source.text.rstrip())

    @property
    def finished(self) -> bool:
        return self._offset >= self._end

    @property
    def place(self) -> Place:
        return Place(self.source.name, self.number, 1)

    def advance(self) -> None:
        self.limits.check()
        end = self.source.text.find("\n", self._offset)
        self.number += 1
        if end < 0:  # a last line without its end may have lost digits
            self._text = ""
            raise self.fault("the file ends too early", WRITE_AGAIN)
        self._text = self.source.text[self._offset : end].partition("#")[0]
        self._offset, self._skipped = end + 1, 0
        self.fields = self._text.split()

    def keyed(self) -> str:
        """Advance to a line that begins with a letter, and return that."""
        self.advance()
        self._skipped = 1
        self.fields = self._text[1:].split()
        return self._text[:1]

    def whole(self, field: int, what: str, below: float = math.inf) -> int:
        text = self._field(field, what, _WHOLE)
        if int(text) >= below:
            cause = f"{what} must be less than {below:,}, and this is {text}"
            raise self.fault(cause, WRITE_AGAIN, field)
        return int(text)

    def real(self, field: int, what: str, *, infinite: float | None = None) -> float:
        """A finite number, or the one infinity that is allowed."""
        value = float(self._field(field, what, _NUMBER))
        if math.isinf(value) and value != infinite:
            raise self.fault(f"{what} cannot be {value}", "", field)
        return value

    def signed(self, field: int, what: str) -> int:
        return int(self.real(field, what))

    def constant(self, letter: str) -> float:
        return self.real(0, "a number")

    def kind(self, below: int) -> int:
        """Advance to a line of bounds, and return which it has."""
        self.advance()
        return self.whole(0, "the kind of bounds", below)

    def name(self, field: int) -> str:
        return " ".join(self.fields[field : field + 1])

    def counts(self, least: int, most: int) -> list[int]:
        """The next line of the header. Counts that it leaves out are 0."""
        self.advance()
        given = max(least, min(most, len(self.fields)))
        return [self.whole(field, "a count") for field in range(given)] + [0] * (most - given)

    def fault(self, cause: str, hint: str = "", field: int | None = None, kind: type[Fault] = Fault) -> Fault:
        column = 0
        if field is not None:
            words = islice(re.finditer(r"\S+", self._text[self._skipped :]), field, None)
            column = next((word.start() + self._skipped for word in words), len(self._text.rstrip()))
        return kind(cause, hint, node=Node(None, "", self.source, self.number, column + 1))

    def _field(self, field: int, what: str, pattern: re.Pattern[str]) -> str:
        if field >= len(self.fields) or not pattern.fullmatch(self.fields[field]):
            raise self.fault(f"expected {what} here", WRITE_AGAIN, field)
        return self.fields[field]


class Records(Lines):
    """The body of a binary file. A line's fields must be asked for in their order, and all of them."""

    def __init__(self, header: Lines, body: bytes, order: str) -> None:
        super().__init__(Source(header.source.name), header.limits)
        self.body, self.order, self._end = body, order, len(body)
        self.values: list[Any] = []

    @property
    def place(self) -> Place:
        return Place(self.source.name)

    def advance(self) -> None:
        self.limits.check()
        self.values = []

    def keyed(self) -> str:
        self.advance()
        return chr(self._unpack("B"))

    def kind(self, below: int) -> int:
        self.values = [ord(self.keyed()) - ord("0")]
        return self.whole(0, "the kind of bounds", below)

    def whole(self, field: int, what: str, below: float = math.inf) -> int:
        if not 0 <= (value := self.signed(field, what)) < below:
            raise self.fault(f"{what} cannot be {value}", WRITE_AGAIN)
        return value

    def signed(self, field: int, what: str) -> int:
        return int(self._value(field, "i"))

    def real(self, field: int, what: str, *, infinite: float | None = None) -> float:
        if not math.isfinite(value := float(self._value(field, "d"))) and value != infinite:
            raise self.fault(f"{what} cannot be {value}")
        return value

    def constant(self, letter: str) -> float:
        return (
            self.real(0, "a number") if letter == "n" else float(self._unpack("h" if letter == "s" else "i"))
        )

    def name(self, field: int) -> str:
        text: bytes = self._unpack(f"{self.whole(field, 'the length of a name')}s")
        return text.decode(errors="replace")

    def fault(self, cause: str, hint: str = "", field: int | None = None, kind: type[Fault] = Fault) -> Fault:
        return kind(
            f"{cause}, near byte {self._offset:,} after the header", hint, node=Node(None, "", self.source)
        )

    def _value(self, field: int, code: str) -> Any:
        if field == len(self.values):
            self.values.append(self._unpack(code))
        return self.values[field]

    def _unpack(self, code: str) -> Any:
        start, self._offset = self._offset, self._offset + struct.calcsize(self.order + code)
        if self._offset > self._end:
            raise self.fault("the file ends too early", WRITE_AGAIN)
        return struct.unpack_from(self.order + code, self.body, start)[0]


@dataclass(frozen=True, slots=True)
class Header:
    """Variables come in blocks: first the `nonlinear` ones, and the integers last in each."""

    options: tuple[str, ...]
    variables: int
    constraints: int
    objectives: int
    nonlinear: int
    nonlinear_integers: tuple[range, ...]
    binaries: range
    integers: range
    jacobian_entries: int
    gradient_entries: int
    defined_variables: int
    logical: int
    is_big_endian: bool

    def is_integer(self, index: int) -> bool:
        return any(index in block for block in (*self.nonlinear_integers, self.binaries, self.integers))


def opened(file: str, findings: Findings, limits: Limits) -> tuple[Header, Lines]:
    """The header, which is text in either form, and the body."""
    data = unpacked(file, load_bytes(Path(file)))
    binary = re.match(rb"b[0-9\s](?:[^\n]*\n){10}", data)
    lines = Lines(source_of(file, binary[0] if binary else data, findings), limits)
    header = _header(lines)
    return header, Records(lines, data[binary.end() :], "<>"[header.is_big_endian]) if binary else lines


def _header(lines: Lines) -> Header:
    """Older writers leave out the last counts of some lines."""
    options = _options(lines)
    variables, constraints, objectives, _, _, logical = lines.counts(3, 6)
    for field, count in enumerate((variables, constraints + logical, objectives)):
        if count > ceilings.INSTANCES:
            what = ("variables", "constraints", "objectives")[field]
            cause = f"the model has more than the limit of {ceilings.INSTANCES:,} {what}"
            raise lines.fault(cause, "", field, TooLarge)
    lines.counts(2, 2)  # nonlinear constraints and objectives
    lines.counts(2, 2)  # network constraints
    in_constraints, in_objectives, in_both = lines.counts(2, 3)
    *_, arithmetic = lines.counts(2, 3)  # after the network variables and the imported functions
    binaries, integers, *whole = lines.counts(2, 5)
    first_integer, nonlinear = variables - integers, max(in_constraints, in_objectives)
    ends = (in_both, in_constraints, in_objectives)
    blocks = tuple(range(end - size, end) for end, size in zip(ends, whole, strict=True))
    if first_integer - binaries < nonlinear or any(block.start < 0 for block in blocks):
        raise lines.fault("the header's counts of variables do not add up", WRITE_AGAIN)
    jacobian, gradient = lines.counts(2, 2)
    lines.counts(2, 2)  # the longest names
    return Header(
        options,
        variables,
        constraints,
        objectives,
        nonlinear,
        blocks,
        range(first_integer - binaries, first_integer),
        range(first_integer, variables),
        jacobian,
        gradient,
        sum(lines.counts(5, 5)),
        logical,
        arithmetic == 2,
    )


def _options(lines: Lines) -> tuple[str, ...]:
    """What the first line holds for the solver to echo in its answer."""
    if not re.match(r"g|b[0-9\s]", lines.source.text):
        raise Fault("this is no .nl file: it does not begin with 'g' or 'b'", node=_start(lines))
    lines.keyed()
    count = lines.whole(0, "the number of options", _MOST_OPTIONS + 1) if lines.fields else 0
    return tuple(str(lines.whole(field + 1, "an option")) for field in range(count))


def _start(lines: Lines) -> Node:
    return Node(None, "", Source(lines.source.name), 1, 1)
