"""A date or a time is one member, however it is spelt."""

import json
from pathlib import Path

import pytest

from gdpcli.reading.results import StoredResults
from gdpcli.reading.starts import started_from
from tests.reading.support import bounds, read, refusal
from tests.tables.support import values

LATE, MIDNIGHT, EARLY = "2026-01-12 23:00:00", "2026-01-13", "2026-01-13 01:00:00"
HOURS = f"""
    sets:
      T: ['{LATE}', '{MIDNIGHT}', '{EARLY}']
      OTHER: ['2026-01-13T00:00', '2026-01-13T02:00']
      PAIRS: [['2026-01-13T00:00', a], ['2026-01-13T02:00', b]]
      NEAR[t in T]: 1..ord(t, T)
    parameters:
      p[t in T]: {{'2026-01-12T23:00': 1, '2026-01-13 00:00': 2, default: 4}}
      day: 2026-01-13
    variables:
      x[t in T]: 0 .. p[t]
      y: 0 .. FORMULA
"""


def value(formula, text=HOURS):
    problem = read(text.replace("FORMULA", formula))
    return bounds(problem.model)["y"][1], [caution.cause for caution in problem.cautions]


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("p['2026-01-13T00:00:00']", 2),
        ("p['2026-01-12 24:00']", 2),
        ("p['2026-01-13 1:00']", 4),
        ("p[day]", 2),
        ("p[first(OTHER)]", 2),
        ("p[next('2026-01-12T23:00', T)]", 2),
        ("card(NEAR['2026-01-13T01:00'])", 3),
        ("sum(p[t] for t in T if t == '2026-01-13 00:00')", 2),
        ("sum(p[t] for t in T if t != '2026-01-13 00:00')", 5),
        ("sum(p[t] for t in T if t >= '2026-01-13 00:00')", 6),
        ("sum(p[t] for t in T if t < '2026-01-13T00:30')", 3),
        ("sum(p[t] for t in T if t in OTHER)", 2),
        ("sum(p[t] for t in T for (u, k) in PAIRS if u == t)", 2),
        ("sum(p[t] for t in T if (t, a) in PAIRS)", 2),
        ("card(union(T, OTHER)) + 10*card(inter(T, OTHER)) + 100*card(diff(T, OTHER))", 214),
        ("(1 if '9:00' < '10:00:00' else 0)", 1),
        ("(1 if '2026-01-13T01:00+01:00' == '2026-01-13T00:00Z' else 0)", 1),
        ("(1 if '24:00' == '00:00' else 0)", 0),
    ],
)
def test_a_formula_finds_a_moment_in_any_spelling(formula, expected):
    assert value(formula) == (expected, [])


def listing(members):
    return f"sets: {{T: {members}}}\nparameters:\n  p[t in T]: ord(t, T)\nvariables:\n  y: 0 .. FORMULA\n"


def test_an_exact_spelling_wins():
    text = listing(["08:00", "08:00:00"])
    assert value("p['08:00'] + 10*p['08:00:00']", text) == (21, [])
    assert value("sum(p[t] for t in T if t == '08:00:00')", text) == (2, [])
    problem = read(text.replace("FORMULA", "p['08:00'] + 10*p['08:00:00']"), overrides={"p[08:00]": 5})
    assert bounds(problem.model)["y"] == (0, 25)


@pytest.mark.parametrize(
    ("members", "test", "expected", "words"),
    [
        (["2026-01-02", "2026-01-01"], "t < '2026-01-02'", 2, "by time, against the order of their set"),
        (["23:00", "00:00"], "t < '00:00:00'", 1, "in the order of their set, against the clock"),
        (["2026-01-13"], "t == 2026-01-13", 0, "of different kinds, and so never equal"),
        (["2026-01-13 08:00"], "t == '08:00'", 0, "of different kinds, and so never equal"),
    ],
)
def test_a_comparison_that_may_mislead_draws_a_warning(members, test, expected, words):
    found, (caution,) = value(f"sum(p[t] for t in T if {test})", listing(members))
    assert found == expected
    assert words in caution


def test_a_date_and_a_time_of_day_have_no_order():
    text = listing(["2026-01-13 08:00"]).replace("FORMULA", "sum(1 for t in T if t < '09:00')")
    assert "give both a date or neither" in str(refusal(text))


def test_a_moment_is_set_and_fixed_in_any_spelling_and_the_last_word_wins():
    Path("d.json").write_text(json.dumps({f"p[{MIDNIGHT}]": 7}))
    arguments = {"overrides": {"p[2026-01-13T00:00]": 9}, "fixes": {"x[2026-01-13T01:00]": 3}}
    found = bounds(read(HOURS.replace("FORMULA", "1"), data=["d.json"], **arguments).model)
    assert found == {f"x[{LATE}]": (0, 1), f"x[{MIDNIGHT}]": (0, 9), f"x[{EARLY}]": (3, 3), "y": (0, 1)}


def test_a_start_and_an_expectation_may_spell_a_moment_otherwise():
    problem = read(HOURS.replace("FORMULA", "1") + "    expect: {variables: {'x[2026-01-13 00:00]': 2}}\n")
    assert problem.expect == {"variables": {f"x[{MIDNIGHT}]": 2}}
    stored = StoredResults("start", [{"variables": {"x[2026-01-13T00:00:00]": 1.5}}])
    assert started_from(problem, stored, {}).model.variables[1].start == 1.5


def test_a_table_that_spells_a_moment_in_two_ways_has_one_member():
    table = "time,site,p / 2026-01-13 00:00,a,1 / 2026-01-13T00:00:00,b,2"
    found = values(table, sets="T: {SOURCE}, S: [a, b]", over="t in T; s in S")
    assert found == ({"2026-01-13 00:00,a": 1, "2026-01-13 00:00,b": 2}, [])


def test_a_matrix_may_have_moments_across_the_top():
    found = values("site,8:00,9:00 / a,1,2", sets="S: {SOURCE}, T: ['08:00', '09:00']", over="s in S; t in T")
    assert found == ({"a,08:00": 1, "a,09:00": 2}, [])


def test_a_column_of_moments_gives_members():
    Path("t.csv").write_text("job,due\na,2026-01-13T00:30\n")
    text = HOURS.replace("day: 2026-01-13", "due[j in J]: {csv: t.csv}").replace(
        "sets:", "sets:\n      J: [a]"
    )
    assert value("sum(p[t] for t in T if t <= due[a])", text) == (3, [])


def test_a_result_is_verified_in_any_spelling(gdpsolve):
    Path("p.yaml").write_text("sets: {T: ['08:00']}\nvariables:\n  x[t in T]: [0, 1]\n")
    Path("r.json").write_text(json.dumps({"variables": {"x[08:00:00]": 1}}))
    assert gdpsolve("p.yaml", "--verify", "r.json").out.startswith("verified")
