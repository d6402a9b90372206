"""An infeasible model's conflict: small, by the user's names, and called minimal only when it is."""

import itertools
from pathlib import Path

import pytest

import gdpcli
from gdpcli.explaining.conflict import explain, finding
from gdpcli.explaining.conflict.trials import Trials, deletion_filter
from gdpcli.limits import Limits, Stop
from gdpcli.options import Options
from gdpcli.search.pipeline import search
from tests.explaining import soak
from tests.lifting.support import model_of

STORE = {
    "sets": {"T": "1..200"},
    "parameters": {"demand[t in T]": "20 if t == 100 else 5"},
    "variables": {"make[t in T]": [0, 10], "stock[t in T]": [0, 4]},
    "constraints": {"balance[t in T]": "stock[t] == (0 if t == 1 else stock[t-1]) + make[t] - demand[t]"},
}
# Two plants make 20 a month. Customers take 18, 18, 36 and then 3, so three months are 12 short.
NETWORK = {
    "sets": {"P": "1..2", "C": "1..3", "M": "1..6"},
    "parameters": {"demand[m in M]": "6 if m < 3 else 12 if m == 3 else 1"},
    "variables": {"ship[p in P, c in C, m in M]": [0, "inf"], "stock[c in C, m in M]": [0, "inf"]},
    "constraints": {
        "make[p in P, m in M]": "sum(ship[p, c, m] for c in C) <= 10",
        "serve[c in C, m in M]": (
            "stock[c, m] == (0 if m == 1 else stock[c, m-1]) + sum(ship[p, c, m] for p in P) - demand[m]"
        ),
    },
}
THREE_MONTHS = [
    f"{row}[{k},{m}]" for row, keys in (("make", "12"), ("serve", "123")) for k in keys for m in "123"
]
UNITS = {
    "sets": {"U": "1..2", "T": "1..12"},
    "variables": {"p[u in U, t in T]": [0, 10], "q[u in U, t in T]": [0, 20]},
    "constraints": {
        "heat[t in T]": "sum(q[u, t] for u in U) >= (15 if t == 7 else 5)",
        "ramp[u in U, t in T if t > 1]": "-9 <= p[u, t] - p[u, t-1] <= 9",
    },
    "disjunctions": {
        "unit[u in U, t in T]": {
            "terms": {"on": ["p[u, t] <= 6", "q[u, t] <= 1 + p[u, t]"], "not on": ["q[u, t] == 0"]}
        }
    },
}


def conflict_of(source):
    model = model_of(source)
    return explain(model, search(model, Options(), Limits()), Options(), Limits())


def names(conflict):
    return [name for name, _ in conflict.members]


def numbers(conflict):
    return pytest.approx((conflict.shortfall.needed, conflict.shortfall.available), rel=1e-5)


def test_it_names_the_constraints_at_fault_with_their_lines():
    conflict = conflict_of(Path(__file__).parents[1] / "cases/barely_infeasible.yaml")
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


def test_a_peak_is_one_row_and_three_bounds():
    result = gdpcli.solve(STORE)
    assert (result.conflict, result.conflict_is_minimal) == (["balance[100]"], True)
    assert result.conflict_bounds == ["make[100] <= 10", "stock[99] <= 4", "stock[100] >= 0"]


def test_a_network_is_shown_minimal_without_a_search_for_each_member(monkeypatch):
    solved, solve = [], Trials.solve
    monkeypatch.setattr(Trials, "solve", lambda self, model: solved.append(model) or solve(self, model))
    monkeypatch.setattr(finding.Finder, "drop_bounds", lambda _: None)
    conflict = conflict_of(NETWORK)
    assert (names(conflict), conflict.minimal, len(solved)) == (THREE_MONTHS, True, 1)
    assert numbers(conflict) == (72, 60)


def test_disjunctions_have_a_share_in_the_numbers():
    conflict = conflict_of(UNITS)
    assert (names(conflict), conflict.minimal, conflict.bounds) == (
        ["heat[7]", "unit[1,7]", "unit[2,7]"],
        True,
        [],
    )
    assert list(conflict.shortfall.shares.values()) == pytest.approx([15, -7, -7])


def test_a_nonlinear_conflict_is_found_among_many_and_measured():
    document = {
        "sets": {"T": "1..16"},
        "variables": {"x[t in T]": [0, 10], "y[t in T]": [0, 10]},
        "minimize": "sum(sqrt(x[t]) for t in T)",
        "constraints": {
            "area[t in T]": "x[t]*y[t] >= (30 if t == 11 else 10)",
            "fence[t in T]": "x[t] + y[t] <= 10",
        },
    }
    conflict = conflict_of(document)
    assert (names(conflict), conflict.minimal) == (["area[11]", "fence[11]"], True)
    assert numbers(conflict) == (30, 25)


def test_a_member_is_not_needed_for_a_point_where_the_objective_is_undefined():
    constraints = {"low": "x + y <= -1", "high": "x + y >= 1"}
    document = {"variables": {"x": [-5, 5], "y": [0, 5]}, "minimize": "sqrt(x)", "constraints": constraints}
    conflict = conflict_of(document)
    assert (names(conflict), conflict.minimal, conflict.bounds) == (["low"], True, ["y >= 0"])


@pytest.mark.parametrize(
    ("variable", "bounds"),
    [([-2, -1], ["x <= -1"]), ({"bounds": [0.2, 0.8], "type": "integer"}, ["x >= 0.2", "x <= 0.8"])],
)
def test_bounds_can_conflict_without_any_constraint(variable, bounds):
    result = gdpcli.solve({"variables": {"x": variable}, "minimize": "log(x)", "constraints": ["x <= 7"]})
    assert (result.conflict, result.conflict_is_minimal, result.conflict_bounds) == ([], True, bounds)


def test_a_fixed_boolean_is_a_bound():
    document = UNITS | {"constraints": {"heat": "q[1, 2] >= 1"}}
    result = gdpcli.solve(document, fix={"on[1, 2]": False})
    assert (result.conflict, result.conflict_bounds) == (["heat", "unit[1,2]"], ["on[1,2] <= 0"])


def test_what_holds_within_the_tolerance_is_no_conflict_in_a_model_with_conditions():
    constraints = {"a": "y >= 1 + 1e-8", "b": "y <= 1", "c": "(x if x >= 1 else 0) >= 2", "d": "x <= 1.5"}
    result = gdpcli.solve({"variables": {"x": [0, 5], "y": [0, 5]}, "constraints": constraints})
    assert (result.conflict, result.conflict_is_minimal) == (["c", "d"], True)


@pytest.mark.parametrize("questions", [0, 1, 3, 40])
def test_a_spent_budget_leaves_a_true_conflict_that_is_not_called_minimal(monkeypatch, questions):
    asked = itertools.count()

    def spend(_trials, _work):
        if next(asked) >= questions:
            raise Stop("time_limit", "the budget is spent")

    monkeypatch.setattr(Trials, "spend", spend)
    conflict = conflict_of(NETWORK)
    assert set(THREE_MONTHS) <= set(names(conflict))
    assert not conflict.minimal


def test_the_filter_finds_the_one_minimal_set():
    needed = set()
    *_, kept = deletion_filter(range(10), lambda rest: {2, 7} <= set(rest), needed)
    assert (kept, needed) == ([2, 7], {2, 7})


def test_a_member_that_could_not_be_decided_is_kept_and_not_called_needed():
    needed = set()
    *_, kept = deletion_filter(range(10), lambda rest: {2, 7} <= set(rest) if 4 in rest else None, needed)
    assert (kept, needed) == ([2, 4, 7], {2, 7})


@pytest.mark.parametrize("seed", range(32))
def test_conflicts_and_repairs_agree_with_enumeration(seed):
    found = soak.examine(seed, {})
    assert found.verdict == "proven", found.detail
