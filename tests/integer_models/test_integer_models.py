"""The first of the soak's models, and the oracle against plain enumeration."""

import itertools
from collections import Counter

import pytest

from gdpcli.techniques import INTEGER_CUTS
from tests.exact_models.dice import Dice
from tests.integer_models import families
from tests.integer_models.oracle import best_point
from tests.integer_models.soak import examine


def test_they_agree_with_enumeration_and_need_each_kind_of_cut():
    findings = {seed: examine(seed, {"time_limit": 60}) for seed in range(64)}
    assert {seed: each.detail for seed, each in findings.items() if each.verdict != "proven"} == {}
    models = Counter(kind for each in findings.values() for kind in INTEGER_CUTS if each.successes[kind])
    assert min(models[kind] for kind in INTEGER_CUTS) >= 3, models


@pytest.mark.parametrize("family", [families.knapsacks, families.packings])
def test_the_oracle_passes_over_no_better_point(family):
    model = family(Dice(2))
    names = [variable.name for variable in model.variables]
    points = (dict(zip(names, each, strict=True)) for each in itertools.product((0, 1), repeat=len(names)))
    feasible = (point for point in points if all(row.excess(point) <= 0 for row in model.rows))
    assert model.worth(best_point(model)) == min(map(model.worth, feasible))
