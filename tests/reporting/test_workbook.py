"""-o result.xlsx, as openpyxl reads it back."""

import json
from pathlib import Path

from openpyxl import load_workbook

PROBLEMS = Path(__file__).parents[2] / "problems"


def sheets():
    return {sheet.title: [list(row) for row in sheet.values] for sheet in load_workbook("r.xlsx")}


def test_each_indexed_name_has_a_sheet(gdpsolve):
    result = gdpsolve(str(PROBLEMS / "unit_commitment.yaml"), "--json", "-o", "r.xlsx").result
    found = sheets()
    assert ["status", "optimal"] in found["Result"]
    assert found["power"][:2] == [["power", 1, 2, 3, 4], ["coal", 200, 230, 200, 130]]
    assert found["state"][2] == ["gas", "on", "on", "on", "off"]
    assert found["starts"][1] == ["coal", True, False, False, False]
    assert [name for name, _ in found["Costs"][1:]] == list(result["costs"])


def test_a_sweep_says_whose_each_row_is(gdpsolve):
    gdpsolve("plant.yaml", "--sweep", "demand=1,4", "-o", "r.xlsx")
    assert ["plant.yaml demand=4", "x", 2] in sheets()["Values"]


def test_users_text_stays_text(gdpsolve, folder):
    members, long = ["=1+1", "#N/A", "007", "a,b", "bell\a"], "n" * 40
    variables = {
        f"{name}[s in S]": [1, 1] for name in ("x", "X", "Result", "History", f"{long}1", f"{long}2")
    }
    (folder / "p.json").write_text(
        json.dumps({"name": "=cmd", "sets": {"S": members}, "variables": variables})
    )
    gdpsolve("p.json", "-o", "r.xlsx")
    book = load_workbook("r.xlsx")
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n"}
    assert [row[0] for row in sheets()["x"][1:]] == [*members[:4], "bell\\x07"]
    assert len({title.casefold() for title in book.sheetnames if len(title) <= 31}) == 7
