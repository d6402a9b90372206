"""The rows that break symmetry: where they are added, and that each point has a representative."""

from itertools import product

import pytest

import gdpcli
from gdpcli.lifting.forms import evaluate
from gdpcli.lifting.symmetry.breaking import break_symmetry
from gdpcli.limits import Limits
from gdpcli.search.checkpoint import file
from tests.lifting.support import BINARY, problem, program_of, text

BOX = {name: [0, 4] for name in "xyz"}
UNITS = {
    "sets": {"U": "1..3"},
    "variables": {"load[u in U]": [0, 6]},
    "minimize": 0,
    "constraints": ["sum(load[u] for u in U) >= 8"],
    "disjunctions": {
        "unit[u in U]": {"terms": {"on": {"cost": "3 + load[u]^0.7"}, "not on": ["load[u] == 0"]}}
    },
}


def broken(document):
    program = program_of(document)
    count = len(program.rows)
    break_symmetry(program, Limits())
    return program, [row.form for row in program.rows[count:]]


def rows_of(document):
    program, forms = broken(document)
    return [text(program, form) for form in forms]


@pytest.mark.parametrize(
    "objective", ["x^2 + y^2 + z^2", "x*y + y*z + z*x", "abs(x - y) + abs(y - z) + abs(z - x)"]
)
def test_interchangeable_variables_are_put_in_order(objective):
    assert rows_of(problem(objective, "x + y + z >= 5", **BOX)) == ["x - y", "y - z"]


@pytest.mark.parametrize(
    "document",
    [
        problem("x + y", "x + 1.0000000000001*y >= 1", x=[0, 4], y=[0, 4]),
        problem("x + y", "x + y >= 1", x=[0, 4], y=[0, 5]),
        problem("(x - y)^3", x=[0, 4], y=[0, 4]),
        problem("exp(x + 1) + exp(y + 2)", x=[0, 4], y=[0, 4]),
        problem("x/y", x=[1, 4], y=[1, 4]),
        problem("x + y", "x - y == 1", x=[0, 4], y=[0, 4]),
        problem(
            "x + y", terms={"A": {"cost": 1, "constraints": ["x >= 1"]}, "B": ["y >= 1"]}, x=[0, 4], y=[0, 4]
        ),
    ],
)
def test_what_is_only_nearly_symmetric_is_left(document):
    assert rows_of(document) == []


def test_identical_units_are_ordered_by_their_terms():
    assert rows_of(UNITS) == [
        "-2*on[1] + 2*on[2] - unit[1] + unit[2]",
        "-2*on[2] + 2*on[3] - unit[2] + unit[3]",
    ]


def test_every_assignment_has_a_representative_that_meets_the_rows():
    names = [f"x{job}{unit}" for job in range(3) for unit in range(3)]
    loads = [" + ".join(f"{job + 1}*x{job}{unit}" for job in range(3)) + " <= 6" for unit in range(3)]
    once = [" + ".join(f"x{job}{unit}" for unit in range(3)) + " == 1" for job in range(3)]
    program, forms = broken(problem(0, *loads, *once, **dict.fromkeys(names, BINARY)))
    images = set()
    for units in product(range(3), repeat=3):
        image = program.image([float(units[job] == unit) for job in range(3) for unit in range(3)])
        assert all(evaluate(form, image) <= 0 for form in forms)
        assert all(row.lower <= evaluate(row.form, image) <= row.upper for row in program.rows)
        images.add(tuple(image))
    assert len(images) == 5  # the partitions of three jobs


def test_symmetric_selections_are_still_listed():
    found = gdpcli.solve(UNITS, solutions=3).solutions
    assert [each["objective"] for each in found] == pytest.approx([6 + 6**0.7 + 2**0.7] * 3, rel=1e-4)
    assert len({tuple(each["booleans"].values()) for each in found}) == 3


def test_a_checkpoint_under_other_rows_keeps_only_its_bound(tmp_path):
    path, optimum = tmp_path / "saved", gdpcli.solve(UNITS).objective
    gdpcli.solve(UNITS, checkpoint=path, node_limit=0)
    saved = file.read(path)
    assert saved.symmetry
    path.write_bytes(file.content(saved._replace(symmetry="others", point=None, closed=5.0, open_nodes=[])))
    result = gdpcli.solve(UNITS, checkpoint=path)
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum, rel=1e-4))


@pytest.mark.parametrize("even", ["cos", "cosh"])
def test_an_even_function_of_both_signs_counts_twice(even):
    objective = "f(x) + f(-x) + f(2*x) + f(y) + f(2*y) + f(-2*y)".replace("f", even)
    mirrored = "f(x) + f(2*x) + f(-2*x) + f(y) + f(-y) + f(2*y) <= 900".replace("f", even)
    assert rows_of(problem(objective, mirrored, x=[0, 3], y=[0, 3])) == []
