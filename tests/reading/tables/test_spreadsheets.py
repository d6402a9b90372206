"""Sets and text from tables, the same from CSV and from .xlsx; and data files."""

import csv
import io
import re
import zipfile
from pathlib import Path

import pytest
from openpyxl import Workbook

from tests.reading.support import bounds, read, refusal

MODEL = """
    sets:
      U: {SOURCE}
    parameters:
      fuel[u in U]: {SOURCE}
      cap[u in U]: {SOURCE, column: capacity}
    variables:
      x[u in U if fuel[u] == gas]: 0 .. cap[u]
"""
BODY = [["B1", "gas", 40], ["B2", "oil", 25.5], ["B3", "gas", 0.3]]
HEADER = ["Unit", "Fuel", "Capacity (t/h)"]
MEANT = {"x[B1]": (0, 40), "x[B3]": (0, 0.3)}
TABLES = {
    "plain": [HEADER, *BODY],
    "title": [["Boiler house"], [], HEADER, *BODY],
    "two titles": [["Boiler house"], ["Exported by", "me"], HEADER, *BODY],
    "units": [["Unit", "Fuel", "Capacity"], [None, None, "t/h"], *BODY],
    "dashes": [["Unit", "Fuel", "Capacity [t/h]"], ["-", "-", "[t/h]"], *BODY],
    "margins": [[], *([None, row[0], None, *row[1:]] for row in (HEADER, *BODY))],
    "gaps": [HEADER, BODY[0], [], *BODY[1:], []],
    "text": [HEADER, *([*row[:2], f" {row[2]}"] for row in BODY)],
}


def save(rows, merged=(), sheet="Units"):
    book = Workbook()
    book.active.title = sheet
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    book.create_sheet("Other").append(["nothing"])
    book.save("t.xlsx")
    with Path("t.csv").open("w", newline="") as file:
        csv.writer(file).writerows(rows)


def rewrite(pattern, text):
    """Edits the first sheet's XML, as a spreadsheet program's stored values would."""
    with (
        zipfile.ZipFile(io.BytesIO(Path("t.xlsx").read_bytes())) as old,
        zipfile.ZipFile("t.xlsx", "w") as new,
    ):
        for name in old.namelist():
            new.writestr(
                name,
                re.sub(pattern, text, old.read(name)) if "sheet1" in name else old.read(name),
                zipfile.ZIP_DEFLATED,
            )


def model(source="xlsx: t.xlsx"):
    return MODEL.replace("SOURCE", source)


@pytest.mark.parametrize("source", ["csv: t.csv", "xlsx: t.xlsx", "xlsx: t.xlsx, sheet: units"])
@pytest.mark.parametrize("form", TABLES)
def test_each_form_of_a_table_gives_the_same_model(form, source):
    save(TABLES[form])
    problem = read(model(source))
    assert (bounds(problem.model), problem.cautions) == (MEANT, ())


def test_merged_cells_hold_for_their_range():
    rows = [
        ["Boilers"],
        ["Unit", "Fuel", "Capacity"],
        [None, None, "t/h"],
        BODY[0],
        ["B3", None, 0.3],
        BODY[1],
    ]
    save(rows, ["A1:C1", "A2:A3", "B2:B3", "B4:B5"])
    assert bounds(read(model()).model) == MEANT


def test_a_formula_gives_its_stored_value_or_an_error_that_names_the_cell():
    save([HEADER, *BODY[:2], ["B3", "gas", "=0.1+0.2"]])
    assert "the formula in cell C4 has no stored value" in str(refusal(model()))
    rewrite(rb"</f><v ?/>|</f><v></v>", b"</f><v>0.30000000000000004</v>")
    assert bounds(read(model()).model) == MEANT


def test_a_formula_without_a_value_does_no_harm_in_another_column():
    save([[*HEADER, "Twice"], *([*row, "=2*C2"] for row in BODY)])
    assert bounds(read(model()).model) == MEANT


def test_a_missing_sheet_is_named():
    save(TABLES["plain"])
    assert "did you mean 'Units'?" in str(refusal(model("xlsx: t.xlsx, sheet: Unit")))


@pytest.mark.parametrize(
    ("pattern", "text", "cause"),
    [
        (rb"</sheetData>", b"<row", "damaged"),
        (rb"</sheetData>", b" " * 2**26 + b"</sheetData>", "limit of 64 MB"),
        (
            rb"</sheetData>",
            b'</sheetData><mergeCells><mergeCell ref="C4:XFD1048576"/></mergeCells>',
            "limit of 5,000,000",
        ),
    ],
    ids=["cut", "packed", "merged"],
)
def test_a_damaged_or_huge_workbook_is_refused(pattern, text, cause):
    save(TABLES["plain"])
    rewrite(pattern, text)
    assert cause in str(refusal(model()))


def members(table, settings=""):
    Path("t.csv").write_text(table)
    problem = read(f"sets:\n  S: {{csv: t.csv{settings}}}\nvariables:\n  x[s in S]: [0, 1]\n")
    return [name[2:-1] for name in bounds(problem.model)], [each.cause for each in problem.cautions]


@pytest.mark.parametrize(
    ("table", "settings", "expected"),
    [
        ("site\nb\na\nb\n", "", ["b", "a"]),
        ("Sites\n\nsite\nb\na\n", "", ["b", "a"]),
        ("site,town\nb,x\na,y\n,z\n", ", column: Town", ["x", "y", "z"]),
        ("from,to,km\na,b,1\nb,c,2\n", ", columns: [to, from]", ["b,a", "c,b"]),
        ("size;cost\n0,50;1\n1;2\n", "", ["0.5", "1"]),
        ("part,cost\n1.1,1\n1.10,2\n007,3\n", "", ["1.1", "1.10", "007"]),
        (",1,2,3\na,5,6,7\nb,8,9,1\n", "", ["a", "b"]),
    ],
)
def test_a_set_is_read_from_its_columns(table, settings, expected):
    assert members(table, settings) == (expected, [])


def test_a_missing_header_and_a_total_draw_warnings():
    assert members("a,1\nb,2\nTotal,3\n")[1] == [
        "'Total' is taken for a member",
        "this row is taken for the header",
    ]


def test_values_under_another_parameters_heading_draw_a_warning():
    Path("t.csv").write_text("unit,Cost (EUR)\na,1\n")
    text = "sets: {U: [a]}\nparameters:\n  cap[u in U]: {csv: t.csv}\n  cost[u in U]: {csv: t.csv}\nbooleans:"
    (caution,) = read(text).cautions
    assert "'cap' is read from the column headed 'Cost (EUR)'" in caution.cause
    assert not read(text.replace("t.csv}", "t.csv, column: cost}", 1)).cautions


SIZED = "sets: {T: 1..N}\nparameters:\n  N: 3\n  cap[t in T]: VALUES\nvariables:\n  x[t in T]: 0 .. cap[t]\n"


@pytest.mark.parametrize("values", ["[4, 5, 6]", "{1: 4, 2: 5, 3: 6}", "{csv: t.csv}"])
def test_a_set_that_is_shortened_below_its_data_says_so(values):
    Path("t.csv").write_text("t,cap\n1,4\n2,5\n3,6\n")
    assert "'N' was changed from outside the file" in str(
        refusal(SIZED.replace("VALUES", values), overrides={"N": 2})
    )


def test_data_files_lie_over_each_other_and_under_set():
    Path("case").mkdir()
    Path("case/t.csv").write_text("t,cap\n1,7\n2,8\n")
    Path("case/a.yaml").write_text("parameters:\n  N: 1\n  cap: {csv: t.csv}\n")
    Path("b.json").write_text('{"N": 2}')
    problem = read(SIZED.replace("VALUES", "1"), data=["case/a.yaml", "b.json"], overrides={"cap[1]": 3})
    assert bounds(problem.model) == {"x[1]": (0, 3), "x[2]": (0, 8)}


def test_a_problem_lists_every_file_that_was_read():
    save(TABLES["plain"])
    Path("d.yaml").write_text("cap: {csv: t.csv, column: capacity}")
    assert read(model(), data=["d.yaml"]).files == ("p.yaml", "d.yaml", "t.xlsx", "t.csv")


@pytest.mark.parametrize(
    ("data", "words"),
    [("cpa: 1", "d.yaml:1:1: error: the problem has no parameter 'cpa'"), ("cap[t in T]: 1", "just 'cap'")],
)
def test_a_mistake_in_a_data_file_has_its_place(data, words):
    Path("d.yaml").write_text(data)
    assert words in str(refusal(SIZED.replace("VALUES", "1"), data=["d.yaml"]))


def test_sets_are_joined_in_order_and_decimal_members_can_be_set_and_fixed():
    text = """
        sets:
          A: [0.5, 2, 0.25]
          B: [1, 0.50]
          S: diff(union(A, B), inter(B, 1..3))
        parameters:
          cap[s in S]: ord(s, S)
        variables:
          x[s in S]: 0 .. cap[s]
    """
    problem = read(text, overrides={"cap[0.25]": 9}, fixes={"x[0.5]": 1})
    assert bounds(problem.model) == {"x[0.5]": (1, 1), "x[2]": (0, 2), "x[0.25]": (0, 9)}
