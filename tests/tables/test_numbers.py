"""Numbers as spreadsheets print them."""

import pytest

from tests.reading.support import refusal
from tests.tables.support import model, save, values


def column(cells, delimiter, other="x"):
    rows = [delimiter.join([f"s{k}", f'"{cell}"', f'"{other}"']) for k, cell in enumerate(cells)]
    return " / ".join([delimiter.join(["site", "p", "other"]), *rows])


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("7%", 0.07),
        ("-0,7 %", -0.007),
        ("1e1%", 0.1),
        ("-$5", -5),
        ("$-5", -5),
        ("US$ 1,200.50", 1200.5),
        ("1.200,50 €", 1200.5),
        ("₹12", 12),
        ("(35)", -35),
        ("$ (1,200.50)", -1200.5),
        ("(5%)", -0.05),
        ("35-", -35),
        ("–35", -35),
        ("inf", float("inf")),
    ],
)
def test_a_number_with_its_sign_and_unit(text, value):
    assert values(column([text], ";")) == ({"s0": value}, [])


@pytest.mark.parametrize(
    "text", ["5 k€", "M$5", "$5%", "-(5)", "(5", "5*", "50¢", "$ -", "1-2", "<5", "1e999"]
)
def test_anything_else_around_a_number_is_refused(text):
    save(column(["1", text], ";"))
    assert f"t.csv:3:5: error: '{text}' is not a number" in str(refusal(model()))


@pytest.mark.parametrize("text", ["#DIV/0!", "#NAME?", "#NV", "#WERT!", "#¡VALOR!", "Err:502", "#####"])
def test_an_error_cell_is_refused_only_where_it_is_read(text):
    assert values(column(["1"], ",", other=text)) == ({"s0": 1}, [])
    for table in (column(["1", text], ","), f"site,p / a,1 / {text},2"):
        save(table)
        assert f"holds the spreadsheet error {text}" in str(refusal(model(settings=", default: 0")))


@pytest.mark.parametrize(
    ("cells", "delimiter", "other", "first", "is_warned"),
    [
        (["1.200", "900"], "\t", "2,5", 1200, False),
        (["1.200", "900"], "\t", "2.5", 1.2, False),
        (["1.200", "1.000.000"], "|", "x", 1200, False),
        (["1,200", "900"], ";", "2.5", 1200, False),
        (["1.125", "2"], ",", "x", 1.125, False),
        (["1.200", "900"], ",", "x", 1.2, True),
        (["1.200", "900"], ",", "2,5", 1200, True),
        (["1.125", "2.375"], "\t", "x", 1.125, True),
    ],
)
def test_the_rest_of_the_table_settles_a_decimal_mark(cells, delimiter, other, first, is_warned):
    found, cautions = values(column(cells, delimiter, other))
    assert (found["s0"], bool(cautions)) == (first, is_warned)


@pytest.mark.parametrize(
    ("cells", "delimiter"), [(["1.200", "900"], "\t"), (["1.125"], ";"), (["$1,200"], ",")]
)
def test_a_mark_that_nothing_settles_is_refused_until_it_is_stated(cells, delimiter):
    table = column(cells, delimiter)
    save(table)
    assert "say which mark is the decimal one" in str(refusal(model()))
    assert not values(table, settings=", decimal: ','")[1]


@pytest.mark.parametrize("cells", [["5%", "7"], ["$5", "€7"]])
def test_mixed_units_draw_a_warning(cells):
    assert "seem to be in different units" in values(column(cells, ";"))[1][0]


def test_a_set_and_a_parameter_read_grouped_members_alike():
    assert values("size;p / 1.200,5;1 / 2,5;2")[1] == []
    assert values("size;p / 1,200;0,5 / 2;2") == ({"1.2": 0.5, "2": 2}, [])
    assert values('size,p / "1,000",5 / 1,6', sets="S: [1, 1000]") == ({"1": 6, "1000": 5}, [])


def test_numbers_that_a_comma_has_cut_are_not_read_in_silence():
    save("site,p / a,1,200 / b,2,300")
    assert "this row has 3 cells, but the table has 2 columns" in str(refusal(model()))
    assert values("site,p,note / a,1,200 / b,2,new")[1] == ["the value is read as 1, and 200 as a remark"]
