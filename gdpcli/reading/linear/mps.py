"""MPS files: each line is checked before HiGHS gets it, and what HiGHS would get wrong is kept back.

It minimises under ``OBJSENSE MAXIMIZE``, adds a range to its side in doubles, keeps only the last of a
column's types, and takes a column named NAME for a section. So names get a `MARK` before them.
"""

import re
from collections.abc import Iterator
from dataclasses import replace

from gdpcli.hints import did_you_mean, listing
from gdpcli.lp.files import ReadColumn, ReadModel, ReadRow
from gdpcli.model.constants import added
from gdpcli.reading.findings import Fault
from gdpcli.reading.linear.mps_lines import BARE_BOUNDS, BOUNDS, QUADRATIC, Line, lines_of, unsupported
from gdpcli.reading.linear.numbers import NUMBER
from gdpcli.reading.linear.screening import MARK, Screen

_SIGNED = re.compile(rf"([-+]?)(?:({NUMBER.pattern})|inf|infinity)")
_SENSES = {word + ending: word == "MAX" for word in ("MIN", "MAX") for ending in ("", "IMIZE", "IMISE")}


def read_mps(screen: Screen) -> ReadModel:
    lines = lines_of(screen)
    checker = _Checker(screen, _named_in(lines, ("BOUNDS",)) & _named_in(lines, QUADRATIC))
    text = "\n".join(each for line in lines for each in checker.rewritten(line))
    return checker.completed(screen.decoded(screen.parsed(f"NAME\n{text}", ".mps")))


def _named_in(lines: list[Line], sections: tuple[str, ...]) -> set[str]:
    return {word for line in lines if line.section in sections for word in line.fields}


def _shown(name: str) -> str:
    return name.replace(MARK, " ").strip()


class _Checker:
    def __init__(self, screen: Screen, unlisted: set[str]) -> None:
        """COLUMNS may lack the `unlisted`: some writers omit a column that has only quadratic terms."""
        self.screen, self.unlisted, self.line = screen, unlisted, Line(0, "", [])
        self.maximize = self.is_among_integers = False
        self.objective = self.column = ""
        self.kinds: dict[str, str] = {}
        self.ranges: dict[str, float] = {}
        self.integers: dict[str, None] = {}
        self.semis: set[str] = set()
        self.sets: dict[str, str] = {}
        self.given: dict[tuple[str, ...], int] = {}
        """The line of each entry, so that none is given twice."""

    def fault(self, cause: str, hint: str = "") -> Fault:
        return Fault(cause.replace(MARK, " "), hint.replace(MARK, " "), node=self.screen.at(self.line.number))

    def rewritten(self, line: Line) -> Iterator[str]:
        """What HiGHS is to read for a line."""
        self.line = line
        if line.number % 1024 == 0:
            self.screen.limits.check()
        if line.section in ("OBJSENSE", "OBJNAME"):
            self.choose_objective(line.section, " ".join(line.fields))
        elif line.is_heading:
            yield from self.heading(line)
        elif line.section in QUADRATIC:
            yield self.quadratic(line.fields)
        else:
            steps = {"ROWS": self.row, "COLUMNS": self.entries, "BOUNDS": self.bound}
            yield from steps.get(line.section, self.sides)(line.fields)

    def choose_objective(self, section: str, word: str) -> None:
        if word and section == "OBJSENSE":
            if word.upper() not in _SENSES:
                raise self.fault(f"expected MAX or MIN, not '{word}'")
            self.maximize = _SENSES[word.upper()]
        elif word:
            if self.objective not in ("", word):
                raise self.fault("OBJNAME comes too late", "put it before ROWS")
            self.objective = word

    def heading(self, line: Line) -> Iterator[str]:
        if line.section == "QSECTION" and line.fields != [self.objective]:
            raise unsupported(self.screen, "quadratic constraints", line.number)
        self.once("the section", "QUADOBJ" if line.section in QUADRATIC else line.section)
        if line.section == "COLUMNS" and self.objective and self.kinds.get(self.objective) != "N":
            raise self.fault(f"OBJNAME names '{self.objective}', which is no row of type N")
        if line.section not in ("NAME", "RANGES"):
            yield "QUADOBJ" if line.section == "QSECTION" else line.section

    def once(self, what: str, *names: str) -> None:
        key = (what, *names)
        if key in self.given:
            cause = f"{what} {' and '.join(names)} is given twice, first in line {self.given[key]}"
            raise self.fault(cause, "readers differ on which counts")
        self.given[key] = self.line.number

    def row(self, fields: list[str]) -> Iterator[str]:
        if len(fields) != 2 or fields[0].upper() not in ("N", "L", "G", "E"):
            raise self.fault("expected a row's type, which is N, L, G or E, and its name")
        kind, name = fields[0].upper(), fields[1]
        self.once("the row", name)
        self.kinds[name], self.screen.rows[_shown(name)] = kind, self.screen.at(self.line.number)
        if kind == "N" and not self.objective:
            self.objective = name
        if self.is_used(name):
            yield f" {kind} {MARK}{name}"
        else:
            self.screen.findings.caution(
                self.fault(f"only {self.objective} is the objective: {name} is ignored")
            )

    def is_used(self, row: str) -> bool:
        if row not in self.kinds:
            raise self.fault(f"there is no row '{row}'", did_you_mean(row, self.kinds))
        return self.kinds[row] != "N" or row == self.objective

    def entries(self, fields: list[str]) -> Iterator[str]:
        if fields[-2] == "'MARKER'":
            yield self.marker(fields[-1])
            return
        if len(fields) not in (3, 5):
            raise self.fault("expected a column, and then one or two pairs of a row and a number")
        if (name := fields[0]) != self.column:
            self.once("the column", name)
            self.column, self.screen.columns[_shown(name)] = name, self.screen.at(self.line.number)
            self.integers |= {name: None} if self.is_among_integers else {}
        for row, text in zip(fields[1::2], fields[2::2], strict=True):
            self.once("the coefficient of", name, row)
            if self.is_used(row):
                yield f" {MARK}{name} {MARK}{row} {self.number(text)}"
            elif self.objective:  # which keeps the column
                yield f" {MARK}{name} {MARK}{self.objective} 0"

    def marker(self, word: str) -> str:
        if word.startswith("'SOS"):
            raise unsupported(self.screen, "special ordered sets", self.line.number)
        if word != (expected := "'INTEND'" if self.is_among_integers else "'INTORG'"):
            raise self.fault(f"expected the marker {expected}")
        self.is_among_integers = not self.is_among_integers
        return f" M 'MARKER' {word}"

    def sides(self, fields: list[str]) -> Iterator[str]:
        """A line of RHS or of RANGES."""
        if len(fields) > 5 or (
            len(fields) % 2 == 0 and fields[0] not in self.kinds and fields[1] in self.kinds
        ):
            raise self.fault("expected a set's name, and then one or two pairs of a row and a number")
        self.check_set(fields[0] if len(fields) % 2 else "")
        pairs = fields[len(fields) % 2 :]
        for row, text in zip(pairs[::2], pairs[1::2], strict=True):
            self.once(f"the {self.line.section} value of", row)
            number = self.number(text)
            if self.is_used(row) and self.line.section == "RHS":
                yield f" R {MARK}{row} {number}"
            elif self.line.section == "RANGES":
                self.ranges[row] = self.screen.numbers.side(float(number))

    def check_set(self, name: str) -> None:
        if name and name != (first := self.sets.setdefault(self.line.section, name)):
            cause = f"{self.line.section} has a second set, '{name}', after '{first}'"
            raise self.fault(cause, "readers differ on whether it counts, so give both one name or drop it")

    def bound(self, fields: list[str]) -> Iterator[str]:
        kind, *rest = fields
        if (ends := (BOUNDS | BARE_BOUNDS).get(kind := kind.upper())) is None:
            raise self.fault(
                f"there is no bound of type '{kind}'", f"write {listing([*BOUNDS, *BARE_BOUNDS], 'or', 11)}"
            )
        has_value = kind in BOUNDS or len(rest) == 3
        names = rest[:-1] if has_value else rest
        if len(names) not in (1, 2):
            raise self.fault("expected a bound's type, a set's name, a column and a number")
        value = self.number(rest[-1]) if has_value else ""
        self.check_set(names[0] if len(names) == 2 else "")
        for end in ends:
            self.once(f"the {end} bound of", self.known(names[-1]))
        if kind in ("LI", "UI", "SI", "BV"):
            self.integers[names[-1]] = None
        if kind in ("SC", "SI"):
            self.semis.add(names[-1])
        yield f" {kind} B {MARK}{names[-1]} {value if kind in BOUNDS else ''}"

    def known(self, column: str) -> str:
        if column in self.unlisted:
            self.screen.columns.setdefault(_shown(column), self.screen.at(self.line.number))
        if _shown(column) not in self.screen.columns:
            raise self.fault(f"COLUMNS has no column '{column}'", did_you_mean(column, self.screen.columns))
        return column

    def quadratic(self, fields: list[str]) -> str:
        if len(fields) != 3:
            raise self.fault("expected two columns and a number")
        pair = [self.known(name) for name in fields[:2]]
        self.once("the quadratic term of", *(pair if self.line.section == "QMATRIX" else sorted(pair)))
        return f" {MARK}{pair[0]} {MARK}{pair[1]} {self.number(fields[2])}"

    def number(self, text: str) -> str:
        """Fortran writes an exponent with a D."""
        if not (found := _SIGNED.fullmatch(text.lower().replace("d", "e"))):
            raise self.fault(f"expected a number, not '{text[:40]}'")
        return found[1] + self.screen.encoded(found[2] or "1e999", self.line.number)

    def completed(self, model: ReadModel) -> ReadModel:
        self.caution_of_defaults()
        columns = [self.completed_column(column, column.name.removeprefix(MARK)) for column in model.columns]
        rows = [self.completed_row(row, row.name.removeprefix(MARK)) for row in model.rows]
        return replace(model, columns=columns, rows=rows, maximize=self.maximize)

    def completed_column(self, column: ReadColumn, name: str) -> ReadColumn:
        return column._replace(
            name=_shown(name), is_integer=name in self.integers, is_semi=name in self.semis
        )

    def completed_row(self, row: ReadRow, name: str) -> ReadRow:
        """A range goes from the side into the row's open direction or, for an equation, as its sign says."""
        lower, upper = row.lower, row.upper
        if (width := self.ranges.get(name)) is not None:
            size = width if width >= 0 else -width
            if self.kinds[name] == "L" or (self.kinds[name] == "E" and width < 0):
                lower = added(upper, -size)
            else:
                upper = added(lower, size)
        return ReadRow(_shown(name), lower, upper)

    def caution_of_defaults(self) -> None:
        bounded = {key[1] for key in self.given if key[0].endswith("bound of")}
        if names := [_shown(name) for name in self.integers if name not in bounded]:
            cause = f"an integer without bounds is read as a binary: {listing(names)}"
            hint = "readers differ on that; a bound of type PL makes it any integer from 0"
            self.screen.findings.caution(Fault(cause, hint, node=self.screen.columns[names[0]]))
