"""CSV text to rows of cells, and cells to numbers, in the dialects that spreadsheets write."""

import csv
import io
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from gdpcli.limits import Limits
from gdpcli.model.constants import literal
from gdpcli.reading import ceilings
from gdpcli.reading.document.faults import too_many_values
from gdpcli.reading.findings import Fault
from gdpcli.reading.formulas.lookup_errors import NOT_A_NUMBER
from gdpcli.reading.nodes import NUMBER, UNCOMPUTED, Node, Source

Row = list[Node]


class Grid(NamedTuple):
    """The rows that hold anything, without wholly empty columns, and without empty cells at their ends."""

    rows: list[Row]
    delimiter: str
    file: Node


_TRUTHS = ("true", "false")

# A comma comes last, since the numbers of the other dialects may hold commas.
_DELIMITERS = ";\t|,"
_SAMPLE_ROWS = 50  # enough to tell the dialect, and quick on a huge file
_NUMBERS = {
    mark: re.compile(
        rf"[-+]?(?:(?:[1-9]\d{{0,2}}([{groups} '’])\d{{3}}(?:\1\d{{3}})*|\d+)(?:[{mark}]\d*)?|[{mark}]\d+)"
        r"(?:[eE][-+]?\d+)?|[-+]?(?i:inf|infinity)",
        re.ASCII,
    )
    for mark, groups in ((".", ","), (",", "."))
}


def split(source: Source, limits: Limits) -> Grid:
    declared = re.match(r'"?sep=([^"\n])', source.text, re.IGNORECASE)  # Excel's first line
    delimiter = declared[1] if declared else _delimiter(source)
    rows, cells = [], 0
    for line, fields in _records(source, delimiter):
        limits.check()
        cells += len(fields)
        if cells > ceilings.DOCUMENT_VALUES:
            raise too_many_values(Node(None, "", source, line, 1))
        if any(fields) and not (declared and line == 1):
            rows.append(list(_cells(fields, source, line)))
    return grid_of(rows, delimiter, source)


def grid_of(rows: list[Row], delimiter: str, source: Source) -> Grid:
    rows = [row for row in rows if not row[0].text.startswith("# ")]
    filled = {k for row in rows for k, cell in enumerate(row) if cell.text}
    trimmed = [[cell for k, cell in enumerate(row) if k in filled] for row in rows]
    for row in trimmed:
        while not row[-1].text:
            row.pop()
    return Grid(trimmed, delimiter, Node(None, "", source))


def _records(source: Source, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(source.text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for fields in reader:
            yield line, [field.strip() for field in fields]
            line = reader.line_num + 1
    except csv.Error:
        place = Node(None, "", source, line, 1)
        raise Fault("this row is not CSV", "look for an unclosed quote", node=place) from None


def _delimiter(source: Source) -> str:
    """The first that splits at least half as many rows as any other."""
    splits = {}
    for delimiter in _DELIMITERS:
        rows = islice((fields for _, fields in _records(source, delimiter) if any(fields)), _SAMPLE_ROWS)
        splits[delimiter] = sum(sum(map(bool, fields)) > 1 for fields in rows)
    if re.search(r", *\t", source.text):  # tabs that only pad the commas
        splits["\t"] = 0
    return next(delimiter for delimiter, count in splits.items() if 2 * count >= max(splits.values()))


def _cells(fields: Sequence[str], source: Source, line: int) -> Iterator[Node]:
    text, cursor = source.line(line), 0
    for field in fields:
        start = max(text.find(field, cursor), cursor)
        yield Node(field or None, field, source, line, min(start, len(text)) + 1)
        cursor = start + len(field) + 1


def looks_numeric(cell: Node) -> bool:
    return cell.style == UNCOMPUTED or any(_reading(cell, mark) is not None for mark in _NUMBERS)


def check_computed(cells: Iterable[Node]) -> None:
    for cell in cells:
        if cell.style == UNCOMPUTED:
            hint = "open the file in a spreadsheet program and save it, which stores the values"
            raise Fault(f"the formula in cell {cell.value} has no stored value", hint, node=cell)


def convert_numbers(cells: Sequence[Node], grid: Grid, decimal: str | None) -> None:
    """Give each cell its number. One decimal mark must fit them all, and a doubtful one is never guessed."""
    marks = [decimal] if decimal else list(_NUMBERS)
    for cell in cells:
        fitting = [mark for mark in marks if _reading(cell, mark) is not None]
        if not fitting:
            raise _not_a_number(cell, marks[0])
        marks = fitting
    if len(marks) > 1:
        doubtful = (cell for cell in cells if _reading(cell, ".") != _reading(cell, ","))
        for cell in doubtful:
            if "," in cell.text or grid.delimiter == ";":
                if len(shown := _marks_shown(grid)) == 1:
                    marks = shown
                    break
                readings = " or ".join(f"{_reading(cell, mark):.15g}" for mark in marks)
                hint = "say which mark is the decimal one, as in {csv: FILE, decimal: ','}"
                raise Fault(f"'{cell.text}' could be {readings}", hint, node=cell)
    for cell in cells:
        cell.value = _reading(cell, marks[0])


def _marks_shown(grid: Grid) -> list[str]:
    """Those of the numbers, anywhere in the table, that can be read in one way only."""
    cells = (cell for row in grid.rows[1:] for cell in row)
    fitting = ([mark for mark in _NUMBERS if _reading(cell, mark) is not None] for cell in cells)
    return list({marks[0] for marks in fitting if len(marks) == 1})


def _reading(cell: Node, mark: str) -> float | None:
    if cell.style == NUMBER:
        return float(cell.text)
    if cell.text.lower() in _TRUTHS:
        return float(cell.text.lower() == "true")
    text = cell.text.replace("\N{MINUS SIGN}", "-")
    number = _NUMBERS[mark].fullmatch(text)
    if number is None:
        return None
    value = literal((text.replace(number[1], "") if number[1] else text).replace(",", "."))
    return None if math.isinf(value) and text[-1].isdigit() else value


def _not_a_number(cell: Node, mark: str) -> Fault:
    check_computed([cell])
    if cell.text.lower() == "nan":
        return Fault(NOT_A_NUMBER, "give a number, or leave the cell empty and set a 'default'", node=cell)
    if looks_numeric(cell):
        cause = f"'{cell.text}' does not fit this table, whose decimal mark is '{mark}'"
        return Fault(cause, "write all its numbers one way", node=cell)
    return Fault(f"'{cell.text}' is not a number", "write plain numbers, with no units or % signs", node=cell)
