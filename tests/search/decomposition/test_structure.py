"""Each shape is found without help, and pieces share little."""

import json
from random import Random

import pytest

from gdpcli.search.decomposition.partition import partition
from gdpcli.search.decomposition.shapes import Shape, shape_of
from tests.command import folder, gdpsolve  # noqa: F401
from tests.search.decomposition.models import DISPATCH, TWO_STAGE, grid, scenarios, store, structure_of, units

BUDGET = "budget", "sum((2 + cos(i))*x[i] for i in I) <= 5*card(I)"


def test_a_design_links_its_scenarios_even_under_a_budget():
    assert shape_of(structure_of(scenarios(30))) == Shape("variables", 30, 1, 0)
    assert shape_of(structure_of(scenarios(30, BUDGET))) == Shape("variables", 30, 1, 1)


def test_the_designs_own_choices_are_no_blocks():
    structure = structure_of(TWO_STAGE, scenarios=20)
    names = {structure.graph.program.columns[j].source[0] for j in structure.columns}
    assert names == {f"{kind}[{unit}]" for kind in ("area", "built") for unit in ("polymer", "ceramic")}
    assert len(structure.parts) == 20


def test_more_than_six_rows_link_their_blocks():
    demands = "demand[k in 1..9]", "sum((2 + sin(i*k))*x[i] for i in I) >= 60 + k"
    assert shape_of(structure_of(units(40, demands))) == Shape("rows", 40, 0, 9)


@pytest.mark.parametrize("is_cyclic", [False, True])
@pytest.mark.parametrize("rows", [(), (BUDGET,)])
def test_a_store_makes_a_chain_that_is_cut_at_its_level(is_cyclic, rows):
    structure = structure_of(store(300, *rows, is_cyclic=is_cyclic))
    shape = shape_of(structure)
    assert (shape.kind, shape.rows) == ("chain", len(rows))
    pieces = partition(structure.coarse, 60, Random(1))
    held = [j for piece in pieces for j in structure.graph.columns_of(piece)]
    assert len(pieces) > 10
    assert len(held) - len(set(held)) == len(pieces) - (not is_cyclic)
    assert sorted(k for piece in pieces for k in piece) == sorted(k for part in structure.parts for k in part)


def test_sites_on_a_grid_make_a_sparse_graph():
    assert shape_of(structure_of(grid(24))).kind == "graph"


def test_a_model_in_which_all_meet_all_has_no_shape():
    pairs = "apart[i in I, j in I if i < j]", "x[i] + (1 + sin(i*j)/2)*x[j] <= 6"
    assert shape_of(structure_of(units(40, pairs, minimize="-3*sum(x[i] for i in I)"))) is None


def test_validate_says_what_it_found(gdpsolve):  # noqa: F811
    assert (
        "Structure: 12 blocks, linked by 4 variables (area, built)"
        in gdpsolve(str(TWO_STAGE), "--validate").out
    )
    blocks = json.loads(gdpsolve(str(DISPATCH), "--validate", "--json").out)["blocks"]
    assert (blocks["shape"], blocks["variables"], blocks["rows"]) == ("chain", [], [])
