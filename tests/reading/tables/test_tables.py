"""CSV tables, as spreadsheets and people write them."""

from pathlib import Path

import pytest

from gdpcli.errors import ProblemError
from gdpcli.reading import read_problem
from tests.reading.support import bounds

CLEAN = "site,period,rate\nnorth,1,1.5\nnorth,2,1250\nsüd,1,-3\nsüd,2,4\n"
MATRIX = "site,1,2\nnorth,1.5,1250\nsüd,-3,4\n"
RATES = {"north,1": 1.5, "north,2": 1250, "süd,1": -3, "süd,2": 4}


def rates(table, settings="", over="s in SITES, t in T"):
    """The table lies beside the problem, and neither in the current folder."""
    folder = Path("models")
    folder.mkdir(exist_ok=True)
    (folder / "r.csv").write_bytes(table if isinstance(table, bytes) else table.encode())
    (folder / "p.yaml").write_bytes(
        f"sets: {{SITES: [north, süd], T: 1..2}}\n"
        f"parameters:\n  rate[{over}]: {{csv: r.csv{settings}}}\n"
        f"variables:\n  x[{over}]: -inf .. rate[s, t]\n".encode()
    )
    return {name[2:-1]: upper for name, (_, upper) in bounds(read_problem(folder / "p.yaml").model).items()}


FORMS = {
    "clean": lambda text: text,
    "semicolons": lambda text: text.replace(",", ";"),
    "tabs": lambda text: text.replace(",", "\t"),
    "decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "quoted decimal commas": lambda text: text.replace("1.5", '"1,5"'),
    "thousands": lambda text: text.replace("1250", '"1,250"'),
    "european thousands": lambda text: text.replace(",", ";").replace(".", ",").replace("1250", "1.250"),
    "spaced thousands": lambda text: text.replace("1250", "1\xa0250"),
    "declared delimiter": lambda text: "sep=|\n" + text.replace(",", "|"),
    "empty rows": lambda text: "\n" + text.replace("\n", "\n,,\n\n"),
    "empty columns": lambda text: "," + text.replace("\n", ",,\n,"),
    "a title": lambda text: f"Rates, 2024\nFrom the survey,,\n\n{text}",
    "a title with commas over semicolons": lambda text: "Rates, net, 2024\n" + text.replace(",", ";"),
    "a comment": lambda text: f"{text}# checked, twice\n",
    "stray spaces": lambda text: text.replace(",", " ,\t").replace("\n", " \n"),
    "capitals": str.upper,
    "a printed minus": lambda text: text.replace("-", "−"),
    "whole numbers with a point": lambda text: text.replace(",1,", ",1.0,"),
    "utf-16 with crlf": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "windows-1252": lambda text: text.encode("cp1252"),
}


@pytest.mark.parametrize("table", [CLEAN, MATRIX], ids=["rows", "matrix"])
@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_values(table, form):
    assert rates(FORMS[form](table)) == RATES


@pytest.mark.parametrize(
    ("table", "settings"),
    [
        (CLEAN.partition("\n")[2], ""),
        (MATRIX.replace("site", ""), ""),
        (",north,süd\n1,1.5,-3\n2,1250,4", ""),
        ("value,when,where\n1.5,1,north\n1250,2,north\n-3,1,süd\n4,2,süd", ""),
        ("s,t,note,Rate\nnorth,1,a,1.5\nnorth,2,,1250\nsüd,1,b,-3\nsüd,2,c,4", ""),
        ("s,t,low,high\nnorth,1,0,1.5\nnorth,2,0,1250\nsüd,1,0,-3\nsüd,2,0,4", ", column: high"),
        (CLEAN.replace("süd,2,4\n", ""), ", default: 2*t"),
        (CLEAN.replace("1.5", ""), ", default: 1.5"),
        (MATRIX.replace(",4", ","), ", default: 4"),
        ("s;1;2\nnorth;1,500;1250\nsüd;-3;4", ", decimal: ','"),
    ],
)
def test_other_layouts(table, settings):
    assert rates(table, settings) == RATES


def test_a_square_table_goes_by_position_unless_its_headings_name_the_indices():
    over = "s in T, t in T if s != t"
    assert rates("from,to,km\n1,1,0\n1,2,5\n2,1,6", over=over) == {"1,2": 5, "2,1": 6}
    assert rates("t,s,km\n1,2,5\n2,1,6", over=over) == {"1,2": 6, "2,1": 5}
    assert rates(",1,2\n1,-,5\n2,6,-", over=over) == {"1,2": 5, "2,1": 6}


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (CLEAN.replace("süd,2", "sud,2"), "r.csv:5:1: error: 'sud' is outside its set"),
        (CLEAN.replace("north,1", "nroth,9"), "r.csv:2:1: error: 'nroth' is outside its set"),
        (CLEAN.replace("süd,2", "süd,1"), "r.csv:5:7: error: rate[süd,1] is already given on line 4"),
        (CLEAN.replace("süd,2,4\n", ""), "p.yaml:3:35: error: r.csv has no value for rate[süd,2]"),
        (CLEAN.replace("1.5", "1,5"), "r.csv:2:11: error: this row has 4 cells"),
        (CLEAN.replace("1.5", "5 t"), "r.csv:2:9: error: '5 t' is not a number"),
        (CLEAN.replace("1.5", "NaN"), "r.csv:2:9: error: NaN"),
        (CLEAN.replace("1250", '"12,5"'), "'12,5' does not fit this table, whose decimal mark is '.'"),
        (MATRIX.replace("1.5", '"1,500"'), "'1,500' could be 1500 or 1.5"),
        (MATRIX.replace(",", ";").replace("1.5", "1.500"), "'1.500' could be 1.5 or 1500"),
        (MATRIX.replace("site,1,2", "site,1,2,3"), "r.csv:1:10: error: '3' is outside its set"),
        ("s,t,low,high\nnorth,1,0,1", "column: HEADING"),
        ("site,period,rate\n", "no row of this table holds data"),
        ("", "no row of this table holds data"),
    ],
)
def test_a_bad_table(table, message):
    with pytest.raises(ProblemError) as caught:
        rates(table)
    assert message in str(caught.value)


def test_a_missing_table_is_reported_where_it_is_named():
    Path("rates.csv").touch()
    with pytest.raises(ProblemError, match=r"(?s)\['csv'\]: error: cannot read 'rate.csv'.*'rates.csv'"):
        read_problem({"parameters": {"p[t in 1..2]": {"csv": "rate.csv"}}, "variables": {}})
