"""Each mistake gets its place, its cause and a likely fix. Here, § marks where the caret belongs."""

import pickle
from pathlib import Path

import pytest

from gdpcli.errors import ProblemError
from gdpcli.reading import read_problem
from tests.reading.support import refusal

FLAT = "variables: {x: [0, 1], flow: [0, 2]}\nbooleans: [A]\n"
INDEXED = "sets: {T: 1..3, S: [north, south], L: [[north, 1]]}\nvariables:\n  f[s in S, t in T]: [0, 1]\n"
DATA = INDEXED + "parameters:\n  "
WHOLE = """\
sets: {S: [north, south]}
parameters: {"p[k in 1..3]": [7, 3, 5], "cap[s in S]": 1, "hub[k in 1..2]": north}
variables: {x: [0, 1], n: {bounds: [0, 5], type: integer}}
"""
CHOICE = FLAT + "disjunctions:\n  d:\n    "

MISTAKES = [
    # Names
    (FLAT + "minimize: x + §flwo", "unknown name 'flwo'", "did you mean 'flow'?"),
    (FLAT + "minimize: §ln(x)", "unknown function 'ln'", "log(x)"),
    (FLAT + "minimize: §x(1 + x)", "'x' is a variable, not a function", "x*(...)"),
    (FLAT + "minimize: §exp(x, 1)", "exp takes 1 argument, not 2", ""),
    ("parameters: {x: 1}\nvariables: {§x: [0, 1]}", "'x' is already a parameter (line 1)", "one name space"),
    ("variables: {§in: [0, 1]}", "'in' is a word of the language", "another name"),
    ("variables: {feed§-rate: [0, 1]}", "'feed-rate' is not a name", "letters, digits and _"),
    # Syntax
    (FLAT + "minimize: 2§x", "an operator is missing", "write 2*x"),
    (FLAT + "minimize: x * §(1 + x", "this '(' is never closed", "add the ')'"),
    (FLAT + "minimize: x +§", "the formula ends after '+'", ""),
    (FLAT + "minimize: 1§,5*x", "unexpected ','", "decimal point"),
    (FLAT + "minimize: x + §€", "'€' (euro sign)", ""),
    (FLAT + "minimize: §1e999", "too large", ""),
    (FLAT + "minimize: x §+ inf", "infinite", "bound"),
    (FLAT + "minimize: x §<= 1", "a comparison is not a number", "(1 if ... else 0)"),
    (FLAT + "constraints: [x §< 3]", "cannot use '<'", "write '<='"),
    (FLAT + "constraints: [x §!= 3]", "cannot use '!='", "x <= 2 or x >= 4"),
    (FLAT + "constraints: [x §=< 3]", "unexpected '=<'", "write '<='"),
    (FLAT + "constraints: [§x + 3]", "compares nothing", "<=, >= or =="),
    (FLAT + "constraints: [x == 1 §if A else 0]", "a branch compares nothing", "x == (a if c else b)"),
    # Integers
    (WHOLE + "constraints: [n §!= x]", "'x' is continuous", "it is for integers"),
    (WHOLE + "logic: ['alldiff(n, §x)']", "alldiff takes integers, but 'x' is continuous", "type: integer"),
    (WHOLE + "logic: [§alldiff(n)]", "alldiff takes several integers", "for i in I"),
    (WHOLE + "minimize: mod(§x, 3)", "mod takes integers", "type: integer"),
    (WHOLE + "minimize: mod(n, §2.5)", "2.5 is not whole", "floor"),
    (WHOLE + "minimize: §mod(n, 0)", "is undefined", ""),
    (WHOLE + "minimize: p[§x]", "a subscript must be an integer", "type: integer"),
    (WHOLE + "minimize: p[n§/2]", "may not be whole", "floor"),
    (
        WHOLE + "minimize: p[n §+ 4]",
        "can be no member: it lies between 4 and 9",
        "the members are 1, 2 and 3",
    ),
    (WHOLE + "minimize: cap[§n]", "can be no member: it is an integer", "number them"),
    (WHOLE + "minimize: §p[n, 1]", "takes 1 index, but has 2", "p[1]"),
    (WHOLE + "minimize: §hub[n]", "hub[1] is 'north', and no finite number", ""),
    (WHOLE + "minimize: p[next(§n, 1..3)]", "must be known before solving", ""),
    (WHOLE + "expressions:\n  e[k in 1..2]: §e[n]", "circular definition", "any instance"),
    (WHOLE + "minimize: §element(n, (1, 2), (1, 3))", "each listed once", "price[n]"),
    (WHOLE + "constraints: [n in §S]", "cannot be the member 'north'", "disjunction"),
    # Time
    (WHOLE + "minimize: hour(§n)", "the argument of hour must be known before solving", ""),
    (WHOLE + "minimize: sum(hour(§s) for s in S)", "'north' is neither (for s = north)", "'08:00'"),
    (WHOLE + "minimize: §weekday('08:00')", "is a time of day", "with their dates"),
    (WHOLE + "minimize: §hours('08:00', '2026-01-13')", "there are no hours between", "both a date"),
    (WHOLE + "minimize: prev(3, 1..3, §1.5)", "a number of steps is whole, and this is 1.5", "floor"),
    (WHOLE + "minimize: §prev(2, 1..3, 2)", "nothing comes 2 steps before '2'", "ord(m, S) > 2"),
    # Conditions, curves, functions and positions
    (FLAT + "minimize: (1 §if A)", "has no 'else'", "a if condition else b"),
    (FLAT + "minimize: (1 if A §otherwise 0)", "expected 'else'", "a if condition else b"),
    (FLAT + "minimize: §if A then 1 else 0", "unexpected 'if'", "a if condition else b"),
    (FLAT + "minimize: §ifelse(A, 1, 0)", "unknown function", "a if condition else b"),
    (FLAT + "minimize: §peicewise(x, (0, 0), (1, 1))", "unknown function", "'piecewise'"),
    (FLAT + "minimize: piecewise(x, §0, 0, 1, 1)", "a pair in round brackets", "(0, 0), (10, 5)"),
    (FLAT + "minimize: §piecewise(x, (0, 0))", "at least two points", "(0, 0), (10, 5)"),
    (FLAT + "minimize: §piecewise(x, (1, 0), (0, 1))", "rising order", "repeat an x"),
    (FLAT + "minimize: piecewise(x, (0, 0), (§x, 1))", "a point of a curve must be known", "may hold"),
    (FLAT + "minimize: §LMTD(x, 2)", "unknown function", "'lmtd'"),
    (FLAT + "§function: {f(a): a}", "unknown key", "'functions'"),
    (FLAT + "functions: {f§: x}", "needs its parameters", "'expressions'"),
    (FLAT + "functions: {§f(a): f(a - 1)}", "circular definition: f -> f", "index an expression"),
    (FLAT + "functions: {§f(a): g(a), g(a): f(a)}", "f -> g -> f", "index an expression"),
    (FLAT + "functions: {f(a): §b}\nminimize: f(1)", "unknown name 'b'", "declare it"),
    (FLAT + "functions: {drop(a): a}\nminimize: §drp(1)", "unknown function", "'drop'"),
    (FLAT + "sets: {S: [a, b]}\nminimize: §prev(a, S)", "nothing comes before 'a'", "first(S)"),
    (FLAT + "sets: {S: [a, b]}\nminimize: §ord(S, a)", "the member comes first", "ord(member, S)"),
    (FLAT + "sets: {S: [a, b]}\nminimize: §previous(b, S)", "unknown function", "'prev'"),
    (FLAT + "sets:\n  S: [a]\n  T: §intersection(S, S)", "makes no set", "'inter'"),
    (FLAT + "sets: {S: {§cvs: a.csv}}", "unknown key 'cvs'", "'csv'"),
    (FLAT + "sets: {S: {§csv: a.xlsx}}", "a spreadsheet", "'xlsx'"),
    (FLAT + "sets: {S: [a]}\nparameters:\n  p[s in S]: {§excel: a.xlsx}", "outside the set", "{xlsx: FILE}"),
    ("variables: {x: {§min: 0}}", "unknown key 'min'", "bounds: [lower, upper]"),
    ("variables: {x: {§max: 5}}", "unknown key 'max'", "bounds: [lower, upper]"),
    ("variables: {x: {§bounds: {min: 0, max: 5}}}", "expected two bounds", "bounds: [lower, upper]"),
    # Logic
    (FLAT + "logic: [A -> §x]", "'x' is a continuous variable", "as in x >= 1"),
    (FLAT + "logic: [A §&& A]", "unexpected '&&'", "write 'and'"),
    (FLAT + "logic:\n- atmost(§1.5, A)", "a count is a whole number", "atmost(1, A, B)"),
    (FLAT + "minimize: 2*(§not A)", "logic cannot be used as a number", "1 - Y"),
    # Variables
    ("variables: {x: §[3, 1]}", "the bounds of 'x' are crossed: 3 is above 1", "lower bound comes first"),
    ("variables:\n  x[t in 1..3]: §t .. 2", "the bounds of 'x[3]' are crossed", ""),
    ("variables: {x: [§.nan, 1]}", "NaN", "inf"),
    ("variables: {x: [0, §NaN]}", "NaN", "inf"),
    ("variables: {x: §[inf, inf]}", "both bounds of 'x' are inf", "[-inf, inf]"),
    ("variables: {y: [0, 1], x: [0, §y]}", "'y' is a variable, but a bound must be known", "constraints"),
    ("variables: {x: {type: §integr}}", "expected continuous, integer or binary", "did you mean 'integer'?"),
    ("variables: {x: {§lb: 0}}", "unknown key 'lb'", "bounds: [lower, upper]"),
    ("variables: {x: §[0,5, 10]}", "a list of 3 items", "[0, 10]"),
    # Indices
    (INDEXED + "minimize: §f[north]", "'f' takes 2 indices, but has 1 here", "f[north,1]"),
    (INDEXED + "minimize: f[§nroth, 1]", "there is no f[nroth,1]", "did you mean 'north'?"),
    (
        INDEXED + "constraints:\n  c[t in T]: sum(f[s, t§+1] for s in S) <= 1",
        "there is no f[north,4]: '4' is outside its set (for t = 3, s = north)",
        "the members are 1, 2 and 3",
    ),
    (INDEXED + "minimize: sum(§s for s in S)", "the member 'north' is a name, not a number", "parameter"),
    (INDEXED + "minimize: sum(1 for §(a, b) in S)", "2 names cannot take a member with 1 part", ""),
    (INDEXED + "minimize: sum(1 for s in S for (§s, t) in L)", "'s' is already in use", "if a == s"),
    (INDEXED + "minimize: sum(1 for s in S if s != §suoth)", "unknown name 'suoth'", ""),
    (INDEXED + "minimize: f[s, 1] §for s in S", "a loop needs a function around it", "sum("),
    (INDEXED + "  g[S§]: [0, 1]", "expected 'in' and a set after 'S'", "i in SET"),
    (INDEXED + "constraints:\n- f[north, §t] <= 1", "there is no f[north,t]", "bind it with 't in SET'"),
    # Sets and data
    (FLAT + "sets:\n  S: §a, b", "needs brackets", "write [a, b]"),
    (FLAT + "sets: {S: [a, b, §a]}", "'a' is in this set twice", "remove one"),
    (FLAT + "sets: {S: [§1..3]}", "a range is not a member", "without the brackets"),
    (FLAT + "sets: {S: [§(a, b)]}", "square brackets", "[[a, b], [b, c]]"),
    (FLAT + "sets: {S: [a, §[a, b]]}", "the same length", ""),
    (DATA + "§p[s in S]: {north: 1}", "no value for p[south]", "default"),
    (DATA + "§p[s in S, t in T]: {north: 1}", "no value for p[south,1]", "default"),
    (DATA + "p[t in T]: §[1, 2]", "this list has 2 values, but its set has 3 members", "1, 2 and 3"),
    (DATA + "p[s in S]: {north: 1, §soth: 2}", "'soth' is outside the set", "did you mean 'south'?"),
    (DATA + "p[s in S]: {north: 1,§5, south: 2}", "'5' is outside the set", "decimals with a point"),
    (DATA + "p[t in T]: {1: 5, §01: 6}", "'1' is given twice", ""),
    (DATA + "p: §[1, 2]", "'p' has no index for this data", "p[i in I]"),
    (DATA + "p: 1§/0", "1/0 is undefined", ""),
    (DATA + "§a: b\n  b: c\n  c: a + 1", "circular definition: a -> b -> c -> a", "constraint"),
    (FLAT + "expressions: {e: x + §e}", "circular definition", ""),
    # Disjunctions
    (CHOICE + "terms: {§A: [], B: []}", "'A' is already a Boolean (line 2)", "'booleans'"),
    (CHOICE + "terms: {P: [], §not Q: []}", "must be the second of two terms", ""),
    (CHOICE + "terms: {P: [], §not P: [], R: []}", "must be the second of two terms", ""),
    (CHOICE + "terms: {P: {§cap: x <= 1}}", "unknown key 'cap'", "under its 'constraints'"),
    (FLAT + "disjunctions:\n  §d:\n    terms:\n      P[k in 1..0]:", "has no terms", "sets and filters"),
    (CHOICE + "terms: {§1: []}", "'1' is not a name", "does not start with a digit"),
    (CHOICE + "terms: {P: {cost: max(x, §1)}}", "unknown key '1)'", "a comma ends the entry"),
    # The document
    ("variables:\n  §x:[0,1]", "expected a mapping of names to bounds", "a space after the colon"),
    (FLAT + "§minimise: x", "unknown key 'minimise'", "did you mean 'minimize'?"),
    ("§varaibles: {x: [0, 1]}", "unknown key 'varaibles'", "did you mean 'variables'?"),
    ("§minimize: 1", "'variables' is missing", ""),
    (FLAT + "minimize: x\n§maximize: x", "not both", ""),
    (FLAT + "minimize: x\n§minimize: -x", "duplicate key 'minimize'; it is first given on line 3", "remove"),
    ('{"variables": {"x": [0, 1], §"x": [0, 2]}}', "duplicate key 'x'", ""),
    (FLAT + "version: §2", "the only version", ""),
    (FLAT + "options: {§time-limit: 5}", "unknown key 'time-limit'", "did you mean 'time_limit'?"),
    (FLAT + "options: {gap: §-1}", "a number of at least 0", ""),
    (FLAT + "options: {gap: §.inf}", "a number of at least 0", ""),
    (FLAT + "expect: {objective: §.nan}", "a finite number", ""),
    # YAML's own traps
    ("§", "the file is empty", "variables"),
    (FLAT + "---\n§" + FLAT, "a second YAML document", "'---'"),
    ("variables:\n§\tx: [0, 1]", "a tab in the indentation", "spaces"),
    ("variables:\n  x: [0, cap§[s]]", "YAML takes this '['", "0 .. cap[s]"),
    (FLAT + "minimize: §*x", "refers to no anchor", "no formula starts with *"),
    (FLAT + "minimize: §* x", "cannot start with '*'", ""),
    (FLAT + "minimize: cost§: x", "YAML takes this ': '", "quotes"),
    (FLAT + "constraints:\n- §cap: x <= 1", "expected a constraint, but found a mapping", "drop the dashes"),
    (FLAT + "constraints:\n  - x <= 1\n §- x >= 0", "does not line up", "same column"),
    (FLAT + "logic:\n- §!A", "as a tag", "write 'not'"),
    (FLAT + "minimize: §!!python/object x", "as a tag", ""),
    (FLAT + "minimize: §'x + 1", "this quote is never closed", ""),
    (FLAT + "sets: &s {S: §*s}", "stands inside what it refers to", ""),
    ("variables:\n  x: §[0, 1\n  y: [0, 2]", "this '[' is still open on line 3", ""),
    ('{\n§// note\n"variables": {"x": [0, 1]}}', "does not start a comment", "JSON has no comments"),
    # Carets inside strings
    (FLAT + "minimize: >-  # cost\n  x +\n\n  2*§zed", "unknown name 'zed'", ""),
    (FLAT + "minimize: |\n  x +\n     §zed", "unknown name 'zed'", ""),
    (FLAT + "minimize: x +\n    x + §zed", "unknown name 'zed'", ""),
    (FLAT + 'minimize: &a "\\u0078 +\\t\\\n  §zed"', "unknown name 'zed'", ""),
    (INDEXED + "minimize: 'f[''north'', 1] + §zed'", "unknown name 'zed'", ""),
    (FLAT + "minimize: x² − §zed", "unknown name 'zed'", ""),
]


@pytest.mark.parametrize(("marked", "cause", "hint"), MISTAKES, ids=[cause for _, cause, _ in MISTAKES])
def test_a_mistake_is_reported_once_and_in_its_place(marked, cause, hint):
    before = marked[: marked.index("§")]
    line, column = before.count("\n") + 1, len(before.rpartition("\n")[2]) + 1
    (error,) = refusal(marked.replace("§", "")).diagnostics
    assert cause in error.cause
    assert hint in error.hint
    assert str(error.place) == f"p.yaml:{line}:{column}"


def test_several_errors_come_in_the_order_of_the_file():
    assert str(refusal("constraints:\n  - 温度 < 1\nminimize: 2温度\nvariables: {温度: [0, 1]}")) == (
        "p.yaml:2:8: error: a constraint cannot use '<' here, since '温度' is continuous\n"
        "  2 |   - 温度 < 1\n"
        "    |          ^\n"
        "  hint: it is for integers; write '<=', with a margin if need be\n"
        "p.yaml:3:12: error: an operator is missing between '2' and '温度'\n"
        "  3 | minimize: 2温度\n"
        "    |            ^\n"
        "  hint: to multiply, write 2*温度"
    )


def test_a_broken_definition_does_not_spread():
    text = "parameters: {N: oops}\nsets: {T: 1..N}\nvariables:\n  x[t in T]: [0, 1]\nminimize: x[1] + N"
    assert [error.cause for error in refusal(text).diagnostics] == ["unknown name 'oops'"]


def test_reading_stops_after_twenty_errors():
    errors = refusal(FLAT + "constraints:\n" + "- x < 1\n" * 100).diagnostics
    assert (len(errors), errors[-1].cause) == (21, "stopped after 20 errors")


def test_a_formula_cut_by_yaml_is_explained():
    assert "YAML cuts a formula at each comma" in str(refusal(FLAT + "constraints: [max(x, 1) <= 2]"))


def test_a_long_line_is_shown_around_the_caret():
    _, excerpt, caret, _ = str(refusal(FLAT + f"minimize: {'x + ' * 500}zed{' + x' * 500}")).splitlines()
    assert len(excerpt) < 120
    assert excerpt[caret.index("^") :].startswith("zed")


@pytest.mark.parametrize("text", ['"\\e[2J\\u202e": 1', "minimize: \x1b[2J", "minimize: x + zed # \u202e"])
def test_control_characters_never_reach_the_terminal(text):
    assert all(line.isprintable() for line in str(refusal(FLAT + text)).split("\n"))


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("plnat.yaml", "plnat.yaml: error: cannot read the file: no such file or directory"),
        ("plnat.yaml", "did you mean 'plant.yaml'?"),
        (".", "it is a folder"),
        ("a\0b", "the name is not valid"),
        (3, "a problem is a path or a mapping"),
    ],
)
def test_a_file_that_cannot_be_opened(name, message):
    Path("plant.yaml").touch()
    with pytest.raises(ProblemError) as caught:
        read_problem(name)
    assert message in str(caught.value)


def test_an_error_crosses_processes():
    error = refusal(FLAT + "minimize: 2x")
    assert str(pickle.loads(pickle.dumps(error))) == str(error)
