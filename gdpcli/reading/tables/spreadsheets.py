"""A sheet of an .xlsx workbook to rows of cells, as its CSV would hold them."""

import datetime
import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from typing import Any
from xml.etree.ElementTree import iterparse

from openpyxl import load_workbook
from openpyxl.utils import range_boundaries

from gdpcli.limits import Limits, Stop
from gdpcli.reading import ceilings
from gdpcli.reading.document.faults import too_many_values
from gdpcli.reading.files import check_size, tidy
from gdpcli.reading.findings import Fault, Findings, did_you_mean, listing
from gdpcli.reading.nodes import NUMBER, UNCOMPUTED, Node, Source
from gdpcli.reading.tables.cells import Grid, Row, grid_of, looks_numeric


def read_sheet(name: str, data: bytes, wanted: Node | None, findings: Findings, limits: Limits) -> Grid:
    """The first sheet, unless one is `wanted`."""
    try:
        with warnings.catch_warnings(action="ignore"), zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_size(name, sum(part.file_size for part in archive.infolist()), "unpacked, the file is")
            with closing(_opened(data, True)) as stored, closing(_opened(data, False)) as typed:
                title = _title([sheet.title for sheet in stored.worksheets], wanted)
                return _Sheet(Source(f"{name} ({title})"), findings, limits).grid(stored[title], typed[title])
    except (Fault, Stop, MemoryError):
        raise
    except Exception:  # openpyxl names no error of its own for a damaged file
        hint = "save it as an Excel workbook (.xlsx), without a password; for text, write {csv: FILE}"
        raise Fault(
            "this is no .xlsx workbook, or a damaged one", hint, node=Node(None, "", Source(name))
        ) from None


def _opened(data: bytes, has_values: bool) -> Any:
    """A workbook shows either its formulas or their stored values."""
    return load_workbook(io.BytesIO(data), read_only=True, data_only=has_values, keep_links=False)


def _title(titles: list[str], wanted: Node | None) -> str:
    found = [
        title
        for title in titles
        if wanted is None or title.strip().casefold() == wanted.text.strip().casefold()
    ]
    if wanted and not found:
        hint = did_you_mean(wanted.text, titles) or f"its sheets are {listing(titles)}"
        raise Fault(f"the workbook has no sheet '{wanted.text}'", hint, node=wanted)
    return found[0]


class _Sheet:
    def __init__(self, source: Source, findings: Findings, limits: Limits) -> None:
        self.source, self.findings, self.limits = source, findings, limits
        self.rows: dict[int, Row] = {}
        self.computed: list[Node] = []
        self.count = 0

    def grid(self, stored: Any, typed: Any) -> Grid:
        stored.reset_dimensions()  # some programs state them wrongly
        typed.reset_dimensions()
        for line, (values, formulas) in enumerate(zip(stored.iter_rows(), typed.iter_rows(), strict=True), 1):
            self.spend(len(values) + 1, line)
            row = [self.cell(*pair, line, k) for k, pair in enumerate(zip(values, formulas, strict=True), 1)]
            if any(cell.text for cell in row):
                self.rows[line] = row
        for bounds in _merged(stored):
            self.merge(*bounds)
        if self.computed and all(cell.text == "0" for cell in self.computed):
            hint = "if a program wrote the file, open it in a spreadsheet program and save it"
            self.findings.caution(Fault("every formula has the stored value 0", hint, node=self.computed[0]))
        return grid_of(list(self.rows.values()), ",", self.source)

    def spend(self, cells: int, line: int) -> None:
        self.limits.check()
        self.count += cells
        if self.count > ceilings.DOCUMENT_VALUES:
            raise too_many_values(Node(None, "", self.source, line, 1))

    def cell(self, stored: Any, typed: Any, line: int, column: int) -> Node:
        value = stored.value
        if typed.data_type == "f" and value is None and stored.data_type != "str":
            return Node(typed.coordinate, f"={typed.coordinate}", self.source, line, column, UNCOMPUTED)
        text = _text(value)
        cell = Node(
            text or None, text, self.source, line, column, NUMBER if type(value) in (int, float) else ""
        )
        self.computed += [cell] * (typed.data_type == "f")
        return cell

    def merge(self, left: int, top: int, right: int, bottom: int) -> None:
        """A value holds for all of its range. Text spreads only down, since across it is a title."""
        if left > len(self.rows.get(top, ())) or not (first := self.rows[top][left - 1]).text:
            return
        right = right if looks_numeric(first) else left
        self.spend((bottom - top + 1) * right, top)
        for line in filter(self.rows.__contains__, range(top, bottom + 1)):
            row = self.rows[line]
            row += [Node(None, "", self.source, line, k + 1) for k in range(len(row), right)]
            for k in range(left - 1, right):
                row[k] = Node(first.value, first.text, self.source, line, k + 1, first.style)


def _text(value: object) -> str:
    """A number has the 15 digits that a spreadsheet shows, so that its 0.1 + 0.2 is 0.3."""
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        value = value.date()
    if isinstance(value, bool):
        return str(value).upper()
    return f"{value:.15g}" if isinstance(value, float) else "" if value is None else tidy(str(value)).strip()


def _merged(sheet: Any) -> Iterator[Any]:
    """openpyxl reads these only with the whole sheet in memory, and then makes every cell of each range."""
    with sheet._get_source() as text:
        for _, element in iterparse(text):
            if element.tag.endswith("}mergeCell"):
                yield range_boundaries(element.attrib["ref"])
            element.clear()
