"""Tables as people keep them: the files in `examples`, and many more made at random."""

from pathlib import Path

import pytest

import gdpcli
from tests.tables.habits import Case, is_acceptable, outcome
from tests.test_cases import unmet

EXAMPLES = Path(__file__).parent / "examples"
REFUSED = "error_cell_as_a_member"
WARNED = {"commas_in_a_list": 2}


@pytest.mark.parametrize("name", sorted({path.stem for path in EXAMPLES.glob("*.yaml")} - {REFUSED}))
def test_an_example_meets_its_expectation(name):
    path = EXAMPLES / f"{name}.yaml"
    result = gdpcli.solve(path)
    assert (unmet(path, result), len(result.warnings)) == ([], WARNED.get(name, 0))


def test_an_error_cell_is_no_member():
    with pytest.raises(gdpcli.ProblemError, match=r"\(Sheet\):3:1: error: .* error #N/A"):
        gdpcli.solve(EXAMPLES / f"{REFUSED}.yaml")


@pytest.mark.parametrize("first", range(0, 400, 100))
def test_a_dressed_table_is_read_right_or_gets_a_message(first):
    for seed in range(first, first + 100):
        case = Case(seed)
        found = outcome(case)
        assert is_acceptable(case, found), (seed, found, case.rows)
