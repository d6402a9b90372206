"""What only a workbook can hold: sheets, formats, merged and hidden cells."""

from datetime import datetime, time, timedelta

import pytest
from openpyxl import Workbook
from openpyxl.styles import Font

from tests.reading.support import refusal
from tests.tables.support import model, reading

ROWS = [["site", "p"], ["a", 1], ["b", 2]]


def book_of(rows, title="Sheet"):
    book = Workbook()
    book.active.title = title
    for row in rows:
        book.active.append(row)
    return book


def values(book, sheet="", **arguments):
    book.save("t.xlsx")
    return reading(model(source=f"xlsx: t.xlsx{sheet}", **arguments))


def test_the_exact_name_of_a_sheet_wins():
    book = book_of(ROWS, "Data ")
    other = book.create_sheet("Data")
    for row in (ROWS[0], ["c", 4]):
        other.append(row)
    assert values(book, ", sheet: Data")[0] == {"c": 4}
    assert values(book, ", sheet: 'Data '")[0] == {"a": 1, "b": 2}
    assert "could be 'Data ' or 'Data'" in str(refusal(model(source="xlsx: t.xlsx, sheet: data")))


def test_text_that_is_merged_across_holds_for_each_column():
    book = book_of(
        [["Fuels of the boilers"], ["site", "winter", "summer"], ["a", "gas"], ["b", "oil", "wood"]]
    )
    for cells in ("A1:C1", "B3:C3"):
        book.active.merge_cells(cells)
    assert values(book, sets="S: {SOURCE, columns: [site, summer]}", settings=None) == (
        {"a,gas": 1, "b,wood": 1},
        [],
    )


def test_merging_that_only_widens_a_column_makes_no_second_one():
    book = book_of(ROWS)
    for line in (1, 2, 3):
        book.active.merge_cells(f"B{line}:C{line}")
    assert values(book) == ({"a": 1, "b": 2}, [])


def test_a_title_that_is_merged_across_a_section_is_no_member():
    book = book_of([ROWS[0], ["North"], ROWS[1], ["South"], ROWS[2]])
    for cells in ("A2:B2", "A4:B4"):
        book.active.merge_cells(cells)
    assert values(book) == ({"a": 1, "b": 2}, [])


def test_an_escaped_line_end_is_decoded():
    book = book_of([["site", "Peak_x000D_\nload"], ["a_x000D_", 1]])
    assert values(book, settings=", column: Peak load") == ({"a": 1}, [])


@pytest.mark.parametrize(
    ("value", "form", "member"),
    [
        (time(8), "h:mm", "08:00:00"),
        (0, "h:mm", "00:00:00"),
        (1, "h:mm", "24:00:00"),
        (0.9999999999, "h:mm AM/PM", "24:00:00"),
        (timedelta(hours=8), "[h]:mm", "8:00:00"),
        (timedelta(hours=24), "[h]:mm", "24:00:00"),
        (datetime(2026, 1, 13), "yyyy-mm-dd h:mm", "2026-01-13"),
        (datetime(2026, 1, 13, 6), "h:mm", "2026-01-13 06:00:00"),
        (datetime(2026, 1, 13, 5, 59, 59, 995000), "yyyy-mm-dd h:mm", "2026-01-13 06:00:00"),
        (datetime(2026, 1, 13, 5, 59, 59, 995000), "h:mm:ss.000", "2026-01-13 05:59:59.995000"),
    ],
)
def test_the_spelling_of_a_date_or_a_time(value, form, member):
    book = book_of([["time", "p"], [value, 1]])
    book.active["A2"].number_format = form
    assert values(book) == ({member: 1}, [])


def test_a_format_changes_no_value():
    book = book_of([ROWS[0], ["a", 0.05], ["b", -1200.5]])
    book.active["B2"].number_format, book.active["B3"].number_format = "0%", '"$"#,##0;[Red]("$"#,##0)'
    assert values(book) == ({"a": 0.05, "b": -1200.5}, [])


def test_a_number_that_became_a_date_is_refused():
    book_of([*ROWS, ["c", datetime(2026, 5, 1)]]).save("t.xlsx")
    assert "'2026-05-01' is not a number" in str(refusal(model(source="xlsx: t.xlsx")))


def test_what_is_hidden_or_struck_through_is_read_with_a_warning():
    book = book_of(ROWS)
    book.active.row_dimensions[2].hidden = book.active.column_dimensions["B"].hidden = True
    book.active["A3"].font = Font(strike=True)
    assert values(book) == (
        {"a": 1, "b": 2},
        [
            "this row is hidden, but read all the same",
            "this row is struck through, but read all the same",
            "'p' is a hidden column, but read all the same",
        ],
    )


def test_a_remark_in_the_last_column_costs_one_cell_a_row():
    book = book_of([ROWS[0], *([k, k] for k in range(400))])
    for line in range(1, 402):
        book.active.cell(line, 16384, "checked")
    assert len(values(book)[0]) == 400
