"""Cells to numbers, as spreadsheets write them: grouped, with either decimal mark, in percent or money."""

import math
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from gdpcli.model.constants import literal
from gdpcli.reading.findings import Fault, Findings
from gdpcli.reading.formulas.lookup_errors import NOT_A_NUMBER
from gdpcli.reading.nodes import ERROR, NUMBER, UNCOMPUTED, Node
from gdpcli.reading.tables.grid import Row

MARKS = (".", ",")

_TRUTHS = {"true": 1.0, "false": 0.0}
_DIGITS = {
    mark: re.compile(
        rf"(?:(?:[1-9]\d{{0,2}}([{groups} '’])\d{{3}}(?:\1\d{{3}})*|\d+)(?:[{mark}]\d*)?|[{mark}]\d+)"
        r"(?:[eE][-+]?\d+)?|(?i:inf|infinity)",
        re.ASCII,
    )
    for mark, groups in (MARKS, MARKS[::-1])
}
_PLAIN = re.compile(r"-?\d{1,20}(\.(?:\d\d?|\d{4,20}))?", re.ASCII)
_CURRENCY = "[$£¤¥฿\u20a0-\u20c0￥]"
# The digits, with the places where a sign, a currency or an accountant's brackets may stand around them.
_DRESSED = re.compile(
    rf"([-+(]?) ?((?:US|AU?|CA?|NZ|HK|MX|NT|R|S)\$|{_CURRENCY})? ?([-+(]?)"
    rf"([\d.,](?:[-+\d.,'’ eE]*[\d.,])?|(?i:inf|infinity))([-)]?) ?(%|{_CURRENCY})?(\)?)"
)
_SIGNS = {"": "", "+": "", "-": "-", "()": "-"}
_DASHES = str.maketrans("\N{MINUS SIGN}\N{EN DASH}", "--")
_ERROR = re.compile(r"#[¡¿]?[^\W\d][\w/ ]*[!?]|#(N/?[ABDV]|Н/Д|GETTING_DATA)|#{3,}|Err:\d{3}")
_PADDED = re.compile(r"\.\d\d0(?!\d)")
_REMEMBERED = 2**16  # texts; a column is looked at more than once
_SAY_WHICH = "say which mark is the decimal one, as in {csv: FILE, decimal: ','}"


class Amount(NamedTuple):
    """The value of a text if its decimal mark is a point, and if it is a comma. `unit` is % or a currency."""

    point: float | None
    comma: float | None
    unit: str = ""

    def under(self, mark: str) -> float | None:
        return self.point if mark == "." else self.comma


def amount_in(cell: Node) -> Amount | None:
    if cell.style == NUMBER:
        return Amount(value := float(cell.text), value)
    return _amount(cell.text)


@lru_cache(_REMEMBERED)
def _amount(text: str) -> Amount | None:
    if plain := _PLAIN.fullmatch(text):  # nearly every number, and so worth a short cut
        return Amount(value := literal(text), None if plain[1] else value)
    if (truth := _TRUTHS.get(text.lower())) is not None:
        return Amount(truth, truth)
    parts = _DRESSED.fullmatch(text if text.isascii() else text.translate(_DASHES))
    if parts is None:
        return None
    sign, unit = _SIGNS.get(parts[1] + parts[3] + parts[5] + parts[7]), parts[2] or parts[6] or ""
    if sign is None or (parts[2] and parts[6]):
        return None
    point, comma = (_value(sign, parts[4], mark, unit) for mark in MARKS)
    return None if point is None and comma is None else Amount(point, comma, unit)


def _value(sign: str, digits: str, mark: str, unit: str) -> float | None:
    number = _DIGITS[mark].fullmatch(digits)
    if number is None or (unit == "%" and digits[-1].isalpha()):
        return None
    plain = (digits.replace(number[1], "") if number[1] else digits).replace(",", ".")
    if unit == "%":  # moving the exponent keeps the decimal exact, which a division would not
        mantissa, _, exponent = plain.lower().partition("e")
        plain = f"{mantissa}e{int(exponent[:9] or 0) - 2}"
    value = literal(sign + plain)
    return None if math.isinf(value) and digits[-1].isdigit() else value


def is_spoilt(cell: Node) -> bool:
    """Whether it holds a spreadsheet's error, such as #N/A, or a formula that was never computed."""
    return cell.style in (UNCOMPUTED, ERROR) or (cell.text[:1] in "#E" and bool(_ERROR.fullmatch(cell.text)))


def looks_numeric(cell: Node) -> bool:
    return amount_in(cell) is not None or is_spoilt(cell)


def check_unspoilt(cells: Iterable[Node]) -> None:
    for cell in filter(is_spoilt, cells):
        if cell.style == UNCOMPUTED:
            hint = "open the file in a spreadsheet program and save it, which stores the values"
            raise Fault(f"the formula in cell {cell.value} has no stored value", hint, node=cell)
        hint = "mend the formula that gave it, or type the value in"
        raise Fault(f"this cell holds the spreadsheet error {cell.text}", hint, node=cell)


class Notation(NamedTuple):
    """What may settle a decimal mark: the one that the problem states, the delimiter, and the other cells."""

    stated: str | None
    delimiter: str
    rows: Sequence[Row]


def numbers_in(cells: Sequence[Node], notation: Notation, findings: Findings) -> list[float]:
    """One decimal mark must fit them all, and a doubtful one is never guessed in silence."""
    marks = [notation.stated] if notation.stated else list(MARKS)
    amounts = []
    for cell in cells:
        amount = amount_in(cell)
        if amount is None:
            raise _not_a_number(cell)
        if amount.point is None or amount.comma is None:
            only = "," if amount.point is None else "."
            if only not in marks:
                cause = f"'{cell.text}' does not fit this table, whose decimal mark is '{marks[0]}'"
                raise Fault(cause, "write all its numbers one way", node=cell)
            marks = [only]
        amounts.append(amount)
    read = list(zip(cells, amounts, strict=True))
    mark = marks[0] if len(marks) == 1 else _settled_mark(read, notation, findings)
    _check_units(read, mark, findings)
    return [value for amount in amounts if (value := amount.under(mark)) is not None]


def _settled_mark(read: Sequence[tuple[Node, Amount]], notation: Notation, findings: Findings) -> str:
    """For numbers such as 1.200, each of which can be read with either mark."""
    doubtful = [(cell, amount) for cell, amount in read if amount.point != amount.comma]
    if not doubtful:
        return "."
    cell, amount = next((each for each in doubtful if "," in each[0].text), doubtful[0])
    # Whoever separates cells with commas is unlikely to use them as decimal marks too.
    expects_point = notation.delimiter == "," and "," not in cell.text
    shown = _marks_shown(notation.rows)
    if len(shown) == 1:
        (mark,) = shown
        is_sure = mark == "." or not expects_point
    elif expects_point:
        mark, is_sure = ".", not shown and not _suggests_thousands(read)
    elif shown or "," in cell.text or notation.delimiter == ";" or _suggests_thousands(read):
        raise Fault(
            f"'{cell.text}' could be {amount.point:.15g} or {amount.comma:.15g}", _SAY_WHICH, node=cell
        )
    else:
        mark, is_sure = ".", False
    if not is_sure:
        taken, other = (amount.point, amount.comma) if mark == "." else (amount.comma, amount.point)
        cause = f"'{cell.text}' is read as {taken:.15g}, but could be {other:.15g}"
        findings.caution(Fault(cause, _SAY_WHICH, node=cell))
    return mark


def _marks_shown(rows: Sequence[Row]) -> set[str]:
    """Those of the numbers, anywhere in the table, that can be read in one way only."""
    amounts = filter(None, (amount_in(cell) for row in rows for cell in row))
    return {"," if each.point is None else "." for each in amounts if None in (each.point, each.comma)}


def _suggests_thousands(read: Sequence[tuple[Node, Amount]]) -> bool:
    """Whoever pads 1.2 to 1.200 also writes 900 as 900.000, so beside a bare 900 the point groups digits."""
    has_bare = any(amount.point and amount.point == amount.comma for _, amount in read)
    return has_bare and any(_PADDED.search(cell.text) for cell, _ in read)


def _check_units(read: Sequence[tuple[Node, Amount]], mark: str, findings: Findings) -> None:
    first, unit = next(((cell, amount.unit) for cell, amount in read if amount.unit), (None, ""))
    if first is None:
        return
    for cell, amount in read:
        lacks_percent = unit == "%" and not amount.unit and abs(amount.under(mark) or 0) > 1
        if lacks_percent or amount.unit not in ("", unit):
            cause = f"'{cell.text}' and '{first.text}' seem to be in different units"
            findings.caution(Fault(cause, "nothing is converted, so write them all one way", node=cell))
            return


def _not_a_number(cell: Node) -> Fault:
    if cell.text.lower() == "nan":
        return Fault(NOT_A_NUMBER, "give a number, or leave the cell empty and set a 'default'", node=cell)
    hint = "write a number without units or remarks, or leave the cell empty and set a 'default'"
    return Fault(f"'{cell.text}' is not a number", hint, node=cell)
