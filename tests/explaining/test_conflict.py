"""An infeasible model's conflict: small, by the user's names, and called minimal only when it is."""

import itertools
from pathlib import Path

import pytest

import gdpcli
from gdpcli.explaining.conflict import explain, find_conflict
from gdpcli.limits import Limits, Stop
from gdpcli.options import Options
from gdpcli.search.pipeline import search
from tests.lifting.support import model_of

TEN = {"variables": {"x": [0, 1]}, "constraints": {f"c{k}": f"x <= {k}" for k in range(10)}}


def names(conflict):
    return [name for name, _ in conflict.members]


def holds_both(model):
    return {"c2", "c7"} <= {constraint.name for constraint in model.root.constraints}


def test_it_names_the_constraints_at_fault_with_their_lines():
    model = model_of(Path(__file__).parents[1] / "cases/barely_infeasible.yaml")
    conflict = explain(search(model, Options(), Limits()), Options(), Limits())
    assert [(name, place.line) for name, place in conflict.members] == [("area", 7), ("fence", 8)]
    assert conflict.minimal


def test_it_names_propositions_and_disjunctions():
    document = {
        "variables": {"x": [0, 9], "y": [0, 9]},
        "constraints": {"spare": "x + y <= 12", "low": "x <= 3"},
        "disjunctions": {
            "size": {"terms": {"big": ["x >= 5"], "small": ["x <= 1"]}},
            "other": {"terms": {"up": ["y >= 1"], "down": ["y <= 1"]}},
        },
        "logic": {"rule": "not small", "idle": "up -> big"},
    }
    result = gdpcli.solve(document)
    assert (sorted(result.conflict), result.conflict_is_minimal) == (["low", "rule", "size"], True)


def test_the_filter_finds_the_one_minimal_set():
    conflict = find_conflict(model_of(TEN), holds_both)
    assert (names(conflict), conflict.minimal) == (["c2", "c7"], True)


def test_a_member_that_could_not_be_decided_is_kept_and_the_conflict_is_not_called_minimal():
    def undecided_without_c4(model):
        return holds_both(model) if any(each.name == "c4" for each in model.root.constraints) else None

    conflict = find_conflict(model_of(TEN), undecided_without_c4)
    assert (names(conflict), conflict.minimal) == (["c2", "c4", "c7"], False)


@pytest.mark.parametrize("budget", [0, 3, 6])
def test_a_spent_budget_leaves_a_true_conflict_that_is_not_called_minimal(budget):
    calls = itertools.count()

    def limited(model):
        if next(calls) == budget:
            raise Stop("time_limit", "the budget is spent")
        return holds_both(model)

    conflict = find_conflict(model_of(TEN), limited)
    assert {"c2", "c7"} <= set(names(conflict))
    assert not conflict.minimal
