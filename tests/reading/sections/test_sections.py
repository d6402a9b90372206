"""Sets, data, variables and disjunctions, expanded into a model."""

import io
import math

import numpy as np
import pytest

from gdpcli.errors import ProblemError
from gdpcli.reading import read_problem
from tests.reading.support import bounds, read, refusal, rows, spell


def values(declaration, data, subscripts, **arguments):
    """The values of a parameter p, seen through the upper bounds of a variable."""
    text = f"""
        sets: {{S: [a, b], T: 1..2, L: [[a, 1], [b, 2]], ZIP: ['007', '12']}}
        parameters:
          p[{declaration}]: {data}
        variables:
          x[{declaration}]: -inf .. p[{subscripts}]
        """
    return {name[2:-1]: upper for name, (_, upper) in bounds(read(text, **arguments).model).items()}


@pytest.mark.parametrize(
    "data",
    [
        "[[1, 2], [3, 4]]",
        "{b: {2: 4, 1: 3}, a: {1: 1, 2: 2}}",
        "{a: t, b: [3, 2*2]}",
        "{a: {'1': 1, 02: 2}, b: {1: 3, default: 4}}",
        "{a: [1, 2], b: [null, 4], default: 3}",
        "t + 2*(s == b)",
    ],
)
def test_data_for_two_indices(data):
    assert values("s in S, t in T", data, "s, t") == {"a,1": 1, "a,2": 2, "b,1": 3, "b,2": 4}


@pytest.mark.parametrize("data", ["[5, 6]", "{a: {1: 5}, b: {2: 6}}", "{'a, 1': 5, [b, 2]: 6}"])
@pytest.mark.parametrize(("declaration", "subscripts"), [("(s, t) in L", "s, t"), ("link in L", "link")])
def test_data_for_tuples(data, declaration, subscripts):
    assert values(declaration, data, subscripts) == {"a,1": 5, "b,2": 6}


@pytest.mark.parametrize("data", ["[[0, 7], [0, 0]]", "[[7], []]", "{1: {2: 7}}"])
def test_data_under_a_filter(data):
    assert values("i in T, j in T if i < j", data, "i, j") == {"1,2": 7}


def test_a_quoted_member_keeps_its_zeros():
    assert values("z in ZIP", "{007: 1, 12: 2}", "z") == {"007": 1, "12": 2}


def test_definitions_come_in_any_order_and_build_on_each_other():
    model = read("""
        minimize: total
        expressions:
          total: sum(stock[t] for t in LATE)
          stock[t in T]: x[t] + sum(stock[u] for u in T if u == t - 1)
          half: N/2
        variables:
          x[t in T]: 0 .. half
        sets:
          LATE: t for t in T if t > 1
          T: 1..N
        parameters: {N: M - 1, M: 3}
        """).model
    assert spell(model, model.objective) == "(x[2] + (x[1] + 0))"
    assert bounds(model) == {"x[1]": (0, 1), "x[2]": (0, 1)}


def test_a_bare_subscript_is_a_member_unless_it_is_bound_or_a_parameter():
    model = read("""
        sets:
          S: [x, in, New York, hub, 'a,b']
          NEAR[s in S]: {x: [in], default: []}
        parameters: {hub: New York}
        variables:
          x[s in S]:
        expressions:
          a: x[x] + x[in] + x[hub] + x['hub'] + x['a,b'] + sum(x[n] for n in NEAR[x])
        minimize: a
        """).model
    assert spell(model, model.objective) == "(x[x] + x[in] + x[New York] + x[hub] + x['a,b'] + x[in])"


def test_a_member_does_not_hide_a_constant_in_data():
    text = "sets: {S: [inf]}\nparameters: {cap: inf}\nvariables: {x: 0 .. cap}"
    assert bounds(read(text).model) == {"x": (0, math.inf)}


def test_every_form_of_a_variable():
    model = read("""
        variables:
          a: [1e-3, 010]
          b: [null, inf]
          c: -.inf .. 2^3
          d: binary
          e: {bounds: [0.5, 4], type: integer, start: 9}
          f: {type: binary, bounds: [1, 5]}
          g:
        booleans: [h]
        """).model
    assert [(v.lower, v.upper, v.kind, v.start) for v in model.variables] == [
        (0.001, 10, "continuous", None),
        (-math.inf, math.inf, "continuous", None),
        (-math.inf, 8, "continuous", None),
        (0, 1, "integer", None),
        (0.5, 4, "integer", 4),
        (1, 1, "integer", None),
        (-math.inf, math.inf, "continuous", None),
        (0, 1, "boolean", None),
    ]


def test_terms_take_the_indices_around_them():
    model = read("""
        sets: {S: [n], K: 1..2}
        variables: {x: [0, 9]}
        disjunctions:
          site[s in S]:
            exclusive: false
            terms:
              size[k in K]:
                cost: 10*k
                constraints: {cap: x <= k}
                disjunctions:
                  mode[m in 7..7]:
                    terms:
                      fast: [x >= m]
                      not fast:
              shut:
                logic:
                  - not fast[s, 1, 7]
        """).model
    (site,) = model.root.disjunctions
    (mode,) = site.terms[1].scope.disjunctions
    assert list(bounds(model)) == ["x", "size[n,1]", "fast[n,1,7]", "size[n,2]", "fast[n,2,7]", "shut[n]"]
    assert (site.name, site.exclusive, mode.name, mode.exclusive) == (
        "site[n]",
        False,
        "size[n,2].mode[7]",
        True,
    )
    assert [(term.name, term.boolean, term.negated) for term in mode.terms] == [
        ("fast[n,2,7]", 4, False),
        ("not fast[n,2,7]", 4, True),
    ]
    assert spell(model, site.terms[1].cost) == "20"
    assert rows(model) == [
        "size[n,1].cap: x <= 1",
        "fast[n,1,7].constraints[1]: x >= 7",
        "size[n,2].cap: x <= 2",
        "fast[n,2,7].constraints[1]: x >= 7",
        "shut[n].logic[1]: not(fast[n,1,7])",
    ]
    assert str(mode.terms[0].scope.constraints[0].place) == "p.yaml:13:22"


def test_what_a_file_says_besides_its_model():
    problem = read("""
        variables: {x: [0, 1]}
        maximize: x
        options: {gap: 1e-6, node_limit: '20', strategy: two-level}
        expect: {objective: '1e+10', variables: {'f[a, 1]': 2}, booleans: {on: true}}
        """)
    assert (problem.file, problem.model.name, problem.model.maximize) == ("p.yaml", "p", True)
    assert problem.options == {"gap": 1e-6, "node_limit": 20, "strategy": "two-level"}
    assert problem.expect == {"objective": 1e10, "variables": {"f[a,1]": 2}, "booleans": {"on": True}}


def test_unused_names_get_warnings():
    problem = read("sets: {S: [a]}\nparameters: {p: 1}\nvariables: {x: [0, 1], y: [0, 1]}\nminimize: x")
    assert [str(warning).splitlines()[0] for warning in problem.warnings] == [
        "p.yaml:1:8: warning: the set 'S' is never used",
        "p.yaml:2:14: warning: the parameter 'p' is never used",
        "p.yaml:3:24: warning: the variable 'y' is never used",
    ]


def test_a_flood_of_warnings_is_counted():
    warnings = read_problem({"variables": {f"x{k}": None for k in range(80)}}).warnings
    assert (len(warnings), warnings[-1].cause) == (51, "and 30 more")


@pytest.mark.parametrize(("continuation", "warned"), [("- y <= 1", True), ("- y", False)])
def test_a_list_item_that_is_indented_too_far_gets_a_warning(continuation, warned):
    problem = read(f"variables: {{x: , y: }}\nconstraints:\n  - 0 <= x <= 5\n    {continuation}")
    assert [str(warning.place) for warning in problem.cautions] == ["p.yaml:4:5"] * warned


def test_standard_input(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO("variables: {é: [0, 1]}".encode("utf-16"))))
    problem = read_problem("-")
    assert (problem.file, bounds(problem.model)) == ("<stdin>", {"é": (0, 1)})


def test_python_data():
    problem = read_problem(
        {
            "sets": {"T": range(1, 3), "L": [(1, 2)]},
            "parameters": {"d[t in T]": np.array([4.0, 5.0]), "c[l in L]": {(1, 2): np.int64(3)}},
            "variables": {"x[t in T]": ("c[1, 2]", "d[t]")},
        }
    )
    assert bounds(problem.model) == {"x[1]": (3, 4), "x[2]": (3, 5)}


def test_an_error_in_python_data_shows_its_path():
    with pytest.raises(ProblemError) as caught:
        read_problem({"variables": {"x": None}, "constraints": ["x <= 1", "x <= xx"]})
    assert str(caught.value).splitlines()[:3] == [
        "<mapping>['constraints'][1]: error: unknown name 'xx'",
        "   | x <= xx",
        "   |      ^",
    ]


ADJUSTABLE = """
    sets: {T: 1..N}
    parameters:
      N: 2
      cap[t in T]: 10*t
    variables:
      x[t in T]: 0 .. cap[t]
      n: {bounds: [0, 5], type: integer}
    booleans: [Y]
    """


@pytest.mark.parametrize(
    ("overrides", "uppers"),
    [
        ({"N": "3"}, [10, 20, 30]),
        ({"N": 1}, [10]),
        ({"cap[2]": "7.5"}, [10, 7.5]),
        ({"cap": "t + N"}, [3, 4]),
        ({"cap": "[8, 9]", "cap[1]": 1}, [1, 9]),
        ({"cap": {1: 5, 2: 6}}, [5, 6]),
        ({"T": "4..4"}, [40]),
    ],
)
def test_overrides(overrides, uppers):
    assert [
        variable.upper for variable in read(ADJUSTABLE, overrides=overrides).model.variables[:-2]
    ] == uppers


def test_fixes_narrow_bounds():
    model = read(ADJUSTABLE, fixes={"x[ 2 ]": "cap[1]", "n": 3, "Y": "True"}).model
    assert bounds(model) == {"x[1]": (0, 10), "x[2]": (10, 10), "n": (3, 3), "Y": (1, 1)}


@pytest.mark.parametrize(
    ("flag", "name", "value", "message"),
    [
        (
            "overrides",
            "kap",
            1,
            "--set kap: error: the problem has no parameter 'kap'\n  hint: did you mean 'cap'?",
        ),
        ("overrides", "n", 1, "--set n: error: 'n' is a variable, not a parameter"),
        ("overrides", "cap[9]", 1, "--set cap[9]: error: there is no cap[9]"),
        ("overrides", "N", "many", "--set N: error: unknown name 'many'"),
        ("overrides", "N", "", "--set N: error: the formula is empty"),
        ("overrides", "N", 2.5, "a range needs whole numbers"),
        ("overrides", "cap", "[1, 2", "--set cap:1:1: error: this '['"),
        ("fixes", "x[1]", 11, "--fix x[1]: error: cannot fix 'x[1]' at 11: its bounds are 0 and 10"),
        ("fixes", "n", "1.5", "cannot fix 'n' at 1.5: it is an integer"),
        ("fixes", "Y", 2, "cannot fix 'Y' at 2: it is a Boolean"),
        ("fixes", "N", 2, "'N' is a parameter, not a variable"),
        ("fixes", "n", math.nan, "NaN"),
        ("fixes", "n", [1], "expected a number"),
    ],
)
def test_bad_adjustments(flag, name, value, message):
    assert message in str(refusal(ADJUSTABLE, **{flag: {name: value}}))
