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
    titles = {title.casefold() for title in book.sheetnames if len(title) <= 31}
    assert len(titles - {"result", "reduced costs", "inputs"}) == 2 * len(variables)


def test_a_member_may_hold_brackets(gdpsolve, folder):
    members, across = ["a[1]", "b[", "c]", "size [m], net", "[bold]d", "e[1].f"], ["u", "v[2]"]
    model = {"sets": {"S": members, "T": across}, "variables": {"x[s in S, t in T]": [1, 1]}}
    (folder / "p.json").write_text(json.dumps(model))
    done = gdpsolve("p.json", "-o", "r.xlsx", "-o", "r.csv", "--report", "r.html")
    assert sheets()["x"] == [["x", *across], *([member, 1, 1] for member in members)]
    grid = [line.strip().rsplit(maxsplit=2) for line in done.out.splitlines()[-7:]]
    assert grid == [["x", *across], *([member, "1", "1"] for member in members)]
    assert all(f">{member}<" in Path("r.html").read_text() for member in (*members, *across))
    assert '"variables.x[b[,v[2]]",1' in Path("r.csv").read_text()
