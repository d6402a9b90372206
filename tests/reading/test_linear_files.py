"""MPS and LP files: what they say, exactly, or an error with its place."""

import gzip
import json
import math
from fractions import Fraction
from pathlib import Path

import pytest

import gdpcli
from gdpcheck import command
from gdpcli.api import Request
from gdpcli.cli.sources import listed_files
from gdpcli.limits import Limits
from gdpcli.model.constants import exact, exact_value
from tests.command import folder, gdpsolve  # noqa: F401

PROBLEMS = Path(__file__).parents[2] / "problems"
MPS = """NAME plan
ROWS
 N cost
 G need
COLUMNS
 x cost 1 need 2
 y cost 2 need 3
RHS
 R need 12
BOUNDS
 UP B x 3
ENDATA
"""
LP = """Minimize
 cost: x + 2 y
Subject To
 need: 2 x + 3 y >= 12
Bounds
 x <= 3
End
"""
FIXED = """NAME          plan
ROWS
 N  cost
 G  the need
COLUMNS
    x one     cost      1              the need  2
RHS
              the need  12
BOUNDS
 UP B         x one     7
ENDATA
"""
WHOLE_Y = (" y cost 2 need 3\n", " M 'MARKER' 'INTORG'\n y cost 2 need 3\n M 'MARKER' 'INTEND'\n")


def written(text, *changes):
    path = Path("plan.lp" if text is LP else "plan.mps")
    for old, new in changes:
        assert old in text
        text = text.replace(old, new, 1)
    path.write_text(text)
    return path


def read(path):
    return Request().read(path, Limits())


@pytest.mark.parametrize(
    ("text", "changes", "optimum"),
    [
        (MPS, [], 7),
        (MPS, [("need 12", "need 12 cost 5")], 2),
        (MPS, [("ROWS", "OBJSENSE MAXIMIZE\nROWS"), (" G need", " L need")], 8),
        (MPS, [("ROWS", "OBJSENSE\n    MAX\nROWS"), ("BOUNDS", "RANGES\n R need -3\nBOUNDS")], 10),
        (MPS, [(" G need", " E need"), ("BOUNDS", "RANGES\n R need -3\nBOUNDS")], 5),
        (MPS, [(" G need", " E need"), ("BOUNDS", "RANGES\n need 3\nBOUNDS")], 7),
        (MPS, [("ROWS", "OBJNAME\n cost\nROWS\n N other"), ("need 12", "need 12 other 9")], 7),
        (MPS, [(" y cost", " NAME cost")], 7),
        (MPS, [("need 12", "need 1.3D1"), WHOLE_Y, ("ENDATA", " PL B y\nENDATA")], 8),
        (MPS, [("ENDATA", " LO B y 5\n SC B y 9\nENDATA")], 10),
        (MPS, [("ENDATA", " LO B y 5\n SC B y 9\nENDATA"), ("need 12", "need 4")], 2),
        (MPS, [("ENDATA", " LO B y 2.5\n SC B y 1e30\nENDATA"), WHOLE_Y], 7.5),
        (MPS, [("ENDATA", " LO B y 2.5\n SI B y 9\nENDATA")], 7.5),
        (MPS, [("ENDATA", " LI B y 2.5\n SC B y 9\nENDATA")], 7.5),
        (MPS, [("ENDATA", " SC B y 9\n LI B y 5\nENDATA"), ("need 12", "need 4")], 2),
        (MPS, [("NAME plan\n", ""), (" y cost", "name cost")], 7),
        (MPS, [("ENDATA", "QUADOBJ\n x x 2\n x y 1\nENDATA")], 8),
        (MPS, [("ENDATA", "QMATRIX\n x x -2\n x y 1\n y x 1\nENDATA")], 4),
        (MPS, [("ENDATA", " UP B z 1\nQUADOBJ\n z z -2\nENDATA")], 6),
        (MPS, [("UP B x 3", "UI B x 3.5")], 7),
        (FIXED, [], 6),
        (LP, [], 7),
        (LP, [("Minimize\n cost: x + 2 y", "Maximize\n cost: 1 - x - 2 y + 4")], -2),
        (LP, [("3 y >=", "3 y + 3 >=")], 5),
        (LP, [("3 y >=", "y\n + 2 y \\ + 7 y\n >=")], 7),
        (LP, [("2 y\n", "2 y + [ -2 x^2 + x*y + y * x ]/2\n")], 4),
        (LP, [("End", " 2.5 <= y <= 9\nSemi-Continuous\n y\nGenerals\n y\nEnd")], 7.5),
        (LP, [("x + 2 y", "x + 2 y + z"), ("End", " -9 <= z <= -4\nSemi\n z\nEnd")], -2),
        (LP, [("2 x + 3 y >= 12", "2e-14 x + 3e-14 y >= 12e-14")], 7),
        (LP, [("x <= 3", "-inf <= x <= 1e30")], 6),
    ],
)
def test_the_optimum_is_what_the_file_says(text, changes, optimum):
    result = gdpcli.solve(written(text, *changes))
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum, rel=2e-4))


@pytest.mark.parametrize(
    ("text", "changes", "value"),
    [
        (LP, [("x + 2 y", "0.1 x + 0.2 x + 0.1 + 0.7")], "1.1"),
        (LP, [("x + 2 y", "[ 0.1 x*y + 0.2 y*x + 1e-15 y^2 ]/2")], "0.1500000000000005"),
        (LP, [("x + 2 y", "0.10000000000000001 x + 0.1 y")], "0.20000000000000001"),
        (MPS, [("x cost 1", "x cost -9007199254740993")], "-9007199254740991"),
        (MPS, [("ENDATA", "QUADOBJ\n x x 3e-20\nENDATA")], "3.000000000000000000015"),
    ],
)
def test_numbers_are_the_decimals_as_written(text, changes, value):
    model = read(written(text, *changes)).model
    assert exact_value(model.graph, model.objective, [1.0, 1.0]) == Fraction(value)


def test_a_range_is_added_exactly():
    model = read(written(MPS, ("need 12", "need 0.1"), ("BOUNDS", "RANGES\n R need 0.2\nBOUNDS"))).model
    assert exact(model.graph.nodes[model.root.constraints[1].right].number) == Fraction(3, 10)


@pytest.mark.parametrize(
    ("text", "old", "new", "message"),
    [
        (MPS, "need 2", "ned 2", "6:1: error: there is no row 'ned'"),
        (MPS, "need 2", "need 2,5", "6:1: error: expected a number, not '2,5'"),
        (MPS, "need 2", "need", "6:1: error: expected a column, and then"),
        (MPS, "need 2", "cost 2", "6:1: error: the coefficient of x and cost is given twice"),
        (MPS, "need 2", "need 1e-400", "6:1: error: 1e-400 is too small"),
        (MPS, "cost 1", "cost 1e400", "6:1: error: a coefficient of x is infinite"),
        (MPS, "RHS", " x need 1\nRHS", "8:1: error: the column x is given twice, first in line 6"),
        (MPS, "need 12", "need 12\n S cost 1", "10:1: error: RHS has a second set"),
        (MPS, "need 12", "need 1e30", "4:1: error: an infinite side leaves need no solution"),
        (MPS, "B x 3", "B z 3", "11:1: error: COLUMNS has no column 'z'"),
        (MPS, "B x 3", "B x 3\n FX B x 2", "12:1: error: the upper bound of x is given twice"),
        (MPS, "BOUNDS", "BOUNDZ", "10:1: error: expected the name of a section"),
        (MPS, "ROWS", "OBJSENSE\n biggest\nROWS", "3:1: error: expected MAX or MIN"),
        (MPS, "ENDATA\n", "", " error: the file has no ENDATA"),
        (MPS, "ENDATA\n", "ENDATA\nQUADOBJ\n x x 1\nENDATA", "13:1: error: the file goes on"),
        (MPS, "ENDATA", "SOS\n S1 SOS s 1\nENDATA", "12:1: error: HiGHS.* special ordered sets"),
        (MPS, "ENDATA", "INDICATORS\n IF need x 1\nENDATA", "12:1: error: HiGHS.* indicator"),
        (MPS, "ENDATA", "QCMATRIX need\n x x 1\nENDATA", "12:1: error: HiGHS.* quadratic constraints"),
        (MPS, "COLUMNS", "LAZYCONS\n L d\nCOLUMNS", "5:1: error: HiGHS.* lazy constraints"),
        (MPS, "ENDATA", "QUADOBJ\n x y 1\n y x 1\nENDATA", "14:1: error: the quadratic term of x and y"),
        (MPS, "ENDATA", "QMATRIX\n x y 1\nENDATA", " error: .*not symmetric"),
        (LP, "+ 3 y", "3 y", "4:12: error: expected '.' or '-'"),
        (LP, "3 y", "[ y^2 ]", "4:14: error: quadratic constraints are not supported"),
        (LP, "End", "SOS\n s: S1:: x:1 y:2\nEnd", "7:1: error: SOS constraints are not supported"),
        (LP, "need:", "need: y = 1 ->", "4:14: error: indicator constraints are not supported"),
        (LP, "End", "Generals x Binaries y\nEnd", "7:12: error: 'Binaries' is the name of a section"),
        (LP, "End", "Generals\n x, y\nEnd", "8:2: error: there is no variable 'x,'"),
        (LP, "End\n", "", "6:8: error: expected 'end'"),
        (LP, LP, "", " error: the file has no variables"),
    ],
)
def test_a_mistake_is_an_error_with_its_place(text, old, new, message):
    path = written(text, (old, new))
    with pytest.raises(gdpcli.ProblemError, match=f"^{path}:{message}"):
        read(path)


@pytest.mark.parametrize(
    ("text", "changes", "caution", "bounds"),
    [
        (MPS, [WHOLE_Y], "an integer without bounds is read as a binary: y", (0, 1)),
        (MPS, [(" G need", " G need\n N spare")], "spare is ignored", (0, math.inf)),
        (MPS, [("B x 3", "B y -3")], "the upper bound of y, -3, is below its lower bound, 0", (0, 0)),
        (LP, [("End", " -1 <= y <= 5\nBinary\n y\nEnd")], "the bounds of y go beyond 0 and 1", (0, 1)),
    ],
)
def test_where_readers_differ_there_is_a_caution(text, changes, caution, bounds):
    problem = read(written(text, *changes))
    y = problem.model.variables[1]
    assert ([caution in each.cause for each in problem.cautions], (y.lower, y.upper)) == ([True], bounds)


def test_names_and_places_are_those_of_the_file():
    model = read(written(FIXED)).model
    assert [(each.name, each.place.line) for each in (*model.variables, *model.root.constraints)] == [
        ("x one", 6),
        ("the need", 4),
    ]
    model = read(written(LP, ("Bounds", " flow(a,1) - y <= 4\nBounds"))).model
    assert [each.name for each in model.variables] == ["x", "y", "flow(a,1)"]
    assert [each.name for each in model.root.constraints] == ["need", "c1"]


@pytest.mark.parametrize(("text", "name"), [(MPS, "PLAN.MPS.gz"), (LP, "plan.lp.gz")])
def test_the_flags_serve_a_packed_file(gdpsolve, text, name):  # noqa: F811
    Path(name).write_bytes(gzip.compress(text.encode()))
    assert read(name).files == (name,)
    assert gdpcli.solve(name, fix={"x": 0}).objective == pytest.approx(8)
    for flags in (
        ["-o", "result.json", "--certify", "proof"],
        ["--verify", "result.json"],
        ["--start", "result.json"],
        ["--validate"],
        ["--export", "flat.yaml"],
    ):
        assert gdpsolve(name, *flags).code == 0
    assert command.run([name, "proof"]) == 0
    assert gdpcli.solve("flat.yaml").objective == pytest.approx(7)
    assert "file has no parameters" in gdpsolve(name, "--set", "a=1").err


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize("form", ["bigm", "hull"])
def test_an_export_reads_back_to_the_same_optimum(gdpsolve, suffix, form):  # noqa: F811
    source = PROBLEMS / "job_shop.yaml"
    assert gdpsolve(str(source), "--export", f"back{suffix}", "--relaxation", form).code == 0
    back = gdpcli.solve(f"back{suffix}")
    assert (back.status, back.warnings) == ("optimal", [])
    assert back.objective == pytest.approx(gdpcli.solve(source).objective, rel=2e-4)


def test_a_folder_leaves_out_the_exports_of_its_other_problems(gdpsolve):  # noqa: F811
    for path in Path().iterdir():
        path.unlink()
    Path("a.json").write_text(json.dumps({"variables": {"x": [0, 1]}, "maximize": "x"}))
    for name in ("other.lp", "other.mps"):
        assert gdpsolve("a.json", "--export", name).code == 0
    Path("a.lp").write_text(LP)
    written(MPS)
    assert [each.path for each in listed_files(["."])] == ["a.json", "plan.mps"]
    Path("a.json").unlink()
    assert [each.path for each in listed_files(["."])] == ["a.lp", "other.lp", "other.mps", "plan.mps"]
