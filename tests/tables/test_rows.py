"""Each row is data, the header, or left out for a reason; and one that is in doubt draws a warning."""

import pytest

from tests.reading.support import refusal
from tests.tables.support import members, model, save, values

ABC = {"a": 1, "b": 2, "c": 4}
BODY = "a,1 / b,2 / c,4"
PLAIN = f"site,p / {BODY}"


@pytest.mark.parametrize("sets", ["S: {SOURCE}", "S: [a, b, c]"])
@pytest.mark.parametrize(
    "table",
    [
        f"{PLAIN} / Gesamt,7",
        f"{PLAIN} /  / Total for all sites,7.0 / Source: ERP, 2026",
        f"{PLAIN} / ,7",
        f"site,p / Total,7 / {BODY}",
        "site,p / a,1 / b,2 / Subtotal,3 / c,4 / Subtotal,4 / Grand total,7",
        "site,p,share / a,1,14% / b,2,29% / c,4,56% / Total,7,100%",
        "site,p,age / a,1,10 / b,2,20 / c,4,60 / Total,7,30",
        "site,p,remark / a,1 / b,2 / c,4,total rebuild",
        "site,p / a,1 / b,2,new / c,4",
        "site,p / a,1 / b,2 / site,p / c,4",
        f"{PLAIN} / * estimated / (1) without tax",
        f"site,p / name,t/h / {BODY}",
        f"site,p / (name),[t] / {BODY}",
        f"Year,2026 / Version,3 /  / {PLAIN}",
        f"Exported by,me / Year,2026 /  / {PLAIN}",
        f"site / {BODY}",
        f"site,p / -,1 / {BODY}",
        f"``` / site,p / ----,--- / {BODY} / ```",
        f",Output,Output / site,p,q / {BODY}",
        "site,p /  / a,1 /  / b,2 /  / c,4",
        "site,p,,product,price / a,1,,x,5 / b,2,,y,6 / c,4,,z,7 / ,,,w,8",
    ],
)
def test_a_habit_with_one_meaning_is_read_without_a_warning(table, sets):
    assert values(table, sets=sets) == (ABC, [])


@pytest.mark.parametrize(
    ("table", "expected", "words"),
    [
        (f"{PLAIN} / Total,8", "a b c Total", "'Total' is taken for a member"),
        ("site,p / Shell,1 / BP,2 / Total Energies,3", "Shell BP", "is left out as a total, but could be"),
        ("site,p,q / a,1,1 / b,2,1 / Total,3,9", "a b", "is left out as a total, but could be"),
        (f"{PLAIN} / All,7", "a b c", "is left out as a total, but could be"),
        (f"{PLAIN} / Kopā,7", "a b c Kopā", "holds the sum of the rows above it"),
        (f"{PLAIN} / Average,2.33", "a b c Average", "holds the average"),
        (f"{PLAIN} / Total,7 / Target,9", "a b c Target", "stands below the total"),
        (f"{PLAIN} /  / Prepared by Anna", "a b c", "left out as a note, but could be a member"),
        (f"{PLAIN} /  / Draft", "a b c Draft", "looks like a note"),
        (f"{PLAIN} /  / Checked,Anna", "a b c Checked", "has text where the other rows have numbers"),
        ("site,p / North / a,1 / South / b,2", "North a South b", "title of a section"),
        (f"{PLAIN} / ,5", "a b c", "has values but no member of 'S'"),
        (f"{PLAIN} /  / product,price / x,5", "a b c", "lines 6 to 7 are taken for another table"),
        (f"{PLAIN} / product,price / x,5", "a b c product x", "has text where"),
        (f"{PLAIN} / # 4,5", "a b c", "left out as a comment"),
        ("site,p / Bonn,1 / Rome,2 / END", "Bonn Rome END", "looks like a note"),
        ("site,p / Bonn,1 / Rome,2 /  / Rate,5%", "Bonn Rome Rate", "follows an empty row"),
        (f"{PLAIN} / Max,4", "a b c Max", "looks like a statistic"),
        (
            "site,p / Up,3 / a,1 / b,2 / Down,9 / c,4 / d,5",
            "Up a b Down c d",
            "'Up' holds the sum of a group",
        ),
        (
            "site,p / a,1 / b,2 / Up,3 / c,4 / d,5 / Down,9",
            "a b Up c d Down",
            "'Down' holds the sum of a group",
        ),
        ("site,p / 1,a,5 / 2,b,6", "1 2", "this row has 3 cells"),
        ("B1 / B2 / B3", "B2 B3", "taken for the header"),
        ("Bonn,1,2 / Rome,3,4", "Rome", "taken for the header"),
        ("2026-01-01 / 2026-01-02", "2026-01-02", "taken for the header"),
        ("# site / Bonn / Rome", "Rome", "taken for the header"),
        ("Overview / site / Bonn / Rome", "site Bonn Rome", "could be a heading under a title"),
        ("Betrieb /  / Bonn / Rome", "Bonn Rome", "follows an empty row"),
        ("site / Bonn / Rome /  / product / tin", "Bonn Rome product tin", "looks like a heading"),
        ("site / Bonn / bonn", "Bonn bonn", "are taken for two members"),
        ("site / Bonn / n/a", "Bonn n/a", "marks a missing value"),
        ("site / Portland,OR / Portland,ME", "Portland", "this row has 2 cells"),
        ("size / 0,5 / 1,5", "0 1", "this row has 2 cells"),
        ("site,p / Bonn,1 / Lyon, FR,2 / Rome,3", "Bonn Lyon Rome", "'Lyon' has text where"),
        (",site,p / 0,a,1 / 1,b,2", "0 1", "only numbers the rows"),
    ],
)
def test_a_row_in_doubt_draws_a_warning(table, expected, words):
    found, cautions = members(table)
    assert found == expected.split()
    assert any(words in caution for caution in cautions), cautions


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("step / 1)mix / 2)bake", "1)mix 2)bake"),
        ("node / depot / 1 / 2", "depot 1 2"),
        ("node,demand / depot, / 1,5 / 2,6", "depot 1 2"),
        ("node,supply / Source,5 / Note,1 / Sink,0", "Source Note Sink"),
        ("case,p / low,10 / mean,20 / high,30", "low mean high"),
        ("site,p / Bonn,1 / Rome, / Lyon,n/a / Oslo,2", "Bonn Rome Lyon Oslo"),
        ("site,p / a,1 / b,2 / c,4 / d,7", "a b c d"),
        ("site,p / Bonn,1 / Rome,2 / all,9", "Bonn Rome all"),
        ("hour,load / h,MW / 1,5 / 2,6", "1 2"),
        ("site,2025,2026 / Bonn,1,2", "Bonn"),
        ("Betrieb,2026 / Bonn,1 / Rome,2", "Bonn Rome"),
        ("Our network /  / site / Bonn / Rome", "Bonn Rome"),
        ("site, / Bonn, / Rome,", "Bonn Rome"),
        ("site / Bonn / Rome /  / Source: ERP", "Bonn Rome"),
        ("site,kind / Bonn,old / Rome,new", "Bonn Rome"),
    ],
)
def test_members_that_only_resemble_something_else_stay(table, expected):
    assert members(table) == (expected.split(), [])


def test_an_open_quote_that_swallows_rows_draws_a_warning():
    assert "runs on over lines" in members('site,note / a,"6 inch / b,x / c,y"')[1][0]


def test_a_set_in_the_problem_makes_data_of_a_row_that_adds_up():
    assert values("firm,p / a,1 / b,2 / Total,3", sets="S: [a, b, Total]") == (
        {"a": 1, "b": 2, "Total": 3},
        [],
    )


def test_a_total_that_does_not_add_up_is_refused_by_a_set_that_lacks_it():
    save(f"{PLAIN} / Total,9")
    assert "t.csv:5:1: error: 'Total' is no member, and is not the sum" in str(refusal(model("S: [a, b, c]")))


@pytest.mark.parametrize(
    "totals",
    [
        "n,1,1 / n,2,2 / n Total,,3 / s,1,4 / s,2,8 / s Total,,12 / Grand Total,,15",
        "n,1,1 / n,2,2 / n,Total,3 / s,1,4 / s,2,8 / s,Total,12",
        "n,1,1 / n,2,2 / s,1,4 / s,2,8 / Total,1,5 / Total,2,10",
    ],
)
def test_subtotals_are_left_out(totals):
    sets = "S: {SOURCE}, T: {SOURCE, column: period}"
    found = values(f"site,period,p / {totals}", sets=sets, over="s in S; t in T")
    assert found == ({"n,1": 1, "n,2": 2, "s,1": 4, "s,2": 8}, [])


def test_each_of_two_tables_in_a_file_is_found_by_its_headings():
    table = "Sites / site,cap / a,1 / b,2 /  / Prices / product,p / x,5 / y,6"
    assert values(table, sets="R: {SOURCE}, S: {SOURCE, column: product}") == ({"x": 5, "y": 6}, [])
    found, (caution,) = values(table, sets="S: [x, y]")
    assert (found, caution) == ({"x": 5, "y": 6}, "lines 1 to 4 are taken for another table, and left out")


def test_a_second_row_of_headings_names_columns():
    table = "site,Output,Output / ,min,max / a,1,5 / b,2,6"
    assert values(table, settings=", column: Output max") == ({"a": 5, "b": 6}, [])
    assert values(table, settings=", column: min") == ({"a": 1, "b": 2}, [])


def test_a_repeated_row_is_refused():
    save(f"{PLAIN} / a,1")
    assert "p[a] is already given on line 2" in str(refusal(model()))
