"""The first of the soak's schedules and packings."""

import pytest

from tests.orderings.soak import examine


@pytest.mark.parametrize("seed", range(120))
def test_it_agrees_with_enumeration(seed):
    finding = examine(seed, {"time_limit": 60})
    assert finding.verdict == "proven", finding.detail
