"""CSV text to a grid, in the dialects that spreadsheets write."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from gdpcli.limits import Limits
from gdpcli.reading import ceilings
from gdpcli.reading.document.faults import too_many_values
from gdpcli.reading.findings import Fault, Findings
from gdpcli.reading.nodes import Node, Source
from gdpcli.reading.tables.grid import Grid, Row, grid_of

# A comma comes last, since the numbers of the other dialects may hold commas.
_DELIMITERS = ";\t|,"
_SAMPLE_ROWS = 50  # enough to tell the dialect, and quick on a huge file
_UNCLOSED = "look for an unclosed quote"


def read_csv(source: Source, findings: Findings, limits: Limits) -> Grid:
    declared = re.match(r'"?sep=([^"\n])', source.text, re.IGNORECASE)  # Excel's first line
    delimiter = declared[1] if declared else _delimiter(source)
    rows, gaps, cells = [], set(), 0
    for line, following, fields in _records(source, delimiter):
        limits.check()
        cells += len(fields)
        if cells > ceilings.DOCUMENT_VALUES:
            raise too_many_values(Node(None, "", source, line, 1))
        if not any(fields):
            gaps.add(following)
        elif not (declared and line == 1):
            rows.append(list(_cells(fields, source, line)))
            if following > line + 1:
                _check_quotes(rows[-1], delimiter, findings)
    return replace(grid_of(rows, gaps, source), delimiter=delimiter)


def _records(source: Source, delimiter: str) -> Iterator[tuple[int, int, list[str]]]:
    """The fields of each record, after the lines on which it and the next one start."""
    reader = csv.reader(io.StringIO(source.text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for fields in reader:
            yield line, reader.line_num + 1, [field.strip() for field in fields]
            line = reader.line_num + 1
    except csv.Error:
        raise Fault("this row is not CSV", _UNCLOSED, node=Node(None, "", source, line, 1)) from None


def _delimiter(source: Source) -> str:
    """The first that splits at least half as many rows as any other."""
    splits = {}
    for delimiter in _DELIMITERS:
        rows = islice((fields for *_, fields in _records(source, delimiter) if any(fields)), _SAMPLE_ROWS)
        splits[delimiter] = sum(sum(map(bool, fields)) > 1 for fields in rows)
    if re.search(r", *\t", source.text):  # tabs that only pad the commas
        splits["\t"] = 0
    if not any(splits.values()):  # no row has two values, though some may have empty cells
        return max(_DELIMITERS, key=lambda mark: f"{mark}\n" in source.text or f"\n{mark}" in source.text)
    return next(delimiter for delimiter, count in splits.items() if 2 * count >= max(splits.values()))


def _cells(fields: Sequence[str], source: Source, line: int) -> Iterator[Node]:
    text, cursor = source.line(line), 0
    for field in fields:
        start = max(text.find(field, cursor), cursor)
        yield Node(field or None, field, source, line, min(start, len(text)) + 1)
        cursor = start + len(field) + 1


def _check_quotes(row: Row, delimiter: str, findings: Findings) -> None:
    """A quote that is left open makes one cell of the rows that follow it."""
    for cell in row:
        if any(line.count(delimiter) >= len(row) - 1 for line in cell.text.split("\n")[1:]):
            findings.caution(Fault("this cell runs on over lines that look like rows", _UNCLOSED, node=cell))
