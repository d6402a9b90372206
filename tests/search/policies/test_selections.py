"""Terms go first, and a selection is presolved afresh even while other integers are open."""

import pytest

import gdpcli
from gdpcli.search.policies import auto
from tests.lifting.support import problem, whole


def treatment(copy):
    """The unit passes its concentration on. `copy` is how its term says so."""
    terms = {"built": {"cost": 1, "constraints": [copy]}, "absent": ["f == 0"]}
    return problem(
        "f*c - f*d + sin(3*n*c) - f/2 + (n - 2.4)^2*d",
        terms=terms,
        f=[0, 9],
        c=[0, 4],
        d=[1, 4],
        n=whole(0, 9),
    )


@pytest.mark.parametrize(("copy", "is_early"), [("c == d", True), ("c >= d", False)])
def test_only_copies_are_worth_a_presolve_with_integers_open(monkeypatch, copy, is_early):
    left, presolved = [], auto.presolved
    monkeypatch.setattr(
        auto,
        "presolved",
        lambda run, node, name: left.append(node.bounder.undecided()) or presolved(run, node, name),
    )
    result = gdpcli.solve(treatment(copy))
    assert result.objective == pytest.approx(
        gdpcli.solve(treatment(copy), strategy="two-level").objective, rel=2e-4
    )
    assert any(left) == is_early
