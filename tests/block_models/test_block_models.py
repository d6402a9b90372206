"""The first of the soak's models."""

from collections import Counter

from tests.block_models.soak import examine


def test_the_optimum_is_the_same_with_the_blocks_forced_on():
    findings = {seed: examine(seed, {"time_limit": 60}) for seed in range(32)}
    assert {seed: each.detail for seed, each in findings.items() if each.verdict != "proven"} == {}
    used = Counter(name for each in findings.values() for name, calls in each.successes.items() if calls)
    assert (
        min(used[name] for name in ("relax-and-fix", "fix-and-optimise", "lagrangean", "two-stage")) >= 5
    ), used


def test_a_shared_integer_may_have_no_value_in_the_roots_solution():
    assert examine(11938, {"time_limit": 60}).verdict == "proven"
