"""The heuristics' share of the work."""

import math

from gdpcli.heuristics.share import Share
from gdpcli.scheduling import Effort


def share_after(work, best, bound_at):
    """Of heuristics that take all that they are allowed, and find nothing."""
    share = Share(effort := Effort())
    while effort.work < work:
        effort.work += (step := work // 1000)
        share.spent += step * share.allows(best, bound_at(effort.work / work))
    return share.spent / work


def test_it_is_most_of_the_work_while_there_is_no_point():
    assert share_after(2 * 10**6, math.inf, lambda _: 0) > 0.75


def test_the_tree_gets_the_larger_part_once_they_have_long_found_none():
    assert 0.4 < share_after(10**7, math.inf, lambda _: 0) < 0.5


def test_it_is_larger_where_the_bound_stalls_than_where_it_closes_the_gap():
    stalled, closing = share_after(10**7, 100, lambda _: 50), share_after(10**7, 100, lambda done: 99 * done)
    assert stalled > 0.35 > 0.2 > closing


def test_it_falls_again_in_a_long_search_in_which_they_find_nothing():
    assert share_after(10**9, 100, lambda _: 50) < 0.15
