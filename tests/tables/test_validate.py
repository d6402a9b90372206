"""`--validate` accounts for every row."""

from tests.reading.support import read
from tests.tables.support import model, save

TABLE = "Plan\x1b[2J / 2026 /  / site,p,q / ,t,t / a,1,1 / # b,2,2 / c,4,1 / Total,5,2 / Source: ERP"


def test_the_json_lists_a_table(gdpsolve):
    save(TABLE)
    read(model("S: [a]", settings=", others: ignore"))
    ((table,),) = (record["tables"] for record in gdpsolve("p.yaml", "--validate", "--json").records)
    left_out = [(run["first"], run["last"], run["reason"]) for run in table.pop("left_out")]
    columns = {"index_columns": ["site"], "value_columns": ["p"], "rows_read": 1}
    assert table == {
        "file": "t.csv",
        "sheet": None,
        "header_row": 4,
        **columns,
        "readers": [{"name": "p", **columns}],
    }
    assert left_out == [
        (1, 2, "title"),
        (5, 5, "units"),
        (7, 7, "comment"),
        (8, 8, "other members"),
        (9, 9, "total"),
        (10, 10, "note"),
    ]


def test_the_terminal_lists_a_table_as_text(gdpsolve):
    save(TABLE)
    read(model())
    lines = [" ".join(line.split()) for line in gdpsolve("p.yaml", "--validate").out.splitlines()]
    start = lines.index("Table t.csv: header in row 4, 2 rows read")
    assert lines[start + 1 : start + 4] == [
        "S members in 'site'",
        "p values in 'p', by 'site'",
        r"rows 1 to 2 left out title: Plan\x1b[2J",
    ]
