"""A sheet of an .xlsx workbook to a grid, as its CSV would hold it."""

import io
import warnings
import zipfile
from bisect import bisect_right
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from functools import cache
from typing import Any

from openpyxl import load_workbook
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.styles.numbers import is_date_format
from openpyxl.utils import get_column_letter
from openpyxl.utils.datetime import from_excel
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from gdpcli.hints import did_you_mean, listing
from gdpcli.limits import Limits, Stop
from gdpcli.reading import ceilings
from gdpcli.reading.document.faults import too_many_values
from gdpcli.reading.files import check_size
from gdpcli.reading.findings import Fault, Findings
from gdpcli.reading.nodes import ERROR, NUMBER, SPREAD, UNCOMPUTED, Node, Source
from gdpcli.reading.tables.cell_texts import is_time_of_day, text_of, time_text
from gdpcli.reading.tables.grid import Grid, Row, grid_of
from gdpcli.reading.tables.numbers import looks_numeric

_TRUE = ("1", "true")


def read_sheet(name: str, data: bytes, wanted: Node | None, findings: Findings, limits: Limits) -> Grid:
    """The first visible sheet, unless one is `wanted`."""
    try:
        with warnings.catch_warnings(action="ignore"), zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_size(name, sum(part.file_size for part in archive.infolist()), "unpacked, the file is")
            with closing(load_workbook(io.BytesIO(data), read_only=True, keep_links=False)) as book:
                sheet = _chosen(book.worksheets, wanted)
                return _Reader(sheet, Source(f"{name} ({sheet.title})"), findings, limits).grid()
    except Fault, Stop, MemoryError:
        raise
    except Exception:  # openpyxl names no error of its own for a damaged file
        hint = "save it as an Excel workbook (.xlsx), without a password; for text, write {csv: FILE}"
        raise Fault(
            "this is no .xlsx workbook, or a damaged one", hint, node=Node(None, "", Source(name))
        ) from None


def _chosen(sheets: list[Any], wanted: Node | None) -> Any:
    if wanted is None:
        return next((sheet for sheet in sheets if sheet.sheet_state == "visible"), sheets[0])
    name = wanted.text.strip().casefold()
    alike = [sheet for sheet in sheets if sheet.title.strip().casefold() == name]
    found = [sheet for sheet in alike if sheet.title == wanted.text] or alike
    if len(found) > 1:
        choices = listing([f"'{sheet.title}'" for sheet in found], "or")
        raise Fault(f"this sheet could be {choices}", "write its exact name, in quotes", node=wanted)
    if not found:
        titles = [sheet.title for sheet in sheets]
        hint = did_you_mean(wanted.text, titles) or f"its sheets are {listing(titles)}"
        raise Fault(f"the workbook has no sheet '{wanted.text}'", hint, node=wanted)
    return found[0]


class _Parser(WorkSheetParser):
    """openpyxl's public reader makes a cell for every empty place up to the last one that has a format, and
    shows either formulas or their values. Its parser gives just the cells in the file, in one pass.
    """

    def parse_cell(self, element: Any) -> dict[str, Any]:
        cell: dict[str, Any] = super().parse_cell(element)
        cell["is_formula"] = element.find(FORMULA_TAG) is not None
        return cell


class _Reader:
    def __init__(self, sheet: Any, source: Source, findings: Findings, limits: Limits) -> None:
        self.sheet, self.source, self.findings, self.limits = sheet, source, findings, limits
        self.rows: dict[int, dict[int, Node]] = {}
        self.withdrawn: dict[int, str] = {}
        self.computed: list[Node] = []
        self.spanned: set[int] = set()
        self.count = 0
        self.style = cache(self._style)

    def grid(self) -> Grid:
        with self.sheet._get_source() as text:
            parser: Any = _Parser(text, self.sheet._shared_strings, data_only=True)
            for line, cells in parser.parse():
                self.add_row(line, cells, parser.row_dimensions.pop(str(line), {}))
        columns = {column for row in self.rows.values() for column in row}
        for merged in parser.merged_cells.mergeCell if parser.merged_cells else ():
            self.spread(merged.bounds, columns)
        if self.computed and all(cell.text == "0" for cell in self.computed):
            hint = "if a program wrote the file, open it in a spreadsheet program and save it"
            self.findings.caution(Fault("every formula has the stored value 0", hint, node=self.computed[0]))
        return self.assembled(sorted(columns), frozenset(_hidden(parser.column_dimensions, columns)))

    def assembled(self, columns: list[int], hidden: frozenset[int]) -> Grid:
        """Only the first column and those that hold anything get cells, however far apart they are."""
        columns = sorted({1, *columns})
        rows: list[Row] = []
        for line, cells in sorted(self.rows.items()):
            own = columns[: bisect_right(columns, max(cells))]
            self.spend(len(own) - len(cells), line)
            rows.append([cells.get(k) or Node(None, "", self.source, line, k) for k in own])
        gaps = {line for line in self.rows if line - 1 not in self.rows and line - 1 not in self.spanned}
        grid = grid_of(rows, gaps, self.source)
        places = [columns[k - 1] for k in grid.columns]
        return replace(
            grid, columns=places, sheet=self.sheet.title, hidden_columns=hidden, withdrawn=self.withdrawn
        )

    def spend(self, cells: int, line: int) -> None:
        self.limits.check()
        self.count += cells
        if self.count > ceilings.DOCUMENT_VALUES:
            raise too_many_values(Node(None, "", self.source, line, 1))

    def add_row(self, line: int, stored: list[dict[str, Any]], attributes: dict[str, str]) -> None:
        stored = [cell for cell in stored if cell["value"] is not None or cell["is_formula"]]
        self.spend(len(stored), line)
        cells = {cell.column: cell for cell in map(self.cell, stored) if cell.text}
        if not cells:
            return
        self.rows[line] = cells
        if attributes.get("hidden") in _TRUE:
            self.withdrawn[line] = "hidden"
        elif any(self.style(cell["style_id"])[1] for cell in stored):
            self.withdrawn[line] = "struck through"

    def _style(self, number: int) -> tuple[str, bool]:
        """The format, if it is one of dates or times, and whether the font is struck through."""
        cell = ReadOnlyCell(self.sheet, 1, 1, None, style_id=number)
        try:
            return cell.number_format if is_date_format(cell.number_format) else "", bool(cell.font.strike)
        except IndexError:  # some programs write no styles
            return "", False

    def cell(self, stored: dict[str, Any]) -> Node:
        value, kind, line, column = stored["value"], stored["data_type"], stored["row"], stored["column"]
        if value is None and kind != "str":
            coordinate = f"{get_column_letter(column)}{line}"
            return Node(coordinate, f"={coordinate}", self.source, line, column, UNCOMPUTED)
        if kind == "n" and (form := self.style(stored["style_id"] or 0)[0]):
            text, style = self.dated(value, form)
        else:
            text, style = text_of(value), {"n": NUMBER, "e": ERROR}.get(kind, "")
        cell = Node(text or None, text, self.source, line, column, style)
        if stored["is_formula"]:
            self.computed.append(cell)
        return cell

    def dated(self, days: float, form: str) -> tuple[str, str]:
        """The text and the style of a number in the format of a date or a time."""
        try:
            if is_time_of_day(days, form):
                return time_text(days, form), ""
            return text_of(from_excel(days, self.sheet.parent.epoch), form), ""
        except OverflowError, ValueError:
            return "#VALUE!", ERROR

    def spread(self, bounds: tuple[int, int, int, int], columns: set[int]) -> None:
        """A merged value holds for all of its range, though it makes no row or column of its own."""
        left, top, right, bottom = bounds
        first = self.rows.get(top, {}).get(left)
        if first is None:
            return
        self.spend((bottom - top + 1) * (right - left + 1), top)
        self.spanned.update(range(top, bottom + 1))
        for line in filter(self.rows.__contains__, range(top, bottom + 1)):
            for column in filter(columns.__contains__, range(left, right + 1)):
                style = first.style if column == left or looks_numeric(first) else SPREAD
                self.rows[line][column] = Node(first.value, first.text, self.source, line, column, style)


def _hidden(dimensions: dict[str, dict[str, str]], columns: set[int]) -> Iterator[int]:
    for each in dimensions.values():
        if each.get("hidden") in _TRUE:
            yield from (k for k in columns if int(each["min"]) <= k <= int(each["max"]))
