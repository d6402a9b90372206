"""Which column holds what, in tables with a row for each instance and in matrices."""

from pathlib import Path

import pytest

from tests.reading.support import refusal
from tests.tables.support import model, save, values

OVER = "s in S; t in T"
SWAPPED = "job,machine,p / 1,1,11 / 1,2,12 / 2,1,21 / 2,2,22"
BY_MACHINE = {"1,1": 11, "1,2": 21, "2,1": 12, "2,2": 22}
GRID = {"a,1": 1, "a,2": 2, "b,1": 4, "b,2": 8}


@pytest.mark.parametrize(
    ("sets", "over"),
    [
        ("S: {SOURCE, column: machine}, T: 1..2", OVER),
        ("S: 1..2, T: {SOURCE}", OVER),
        ("S: {csv: other.csv}, T: 1..2", OVER),
        ("MACHINES: 1..2, T: 1..2", "s in MACHINES; t in T"),
        ("L: {SOURCE, columns: [machine, job]}", "(s, t) in L"),
    ],
)
def test_numeric_index_columns_are_told_by_their_sets(sets, over):
    Path("other.csv").write_text("Machine\n1\n2\n")
    assert values(SWAPPED, sets=sets, over=over) == (BY_MACHINE, [])


def test_two_indices_over_one_set_go_in_order():
    found = values(
        "from,to,p / 1,2,5 / 2,1,6",
        sets="S: {SOURCE, column: to}",
        over="s in S; t in S",
        settings=", default: 0",
    )
    assert found == ({"1,1": 0, "1,2": 5, "2,1": 6, "2,2": 0}, [])


@pytest.mark.parametrize(
    ("table", "sets", "over", "words"),
    [
        (SWAPPED, "M: 1..2, J: 1..2", "m in M; j in J", "read from 'job', but 'machine' would fit too"),
        ("rank,job,p / 1,2,5 / 2,1,6", "S: 1..2", "s in S", "read from 'rank', but 'job' would fit too"),
        ("t,1,2 / 1,5,6 / 2,7,8", "S: 1..2, T: 1..2", OVER, "the corner names the second"),
        ("a,b,p / x,y,1 / y,z,2 / y,y,3", "L: [[x, y], [y, z]]", "(s, t) in L", "there is no p[y,y]"),
    ],
)
def test_a_layout_in_doubt_draws_a_warning(table, sets, over, words):
    (caution,) = values(table, sets=sets, over=over)[1]
    assert words in caution


def test_row_numbers_are_no_index_if_another_column_fits():
    assert values("No,job,p / 1,2,5 / 2,1,6", sets="S: 1..2")[0] == {"1": 6, "2": 5}


@pytest.mark.parametrize("sets", ["S: {SOURCE}, T: 1..2", "S: [a, b], T: 1..2"])
@pytest.mark.parametrize(
    "table",
    [
        "site,1,2,Total / a,1,2,3 / b,4,8,12 / Total,5,10,15",
        "site,Summe,1,2 / a,3,1,2 / b,12,4,8",
        "site,1,2,remark / a,1,2,new / b,4,8",
        "Year,2 /  / site,1,2 / a,1,2 / b,4,8",
        ",Period, / site,1,2 / a,1,2 / b,4,8",
        "site,1,2 / ,t,t / a,1,2 / b,4,8",
    ],
)
def test_a_dressed_matrix(table, sets):
    assert values(table, sets=sets, over=OVER) == (GRID, [])


def test_the_side_of_a_matrix_is_the_index_of_the_set_that_came_from_it():
    found = values("job,1,2 / 1,11,12 / 2,21,22", sets="S: 1..2, T: {SOURCE}", over=OVER)
    assert found == (BY_MACHINE, [])


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("site,1,2,Total / a,1,2,9 / b,4,8,9", "'Total' is outside its set, and is not the sum"),
        ("site,1,2, / a,1,2,9 / b,4,8,9", "column 4 has 2 values, but no heading"),
        ("site,1,2,#REF! / a,1,2,9 / b,4,8,9", "the spreadsheet error #REF!"),
    ],
)
def test_a_matrix_with_a_stray_column_is_refused(table, words):
    save(table)
    assert words in str(refusal(model("S: [a, b], T: 1..2", OVER)))


@pytest.mark.parametrize(
    "table",
    [
        "site,period,p / z,1,oops / z,1,0 / a,1,1 / a,2,2 / a,3,0 / b,1,4 / b,2,8 / Total,,99",
        "site,0,1,2,3,4 / y,0,0,0,0,0 / z,0,0,0,0,0 / a,0,1,2,0,0 / b,0,4,8,0,0",
        "when,where,p / 9,z,0 / 8,z,0 / 7,z,0 / 6,z,0 / 5,z,0 / 1,a,1 / 2,a,2 / 1,b,4 / 2,b,8",
    ],
)
def test_others_are_passed_over_only_if_the_file_says_so(table):
    assert values(table, sets="S: [a, b], T: 1..2", over=OVER, settings=", others: ignore") == (GRID, [])
    assert refusal(model("S: [a, b], T: 1..2", OVER))


def test_a_misspelt_member_is_not_passed_over_in_silence():
    found = values(
        "site,p / Bergen,1 / Tromso,2", sets="S: [Bergen, Tromsø]", settings=", others: ignore, default: 0"
    )
    assert found[1] == ["'Tromso' is passed over, while 'Tromsø' takes the default"]


@pytest.mark.parametrize(
    ("table", "settings", "words"),
    [
        ("site,p / y,1 / z,2", ", others: ignore, default: 0", "no row of this table holds data"),
        ("site,p / a,1 / #N/A,2", ", others: ignore", "the spreadsheet error #N/A"),
        ("site,p / a,1 / b,5 / ,2", ", others: ignore", "this row lacks an index"),
        ("site,p / a,1", ", others: skip", "'others' takes only the word 'ignore'"),
        ("site,p / a,1 / z,2", "", "add 'others: ignore'"),
    ],
)
def test_what_others_does_not_excuse(table, settings, words):
    save(table)
    assert words in str(refusal(model("S: [a]", settings=settings)))


def test_a_set_that_took_the_column_of_values_is_named_as_the_cause():
    save("p,site,q / 5,a,1")
    assert "the column 'p' is taken for an index" in str(refusal(model()))
