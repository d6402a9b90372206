"""The functions of dates and times, steps through a set, and filters on members that a set lacks."""

import pytest

from gdpcli.reading import read_problem

SETS = {
    "T": ["2026-01-16 23:00", "2026-01-17T00:00:00", "2026-01-18 01:20"],
    "M": ["jan", "feb", "mar", "apr"],
    "LINKS": [["jan", 1], ["feb", 2]],
}


def read(formula, **sections):
    return read_problem({"sets": SETS, "variables": {"x": [0, 1]}, "minimize": formula, **sections})


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("year(first(T)) + month(first(T))/100", 2026.01),
        ("day(last(T))", 18),
        ("sum(hour(t) for t in T)", 24),
        ("minute(last(T))", 20),
        ("sum(10^ord(t, T)*weekday(t) for t in T)", 7650),
        ("sum(1 for t in T if weekday(t) in [6, 7])", 2),
        ("hour('8:30') + hour('24:00') + hour('2026-01-12 24:00')", 32),
        ("3*hours(first(T), last(T))", 79),
        ("hours('08:00', '06:30')", -1.5),
        ("hours('2026-03-29T00:00+01:00', '2026-03-30T00:00+02:00')", 23),
        ("ord(prev(apr, M, 3), M)", 1),
        ("ord(next(feb, M, 0), M)", 2),
        ("ord(next(feb, M, -1), M)", 1),
        ("ord(prevw(jan, M), M)", 4),
        ("ord(nextw(mar, M, 7), M)", 2),
        ("hour(prevw('2026-01-17', T, 2))", 1),
    ],
)
def test_a_formula_of_time_has_its_value(formula, value):
    model = read(formula).model
    assert model.graph.nodes[model.objective].number == value


@pytest.mark.parametrize(
    ("loop", "stranger"),
    [
        ("m in M if m != 'Feb'", "Feb"),
        ("m in M if m <= 'fbe'", "fbe"),
        ("m in M if m in [jan, may]", "may"),
        ("k in 1..3 if k > 0 and not 4 == k", "4"),
        ("t in T if t == '2026-01-17 01:00'", "2026-01-17 01:00"),
        ("(m, k) in LINKS if m == mar", "mar"),
        ("m in M if m != feb", None),
        ("t in T if t == '2026-01-17' or t > '2026-01-17 00:30'", None),
        ("i in 1..3 for j in i..3 if j != 1 and j != i + 1", None),
    ],
)
def test_a_filter_on_a_member_that_the_set_lacks_draws_a_warning(loop, stranger):
    causes = [each.cause for each in read(f"sum(x for {loop})").cautions]
    assert [f"'{stranger}', which is not in its set" in cause for cause in causes] == [True] * bool(stranger)


def test_the_warning_for_a_filter_in_a_name_points_at_the_name():
    (caution,) = read("x", constraints={"cap[m in M if m != 'fbe']": "x <= 1"}).cautions
    assert caution.excerpt[caution.caret :].startswith("'fbe'")
    assert caution.hint == "did you mean 'feb'?"
