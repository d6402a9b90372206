"""The lines of an MPS file, free or fixed, as their sections and fields."""

from collections.abc import Iterator
from typing import NamedTuple

from gdpcli.hints import did_you_mean
from gdpcli.reading.findings import Fault
from gdpcli.reading.linear.screening import ELSEWHERE, MARK, Screen

QUADRATIC = ("QUADOBJ", "QMATRIX", "QSECTION")
SECTIONS = ("NAME", "OBJSENSE", "OBJNAME", "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", *QUADRATIC, "ENDATA")
_LOWER, _UPPER, _BOTH = ("lower",), ("upper",), ("lower", "upper")
BOUNDS = {"LO": _LOWER, "LI": _LOWER, "UP": _UPPER, "UI": _UPPER, "SC": _UPPER, "SI": _UPPER, "FX": _BOTH}
BARE_BOUNDS = {"MI": _LOWER, "PL": _UPPER, "FR": _BOTH, "BV": _BOTH}
"""The types of bounds with a number and without, and the ends that each sets."""
_WITH_A_VALUE = ("OBJSENSE", "OBJNAME", "QSECTION", "QCMATRIX", "CSECTION")
_UNSUPPORTED = {
    **dict.fromkeys(("SOS", "SETS"), "special ordered sets"),
    "INDICATORS": "indicator constraints",
    "QCMATRIX": "quadratic constraints",
    "CSECTION": "cones",
    "GENCONS": "general constraints",
    "PWLOBJ": "a piecewise-linear objective",
    **dict.fromkeys(("LAZYCONS", "USERCUTS", "DELAYEDROWS", "MODELCUTS"), "lazy constraints and cuts"),
}
_FIELDS = ((1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61))
"""Where the fixed format has them."""


class Line(NamedTuple):
    """The fields of a heading are those after the section's name."""

    number: int
    section: str
    fields: list[str]
    is_heading: bool = False


def lines_of(screen: Screen) -> list[Line]:
    """In the fixed format a name may hold spaces, each of which becomes a `MARK`."""
    lines = list(_free_lines(screen))
    fixed = {}
    for line in lines:
        if not line.is_heading and line.section not in ("OBJSENSE", "OBJNAME"):
            if (fields := _fixed_fields(screen.source.line(line.number), line.section)) is None:
                return lines
            fixed[line.number] = fields
    return [line._replace(fields=fixed.get(line.number, line.fields)) for line in lines]


def unsupported(screen: Screen, what: str, line: int) -> Fault:
    return Fault(f"HiGHS, which reads this format, does not support {what}", ELSEWHERE, node=screen.at(line))


def _free_lines(screen: Screen) -> Iterator[Line]:
    section = ""
    for number, text in screen.lines():
        if text.startswith("*") or not (fields := text.split()):
            continue
        if section == "ENDATA":
            raise Fault("the file goes on after ENDATA", "keep only the last ENDATA", node=screen.at(number))
        word = fields[0].upper()
        is_heading = len(fields) == 1 or (not text[0].isspace() and _takes_a_value(word, section))
        if is_heading and word in _UNSUPPORTED:
            raise unsupported(screen, _UNSUPPORTED[word], number)
        if is_heading and word in SECTIONS:
            yield Line(number, section := word, fields[1:], True)
        elif section in ("OBJSENSE", "OBJNAME") or (section not in ("", "NAME") and len(fields) > 1):
            yield Line(number, section, fields)
        else:
            hint = (
                did_you_mean(word, SECTIONS) or "an MPS file has NAME, ROWS, COLUMNS, RHS, BOUNDS and ENDATA"
            )
            raise Fault(
                f"expected the name of a section, not '{fields[0][:40]}'", hint, node=screen.at(number)
            )
    if section != "ENDATA":
        raise Fault("the file has no ENDATA", "it may be cut short", node=screen.at())


def _takes_a_value(word: str, section: str) -> bool:
    """Once the rows have begun, NAME is that of a column or of a set."""
    return section in ("", "OBJSENSE", "OBJNAME") if word == "NAME" else word in _WITH_A_VALUE


def _fixed_fields(text: str, section: str) -> list[str] | None:
    """None if the line does not keep to the fixed columns."""
    fields = [text[first:last].strip() for first, last in _FIELDS]
    if [word for each in fields for word in each.split()] != text.split():
        return None
    needed = fields[:2] if section == "ROWS" else fields[2:3]
    if not all(needed) or any(" " in fields[k] for k in (3, 5)):
        return None
    if not (fields[3] or section == "ROWS" or fields[0] in BARE_BOUNDS or fields[2] == "'MARKER'"):
        return None
    return [each.replace(" ", MARK) for each in fields if each]
